//! Advances the fields in time, over any scheme.
//!
//! `step_control` chooses each step, `stepping` takes it with the threads and ranks of `parallel`, and `diagnostics`
//! says what has gone wrong. A step either completes or leaves the state as it was.

mod advance;
mod changes;
mod checkpoint;
mod cross_section;
mod diagnostics;
mod fingerprint;
mod initial;
mod observe;
mod observer;
mod packet;
mod parallel;
mod readout;
mod rescheme;
mod snapshot;
mod step_control;
mod stepping;
#[cfg(test)]
mod tests;
mod twin;

pub use crate::physics::{Degree, Quantity, Term, Zone};
pub use crate::ranks::Hardware;
pub use crate::schemes::{Cells, Layout, Settings};
pub use advance::Solver;
pub use cross_section::{CrossSection, SectionReader};
pub use diagnostics::Skin;
pub use readout::{Reach, Readout};
pub use snapshot::Snapshot;
