//! Fizeau simulates light in media that change in space and time.
//!
//! The program is driven by scripts; see the README. [`Engine`] runs them from Rust.
//! `docs/architecture.md` describes the layers.

mod analysis;
mod cgroup;
mod cli;
mod embed;
mod expr;
mod files;
mod model;
mod numerics;
mod physics;
mod plot;
mod problem;
mod ranks;
mod run;
mod schemes;
mod script;
mod simd;
mod solver;
mod text;

pub use cli::run_command_line;
pub use embed::{Engine, Error};

/// The stack of each thread that may run a script, enough for the deepest nesting that scripts are allowed.
const STACK_SIZE: usize = 256 << 20;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1851);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
