//! What a simulation needs from whoever runs it.

use std::sync::{Arc, Mutex, MutexGuard};

use super::interruption::Interruption;
use super::lock::lock;
use super::outputs::Outputs;
use super::timings::Timings;
use crate::files::Provenance;
use crate::model::Problem;

/// What all simulations of one script share.
pub struct Job {
    pub interruption: Interruption,
    pub timings: Arc<Timings>,
    outputs: Mutex<Outputs>,
}

impl Job {
    pub fn new(interruption: Interruption, timings: Arc<Timings>) -> Job {
        Job { interruption, timings, outputs: Mutex::default() }
    }

    pub fn outputs(&self) -> MutexGuard<'_, Outputs> {
        lock(&self.outputs)
    }
}

/// Where a simulation's words go, and what its files say of their origin.
pub trait Host: Sync {
    fn job(&self) -> &Job;
    fn provenance(&self) -> Provenance;
    fn warn(&self, warning: &Problem);
    /// A run from `start` to `end` has reached `t`. Called after every step.
    fn progress(&self, _start: f64, _t: f64, _end: f64) {}
    fn end_progress(&self) {}
}

/// The caller of a run. It keeps the callbacks, and has errors of its own kind.
pub trait Driver {
    type Error: From<Problem>;

    fn host(&self) -> &dyn Host;
    /// Calls the callback that was scheduled under this number. The simulation is not locked meanwhile.
    fn call_back(&self, number: usize) -> Result<(), Self::Error>;

    /// The error for a problem that the medium may have caused.
    fn blame(&self, problem: Problem) -> Self::Error {
        problem.into()
    }

    fn interrupted(&self, message: String) -> Self::Error {
        Problem::new(message).into()
    }

    /// Whether a callback's error only says that all is done.
    fn is_success(_: &Self::Error) -> bool {
        false
    }
}
