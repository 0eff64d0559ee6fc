//! The scheme as matrices, for a linear medium between closed walls, and for fields that vary as exp(iKx − iωt).
//!
//! Here x is an axis of one cell. With U for D/ε₀ and cB, and F for E and Z₀H, all of which have the unit of E,
//!
//!     F = L U,        −iω U = (R + G(ω) + iKc X) F.
//!
//! `laws` gives L, `curls` R and X, and `currents` G. They take the formulas and the weights that a step takes, at the
//! same `points`.

mod curls;
mod currents;
mod laws;
mod points;
mod whole;

pub use points::Unknown;
pub use whole::Matrices;
