//! Sorting. Rhai's own takes no mix of whole numbers and floats, and leaves an array as it is when the
//! comparing closure gives a float or fails.

use rhai::{Array, Dynamic, Engine, FnPtr, FuncRegistration, NativeCallContext};

use super::comparison::{BELOW, compare, in_order, is_number};
use crate::model::Problem;
use crate::script::language::trace::identical;
use crate::script::language::{Fallible, with_article};

/// Each `sort` changes its array; the `order` of the same ending gives a sorted copy.
pub fn register(engine: &mut Engine) {
    for (ending, falling) in [("", false), ("_desc", true)] {
        let copy = move |context: NativeCallContext, items: &mut Array| {
            sorted(items, &|a, b| comes_first(&context, a, b, falling))
        };
        engine.register_fn(format!("order{ending}"), copy);
        changing(&format!("sort{ending}"))
            .register_into_engine(engine, move |context: NativeCallContext, items: &mut Array| {
                copy(context, items).map(|sorted| *items = sorted)
            });
    }
    for ending in ["", "_by"] {
        let copy = |context: NativeCallContext, items: &mut Array, comparer: FnPtr| {
            sorted(items, &|a, b| comes_first_by(&context, &comparer, a, b))
        };
        engine.register_fn(format!("order{ending}"), copy);
        changing(&format!("sort{ending}")).register_into_engine(
            engine,
            move |context: NativeCallContext, items: &mut Array, comparer: FnPtr| {
                copy(context, items, comparer).map(|sorted| *items = sorted)
            },
        );
    }
    changing("sort").register_into_engine(engine, |context: NativeCallContext, items: &mut Array, function: &str| {
        let comparer = FnPtr::new(function)?;
        sorted(items, &|a, b| comes_first_by(&context, &comparer, a, b)).map(|sorted| *items = sorted)
    });
}

/// A method that changes its object, and so refuses a constant.
pub fn changing(name: &str) -> FuncRegistration {
    FuncRegistration::new(name).with_purity(false)
}

/// NaN comes last in either direction.
fn comes_first(context: &NativeCallContext, a: &Dynamic, b: &Dynamic, falling: bool) -> Fallible<bool> {
    let (low, high) = if falling { (b, a) } else { (a, b) };
    Ok(in_order(context, BELOW, low, high)? || (is_nan(b) && !is_nan(a)))
}

fn is_nan(value: &Dynamic) -> bool {
    value.as_float().is_ok_and(f64::is_nan)
}

/// The closure says so by a negative number or by `true`. Nothing counts as a tie, and so does inf − inf.
fn comes_first_by(context: &NativeCallContext, comparer: &FnPtr, a: &Dynamic, b: &Dynamic) -> Fallible<bool> {
    let answer = comparer.call_raw(context, None, [a.clone(), b.clone()])?.flatten();
    let gives = match answer.as_bool() {
        Ok(truth) => return Ok(truth),
        _ if answer.is_unit() || (is_nan(&answer) && identical(a, b)) => return Ok(false),
        _ if is_nan(&answer) => "nan".into(),
        _ if is_number(&answer) => return compare(BELOW, &answer, &Dynamic::ZERO),
        _ => with_article(context.engine().map_type_name(answer.type_name())),
    };
    Err(Problem::new(format!("the closure that compares two items for sorting gives {gives}"))
        .help("it must give a negative number, or true, if the first belongs first: `|p, q| p - q`")
        .into())
}

/// A stable merge sort. The standard library's cannot pass an error on, and panics at an inconsistent order.
fn sorted(items: &[Dynamic], comes_first: &dyn Fn(&Dynamic, &Dynamic) -> Fallible<bool>) -> Fallible<Array> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (left, right) = items.split_at(items.len() / 2);
    let mut left = sorted(left, comes_first)?.into_iter().peekable();
    let mut right = sorted(right, comes_first)?.into_iter().peekable();
    let mut merged = Array::with_capacity(items.len());
    while let (Some(earlier), Some(later)) = (left.peek(), right.peek()) {
        merged.extend(if comes_first(later, earlier)? { right.next() } else { left.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}
