//! The unknowns of every cell, as padded rows along x.

use std::borrow::BorrowMut;
use std::marker::PhantomData;
use std::ops::Range;

use rayon::prelude::*;

use crate::expr::{BLOCK, Line, PAD, Sampler, Share, Span};
use crate::numerics::BlockMut;
use crate::simd::{Buffer, WIDTH, whole};

/// The most cells of a slab.
const SLAB: usize = 1 << 17;
/// Fewer rows are padded sooner than another thread could begin.
const ROWS_PER_FORK: usize = 256;

/// A box of cells.
pub type Cells = [Range<usize>; 3];

pub fn common(a: &Cells, b: &Cells) -> Cells {
    [0, 1, 2].map(|axis| a[axis].start.max(b[axis].start)..a[axis].end.min(b[axis].end))
}

/// The first cell of each row of a box.
pub fn rows_of(cells: &Cells) -> impl Iterator<Item = [usize; 3]> + use<> {
    let [x, y, z] = cells.clone();
    z.take(if x.is_empty() { 0 } else { usize::MAX }).flat_map(move |k| y.clone().map(move |j| [x.start, j, k]))
}

/// Where a cell is among those of a box, with x fastest.
pub fn index_in(cells: &Cells, cell: [usize; 3]) -> usize {
    (0..3).rev().fold(0, |index, axis| index * cells[axis].len() + cell[axis] - cells[axis].start)
}

/// Where each row is. The rows of all variables at one (y, z) lie side by side.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub shape: [usize; 3],
    pub variables: usize,
    /// What this rank holds of each axis.
    pub shares: [Share; 3],
}

impl Layout {
    pub fn whole(shape: [usize; 3], variables: usize) -> Layout {
        Layout { shape, variables, shares: shape.map(Share::whole) }
    }

    /// This rank's own.
    pub fn cells(&self) -> Cells {
        self.shares.map(|share| share.own())
    }

    /// The cells in boxes of moderate size, all of one shape but for those at the ends.
    pub fn slabs(&self) -> impl Iterator<Item = Cells> + use<> {
        let (cells, mut room) = (self.cells(), SLAB);
        let [along_x, along_y, along_z] = cells.map(|range| {
            let size = range.len().div_ceil(range.len().div_ceil(room.max(1)));
            room /= range.len();
            range.clone().step_by(size).map(|first| first..range.end.min(first + size)).collect::<Vec<_>>()
        });
        let mut slabs = Vec::new();
        for (z, y) in along_z.iter().flat_map(|z| along_y.iter().map(move |y| (z, y))) {
            slabs.extend(along_x.iter().map(|x| [x.clone(), y.clone(), z.clone()]));
        }
        slabs.into_iter()
    }

    #[inline]
    pub fn stride(&self) -> usize {
        self.shares[0].entries().len()
    }

    #[inline(always)]
    fn offset(&self, variable: usize, row: [usize; 3]) -> usize {
        let [_, y, z] = &self.shares;
        ((z.slot(row[2]) * y.kept + y.slot(row[1])) * self.variables + variable) * self.stride()
    }

    /// Where an entry of a row is, in any state of this layout.
    #[inline(always)]
    pub fn place(&self, variable: usize, row: [usize; 3], entry: usize) -> usize {
        self.offset(variable, row) + entry - self.shares[0].start
    }

    /// The distance between the rows that are kept next to each other along y or z.
    #[inline(always)]
    pub fn pitch(&self, axis: usize) -> usize {
        self.variables * self.stride() * if axis == 2 { self.shares[1].kept } else { 1 }
    }

    pub fn rows(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        rows_of(&self.cells())
    }
}

/// The padding of a row repeats cells of the same row, without the sign that a wall may add.
#[derive(Clone)]
pub struct State {
    pub layout: Layout,
    values: Buffer,
}

impl State {
    pub fn zeros(layout: Layout) -> State {
        State {
            layout,
            values: Buffer::zeros(layout.shares[1].kept * layout.shares[2].kept * layout.variables * layout.stride()),
        }
    }

    /// For visiting what does not depend on the fields.
    pub fn without_variables(layout: Layout) -> State {
        State::zeros(Layout { variables: 0, ..layout })
    }

    /// How many values it holds, with the padding.
    pub fn size(&self) -> usize {
        self.values.len()
    }

    /// A row from an entry on, counted from the start of the whole grid's padded row.
    #[inline]
    pub fn row_from(&self, variable: usize, row: [usize; 3], entry: usize) -> &[f64] {
        &self.row(variable, row)[entry - self.layout.shares[0].start..]
    }

    /// The values from a [`Layout::place`] on.
    #[inline(always)]
    pub fn at(&self, place: usize) -> &[f64] {
        &self.values[place..]
    }

    pub fn row_from_mut(&mut self, variable: usize, row: [usize; 3], entry: usize) -> &mut [f64] {
        let first = entry - self.layout.shares[0].start;
        &mut self.row_mut(variable, row)[first..]
    }

    /// This rank's part of a row, with its padding.
    #[inline]
    pub fn row(&self, variable: usize, row: [usize; 3]) -> &[f64] {
        &self.values[self.layout.offset(variable, row)..][..self.layout.stride()]
    }

    /// Where an entry is or would be; only for prefetching.
    #[inline]
    pub fn address(&self, variable: usize, row: [usize; 3], entry: usize) -> *const f64 {
        self.values.as_ptr().wrapping_add(self.layout.place(variable, row, entry))
    }

    pub fn row_mut(&mut self, variable: usize, row: [usize; 3]) -> &mut [f64] {
        &mut self.values[self.layout.offset(variable, row)..][..self.layout.stride()]
    }

    pub fn pad(&mut self, variable: usize, line: &Line) {
        let share = self.layout.shares[0];
        self.layout.rows().for_each(|row| line.pad_share(share, self.row_mut(variable, row)));
    }

    /// Every variable, with all `workers` of the present thread pool.
    pub fn pad_all(&mut self, line: &Line, workers: usize) {
        let (share, stride) = (self.layout.shares[0], self.layout.stride());
        if workers > 1 && self.values.len() / stride > ROWS_PER_FORK {
            self.values.par_chunks_mut(stride).with_min_len(ROWS_PER_FORK).for_each(|row| line.pad_share(share, row));
        } else {
            self.values.chunks_mut(stride).for_each(|row| line.pad_share(share, row));
        }
    }

    pub fn writer(&mut self) -> Writer<'_> {
        Writer { layout: self.layout, values: self.values.as_mut_ptr(), len: self.values.len(), borrow: PhantomData }
    }

    /// Gives `take` the `count` outputs of a sampler, whose inputs are this state's variables, in a box of cells.
    pub fn visit_cells(
        &self,
        mut sampler: impl BorrowMut<Sampler>,
        count: usize,
        cells: &Cells,
        t: f64,
        mut take: impl FnMut(usize, [usize; 3], &[f64]),
    ) {
        let sampler = sampler.borrow_mut();
        sampler.set_time(t);
        let (mut registers, mut out) = (sampler.registers(), Buffer::zeros(count * BLOCK));
        let cells = common(cells, &self.layout.cells());
        for row in rows_of(&cells) {
            for first in (row[0] / WIDTH * WIDTH..cells[0].end).step_by(BLOCK) {
                let kept = row[0].saturating_sub(first)..BLOCK.min(cells[0].end - first);
                let span = Span { row, start: PAD + first, len: whole(kept.end) };
                sampler.row(
                    0,
                    span,
                    &|variable| self.row_from(variable, row, span.start),
                    &mut registers,
                    &mut out,
                    BLOCK,
                );
                for (output, values) in out.chunks(BLOCK).enumerate() {
                    take(output, [first + kept.start, row[1], row[2]], &values[kept.clone()]);
                }
            }
        }
    }

    /// One variable in a box of cells, with x fastest; zero in those of other ranks.
    pub fn copy(&self, variable: usize, cells: &Cells) -> Vec<f64> {
        let (own, mut values) =
            (common(cells, &self.layout.cells()), vec![0.0; cells.iter().map(Range::len).product()]);
        for row in rows_of(&own) {
            values[index_in(cells, row)..][..own[0].len()]
                .copy_from_slice(&self.row_from(variable, row, PAD + row[0])[..own[0].len()]);
        }
        values
    }

    pub fn paste(&mut self, variable: usize, cells: &Cells, values: &[f64]) {
        rows_of(cells).zip(values.chunks(cells[0].len())).for_each(|(row, values)| self.put(variable, row, values));
    }

    pub fn plus(mut self, other: &State) -> State {
        self.values.iter_mut().zip(other.values.iter()).for_each(|(sum, part)| *sum += part);
        self
    }

    pub fn times(mut self, factor: f64) -> State {
        self.values.iter_mut().for_each(|value| *value *= factor);
        self
    }

    /// Adds to a run of cells along x.
    pub fn add(&mut self, variable: usize, first: [usize; 3], values: &[f64]) {
        let run = self.row_from_mut(variable, first, PAD + first[0]);
        run.iter_mut().zip(values).for_each(|(entry, value)| *entry += value);
    }

    /// Overwrites a run of cells along x.
    pub fn put(&mut self, variable: usize, first: [usize; 3], values: &[f64]) {
        self.row_from_mut(variable, first, PAD + first[0])[..values.len()].copy_from_slice(values);
    }
}

/// Lets several threads write their own tiles of one state.
pub struct Writer<'a> {
    pub layout: Layout,
    values: *mut f64,
    len: usize,
    borrow: PhantomData<&'a mut [f64]>,
}

// SAFETY: the writer holds the only borrow of the values, and `part` demands disjoint use.
unsafe impl Sync for Writer<'_> {}

impl Writer<'_> {
    /// See [`State::address`].
    #[inline]
    pub fn address(&self, variable: usize, row: [usize; 3], entry: usize) -> *const f64 {
        self.values.wrapping_add(self.layout.place(variable, row, entry))
    }

    /// `len` entries of a padded row, from `start` on.
    ///
    /// # Safety
    /// No other part that overlaps this one may be alive.
    #[inline]
    #[expect(clippy::mut_from_ref)]
    pub unsafe fn part(&self, variable: usize, row: [usize; 3], start: usize, len: usize) -> &mut [f64] {
        let start = start - self.layout.shares[0].start;
        let offset = self.layout.offset(variable, row) + start;
        assert!(start + len <= self.layout.stride() && offset + len <= self.len);
        // SAFETY: the range is inside the buffer, and the caller vouches that it is not shared.
        unsafe { std::slice::from_raw_parts_mut(self.values.add(offset), len) }
    }

    /// The same entries of so many rows along y.
    ///
    /// # Safety
    /// No other part that overlaps these may be alive.
    #[inline(always)]
    pub unsafe fn block(&self, variable: usize, span: &Span, rows: usize) -> BlockMut<'_> {
        let (place, pitch) = (self.layout.place(variable, span.row, span.start), self.layout.pitch(1));
        assert!(span.len <= self.layout.stride() && place + rows.saturating_sub(1) * pitch + span.len <= self.len);
        // SAFETY: the rows are inside the buffer, and the caller vouches that they are not shared.
        unsafe { BlockMut::new(self.values.add(place), pitch, rows, span.len) }
    }

    /// A whole padded row.
    ///
    /// # Safety
    /// No part that overlaps the row may be alive.
    #[inline]
    pub unsafe fn read(&self, variable: usize, row: [usize; 3]) -> &[f64] {
        let (offset, len) = (self.layout.offset(variable, row), self.layout.stride());
        assert!(offset + len <= self.len);
        // SAFETY: the range is inside the buffer, and the caller vouches that nobody writes it.
        unsafe { std::slice::from_raw_parts(self.values.add(offset), len) }
    }
}
