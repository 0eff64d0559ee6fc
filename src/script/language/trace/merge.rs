//! Joins the paths through a region: its value, and the variables that it changed, become select nodes.
//!
//! Paths that cannot be joined (one returns and one goes on, or they leave different texts) form
//! groups. The region around then decides between the groups, as it would on any condition.

use num_complex::Complex64;
use rhai::{Array, Dynamic, EvalAltResult, EvalContext, Expression, FnPtr, Map, Position};

use super::paths::{Path, join, join_parts};
use super::tracer::{
    ComplexSymbol, Symbol, TRACER, complex_value, explore, is_complex, node, parts, value, with_tracer,
};
use crate::expr::Graph;
use crate::script::language::{Fallible, Fault, Peek};

#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Normal,
    Continue,
    Break,
    Return,
    Throw,
}

/// How a path left a region. `values` are the region's own, then the watched variables.
struct Outcome {
    exit: Exit,
    values: Dynamic,
    group: usize,
}

/// Whether an error comes from a script's own `throw`.
pub fn is_throw(error: &EvalAltResult) -> bool {
    matches!(error.unwrap_inner(), EvalAltResult::ErrorRuntime(payload, _) if !payload.is::<Fault>())
}

/// Evaluates `__merge "kind names" { body }`.
pub fn region(context: &mut EvalContext, inputs: &[Expression]) -> Fallible<Dynamic> {
    let mut words = inputs[0].get_string_value().unwrap_or("").split(' ');
    let kind = words.next();
    if !TRACER.with_borrow(|tracer| tracer.as_ref().is_some_and(|tracer| tracer.merging)) {
        return context.eval_expression_tree(&inputs[1]).or_else(|error| match *error {
            // Left to Rhai, `continue` would skip the condition of a `do` loop.
            EvalAltResult::LoopBreak(false, ..) if kind == Some("loop") => Ok(Dynamic::UNIT),
            _ => Err(error),
        });
    }
    // A variable that some closure has captured can change without being named here.
    let captured = context.scope().iter_raw().filter(|entry| entry.2.is_shared()).map(|entry| entry.0.to_owned());
    let mut names: Vec<String> = words.map(String::from).chain(captured).collect();
    names.retain(|name| variable(context, name).is_some());
    let before = read(context, &names, Dynamic::UNIT);

    let mut groups: Vec<(Exit, Dynamic)> = Vec::new();
    let mut paths = explore(|| {
        if !groups.is_empty() {
            _ = write(context, &names, before.clone());
        }
        let (exit, result) = match context.eval_expression_tree(&inputs[1]).map_err(|error| *error) {
            Ok(_) | Err(EvalAltResult::LoopBreak(false, ..)) if kind == Some("loop") => (Exit::Normal, Dynamic::UNIT),
            Ok(result) => (Exit::Normal, result),
            Err(EvalAltResult::Return(result, _)) => {
                (if kind == Some("fn") { Exit::Normal } else { Exit::Return }, result)
            }
            Err(EvalAltResult::LoopBreak(is_break, result, _)) => {
                (if is_break { Exit::Break } else { Exit::Continue }, result)
            }
            Err(error) if is_throw(&error) => (Exit::Throw, Dynamic::UNIT),
            Err(error) => return Err(error.into()),
        };
        let values = read(context, &names, result.flatten());
        let group =
            groups.iter().position(|known| known.0 == exit && alike(&known.1, &values, false)).unwrap_or_else(|| {
                groups.push((exit, values.clone()));
                groups.len() - 1
            });
        Ok(Outcome { exit, values, group })
    })?;

    let Outcome { exit, values, .. } =
        if paths.len() == 1 { paths.remove(0).outcome } else { choose(&paths, &groups)? };
    let result = write(context, &names, values);
    Err(match exit {
        Exit::Normal => return Ok(result),
        Exit::Continue | Exit::Break => EvalAltResult::LoopBreak(exit == Exit::Break, result, Position::NONE),
        Exit::Return => EvalAltResult::Return(result, Position::NONE),
        Exit::Throw => EvalAltResult::ErrorRuntime(result, Position::NONE),
    }
    .into())
}

/// Lets the region around decide on one group, and joins that group's paths.
fn choose(paths: &[Path<Outcome>], groups: &[(Exit, Dynamic)]) -> Fallible<Outcome> {
    with_tracer(|tracer| {
        let (graph, mut group) = (&tracer.graph, 0);
        while group + 1 < groups.len() {
            let member =
                |outcome: &Outcome| (outcome.group >= group).then(|| graph.constant(f64::from(outcome.group == group)));
            if tracer.decisions.decide(join(graph, paths, &member).unwrap_or(graph.constant(0.0)))? {
                break;
            }
            group += 1;
        }
        let values =
            joined(graph, paths, &groups[group].1, &|outcome| (outcome.group == group).then_some(&outcome.values));
        Ok(Outcome { exit: groups[group].0, values, group })
    })
}

/// The value that is `part` of the outcome on each path; `model` shows its structure.
fn joined(
    graph: &Graph,
    paths: &[Path<Outcome>],
    model: &Dynamic,
    part: &dyn Fn(&Outcome) -> Option<&Dynamic>,
) -> Dynamic {
    if paths.iter().filter_map(|path| part(&path.outcome)).all(|other| identical(model, other)) {
        return model.clone();
    }
    if let Some(array) = items(model) {
        let item = |(index, model)| joined(graph, paths, model, &|outcome| items(part(outcome)?)?.get(index));
        return array.iter().enumerate().map(item).collect::<Array>().into();
    }
    if let Some(map) = entries(model) {
        return map
            .iter()
            .map(|(key, model)| {
                (key.clone(), joined(graph, paths, model, &|outcome| entries(part(outcome)?)?.get(key)))
            })
            .collect::<Map>()
            .into();
    }
    if paths.iter().filter_map(|path| part(&path.outcome)).any(is_complex) {
        return join_parts(graph, paths, &|outcome| parts(graph, part(outcome)?)).map_or(Dynamic::UNIT, complex_value);
    }
    join(graph, paths, &|outcome| node(graph, part(outcome)?)).map_or(Dynamic::UNIT, value)
}

fn items(value: &Dynamic) -> Option<&Array> {
    value.peek()
}

fn entries(value: &Dynamic) -> Option<&Map> {
    value.peek()
}

/// Whether two values are surely the same.
pub fn identical(a: &Dynamic, b: &Dynamic) -> bool {
    alike(a, b, true)
}

/// Whether two values have the same structure, and unless `exactly`, differ in numbers at most.
fn alike(a: &Dynamic, b: &Dynamic, exactly: bool) -> bool {
    let is_number = |value: &Dynamic| value.is_int() || value.is_float() || value.is::<Symbol>() || is_complex(value);
    let all = |a: &[Dynamic], b: &[Dynamic], exactly: bool| {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| alike(a, b, exactly))
    };
    if !exactly && is_number(a) && is_number(b) {
        true
    } else if a.type_id() != b.type_id() {
        false
    } else if let (Some(a), Some(b)) = (items(a), items(b)) {
        all(a, b, exactly)
    } else if let (Some(a), Some(b)) = (entries(a), entries(b)) {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && alike(a.1, b.1, exactly))
    } else if let (Some(a), Some(b)) = (a.read_lock::<FnPtr>(), b.read_lock::<FnPtr>()) {
        a.fn_name() == b.fn_name() && all(a.curry(), b.curry(), true)
    } else if let (Some(a), Some(b)) = (a.read_lock::<Symbol>(), b.read_lock::<Symbol>()) {
        *a == *b
    } else if let (Some(a), Some(b)) = (a.read_lock::<ComplexSymbol>(), b.read_lock::<ComplexSymbol>()) {
        *a == *b
    } else if let (Some(a), Some(b)) = (a.read_lock::<Complex64>(), b.read_lock::<Complex64>()) {
        *a == *b
    } else if let (Ok(a), Ok(b)) = (a.as_float(), b.as_float()) {
        a.to_bits() == b.to_bits()
    } else if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int()) {
        a == b
    } else {
        (a.is_unit() || a.is_bool() || a.is_string() || a.is_char()) && a.to_string() == b.to_string()
    }
}

fn variable<'a>(context: &'a mut EvalContext, name: &str) -> Option<&'a mut Dynamic> {
    if name == "this" { context.this_ptr_mut() } else { context.scope_mut().get_mut(name) }
}

/// One array: `result`, then the named variables.
fn read(context: &mut EvalContext, names: &[String], result: Dynamic) -> Dynamic {
    let variables =
        names.iter().map(|name| variable(context, name).map_or(Dynamic::UNIT, |value| value.flatten_clone()));
    [result].into_iter().chain(variables).collect::<Array>().into()
}

/// The reverse of `read`; returns the result.
fn write(context: &mut EvalContext, names: &[String], values: Dynamic) -> Dynamic {
    let mut values = values.into_array().unwrap_or_default().into_iter();
    let result = values.next().unwrap_or_default();
    for (name, value) in names.iter().zip(values) {
        if let Some(mut place) = variable(context, name).and_then(|place| place.write_lock::<Dynamic>()) {
            *place = value;
        }
    }
    result
}
