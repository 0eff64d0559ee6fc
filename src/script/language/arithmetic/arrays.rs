//! The methods of arrays and maps in which Rhai's own hide a mistake: they take any answer of a test that is not
//! `true` for false, and ignore an index that is out of range.

use rhai::{Array, Dynamic, Engine, EvalAltResult, FnPtr, Map, NativeCallContext, Position};

use super::comparison::lacks_order;
use super::sorting::changing;
use crate::model::Problem;
use crate::script::language::{Fallible, with_article};

type Context<'a> = NativeCallContext<'a>;

pub fn register(engine: &mut Engine) {
    register_searches(engine);
    register_for_maps(engine);
    engine.register_fn("filter", |context: Context, items: &mut Array, test: FnPtr| {
        divide(&context, items, &test, true).map(|(passed, _)| passed)
    });
    for (name, kept) in [("retain", true), ("drain", false)] {
        changing(name).register_into_engine(engine, move |context: Context, items: &mut Array, test: FnPtr| {
            divide(&context, items, &test, kept).map(|(staying, removed)| {
                *items = staying;
                removed
            })
        });
    }
    changing("dedup").register_into_engine(engine, dedup);
    changing("set").register_into_engine(engine, set);
    for (name, backward) in [("reduce", false), ("reduce_rev", true)] {
        engine.register_fn(name, move |context: Context, items: &mut Array, step: FnPtr| {
            reduce(&context, items, &step, backward)
        });
    }
}

fn register_searches(engine: &mut Engine) {
    engine.register_fn("some", |context: Context, items: &mut Array, test: FnPtr| {
        first(&context, items, &test, 0, true).map(|found| found.is_some())
    });
    engine.register_fn("all", |context: Context, items: &mut Array, test: FnPtr| {
        first(&context, items, &test, 0, false).map(|found| found.is_none())
    });
    let index_of = |context: Context, items: &mut Array, test: FnPtr, start: i64| {
        first(&context, items, &test, start, true).map(|found| found.map_or(-1, |index| index as i64))
    };
    let find = |context: Context, items: &mut Array, test: FnPtr, start: i64| {
        first(&context, items, &test, start, true).map(|found| found.map_or(Dynamic::UNIT, |at| items[at].clone()))
    };
    engine.register_fn("index_of", index_of).register_fn("find", find);
    engine.register_fn("index_of", move |context: Context, items: &mut Array, test: FnPtr| {
        index_of(context, items, test, 0)
    });
    engine.register_fn("find", move |context: Context, items: &mut Array, test: FnPtr| find(context, items, test, 0));
}

fn register_for_maps(engine: &mut Engine) {
    engine.register_fn("filter", |context: Context, entries: &mut Map, test: FnPtr| {
        divide_map(&context, entries, &test, true).map(|(passed, _)| passed)
    });
    for (name, kept) in [("retain", true), ("drain", false)] {
        changing(name).register_into_engine(engine, move |context: Context, entries: &mut Map, test: FnPtr| {
            divide_map(&context, entries, &test, kept).map(|(staying, removed)| {
                *entries = staying;
                removed
            })
        });
    }
}

/// What a test says. Nothing, as from an `if` without `else`, is false.
fn verdict(context: &Context, answer: Dynamic) -> Fallible<bool> {
    let answer = answer.flatten();
    if answer.is_bool() || answer.is_unit() {
        return Ok(answer.as_bool().unwrap_or(false));
    }
    let gives = with_article(context.engine().map_type_name(answer.type_name()));
    Err(Problem::new(format!("the closure for `{}` must give true or false, but gives {gives}", context.fn_name()))
        .help("end it in a comparison, such as `|v| v % 2 != 0`")
        .into())
}

/// The test may take the item as `this` or as a parameter, and then its index.
fn passes(context: &Context, test: &FnPtr, item: &mut Dynamic, index: usize) -> Fallible<bool> {
    let index = [Dynamic::from(index as i64)];
    verdict(context, test.call_raw_with_extra_args(context.fn_name(), context, Some(item), [], index, Some(0))?)
}

/// The index of the first item from `start` on whose test says `wanted`. A negative start counts from the end.
fn first(context: &Context, items: &mut Array, test: &FnPtr, start: i64, wanted: bool) -> Fallible<Option<usize>> {
    let start = if start < 0 { (start + items.len() as i64).max(0) } else { start };
    for (index, item) in items.iter_mut().enumerate().skip(start as usize) {
        if passes(context, test, item, index)? == wanted {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The items whose test says `wanted`, and the others.
fn divide(context: &Context, items: &mut Array, test: &FnPtr, wanted: bool) -> Fallible<(Array, Array)> {
    let (mut chosen, mut others) = (Array::new(), Array::new());
    for (index, item) in items.iter_mut().enumerate() {
        let part = if passes(context, test, item, index)? == wanted { &mut chosen } else { &mut others };
        part.push(item.clone());
    }
    Ok((chosen, others))
}

/// As `divide`; the test takes the key, and the value as `this` or as a parameter.
fn divide_map(context: &Context, entries: &mut Map, test: &FnPtr, wanted: bool) -> Fallible<(Map, Map)> {
    let (mut chosen, mut others) = (Map::new(), Map::new());
    for (key, value) in entries {
        let answer =
            test.call_raw_with_extra_args(context.fn_name(), context, Some(value), [key.as_str().into()], [], Some(1))?;
        let part = if verdict(context, answer)? == wanted { &mut chosen } else { &mut others };
        part.insert(key.clone(), value.clone());
    }
    Ok((chosen, others))
}

fn dedup(context: Context, items: &mut Array, same: FnPtr) -> Fallible<()> {
    let mut kept: Array = items.iter().take(1).cloned().collect();
    for item in items.iter().skip(1) {
        if !verdict(&context, same.call_raw(&context, None, [kept[kept.len() - 1].clone(), item.clone()])?)? {
            kept.push(item.clone());
        }
    }
    *items = kept;
    Ok(())
}

fn set(items: &mut Array, index: i64, value: Dynamic) -> Fallible<()> {
    let length = items.len();
    let from_start = usize::try_from(if index < 0 { index + length as i64 } else { index });
    let item = from_start.ok().and_then(|at| items.get_mut(at));
    *item.ok_or(EvalAltResult::ErrorArrayBounds(length, index, Position::NONE))? = value;
    Ok(())
}

/// Without a first value the total begins as nothing. A step that asks for its order, as
/// `|a, b| if a > b { a } else { b }` does, begins with the first item instead.
fn reduce(context: &Context, items: &mut Array, step: &FnPtr, backward: bool) -> Fallible<Dynamic> {
    let mut total = Dynamic::UNIT;
    for round in 0..items.len() {
        let at = if backward { items.len() - 1 - round } else { round };
        let (item, index) = (Some(&mut items[at]), [Dynamic::from(at as i64)]);
        total = match step.call_raw_with_extra_args(context.fn_name(), context, item, [total], index, Some(1)) {
            Err(error) if round == 0 && lacks_order(&error) => items[at].clone(),
            outcome => outcome?,
        };
    }
    Ok(total)
}
