//! Changes of the state between steps: a pulse is added, or the medium jumps.

use super::diagnostics::{check_state, not_monotone};
use super::observer::unknowns_on;
use super::packet::disperse;
use super::parallel::Workforce;
use crate::expr::{Graph, Node, Unary, Var};
use crate::model::{AXES, Component, Form, Pulse, ReIm, Side, Unknowns};
use crate::numerics::quadrature::gauss;
use crate::physics::{Auxiliary, Frame, Vector, instant_wave};
use crate::problem::{Outcome, Problem};
use crate::schemes::{Setup, State, clear_conductors, convert, held_by_sheets, on_own_points};
use crate::text::number;

/// Runge-Kutta steps along a nonlinear law, from no field to that of a pulse.
const NONLINEAR_STEPS: usize = 48;

/// A state of the run `before`, with the variables of the run `after`. New ones are zero.
pub fn relaid(before: &Setup, state: &State, after: &Setup) -> State {
    relaid_from(before, state, after, Some)
}

/// `origin` gives, for an auxiliary variable of the run `after`, the one that it continues.
fn relaid_from(before: &Setup, state: &State, after: &Setup, origin: impl Fn(Auxiliary) -> Option<Auxiliary>) -> State {
    let mut result = after.empty_state();
    let components = after.components.iter().map(|&component| before.variable(component));
    let others = after.auxiliaries.iter().map(|&auxiliary| {
        let wanted = origin(auxiliary)?;
        Some(before.components.len() + before.auxiliaries.iter().position(|&known| known == wanted)?)
    });
    for (new, old) in components.chain(others).enumerate().filter_map(|(new, old)| Some((new, old?))) {
        state.layout.rows().for_each(|row| result.row_mut(new, row).copy_from_slice(state.row(old, row)));
    }
    result
}

/// The state once the medium has been replaced. `predecessors` gives the old pole that each new one continues.
pub fn in_new_medium(
    [before, after]: [&Setup; 2],
    state: &State,
    predecessors: &[Option<usize>],
    t: f64,
) -> Outcome<State> {
    let (graph, form) = (&Graph::default(), after.settings.form);
    let mut fluxes =
        if form == Form::Conservative { state.clone() } else { convert(before, state, form, Form::Conservative, t) };
    // D includes the poles' polarisation, so that of a pole which ends passes to the rest of D.
    let ended = before.auxiliaries.iter().filter(|own| !predecessors.contains(&own.pole()));
    let ended = ended.filter(|own| own.pole().is_some_and(|pole| before.medium.all_poles()[pole].0.kind.is_bound));
    for &auxiliary in ended {
        let Auxiliary::Polarization(.., axis) = auxiliary else { continue };
        let Some(variable) = before.variable(Component { side: Side::Electric, axis }) else { continue };
        before.visit(
            state,
            &[before.auxiliary(graph, auxiliary)],
            &before.lattice_of(variable),
            t,
            |_, first, values| fluxes.add(variable, first, values),
        );
        fluxes.pad(variable, &before.lattice_of(variable)[0]);
    }
    let conducts_alike = |side: Side| {
        let [old, new] = [before, after].map(|setup| graph.import(&setup.medium.conductivities[side as usize]));
        old == new
    };
    let origin = |own: Auxiliary| match own {
        Auxiliary::Charge(Component { side, .. }) => conducts_alike(side).then_some(own),
        _ => own.pole().map_or(Some(own), |pole| Some(own.of_pole(predecessors[pole]?))),
    };
    let mut fluxes = relaid_from(before, &fluxes, after, origin);
    rescale_layers([before, after], &mut fluxes, t);
    if form == Form::Conservative {
        return Ok(if after.medium.conductor.is_zero() { fluxes } else { clear_conductors(after, &fluxes) });
    }
    check_state(after, &fluxes, Form::Conservative, t)?;
    Ok(convert(after, &fluxes, Form::Conservative, form, t))
}

/// The memory of the PMLs follows the light in them into a new medium, or they would reflect it.
fn rescale_layers([before, after]: [&Setup; 2], state: &mut State, t: f64) {
    for (variable, own) in (after.components.len()..).zip(&after.auxiliaries) {
        let (graph, &Auxiliary::Pml(Component { side, .. }, _)) = (&Graph::default(), own) else { continue };
        let [old, new] = [before, after].map(|setup| setup.curl_scale(graph, side) / setup.pml_scale(graph, side));
        if old != new {
            let (held, lattice) = (state.clone(), after.lattice_of(variable));
            after.visit(&held, &[graph.input(variable) * (new / old)], &lattice, t, |_, first, values| {
                state.put(variable, first, values)
            });
            state.pad(variable, &lattice[0]);
        }
    }
}

/// The states with a pulse added.
pub fn add_pulse(setup: &Setup, states: &ReIm<State>, pulse: &Pulse, t: f64) -> Outcome<ReIm<State>> {
    let (graph, (envelope, k)) = (&Graph::default(), pulse.envelope(&setup.view));
    let states = states.as_ref().zip(envelope.as_ref()).try_map(|(state, part)| {
        let state = add_fields(setup, state, part, t)?;
        Ok(if setup.medium.conductor.is_zero() { state } else { clear_conductors(setup, &state) })
    })?;
    let Pulse::Wave { direction, polarization, .. } = envelope.real else { return Ok(states) };
    let strength = envelope.as_ref().map(|part| match part {
        Pulse::Wave { strength, .. } => setup.outside_conductors(as_unknown(setup, graph.import(strength))),
        _ => graph.constant(0.0),
    });
    Ok(match disperse(setup, strength, Frame::new(direction, polarization), k, t) {
        Some(gains) => states.zip(gains).map(|(state, gains)| with_gains(setup, state, &gains, t)),
        None => states,
    })
}

/// The `gains` are those of E, H and the poles' variables, at the centres.
fn with_gains(setup: &Setup, state: State, gains: &State, t: f64) -> State {
    let form = setup.settings.form;
    if !setup.character.is_staggered {
        let fields = convert(setup, &state, form, Form::Nonconservative, t).plus(gains);
        return convert(setup, &fields, Form::Nonconservative, form, t);
    }
    let gains = convert(setup, gains, Form::Nonconservative, form, t);
    state.plus(&clear_conductors(setup, &on_own_points(setup, &mut Workforce::new(setup, 1), gains)))
}

/// A pulse need not be finite inside conductors. A point just inside may yet stand for the open part of a cut cell.
fn where_it_counts<'g>(setup: &Setup, field: Node<'g>) -> Node<'g> {
    let outside = setup.outside_conductors(field);
    match setup.character.clearance {
        Some(_) => field.apply(Unary::Abs).less(field.graph.constant(f64::MAX)).select(field, outside),
        None => outside,
    }
}

/// The state with a pulse's E and H added, as they are without conduction and poles.
fn add_fields(setup: &Setup, state: &State, pulse: &Pulse, t: f64) -> Outcome<State> {
    let graph = &Graph::default();
    let added = pulse_fields(graph, setup, pulse)?.map(|field| field.map(|part| where_it_counts(setup, part)));
    let form = setup.settings.form;
    let local = setup.local(graph, form);
    let fields: [Vector; 2] = [0, 1].map(|side| [0, 1, 2].map(|axis| local.fields[side][axis] + added[side][axis]));
    let unknowns = setup.pick(if form == Form::Conservative {
        [0, 1].map(|side| local.responses[side].flux(fields[side]))
    } else {
        fields
    });

    let mut result = state.clone();
    for (variable, &component) in setup.components.iter().enumerate() {
        let (lattice, side) = (setup.lattice_of(variable), component.side);
        let outputs = [
            added[side as usize][component.axis],
            local.responses[side as usize].stiffness(fields[side as usize]),
            unknowns[variable] + held_by_sheets(setup, component, added[side as usize][component.axis]),
        ];
        let mut fault = None;
        setup.visit(
            &unknowns_on(setup, state, setup.staggering(component)),
            &outputs,
            &lattice,
            t,
            |output, first, values| {
                let bad = values.iter().position(|&value| !value.is_finite() || (output == 1 && value <= 0.0));
                if let (None, Some(offset)) = (fault, bad) {
                    let position =
                        [0, 1, 2].map(|axis| lattice[axis].position(first[axis] + if axis == 0 { offset } else { 0 }));
                    fault = Some((output, position, values[offset]));
                }
                if output == 2 {
                    result.put(variable, first, values);
                }
            },
        );
        let own = fault.map_or([f64::INFINITY; 5], |(output, [x, y, z], value)| [output as f64, x, y, z, value]);
        let [output, x, y, z, value] = setup.part.first(own, |&[output, x, y, z, _]| (z, y, output, x));
        match output.is_finite().then_some((output as usize, [x, y, z], value)) {
            None => result.pad(variable, &lattice[0]),
            Some((1, position, slope)) => return Err(not_monotone(setup, side, slope, position, t)),
            Some((_, position, value)) => {
                let message =
                    format!("the pulse's {component} is {} at {}", number(value), setup.grid.place(position, t));
                return Err(Problem::new(message).at(position, t, 0.0));
            }
        }
    }
    Ok(result)
}

/// A pulse's E and H: point values, or cell averages.
fn pulse_fields<'g>(graph: &'g Graph, setup: &Setup, pulse: &Pulse) -> Outcome<[Vector<'g>; 2]> {
    let mut fields = [[graph.constant(0.0); 3]; 2];
    match pulse {
        Pulse::Complex(parts) => return pulse_fields(graph, setup, &parts[0]),
        Pulse::Components(given) => given
            .iter()
            .for_each(|(Component { side, axis }, formula)| fields[*side as usize][*axis] = graph.import(formula)),
        Pulse::Wave { strength, direction, polarization } => {
            let frame = Frame::new(*direction, *polarization);
            fields = instant_wave(&setup.medium, frame, [1.0, 0.0], graph.import(strength), NONLINEAR_STEPS);
        }
    }
    let dimensions = setup.grid.dimensions();
    if let Some(axis) =
        fields.as_flattened().iter().find_map(|part| part.deps().axes().find(|&axis| axis >= dimensions))
    {
        return Err(Problem::new(format!("the pulse depends on {}, but the grid is {dimensions}D", AXES[axis])));
    }
    Ok(fields.map(|field| field.map(|part| as_unknown(setup, part))))
}

/// A formula's point values, or its cell averages.
fn as_unknown<'g>(setup: &Setup, formula: Node<'g>) -> Node<'g> {
    let (graph, rule) = (formula.graph, gauss(if setup.grid.dimensions() < 3 { 5 } else { 3 }));
    let axes = setup.grid.axes().iter().enumerate();
    let averaged =
        axes.filter(|(axis, _)| setup.settings.unknowns == Unknowns::Averages && formula.deps().has_axis(*axis));
    averaged.fold(formula, |part, (axis, line)| {
        let position = Var::Space(axis);
        let term =
            |&(node, weight): &(f64, f64)| part.substitute(position, graph.var(position) + node * line.step()) * weight;
        graph.sum(rule.iter().map(term))
    })
}

/// Takes the state across a jump, from one medium and time to another. D and B are continuous.
pub fn carry_across([before, after]: [&Setup; 2], state: &mut State, times: [f64; 2]) -> Outcome<()> {
    if after.settings.form == Form::Nonconservative {
        let fluxes = convert(before, state, Form::Nonconservative, Form::Conservative, times[0]);
        check_state(after, &fluxes, Form::Conservative, times[1])?;
        *state = convert(after, &fluxes, Form::Conservative, Form::Nonconservative, times[1]);
    }
    Ok(())
}
