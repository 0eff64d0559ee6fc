//! Evaluating formulas at many points, on vectors.
//!
//! The `sampler` rewrites nodes (`separate`) and sorts them (`plan`), so that each is computed no more often than
//! it changes. It compiles them to `tape`s, which the `machine` runs over the rows of a `lattice`.

pub mod lattice;
pub mod machine;
mod plan;
mod plateaus;
pub mod points;
pub mod sampler;
mod separate;
mod tape;
