//! The monitors of `analysis`, as parts of a run.

use std::sync::{Arc, Mutex, MutexGuard};

use crate::analysis::{Monitor, Plan};
use crate::model::{Archive, Outcome, Problem};
use crate::run::lock::lock;
use crate::run::simulation::Simulation;
use crate::run::watcher::{Takeover, Watcher, replacing, take};
use crate::solver::{Snapshot, Solver};

#[derive(Clone)]
pub struct MonitorHandle(Arc<Mutex<Monitor>>);

impl MonitorHandle {
    pub fn new(plan: Plan) -> MonitorHandle {
        MonitorHandle(Arc::new(Mutex::new(Monitor::new(plan))))
    }

    pub fn lock(&self) -> MutexGuard<'_, Monitor> {
        lock(&self.0)
    }
}

impl Simulation {
    pub fn add_monitor(&mut self, handle: &MonitorHandle) -> Outcome<()> {
        let mut monitor = handle.lock();
        if monitor.is_attached() {
            return Err(Problem::new("this monitor has already been added to a solver").help("make a new one for each"));
        }
        match take(&mut self.unclaimed, |saved| monitor.continues(saved)) {
            Some(saved) => *monitor = monitor.recalled(saved, &self.solver)?,
            None => monitor.attach(&self.solver)?,
        }
        self.monitors.push(Box::new(handle.clone()));
        Ok(())
    }
}

impl Watcher for MonitorHandle {
    fn identity(&self) -> String {
        self.lock().identity()
    }

    fn look(&mut self, solver: &Solver) -> Outcome<()> {
        self.lock().resume(solver)
    }

    fn remember(&self, solver: &Solver) -> Archive {
        self.lock().remember(solver)
    }

    fn recall<'a>(&'a mut self, saved: Archive, solver: &'a Solver) -> Outcome<Takeover<'a>> {
        Ok(replacing(&self.0, self.lock().recalled(saved, solver)?))
    }

    fn continues(&self, saved: &Archive) -> bool {
        self.lock().continues(saved)
    }

    fn take_warning(&mut self) -> Option<Problem> {
        self.lock().take_warning()
    }

    fn sample(&mut self, snapshot: Snapshot) -> usize {
        let mut monitor = self.lock();
        monitor.sample(snapshot);
        monitor.size()
    }
}
