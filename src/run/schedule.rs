//! What happens at fixed times during a run: frames, callbacks and checkpoints.

use std::path::PathBuf;

use super::host::Host;
use super::timings::{Activity, Timings};
use super::watcher::Watcher;
use crate::model::{Outcome, Problem};
use crate::solver::Solver;
use crate::text::number;

/// An event this close to the present time, as a share of its interval, is due: 3 × 0.1 is not 0.3.
const CLOSE: f64 = 1e-9;
/// More events than this in one run mean a mistaken interval.
const MOST_EVENTS: f64 = 1e9;

pub enum Action {
    Frame(Box<dyn Watcher>),
    /// The number under which the driver knows it.
    Callback(usize),
    Checkpoint(PathBuf),
}

struct Event {
    action: Action,
    every: f64,
    /// The multiple of `every` that comes next.
    next: f64,
}

impl Event {
    /// The first multiple of the interval after `t`.
    fn after(&self, t: f64) -> f64 {
        (t / self.every + CLOSE.max(8.0 * f64::EPSILON * t / self.every)).floor() + 1.0
    }

    fn watcher(&self) -> Option<&dyn Watcher> {
        if let Action::Frame(watcher) = &self.action { Some(&**watcher) } else { None }
    }
}

#[derive(Default)]
pub struct Schedule {
    events: Vec<Event>,
}

/// What is left to do once the frames of one time are taken.
#[derive(Default)]
pub struct Due {
    pub callbacks: Vec<usize>,
    pub checkpoints: Vec<PathBuf>,
}

impl Schedule {
    pub fn add(&mut self, action: Action, every: f64, t: f64) {
        let event = Event { action, every, next: 0.0 };
        self.events.push(Event { next: event.after(t), ..event });
    }

    /// Brings every event to the time of a restored solver.
    pub fn restart_at(&mut self, t: f64) {
        self.events.iter_mut().for_each(|event| event.next = event.after(t));
    }

    pub fn watchers(&self) -> impl Iterator<Item = &dyn Watcher> {
        self.events.iter().filter_map(Event::watcher)
    }

    pub fn watchers_mut(&mut self) -> impl Iterator<Item = &mut Box<dyn Watcher>> {
        self.events.iter_mut().filter_map(|event| match &mut event.action {
            Action::Frame(watcher) => Some(watcher),
            _ => None,
        })
    }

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
    pub fn fire(&mut self, solver: &Solver, timings: &Timings) -> Outcome<Due> {
        let (mut due, t) = (Due::default(), solver.t());
        for event in self.events.iter_mut().filter(|event| event.after(t) > event.next) {
            let Action::Frame(watcher) = &mut event.action else { continue };
            timings.charge(Activity::Frames, || watcher.look(solver))?;
            event.next = event.after(t);
        }
        for event in self.events.iter_mut().filter(|event| event.after(t) > event.next) {
            match &event.action {
                Action::Callback(number) => due.callbacks.push(*number),
                Action::Checkpoint(path) => due.checkpoints.push(path.clone()),
                Action::Frame(_) => {}
            }
            event.next = event.after(t);
        }
        Ok(due)
    }

    /// Lets the records replace the files of their names.
    pub fn publish_records(&self, host: &dyn Host) -> Outcome<()> {
        self.watchers().filter_map(Watcher::file).try_for_each(|claim| host.job().outputs().publish(claim))
    }

    /// Drops the records whose files have since been written anew.
    pub fn retire_records(&mut self, host: &dyn Host) {
        self.events.retain(|event| {
            let Some(claim) = event.watcher().and_then(Watcher::file) else { return true };
            let current = host.job().outputs().is_current(claim);
            if !current {
                let name = claim.key.file_name().unwrap_or_default().display();
                host.warn(&Problem::new(format!(
                    "\"{name}\" has been written anew, so the earlier record into it ends"
                )));
            }
            current
        });
    }
}
