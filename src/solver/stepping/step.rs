//! What is asked of a step, and what comes of it.

use crate::model::{Archive, ReIm};
use crate::problem::Outcome;
use crate::schemes::{Setup, State};

/// One step, with no jump of the medium inside.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub start: f64,
    pub length: f64,
    /// The first and last time at which the medium may be sampled: clear of the jumps that the step lies between.
    pub earliest: f64,
    pub latest: f64,
    /// The step is refused if a wave is faster than this.
    pub speed_limit: f64,
}

impl Step {
    pub fn time(&self, share: f64) -> f64 {
        if share == 1.0 { self.latest } else { (self.start + share * self.length).max(self.earliest).min(self.latest) }
    }
}

/// The greatest wave speed at the start of a step, at its end, and anywhere in it.
#[derive(Clone, Copy, Debug)]
pub struct Speeds {
    pub first: f64,
    pub last: f64,
    pub peak: f64,
}

pub enum Verdict {
    Taken(Speeds),
    TooFast(f64),
}

pub trait Stepping: Send {
    fn step(&mut self, setup: &Setup, states: &mut ReIm<State>, step: Step) -> Outcome<Verdict>;

    /// A state whose values do not matter between steps. Variables that stay zero must be left so.
    fn spare(&mut self) -> Option<&mut State> {
        None
    }

    /// What it has learnt from the steps so far.
    fn remember(&self, _archive: &mut Archive) {}

    fn recall(&mut self, _setup: &Setup, _archive: &Archive) {}

    /// Brings every variable to time `t`, the end of the last step.
    fn settle(&mut self, _setup: &Setup, _state: &mut State, _t: f64) -> Outcome<()> {
        Ok(())
    }
}
