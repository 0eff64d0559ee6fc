//! Surfaces of no thickness that carry currents.

use super::{AXES, Component, Grid, Outcome, Pole, Problem, Side};
use crate::expr::{Formula, Graph, Var};

/// A plane whose current is K = σE + ∂(ε₀χE)/∂t and that of its poles, for tangential E; and alike for H.
#[derive(Clone)]
pub struct Sheet {
    /// It lies across this axis.
    pub axis: usize,
    pub position: f64,
    /// Each pair is the electric one, then the magnetic one. No formula depends on the sheet's own axis.
    pub conductances: [Formula; 2],
    pub susceptibilities: [Formula; 2],
    pub poles: Vec<Pole>,
}

impl Sheet {
    /// The options for χ, which is a length.
    pub const CHI: [&str; 2] = ["chi", "chi_m"];

    /// With its formulas read on its own plane, and with no current beyond some ranges along that.
    pub fn confined(mut self, ranges: [Option<[f64; 2]>; 3]) -> Sheet {
        let graph = &Graph::default();
        let within = |axis: usize| {
            let (place, [low, high]) = (graph.var(Var::Space(axis)), ranges[axis]?.map(|end| graph.constant(end)));
            Some(low.less(place).and(place.less(high)))
        };
        let everywhere = graph.constant(1.0);
        let inside = (0..3).filter_map(within).fold(everywhere, |all, next| all.and(next));
        let of_poles = self
            .poles
            .iter_mut()
            .flat_map(|pole| pole.kind.parameters.iter().map(|own| own.1.is_strength()).zip(&mut pole.parameters));
        for (is_strength, formula) in
            self.conductances.iter_mut().chain(&mut self.susceptibilities).map(|own| (true, own)).chain(of_poles)
        {
            let flat = graph.import(formula).substitute(Var::Space(self.axis), graph.constant(self.position));
            *formula = if is_strength { inside } else { everywhere }.select(flat, graph.constant(0.0)).formula();
        }
        self
    }

    pub fn has_side(&self, side: Side) -> bool {
        let is_plain = self.conductances[side as usize].is_zero() && self.susceptibilities[side as usize].is_zero();
        !is_plain || (side == Side::Electric && !self.poles.is_empty())
    }

    pub fn acts_on(&self, component: Component) -> bool {
        component.axis != self.axis && self.has_side(component.side)
    }

    pub fn lies_with(&self, other: &Sheet) -> bool {
        (self.axis, self.position) == (other.axis, other.position)
    }

    /// Takes on the currents of another sheet on the same plane.
    pub fn join(&mut self, other: Sheet) {
        let (graph, own) = (&Graph::default(), self.conductances.iter_mut().chain(&mut self.susceptibilities));
        for (sum, part) in own.zip(other.conductances.iter().chain(&other.susceptibilities)) {
            *sum = (graph.import(sum) + graph.import(part)).formula();
        }
        self.poles.extend(other.poles);
    }

    pub fn check(&self, grid: &Grid) -> Outcome<()> {
        let planes = [0, 1, 2].map(|axis| (axis == self.axis).then_some(self.position));
        let misplaced =
            |problem: Problem| Problem::new(format!("a sheet does not lie in the grid: {problem}")).about("sheets");
        grid.require_inside(planes).map_err(misplaced)
    }
}

impl std::fmt::Display for Sheet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} = {}", AXES[self.axis], crate::text::number(self.position))
    }
}
