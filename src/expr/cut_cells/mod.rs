//! Points near a jump, which get a mean in place of the value at their place.
//!
//! A `rule` holds their `places` and quadrature points. It comes from `smoothing`, whose kernel spans several cells,
//! or from a `search` of single cells. `means` sums over it, and `cuts` patches the results into a sampler's rows.

pub mod cuts;
mod means;
mod places;
mod rule;
pub mod search;
mod smoothing;
