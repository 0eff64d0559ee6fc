//! One stage, as all workers see it.

use super::equations::Equations;
use crate::expr::Span;
use crate::numerics::{Blend, Difference, update};
use crate::solver::setup::Setup;
use crate::solver::state::{State, Writer};

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub equations: &'a Equations,
    pub from: &'a State,
    pub to: Writer<'a>,
    /// The weights, and the start and middle registers.
    pub blend: Option<([f64; 2], &'a State, &'a State)>,
    pub dt: f64,
    /// Whether the result ends the step, and so must be checked.
    pub last: bool,
}

impl Job<'_> {
    /// The old values from the start of `span` on, plus `terms`, blended if the stage asks for it.
    pub fn euler(&self, variable: usize, Span { row, start, .. }: Span, terms: &[Difference], out: &mut [f64]) {
        let blend = self.blend.map(|(weights, first, middle)| Blend {
            weights,
            start: first.row_from(variable, row, start),
            middle: middle.row_from(variable, row, start),
        });
        update(self.setup.hardware.isa, out, self.from.row_from(variable, row, start), terms, blend.as_ref());
    }

    /// The factor of a rate that is added after blending.
    pub fn weight(&self) -> f64 {
        self.dt * self.blend.map_or(1.0, |(weights, ..)| weights[0])
    }
}
