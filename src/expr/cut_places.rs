//! How cut cells are ordered, and shared among threads.

use std::ops::Range;

use super::Deps;

/// An entry of a padded row, in the order of a table over some axes. Its rows lie along the first of those.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    row: u64,
    entry: usize,
}

impl Place {
    #[inline]
    pub fn new(deps: Deps, cell: [usize; 3], entry: usize) -> Place {
        let across = deps.axes().skip(1).enumerate();
        Place { row: across.map(|(rank, axis)| (cell[axis] as u64) << (32 * rank)).sum(), entry }
    }

    /// How far it lies after an earlier place, if that is in the same row.
    #[inline]
    pub fn after(self, earlier: Place) -> Option<usize> {
        (self.row == earlier.row).then(|| self.entry - earlier.entry)
    }
}

/// One thread's share of the last axis, which is dealt out in narrow bands so that a front falls to all alike.
#[derive(Clone, Copy)]
pub(super) struct Bands {
    pub own: usize,
    pub count: usize,
}

impl Bands {
    const CELLS: usize = 4;

    #[inline]
    pub fn owner(cell: usize, count: usize) -> usize {
        cell / Bands::CELLS % count
    }

    pub fn meet(self, cells: &Range<usize>) -> bool {
        self.count == 1
            || (cells.start / Bands::CELLS..cells.end.div_ceil(Bands::CELLS)).any(|band| band % self.count == self.own)
    }
}
