//! The unknowns of every cell, as padded rows along x.

use std::marker::PhantomData;

use crate::expr::{BLOCK, Graph, Lattice, Line, Node, PAD, Reuse, Sampler, Span};
use crate::simd::{Buffer, Isa, whole};

/// Where each row is. The rows of all variables at one (y, z) lie side by side.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub shape: [usize; 3],
    pub variables: usize,
}

impl Layout {
    #[inline]
    pub fn stride(&self) -> usize {
        whole(self.shape[0]) + 2 * PAD
    }

    #[inline]
    fn offset(&self, variable: usize, row: [usize; 3]) -> usize {
        ((row[2] * self.shape[1] + row[1]) * self.variables + variable) * self.stride()
    }

    pub fn rows(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [_, ny, nz] = self.shape;
        (0..nz).flat_map(move |k| (0..ny).map(move |j| [0, j, k]))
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
        State { layout, values: Buffer::zeros(layout.offset(0, [0, 0, layout.shape[2]])) }
    }

    #[inline]
    pub fn row(&self, variable: usize, row: [usize; 3]) -> &[f64] {
        &self.values[self.layout.offset(variable, row)..][..self.layout.stride()]
    }

    /// Where an entry is or would be; only for prefetching.
    #[inline]
    pub fn address(&self, variable: usize, row: [usize; 3], entry: usize) -> *const f64 {
        self.values.as_ptr().wrapping_add(self.layout.offset(variable, row) + entry)
    }

    pub fn row_mut(&mut self, variable: usize, row: [usize; 3]) -> &mut [f64] {
        &mut self.values[self.layout.offset(variable, row)..][..self.layout.stride()]
    }

    pub fn pad(&mut self, variable: usize, line: &Line) {
        for row in self.layout.rows() {
            line.pad(self.row_mut(variable, row));
        }
    }

    pub fn writer(&mut self) -> Writer<'_> {
        Writer { layout: self.layout, values: self.values.as_mut_ptr(), len: self.values.len(), borrow: PhantomData }
    }

    /// Evaluates `outputs`, whose inputs are this state's variables, at time `t`. `take` gets each
    /// output's values over a run of cells along x, with the first of those cells.
    pub fn visit(
        &self,
        graph: &Graph,
        outputs: &[Node],
        lattice: &Lattice,
        t: f64,
        isa: Isa,
        mut take: impl FnMut(usize, [usize; 3], &[f64]),
    ) {
        let mut sampler = Sampler::new(graph, lattice, &[outputs], Reuse::Once, isa);
        sampler.set_time(t);
        let (mut registers, mut out) = (sampler.registers(), Buffer::zeros(outputs.len() * BLOCK));
        let shape = lattice.each_ref().map(|line| line.cells);
        for row in (Layout { shape, variables: 0 }).rows() {
            for first in (0..shape[0]).step_by(BLOCK) {
                let cells = BLOCK.min(shape[0] - first);
                let span = Span { row, start: PAD + first, len: whole(cells) };
                sampler.row(
                    0,
                    span,
                    &|variable| &self.row(variable, row)[span.start..],
                    &mut registers,
                    &mut out,
                    BLOCK,
                );
                for (output, values) in out.chunks(BLOCK).enumerate() {
                    take(output, [first, row[1], row[2]], &values[..cells]);
                }
            }
        }
    }

    /// Overwrites a run of cells along x.
    pub fn put(&mut self, variable: usize, first: [usize; 3], values: &[f64]) {
        self.row_mut(variable, first)[PAD + first[0]..][..values.len()].copy_from_slice(values);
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
        self.values.wrapping_add(self.layout.offset(variable, row) + entry)
    }

    /// `len` entries of a padded row, from `start` on.
    ///
    /// # Safety
    /// No other part that overlaps this one may be alive.
    #[inline]
    #[expect(clippy::mut_from_ref)]
    pub unsafe fn part(&self, variable: usize, row: [usize; 3], start: usize, len: usize) -> &mut [f64] {
        let offset = self.layout.offset(variable, row) + start;
        assert!(start + len <= self.layout.stride() && offset + len <= self.len);
        // SAFETY: the range is inside the buffer, and the caller vouches that it is not shared.
        unsafe { std::slice::from_raw_parts_mut(self.values.add(offset), len) }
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
