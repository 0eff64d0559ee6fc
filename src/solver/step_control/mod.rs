//! Chooses the length of each step. `planner` joins the limits that the other files find.

mod flashes;
mod jumps;
mod landmarks;
mod modulation;
mod moving_jumps;
mod planner;
mod probes;
mod ringing;
mod roughest;
mod watched;

pub use planner::Planner;
