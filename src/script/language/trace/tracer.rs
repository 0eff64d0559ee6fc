//! The trace that is under way on this thread: its graph, its symbols and its decisions.

use std::cell::RefCell;

use num_complex::Complex64;
use rhai::{Dynamic, EvalAltResult, Position};

use super::paths::{Decisions, MOST_PATHS, Path};
use crate::expr::{Graph, Id, Node, Parts};
use crate::script::language::{Fallible, plain};

/// The most nodes of one closure's graph.
pub const MOST_NODES: usize = 1_000_000;

/// A number that depends on the closure's arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symbol(Id);

/// A complex number that depends on the closure's arguments: its real and imaginary part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComplexSymbol([Id; 2]);

pub struct Tracer {
    pub graph: Graph,
    pub decisions: Decisions,
    /// Whether regions join their paths.
    pub merging: bool,
    /// Why the trace was given up, in case the script catches the error.
    pub abandoned: Option<String>,
}

thread_local! {
    pub static TRACER: RefCell<Option<Tracer>> = const { RefCell::new(None) };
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

pub fn with_tracer<T>(work: impl FnOnce(&mut Tracer) -> Result<T, String>) -> Fallible<T> {
    let outcome = TRACER.with_borrow_mut(|tracer| tracer.as_mut().map(work));
    outcome.unwrap_or_else(|| Err("a closure's argument was used outside it".into())).map_err(|reason| abandon(&reason))
}

/// A number, truth value or symbol as a node.
pub fn node<'g>(graph: &'g Graph, value: &Dynamic) -> Option<Node<'g>> {
    let symbol = || value.read_lock::<Symbol>().map(|symbol| graph.node(symbol.0));
    plain(value).map(|number| graph.constant(number)).or_else(symbol)
}

pub fn value(node: Node) -> Dynamic {
    node.value().map_or_else(|| Dynamic::from(Symbol(node.id)), Dynamic::from)
}

pub fn is_complex(value: &Dynamic) -> bool {
    value.is::<Complex64>() || value.is::<ComplexSymbol>()
}

/// A number or symbol of either kind as two nodes.
pub fn parts<'g>(graph: &'g Graph, value: &Dynamic) -> Option<Parts<Node<'g>>> {
    let number =
        || value.read_lock::<Complex64>().map(|number| [number.re, number.im].map(|part| graph.constant(part)));
    let symbol = || value.read_lock::<ComplexSymbol>().map(|symbol| symbol.0.map(|id| graph.node(id)));
    node(graph, value).map(Parts::real).or_else(|| number().or_else(symbol).map(|[re, im]| Parts { re, im }))
}

pub fn complex_value(Parts { re, im }: Parts<Node>) -> Dynamic {
    match (re.value(), im.value()) {
        (Some(re), Some(im)) => Dynamic::from(Complex64::new(re, im)),
        _ => Dynamic::from(ComplexSymbol([re.id, im.id])),
    }
}

/// Applies `build` to real numbers and symbols.
pub fn compute<const N: usize>(
    operands: [&Dynamic; N],
    build: impl for<'g> FnOnce([Node<'g>; N]) -> Node<'g>,
) -> Fallible<Dynamic> {
    extend(operands, |operands| value(build(operands.map(|operand| operand.re))))
}

/// The same for complex ones, with a real result.
pub fn compute_from_complex<const N: usize>(
    operands: [&Dynamic; N],
    build: impl for<'g> FnOnce([Parts<Node<'g>>; N]) -> Node<'g>,
) -> Fallible<Dynamic> {
    extend(operands, |operands| value(build(operands)))
}

/// The same with a complex result.
pub fn compute_complex<const N: usize>(
    operands: [&Dynamic; N],
    build: impl for<'g> FnOnce([Parts<Node<'g>>; N]) -> Parts<Node<'g>>,
) -> Fallible<Dynamic> {
    extend(operands, |operands| complex_value(build(operands)))
}

fn extend<const N: usize>(
    operands: [&Dynamic; N],
    build: impl for<'g> FnOnce([Parts<Node<'g>>; N]) -> Dynamic,
) -> Fallible<Dynamic> {
    with_tracer(|Tracer { graph, .. }| {
        if graph.size() > MOST_NODES {
            return Err(format!("its formula has more than {MOST_NODES} operations"));
        }
        Ok(build(
            operands.map(|operand| parts(graph, operand).unwrap_or_else(|| Parts::real(graph.constant(f64::NAN)))),
        ))
    })
}

/// Whether a condition holds on the present path.
pub fn decide(condition: &Dynamic) -> Fallible<bool> {
    with_tracer(|Tracer { graph, decisions, .. }| {
        decisions.decide(node(graph, condition).unwrap_or(graph.constant(0.0)))
    })
}

/// Every path through `run`, depth first, with the paths on which a condition holds before the others.
pub fn explore<T>(mut run: impl FnMut() -> Fallible<T>) -> Fallible<Vec<Path<T>>> {
    let (mut paths, mut plan) = (Vec::new(), Vec::new());
    loop {
        let mark = with_tracer(|tracer| {
            tracer.decisions.frames.push((plan, Vec::new()));
            if paths.len() < MOST_PATHS {
                Ok(tracer.decisions.undo.len())
            } else {
                Err(format!("it has more than {MOST_PATHS} paths that cannot be joined"))
            }
        })?;
        let outcome = run();
        let taken = with_tracer(|tracer| {
            let Decisions { frames, known, undo, .. } = &mut tracer.decisions;
            known.extend(undo.drain(mark..).rev());
            Ok(frames.pop().unwrap_or_default().1)
        })?;
        let next = taken.iter().rposition(|decision| decision.1);
        plan = taken[..next.unwrap_or(0)].iter().map(|decision| decision.1).chain([false]).collect();
        paths.push(Path { taken, outcome: outcome? });
        if next.is_none() {
            return Ok(paths);
        }
    }
}
