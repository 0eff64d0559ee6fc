//! Where cut cells are, and which thread has them.

use std::ops::Range;

use crate::expr::{Deps, Lattice, PAD, Span};

/// Entries of a padded row that have the values of one cut cell. Rows lie along the first axis that matters.
#[derive(Clone)]
struct Run {
    row: u64,
    entries: Range<usize>,
    cell: usize,
}

#[derive(Clone, Default)]
pub(super) struct Places(Vec<Run>);

/// Numbers the rows of a table over the axes of `deps`.
#[inline]
fn row_of(deps: Deps, row: [usize; 3]) -> u64 {
    deps.axes().skip(1).enumerate().map(|(rank, axis)| (row[axis] as u64) << (32 * rank)).sum()
}

impl Places {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn copy_from(&mut self, other: &Places) {
        self.0.clone_from(&other.0);
    }

    /// Adds a box of cells, and each entry of the padding that repeats one.
    pub fn add(&mut self, lattice: &Lattice, deps: Deps, mut cells: [Range<usize>; 3], cell: usize) {
        let along = deps.axes().next().unwrap_or(0);
        let (own, line) = (std::mem::replace(&mut cells[along], 0..1), &lattice[along]);
        for (z, y) in cells[2].clone().flat_map(|z| cells[1].clone().map(move |y| (z, y))) {
            let row = row_of(deps, [0, y, z]);
            self.0.push(Run { row, entries: PAD + own.start..PAD + own.end, cell });
            if own.start < 2 * PAD || own.end + 2 * PAD > line.cells {
                let repeats = line.padding().filter(|(_, repeated)| own.contains(repeated));
                self.0.extend(repeats.map(|(entry, _)| Run { row, entries: entry..entry + 1, cell }));
            }
        }
    }

    /// Must follow the additions.
    pub fn sort(&mut self) {
        self.0.sort_unstable_by_key(|run| (run.row, run.entries.start));
        self.0.dedup_by(|next, run| {
            let joins = (run.row, run.entries.end, run.cell) == (next.row, next.entries.start, next.cell);
            if joins {
                run.entries.end = next.entries.end;
            }
            joins
        });
    }

    /// Writes the `value` of each cut cell of a span into `values`, which are those of the span.
    #[inline]
    pub fn patch(&self, deps: Deps, span: Span, values: &mut [f64], value: impl Fn(usize) -> f64) {
        let (row, end) = (row_of(deps, span.row), span.start + span.len);
        let first = self.0.partition_point(|run| (run.row, run.entries.end) <= (row, span.start));
        for Run { entries, cell, .. } in
            self.0[first..].iter().take_while(|run| run.row == row && run.entries.start < end)
        {
            let part = entries.start.saturating_sub(span.start)..entries.end.min(end) - span.start;
            match &mut values[part] {
                [one] => *one = value(*cell),
                many => many.fill(value(*cell)),
            }
        }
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
        let mut bands = cells.start / Bands::CELLS..cells.end.div_ceil(Bands::CELLS);
        self.count == 1 || bands.any(|band| Bands::owner(band * Bands::CELLS, self.count) == self.own)
    }
}
