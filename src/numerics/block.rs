//! The same part of several rows, which a kernel takes in one call. Short rows would not repay a call each.

use std::marker::PhantomData;

use pulp::Simd;

use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

/// Rows that begin `pitch` apart. With a pitch of zero, one row stands for all.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub values: &'a [f64],
    pub pitch: usize,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(super) fn row<S: Simd>(&self, row: usize, count: usize) -> &'a [S::f64s] {
        vectors::<S>(&self.values[row * self.pitch..], count)
    }
}

/// Rows to write. What lies between them may belong to others.
pub struct BlockMut<'a> {
    first: *mut f64,
    pitch: usize,
    rows: usize,
    len: usize,
    borrow: PhantomData<&'a mut [f64]>,
}

impl<'a> BlockMut<'a> {
    /// Rows that follow each other without a gap.
    #[inline(always)]
    pub fn packed(values: &'a mut [f64], rows: usize, len: usize) -> BlockMut<'a> {
        // SAFETY: all rows lie within the slice, which is borrowed.
        unsafe { BlockMut::new(values[..rows * len].as_mut_ptr(), len, rows, len) }
    }

    /// # Safety
    /// Each row is valid, and nothing else refers to it while this lives.
    #[inline(always)]
    pub unsafe fn new(first: *mut f64, pitch: usize, rows: usize, len: usize) -> BlockMut<'a> {
        BlockMut { first, pitch, rows, len, borrow: PhantomData }
    }

    /// The rows, and the vectors in each.
    #[inline(always)]
    pub(super) fn shape<S: Simd>(&self) -> [usize; 2] {
        [self.rows, self.len / S::F64_LANES]
    }

    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [f64] {
        assert!(row < self.rows);
        // SAFETY: the row is one of those that `new` was promised.
        unsafe { std::slice::from_raw_parts_mut(self.first.add(row * self.pitch), self.len) }
    }
}

/// `out = a b`, point by point.
#[inline]
pub fn multiply(isa: Isa, out: &mut BlockMut, a: &Block, b: &Block) {
    dispatch!(isa, |simd| products::<_, false>(simd, out, a, b));
}

/// `out += a b`.
#[inline]
pub fn multiply_add(isa: Isa, out: &mut BlockMut, a: &Block, b: &Block) {
    dispatch!(isa, |simd| products::<_, true>(simd, out, a, b));
}

#[inline(always)]
fn products<S: Simd, const ADDS: bool>(simd: S, out: &mut BlockMut, a: &Block, b: &Block) {
    let [rows, count] = out.shape::<S>();
    for row in 0..rows {
        let (out, a, b) = (vectors_mut::<S>(out.row(row), count), a.row::<S>(row, count), b.row::<S>(row, count));
        for index in 0..count {
            let (a, b) = (Lanes::new(simd, a[index]), Lanes::new(simd, b[index]));
            out[index] = if ADDS { a.mul_add(b, Lanes::new(simd, out[index])) } else { a * b }.raw;
        }
    }
}
