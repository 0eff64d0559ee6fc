//! The rows that a kernel reads.

use std::marker::PhantomData;

use pulp::Simd;

use crate::simd::{Lanes, opaque};

/// Consecutive cells of `F` fields along a sweep: shifted views of one row for a sweep along it, or neighbouring
/// rows for a sweep across.
#[derive(Clone, Copy)]
pub struct Stencil<'a, const F: usize> {
    pub fields: [&'a [f64]; F],
    /// Where each row begins in each field.
    pub starts: &'a [usize],
    /// Laid out like the fields: 1 for each cell that WENO must give its linear weights, else 0.
    pub linear: Option<&'a [f64]>,
    /// Whether the medium is nonlinear.
    pub shocks: bool,
}

/// A stencil of N cells as vectors. Its bounds are checked once, and its fields share their offsets: a loop has
/// too few registers for a slice of each row.
pub(super) struct Rows<'a, S: Simd, const N: usize, const F: usize> {
    simd: S,
    fields: [*const f64; F],
    offsets: [usize; N],
    count: usize,
    borrow: PhantomData<&'a [f64]>,
}

impl<'a, const F: usize> Stencil<'a, F> {
    /// [`Stencil::rows`], for a sweep along a row that begins `lead` entries early.
    #[inline(always)]
    pub(super) fn shifted_rows<S: Simd, const N: usize>(
        &self,
        simd: S,
        lead: usize,
        count: usize,
    ) -> Rows<'a, S, N, F> {
        let (mut fields, mut offsets) = (self.fields, [0; N]);
        fields.iter_mut().for_each(|field| *field = &field[self.starts[0] - lead..]);
        offsets.iter_mut().enumerate().for_each(|(shift, offset)| *offset = shift);
        Rows::new(simd, fields, offsets, count)
    }

    #[inline(always)]
    pub(super) fn rows<S: Simd, const N: usize>(&self, simd: S, count: usize) -> Rows<'a, S, N, F> {
        Rows::new(simd, self.fields, *self.starts.first_chunk().expect("a start for each cell"), count)
    }
}

impl<'a, S: Simd, const N: usize, const F: usize> Rows<'a, S, N, F> {
    #[inline(always)]
    fn new(simd: S, values: [&'a [f64]; F], offsets: [usize; N], count: usize) -> Self {
        let (last, mut fields) = (offsets.into_iter().fold(0, usize::max), [std::ptr::null(); F]);
        for (field, values) in fields.iter_mut().zip(values) {
            assert!(count <= values[last..].len() / S::F64_LANES);
            *field = values.as_ptr();
        }
        Rows { simd, fields, offsets, count, borrow: PhantomData }
    }

    #[inline(always)]
    pub fn load(&self, field: usize, index: usize) -> [Lanes<S>; N] {
        assert!(index < self.count);
        let place = opaque(self.fields[field].wrapping_add(index * S::F64_LANES));
        let mut cells = [Lanes::splat(self.simd, 0.0); N];
        for (cell, offset) in cells.iter_mut().zip(self.offsets) {
            // SAFETY: `new` has checked that `count` vectors follow each offset.
            cell.raw = unsafe { place.add(offset).cast::<S::f64s>().read_unaligned() };
        }
        cells
    }
}
