//! What happens at fixed times during a run: records, histories, callbacks and checkpoints.

use std::path::{Path, PathBuf};

use rhai::FnPtr;

use super::checkpoint::{take, unmatched};
use super::history::{History, distinct};
use super::monitor::place;
use super::solver::{Run, Sim};
use crate::analysis::{Extent, Frames, Place, Selection, describe_place, field_named};
use crate::files::{Progress, ResultFile, exists};
use crate::model::{Archive, Outcome, Problem};
use crate::run::Activity;
use crate::script::language::{Call, Options, Registry, Session, parameter_names};
use crate::solver::Solver;
use crate::text::number;

/// An event this close to the present time, as a share of its interval, is due: 3 × 0.1 is not 0.3.
const CLOSE: f64 = 1e-9;
/// More events than this in one run mean a mistaken interval.
const MOST_EVENTS: f64 = 1e9;

pub struct Record {
    path: PathBuf,
    file: ResultFile,
    /// See [`claim`].
    claim: (PathBuf, u64),
}

pub enum Action {
    Record(Record),
    Keep(History),
    /// A closure, and whether it takes the solver.
    Callback(FnPtr, bool),
    Checkpoint(PathBuf),
}

/// The options `fields` and `slice`.
#[derive(Clone)]
pub struct Wanted {
    /// `None` for whichever are excited.
    names: Option<Vec<String>>,
    place: Place,
}

impl Wanted {
    pub const ALL: Wanted = Wanted { names: None, place: [Extent::All; 3] };

    pub fn read(options: &Options) -> Outcome<Wanted> {
        Ok(Wanted {
            names: options.read("fields", distinct)?,
            place: options.read("slice", place)?.unwrap_or(Wanted::ALL.place),
        })
    }

    pub fn of(&self, solver: &Solver) -> Outcome<Selection> {
        let dimensions = solver.grid().dimensions();
        if self.place[..dimensions].iter().all(|extent| matches!(extent, Extent::At(_))) {
            return Err(Problem::new("the slice leaves a single point").help("use `probe`").about("slice"));
        }
        for name in self.names.iter().flatten() {
            field_named(name, dimensions).map_err(|problem| problem.about("fields"))?;
        }
        Ok(Selection {
            names: self.names.clone().unwrap_or_else(|| super::solver::default_names(solver)),
            place: self.place,
        })
    }

    /// A record into `path`, or a history, in words. One can take over from another only if this is the same.
    pub fn identity(&self, path: Option<&Path>, every: f64) -> String {
        let kind = path.map_or("history".into(), |path| {
            format!("record into \"{}\"", path.file_name().unwrap_or_default().display())
        });
        let names = self.names.as_ref().map_or(String::new(), |names| format!(" of {}", names.join(", ")));
        format!("{kind}{names}{}, every {every:?}", describe_place(&self.place))
    }
}

struct Event {
    action: Action,
    every: f64,
    /// The multiple of `every` that comes next.
    next: f64,
    wanted: Wanted,
}

impl Event {
    /// The first multiple of the interval after `t`.
    fn after(&self, t: f64) -> f64 {
        (t / self.every + CLOSE.max(8.0 * f64::EPSILON * t / self.every)).floor() + 1.0
    }

    fn identity(&self) -> Option<String> {
        match &self.action {
            Action::Record(record) => Some(self.wanted.identity(Some(&record.path), self.every)),
            Action::Keep(_) => Some(self.wanted.identity(None, self.every)),
            Action::Callback(..) | Action::Checkpoint(_) => None,
        }
    }

    /// Takes a frame; if one of this very time is there, anew.
    fn take_frame(&mut self, solver: &Solver) -> Outcome<()> {
        match &mut self.action {
            Action::Record(Record { file, .. }) if file.progress.last == solver.t() => {
                file.amend(solver, &self.wanted.of(solver)?)
            }
            Action::Record(Record { file, .. }) => file.append(solver, &self.wanted.of(solver)?),
            Action::Keep(history) => history.keep(solver, &self.wanted.of(solver)?),
            Action::Callback(..) | Action::Checkpoint(_) => Ok(()),
        }
    }
}

#[derive(Default)]
pub struct Schedule {
    events: Vec<Event>,
    pub running: bool,
    pub stopped: bool,
}

/// What is left to do once the frames of one time are taken.
#[derive(Default)]
pub struct Due {
    pub callbacks: Vec<(FnPtr, bool)>,
    pub checkpoints: Vec<PathBuf>,
}

pub fn has_identity(identity: &str) -> impl Fn(&Archive) -> bool {
    move |saved| saved.text("identity").is_ok_and(|own| own == identity)
}

/// The frames of a history that a checkpoint holds.
pub fn recall_frames(saved: &Archive, solver: &Solver, wanted: &Wanted) -> Outcome<Frames> {
    let selection = wanted.of(solver)?;
    Frames::recalled(saved, |name| selection.observe(solver, name))
}

impl Schedule {
    pub fn check_intervals(&self, end: f64) -> Outcome<()> {
        self.events.iter().find(|event| end / event.every > MOST_EVENTS).map_or(Ok(()), |Event { every, .. }| {
            Err(Problem::new(format!(
                "an interval of {} means {:.0e} stops by t = {}",
                number(*every),
                end / every,
                number(end)
            )))
        })
    }

    /// The time of the next event, or `end`.
    pub fn next_stop(&self, end: f64) -> f64 {
        let time_of = |event: &Event| Some(event.next * event.every).filter(|&time| time < end - CLOSE * event.every);
        self.events.iter().filter_map(time_of).fold(end, f64::min)
    }

    /// The files of the periodic checkpoints.
    pub fn checkpoints(&self) -> Vec<PathBuf> {
        let path = |event: &Event| if let Action::Checkpoint(path) = &event.action { Some(path.clone()) } else { None };
        self.events.iter().filter_map(path).collect()
    }

    /// Takes the frames that are due. One that fails stays due.
    pub fn fire(&mut self, solver: &Solver, session: &Session) -> Outcome<Due> {
        let (mut due, t) = (Due::default(), solver.t());
        for event in self.events.iter_mut().filter(|event| event.after(t) > event.next && event.identity().is_some()) {
            session.timings.charge(Activity::Frames, || event.take_frame(solver))?;
            event.next = event.after(t);
        }
        for event in &mut self.events {
            let reached = event.after(t) > event.next;
            match &event.action {
                Action::Callback(callback, takes_solver) if reached => {
                    due.callbacks.push((callback.clone(), *takes_solver))
                }
                Action::Checkpoint(path) if reached => due.checkpoints.push(path.clone()),
                _ => {}
            }
            event.next = event.next.max(event.after(t));
        }
        Ok(due)
    }

    /// Each record and history, for a checkpoint.
    pub fn remember(&self) -> impl Iterator<Item = Archive> {
        self.events.iter().filter_map(|event| {
            let mut archive = if let Action::Keep(history) = &event.action {
                history.frames().remember()
            } else {
                Archive::default()
            };
            archive.put_text("identity", event.identity()?);
            if let Action::Record(Record { file, .. }) = &event.action {
                archive.put("frames", [file.progress.frames as f64, file.progress.last]);
                archive.put_text("author", &file.progress.author);
            }
            Some(archive)
        })
    }

    /// Brings every event to the time of the restored `solver`, and takes from `saved` what it continues. Returns warnings.
    pub fn recall(&mut self, solver: &Solver, saved: &mut Vec<Archive>, session: &Session) -> Outcome<Vec<Problem>> {
        let (mut films, mut records, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for event in &mut self.events {
            let Some(identity) = event.identity() else { continue };
            match (take(saved, has_identity(&identity)), &mut event.action) {
                (Some(own), Action::Keep(history)) => {
                    films.push((history.clone(), recall_frames(&own, solver, &event.wanted)?))
                }
                (Some(own), Action::Record(record)) => records.push((record, own, &event.wanted)),
                _ => return Err(unmatched(&identity, saved)),
            }
        }
        for (record, own, wanted) in records {
            *record = Record::start(&record.path, solver, wanted, Some(&own), session, &mut warnings)?;
        }
        films.into_iter().for_each(|(history, frames)| *history.frames() = frames);
        self.events.iter_mut().for_each(|event| event.next = event.after(solver.t()));
        Ok(warnings)
    }
}

impl Record {
    /// Goes on with the record that a checkpoint has `saved`, or else begins one. A file that is in the way stays
    /// until the run begins, since a checkpoint that is restored before then may want to go on with it.
    fn start(
        path: &Path,
        solver: &Solver,
        wanted: &Wanted,
        saved: Option<&Archive>,
        session: &Session,
        warnings: &mut Vec<Problem>,
    ) -> Outcome<Record> {
        // A file that holds only this script's own first frame is no loss.
        let replaces = exists(path) && !session.state().fresh.contains(&key(path));
        if let Some(saved) = saved {
            let [frames, last] = saved.get("frames")?;
            if replaces {
                let progress = Progress { author: saved.text("author")?.into(), frames: frames as usize, last };
                let advice = "if that file is moved away, a new record begins at the checkpoint's time";
                let file = ResultFile::resume(path, progress).map_err(|problem| problem.help(advice))?;
                return Ok(Record { path: path.to_owned(), file, claim: claim(session, path) });
            }
            let message =
                format!("\"{}\" is gone, so the record begins anew at t = {}", path.display(), number(solver.t()));
            warnings.push(Problem::new(message));
        }
        let (file, draft) = ResultFile::create(path, solver, &wanted.of(solver)?, &session.provenance())?;
        let draft = if replaces { Some(draft) } else { draft.publish().map(|()| None)? };
        let (claim, mut state) = (claim(session, path), session.state());
        match draft {
            Some(draft) => drop(state.waiting.insert(claim.0.clone(), draft)),
            None => drop(state.fresh.insert(claim.0.clone())),
        }
        drop(state);
        Ok(Record { path: path.to_owned(), file, claim })
    }
}

impl Run {
    pub fn schedule(&mut self, action: Action, every: f64, wanted: Wanted) {
        let mut event = Event { action, every, next: 0.0, wanted };
        event.next = event.after(self.solver.t());
        self.schedule.events.push(event);
    }

    /// Takes anew the frames of this very time, after the fields changed without a step.
    pub fn amend_frames(&mut self) -> Outcome<()> {
        let t = self.solver.t();
        let is_now = |event: &&mut Event| match &event.action {
            Action::Record(record) => record.file.progress.last == t,
            Action::Keep(history) => history.frames().times.last() == Some(&t),
            Action::Callback(..) | Action::Checkpoint(_) => false,
        };
        self.schedule.events.iter_mut().filter(is_now).try_for_each(|event| event.take_frame(&self.solver))
    }

    /// Lets this solver's records replace the files of their names.
    pub fn publish_records(&self, session: &Session) -> Outcome<()> {
        for event in &self.schedule.events {
            let Action::Record(Record { claim: (key, _), .. }) = &event.action else { continue };
            session.state().fresh.remove(key);
            let draft = session.state().waiting.remove(key);
            draft.map_or(Ok(()), crate::files::Draft::publish)?;
        }
        Ok(())
    }

    /// Cuts the records that were resumed back to the present time.
    pub fn go_on_with_records(&mut self) -> Outcome<()> {
        self.schedule.events.iter_mut().try_for_each(|event| match &mut event.action {
            Action::Record(record) => record.file.go_on(),
            _ => Ok(()),
        })
    }

    /// Drops the records whose files have since been written anew.
    pub fn retire_records(&mut self, call: &Call) {
        self.schedule.events.retain(|event| {
            let Action::Record(Record { claim: (key, generation), .. }) = &event.action else { return true };
            let current = call.session.state().generations.get(key) == Some(generation);
            if !current {
                let name = key.file_name().unwrap_or_default().display();
                let warning =
                    Problem::new(format!("\"{name}\" has been written anew, so the earlier record into it ends"));
                call.session.warn(&warning, call.context.call_position());
            }
            current
        });
    }
}

fn key(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.to_owned())
}

/// Marks a file as started anew, and returns what its recorder must remember to notice the next such start.
pub fn claim(session: &Session, path: &Path) -> (PathBuf, u64) {
    let (key, mut state) = (key(path), session.state());
    state.waiting.remove(&key);
    state.fresh.remove(&key);
    let generation = *state.generations.entry(key.clone()).and_modify(|count| *count += 1).or_default();
    (key, generation)
}

pub fn register(registry: &mut Registry) {
    registry.method("every", 3..=3, |sim: &Sim, call| {
        let (every, callback) = (call.argument(1, "the interval").positive()?, call.argument(2, "the callback"));
        let count = parameter_names(call, callback.closure()?).map_or(1, |found| found.0.len());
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
        let (every, wanted, mut warnings) =
            (options.require("every")?.positive()?, Wanted::read(&options)?, Vec::new());
        let identity = wanted.identity(Some(&path), every);
        let same_file = |saved: &Archive| {
            saved.text("identity").is_ok_and(|other| other.split('"').take(2).eq(identity.split('"').take(2)))
        };
        let saved = take(&mut run.unclaimed, has_identity(&identity));
        if saved.is_none() && run.unclaimed.iter().any(same_file) {
            return Err(unmatched(&identity, &run.unclaimed).into());
        }
        let record = Record::start(&path, &run.solver, &wanted, saved.as_ref(), call.session, &mut warnings)?;
        warnings.iter().for_each(|warning| call.session.warn(warning, call.context.call_position()));
        run.schedule(Action::Record(record), every, wanted);
        Ok(())
    });
}
