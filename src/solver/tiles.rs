//! Splits a grid into tiles, and the tiles among workers. A cell's result does not depend on the split.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::state::{Cells, Layout, Writer};
use crate::expr::{BLOCK, Line, PAD, Span};
use crate::simd::{WIDTH, whole};

/// The widest tile whose rows stay in the first-level cache: with its padding it is one block of a sampler.
pub const WIDEST: usize = BLOCK - 4 * PAD;
/// In 3D, a tile is at most this many rows along y, so that the planes of a stencil stay in cache.
const TALLEST: usize = 16;
/// Work is uneven, so each worker gets this many tiles to give away, if they can be `THINNEST` rows thick.
const TILES_PER_WORKER: usize = 4;
const THINNEST: usize = 48;

/// A box of cells. Along x it starts on a whole vector.
#[derive(Clone, Debug)]
pub struct Tile(pub Cells);

impl Tile {
    fn split(cells: &Cells, widest: usize, workers: usize) -> Vec<Tile> {
        let shape = cells.each_ref().map(Range::len);
        if shape.contains(&0) {
            return Vec::new();
        }
        let mut parts = [shape[0].div_ceil(widest), if shape[2] > 1 { shape[1].div_ceil(TALLEST) } else { 1 }, 1];
        // Cuts across the slowest axis that is long enough repeat the least work at their edges.
        let axis = (1..3).rev().find(|&axis| shape[axis] >= 8 * workers).unwrap_or(0);
        let too_few = |count: usize, cuts: usize| {
            workers > 1 && axis > 0 && count < TILES_PER_WORKER * workers && shape[axis] >= THINNEST * (cuts + 1)
        };
        while too_few(parts.iter().product(), parts[axis]) {
            parts[axis] += 1;
        }
        while !parts.iter().product::<usize>().is_multiple_of(workers) {
            parts[axis] += 1;
        }
        let ranges = |axis: usize| {
            let unit = if axis == 0 { WIDTH } else { 1 };
            let edge = move |part: usize| {
                cells[axis].start + (part * shape[axis].div_ceil(unit) / parts[axis] * unit).min(shape[axis])
            };
            (0..parts[axis]).map(move |part| edge(part)..edge(part + 1)).filter(|range| !range.is_empty())
        };
        let mut tiles = Vec::new();
        for z in ranges(2) {
            for y in ranges(1) {
                tiles.extend(ranges(0).map(|x| Tile([x, y.clone(), z.clone()])));
            }
        }
        tiles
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

/// Workers, and the tiles that they share.
pub struct Team<W> {
    workers: Vec<W>,
    /// Each with whether a worker has taken it in this run.
    tiles: Vec<(Tile, AtomicBool)>,
}

impl<W: Send> Team<W> {
    pub fn new(boxes: &[Cells], widest: usize, workers: usize, hire: impl Fn(&[Tile]) -> W) -> Team<W> {
        let tiles: Vec<Tile> = boxes.iter().flat_map(|cells| Tile::split(cells, widest, workers)).collect();
        Team {
            workers: (0..workers.min(tiles.len())).map(|_| hire(&tiles)).collect(),
            tiles: tiles.into_iter().map(|tile| (tile, AtomicBool::new(false))).collect(),
        }
    }

    /// Whether writing the tiles also fills the padding of the rows.
    pub fn pads_rows(&self, layout: &Layout) -> bool {
        self.tiles.iter().all(|tile| tile.0.spans(layout))
    }

    /// Runs `work` once on each tile: one fork and join, if there are several workers. Each begins with
    /// the same tiles every time, which are in its cache, and then takes the last of the others'.
    pub fn run(&mut self, work: impl Fn(&mut W, &Tile) -> Extremes + Sync) -> Extremes {
        fn share<W: Send>(
            workers: &mut [W],
            first: usize,
            work: &(impl Fn(&mut W, usize) -> Extremes + Sync),
        ) -> Extremes {
            match workers {
                [] => return Extremes::NONE,
                [worker] => return work(worker, first),
                _ => {}
            }
            let (low, high) = workers.split_at_mut(workers.len() / 2);
            let middle = first + low.len();
            let (low, high) = rayon::join(|| share(low, first, work), || share(high, middle, work));
            low.merge(high)
        }
        self.tiles.iter_mut().for_each(|tile| *tile.1.get_mut() = false);
        let (tiles, count) = (&self.tiles, self.workers.len());
        let own = |member: usize| &tiles[member * tiles.len() / count..(member + 1) * tiles.len() / count];
        let take = |(_, taken): &&(Tile, AtomicBool)| !taken.swap(true, Ordering::Relaxed);
        share(&mut self.workers, 0, &|worker, member| {
            let others = (1..count).flat_map(|step| own((member + step) % count).iter().rev().take_while(take));
            let found = own(member).iter().take_while(take).chain(others).map(|tile| work(worker, &tile.0));
            found.fold(Extremes::NONE, Extremes::merge)
        })
    }
}
