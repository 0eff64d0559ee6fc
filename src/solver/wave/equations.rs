//! The pointwise parts of a stage, compiled from the medium.

use crate::expr::{CutQuantity, Deps, Graph, Line, Node, Reuse, Sampler, Var};
use crate::model::{Form, Side, Unknowns};
use crate::simd::FlushDenormals;
use crate::solver::response::{Sampling, Vector, weak_slope};
use crate::solver::setup::{Local, Setup};
use crate::solver::tiles::Extremes;

/// The sampler's group that gives, from the state: each component of E and H, then the impedance
/// if it varies in space, the wave speed if no table holds it, and a mark on the cells near a jump.
pub const RECOVER: usize = 0;
/// The group that gives the rate of each variable in the non-conservative form. Its inputs are the
/// state, the curls and, for cell averages, each component's value at each face of the cell.
pub const RATES: usize = 1;
const SPEED: usize = 2;
const IMPEDANCE: usize = 3;

pub struct Equations {
    pub sampler: Sampler,
    pub line: Line,
    /// The outputs of [`RECOVER`]: how many, and where the impedance and the speed are.
    pub recovered: usize,
    pub impedance_row: Option<usize>,
    pub speed_row: Option<usize>,
    pub near_jump_row: Option<usize>,
    /// The impedance at the present time, if it is the same everywhere.
    pub impedance: f64,
    pub nonlinear: bool,
    fixed_speed: Option<f64>,
}

impl Equations {
    pub fn new(setup: &Setup, speed_now: f64) -> Equations {
        let graph = &Graph::default();
        let local = setup.local(graph, setup.settings.form);
        let [impedance, speed] = local.impedance_and_speed();
        let lattice = setup.centres();
        let fixed_speed = (!speed.deps().meets(Deps::TIME | Deps::INPUT)).then_some(speed_now);

        let mut recover = setup.pick(local.fields);
        let mut append = |node, wanted: bool| {
            recover.extend(wanted.then_some(node));
            wanted.then(|| recover.len() - 1)
        };
        let impedance_row = append(impedance, impedance.deps().meets(Deps::SPACE | Deps::INPUT));
        let speed_row = append(speed, fixed_speed.is_none() && !Sampler::tabulates(&lattice, speed));
        let near_jump = near_jump(setup, graph);
        let near_jump_row = append(near_jump, !near_jump.is(0.0));
        let rates = if setup.settings.form == Form::Nonconservative { rates(setup, &local) } else { Vec::new() };
        let watched = |node, unless: bool| if unless { Vec::new() } else { vec![node] };
        let groups = [
            &recover,
            &rates,
            &watched(speed, fixed_speed.is_some() || speed_row.is_some()),
            &watched(impedance, impedance_row.is_some()),
        ];
        let sampler = Sampler::new(graph, &lattice, &groups.map(Vec::as_slice), Reuse::Often, setup.hardware.isa);
        let [line, ..] = lattice;
        Equations {
            sampler,
            line,
            recovered: recover.len(),
            impedance_row,
            speed_row,
            near_jump_row,
            impedance: 1.0,
            nonlinear: !setup.medium.is_wholly_linear(),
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

/// 1 in the cells whose stencils reach a jump of a linear medium. Such a jump is no shock, and
/// WENO's extra damping there would only cost accuracy: a whole order at a moving one.
fn near_jump<'g>(setup: &Setup, graph: &'g Graph) -> Node<'g> {
    let (zero, reconstruction) = (graph.constant(0.0), setup.settings.reconstruction);
    if reconstruction.is_linear() || setup.settings.unknowns == Unknowns::Averages || !setup.medium.is_wholly_linear() {
        return zero;
    }
    let both = graph.sum(Side::BOTH.map(|side| weak_slope(graph, setup.medium.law(side))));
    zero.or_at_jumps(CutQuantity::Near(reconstruction.reach() as u8 + 3), both, zero)
}

/// κ ∂E/∂t = curl H − ∂D/∂t at fixed E, and likewise for H.
fn rates<'g>(setup: &Setup, local: &Local<'g>) -> Vec<Node<'g>> {
    let (graph, count) = (local.responses[0].linear.graph, setup.components.len());
    let rate = |side: Side| {
        let (response, field) = (&local.responses[side as usize], local.fields[side as usize]);
        let curl = setup.inputs(graph, side, count);
        if setup.settings.unknowns == Unknowns::Points {
            return response.field_rate(field, curl, response.drift(field));
        }
        // The paper's trapezoidal rule: K at the mean of the face values, Ψ the mean of its face values.
        let at_faces: Vec<Vector> =
            (0..setup.faces().count()).map(|face| setup.inputs(graph, side, (2 + face) * count)).collect();
        let mean = |vectors: &[Vector<'g>]| {
            [0, 1, 2].map(|axis| graph.sum(vectors.iter().map(|vector| vector[axis])) / vectors.len() as f64)
        };
        let exact = setup.response(graph, side, Sampling::Point);
        let drift = |((axis, offset), &field): ((usize, f64), &Vector<'g>)| {
            exact.drift(field).map(|part| part.substitute(Var::Space(axis), graph.var(Var::Space(axis)) + offset))
        };
        let drifts: Vec<Vector> = setup.faces().zip(&at_faces).map(drift).collect();
        response.field_rate(mean(&at_faces), curl, mean(&drifts))
    };
    setup.pick(Side::BOTH.map(rate))
}
