//! Interval arithmetic: bounds on a formula over a box, used to prove that a condition is settled.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::expr::{Binary, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The interval between two values in either order; everything if one is NaN.
    #[inline]
    pub fn new(a: f64, b: f64) -> Interval {
        if a <= b {
            Interval { low: a, high: b }
        } else if b < a {
            Interval { low: b, high: a }
        } else {
            Interval::ALL
        }
    }

    pub fn at(value: f64) -> Interval {
        Interval::new(value, value)
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The greatest magnitude in it.
    pub fn size(self) -> f64 {
        self.high.max(-self.low)
    }

    pub(in crate::expr) fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Whether it contains `phase` plus a multiple of `period`.
    fn contains_periodic(self, phase: f64, period: f64) -> bool {
        phase + period * ((self.low - phase) / period).ceil() <= self.high
    }

    fn clipped(self, low: f64, high: f64) -> Interval {
        Interval::new(self.low.clamp(low, high), self.high.clamp(low, high))
    }

    pub(in crate::expr) fn unary(self, function: Unary) -> Interval {
        if self.is_point() {
            return Interval::at(function.apply(self.low));
        }
        let ends = |of: Interval| Interval::new(function.apply(of.low), function.apply(of.high));
        match function {
            Unary::Abs | Unary::Square | Unary::Cosh if self.contains(0.0) => ends(self).hull(ends(Interval::at(0.0))),
            Unary::Sqrt | Unary::Ln | Unary::Log10 => ends(self.clipped(0.0, f64::INFINITY)),
            Unary::Asin | Unary::Acos | Unary::Atanh => ends(self.clipped(-1.0, 1.0)),
            Unary::Acosh => ends(self.clipped(1.0, f64::INFINITY)),
            Unary::Sin | Unary::Cos => {
                let crest = if function == Unary::Sin { FRAC_PI_2 } else { 0.0 };
                let Interval { low, high } = ends(self);
                Interval {
                    low: if self.contains_periodic(crest + PI, TAU) { -1.0 } else { low },
                    high: if self.contains_periodic(crest, TAU) { 1.0 } else { high },
                }
            }
            Unary::Tan if self.contains_periodic(FRAC_PI_2, PI) => Interval::ALL,
            Unary::BesselJ0 | Unary::BesselJ1 => {
                // Their slopes stay below 0.6.
                let (middle, reach) = (function.apply(0.5 * (self.low + self.high)), 0.3 * (self.high - self.low));
                Interval::new(middle - reach, middle + reach).clipped(-1.0, 1.0)
            }
            _ => ends(self),
        }
    }

    /// The commonest cases are inlined.
    #[inline(always)]
    pub(in crate::expr) fn binary(self, function: Binary, other: Interval) -> Interval {
        let (a, b) = (self, other);
        let scaled = |range: Interval, factor: f64| Interval::new(range.low * factor, range.high * factor);
        match function {
            Binary::Add => Interval::new(a.low + b.low, a.high + b.high),
            Binary::Sub => Interval::new(a.low - b.high, a.high - b.low),
            Binary::Less => Interval::new(f64::from(a.high < b.low), f64::from(a.low < b.high)),
            Binary::Mul if a.is_point() && a.low.is_normal() => scaled(b, a.low),
            Binary::Mul if b.is_point() && b.low.is_normal() => scaled(a, b.low),
            _ => a.rarer_binary(function, b),
        }
    }

    fn rarer_binary(self, function: Binary, other: Interval) -> Interval {
        let (a, b) = (self, other);
        if a.is_point() && b.is_point() {
            return Interval::at(function.apply(a.low, b.low));
        }
        let corners = |function: Binary, a: Interval| {
            let edge = |a: f64| Interval::new(function.apply(a, b.low), function.apply(a, b.high));
            edge(a.low).hull(edge(a.high))
        };
        match function {
            Binary::Min | Binary::Max => Interval::new(function.apply(a.low, b.low), function.apply(a.high, b.high)),
            Binary::LessEqual => Interval::new(f64::from(a.high <= b.low), f64::from(a.low <= b.high)),
            Binary::Mul | Binary::Chain => corners(Binary::Chain, a),
            Binary::Div if !b.contains(0.0) => corners(function, a),
            Binary::Pow if a.low >= 0.0 => corners(function, a),
            Binary::Atan2 if b.low > 0.0 || !a.contains(0.0) => corners(function, a),
            Binary::Atan2 => Interval::new(-PI, PI),
            Binary::Equal => Interval::new(0.0, f64::from(a.low <= b.high && b.low <= a.high)),
            Binary::Div | Binary::Pow | Binary::CubicRoot => Interval::ALL,
            Binary::Add | Binary::Sub | Binary::Less => unreachable!("`binary` bounds these itself"),
        }
    }
}
