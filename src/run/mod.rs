//! A simulation in plain Rust: a solver, and what happens while it runs.
//!
//! `running` has the order of events, and `schedule` their times. Monitors, histories and records are each a
//! `watcher`. Whoever sets a simulation up is its `host`.

mod checkpoint;
mod experiments;
mod host;
mod interruption;
mod lock;
mod outputs;
mod running;
mod scattering;
mod schedule;
mod simulation;
#[cfg(test)]
mod tests;
mod timings;
mod wanted;
mod watcher;
mod watchers;

pub use experiments::{Limits, SpectraRuns};
pub use host::{Driver, Host, Job};
pub use interruption::Interruption;
pub use lock::lock;
pub use scattering::scatter;
pub use schedule::Action;
pub use simulation::{Simulation, SimulationHandle};
pub use timings::{Activity, Timings};
pub use wanted::{Wanted, default_names, frame};
pub use watchers::history::History;
pub use watchers::monitor::MonitorHandle;
pub use watchers::port::PortHandle;
