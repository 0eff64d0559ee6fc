//! All the matrices of one medium.

use super::curls::{across, along};
use super::currents::Currents;
use super::laws::Laws;
use super::points::{Points, Unknown};
use crate::numerics::Sparse;
use crate::schemes::setup::Setup;

/// L and R.
pub struct Operators {
    pub law: Sparse,
    pub curl: Sparse,
}

pub struct Matrices {
    pub unknowns: Vec<Unknown>,
    pub own: Operators,
    /// Those of second order, if the grid extends along two axes. The factors of the others would then be nearly full.
    pub narrow: Option<Operators>,
    /// X.
    pub along: Sparse,
    pub currents: Currents,
    /// For each unknown, a bound on the relative ε or μ around it.
    pub bounds: Vec<f64>,
}

impl Matrices {
    /// With the medium at the time `t`, for a guide along an axis.
    pub fn new(setup: &Setup, axis: usize, t: f64) -> Matrices {
        let points = Points::new(setup, t);
        let laws = Laws::new(&points);
        let operators = |order: usize| Operators { law: laws.matrix(&points, order), curl: across(&points, order) };
        let is_wide = setup.grid.axes().iter().filter(|line| line.cells > 1).count() > 1;
        Matrices {
            own: operators(setup.settings.order),
            narrow: is_wide.then(|| operators(2)),
            along: along(&points, axis),
            currents: Currents::new(&points),
            bounds: laws.bounds,
            unknowns: points.unknowns,
        }
    }
}
