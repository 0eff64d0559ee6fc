//! A simulation in plain Rust.

mod interruption;
mod timings;

pub use interruption::Interruption;
pub use timings::{Activity, Timings};
