//! A function of time without an end, tabulated piece by piece as it is asked for.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use crate::expr::{Interpolation, Interval, Spline};

/// Pieces begin with the fewest samples, and double up to the most.
const FEWEST: u64 = 1 << 12;
const MOST: u64 = 1 << 18;
/// A piece's spline runs this many samples past its ends, so that it meets its neighbours smoothly.
const OVERLAP: u64 = 16;
const PIECES_KEPT: usize = 4;

/// Gives a run of samples, by their numbers.
type Samples = dyn Fn(Range<u64>) -> Vec<f64> + Send + Sync;

/// Its value depends on the time alone, and not on what was asked before.
pub struct Series {
    /// The time of sample 0, whose value holds before it too.
    start: f64,
    spacing: f64,
    samples: Box<Samples>,
    /// The latest pieces, each under its first sample.
    pieces: RwLock<Vec<(u64, Arc<Spline>)>>,
}

/// The samples of the piece that holds a position, which is counted in samples.
fn piece_around(position: f64) -> Range<u64> {
    let sample = position as u64;
    if sample < FEWEST {
        return 0..FEWEST;
    }
    let length = MOST.min(1 << sample.ilog2());
    let first = sample / length * length;
    first..first + length
}

impl Series {
    pub fn new(start: f64, spacing: f64, samples: Box<Samples>) -> Series {
        Series { start, spacing, samples, pieces: RwLock::default() }
    }

    fn position(&self, t: f64) -> f64 {
        ((t - self.start) / self.spacing).clamp(0.0, 1e15)
    }

    fn piece(&self, range: Range<u64>) -> Arc<Spline> {
        let find = |pieces: &[(u64, Arc<Spline>)]| {
            pieces.iter().find(|piece| piece.0 == range.start).map(|piece| Arc::clone(&piece.1))
        };
        if let Some(known) = find(&self.pieces.read().unwrap_or_else(PoisonError::into_inner)) {
            return known;
        }
        let mut pieces = self.pieces.write().unwrap_or_else(PoisonError::into_inner);
        find(&pieces).unwrap_or_else(|| {
            let wider = range.start.saturating_sub(OVERLAP)..range.end + OVERLAP;
            let positions = wider.clone().map(|sample| sample as f64).collect();
            let spline = Arc::new(Spline::new(&[positions], (self.samples)(wider), Interpolation::Cubic));
            pieces.insert(0, (range.start, Arc::clone(&spline)));
            pieces.truncate(PIECES_KEPT);
            spline
        })
    }

    /// The derivative of the given order.
    pub(in crate::expr) fn at(&self, t: f64, order: u8) -> f64 {
        let position = self.position(t);
        self.piece(piece_around(position)).at(&[position, 0.0, 0.0], [order, 0, 0]) / self.spacing.powi(order.into())
    }

    /// There are none for a time longer than a piece.
    pub(in crate::expr) fn bound(&self, times: Interval, order: u8) -> Interval {
        if times.is_point() {
            return Interval::at(self.at(times.low, order));
        }
        let [low, high] = [times.low, times.high].map(|t| self.position(t));
        let (first, last) = (piece_around(low), piece_around(high));
        if order > 0 || last.start > first.end {
            return Interval::ALL;
        }
        let within = |range: Range<u64>| {
            let part = Interval::new(low.max(range.start as f64), high.min(range.end as f64));
            self.piece(range).bound(&[part], [0; 3])
        };
        if first == last { within(first) } else { within(first).hull(within(last)) }
    }
}
