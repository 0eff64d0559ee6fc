//! Names the memory that a worker's next row needs, so that the sweeps of this one can fetch it.

use super::equations::RECOVER;
use super::job::Job;
use crate::expr::{PAD, Span};
use crate::schemes::curl::Writing;
use crate::schemes::storage::Tile;
use crate::simd::{WIDTH, prefetch};

/// A state of no more values than this stays in cache, with its three registers.
const CACHED: usize = 3 << 13;

/// Where rows as long as the tile's begin.
#[derive(Default)]
pub struct Prefetch(pub Vec<*const f64>);

// SAFETY: the addresses are only prefetched.
unsafe impl Send for Prefetch {}

impl Prefetch {
    /// For the row after `row`. `whole` says whether auxiliary variables change all along it.
    pub fn find(&mut self, job: &Job, tile: &Tile, row: [usize; 3], whole: bool) {
        let (Job { setup, equations, writing: Writing { from, .. } }, Tile([_, along_y, _])) = (job, tile);
        if from.size() <= CACHED {
            return;
        }
        let (dimensions, reach, count) =
            (setup.grid.dimensions(), setup.settings.reconstruction.reach(), setup.components.len());
        let mut next = tile.inner(row);
        match dimensions {
            1 => next.start += next.len,
            3 if row[1] + 1 == along_y.end => next.row = [0, along_y.start, row[2] + 1],
            _ => next.row[1] += 1,
        }
        self.0.clear();
        let mut add = |first: *const f64| self.0.push(first);
        let mut recovered = |row: [usize; 3]| {
            (0..count).for_each(|variable| add(from.address(variable, row, next.start)));
            equations.sampler.tables(RECOVER, Span { row, ..next }).for_each(&mut add);
        };
        let mut ahead = next.row;
        ahead[dimensions - 1] += reach;
        recovered(ahead);
        // In 3D the first rows of a plane also fetch those beside the tile, for the next plane.
        if let (3, place) = (dimensions, row[1] - along_y.start)
            && place < 2 * reach
        {
            let y = if place < reach { row[1].checked_sub(reach) } else { Some(along_y.end + place - reach) };
            y.into_iter().for_each(|y| recovered([0, y, row[2] + 1]));
        }
        let updated = |variable: usize, start: usize, take: &mut dyn FnMut(*const f64)| {
            take(job.writing.to.address(variable, next.row, start));
            if variable >= count {
                take(from.address(variable, next.row, start));
            }
            if !std::ptr::eq(job.writing.base, job.writing.from) {
                take(job.writing.base.address(variable, next.row, start));
            }
            if let Some((weights, first, other)) = job.writing.blend {
                take(first.address(variable, next.row, start));
                if weights[1] != 0.0 {
                    take(other.address(variable, next.row, start));
                }
            }
        };
        for variable in (0..setup.variables()).filter(|&variable| !setup.stays_zero(variable, row)) {
            match &equations.patches {
                Some(patches) if variable >= count && !whole => {
                    let parts = patches.within(next.row, next.start - PAD..next.start - PAD + next.len);
                    for cell in parts.flat_map(|cells| cells.step_by(WIDTH)) {
                        updated(variable, PAD + cell, &mut prefetch);
                    }
                }
                _ => updated(variable, next.start, &mut add),
            }
        }
    }
}
