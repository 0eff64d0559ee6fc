//! A simulation in plain Rust: a solver, and what happens while it runs.
//!
//! `running` has the order of events, and `schedule` their times. Monitors, histories and records are each a
//! `watcher`. Whoever sets a simulation up is its `host`.

mod checkpoint;
mod experiments;
mod history;
mod host;
mod interruption;
mod lock;
mod monitor;
mod outputs;
mod record;
mod running;
mod schedule;
mod simulation;
#[cfg(test)]
mod tests;
mod timings;
mod wanted;
mod watcher;

pub use experiments::{Limits, SpectraRuns};
pub use history::History;
pub use host::{Driver, Host, Job};
pub use interruption::Interruption;
pub use lock::lock;
pub use monitor::MonitorHandle;
pub use schedule::Action;
pub use simulation::{Simulation, SimulationHandle};
pub use timings::{Activity, Timings};
pub use wanted::{Wanted, default_names, frame};
