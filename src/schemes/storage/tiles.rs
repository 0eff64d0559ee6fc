//! Splits a grid into tiles, whose rows stay in cache. A cell's result does not depend on the split.

use std::ops::Range;

use super::state::{Cells, Layout, Writer};
use crate::expr::{BLOCK, Line, PAD, Span};
use crate::numerics::WIDEST;
use crate::simd::{WIDTH, whole};

// A padded row is one block of a sampler.
const _: () = assert!(WIDEST + 2 * PAD <= BLOCK);
/// In 3D, a tile is at most this many rows along y, so that the planes of a stencil stay in cache.
const TALLEST: usize = 16;

/// A box of cells. Along x it starts on a whole vector.
#[derive(Clone, Debug)]
pub struct Tile(pub Cells);

impl Tile {
    /// Tiles are whole along the last axis. They are at most `widest` cells along x, and narrower if there are too few
    /// layers for all `workers`.
    pub fn split(cells: &Cells, widest: usize, workers: usize) -> Vec<Tile> {
        let shape = cells.each_ref().map(Range::len);
        if shape.contains(&0) {
            return Vec::new();
        }
        let mut parts = [shape[0].div_ceil(widest), if shape[2] > 1 { shape[1].div_ceil(TALLEST) } else { 1 }];
        if parts[1] * shape[if shape[2] > 1 { 2 } else { 1 }] < 8 * workers {
            parts[0] = parts[0].next_multiple_of(workers);
        }
        let ranges = |axis: usize| {
            let unit = if axis == 0 { WIDTH } else { 1 };
            let edge = move |part: usize| {
                cells[axis].start + (part * shape[axis].div_ceil(unit) / parts[axis] * unit).min(shape[axis])
            };
            (0..parts[axis]).map(move |part| edge(part)..edge(part + 1)).filter(|range| !range.is_empty())
        };
        ranges(1).flat_map(|y| ranges(0).map(move |x| Tile([x, y.clone(), cells[2].clone()]))).collect()
    }

    /// The length of a row, in whole vectors.
    #[inline]
    pub fn width(&self) -> usize {
        whole(self.0[0].len())
    }

    /// A row with its padding.
    #[inline]
    pub fn padded(&self, row: [usize; 3]) -> Span {
        Span { row, start: self.0[0].start, len: self.width() + 2 * PAD }
    }

    /// A row without its padding.
    #[inline]
    pub fn inner(&self, row: [usize; 3]) -> Span {
        Span { row, start: self.0[0].start + PAD, len: self.width() }
    }

    /// Whether this is the only tile along x.
    #[inline]
    pub fn spans(&self, layout: &Layout) -> bool {
        self.0[0].len() == layout.shape[0]
    }

    /// Some of this tile's cells in a row.
    ///
    /// # Safety
    /// The caller has been dealt the row, and holds no other reference to this part of it.
    #[inline]
    #[expect(clippy::mut_from_ref)]
    pub unsafe fn part<'a>(&self, to: &'a Writer, variable: usize, span: Span) -> &'a mut [f64] {
        assert!(span.start >= self.0[0].start + PAD && span.start + span.len <= self.0[0].start + PAD + self.width());
        // SAFETY: tiles from `split` are disjoint in whole vectors.
        unsafe { to.part(variable, span.row, span.start, span.len) }
    }

    /// Lets `write` fill this tile's part of a row. A tile that spans whole rows also fills their padding.
    #[inline]
    pub fn write(&self, to: &Writer, variable: usize, row: [usize; 3], line: &Line, write: impl FnOnce(&mut [f64])) {
        let span = if self.spans(&to.layout) { self.padded(row) } else { self.inner(row) };
        assert!(self.0[1].contains(&row[1]) && self.0[2].contains(&row[2]));
        // SAFETY: tiles from `split` are disjoint in whole vectors, and one worker has each of their rows.
        let part = unsafe { to.part(variable, row, span.start, span.len) };
        if self.spans(&to.layout) {
            write(&mut part[PAD..][..self.width()]);
            line.pad(part);
        } else {
            write(part);
        }
    }
}

/// The least and greatest of some values; NaN if one was not finite.
#[derive(Clone, Copy, Debug)]
pub struct Extremes(pub [f64; 2]);

impl Extremes {
    pub const NONE: Extremes = Extremes([f64::INFINITY, f64::NEG_INFINITY]);

    #[inline]
    pub fn merge(self, other: Extremes) -> Extremes {
        let ([a, b], [c, d]) = (self.0, other.0);
        Extremes(if a.is_nan() || c.is_nan() { [f64::NAN; 2] } else { [a.min(c), b.max(d)] })
    }

    /// The greatest value, if all are positive and finite.
    pub fn sound(self) -> Option<f64> {
        (self.0[0] > 0.0).then_some(self.0[1])
    }
}
