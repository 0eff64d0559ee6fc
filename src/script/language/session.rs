//! What the native functions share while scripts run.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};

use rhai::{AST, Dynamic, Engine, Module, Position};

use super::diagnostic::Diagnostic;
use super::fault::Fallible;
use super::parameters::Parameters;
use super::source::{Origin, Place, Sources};
use crate::model::Problem;
use crate::run::{Job, lock};
use crate::script::help::records;
use crate::solver::Hardware;

/// Where a script's words go.
pub trait Console: Send + Sync {
    fn print(&self, text: &str);
    fn warn(&self, warning: &Diagnostic);
    /// A run from `start` to `end` has reached `t`. Called after every step.
    fn progress(&self, _start: f64, _t: f64, _end: f64) {}
    fn end_progress(&self) {}
    /// The columns and rows that a picture may fill, and whether it may use colour.
    fn canvas(&self) -> ([usize; 2], bool) {
        ([80, 24], false)
    }
}

pub struct Session {
    pub console: Arc<dyn Console>,
    pub hardware: Hardware,
    pub job: Job,
    pub engine: OnceLock<Weak<Engine>>,
    pub stdlib: OnceLock<Arc<Module>>,
    pub state: Mutex<State>,
}

#[derive(Default)]
pub struct State {
    pub sources: Sources,
    /// The text that has run, for result files.
    pub script: String,
    pub parameters: Parameters,
    /// The names and values of `report`, in their order.
    pub reported: Vec<(String, serde_json::Value)>,
    /// The closures of every imported module, so that they can be called from anywhere.
    pub closures: AST,
    pub modules: HashMap<PathBuf, Arc<Module>>,
    /// The modules being loaded, outermost first.
    pub loading: Vec<PathBuf>,
    /// The constants of earlier entries, which functions may read.
    pub constants: BTreeMap<String, Dynamic>,
    pub defined_functions: HashSet<String>,
    warned: HashSet<String>,
}

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

impl Session {
    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub fn engine(&self) -> Fallible<Arc<Engine>> {
        self.engine.get().and_then(Weak::upgrade).ok_or_else(|| "the script has ended".into())
    }

    pub fn place(&self, position: Position, back: usize) -> Option<Place> {
        self.state().sources.place(position, back)
    }

    pub fn print(&self, text: &str) {
        if !QUIET.get() {
            self.console.print(text);
        }
    }

    /// Runs `work` without its printing.
    pub fn quietly<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = QUIET.replace(true);
        let result = work();
        QUIET.set(before);
        result
    }

    pub fn warn(&self, warning: &Problem, position: Position) {
        let place = self.place(position, 0).filter(|place| place.source.origin != Origin::Builtin);
        self.console.warn(&Diagnostic::new(warning.clone(), place.into_iter().collect()));
    }

    /// Warns unless a warning with this key has been given.
    pub fn warn_once(&self, key: &str, warning: &Problem, position: Position) {
        let is_new = self.state().warned.insert(key.into());
        if is_new {
            self.warn(warning, position);
        }
    }

    /// Every function that a script can call by name.
    pub fn function_names(&self) -> Vec<String> {
        let documented = records::all().iter().flat_map(|record| record.names.iter().map(ToString::to_string));
        let rhai = self
            .engine()
            .map(|engine| engine.collect_fn_metadata(None, |function| Some(function.metadata.name.to_string()), true))
            .unwrap_or_default();
        let mut names: Vec<String> =
            documented.chain(rhai).chain(self.state().defined_functions.iter().cloned()).collect();
        names.retain(|name| name.starts_with(char::is_alphabetic) && !name.contains('$'));
        names.sort();
        names.dedup();
        names
    }
}
