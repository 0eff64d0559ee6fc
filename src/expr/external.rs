//! Functions that are no part of a graph: closures that the interpreter runs, and splines through measured data.

use std::sync::Arc;

use super::{Interval, Point, Spline};

#[derive(Clone)]
pub enum External {
    /// It has no exact derivative, shows no jumps, and reports failure as NaN.
    Opaque(Arc<dyn Fn(&Point) -> f64 + Send + Sync>),
    /// A spline of the first arguments, differentiated so many times in each.
    Spline(Arc<Spline>, [u8; 3]),
}

impl PartialEq for External {
    fn eq(&self, other: &External) -> bool {
        match (self, other) {
            (External::Opaque(a), External::Opaque(b)) => Arc::ptr_eq(a, b),
            (External::Spline(a, orders), External::Spline(b, others)) => Arc::ptr_eq(a, b) && orders == others,
            _ => false,
        }
    }
}

impl External {
    pub fn is_opaque(&self) -> bool {
        matches!(self, External::Opaque(_))
    }

    #[inline]
    pub(super) fn at(&self, point: &Point) -> f64 {
        match self {
            External::Opaque(function) => function(point),
            External::Spline(spline, orders) => spline.at(point, *orders),
        }
    }

    pub(super) fn bound(&self, region: &[Interval; 5]) -> Interval {
        if let External::Spline(spline, orders) = self { spline.bound(region, *orders) } else { Interval::ALL }
    }

    /// The exact derivative in one argument, if there is one.
    pub(super) fn derivative(&self, slot: usize) -> Option<External> {
        let External::Spline(spline, mut orders) = self.clone() else { return None };
        *orders.get_mut(slot)? += 1;
        Some(External::Spline(spline, orders))
    }
}
