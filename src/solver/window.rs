//! The rows of E and H near the row being updated, ghost cells included.
//!
//! A stage computes each row when a stencil first needs it, and keeps it only until the sweep has
//! passed. The fields therefore stay in cache, and never exist for the whole grid.

use super::tiles::Tile;
use crate::expr::{PAD, Span};
use crate::model::{Axis, Component};
use crate::simd::{Buffer, WIDTH};

/// A row's place along y and z, in the last two entries; it may lie beyond a wall.
pub type RowIndex = [isize; 3];

pub fn shifted(mut row: RowIndex, axis: usize, by: isize) -> RowIndex {
    row[axis] += by;
    row
}

pub struct Window {
    values: Buffer,
    holds: Vec<Option<RowIndex>>,
    /// How many rows are kept along y and along z.
    extent: [usize; 2],
    /// The distance between the quantities of one row. Vector loops may run one vector past the padding.
    pub stride: usize,
    quantities: usize,
}

impl Window {
    /// For stencils that cover `span` consecutive rows, within any of `tiles`.
    pub fn new(tiles: &[Tile], dimensions: usize, span: usize, quantities: usize) -> Window {
        let largest = |axis: usize| tiles.iter().map(|tile| tile.0[axis].len()).max().unwrap_or(0);
        let extent = [[1, 1], [span, 1], [largest(1) + span, span]][dimensions - 1];
        let (stride, slots) = (crate::simd::whole(largest(0)) + 2 * PAD + WIDTH, extent[0] * extent[1]);
        Window { values: Buffer::zeros(slots * quantities * stride), holds: vec![None; slots], extent, stride, quantities }
    }

    pub fn clear(&mut self) {
        self.holds.fill(None);
    }

    /// The slot of a row. If the row is not there yet, `fill` computes its quantities.
    #[inline]
    pub fn fetch(&mut self, row: RowIndex, fill: impl FnOnce(&mut [f64])) -> usize {
        // Ghost rows reach back by less than `PAD`.
        let ring = |axis: usize| (row[axis] + PAD as isize) as u32 % self.extent[axis - 1] as u32;
        let slot = ring(2) as usize * self.extent[0] + ring(1) as usize;
        if self.holds[slot].replace(row) != Some(row) {
            let size = self.quantities * self.stride;
            fill(&mut self.values[slot * size..][..size]);
        }
        slot
    }

    #[inline]
    pub fn get(&self, slot: usize, quantity: usize) -> &[f64] {
        &self.values[(slot * self.quantities + quantity) * self.stride..][..self.stride]
    }
}

/// The row inside the grid that stands in for `row`.
pub fn source_row(axes: &[Axis], row: RowIndex) -> [usize; 3] {
    [0, 1, 2].map(|axis| axes.get(axis).map_or(0, |line| line.image(row[axis]).cell))
}

/// Gives the ghost cells in a span of one component the signs that the walls ask for.
pub fn mirror(axes: &[Axis], component: Component, row: RowIndex, span: Span, reach: usize, values: &mut [f64]) {
    let sign = |axis: usize, index: isize| axes[axis].image(index).sign(component, axis);
    if (1..axes.len()).map(|axis| sign(axis, row[axis])).product::<f64>() < 0.0 {
        values[..span.len].iter_mut().for_each(|value| *value = -*value);
    }
    let (cells, reach) = (axes[0].cells as isize, reach as isize);
    for ghost in (-reach..0).chain(cells..cells + reach) {
        let entry = (ghost + PAD as isize - span.start as isize) as usize;
        if entry < span.len {
            values[entry] *= sign(0, ghost);
        }
    }
}
