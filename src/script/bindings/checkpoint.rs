//! `checkpoint`, `restore` and `resume`.

use super::save::require_hdf5;
use super::solver::Sim;
use crate::files::{check_writable, exists};
use crate::run::Action;
use crate::script::language::{Argument, Registry};

pub fn register(registry: &mut Registry) {
    registry.method("checkpoint", 2..=3, |sim: &Sim, call| {
        let (path, options, mut run) =
            (call.argument(1, "the path").path()?, call.options(2, "checkpoint")?, sim.lock()?);
        require_hdf5(call, &path)?;
        match options.read("every", Argument::positive)? {
            Some(every) => check_writable(&path).map(|()| run.every(every, Action::Checkpoint(path)))?,
            None => run.checkpoint(&path, call)?,
        }
        Ok(())
    });
    registry.method("restore", 2..=2, |sim: &Sim, call| {
        Ok(sim.simulation.restore(&call.argument(1, "the path").input_path()?, false, call)?)
    });
    registry.method("resume", 2..=2, |sim: &Sim, call| {
        let path = call.argument(1, "the path").path()?;
        Ok(exists(&path) && sim.simulation.restore(&path, true, call).map(|()| true)?)
    });
}
