//! Comparisons. Floats compare exactly. Rhai calls any comparison of unlike kinds false; here only
//! `==` does, and asking for their order is an error.

use std::any::TypeId;
use std::cmp::Ordering::{self, Equal, Greater, Less};

use num_complex::Complex64;
use rhai::{Array, Dynamic, Engine, EvalAltResult, Map, NativeCallContext};

use crate::expr::Binary;
use crate::model::Problem;
use crate::script::language::source::lexer::whole_number;
use crate::script::language::trace::{self, ComplexSymbol, Symbol};
use crate::script::language::{Fallible, Fault, FieldHandle, Peek, plain, with_article};

/// The outcomes of comparing a with b that make a comparison true; `None` is for NaN.
pub type Relation = &'static [Option<Ordering>];

pub const BELOW: Relation = &[Some(Less)];
pub const AT_MOST: Relation = &[Some(Less), Some(Equal)];
const ORDERS: [(&str, Relation); 4] =
    [("<", BELOW), ("<=", AT_MOST), (">", &[Some(Greater)]), (">=", &[Some(Greater), Some(Equal)])];
const EQUALITIES: [(&str, Relation); 2] = [("==", &[Some(Equal)]), ("!=", &[Some(Less), Some(Greater), None])];

/// The middle of the message for two values that have no order.
const NO_ORDER: &str = " cannot be ordered against ";

pub fn register(engine: &mut Engine) {
    let numbers = [TypeId::of::<i64>(), TypeId::of::<f64>(), TypeId::of::<Symbol>()];
    let [truth, field] = [TypeId::of::<bool>(), TypeId::of::<FieldHandle>()];
    for (name, relation) in ORDERS.into_iter().chain(EQUALITIES) {
        for pair in pairs(&[&numbers[..], &[truth, field]].concat()) {
            if pair.iter().all(|kind| numbers.contains(kind)) {
                engine.register_raw_fn(name, pair, move |_, arguments| compare(relation, arguments[0], arguments[1]));
            } else if pair != [truth; 2] {
                engine.register_raw_fn::<bool>(name, pair, move |context, _| {
                    Err(if pair.contains(&field) { whole_field(&context) } else { truth_and_number(&context) })
                });
            }
        }
    }
    for (name, relation) in ORDERS {
        engine.register_raw_fn(name, [TypeId::of::<Dynamic>(); 2], move |context, arguments| {
            in_order(&context, relation, arguments[0], arguments[1])
        });
    }
    engine.register_fn("__concrete", |value: Dynamic| -> Fallible<Dynamic> {
        match trace::is_active() && hides_symbol(&value) {
            true => Err(trace::abandon("`switch` reads its arguments; `if` would compile")),
            false => Ok(as_pattern(&value)),
        }
    });
}

pub fn is_number(value: &Dynamic) -> bool {
    value.is_int() || value.is_float() || value.is::<Symbol>()
}

/// Compares numbers and symbols.
pub fn compare(relation: Relation, a: &Dynamic, b: &Dynamic) -> Fallible<bool> {
    if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int()) {
        return Ok(relation.contains(&Some(a.cmp(&b))));
    }
    if let (Some(a), Some(b)) = (plain(a), plain(b)) {
        return Ok(relation.contains(&a.partial_cmp(&b)));
    }
    let (function, operands) = match relation {
        [Some(Less)] => (Binary::Less, [a, b]),
        [Some(Greater)] => (Binary::Less, [b, a]),
        [Some(Less), Some(Equal)] => (Binary::LessEqual, [a, b]),
        [Some(Greater), Some(Equal)] => (Binary::LessEqual, [b, a]),
        _ => (Binary::Equal, [a, b]),
    };
    Ok(trace::decide(&trace::compute(operands, |[a, b]| a.combine(function, b))?)? != relation.contains(&None))
}

/// Compares two numbers, two texts or two truth values. No other pair has an order.
pub fn in_order(context: &NativeCallContext, relation: Relation, a: &Dynamic, b: &Dynamic) -> Fallible<bool> {
    let is_text = |value: &Dynamic| value.is_string() || value.is_char();
    if (is_number(a) && is_number(b)) || (a.is_bool() && b.is_bool()) {
        compare(relation, a, b)
    } else if is_text(a) && is_text(b) {
        Ok(relation.contains(&Some(a.to_string().cmp(&b.to_string()))))
    } else if trace::is_active() {
        // A trace also walks paths that no point takes. So this ends only its path, as `throw` does.
        Err(EvalAltResult::ErrorRuntime(Dynamic::UNIT, context.call_position()).into())
    } else {
        Err(Fault { problem: no_order(context.engine(), [a, b]), origin: context.call_position() }.into())
    }
}

/// Whether an error comes from asking for the order of two values that have none.
pub fn lacks_order(error: &EvalAltResult) -> bool {
    let EvalAltResult::ErrorRuntime(payload, _) = error.unwrap_inner() else { return false };
    payload.peek::<Fault>().map_or(trace::is_active(), |fault| fault.problem.message.contains(NO_ORDER))
}

fn no_order(engine: &Engine, values: [&Dynamic; 2]) -> Problem {
    let [a, b] = values.map(|value| with_article(engine.map_type_name(value.type_name())));
    let either = |test: fn(&Dynamic) -> bool| values.into_iter().any(test);
    Problem::new(format!("{a}{NO_ORDER}{b}")).help(match () {
        _ if either(Dynamic::is::<Complex64>) => "compare its `.re`, its `.im` or its `abs(..)`",
        _ if either(Dynamic::is_fnptr) => "call the closure, and compare its value: `depth(t) > 1`",
        _ if either(Dynamic::is_unit) => {
            "a variable without a value, or an `if` without `else`, gives nothing; test for that with `== ()`"
        }
        _ if either(Dynamic::is_array) => "compare one item, such as `a[0]` or `max(a)`, or all: `a.all(|v| v > 1)`",
        _ if either(Dynamic::is_map) => "compare one of its entries: `map.name > 1`",
        _ if either(Dynamic::is_string) => "`parse_float(text)` reads a number from a text",
        _ => "compare one number of it; `help(..)` lists what it holds",
    })
}

pub fn whole_field(context: &NativeCallContext) -> Box<EvalAltResult> {
    let problem = Problem::new("a field cannot be compared as a whole")
        .help("compare one number of it, such as `field.max()` or `(a - b).norm(inf)`");
    Fault { problem, origin: context.call_position() }.into()
}

/// It would hide `0 < x < 1` and the like.
fn truth_and_number(context: &NativeCallContext) -> Box<EvalAltResult> {
    let problem =
        Problem::new("this compares a truth value with a number").help("write `a < x && x < b` for `a < x < b`");
    Fault { problem, origin: context.call_position() }.into()
}

fn hides_symbol(value: &Dynamic) -> bool {
    value.is::<Symbol>()
        || value.is::<ComplexSymbol>()
        || value.peek::<Array>().is_some_and(|items| items.iter().any(hides_symbol))
        || value.peek::<Map>().is_some_and(|entries| entries.values().any(hides_symbol))
}

/// A value as the source pass writes the patterns of `switch`, which matches by type where `==` does not:
/// 2.0 as 2, and a character as a text.
fn as_pattern(value: &Dynamic) -> Dynamic {
    if let Some(items) = value.peek::<Array>() {
        items.iter().map(as_pattern).collect::<Array>().into()
    } else if let Some(entries) = value.peek::<Map>() {
        entries.iter().map(|(key, value)| (key.clone(), as_pattern(value))).collect::<Map>().into()
    } else if value.is_char() {
        value.to_string().into()
    } else {
        value.as_float().ok().and_then(whole_number).map_or_else(|| value.clone(), Dynamic::from)
    }
}

pub fn pairs(types: &[TypeId]) -> Vec<[TypeId; 2]> {
    types.iter().flat_map(|&a| types.iter().map(move |&b| [a, b])).collect()
}
