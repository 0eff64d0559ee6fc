//! Whether one place can be seen from another, past a region that hides what lies in it and behind it.

use crate::expr::{Formula, Interval};

/// A line is halved until its parts are this share of it, and no more parts than this are looked at.
const SHORTEST: f64 = 1e-9;
const MOST_PARTS: usize = 400;

pub struct Sight<'a> {
    /// 1 in the region, and else 0.
    hidden: &'a Formula,
    bounds: Vec<Interval>,
    values: Vec<f64>,
    parts: Vec<[f64; 2]>,
}

impl<'a> Sight<'a> {
    pub fn new(hidden: &'a Formula) -> Sight<'a> {
        Sight { hidden, bounds: Vec::new(), values: Vec::new(), parts: Vec::new() }
    }

    pub fn is_open(&mut self, [x, y, z]: [f64; 3]) -> bool {
        self.hidden.evaluate(&[x, y, z, 0.0, 0.0], &mut self.values) == 0.0
    }

    /// Of the region's formula, in the box with these two corners.
    pub fn range_between(&mut self, a: [f64; 3], b: [f64; 3]) -> Interval {
        let [x, y, z] = [0, 1, 2].map(|axis| Interval::new(a[axis].min(b[axis]), a[axis].max(b[axis])));
        self.hidden.bound(&[x, y, z, Interval::at(0.0), Interval::at(0.0)], &mut self.bounds)
    }

    /// Whether the straight line between two places keeps out of the region, however thin that is.
    pub fn is_clear(&mut self, from: [f64; 3], to: [f64; 3]) -> bool {
        self.parts.clear();
        self.parts.push([0.0, 1.0]);
        for _ in 0..MOST_PARTS {
            let Some([start, end]) = self.parts.pop() else { break };
            let [a, b] = [start, end].map(|share| [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis])));
            let range = self.range_between(a, b);
            if range.low > 0.0 || (range.high > 0.0 && end - start < SHORTEST) {
                return false;
            }
            if range.high > 0.0 {
                self.parts.extend([[start, start.midpoint(end)], [start.midpoint(end), end]]);
            }
        }
        true
    }
}
