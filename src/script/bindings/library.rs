//! Help, formatting, and the native parts of the standard library.

mod format;

use num_complex::Complex64;
use rhai::{Array, Dynamic, Map};

use super::field::numbers;
use super::parameters::evaluate;
use crate::expr::Var;
use crate::model::{Outcome, Problem};
use crate::script::help::records;
use crate::script::language::trace::{Symbol, is_complex};
use crate::script::language::{Argument, Call, Fallible, Registry, bind};
use crate::solver::Hardware;

pub fn register(registry: &mut Registry) {
    registry.function("help", 0..=1, |call| help(call).map(|text| call.session.print(&text)).map_err(Into::into));
    registry.function("format", 2..=2, format::format);
    registry.function("value_at", 5..=5, value_at);
    registry.function("__options", 2..=2, options);
    for (name, step) in [("sum", "+"), ("max", "max"), ("min", "min")] {
        registry.method(name, 1..=1, move |items: &Array, call| {
            let first = items
                .first()
                .cloned()
                .or((name == "sum").then(|| 0.into()))
                .ok_or_else(|| Problem::new(format!("an empty array has no `{name}`")))?;
            items
                .iter()
                .skip(1)
                .try_fold(first, |total, item| call.context.call_native_fn::<Dynamic>(step, (total, item.clone())))
        });
    }
    // Rhai's own panics at a length that no memory could hold.
    registry.engine.register_fn("pad", |items: &mut Array, length: i64, item: Dynamic| -> Fallible<()> {
        let length = usize::try_from(length).unwrap_or(0).max(items.len());
        if length > 1 << 20 && (length as f64 * size_of::<Dynamic>() as f64) > Hardware::memory().unwrap_or(1e15) {
            return Err(Problem::new(format!("an array of {length} items does not fit in memory")).into());
        }
        items.resize(length, item);
        Ok(())
    });
    registry.method("mean", 1..=1, |items: &Array, call| {
        if items.is_empty() {
            return Err(Problem::new("an empty array has no `mean`").into());
        }
        let (given, count) = (call.argument(0, "what is averaged"), items.len() as f64);
        Ok(match items.iter().any(Dynamic::is::<Complex64>) {
            true => Dynamic::from(given.each(Argument::complex)?.iter().sum::<Complex64>() / count),
            false => (numbers(given)?.iter().sum::<f64>() / count).into(),
        })
    });
}

fn help(call: &Call) -> Outcome<String> {
    let width = call.session.console.canvas().0[0].clamp(40, 100) - 2;
    let Some(given) = call.arguments.first() else { return Ok(records::overview(width)) };
    let name =
        given.clone().into_string().unwrap_or_else(|type_name| call.context.engine().map_type_name(type_name).into());
    records::help(&name, width)
}

/// Calls a closure with those of x, y, z and t that it names. A number is its own value.
fn value_at(call: &Call) -> Fallible<Dynamic> {
    let given = call.argument(0, "the profile");
    if given.any_number().is_ok() || given.value.is::<Symbol>() || is_complex(given.value) {
        return Ok(given.value.clone());
    }
    let pointer = given.closure().map_err(|_| given.expected("a number or a closure"))?;
    let slot = |var: Var| Var::OF_POINT.iter().position(|&known| known == var).unwrap_or(0);
    let arguments: Vec<Dynamic> =
        bind(given, pointer, "")?.0.into_iter().map(|var| call.arguments[1 + slot(var)].clone()).collect();
    pointer.call_raw(call.context, None, arguments)
}

/// The options of a standard-library function, checked against its record and completed from it.
///
/// An option without a default is required; a default of `()` leaves it to the function.
fn options(call: &Call) -> Fallible<Map> {
    let name = call.argument(0, "").text()?;
    let (options, record) = (call.options(1, &name)?, records::find(&name).ok_or("the function has no record")?);
    let mut complete = options.map.clone();
    for option in &record.options {
        if let Some(default) = option.default.filter(|_| !options.has(option.name)) {
            let plain =
                default.parse::<i64>().map(Dynamic::from).or_else(|_| default.parse::<f64>().map(Dynamic::from));
            let value = if default == "()" {
                Ok(Dynamic::UNIT)
            } else if default == "\"x\"" {
                Ok("x".into())
            } else {
                plain.or_else(|_| evaluate(call, default))
            };
            complete.insert(option.name.into(), value?);
            continue;
        }
        let given = options.require(option.name)?;
        match option.kind {
            Some("number") => given.number().map(drop),
            Some("count") => given.count().map(drop),
            Some("positive") => given.positive().map(drop),
            Some("range") => given.array().filter(|ends| matches!(ends[..], [low, high] if low.any_number().ok() < high.any_number().ok() && low.any_number().is_ok())).map(drop).ok_or_else(|| given.expected("[low, high], with low < high")),
            Some("point") => given.each(|part| part.number()).and_then(|parts| if parts.len() <= 3 { Ok(()) } else { Err(given.expected("up to three numbers")) }),
            Some("profile") if given.closure().is_err() => given.complex().map(drop).map_err(|_| given.expected("a number or a closure")),
            Some("direction") => super::pulse::direction(given).map(drop),
            _ => Ok(()),
        }?;
    }
    Ok(complete)
}
