//! `run_until`, and what happens at fixed times on the way: records, histories and callbacks.

use std::ops::ControlFlow;
use std::path::PathBuf;

use rhai::{Dynamic, EvalAltResult, FnPtr, Position};

use super::history::{History, distinct};
use super::monitor::place;
use super::solver::{Run, Sim};
use crate::analysis::{Extent, Place, field_named};
use crate::files::{ResultFile, Selection};
use crate::model::{Outcome, Problem};
use crate::script::call::{Call, Fallible, Options, Registry};
use crate::script::closure::parameters;
use crate::script::session::Session;
use crate::script::timings::Activity;
use crate::solver::{Hardware, Snapshot};
use crate::text::{bytes, number};

/// An event this close to the present time, as a share of its interval, is due: 3 × 0.1 is not 0.3.
const CLOSE: f64 = 1e-9;
/// More events than this in one run mean a mistaken interval.
const MOST_EVENTS: f64 = 1e9;

pub enum Action {
    Record {
        file: ResultFile,
        key: PathBuf,
        generation: u64,
    },
    Keep(History),
    /// A closure, and whether it takes the solver.
    Callback(FnPtr, bool),
}

/// The options `fields` and `slice`.
#[derive(Clone)]
pub struct Wanted {
    /// `None` for whichever are excited.
    names: Option<Vec<String>>,
    place: Place,
}

impl Wanted {
    const ALL: Wanted = Wanted { names: None, place: [Extent::All; 3] };

    pub fn read(options: &Options) -> Outcome<Wanted> {
        Ok(Wanted {
            names: options.read("fields", distinct)?,
            place: options.read("slice", place)?.unwrap_or(Wanted::ALL.place),
        })
    }

    pub fn of(&self, run: &Run) -> Outcome<Selection> {
        let dimensions = run.solver.grid().dimensions();
        if self.place[..dimensions].iter().all(|extent| matches!(extent, Extent::At(_))) {
            return Err(Problem::new("the slice leaves a single point").help("use `probe`").about("slice"));
        }
        self.names
            .iter()
            .flatten()
            .try_for_each(|name| field_named(name, dimensions).map(drop).map_err(|problem| problem.about("fields")))?;
        Ok(Selection { names: self.names.clone().unwrap_or_else(|| run.default_names()), place: self.place })
    }
}

struct Event {
    action: Action,
    every: f64,
    /// The multiple of `every` that comes next.
    next: f64,
    wanted: Wanted,
    /// The time of the last frame.
    last: f64,
}

#[derive(Default)]
pub struct Schedule {
    events: Vec<Event>,
    running: bool,
    stopped: bool,
}

impl Run {
    pub fn schedule(&mut self, action: Action, every: f64, wanted: Wanted) {
        let t = self.solver.t();
        self.schedule.events.push(Event { action, every, next: (t / every + CLOSE).floor() + 1.0, wanted, last: t });
    }

    /// Takes anew the frames of this very time, after the fields changed without a step.
    pub fn amend_frames(&mut self) -> Outcome<()> {
        let due: Vec<usize> = (0..self.schedule.events.len())
            .filter(|&index| self.schedule.events[index].last == self.solver.t())
            .collect();
        due.into_iter().try_for_each(|index| self.take_frame(index))
    }

    fn take_frame(&mut self, index: usize) -> Outcome<()> {
        let selection = self.schedule.events[index].wanted.of(self)?;
        let (event, solver) = (&mut self.schedule.events[index], &self.solver);
        let again = event.last == solver.t();
        match &mut event.action {
            Action::Record { file, .. } if again => file.amend(solver, &selection)?,
            Action::Record { file, .. } => file.append(solver, &selection)?,
            Action::Keep(history) => history.keep(solver, &selection)?,
            Action::Callback(..) => {}
        }
        event.last = solver.t();
        Ok(())
    }

    /// Drops the records whose files have since been written anew.
    fn retire_records(&mut self, call: &Call) {
        self.schedule.events.retain(|event| {
            let Action::Record { key, generation, .. } = &event.action else { return true };
            let current = call.session.state().generations.get(key) == Some(generation);
            if !current {
                let warning = Problem::new(format!(
                    "\"{}\" has been written anew, so the earlier record into it ends",
                    key.file_name().unwrap_or_default().display()
                ));
                call.session.warn(&warning, call.context.call_position());
            }
            current
        });
    }
}

/// Marks a result file as started anew, and returns what its recorder must remember.
pub fn claim(session: &Session, path: &std::path::Path) -> (PathBuf, u64) {
    let key = path.canonicalize().unwrap_or(path.to_owned());
    let generation = *session.state().generations.entry(key.clone()).and_modify(|count| *count += 1).or_default();
    (key, generation)
}

pub fn register(registry: &mut Registry) {
    registry.method("run_until", 2..=2, |sim: &Sim, call| {
        let (start, end) = (sim.lock()?.solver.t(), call.argument(1, "the end time").number()?);
        run(sim, call, [start, end, end]).map(drop)
    });
    registry.method("stop", 1..=1, |sim: &Sim, _| {
        let schedule = &mut sim.lock()?.schedule;
        schedule.stopped = true;
        if schedule.running {
            Ok(())
        } else {
            Err(Problem::new("`stop` ends a run from one of its callbacks, and no run is going on").into())
        }
    });
    registry.method("every", 3..=3, |sim: &Sim, call| {
        let (every, callback) = (call.argument(1, "the interval").positive()?, call.argument(2, "the callback"));
        let count = parameters(call, callback.closure()?).map_or(1, |found| found.0.len());
        if count > 1 {
            return Err(callback
                .problem(&format!("takes {count} parameters, but is given only the solver"))
                .help("write `|sim| ...`; the time is `sim.t`")
                .into());
        }
        sim.lock()?.schedule(Action::Callback(callback.closure()?.clone(), count == 1), every, Wanted::ALL);
        Ok(())
    });
    registry.method("record", 2..=3, |sim: &Sim, call| {
        let (path, options, mut run) = (call.argument(1, "the path").path()?, call.options(2, "record")?, sim.lock()?);
        super::save::require_hdf5(&path)?;
        let (every, wanted) = (options.require("every")?.positive()?, Wanted::read(&options)?);
        let file = ResultFile::create(&path, &run.solver, &wanted.of(&run)?, &call.session.provenance())?;
        let (key, generation) = claim(call.session, &path);
        run.schedule(Action::Record { file, key, generation }, every, wanted);
        Ok(())
    });
}

/// Runs to `end`, as part of a run from `first` to `last` at most. Returns whether a callback stopped it.
pub fn run(sim: &Sim, call: &Call, [first, end, last]: [f64; 3]) -> Fallible<bool> {
    {
        let mut run = sim.lock()?;
        let start = run.solver.t();
        if run.schedule.running {
            return Err(Problem::new("a callback cannot run its own solver")
                .help("`sim.stop()` ends the run early")
                .into());
        }
        if end < start - 1e-12 * start {
            return Err(Problem::new(format!("the solver is already at t = {}, past {}", number(start), number(end)))
                .help("`run_until` takes the end time, not a duration")
                .into());
        }
        if let Some(event) = run.schedule.events.iter().find(|event| end / event.every > MOST_EVENTS) {
            return Err(Problem::new(format!(
                "an interval of {} means {:.0e} stops by t = {}",
                number(event.every),
                end / event.every,
                number(end)
            ))
            .into());
        }
        run.retire_records(call);
        (run.schedule.running, run.schedule.stopped) = (true, false);
    }
    let outcome = run_between(sim, call, [first, end, last]);
    if end == last || outcome.is_err() {
        call.session.console.end_progress();
    }
    let mut run = sim.lock()?;
    run.schedule.running = false;
    let outcome = outcome.and_then(|()| run.solver.review().map_err(|problem| run.medium.blame(problem)));
    run.solver.take_warnings().iter().for_each(|warning| call.session.warn(warning, call.context.call_position()));
    outcome.map(|()| run.schedule.stopped)
}

fn run_between(sim: &Sim, call: &Call, [first, end, last]: [f64; 3]) -> Fallible<()> {
    let (session, position) = (call.session, call.context.call_position());
    loop {
        let mut run = sim.lock()?;
        if run.schedule.stopped || run.solver.t() >= end {
            return Ok(());
        }
        let time_of = |event: &Event| Some(event.next * event.every).filter(|&time| time < end - CLOSE * event.every);
        let target = run.schedule.events.iter().filter_map(time_of).fold(end, f64::min);
        let (monitors, mut held) = (run.monitors.clone(), 0);
        monitors.iter().try_for_each(|monitor| monitor.lock().resume(&run.solver))?;
        let steps = run.solver.steps();
        let advanced = run.solver.advance(target, &mut |snapshot: Snapshot, warnings: &mut Vec<Problem>| {
            warnings.drain(..).for_each(|warning| session.warn(&warning, position));
            session.console.progress(first, snapshot.t, last);
            held = 0;
            for mut monitor in monitors.iter().map(|monitor| monitor.lock()) {
                session.timings.charge(Activity::Monitors, || monitor.sample(snapshot));
                held += monitor.size();
            }
            if session.is_interrupted() || is_too_much(held) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        session.timings.count((run.solver.steps() - steps) as f64 * run.solver.cells() as f64);
        if is_too_much(held) {
            return Err(Problem::new(format!("the probes have grown to {}", bytes(held as f64)))
                .help("probe fewer points, or use `fourier` or `record`")
                .into());
        }
        let (t, medium) = (run.solver.t(), run.medium.clone());
        let callbacks = if advanced.is_ok() { run.fire_events(session)? } else { Vec::new() };
        drop(run);
        if session.is_interrupted() {
            return Err(EvalAltResult::ErrorTerminated(
                format!("interrupted at t = {}", number(t)).into(),
                Position::NONE,
            )
            .into());
        }
        advanced.map_err(|problem| medium.blame(problem))?;
        for (callback, takes_solver) in callbacks {
            let arguments = Vec::from_iter(takes_solver.then(|| Dynamic::from(sim.clone())));
            let _: Dynamic =
                session.timings.charge(Activity::Script, || callback.call_raw(call.context, None, arguments))?;
        }
    }
}

fn is_too_much(bytes: usize) -> bool {
    bytes > 1 << 28 && Hardware::memory().is_some_and(|memory| bytes as f64 > 0.25 * memory)
}

impl Run {
    /// Takes the frames that are due, and returns the callbacks that are.
    fn fire_events(&mut self, session: &Session) -> Outcome<Vec<(FnPtr, bool)>> {
        let mut callbacks = Vec::new();
        for index in 0..self.schedule.events.len() {
            let event = &mut self.schedule.events[index];
            let reached = (self.solver.t() / event.every + CLOSE.max(8.0 * f64::EPSILON * event.next)).floor();
            if reached >= event.next {
                event.next = reached + 1.0;
                match &event.action {
                    Action::Callback(callback, takes_solver) => callbacks.push((callback.clone(), *takes_solver)),
                    _ => session.timings.charge(Activity::Frames, || self.take_frame(index))?,
                }
            }
        }
        Ok(callbacks)
    }
}
