//! Looks out for shocks in a scheme that damps nothing, and whose waves may have few cells.
//!
//! There a steep field is no sign by itself: surfaces make kinks, and a short wave is steep everywhere. A shock is a
//! steep place away from surfaces, in a wave that is otherwise well resolved, and strong enough to change its own speed.

use crate::expr::{CutQuantity, Graph, Unary};
use crate::model::{MAGNITUDE, Side};
use crate::physics::Sampling;
use crate::schemes::{Setup, State, lowest};
use crate::solver::parallel::Halo;

/// The least relative change of κ that counts as strong.
const STRONG: f64 = 1e-3;
/// A wave with fewer cells than this could not show a shock.
const RESOLVED: f64 = 16.0;

#[derive(Clone, Copy, Default)]
pub struct Shocks {
    pub is_forming: bool,
    /// The steps until the next look, if it must come soon; else zero.
    pub interval: u64,
}

impl Shocks {
    /// Whether the light is strong and resolved, wherever it may go. If so, the next look comes well before it can break.
    pub fn are_possible(&mut self, setup: &Setup, amplitude: f64, cells: f64, t: f64) -> bool {
        let graph = &Graph::default();
        let change = |side: Side| {
            let (response, size) =
                (setup.response(graph, side, Sampling::Point), amplitude / setup.medium.units.as_electric(side));
            let slope = |size: f64| response.slope_along([0.0, 1.0, 0.0], graph.constant(size));
            -(slope(size) / slope(0.0) - 1.0).apply(Unary::Abs)
        };
        let found = lowest(setup, &State::without_variables(setup.layout()), &Side::BOTH.map(change), t);
        let strength = -found[0].value - found[1].value;
        // A wave breaks after 1/(π strength) of its wavelengths.
        self.interval =
            if strength > STRONG { (cells.max(RESOLVED) / (40.0 * strength)).clamp(2.0, 1e6) as u64 } else { 0 };
        strength > STRONG && cells >= RESOLVED
    }
}

/// The fields, with zero near the medium's surfaces.
pub fn away_from_surfaces(setup: &Setup, fields: &State, t: f64) -> State {
    let (graph, mut result) = (&Graph::default(), State::zeros(fields.layout));
    let (zero, medium) =
        (graph.constant(0.0), graph.sum(setup.medium.formulas().iter().map(|entry| graph.import(entry.1))));
    let is_near = zero.or_at_jumps(CutQuantity::Near(4), medium.substitute(MAGNITUDE, graph.constant(1.0)));
    let outputs =
        Vec::from_iter((0..setup.components.len()).map(|variable| is_near.select(zero, graph.input(variable))));
    setup.visit(fields, &outputs, &setup.centres(), t, |variable, first, values| result.put(variable, first, values));
    setup.part.meet();
    Halo::new(setup).fill(&mut result);
    result
}
