//! `history` and `load`: frames in memory, from a run or from a file.

use std::sync::{Arc, Mutex, MutexGuard};

use rhai::Dynamic;

use super::checkpoint::take;
use super::schedule::{Action, Wanted, has_identity, recall_frames};
use super::solver::Run;
use crate::analysis::{Frames, Selection};
use crate::files::load;
use crate::model::{Outcome, Problem};
use crate::script::language::{Argument, FieldHandle, Object, Registry, lock};
use crate::solver::{Hardware, Solver};
use crate::text::bytes;

#[derive(Clone, Default)]
pub struct History {
    frames: Arc<Mutex<Frames>>,
    /// The interval and the fields to collect; `None` for a loaded file.
    plan: Option<(f64, Wanted)>,
}

impl Object for History {
    const NAME: &str = "history";

    fn summary(&self) -> String {
        self.frames().to_string()
    }
}

impl History {
    pub fn frames(&self) -> MutexGuard<'_, Frames> {
        lock(&self.frames)
    }

    pub fn attach(&self, run: &mut Run) -> Outcome<()> {
        let Some((every, wanted)) = self.plan.clone().filter(|_| self.frames().times.is_empty()) else {
            return Err(Problem::new("this history already holds frames").help("make a new one for each solver"));
        };
        match take(&mut run.unclaimed, has_identity(&wanted.identity(None, every))) {
            Some(saved) => *self.frames() = recall_frames(&saved, &run.solver, &wanted)?,
            None => self.keep(&run.solver, &wanted.of(&run.solver)?)?,
        }
        run.schedule(Action::Keep(self.clone()), every, wanted);
        Ok(())
    }

    pub fn keep(&self, solver: &Solver, selection: &Selection) -> Outcome<()> {
        let size = 8.0 * self.frames().fields.iter().map(|field| field.values.len() as f64).sum::<f64>();
        if size > 1e8 && Hardware::memory().is_some_and(|memory| size > 0.3 * memory) {
            return Err(Problem::new(format!("the history has grown to {}", bytes(size)))
                .help("keep fewer frames or fields, or `record` to a file"));
        }
        let frame = selection.names.iter().map(|name| selection.observe(solver, name)).collect::<Outcome<Vec<_>>>()?;
        self.frames().push(solver.t(), frame)
    }
}

/// Texts without repeats, in their first order.
pub fn distinct(given: Argument) -> Outcome<Vec<String>> {
    let names = given.each(Argument::text)?;
    Ok(names
        .iter()
        .enumerate()
        .filter(|(index, name)| !names[..*index].contains(name))
        .map(|entry| entry.1.clone())
        .collect())
}

pub fn register(registry: &mut Registry) {
    registry.object::<History>();
    registry.function("history", 1..=1, |call| {
        let options = call.options(0, "history")?;
        Ok(History {
            plan: Some((options.require("every")?.positive()?, Wanted::read(&options)?)),
            ..History::default()
        })
    });
    registry.function("load", 1..=1, |call| {
        call.session.publish_records()?;
        Ok(History { frames: Arc::new(Mutex::new(load(&call.argument(0, "the path").input_path()?)?)), plan: None })
    });
    registry.method("field", 2..=2, |history: &History, call| {
        Ok(FieldHandle::from(history.frames().field(&call.argument(1, "the field's name").text()?)?.clone()))
    });
    registry.property("t", |history: &History| Ok(Dynamic::from_iter(history.frames().times.iter().copied())));
}
