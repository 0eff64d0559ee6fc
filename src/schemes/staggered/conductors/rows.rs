//! What conductors change, row by row. All of it is cheap to clone.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::line::Weights;
use crate::expr::{PAD, Span};

/// By y and z, each in the order of x.
pub type Rows<T> = HashMap<[usize; 2], Vec<T>>;

/// The same, packed in the order in which a pass meets the rows, so that it reads memory in sequence.
#[derive(Default)]
pub struct Table<T> {
    entries: Vec<T>,
    /// The least y and z, and how many of each follow.
    first: [usize; 2],
    counts: [usize; 2],
    /// Where each of those rows begins, and the last ends.
    starts: Vec<usize>,
}

impl<T> Table<T> {
    pub fn new(mut rows: Rows<T>) -> Arc<Table<T>> {
        let first = [0, 1].map(|axis| rows.keys().map(|row| row[axis]).min().unwrap_or(0));
        let counts = [0, 1].map(|axis| rows.keys().map(|row| row[axis] + 1 - first[axis]).max().unwrap_or(0));
        let (mut entries, mut starts) = (Vec::new(), vec![0]);
        for (y, z) in (0..counts[1]).flat_map(|z| (0..counts[0]).map(move |y| (y, z))) {
            entries.extend(rows.remove(&[first[0] + y, first[1] + z]).unwrap_or_default());
            starts.push(entries.len());
        }
        Arc::new(Table { entries, first, counts, starts })
    }

    #[inline]
    fn row(&self, span: Span) -> &[T] {
        let (y, z) = (span.row[1].wrapping_sub(self.first[0]), span.row[2].wrapping_sub(self.first[1]));
        if y >= self.counts[0] || z >= self.counts[1] {
            return &[];
        }
        let index = z * self.counts[0] + y;
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }
}

/// The points of a pass along an axis that have weights of their own.
#[derive(Clone, Default)]
pub struct Exceptions(pub(super) Arc<Table<(usize, Weights)>>);

/// The share of a cell's volume that each point of a component stands for, where that is not 1.
/// Those with none are held at zero.
#[derive(Clone, Default)]
pub struct Volumes(pub(super) Arc<Table<(Range<usize>, f64)>>);

impl Exceptions {
    pub fn is_empty(&self) -> bool {
        self.0.entries.is_empty()
    }

    /// Those of the span's whole row, each with its index along x.
    #[inline]
    pub fn in_row(&self, span: Span) -> &[(usize, Weights)] {
        self.0.row(span)
    }
}

impl Volumes {
    /// Multiplies the values of a span by a `factor` of their volumes, which must be 1 for a whole cell.
    #[inline]
    pub fn weigh(&self, span: Span, values: &mut [f64], factor: impl Fn(f64) -> f64) {
        let offset = |x: usize| (PAD + x).saturating_sub(span.start).min(span.len);
        for (points, volume) in self.0.row(span) {
            let (values, factor) = (&mut values[offset(points.start)..offset(points.end)], factor(*volume));
            if factor == 0.0 { values.fill(0.0) } else { values.iter_mut().for_each(|value| *value *= factor) }
        }
    }

    /// Whether all are 1.
    #[inline]
    pub fn are_whole(&self) -> bool {
        self.0.entries.is_empty()
    }

    #[inline]
    pub fn hold_at_zero(&self, span: Span, values: &mut [f64]) {
        self.weigh(span, values, |volume| f64::from(volume > 0.0));
    }
}
