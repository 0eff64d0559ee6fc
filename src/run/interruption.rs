//! The request to stop, and the grace that a run with checkpoints gets.
//!
//! A checkpoint can be written only between two steps, after the callbacks of that time. So in such a run a
//! request to stop does not cut script code short, unless that goes on for longer than [`GRACE`].

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::lock::lock;

/// Well within the 30 s that Slurm leaves between SIGTERM and SIGKILL by default.
const GRACE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Interruption {
    /// Set from outside.
    requested: Arc<AtomicBool>,
    /// How many calls of `with_grace` are under way.
    depth: AtomicUsize,
    /// When script code first met the request.
    noticed: Mutex<Option<Instant>>,
}

impl Interruption {
    pub fn new(requested: Arc<AtomicBool>) -> Interruption {
        Interruption { requested, ..Interruption::default() }
    }

    pub fn is_requested(&self) -> bool {
        self.requested.load(Relaxed)
    }

    /// Whether script code must stop now.
    pub fn is_due(&self) -> bool {
        self.is_requested()
            && (self.depth.load(Relaxed) == 0 || lock(&self.noticed).get_or_insert_with(Instant::now).elapsed() > GRACE)
    }

    /// Runs `work` with a fresh grace. If it is long, it must itself look whether a stop is requested.
    pub fn with_grace<T>(&self, work: impl FnOnce() -> T) -> T {
        self.depth.fetch_add(1, Relaxed);
        *lock(&self.noticed) = None;
        let result = work();
        self.depth.fetch_sub(1, Relaxed);
        result
    }
}
