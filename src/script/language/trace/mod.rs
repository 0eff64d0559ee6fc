//! Turns a closure into a formula by calling it with symbols.
//!
//! Arithmetic on a [`Symbol`] adds a node to a graph. A comparison must give Rhai a plain truth
//! value, so it records a decision, and the code is run again for the other outcome (`paths`).
//! The source pass marks each `if`, loop body and function body as a region. A region's paths are
//! joined into select nodes as soon as it ends (`merge`), so a loop over N layers costs N steps and
//! not 2ᴺ, whether or not its conditions exclude each other.

mod merge;
mod paths;

use std::cell::RefCell;

use rhai::{Dynamic, EvalAltResult, Position};

pub use merge::{identical, region};

use super::call::Fallible;
use crate::expr::{Formula, Graph, Id, Node, Var};
use paths::Decisions;

/// The most nodes of one closure's graph.
pub const MOST_NODES: usize = 1_000_000;

/// A number that depends on the closure's arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symbol(Id);

struct Tracer {
    graph: Graph,
    decisions: Decisions,
    /// Whether regions join their paths.
    merging: bool,
    /// Why the trace was given up, in case the script catches the error.
    abandoned: Option<String>,
}

thread_local! {
    static TRACER: RefCell<Option<Tracer>> = const { RefCell::new(None) };
}

pub fn is_active() -> bool {
    TRACER.with_borrow(Option::is_some)
}

/// Ends the trace with an error that scripts cannot catch.
pub fn abandon(reason: &str) -> Box<EvalAltResult> {
    TRACER.with_borrow_mut(|tracer| {
        tracer.iter_mut().for_each(|tracer| _ = tracer.abandoned.get_or_insert(reason.into()))
    });
    EvalAltResult::ErrorTerminated(reason.into(), Position::NONE).into()
}

fn with_tracer<T>(work: impl FnOnce(&mut Tracer) -> Result<T, String>) -> Fallible<T> {
    let outcome = TRACER.with_borrow_mut(|tracer| tracer.as_mut().map(work));
    outcome.unwrap_or_else(|| Err("a closure's argument was used outside it".into())).map_err(|reason| abandon(&reason))
}

/// A number, truth value or symbol as a node.
fn node<'g>(graph: &'g Graph, value: &Dynamic) -> Option<Node<'g>> {
    let symbol = || value.read_lock::<Symbol>().map(|symbol| graph.node(symbol.0));
    super::arithmetic::plain(value).map(|number| graph.constant(number)).or_else(symbol)
}

fn value(node: Node) -> Dynamic {
    node.value().map_or_else(|| Dynamic::from(Symbol(node.id)), Dynamic::from)
}

/// Applies `build` to numbers and symbols.
pub fn compute<const N: usize>(
    operands: [&Dynamic; N],
    build: impl for<'g> FnOnce([Node<'g>; N]) -> Node<'g>,
) -> Fallible<Dynamic> {
    with_tracer(|Tracer { graph, .. }| {
        if graph.size() > MOST_NODES {
            return Err(format!("its formula has more than {MOST_NODES} operations"));
        }
        Ok(value(build(operands.map(|operand| node(graph, operand).unwrap_or(graph.constant(f64::NAN))))))
    })
}

/// Whether a condition holds on the present path.
pub fn decide(condition: &Dynamic) -> Fallible<bool> {
    with_tracer(|Tracer { graph, decisions, .. }| {
        decisions.decide(node(graph, condition).unwrap_or(graph.constant(0.0)))
    })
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
pub fn trace(variables: &[Var], closure: &dyn Fn(Vec<Dynamic>) -> Fallible<Dynamic>) -> Result<Formula, Failure> {
    // Joining turns a whole number that depends on a condition into a symbol, which cannot index
    // an array. Without joining it stays a number on each path.
    attempt(variables, closure, true).or_else(|first| attempt(variables, closure, false).map_err(|_| first))
}

fn attempt(
    variables: &[Var],
    closure: &dyn Fn(Vec<Dynamic>) -> Fallible<Dynamic>,
    merging: bool,
) -> Result<Formula, Failure> {
    let graph = Graph::default();
    let arguments: Vec<Dynamic> = variables.iter().map(|&var| value(graph.var(var))).collect();
    let outer = TRACER.replace(Some(Tracer { graph, decisions: Decisions::default(), merging, abandoned: None }));
    let paths = paths::explore(|| match closure(arguments.clone()) {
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
            let leaf = |result: &Dynamic| Some(node(&graph, result).unwrap_or(graph.constant(f64::NAN)));
            Ok(paths::join(&graph, &paths, &leaf).unwrap_or(graph.constant(f64::NAN)).formula())
        }
    }
}
