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
        Self { store, start, len }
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
        &self.store[self.start..self.start + self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.store[self.start..self.start + self.len]
    }
}
