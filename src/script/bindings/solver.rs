//! `solver`, and what reads or changes it between runs.

use std::sync::{Arc, Mutex, MutexGuard};

use rhai::Dynamic;

use super::history::History;
use super::medium::MediumHandle;
use super::monitor::MonitorHandle;
use super::pulse::PulseHandle;
use super::schedule::Schedule;
use super::source::SourceHandle;
use crate::analysis::{exact, field_names, observe};
use crate::model::{Archive, Grid, Method, Outcome, Problem, Settings, Side};
use crate::script::language::{Argument, Call, Fallible, FieldHandle, Object, Registry};
use crate::solver::{Quantity, Solver};

pub struct Run {
    pub solver: Solver,
    pub medium: MediumHandle,
    pub schedule: Schedule,
    pub monitors: Vec<MonitorHandle>,
    /// The monitors, histories and records of a restored checkpoint that may still be added.
    pub unclaimed: Vec<Archive>,
}

/// A handle: its copies are one solver.
#[derive(Clone)]
pub struct Sim(Arc<Mutex<Run>>);

impl Sim {
    pub fn new(solver: Solver, medium: MediumHandle) -> Sim {
        Sim(Arc::new(Mutex::new(Run {
            solver,
            medium,
            schedule: Schedule::default(),
            monitors: Vec::new(),
            unclaimed: Vec::new(),
        })))
    }

    pub fn lock(&self) -> Outcome<MutexGuard<'_, Run>> {
        self.0.try_lock().map_err(|_| Problem::new("a solver cannot be used from inside its own medium or pulse"))
    }
}

impl Object for Sim {
    const NAME: &str = "solver";

    fn summary(&self) -> String {
        self.lock().map_or("solver, running".into(), |run| run.solver.to_string())
    }
}

/// What is saved unless asked otherwise: the excited components, eps and mu.
pub fn default_names(solver: &Solver) -> Vec<String> {
    let components = match solver.components() {
        [] => vec!["Ey".into(), "Hz".into()],
        components => components.iter().map(ToString::to_string).collect(),
    };
    let tensors = field_names(3).into_iter().filter_map(|(name, meaning)| match meaning.pointwise("") {
        Ok(Quantity::Entry(side, [i, j])) => {
            solver.medium().tensors[side as usize].as_ref().filter(|tensor| !tensor[i][j].is_zero()).map(|_| name)
        }
        _ => None,
    });
    [components, Side::BOTH.map(|side| side.coefficients()[0].into()).to_vec(), tensors.collect()].concat()
}

impl Run {
    pub fn attach(&mut self, handle: &MonitorHandle) -> Outcome<()> {
        let mut monitor = handle.lock();
        if monitor.is_attached() {
            return Err(Problem::new("this monitor has already been added to a solver").help("make a new one for each"));
        }
        match super::checkpoint::take(&mut self.unclaimed, |saved| monitor.continues(saved)) {
            Some(saved) => *monitor = monitor.recalled(saved, &self.solver)?,
            None => monitor.attach(&self.solver)?,
        }
        self.monitors.push(handle.clone());
        Ok(())
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<Sim>();
    registry.function("solver", 2..=3, solver);
    registry.method("add", 2..=2, |sim: &Sim, call| add(sim, call.argument(1, "what `add` is given")));
    registry.property("t", |sim: &Sim| Ok(sim.lock()?.solver.t()));
    registry.property("steps", |sim: &Sim| Ok(sim.lock()?.solver.steps() as i64));
    registry.property("grid", |sim: &Sim| Ok(sim.lock()?.solver.grid().clone()));
    registry.property("medium", |sim: &Sim| Ok(sim.lock()?.medium.clone()));
    registry.method("energy", 1..=1, |sim: &Sim, _| Ok(sim.lock()?.solver.energy()));
    registry.method("field", 2..=2, |sim: &Sim, call| {
        Ok(FieldHandle::from(observe(&sim.lock()?.solver, &call.argument(1, "the field's name").text()?)?))
    });
    registry.method("exact", 2..=2, |sim: &Sim, call| {
        Ok(FieldHandle::from(exact(&sim.lock()?.solver, &call.argument(1, "the field's name").text()?)?))
    });
    registry.method("set_medium", 2..=2, |sim: &Sim, call| {
        let handle: &MediumHandle = call.argument(1, "the new medium").object()?;
        let (grid, t) = place(sim)?;
        let (medium, mut run) = (handle.on(&grid, t)?, sim.lock()?);
        run.solver.set_medium(medium).map_err(|problem| handle.blame(problem))?;
        run.medium = handle.clone();
        warn(call, run.solver.medium_warnings());
        Ok(())
    });
}

/// A loop that makes the same mistake again and again is told once.
fn warn(call: &Call, warnings: impl IntoIterator<Item = Problem>) {
    for warning in warnings {
        call.session.warn_once(&warning.message, &warning, call.context.call_position());
    }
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
    let defaults = Settings::default_for(options.read("method", Argument::choice)?.unwrap_or(Method::Wave));
    let settings = Settings {
        form: options.read("form", Argument::choice)?.unwrap_or(defaults.form),
        reconstruction: options.read("reconstruction", Argument::choice)?.unwrap_or(defaults.reconstruction),
        stepper: options.read("stepper", Argument::choice)?.unwrap_or(defaults.stepper),
        unknowns: options.read("unknowns", Argument::choice)?.unwrap_or(defaults.unknowns),
        cfl: options.read("cfl", Argument::positive)?.unwrap_or(defaults.cfl),
        max_dt: options
            .read("max_dt", |step| {
                step.any_number().ok().filter(|&step| step == f64::INFINITY).map_or_else(|| step.positive(), Ok)
            })?
            .unwrap_or(defaults.max_dt),
        ..defaults
    };
    if settings.method == Method::Fdtd {
        let foreign = [
            ("reconstruction", true),
            ("stepper", true),
            ("form", settings.form != defaults.form),
            ("unknowns", settings.unknowns != defaults.unknowns),
        ];
        let foreign: Vec<&str> = foreign.into_iter().filter(|option| option.1).map(|option| option.0).collect();
        options.refuse(&foreign, "with method \"fdtd\", which steps point values of D and B by central differences")?;
    }
    settings.check()?;
    if settings.method == Method::Fdtd && crate::ranks::count() > 1 {
        let warning = Problem::new("method \"fdtd\" is not split among the ranks; each of them solves the whole grid");
        call.session.warn_once("fdtd", &warning.help("use method \"wave\", the default"), call.context.call_position());
    }
    let mut solver = Solver::new(grid.clone(), medium.on(grid, 0.0)?, settings, call.session.hardware.clone())
        .map_err(|problem| medium.blame(problem))?;
    warn(call, solver.medium_warnings());
    Ok(Sim::new(solver, medium.clone()))
}

fn add(sim: &Sim, what: Argument) -> Fallible<Dynamic> {
    if let Some(items) = what.array() {
        return items.into_iter().try_for_each(|item| add(sim, item).map(drop)).map(|()| Dynamic::UNIT);
    }
    if let Some(history) = what.as_object::<History>() {
        history.attach(&mut *sim.lock()?)?;
        return Ok(what.value.clone());
    }
    if let Some(monitor) = what.as_object::<MonitorHandle>() {
        sim.lock()?.attach(monitor)?;
        return Ok(what.value.clone());
    }
    if let Some(handle) = what.as_object::<SourceHandle>() {
        let ((grid, t), medium) = (place(sim)?, sim.lock()?.solver.written_medium().clone());
        let (source, mut run) = (handle.on(&grid, &medium, t)?, sim.lock()?);
        warn(what.call, run.solver.add_source(source).map_err(|problem| handle.given.blame(problem))?);
        return Ok(run.amend_frames().map(Dynamic::from)?);
    }
    let handle: &PulseHandle =
        what.as_object().ok_or_else(|| what.expected("a pulse, a source, a monitor or a history"))?;
    let (grid, t) = place(sim)?;
    let (pulse, mut run) = (handle.on(&grid, t)?, sim.lock()?);
    warn(what.call, run.solver.pulse_warning(&pulse));
    run.solver
        .add(pulse)
        .map_err(|problem| if problem.option.is_some() { run.medium.blame(problem) } else { handle.blame(problem) })?;
    run.amend_frames()?;
    Ok(Dynamic::UNIT)
}
