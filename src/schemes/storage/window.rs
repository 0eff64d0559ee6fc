//! The rows of E and H near the row being updated, ghost cells included.
//!
//! A stage computes each row when a stencil first needs it, and keeps it only until the sweep has
//! passed. The fields therefore stay in cache, and never exist for the whole grid.

use super::tiles::Tile;
use crate::expr::{PAD, Span};
use crate::model::{Axis, Component};
use crate::simd::{Buffer, WIDTH, whole};

/// A row's place along y and z, in the last two entries; it may lie beyond a wall.
pub type RowIndex = [isize; 3];

#[inline]
pub fn shifted(row: [usize; 3], axis: usize, by: isize) -> RowIndex {
    [0, row[1] as isize + if axis == 1 { by } else { 0 }, row[2] as isize + if axis == 2 { by } else { 0 }]
}

pub struct Window {
    pub values: Buffer,
    holds: Vec<RowIndex>,
    /// For each slot, whether its fields are zero.
    dark: Vec<bool>,
    /// For y and for z, what each row of a tile, from `PAD` rows before its first, adds to its slot.
    rings: [Vec<usize>; 2],
    origin: RowIndex,
    /// The distance between the quantities of one row. Vector loops may run one vector past the padding.
    pub stride: usize,
    slot_size: usize,
}

impl Window {
    /// For stencils that cover `span` consecutive rows, within any of `tiles`.
    pub fn new(tiles: &[Tile], dimensions: usize, span: usize, quantities: usize) -> Window {
        let largest = |axis: usize| tiles.iter().map(|tile| tile.0[axis].len()).max().unwrap_or(0);
        let [along_y, along_z] = [[1, 1], [span, 1], [largest(1) + span, span]][dimensions - 1];
        let ring =
            |axis: usize, kept: usize, step: usize| (0..largest(axis) + 2 * PAD).map(|row| row % kept * step).collect();
        // An odd number of cache lines spreads the rows over all sets of the cache.
        let (stride, slots) = ((whole(largest(0)) + 2 * PAD + WIDTH) | WIDTH, along_y * along_z);
        Window {
            values: Buffer::zeros(WIDTH + slots * quantities * stride),
            holds: vec![[0; 3]; slots],
            dark: vec![false; slots],
            rings: [ring(1, along_y, 1), ring(2, along_z, along_y)],
            origin: [0; 3],
            stride,
            slot_size: quantities * stride,
        }
    }

    /// Forgets every row.
    pub fn begin(&mut self, tile: &Tile) {
        self.holds.fill([-1; 3]);
        self.origin = [0, 1, 2].map(|axis| tile.0[axis].start as isize - PAD as isize);
    }

    #[inline]
    fn slot(&self, row: RowIndex) -> usize {
        self.rings[0][(row[1] - self.origin[1]) as usize] + self.rings[1][(row[2] - self.origin[2]) as usize]
    }

    /// Where the first quantity of a row begins in `values`. Vector loops may begin one vector before the padding.
    #[inline]
    pub fn start(&self, row: RowIndex) -> usize {
        WIDTH + self.slot(row) * self.slot_size
    }

    /// Whether the fields of a row are known to be zero.
    #[inline]
    pub fn is_dark(&self, row: RowIndex) -> bool {
        self.dark[self.slot(row)]
    }

    /// If a row is not there yet, lets `fill` compute its quantities and say whether it is dark.
    #[inline]
    pub fn ensure(&mut self, row: RowIndex, fill: impl FnOnce(&mut [f64]) -> bool) {
        let slot = self.slot(row);
        if self.holds[slot] != row {
            self.holds[slot] = row;
            self.dark[slot] = fill(&mut self.values[WIDTH + slot * self.slot_size..][..self.slot_size]);
        }
    }
}

/// The signs that the walls give to one component's ghost cells.
pub struct Mirror {
    component: Component,
    /// The entries of a padded row that change sign.
    flipped: Vec<usize>,
}

impl Mirror {
    /// For stencils that reach `reach` cells beyond the ends of a row.
    pub fn new(axes: &[Axis], component: Component, reach: usize) -> Mirror {
        let (cells, reach) = (axes[0].cells as isize, reach as isize);
        let flipped =
            (-reach..0).chain(cells..cells + reach).filter(|&ghost| axes[0].image(ghost).sign(component, 0) < 0.0);
        Mirror { component, flipped: flipped.map(|ghost| PAD.wrapping_add_signed(ghost)).collect() }
    }

    /// `span` is that of the row which stands in for `row`.
    #[inline]
    pub fn apply(&self, axes: &[Axis], row: RowIndex, span: Span, values: &mut [f64]) {
        let is_odd = |axis: usize| {
            row[axis] != span.row[axis] as isize && axes[axis].image(row[axis]).sign(self.component, axis) < 0.0
        };
        if is_odd(1) != is_odd(2) {
            values[..span.len].iter_mut().for_each(|value| *value = -*value);
        }
        for &entry in &self.flipped {
            if let Some(value) = values[..span.len].get_mut(entry.wrapping_sub(span.start)) {
                *value = -*value;
            }
        }
    }
}

/// The row that stands in for `row`, among `rows` of them along each axis.
#[inline]
pub fn source_row(axes: &[Axis], rows: [usize; 3], row: RowIndex) -> [usize; 3] {
    let inside = |axis: usize| {
        if (row[axis] as usize) < rows[axis] { row[axis] as usize } else { axes[axis].image(row[axis]).cell }
    };
    [0, inside(1), inside(2)]
}
