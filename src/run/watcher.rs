//! The one interface of monitors, histories and records, and how each finds its part of a checkpoint.

use std::sync::Mutex;

use super::host::Host;
use super::lock::lock;
use super::outputs::Claim;
use crate::model::{Archive, Outcome, Problem};
use crate::solver::{Snapshot, Solver};

/// Makes a watcher go on from a checkpoint, and may give a warning. It can fail only if the watcher has a file.
pub type Takeover<'a> = Box<dyn FnOnce(&dyn Host) -> Outcome<Option<Problem>> + 'a>;

/// Something that reads the solver: after every step, or at the times of the schedule.
pub trait Watcher: Send {
    /// What is watched, in words. One can take over from another only if this is the same.
    fn identity(&self) -> String;
    /// Reads the solver while it stands: at its times, or if it has none, before each stretch of steps.
    fn look(&mut self, solver: &Solver) -> Outcome<()>;
    /// Its part of a checkpoint, with the text "identity".
    fn remember(&self, solver: &Solver) -> Archive;
    /// Reads that part, and changes nothing yet.
    fn recall<'a>(&'a mut self, saved: Archive, solver: &'a Solver) -> Outcome<Takeover<'a>>;

    fn continues(&self, saved: &Archive) -> bool {
        has_identity(&self.identity())(saved)
    }

    /// Reads the fields after a step, if it has no times. Returns the bytes that it holds.
    fn sample(&mut self, _: Snapshot) -> usize {
        0
    }

    /// What is doubtful about its samples so far. Each warning is given once.
    fn take_warning(&mut self) -> Option<Problem> {
        None
    }

    /// The time of its last frame, which is taken anew if the fields change at that very time.
    fn last_frame(&self) -> Option<f64> {
        None
    }

    fn file(&self) -> Option<&Claim> {
        None
    }

    /// Called as a run begins.
    fn go_on(&mut self) -> Outcome<()> {
        Ok(())
    }
}

/// The takeover of a watcher that keeps all in memory.
pub fn replacing<T>(own: &Mutex<T>, recalled: T) -> Takeover<'_> {
    Box::new(move |_| {
        *lock(own) = recalled;
        Ok(None)
    })
}

pub fn has_identity(identity: &str) -> impl Fn(&Archive) -> bool {
    move |saved| saved.text("identity").is_ok_and(|own| own == identity)
}

/// Takes the first of `saved` that `fits`.
pub fn take(saved: &mut Vec<Archive>, fits: impl Fn(&Archive) -> bool) -> Option<Archive> {
    saved.iter().position(fits).map(|index| saved.remove(index))
}

/// Why `own`, which the solver has, finds nothing to continue.
pub fn unmatched(own: &str, saved: &[Archive]) -> Problem {
    let problem = Problem::new(format!("the checkpoint has no {}", shortened(own)));
    let same_kind = |other: &&str| other.split(' ').next() == own.split(' ').next();
    match saved.iter().filter_map(|saved| saved.text("identity").ok()).find(same_kind) {
        Some(other) if other == own => problem.help("it has one of other fields"),
        Some(other) => problem.help(format!("it has a {}", shortened(other))),
        None => problem.help("add new monitors after the checkpoint is restored"),
    }
}

pub fn shortened(text: &str) -> String {
    if text.chars().count() > 120 { text.chars().take(117).chain("...".chars()).collect() } else { text.into() }
}
