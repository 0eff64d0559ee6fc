//! Splits a grid into tiles, and the tiles among workers. A cell's result does not depend on the split.

use std::ops::Range;

use super::state::{Layout, Writer};
use crate::expr::{BLOCK, Line, PAD, Span};
use crate::simd::{WIDTH, whole};

/// The widest tile whose rows stay in the first-level cache: with its padding it is one block of a sampler.
pub const WIDEST: usize = BLOCK - 4 * PAD;
/// In 3D, a tile is at most this many rows along y, so that the planes of a stencil stay in cache.
const TALLEST: usize = 16;

/// A box of cells. Along x it starts on a whole vector.
#[derive(Clone, Debug)]
pub struct Tile(pub [Range<usize>; 3]);

impl Tile {
    /// The tiles of each worker.
    fn split(shape: [usize; 3], widest: usize, workers: usize) -> Vec<Vec<Tile>> {
        let mut parts = [shape[0].div_ceil(widest), if shape[2] > 1 { shape[1].div_ceil(TALLEST) } else { 1 }, 1];
        // Cuts across the slowest axis that is long enough repeat the least work at their edges.
        let axis = (1..3).rev().find(|&axis| shape[axis] >= 8 * workers).unwrap_or(0);
        while !parts.iter().product::<usize>().is_multiple_of(workers) {
            parts[axis] += 1;
        }
        let ranges = |axis: usize| {
            let unit = if axis == 0 { WIDTH } else { 1 };
            let edge = move |part: usize| (part * shape[axis].div_ceil(unit) / parts[axis] * unit).min(shape[axis]);
            (0..parts[axis]).map(move |part| edge(part)..edge(part + 1)).filter(|range| !range.is_empty())
        };
        let mut tiles = Vec::new();
        for z in ranges(2) {
            for y in ranges(1) {
                tiles.extend(ranges(0).map(|x| Tile([x, y.clone(), z.clone()])));
            }
        }
        tiles.chunks(tiles.len().div_ceil(workers)).map(<[Tile]>::to_vec).collect()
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
    fn spans(&self, layout: &Layout) -> bool {
        self.0[0].len() == layout.shape[0]
    }

    /// Lets `write` fill this tile's part of a row. A tile that spans whole rows also fills their padding.
    #[inline]
    pub fn write(&self, to: &Writer, variable: usize, row: [usize; 3], line: &Line, write: impl FnOnce(&mut [f64])) {
        let span = if self.spans(&to.layout) { self.padded(row) } else { self.inner(row) };
        assert!(self.0[1].contains(&row[1]) && self.0[2].contains(&row[2]));
        // SAFETY: tiles from `split` are disjoint in whole vectors, and one worker has each.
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

/// Workers, each with its tiles.
pub struct Team<W>(Vec<(W, Vec<Tile>)>);

impl<W: Send> Team<W> {
    pub fn new(shape: [usize; 3], widest: usize, workers: usize, hire: impl Fn(&[Tile]) -> W) -> Team<W> {
        Team(Tile::split(shape, widest, workers).into_iter().map(|tiles| (hire(&tiles), tiles)).collect())
    }

    /// Whether writing the tiles also fills the padding of the rows.
    pub fn pads_rows(&self, layout: &Layout) -> bool {
        self.0[0].1[0].spans(layout)
    }

    /// Runs `work` on each worker: one fork and join, if there are several.
    pub fn run(&mut self, work: impl Fn(&mut W, &[Tile]) -> Extremes + Sync) -> Extremes {
        fn share<W: Send>(
            members: &mut [(W, Vec<Tile>)],
            work: &(impl Fn(&mut W, &[Tile]) -> Extremes + Sync),
        ) -> Extremes {
            if let [(worker, tiles)] = members {
                return work(worker, tiles);
            }
            let (first, second) = members.split_at_mut(members.len() / 2);
            let (first, second) = rayon::join(|| share(first, work), || share(second, work));
            first.merge(second)
        }
        share(&mut self.0, &work)
    }
}
