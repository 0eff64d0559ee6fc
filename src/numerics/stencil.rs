//! The rows that a kernel reads.

use pulp::Simd;

use crate::simd::{Lanes, vectors};

/// Consecutive cells along a sweep: shifted views of one row for a sweep along it, or neighbouring
/// rows for a sweep across.
#[derive(Clone, Copy)]
pub struct Stencil<'a> {
    pub values: &'a [f64],
    /// Where each row begins in `values`.
    pub starts: &'a [usize],
    /// Laid out like `values`: 1 for each cell that WENO must give its linear weights, else 0.
    pub linear: Option<&'a [f64]>,
    /// Whether the medium is nonlinear.
    pub shocks: bool,
}

/// A stencil as vectors.
pub(super) struct Rows<'a, S: Simd, const N: usize> {
    simd: S,
    rows: [&'a [S::f64s]; N],
}

impl<'a> Stencil<'a> {
    /// [`Stencil::rows`], for a sweep along a row that begins `lead` entries early.
    #[inline(always)]
    pub(super) fn shifted_rows<S: Simd, const N: usize>(&self, simd: S, lead: usize, count: usize) -> Rows<'a, S, N> {
        let values = &self.values[self.starts[0] - lead..][..count * S::F64_LANES + N - 1];
        let mut rows = [vectors::<S>(values, count); N];
        for (shift, row) in rows.iter_mut().enumerate() {
            *row = vectors::<S>(&values[shift..], count);
        }
        Rows { simd, rows }
    }

    #[inline(always)]
    pub(super) fn rows<S: Simd, const N: usize>(&self, simd: S, count: usize) -> Rows<'a, S, N> {
        let mut rows = [vectors::<S>(self.values, count); N];
        for (row, &start) in rows.iter_mut().zip(&self.starts[..N]) {
            *row = vectors::<S>(&self.values[start..], count);
        }
        Rows { simd, rows }
    }
}

impl<S: Simd, const N: usize> Rows<'_, S, N> {
    #[inline(always)]
    pub fn load(&self, index: usize) -> [Lanes<S>; N] {
        let mut cells = [Lanes::splat(self.simd, 0.0); N];
        for (cell, row) in cells.iter_mut().zip(self.rows) {
            cell.raw = row[index];
        }
        cells
    }
}
