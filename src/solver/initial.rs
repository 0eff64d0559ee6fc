//! Changes of the state between steps: a pulse is added, or the medium jumps.

use super::response::Sampling;
use super::setup::Setup;
use super::state::State;
use super::tensor::Vector;
use super::{breakdown, yee};
use crate::expr::{Graph, Node, Var};
use crate::model::{AXES, Component, Form, Method, Outcome, Problem, Pulse, Side, Unknowns};
use crate::numerics::quadrature::gauss;
use crate::text::number;

/// A state of the run `before`, with the variables of the run `after`. New ones are zero.
pub fn relaid(before: &Setup, state: &State, after: &Setup) -> State {
    let mut result = after.empty_state();
    let components = after.components.iter().map(|&component| before.variable(component));
    let others = after
        .auxiliaries
        .iter()
        .map(|wanted| Some(before.components.len() + before.auxiliaries.iter().position(|known| known == wanted)?));
    for (new, old) in components.chain(others).enumerate().filter_map(|(new, old)| Some((new, old?))) {
        state.layout.rows().for_each(|row| result.row_mut(new, row).copy_from_slice(state.row(old, row)));
    }
    result
}

/// The state with a pulse added.
pub fn add_pulse(setup: &Setup, state: &State, pulse: &Pulse, t: f64) -> Outcome<State> {
    let graph = &Graph::default();
    let added = pulse_fields(graph, setup, pulse)?.map(|field| field.map(|part| setup.outside_conductors(part)));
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
        let (lattice, side) = (setup.lattice(setup.staggering(component)), component.side);
        let moved = (setup.settings.method == Method::Fdtd)
            .then(|| yee::restaggered(setup, state, setup.staggering(component)));
        let outputs = [
            added[side as usize][component.axis],
            local.responses[side as usize].stiffness(fields[side as usize]),
            unknowns[variable],
        ];
        let mut fault = None;
        moved.as_ref().unwrap_or(state).visit(setup, graph, &outputs, &lattice, t, |output, first, values| {
            let bad = values.iter().position(|&value| !value.is_finite() || (output == 1 && value <= 0.0));
            if let (None, Some(offset)) = (fault, bad) {
                let position =
                    [0, 1, 2].map(|axis| lattice[axis].position(first[axis] + if axis == 0 { offset } else { 0 }));
                fault = Some((output, position, values[offset]));
            }
            if output == 2 {
                result.put(variable, first, values);
            }
        });
        let own = fault.map_or([f64::INFINITY; 5], |(output, [x, y, z], value)| [output as f64, x, y, z, value]);
        let [output, x, y, z, value] = setup.part.first(own, |&[output, x, y, z, _]| (z, y, output, x));
        match output.is_finite().then_some((output as usize, [x, y, z], value)) {
            None => result.pad(variable, &lattice[0]),
            Some((1, position, slope)) => return Err(breakdown::not_monotone(setup, side, slope, position, t)),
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
        Pulse::Components(given) => given
            .iter()
            .for_each(|(Component { side, axis }, formula)| fields[*side as usize][*axis] = graph.import(formula)),
        Pulse::Wave { strength, direction, polarization } => {
            let (electric, units) = (graph.import(strength), Pulse::triad(*direction, *polarization));
            let sizes = [electric, one_way_partner(setup, units, electric)];
            fields = [0, 1].map(|side| units[side].map(|part| sizes[side] * part));
        }
    }
    let dimensions = setup.grid.dimensions();
    if let Some(axis) =
        fields.as_flattened().iter().find_map(|part| part.deps().axes().find(|&axis| axis >= dimensions))
    {
        return Err(Problem::new(format!("the pulse depends on {}, but the grid is {dimensions}D", AXES[axis])));
    }
    if setup.settings.unknowns == Unknowns::Averages {
        let rule = gauss(if dimensions < 3 { 5 } else { 3 });
        for (axis, line) in setup.grid.axes().iter().enumerate() {
            let position = Var::Space(axis);
            for part in fields.as_flattened_mut().iter_mut().filter(|part| part.deps().has_axis(axis)) {
                *part = graph.sum(rule.iter().map(|&(node, weight)| {
                    part.substitute(position, graph.var(position) + node * line.step()) * weight
                }));
            }
        }
    }
    Ok(fields)
}

/// The H of a simple wave: dH/dE = √(κₑ/κₕ), which for a linear medium is H = E/Z.
fn one_way_partner<'g>(setup: &Setup, units: [[f64; 3]; 2], electric: Node<'g>) -> Node<'g> {
    let responses = Side::BOTH.map(|side| setup.response(electric.graph, side, Sampling::Point));
    let admittance = |e: Node<'g>, h: Node<'g>| {
        (responses[0].slope_along(units[0], e) / responses[1].slope_along(units[1], h)).sqrt()
    };
    if setup.medium.is_wholly_linear() {
        return electric * admittance(electric, electric);
    }
    const STEPS: usize = 48;
    let step = electric / STEPS as f64;
    (0..STEPS).fold(electric.graph.constant(0.0), |h, done| {
        let slope = |share: f64, change: Node<'g>| admittance(step * (done as f64 + share), h + change * share) * step;
        let first = slope(0.0, h);
        let second = slope(0.5, first);
        let third = slope(0.5, second);
        h + (first + (second + third) * 2.0 + slope(1.0, third)) / 6.0
    })
}

/// Takes the state across a jump, from one medium and time to another. D and B are continuous.
pub fn carry_across([before, after]: [&Setup; 2], state: &mut State, times: [f64; 2]) -> Outcome<()> {
    if after.settings.form == Form::Nonconservative {
        let fluxes = convert(before, state, Form::Nonconservative, Form::Conservative, times[0]);
        breakdown::check(after, &fluxes, Form::Conservative, times[1])?;
        *state = convert(after, &fluxes, Form::Conservative, Form::Nonconservative, times[1]);
    }
    Ok(())
}

/// A cell-centred state with the unknowns of another form, and no field inside conductors.
pub fn convert(setup: &Setup, state: &State, from: Form, to: Form, t: f64) -> State {
    let mut result = State::zeros(state.layout);
    convert_into(setup, state, [from, to], t, &mut result);
    result
}

pub fn convert_into(setup: &Setup, state: &State, [from, to]: [Form; 2], t: f64, result: &mut State) {
    let (graph, lattice) = (&Graph::default(), setup.centres());
    let local = setup.local(graph, from);
    let components = setup
        .pick(if to == Form::Conservative { local.fluxes } else { local.fields })
        .into_iter()
        .map(|part| setup.outside_conductors(part));
    let outputs: Vec<Node> =
        components.chain((setup.components.len()..setup.variables()).map(|variable| graph.input(variable))).collect();
    state.visit(setup, graph, &outputs, &lattice, t, |variable, first, values| result.put(variable, first, values));
    (0..outputs.len()).for_each(|variable| result.pad(variable, &lattice[0]));
}
