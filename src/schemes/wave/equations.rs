//! The pointwise parts of a stage, compiled from the medium and the sources.

use super::contrast::Common;
use crate::expr::{Binary, CutQuantity, Deps, Graph, Line, Node, Op, Reuse, Sampler, Unary, Var};
use crate::model::{Boundary, Component, Form, Side, Unknowns};
use crate::physics::{Local, Sampling, Vector};
use crate::schemes::lowest::lowest;
use crate::schemes::patches::Patches;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, State};
use crate::simd::FlushDenormals;

/// The sampler's group that gives, from the state: each component of E and H, then those of the
/// optional rows of [`Equations`] that the run has.
pub const RECOVER: usize = 0;
/// The group that gives the rate of each variable, if the curls alone do not. Its inputs are laid out by [`RateInputs`].
pub const RATES: usize = 1;
/// With the same inputs, for [`Patches`] within a row: the rates less the curls, of the variables that change there.
pub const PATCH_RATES: usize = 2;
const SPEED: usize = 3;
const IMPEDANCE: usize = 4;
/// On a grid with k, from the state: what it adds to the rates of the other part's components.
pub const CROSS_RATES: usize = 5;

/// With little upwinding, the stability limit is lower by this factor at most.
const CENTRAL: f64 = 1.15;

/// Where each block of the rates' inputs begins. The state comes first.
#[derive(Clone, Copy)]
pub struct RateInputs {
    pub fields: usize,
    /// For each axis, each component's curl term.
    pub terms: usize,
    /// For cell averages: for each face of the cell, each component's value there.
    pub faces: usize,
}

pub struct Equations {
    pub sampler: Sampler,
    pub line: Line,
    /// How many outputs [`RECOVER`] has.
    pub recovered: usize,
    /// Whether the wave speed is its last output: if that changes, and no table holds it.
    pub recovers_speed: bool,
    /// The impedance, if it varies in space.
    pub impedance_row: Option<usize>,
    pub near_jump_row: Option<usize>,
    /// 2 or more inside a perfect conductor, 1 near one, and else 0.
    pub conductor_row: Option<usize>,
    pub rates: Option<RateInputs>,
    /// If the rates differ from the curls only in places.
    pub patches: Option<Patches>,
    /// The impedance at the present time, if it is the same everywhere.
    pub impedance: f64,
    /// See [`Common::upwinding`].
    pub upwinding: f64,
    pub nonlinear: bool,
    fixed_speed: Option<f64>,
}

impl Equations {
    /// `common` takes the place of each side's own impedance.
    pub fn new(setup: &Setup, speed_now: f64, common: Option<Common>) -> Equations {
        let graph = &Graph::default();
        let local = setup.local(graph, setup.settings.form);
        let [own, speed] = local.impedance_and_speed(setup);
        let [impedance, speed] = common.map_or([own, speed], |Common { impedance: common, .. }| {
            let [electric, magnetic] = Side::BOTH.map(|side| local.stiffness(side));
            let faster = (electric * common).recip().combine(Binary::Max, magnetic.recip() * common) * CENTRAL;
            [beside_open_walls(setup, graph).select(own, graph.constant(common)), speed + (faster - own / magnetic)]
        });
        let lattice = setup.centres();
        let fixed_speed = (!speed.deps().meets(Deps::TIME | Deps::INPUT)).then(|| match common {
            None => speed_now,
            Some(_) => -lowest(setup, &State::without_variables(setup.layout()), &[-speed], 0.0)[0].value,
        });

        let mut recover = setup.pick(local.fields);
        let mut append = |node, wanted: bool| {
            recover.extend(wanted.then_some(node));
            wanted.then(|| recover.len() - 1)
        };
        let impedance_row = append(impedance, impedance.deps().meets(Deps::SPACE | Deps::INPUT));
        let [near_jump_row, conductor_row] =
            [near_jump(setup, graph), near_conductor(setup, graph)].map(|mark| append(mark, !mark.is(0.0)));
        let recovers_speed = append(speed, fixed_speed.is_none() && !Sampler::tabulates(&lattice, speed)).is_some();

        let confined = setup.settings.form == Form::Conservative && Patches::suffice(setup);
        let curls_suffice = confined && setup.auxiliaries.is_empty() && setup.sources.is_empty();
        let patches = (confined && !curls_suffice).then(|| Patches::new(setup, true));
        let (fields, count) = (setup.variables(), setup.components.len());
        let inputs = (!curls_suffice).then_some(RateInputs {
            fields,
            terms: fields + count,
            faces: fields + count * (1 + setup.grid.dimensions()),
        });
        let rates = inputs.map_or(Vec::new(), |inputs| rates(setup, &local, inputs));
        let patch_rates = inputs.filter(|_| confined).map_or(Vec::new(), |inputs| patch_rates(setup, &rates, inputs));
        let watched = |node, unless: bool| if unless { Vec::new() } else { vec![node] };
        let groups = [
            &recover,
            &rates,
            &patch_rates,
            &watched(speed, fixed_speed.is_some() || recovers_speed),
            &watched(impedance, impedance_row.is_some()),
            &cross_rates(setup, &local),
        ];
        let sampler = Sampler::new(graph, &lattice, &groups.map(Vec::as_slice), Reuse::Often, setup.hardware.isa);
        let ([line, ..], nonlinear) = (lattice, !setup.medium.is_wholly_linear());
        Equations {
            sampler,
            line,
            recovered: recover.len(),
            impedance_row,
            recovers_speed,
            near_jump_row,
            conductor_row,
            rates: inputs,
            patches,
            impedance: 1.0,
            upwinding: common.map_or(1.0, |common| common.upwinding),
            nonlinear,
            fixed_speed,
        }
    }

    /// Samples the medium at `t`. Returns the wave speeds, as far as they are known before the sweep.
    pub fn set_time(&mut self, t: f64) -> Extremes {
        let _flush = FlushDenormals::begin();
        self.sampler.set_time(t);
        self.impedance = self.sampler.tabled_extremes(IMPEDANCE).map_or(f64::NAN, |[value, _]| value);
        self.fixed_speed
            .map(|speed| [speed; 2])
            .or_else(|| self.sampler.tabled_extremes(SPEED))
            .map_or(Extremes::NONE, Extremes)
    }
}

/// 1 near an open wall, which lets waves out only if they are upwinded with their own impedance.
fn beside_open_walls<'g>(setup: &Setup, graph: &'g Graph) -> Node<'g> {
    const CELLS: f64 = 16.0;
    let walls = setup.grid.axes().iter().enumerate().flat_map(|(axis, line)| {
        let beside = move |edge: f64| {
            (graph.var(Var::Space(axis)) - edge).apply(Unary::Abs).less(graph.constant(CELLS * line.step()))
        };
        [line.low, line.high]
            .into_iter()
            .zip(line.boundary)
            .filter(|wall| wall.1 == Boundary::Open)
            .map(move |wall| beside(wall.0))
    });
    walls.fold(graph.constant(0.0), Node::or)
}

/// 1 in the cells whose stencils reach a jump of a linear medium, or a point or sheet source. Neither
/// is a shock, and WENO's extra damping there would only cost accuracy: a whole order at a moving jump.
fn near_jump<'g>(setup: &Setup, graph: &'g Graph) -> Node<'g> {
    let (zero, reconstruction) = (graph.constant(0.0), setup.settings.reconstruction);
    if reconstruction.is_linear() || setup.settings.unknowns == Unknowns::Averages {
        return zero;
    }
    let cells = reconstruction.reach() as u8 + 3;
    let medium = graph.sum(
        setup
            .medium
            .formulas()
            .iter()
            .filter(|entry| entry.0 != "pec" && setup.medium.is_wholly_linear())
            .map(|entry| graph.import(entry.1)),
    );
    let beside = |axis: usize, position: f64| {
        (graph.var(Var::Space(axis)) - position)
            .square()
            .less(graph.constant((f64::from(cells + 2) * setup.grid.axes()[axis].step()).powi(2)))
    };
    let sources = setup
        .sources
        .iter()
        .filter_map(|source| (0..3).filter_map(|axis| Some(beside(axis, source.planes[axis]?))).reduce(Node::and));
    sources.fold(zero.or_at_jumps(CutQuantity::Near(cells), medium), Node::or)
}

fn near_conductor<'g>(setup: &Setup, graph: &'g Graph) -> Node<'g> {
    let inside = graph.import(&setup.medium.conductor);
    // An interpreted closure does not show where it jumps, so every cell counts as near.
    let far = graph.constant(f64::from(setup.medium.conductor.is_opaque()));
    let near = far.or_at_jumps(CutQuantity::Near(setup.settings.reconstruction.reach() as u8), inside);
    inside * 2.0 + near.combine(Binary::Max, graph.import(&setup.foils))
}

/// Those of D and B, or in the non-conservative form κ ∂E/∂t = that of D − ∂D/∂t at fixed E, and likewise for H.
fn rates<'g>(setup: &Setup, local: &Local<'g>, inputs: RateInputs) -> Vec<Node<'g>> {
    let (graph, count) = (local.responses[0].linear.graph, setup.components.len());
    let fields = Side::BOTH.map(|side| setup.inputs(graph, side, inputs.fields));
    let term = |component: Component, axis: usize| match axis < setup.grid.dimensions() && axis != component.axis {
        true => setup.inputs(graph, component.side, inputs.terms + axis * count)[component.axis],
        false => graph.constant(0.0),
    };
    let fluxes = match setup.settings.form {
        Form::Conservative => local.fluxes,
        Form::Nonconservative => [0, 1].map(|side| local.responses[side].flux(fields[side])),
    };
    let flux_rates = setup.flux_rates(&Local { fields, fluxes, ..*local }, &term);
    let rate = |side: Side| {
        let (response, field, flux_rate) =
            (&local.responses[side as usize], fields[side as usize], flux_rates[side as usize]);
        match (setup.settings.form, setup.settings.unknowns) {
            (Form::Conservative, _) => flux_rate,
            (Form::Nonconservative, Unknowns::Points) => response.field_rate(field, flux_rate, response.drift(field)),
            (Form::Nonconservative, Unknowns::Averages) => {
                let (field, drift) = trapezoidal(setup, graph, side, inputs.faces);
                response.field_rate(field, flux_rate, drift)
            }
        }
    };
    let components = setup.pick(Side::BOTH.map(rate)).into_iter().map(|rate| setup.outside_conductors(rate));
    components.chain(setup.auxiliaries.iter().map(|&own| setup.auxiliary_rate(own, fields[0], &term))).collect()
}

fn cross_rates<'g>(setup: &Setup, local: &Local<'g>) -> Vec<Node<'g>> {
    if !setup.grid.is_oblique() {
        return Vec::new();
    }
    let rates = setup.cross_rates(local.fields);
    setup.pick(match setup.settings.form {
        Form::Conservative => rates,
        Form::Nonconservative => [0, 1].map(|side| local.responses[side].field(rates[side])),
    })
}

/// What is left of the conservative `rates` without the curls and the PMLs across y and z.
fn patch_rates<'g>(setup: &Setup, rates: &[Node<'g>], inputs: RateInputs) -> Vec<Node<'g>> {
    let idle =
        |input: usize| input < inputs.fields && setup.stays_zero(input, [0, 1, 2].map(|axis| setup.inside(axis).start));
    let reduced = |variable: usize| {
        let dropped = |input: usize| idle(input) || (variable < setup.components.len() && input >= inputs.terms);
        let zero = rates[variable].graph.constant(0.0);
        rates[variable].rewrite(|op| matches!(op, Op::Var(Var::Input(input)) if dropped(input)).then_some(zero))
    };
    (0..rates.len()).filter(|&variable| !idle(variable)).map(reduced).collect()
}

/// The paper's trapezoidal rule: the mean over the faces of the field, for K, and of the drift, for Ψ.
fn trapezoidal<'g>(setup: &Setup, graph: &'g Graph, side: Side, first_input: usize) -> (Vector<'g>, Vector<'g>) {
    let at_faces: Vec<Vector> = (0..setup.faces().count())
        .map(|face| setup.inputs(graph, side, first_input + face * setup.components.len()))
        .collect();
    let mean = |vectors: &[Vector<'g>]| {
        [0, 1, 2].map(|axis| graph.sum(vectors.iter().map(|vector| vector[axis])) / vectors.len() as f64)
    };
    let exact = setup.response(graph, side, Sampling::Point);
    let drift = |((axis, offset), &field): ((usize, f64), &Vector<'g>)| {
        exact.drift(field).map(|part| part.substitute(Var::Space(axis), graph.var(Var::Space(axis)) + offset))
    };
    (mean(&at_faces), mean(&setup.faces().zip(&at_faces).map(drift).collect::<Vec<_>>()))
}
