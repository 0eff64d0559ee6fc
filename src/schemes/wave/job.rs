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
    /// What the rates are added to.
    pub base: &'a State,
    /// If the base is blended first: the weights, and the start and other registers.
    pub blend: Option<([f64; 2], &'a State, &'a State)>,
    /// The factor of the rates.
    pub dt: f64,
    /// Whether the result ends the step, and so must be checked.
    pub last: bool,
}

impl Job<'_> {
    /// The base from the start of `span` on, blended if the stage asks for it, plus `terms`.
    pub fn euler(&self, variable: usize, Span { row, start, .. }: Span, terms: &[Difference], out: &mut [f64]) {
        let blend = self.blend.map(|(weights, first, other)| Blend {
            weights,
            start: first.row_from(variable, row, start),
            other: other.row_from(variable, row, start),
        });
        update(self.setup.hardware.isa, out, self.base.row_from(variable, row, start), terms, blend.as_ref());
    }
}
