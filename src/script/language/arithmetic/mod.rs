//! Operators and elementary functions, on numbers, symbols and fields alike.
//!
//! They replace Rhai's own: `1/2` is 0.5, whole numbers that overflow become floats, and floats
//! compare exactly. A truth value counts as 1 or 0 in sums and products. The modules below replace those of
//! Rhai's comparisons, array methods and ranges that would give a wrong answer in silence.

mod arrays;
mod comparison;
mod complex;
mod labels;
mod sorting;
mod whole;

use std::any::TypeId;

use rhai::{Dynamic, Engine};

pub use comparison::lacks_order;

use super::call::Registry;
use super::fault::Fallible;
use super::trace::{self, Symbol};
use super::values::{FieldHandle, integer, plain};
use crate::expr::{Binary, Node, Unary};
use labels::{label_of_function, label_of_operation};

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Of(Binary),
    /// With the sign of the dividend, as in Rhai.
    Remainder,
}

impl Operator {
    fn on_floats(self, a: f64, b: f64) -> f64 {
        if let Operator::Of(function) = self { function.apply(a, b) } else { a % b }
    }

    fn on_nodes<'g>(self, a: Node<'g>, b: Node<'g>) -> Node<'g> {
        if let Operator::Of(function) = self { a.combine(function, b) } else { a - b * (a / b).apply(Unary::Trunc) }
    }

    /// `None` where the result is no whole number, or too large for one.
    fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Operator::Of(Binary::Add) => a.checked_add(b),
            Operator::Of(Binary::Sub) => a.checked_sub(b),
            Operator::Of(Binary::Mul) => a.checked_mul(b),
            Operator::Of(Binary::Div) => a.checked_div(b).filter(|quotient| quotient * b == a),
            Operator::Of(Binary::Pow) => a.checked_pow(b.try_into().ok()?),
            Operator::Of(Binary::Min) => Some(a.min(b)),
            Operator::Of(Binary::Max) => Some(a.max(b)),
            Operator::Remainder => a.checked_rem(b),
            Operator::Of(_) => None,
        }
    }
}

fn binary(symbol: &str, operator: Operator, a: &Dynamic, b: &Dynamic) -> Fallible<Dynamic> {
    if let Some(result) = integer(a).zip(integer(b)).and_then(|(a, b)| operator.on_integers(a, b)) {
        return Ok(result.into());
    }
    if let (Some(a), Some(b)) = (plain(a), plain(b)) {
        return Ok(operator.on_floats(a, b).into());
    }
    let fields = [a, b].map(|value| value.read_lock::<FieldHandle>().map(|field| field.0.clone()));
    let name = || label_of_operation(symbol, [a, b]);
    let result = match (&fields, plain(a), plain(b)) {
        ([Some(a), Some(b)], ..) => a.combine(b, name(), |a, b| operator.on_floats(a, b))?,
        ([Some(a), None], _, Some(b)) => a.with_values(name(), a.values.mapv(|a| operator.on_floats(a, b))),
        ([None, Some(b)], Some(a), _) => b.with_values(name(), b.values.mapv(|b| operator.on_floats(a, b))),
        _ => return trace::compute([a, b], |[a, b]| operator.on_nodes(a, b)),
    };
    Ok(Dynamic::from(FieldHandle::from(result)))
}

fn unary(name: &str, function: Unary, a: &Dynamic) -> Fallible<Dynamic> {
    let exact = a.as_int().ok().and_then(|whole| match function {
        Unary::Neg => whole.checked_neg(),
        Unary::Abs => whole.checked_abs(),
        _ => function.is_staircase().then_some(whole),
    });
    if let Some(field) = a.read_lock::<FieldHandle>() {
        let name = label_of_function(name, &field.0);
        return Ok(Dynamic::from(FieldHandle::from(
            field.0.with_values(name, field.0.values.mapv(|value| function.apply(value))),
        )));
    }
    match (exact, plain(a)) {
        (Some(whole), _) => Ok(whole.into()),
        (_, Some(value)) => Ok(function.apply(value).into()),
        _ => trace::compute([a], |[a]| a.apply(function)),
    }
}

/// Stands for an `if` that the source pass took for an operand, but that gave nothing. What follows it is
/// then a statement of its own: `-x`, `+x` or `[x]`.
#[derive(Clone)]
struct Absent;

fn register_absent(engine: &mut Engine) {
    engine.register_fn("__operand", |value: Dynamic| if value.is_unit() { Dynamic::from(Absent) } else { value });
    for sign in ["+", "-"] {
        engine.register_fn(sign, move |context: rhai::NativeCallContext, _: Absent, value: Dynamic| {
            context.call_native_fn::<Dynamic>(sign, (value,))
        });
    }
    engine.register_indexer_get(|_: &mut Absent, item: Dynamic| vec![item]);
}

pub fn register(registry: &mut Registry) {
    let [int, float, truth, symbol, field] = [
        TypeId::of::<i64>(),
        TypeId::of::<f64>(),
        TypeId::of::<bool>(),
        TypeId::of::<Symbol>(),
        TypeId::of::<FieldHandle>(),
    ];
    let mut operands = comparison::pairs(&[int, float, truth, symbol, field]);
    operands.retain(|pair| !(pair.contains(&symbol) && pair.contains(&field)));
    let engine = &mut *registry.engine;
    for register in
        [comparison::register, sorting::register, arrays::register, whole::register, complex::register, register_absent]
    {
        register(engine);
    }

    use Binary::*;
    let named = [
        ("+", Add),
        ("-", Sub),
        ("*", Mul),
        ("/", Div),
        ("**", Pow),
        ("pow", Pow),
        ("min", Min),
        ("max", Max),
        ("atan2", Atan2),
        ("atan", Atan2),
    ];
    for (name, operator) in
        named.map(|(name, function)| (name, Operator::Of(function))).into_iter().chain([("%", Operator::Remainder)])
    {
        for pair in &operands {
            engine.register_raw_fn(name, pair, move |_, arguments| binary(name, operator, arguments[0], arguments[1]));
            if !name.starts_with(char::is_alphabetic) {
                engine.register_raw_fn(format!("{name}="), pair, move |_, arguments| {
                    binary(name, operator, arguments[0], arguments[1]).map(|result| *arguments[0] = result)
                });
            }
        }
    }

    let others = [("-", Unary::Neg), ("log", Unary::Ln), ("ceiling", Unary::Ceil), ("int", Unary::Trunc)];
    for (name, function) in Unary::NAMED.into_iter().chain(others) {
        for operand in [int, float, symbol, field] {
            engine.register_raw_fn(name, [operand], move |_, arguments| unary(name, function, arguments[0]));
        }
    }
    engine.register_raw_fn("to_int", [symbol], |_, arguments| unary("", Unary::Trunc, arguments[0]));
    engine.register_raw_fn("sign", [symbol], |_, arguments| trace::compute([arguments[0]], |[a]| a.sign()));
    for name in ["to_float", "+"] {
        engine.register_fn(name, |symbol: Symbol| symbol);
    }
    engine.register_type_with_name::<Symbol>("f64");
    for name in ["to_string", "to_debug", "print", "debug"] {
        engine.register_raw_fn::<()>(name, [symbol], |_, _| Err(trace::abandon("it turns an argument into text")));
    }
    registry.names.extend(
        Unary::NAMED
            .iter()
            .map(|entry| entry.0)
            .chain(["log", "pow", "min", "max", "atan2", "complex", "re", "im", "arg", "conj"])
            .map(String::from),
    );
}
