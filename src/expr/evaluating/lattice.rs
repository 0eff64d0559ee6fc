//! The points at which formulas are sampled.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use crate::simd::{WIDTH, whole};

/// Spare entries before and after a row. They repeat the row's own points, for use as ghost cells.
pub const PAD: usize = WIDTH;

/// The points of an axis that this process works on, and where it keeps those and a margin around them.
/// Points keep the numbers that they have on the whole axis.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub start: usize,
    pub end: usize,
    /// How many are kept; the margin wraps around the ends.
    pub kept: usize,
    total: usize,
    shift: usize,
}

impl Share {
    pub fn whole(total: usize) -> Share {
        Share::new(total, 0..total, 0)
    }

    pub fn new(total: usize, own: Range<usize>, margin: usize) -> Share {
        let (kept, shift) = (total.min(own.len() + 2 * margin), (total + margin - own.start) % total);
        Share { start: own.start, end: own.end, kept, total, shift }
    }

    pub fn own(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Where a point is among the kept ones.
    #[inline]
    pub fn slot(&self, point: usize) -> usize {
        let slot = point + self.shift;
        if slot >= self.total { slot - self.total } else { slot }
    }

    pub fn point(&self, slot: usize) -> usize {
        (slot + self.total - self.shift) % self.total
    }

    /// Whether any of some points is within `margin` of the own ones, around the ends too.
    pub fn is_near(&self, points: &Range<usize>, margin: usize) -> bool {
        (0..3).any(|turn| {
            points.start + turn * self.total < self.end + self.total + margin
                && self.start + self.total < points.end + turn * self.total + margin
        })
    }

    /// The entries of a padded row that are kept, if this is its axis.
    #[inline]
    pub fn entries(&self) -> Range<usize> {
        self.start..self.start + whole(self.end - self.start) + 2 * PAD
    }
}

/// Keeps what is costly to find about the surfaces of one medium. Its clones share it.
#[derive(Clone, Debug, Default)]
pub struct Memo(Arc<Mutex<Vec<(u64, Kept)>>>);

type Kept = Arc<dyn Any + Send + Sync>;

impl Memo {
    pub fn get<T: Any + Send + Sync>(&self, key: u64, find: impl FnOnce() -> T) -> Arc<T> {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries().iter().find(|entry| entry.0 == key).and_then(|entry| entry.1.clone().downcast().ok());
        known.unwrap_or_else(|| {
            let found = Arc::new(find());
            entries().push((key, found.clone()));
            found
        })
    }
}

/// Asks for surfaces to be smoothed over several cells of an axis, whether the points are its centres or its faces.
#[derive(Clone, Debug)]
pub struct Smoothing {
    /// The standard deviation of the kernel's Gaussian, in cells: for surfaces at rest across one axis, for those that
    /// move, and for the others.
    pub widths: [f64; 3],
    /// The low wall, and the cells up to the high one.
    pub low: f64,
    pub cells: usize,
    /// Otherwise the walls mirror the medium.
    pub is_periodic: bool,
    pub memo: Memo,
}

/// Equally spaced points along one axis, each the centre of a cell.
#[derive(Clone, Debug)]
pub struct Line {
    pub cells: usize,
    pub first: f64,
    pub step: f64,
    pub share: Share,
    /// Without it, a point takes the mean over its own cell.
    pub smoothing: Option<Smoothing>,
    /// A speed typical of the formulas, which sets the scale of differences in time.
    pub(in crate::expr) speed: f64,
    /// The cell that each of the entries before the first cell, and after the last, repeats.
    repeats: [Vec<usize>; 2],
}

impl Line {
    /// `repeat` names the cell that stands in for an index outside `0..cells`.
    pub fn new(cells: usize, first: f64, step: f64, repeat: impl Fn(isize) -> usize) -> Line {
        let outside = [-(PAD as isize)..0, cells as isize..(whole(cells) + PAD) as isize];
        Line {
            cells,
            first,
            step,
            share: Share::whole(cells),
            smoothing: None,
            speed: 1.0,
            repeats: outside.map(|range| range.map(&repeat).collect()),
        }
    }

    pub fn shared(self, share: Share) -> Line {
        Line { share, ..self }
    }

    pub fn smoothed(self, smoothing: Option<Smoothing>) -> Line {
        Line { smoothing, ..self }
    }

    pub fn crossed_at(self, speed: f64) -> Line {
        Line { speed, ..self }
    }

    /// The line of an axis that is not used.
    pub fn point() -> Line {
        Line::new(1, 0.0, 0.0, |_| 0)
    }

    pub fn position(&self, cell: usize) -> f64 {
        self.first + self.step * cell as f64
    }

    pub(in crate::expr) fn is_on_faces(&self) -> bool {
        self.smoothing.as_ref().is_some_and(|smoothing| self.first - smoothing.low < 0.25 * self.step)
    }

    /// The length of a row with its padding.
    #[inline]
    pub fn padded(&self) -> usize {
        whole(self.cells) + 2 * PAD
    }

    /// Each entry of the padding, with the cell that it repeats.
    pub fn padding(&self) -> impl Iterator<Item = (usize, usize)> {
        let after = self.repeats[1].iter().enumerate().map(|(offset, &cell)| (PAD + self.cells + offset, cell));
        self.repeats[0].iter().copied().enumerate().chain(after)
    }

    /// Copies into the padding of a row the cells that it repeats.
    pub fn pad(&self, row: &mut [f64]) {
        let (before, rest) = row.split_at_mut(PAD);
        let (cells, after) = rest.split_at_mut(self.cells);
        before.iter_mut().zip(&self.repeats[0]).for_each(|(entry, &cell)| *entry = cells[cell]);
        after.iter_mut().zip(&self.repeats[1]).for_each(|(entry, &cell)| *entry = cells[cell]);
    }

    /// [`Line::pad`], as far as the part of a row that `share` keeps can do it alone.
    pub fn pad_share(&self, share: Share, row: &mut [f64]) {
        if share.own().len() >= self.cells {
            return self.pad(row);
        }
        for (entry, cell) in
            self.padding().filter(|(entry, cell)| share.entries().contains(entry) && share.own().contains(cell))
        {
            row[entry - share.start] = row[PAD + cell - share.start];
        }
    }

    /// The position of each entry of a padded row.
    pub(super) fn padded_positions(&self) -> impl Iterator<Item = f64> {
        let cells = self.repeats[0].iter().copied().chain(0..self.cells).chain(self.repeats[1].iter().copied());
        cells.map(|cell| self.position(cell))
    }
}

/// One line per axis. Rows run along x.
pub type Lattice = [Line; 3];

/// Part of a padded row.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The cell along each axis; the entry of the row's own axis is not read.
    pub row: [usize; 3],
    /// The first entry, counted from the start of the padding.
    pub start: usize,
    /// A multiple of the vector width.
    pub len: usize,
}
