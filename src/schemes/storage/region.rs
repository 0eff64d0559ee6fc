//! The part of the grid that some work is confined to.

use std::ops::Range;

use super::state::{Cells, Layout};
use super::tiles::Tile;
use crate::expr::{PAD, Span};
use crate::model::{Axis, Grid};
use crate::simd::{WIDTH, whole};

/// The points whose index along each axis is marked there.
#[derive(Clone)]
pub struct Region {
    marks: [Vec<bool>; 3],
    /// The whole vectors along x that hold those.
    columns: Range<usize>,
}

impl Region {
    pub fn new(marks: [Vec<bool>; 3]) -> Region {
        let [first, last] = [marks[0].iter().position(|&marked| marked), marks[0].iter().rposition(|&marked| marked)];
        Region { columns: first.zip(last).map_or(0..0, |(first, last)| first / WIDTH * WIDTH..whole(last + 1)), marks }
    }

    pub fn everywhere(layout: &Layout) -> Region {
        Region::new(layout.shape.map(|count| vec![true; count]))
    }

    pub fn of_box(layout: &Layout, cells: &Cells) -> Region {
        Region::new([0, 1, 2].map(|axis| (0..layout.shape[axis]).map(|index| cells[axis].contains(&index)).collect()))
    }

    pub fn points(&self) -> usize {
        self.marks[1..]
            .iter()
            .fold(self.columns.len(), |points, marks| points * marks.iter().filter(|&&marked| marked).count())
    }

    /// With all that stencils of this reach read.
    pub fn widened(&self, grid: &Grid, reach: usize) -> Region {
        Region::new([0, 1, 2].map(|axis| {
            let (marks, reach) = (&self.marks[axis], reach as isize);
            let wraps = grid.axes().get(axis).is_some_and(Axis::is_periodic);
            let is_marked =
                |index: isize| marks.get((if wraps { index.rem_euclid(marks.len() as isize) } else { index }) as usize);
            (0..marks.len() as isize)
                .map(|index| (index - reach..=index + reach).any(|near| is_marked(near) == Some(&true)))
                .collect()
        }))
    }

    /// How many of these indices along y are marked, up to the first that is not.
    #[inline]
    pub fn run_along_y(&self, indices: Range<usize>) -> usize {
        self.marks[1][indices].iter().take_while(|&&marked| marked).count()
    }

    /// Its part of a tile's row, if it has any.
    #[inline]
    pub fn span(&self, tile: &Tile, row: [usize; 3]) -> Option<Span> {
        let (start, end) = (tile.0[0].start.max(self.columns.start), whole(tile.0[0].end).min(self.columns.end));
        (start < end && self.marks[1][row[1]] && self.marks[2][row[2]]).then(|| Span {
            row,
            start: PAD + start,
            len: end - start,
        })
    }
}
