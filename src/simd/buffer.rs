//! Storage that starts on a cache line.

use std::ops::{Deref, DerefMut};

use super::WIDTH;

/// Zeroed values whose first lies on a 64-byte boundary, so that no vector straddles two lines.
#[derive(Debug, Default)]
pub struct Buffer {
    store: Vec<f64>,
    start: usize,
    len: usize,
}

impl Buffer {
    pub fn zeros(len: usize) -> Self {
        let store = vec![0.0; len + WIDTH];
        let start = store.as_ptr().align_offset(WIDTH * size_of::<f64>()).min(WIDTH);
        #[cfg(target_os = "linux")]
        prefer_huge_pages(&store);
        Self { store, start, len }
    }
}

/// A sweep over small pages spends much of its time on address translation, in virtual machines most of all.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(store: &[f64]) {
    const HUGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (store.as_ptr().cast::<u8>(), size_of_val(store));
    let skipped = start.align_offset(HUGE_PAGE);
    if bytes >= skipped.saturating_add(HUGE_PAGE) {
        // SAFETY: the range lies inside `store`, and this advice changes no content. It may be declined.
        unsafe {
            libc::madvise(
                start.add(skipped).cast_mut().cast(),
                (bytes - skipped) / HUGE_PAGE * HUGE_PAGE,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len);
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        // SAFETY: `zeros` made the store at least `start + len` long, and none of the three ever changes.
        unsafe { self.store.get_unchecked(self.start..self.start + self.len) }
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        // SAFETY: as for `deref`.
        unsafe { self.store.get_unchecked_mut(self.start..self.start + self.len) }
    }
}
