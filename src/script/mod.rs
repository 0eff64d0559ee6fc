//! Runs scripts. `language` is Rhai as this program speaks it, `bindings` has what scripts can call, and `help`
//! describes that.

mod bindings;
mod help;
mod language;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rhai::{AST, Dynamic, Engine, EvalAltResult, Scope, Stmt};

pub use help::records;
pub use language::{CONSTANTS, Console, Diagnostic, Exit, source};

pub use crate::run::Timings;

use crate::model::Problem;
use crate::run::{Interruption, Job};
use crate::solver::Hardware;
use language::{FieldHandle, Parameters, Session, State, engine, explain, plain};
use source::{Origin, Source};

/// Runs scripts and entries one after another, each seeing what the earlier ones defined.
pub struct Interpreter {
    engine: Arc<Engine>,
    session: Arc<Session>,
    scope: Scope<'static>,
    /// The functions and closures so far.
    functions: AST,
    imports: Vec<Stmt>,
    exit: Option<Exit>,
}

impl Interpreter {
    /// `settings` are the values that override `param`.
    pub fn new(
        console: Arc<dyn Console>,
        hardware: Hardware,
        interrupt: Arc<AtomicBool>,
        settings: Vec<(String, String)>,
        timings: Arc<Timings>,
    ) -> Result<Interpreter, Diagnostic> {
        let mut state = State::default();
        state.parameters = Parameters::new(settings)?;
        let session = Arc::new(Session {
            console,
            hardware,
            job: Job::new(Interruption::new(interrupt), timings),
            engine: OnceLock::new(),
            stdlib: OnceLock::new(),
            state: state.into(),
        });
        let engine = Arc::new(
            engine::build(&session, bindings::register).map_err(|error| explain::explain(&error, &session, &[]))?.0,
        );
        session.engine.get_or_init(|| Arc::downgrade(&engine));
        Ok(Interpreter {
            engine,
            session,
            scope: Scope::new(),
            functions: AST::empty(),
            imports: Vec::new(),
            exit: None,
        })
    }

    /// Runs a file. If it is the `whole` job, a `--set` that it can never read is an error at once.
    pub fn run_file(&mut self, path: &Path, whole: bool) -> Result<String, Diagnostic> {
        let source = engine::read_source(path)?;
        if whole {
            self.session.state().parameters.check_against(&source.text)?;
        }
        self.run(&source).map(|_| source.text.clone())
    }

    /// Runs one entry at the prompt, and returns its value as text, if it has one.
    pub fn run_entry(&mut self, name: &str, first_line: usize, text: &str) -> Result<Option<String>, Diagnostic> {
        let value = self.run(&Source::of_text(name, text, Origin::Prompt, first_line))?;
        let silent = value.is_unit()
            || source::lexer::lex(text).is_ok_and(|trees| trees.last().is_some_and(|last| last.word() == ";"));
        Ok((!silent).then(|| self.show(value)))
    }

    /// The numbers in the value of an expression.
    pub fn numbers(&mut self, text: &str) -> Result<Vec<f64>, Diagnostic> {
        let value = self.run(&Source::of_text("<expression>", text, Origin::Prompt, 1))?.flatten();
        let field = || value.clone().try_cast::<FieldHandle>().map(|field| field.0.values.iter().copied().collect());
        let items = value.clone().into_array().unwrap_or_else(|_| vec![value.clone()]);
        let numbers = items.iter().map(plain).collect::<Option<_>>().or_else(field);
        Ok(numbers
            .ok_or_else(|| Problem::new(format!("`{text}` gives neither a number, an array of numbers nor a field")))?)
    }

    /// The `exit` that ended the last file or entry, if one did.
    pub fn exit(&self) -> Option<Exit> {
        self.exit
    }

    /// Completes the files. Fails if a `--set` was never read, unless the script has given up by itself.
    pub fn finish(&self) -> Result<(), Diagnostic> {
        self.session.job.outputs().publish_all()?;
        if matches!(self.exit, None | Some(Exit(0))) {
            self.session.state().parameters.check_read()?;
        }
        Ok(())
    }

    /// What the scripts have reported, as a JSON list of names and values.
    pub fn reported(&self) -> String {
        serde_json::json!(self.session.state().reported).to_string()
    }

    /// Each variable with the name of its type.
    pub fn variables(&self) -> Vec<(String, String)> {
        self.scope
            .iter_raw()
            .map(|(name, _, value)| (name.into(), self.engine.map_type_name(value.type_name()).into()))
            .collect()
    }

    /// The functions that scripts have defined.
    pub fn functions(&self) -> Vec<String> {
        self.functions
            .iter_functions()
            .map(|function| function.name.to_owned())
            .filter(|name| !name.contains('$'))
            .collect()
    }

    fn run(&mut self, source: &Arc<Source>) -> Result<Dynamic, Diagnostic> {
        let names = |scope: &Scope| scope.iter_raw().map(|entry| entry.0.to_owned()).collect::<Vec<String>>();
        self.exit = None;
        let kept = {
            let mut state = self.session.state();
            // A module may have been edited since the last entry.
            state.modules.clear();
            let kept = state.script.len();
            state.script += &if source.origin == Origin::File && kept == 0 {
                source.text.clone()
            } else {
                as_statement(&source.text)
            };
            kept
        };
        let outcome =
            engine::compile(&self.engine, &self.session, source, names(&self.scope)).and_then(|ast| self.evaluate(ast));
        let constants = self
            .scope
            .iter_raw()
            .filter(|entry| entry.1)
            .map(|(name, _, value)| (name.to_owned(), value.flatten_clone()));
        self.session.state().constants.extend(constants.collect::<Vec<_>>().into_iter().rev());
        outcome.map_err(|error| {
            self.session.state().script.truncate(kept);
            explain::explain(&error, &self.session, &names(&self.scope))
        })
    }

    fn evaluate(&mut self, ast: AST) -> Result<Dynamic, Box<EvalAltResult>> {
        let closures = self.session.state().closures.clone();
        self.functions.combine(closures).combine(ast.clone_functions_only());
        let statements = self.imports.iter().chain(ast.statements()).cloned();
        let whole = AST::new(statements, self.functions.shared_lib().clone());
        let value = match self.engine.eval_ast_with_scope(&mut self.scope, &whole) {
            Ok(value) => value,
            Err(error) => {
                let in_module = matches!(*error, EvalAltResult::ErrorInModule(..));
                self.exit = Some(Exit::within(&error).ok_or(error)?);
                // Imports are run again before every entry, and this one would end each.
                if in_module {
                    return Ok(Dynamic::UNIT);
                }
                Dynamic::UNIT
            }
        };
        self.imports.extend(ast.statements().iter().filter(|statement| matches!(statement, Stmt::Import(..))).cloned());
        Ok(value)
    }

    fn show(&self, value: Dynamic) -> String {
        let mut scope = Scope::new();
        let text = if value.is_fnptr() {
            "\"a closure\""
        } else if value.is_string() {
            "value.to_debug()"
        } else {
            "value.to_string()"
        };
        self.engine.eval_with_scope::<String>(scope.push_dynamic("value", value), text).unwrap_or_default()
    }
}

/// Closures keep the session alive, so what it has begun to write is removed here.
impl Drop for Interpreter {
    fn drop(&mut self) {
        self.session.job.outputs().waiting.clear();
    }
}

/// Reads a script, and fails if it is sure never to read one of `settings`.
pub fn check_parameters(path: &Path, settings: Vec<(String, String)>) -> Result<String, Problem> {
    let text = engine::read_source(path)?.text.clone();
    let reworded =
        |problem: Problem| Problem { message: problem.message.replace("--set gives", "the sweep sets"), ..problem };
    Parameters::new(settings).and_then(|parameters| parameters.check_against(&text)).map_err(reworded).map(|()| text)
}

/// An entry as part of a script: with a semicolon, unless it has one, and a line break.
pub fn as_statement(text: &str) -> String {
    let (mut text, trees) = (text.trim_end().to_owned(), source::lexer::lex(text).unwrap_or_default());
    let is_block = trees.last().is_some_and(|last| last.word() == "{")
        && matches!(source::lexer::word(&trees, 0), "fn" | "for" | "while" | "if" | "loop");
    if let Some(source::lexer::Tree::Leaf(last) | source::lexer::Tree::Group { close: last, .. }) =
        trees.last().filter(|last| last.word() != ";" && !is_block)
    {
        text.insert(last.span.end, ';');
    }
    text + "\n"
}
