//! Fetches rows into the cache while a loop is busy with arithmetic.

use crate::simd::{WIDTH, prefetch};

/// The most rows that are fetched during a loop over one row. Any more are left to the processor.
const MOST: usize = 8;

pub(super) struct Fetcher<'a> {
    rows: std::slice::Iter<'a, *const f64>,
    width: usize,
    /// The entries between two requests. Less than a cache line repeats some, and so spreads them over the whole loop.
    step: usize,
    next: *const f64,
    end: *const f64,
}

impl<'a> Fetcher<'a> {
    /// Each row has `width` entries, and a vector of padding at each end.
    #[inline(always)]
    pub fn new(rows: &'a [*const f64], width: usize) -> Self {
        // One row more makes up for the padding.
        let step = (rows.len() + 1).min(MOST) * WIDTH / MOST;
        Fetcher { rows: rows.iter(), width, step, next: std::ptr::null(), end: std::ptr::null() }
    }

    /// The share of one pass of a loop that takes `lanes` entries at a time.
    #[inline(always)]
    pub fn advance(&mut self, lanes: usize) {
        if self.next >= self.end {
            let Some(row) = self.rows.next() else { return };
            (self.next, self.end) = (row.wrapping_sub(WIDTH), row.wrapping_add(self.width + WIDTH));
        }
        let requests = MOST * lanes / WIDTH;
        (0..requests).for_each(|request| prefetch(self.next.wrapping_add(request * self.step)));
        self.next = self.next.wrapping_add(requests * self.step);
    }
}
