//! A port, as a part of a run.

use std::sync::{Arc, Mutex, MutexGuard};

use crate::analysis::Port;
use crate::model::{Archive, Outcome, Problem};
use crate::run::lock::lock;
use crate::run::simulation::Simulation;
use crate::run::watcher::{Takeover, Watcher, has_identity, replacing, take};
use crate::solver::{Snapshot, Solver};

#[derive(Clone)]
pub struct PortHandle(Arc<Mutex<Port>>);

impl PortHandle {
    pub fn new(port: Port) -> PortHandle {
        PortHandle(Arc::new(Mutex::new(port)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Port> {
        lock(&self.0)
    }
}

impl Simulation {
    /// Returns what is doubtful about its modes.
    pub fn add_port(&mut self, handle: &PortHandle) -> Outcome<Option<Problem>> {
        let (mut port, mut doubt) = (handle.lock(), None);
        if port.monitor.is_attached() {
            return Err(Problem::new("this port has already been added to a solver").help("make a new one for each"));
        }
        match take(&mut self.unclaimed, has_identity(&port.identity())) {
            Some(saved) => *port = port.recalled(saved, &self.solver)?,
            None => doubt = port.attach(&self.solver)?,
        }
        self.monitors.push(Box::new(handle.clone()));
        Ok(doubt)
    }
}

impl Watcher for PortHandle {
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

    fn take_warning(&mut self) -> Option<Problem> {
        self.lock().monitor.take_warning()
    }

    fn sample(&mut self, snapshot: Snapshot) -> usize {
        let monitor = &mut self.lock().monitor;
        monitor.sample(snapshot);
        monitor.size()
    }
}
