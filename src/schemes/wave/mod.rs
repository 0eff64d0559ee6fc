//! The wave-propagation scheme: reconstruction and Riemann problems, with all components at the cell centres.

mod conductors;
mod contrast;
mod crossing;
mod curl;
mod equations;
mod fields;
mod job;
mod prefetch;
mod rates;
mod sweeps;
mod worker;

pub use curl::{Collocated, Wave, character};
