//! A scheme as matrices, for a linear medium between closed walls, and for fields that vary as exp(iKx − iωt).
//!
//! Here x is an axis of one cell. With U for D/ε₀ and cB, and F for E and Z₀H, all of which have the unit of E,
//!
//! F = L U,        −iω U = (R + G(ω) + iKc X) F.

use crate::model::Component;
use crate::numerics::Sparse;

/// One component at one of its points.
#[derive(Clone, Copy)]
pub struct Unknown {
    pub component: Component,
    pub variable: usize,
    pub point: [usize; 3],
    /// The share of its cell that conductors leave to it.
    pub open: f64,
    /// The same, but halved on each wall.
    pub volume: f64,
}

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
    /// G, for each ω.
    pub currents: Box<dyn Fn(f64) -> Sparse + Send + Sync>,
    /// Gives the polarisation of sheets with a χ, from F. A state's D includes it, and U does not.
    pub polarization: Sparse,
    /// For each unknown, a bound on the relative ε or μ around it.
    pub bounds: Vec<f64>,
}
