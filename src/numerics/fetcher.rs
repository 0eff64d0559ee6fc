//! Fetches rows into the cache while a loop is busy with arithmetic.

use crate::simd::{WIDTH, prefetch};

/// The rows that are fetched during a loop over one row. Any more are left to the processor.
const ROWS: usize = 6;

pub(super) struct Fetcher<'a> {
    rows: std::slice::Iter<'a, *const f64>,
    width: usize,
    next: *const f64,
    end: *const f64,
}

impl<'a> Fetcher<'a> {
    /// Each row has `width` entries, and a vector of padding at each end.
    #[inline(always)]
    pub fn new(rows: &'a [*const f64], width: usize) -> Self {
        Fetcher { rows: rows.iter(), width, next: std::ptr::null(), end: std::ptr::null() }
    }

    /// The share of one pass of a loop that takes `lanes` entries at a time.
    #[inline(always)]
    pub fn advance(&mut self, lanes: usize) {
        if self.next >= self.end {
            let Some(row) = self.rows.next() else { return };
            (self.next, self.end) = (row.wrapping_sub(WIDTH), row.wrapping_add(self.width + WIDTH));
        }
        for _ in 0..(ROWS * lanes).div_ceil(WIDTH) {
            prefetch(self.next);
            self.next = self.next.wrapping_add(WIDTH);
        }
    }
}
