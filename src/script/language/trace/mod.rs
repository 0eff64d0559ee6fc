//! Turns a closure into a formula by calling it with symbols.
//!
//! Arithmetic on a [`Symbol`] adds a node to a graph. A comparison must give Rhai a plain truth
//! value, so it records a decision, and the code is run again for the other outcome (`tracer`).
//! The source pass marks each `if`, loop body and function body as a region. A region's paths are
//! joined into select nodes as soon as it ends (`merge`), so a loop over N layers costs N steps and
//! not 2ᴺ, whether or not its conditions exclude each other.

mod merge;
mod paths;
mod tracer;

use rhai::{Dynamic, EvalAltResult, Position};

pub use merge::{identical, region};
pub use tracer::{
    ComplexSymbol, Symbol, abandon, compute, compute_complex, compute_from_complex, decide, is_active, is_complex,
};

use super::fault::Fallible;
use crate::expr::{Formula, Graph, Parts, Var};
use paths::Decisions;
use tracer::{TRACER, Tracer, explore, parts, value};

/// What a closure computes.
pub struct Traced {
    /// The real and the imaginary part.
    pub parts: [Formula; 2],
    /// Whether any path gives a complex number.
    pub is_complex: bool,
}

/// Why a closure has no formula.
pub enum Failure {
    /// Tracing cannot follow it, for this reason.
    Untraceable(String, Position),
    /// It ended with this error, which the interpreter may or may not meet too.
    Error(Box<EvalAltResult>),
}

/// The formula of `closure`, which is called with a symbol for each of `variables`. A path that
/// throws, or that gives no number, gives NaN.
pub fn trace(variables: &[Var], closure: &dyn Fn(Vec<Dynamic>) -> Fallible<Dynamic>) -> Result<Traced, Failure> {
    // Joining turns a whole number that depends on a condition into a symbol, which cannot index
    // an array. Without joining it stays a number on each path.
    attempt(variables, closure, true).or_else(|first| attempt(variables, closure, false).map_err(|_| first))
}

fn attempt(
    variables: &[Var],
    closure: &dyn Fn(Vec<Dynamic>) -> Fallible<Dynamic>,
    merging: bool,
) -> Result<Traced, Failure> {
    let graph = Graph::default();
    let arguments: Vec<Dynamic> = variables.iter().map(|&var| value(graph.var(var))).collect();
    let outer = TRACER.replace(Some(Tracer { graph, decisions: Decisions::default(), merging, abandoned: None }));
    let paths = explore(|| match closure(arguments.clone()) {
        Err(error) if merge::is_throw(&error) => Ok(Dynamic::UNIT),
        outcome => outcome.map(Dynamic::flatten),
    });
    let Some(Tracer { graph, abandoned, .. }) = TRACER.replace(outer) else { unreachable!("the tracer was set above") };
    match (paths, abandoned) {
        (paths, Some(reason)) => Err(Failure::Untraceable(
            reason,
            paths.err().map_or(Position::NONE, |error| error.unwrap_inner().position()),
        )),
        (Err(error), None) => Err(Failure::Error(error)),
        (Ok(paths), None) => {
            let invalid = Parts::real(graph.constant(f64::NAN));
            let leaf = |result: &Dynamic| Some(parts(&graph, result).unwrap_or(invalid));
            let Parts { re, im } = paths::join_parts(&graph, &paths, &leaf).unwrap_or(invalid);
            let is_complex = paths.iter().any(|path| is_complex(&path.outcome));
            Ok(Traced { parts: [re.formula(), im.formula()], is_complex })
        }
    }
}
