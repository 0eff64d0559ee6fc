//! Each kind of watcher, with the method of `Simulation` that adds it.

pub mod history;
pub mod monitor;
pub mod port;
mod record;
