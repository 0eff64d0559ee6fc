//! What conductors change, row by row. All of it is cheap to clone.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::line::Weights;
use crate::expr::{PAD, Span};

/// By y and z, each in the order of x.
pub type Rows<T> = HashMap<[usize; 2], Vec<T>>;

/// The points of a pass along an axis that have weights of their own.
#[derive(Clone, Default)]
pub struct Exceptions(pub(super) Arc<Rows<(usize, Weights)>>);

/// The share of a cell's volume that each point of a component stands for, where that is not 1.
/// Those with none are held at zero.
#[derive(Clone, Default)]
pub struct Volumes(pub(super) Arc<Rows<(Range<usize>, f64)>>);

#[inline]
fn row_of<T>(rows: &Rows<T>, span: Span) -> &[T] {
    rows.get(&[span.row[1], span.row[2]]).map_or(&[], Vec::as_slice)
}

impl Exceptions {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each with its index along x.
    #[inline]
    pub fn within(&self, span: Span) -> &[(usize, Weights)] {
        let row = row_of(&self.0, span);
        let before = |entry: usize| row.partition_point(|(x, _)| PAD + x < entry);
        &row[before(span.start)..before(span.start + span.len)]
    }
}

impl Volumes {
    /// Multiplies the values of a span by a `factor` of their volumes, which must be 1 for a whole cell.
    #[inline]
    pub fn weigh(&self, span: Span, values: &mut [f64], factor: impl Fn(f64) -> f64) {
        let offset = |x: usize| (PAD + x).saturating_sub(span.start).min(span.len);
        for (points, volume) in row_of(&self.0, span) {
            let (values, factor) = (&mut values[offset(points.start)..offset(points.end)], factor(*volume));
            if factor == 0.0 { values.fill(0.0) } else { values.iter_mut().for_each(|value| *value *= factor) }
        }
    }

    /// Whether any in the span's row is not 1.
    #[inline]
    pub fn are_cut(&self, span: Span) -> bool {
        !row_of(&self.0, span).is_empty()
    }

    #[inline]
    pub fn hold_at_zero(&self, span: Span, values: &mut [f64]) {
        self.weigh(span, values, |volume| f64::from(volume > 0.0));
    }
}
