//! Frames in memory.

use std::sync::{Arc, Mutex, MutexGuard};

use crate::analysis::Frames;
use crate::model::{Archive, Outcome, Problem};
use crate::run::lock::lock;
use crate::run::schedule::Action;
use crate::run::simulation::Simulation;
use crate::run::wanted::{Wanted, frame};
use crate::run::watcher::{Takeover, Watcher, replacing, take};
use crate::solver::{Hardware, Solver};
use crate::text::bytes;

/// A handle: its copies hold the same frames.
#[derive(Clone)]
pub struct History {
    frames: Arc<Mutex<Frames>>,
    /// The interval and the fields to collect; `None` for a loaded file.
    plan: Option<(f64, Wanted)>,
}

impl History {
    pub fn new(frames: Frames, plan: Option<(f64, Wanted)>) -> History {
        History { frames: Arc::new(Mutex::new(frames)), plan }
    }

    pub fn frames(&self) -> MutexGuard<'_, Frames> {
        lock(&self.frames)
    }
}

impl Simulation {
    pub fn add_history(&mut self, history: &History) -> Outcome<()> {
        let Some((every, wanted)) = history.plan.clone().filter(|_| history.frames().times.is_empty()) else {
            return Err(Problem::new("this history already holds frames").help("make a new one for each solver"));
        };
        let mut collector = Collector { history: history.clone(), every, wanted };
        match take(&mut self.unclaimed, |saved| collector.continues(saved)) {
            Some(saved) => *history.frames() = collector.recalled(&saved, &self.solver)?,
            None => collector.look(&self.solver)?,
        }
        self.every(every, Action::Frame(Box::new(collector)));
        Ok(())
    }
}

/// Fills a history.
struct Collector {
    history: History,
    every: f64,
    wanted: Wanted,
}

impl Collector {
    fn recalled(&self, saved: &Archive, solver: &Solver) -> Outcome<Frames> {
        let selection = self.wanted.of(solver)?;
        Frames::recalled(saved, |name| selection.observe(solver, name))
    }
}

impl Watcher for Collector {
    fn identity(&self) -> String {
        self.wanted.identity(None, self.every)
    }

    fn look(&mut self, solver: &Solver) -> Outcome<()> {
        let selection = self.wanted.of(solver)?;
        let size = 8.0 * self.history.frames().fields.iter().map(|field| field.values.len() as f64).sum::<f64>();
        if size > 1e8 && Hardware::memory().is_some_and(|memory| size > 0.3 * memory) {
            return Err(Problem::new(format!("the history has grown to {}", bytes(size)))
                .help("keep fewer frames or fields, or `record` to a file"));
        }
        frame(solver, &selection).and_then(|frame| self.history.frames().push(solver.t(), frame))
    }

    fn remember(&self, _: &Solver) -> Archive {
        let mut archive = self.history.frames().remember();
        archive.put_text("identity", self.identity());
        archive
    }

    fn recall<'a>(&'a mut self, saved: Archive, solver: &'a Solver) -> Outcome<Takeover<'a>> {
        Ok(replacing(&self.history.frames, self.recalled(&saved, solver)?))
    }

    fn last_frame(&self) -> Option<f64> {
        self.history.frames().times.last().copied()
    }
}
