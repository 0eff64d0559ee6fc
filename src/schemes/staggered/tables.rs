//! The coefficients of a linear law at rest. Whole blocks of rows are multiplied by them, with no formula to run.

use super::rows::{Rows, Scratch};
use crate::expr::{Deps, Lattice, Node, Reuse};
use crate::numerics::Block;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Layout, State};
use crate::simd::Buffer;

pub enum Tables {
    /// A row for each.
    Uniform(Buffer),
    Varying(State),
}

impl Tables {
    /// Unless the coefficients change, are seldom read, or have smaller tables in a sampler.
    pub fn of(setup: &Setup, lattice: &Lattice, coefficients: &[Node], reuse: Reuse) -> Option<Tables> {
        if let Some(values) = coefficients.iter().map(|node| node.value()).collect::<Option<Vec<_>>>() {
            let mut rows = Buffer::zeros(values.len() * Scratch::STRIDE);
            rows.chunks_mut(Scratch::STRIDE).zip(values).for_each(|(row, value)| row.fill(value));
            return Some(Tables::Uniform(rows));
        }
        let varies = |axis| coefficients.iter().any(|node| node.deps().has_axis(axis));
        let changes = coefficients.iter().any(|node| node.deps().meets(Deps::TIME | Deps::INPUT));
        if changes || matches!(reuse, Reuse::Once) || !(0..setup.grid.dimensions()).all(varies) {
            return None;
        }
        let mut tables = State::zeros(Layout { variables: coefficients.len(), ..setup.layout() });
        setup.visit(&State::without_variables(setup.layout()), coefficients, lattice, 0.0, |index, first, values| {
            tables.put(index, first, values)
        });
        Some(Tables::Varying(tables))
    }

    #[inline(always)]
    pub fn over(&self, index: usize, rows: &Rows) -> Block<'_> {
        match self {
            Tables::Uniform(values) => Block { values: &values[index * Scratch::STRIDE..], pitch: 0 },
            Tables::Varying(tables) => rows.of(tables, index),
        }
    }
}
