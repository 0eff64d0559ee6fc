//! Functions that are no part of a graph: closures that the interpreter runs, splines through measured data,
//! and filtered signals.

use std::sync::Arc;

use crate::expr::{Interval, Point, Series, Spline};

#[derive(Clone)]
pub enum External {
    /// It has no exact derivative, shows no jumps, and reports failure as NaN.
    Opaque(Arc<dyn Fn(&Point) -> f64 + Send + Sync>),
    /// A spline of the first arguments, differentiated so many times in each.
    Spline(Arc<Spline>, [u8; 3]),
    /// A function of the first argument, differentiated so many times.
    Series(Arc<Series>, u8),
}

impl PartialEq for External {
    fn eq(&self, other: &External) -> bool {
        match (self, other) {
            (External::Opaque(a), External::Opaque(b)) => Arc::ptr_eq(a, b),
            (External::Spline(a, orders), External::Spline(b, others)) => Arc::ptr_eq(a, b) && orders == others,
            (External::Series(a, order), External::Series(b, other)) => Arc::ptr_eq(a, b) && order == other,
            _ => false,
        }
    }
}

impl External {
    pub fn is_opaque(&self) -> bool {
        matches!(self, External::Opaque(_))
    }

    #[inline]
    pub(in crate::expr) fn at(&self, point: &Point) -> f64 {
        match self {
            External::Opaque(function) => function(point),
            External::Spline(spline, orders) => spline.at(point, *orders),
            External::Series(series, order) => series.at(point[0], *order),
        }
    }

    pub(in crate::expr) fn bound(&self, region: &[Interval; 5]) -> Interval {
        match self {
            External::Opaque(_) => Interval::ALL,
            External::Spline(spline, orders) => spline.bound(region, *orders),
            External::Series(series, order) => series.bound(region[0], *order),
        }
    }

    /// The exact derivative in one argument, if there is one.
    pub(in crate::expr) fn derivative(&self, slot: usize) -> Option<External> {
        match self.clone() {
            External::Opaque(_) => None,
            External::Spline(spline, mut orders) => {
                *orders.get_mut(slot)? += 1;
                Some(External::Spline(spline, orders))
            }
            External::Series(series, order) => Some(External::Series(series, order + 1)),
        }
    }
}
