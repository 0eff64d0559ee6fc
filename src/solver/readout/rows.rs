//! Computes quantities in the few cells that a readout needs, a row at a time.

use std::ops::Range;

use crate::expr::{BLOCK, Graph, Node, PAD, Registers, Reuse, Sampler, Span};
use crate::schemes::Setup;
use crate::simd::{Buffer, WIDTH, whole};
use crate::solver::snapshot::Snapshot;

pub struct Rows {
    sampler: Sampler,
    registers: Registers,
    /// The cells along x that are computed.
    columns: Range<usize>,
    values: Buffer,
}

impl Rows {
    /// For the given `cells` along x, which are this rank's.
    pub fn new(graph: &Graph, setup: &Setup, nodes: &[Node], cells: impl Iterator<Item = usize> + Clone) -> Rows {
        let first = setup.part.cells[0].start;
        let columns = cells.clone().min().unwrap_or(first) / WIDTH * WIDTH..whole(cells.max().unwrap_or(first) + 1);
        let sampler = Sampler::new(graph, &setup.centres(), &[nodes], Reuse::Once, setup.hardware.isa);
        Rows { registers: sampler.registers(), sampler, values: Buffer::zeros(nodes.len() * columns.len()), columns }
    }

    pub fn set_time(&mut self, t: f64) {
        self.sampler.set_time(t);
    }

    pub fn compute(&mut self, snapshot: Snapshot, y: usize, z: usize) {
        let stride = self.columns.len();
        for offset in (0..stride).step_by(BLOCK) {
            let span =
                Span { row: [0, y, z], start: PAD + self.columns.start + offset, len: BLOCK.min(stride - offset) };
            let inputs = |variable| snapshot.state.row_from(variable, span.row, span.start);
            self.sampler.row(0, span, &inputs, &mut self.registers, &mut self.values[offset..], stride);
        }
    }

    /// The weighted sum of one node over some cells of the row that was computed last.
    pub fn sum(&self, node: usize, taps: &[(usize, f64)]) -> f64 {
        let row = &self.values[node * self.columns.len()..];
        taps.iter().map(|&(x, weight)| weight * row[x - self.columns.start]).sum()
    }
}
