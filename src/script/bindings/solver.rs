//! `solver`, and what reads or changes it between runs.

use std::sync::{Arc, Mutex, MutexGuard};

use rhai::{Dynamic, FnPtr};

use super::medium::MediumHandle;
use super::modes::{ModeSourceHandle, modes};
use super::pulse::PulseHandle;
use super::source::SourceHandle;
use crate::analysis::{exact, observe, observe_complex};
use crate::model::{Grid, Named, Outcome};
use crate::run::{History, MonitorHandle, PortHandle, Simulation, SimulationHandle, lock};
use crate::script::language::{Argument, Call, Fallible, FieldHandle, Object, Registry};
use crate::solver::{Settings, Solver};

/// A simulation, with the medium and the callbacks as the script gave them. Its copies are one solver.
#[derive(Clone)]
pub struct Sim {
    pub simulation: SimulationHandle,
    medium: Arc<Mutex<MediumHandle>>,
    /// Each closure, and whether it takes the solver.
    pub callbacks: Arc<Mutex<Vec<(FnPtr, bool)>>>,
}

impl Sim {
    pub fn lock(&self) -> Outcome<MutexGuard<'_, Simulation>> {
        self.simulation.lock()
    }

    pub fn medium(&self) -> MediumHandle {
        lock(&self.medium).clone()
    }
}

impl Object for Sim {
    const NAME: &str = "solver";

    fn summary(&self) -> String {
        self.lock().map_or("solver, running".into(), |run| run.solver.to_string())
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<Sim>();
    registry.function("solver", 2..=3, solver);
    registry.method("add", 2..=2, |sim: &Sim, call| add(sim, call.argument(1, "what `add` is given")));
    registry.property("t", |sim: &Sim| Ok(sim.lock()?.solver.t()));
    registry.property("steps", |sim: &Sim| Ok(sim.lock()?.solver.steps() as i64));
    registry.property("method", |sim: &Sim| Ok(sim.lock()?.solver.settings().method.name().to_owned()));
    registry.property("grid", |sim: &Sim| Ok(sim.lock()?.solver.grid().clone()));
    registry.property("medium", |sim: &Sim| Ok(sim.lock().map(|_| sim.medium())?));
    registry.method("energy", 1..=1, |sim: &Sim, _| Ok(sim.lock()?.solver.energy()));
    registry.method("field", 2..=2, |sim: &Sim, call| {
        Ok(FieldHandle::from(observe(&sim.lock()?.solver, &call.argument(1, "the field's name").text()?)?))
    });
    registry.method("complex", 2..=2, |sim: &Sim, call| {
        Ok(Into::<Dynamic>::into(observe_complex(&sim.lock()?.solver, &call.argument(1, "the field's name").text()?)?))
    });
    registry.method("exact", 2..=2, |sim: &Sim, call| {
        Ok(FieldHandle::from(exact(&sim.lock()?.solver, &call.argument(1, "the field's name").text()?)?))
    });
    registry.method("modes", 2..=2, |sim: &Sim, call| modes(&sim.simulation, call));
    registry.method("set_medium", 2..=2, |sim: &Sim, call| {
        let handle: &MediumHandle = call.argument(1, "the new medium").object()?;
        let (grid, t) = place(sim)?;
        let (medium, mut run) = (handle.on(&grid, t)?, sim.lock()?);
        run.solver.set_medium(medium).map_err(|problem| handle.blame(problem))?;
        *lock(&sim.medium) = handle.clone();
        call.warn_each(run.solver.medium_warnings());
        Ok(())
    });
}

/// Closures are compiled while the solver is not locked, since they may read it.
fn place(sim: &Sim) -> Outcome<(Grid, f64)> {
    sim.lock().map(|run| (run.solver.grid().clone(), run.solver.t()))
}

fn solver(call: &Call) -> Fallible<Sim> {
    let grid: &Grid = call.argument(0, "the first argument of `solver`").object()?;
    let medium: &MediumHandle = call
        .argument(1, "the second argument of `solver`")
        .object()
        .map_err(|problem| problem.help("make one with `medium(#{ eps: ... })`"))?;
    let options = call.options(2, "solver")?;
    let defaults = options
        .read("method", Argument::choice)?
        .map_or_else(|| Settings::implied(|name| options.has(name)), Settings::default_for);
    let settings = Settings {
        form: options.read("form", Argument::choice)?.unwrap_or(defaults.form),
        reconstruction: options.read("reconstruction", Argument::choice)?.unwrap_or(defaults.reconstruction),
        stepper: options.read("stepper", Argument::choice)?.unwrap_or(defaults.stepper),
        unknowns: options.read("unknowns", Argument::choice)?.unwrap_or(defaults.unknowns),
        order: options.read("order", Argument::count)?.unwrap_or(defaults.order),
        cfl: options.read("cfl", Argument::positive)?.unwrap_or(defaults.cfl),
        max_dt: options
            .read("max_dt", |step| {
                step.any_number().ok().filter(|&step| step == f64::INFINITY).map_or_else(|| step.positive(), Ok)
            })?
            .unwrap_or(defaults.max_dt),
        ..defaults
    };
    let (foreign, reason) = settings.foreign_options();
    options.refuse(&foreign, reason)?;
    settings.check()?;
    let mut solver = Solver::new(grid.clone(), medium.on(grid, 0.0)?, settings, call.session.hardware.clone())
        .map_err(|problem| medium.blame(problem))?;
    call.warn_each(solver.unsplit_warning().into_iter().chain(solver.medium_warnings()));
    let medium = Arc::new(Mutex::new(medium.clone()));
    Ok(Sim { simulation: SimulationHandle::new(solver), medium, callbacks: Arc::default() })
}

fn add(sim: &Sim, what: Argument) -> Fallible<Dynamic> {
    if let Some(items) = what.array() {
        return items.into_iter().try_for_each(|item| add(sim, item).map(drop)).map(|()| Dynamic::UNIT);
    }
    if let Some(history) = what.as_object::<History>() {
        sim.lock()?.add_history(history)?;
        return Ok(what.value.clone());
    }
    if let Some(monitor) = what.as_object::<MonitorHandle>() {
        sim.lock()?.add_monitor(monitor)?;
        return Ok(what.value.clone());
    }
    if let Some(port) = what.as_object::<PortHandle>() {
        what.call.warn_each(sim.lock()?.add_port(port)?);
        return Ok(what.value.clone());
    }
    if let Some(source) = what.as_object::<ModeSourceHandle>() {
        return source.add_to(&sim.simulation, what.call).map(Dynamic::from);
    }
    if let Some(handle) = what.as_object::<SourceHandle>() {
        let ((grid, t), medium) = (place(sim)?, sim.lock()?.solver.written_medium().clone());
        let (source, mut run) = (handle.on(&grid, &medium, t)?, sim.lock()?);
        what.call.warn_each(run.solver.add_source(source).map_err(|problem| handle.given.blame(problem))?);
        return Ok(run.amend_frames().map(Dynamic::from)?);
    }
    let handle: &PulseHandle =
        what.as_object().ok_or_else(|| what.expected("a pulse, a source, a monitor or a history"))?;
    let (grid, t) = place(sim)?;
    let (pulse, mut run) = (handle.on(&grid, t)?, sim.lock()?);
    what.call.warn_each(run.solver.pulse_warning(&pulse));
    run.solver.add(pulse).map_err(|problem| {
        if problem.option.is_some() { sim.medium().blame(problem) } else { handle.blame(problem) }
    })?;
    run.amend_frames()?;
    Ok(Dynamic::UNIT)
}
