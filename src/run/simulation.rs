//! A solver with all that is attached to it.

use std::sync::{Arc, Mutex, MutexGuard};

use super::schedule::{Action, Schedule};
use super::watcher::Watcher;
use crate::model::{Archive, Outcome, Problem};
use crate::solver::Solver;

pub struct Simulation {
    pub solver: Solver,
    pub(super) schedule: Schedule,
    /// The watchers of every step.
    pub(super) monitors: Vec<Box<dyn Watcher>>,
    /// The monitors, histories and records of a restored checkpoint that may still be added.
    pub(super) unclaimed: Vec<Archive>,
    pub(super) running: bool,
    pub(super) stopped: bool,
}

/// Its copies are one simulation, so a callback can reach the one that runs.
#[derive(Clone)]
pub struct SimulationHandle(Arc<Mutex<Simulation>>);

impl SimulationHandle {
    pub fn new(solver: Solver) -> SimulationHandle {
        let (schedule, monitors, unclaimed) = Default::default();
        let simulation = Simulation { solver, schedule, monitors, unclaimed, running: false, stopped: false };
        SimulationHandle(Arc::new(Mutex::new(simulation)))
    }

    pub fn lock(&self) -> Outcome<MutexGuard<'_, Simulation>> {
        self.0.try_lock().map_err(|_| Problem::new("a solver cannot be used from inside its own medium or pulse"))
    }
}

impl Simulation {
    /// Schedules an action for each later multiple of `interval`.
    pub fn every(&mut self, interval: f64, action: Action) {
        self.schedule.add(action, interval, self.solver.t());
    }

    /// Takes anew the frames of this very time, after the fields changed without a step.
    pub fn amend_frames(&mut self) -> Outcome<()> {
        let now = Some(self.solver.t());
        self.schedule.watchers_mut().filter(|own| own.last_frame() == now).try_for_each(|own| own.look(&self.solver))
    }

    pub fn stop(&mut self) -> Outcome<()> {
        self.stopped = true;
        let idle = || Problem::new("`stop` ends a run from one of its callbacks, and no run is going on");
        self.running.then_some(()).ok_or_else(idle)
    }
}
