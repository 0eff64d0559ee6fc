//! `history` and `load`: frames in memory, from a run or from a file.

use std::sync::{Arc, Mutex, MutexGuard};

use rhai::Dynamic;

use super::FieldHandle;
use super::run::Action;
use super::solver::Run;
use crate::analysis::{Frames, field_named, observe};
use crate::files::load;
use crate::model::{Outcome, Problem};
use crate::script::call::{Argument, Object, Registry};
use crate::script::session::lock;
use crate::solver::{Hardware, Solver};
use crate::text::bytes;

#[derive(Clone, Default)]
pub struct History {
    frames: Arc<Mutex<Frames>>,
    /// The interval and the fields to collect; `None` for a loaded file.
    plan: Option<(f64, Option<Vec<String>>)>,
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
        let Some((every, names)) = self.plan.clone().filter(|_| self.frames().times.is_empty()) else {
            return Err(Problem::new("this history already holds frames").help("make a new one for each solver"));
        };
        names.iter().flatten().try_for_each(|name| field_named(name, run.solver.grid().dimensions()).map(drop))?;
        self.keep(&run.solver, &names.clone().unwrap_or_else(|| run.default_names()))?;
        run.schedule(Action::Keep(self.clone()), every, names);
        Ok(())
    }

    pub fn keep(&self, solver: &Solver, names: &[String]) -> Outcome<()> {
        let size = 8.0 * ((self.frames().times.len() + 1) * names.len()) as f64 * solver.grid().cells() as f64;
        if size > 1e8 && Hardware::memory().is_some_and(|memory| size > 0.3 * memory) {
            return Err(Problem::new(format!("the history has grown to {}", bytes(size)))
                .help("keep fewer frames or fields, or `record` to a file"));
        }
        let frame = names.iter().map(|name| observe(solver, name)).collect::<Outcome<Vec<_>>>()?;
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
            plan: Some((options.require("every")?.positive()?, options.read("fields", distinct)?)),
            ..History::default()
        })
    });
    registry.function("load", 1..=1, |call| {
        Ok(History { frames: Arc::new(Mutex::new(load(&call.argument(0, "the path").path()?)?)), plan: None })
    });
    registry.method("field", 2..=2, |history: &History, call| {
        Ok(FieldHandle::from(history.frames().field(&call.argument(1, "the field's name").text()?)?.clone()))
    });
    registry.property("t", |history: &History| Ok(Dynamic::from_iter(history.frames().times.iter().copied())));
}
