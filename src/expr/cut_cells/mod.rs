//! Cells that a jump cuts, which get a mean in place of the value at their centre.
//!
//! A `search` finds their `places` and quadrature points, `means` sums over those, and `cuts` patches the results
//! into the rows of a sampler.

pub mod cuts;
mod means;
mod places;
pub mod search;
