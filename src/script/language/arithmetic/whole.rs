//! Where whole numbers and floats meet: ranges, conversion, and tests that Rhai has for only one of the two.
//! `6 / 3` is whole and `6.0 / 3` is not, and a script should not have to know.

use std::any::TypeId;
use std::ops::{Range, RangeInclusive};

use rhai::{Dynamic, Engine};

use super::comparison::{AT_MOST, BELOW, compare, pairs};
use crate::model::{Outcome, Problem};
use crate::script::language::source::lexer::whole_number;
use crate::script::language::trace::Symbol;
use crate::script::language::{Fallible, plain};

pub fn register(engine: &mut Engine) {
    register_ranges(engine);
    engine.register_fn("to_int", |value: f64| -> Fallible<i64> {
        Ok(whole_number(value.trunc()).ok_or_else(|| {
            Problem::new(format!("`to_int` cannot make a whole number of {}", crate::text::number(value)))
                .help("it takes finite numbers up to 9.2e18; `trunc` takes any")
        })?)
    });
    for (name, answer) in [("is_nan", false), ("is_infinite", false), ("is_finite", true)] {
        engine.register_fn(name, move |_: i64| answer).register_get(name, move |_: &mut i64| answer);
    }
    engine.register_fn("is_even", |value: f64| value % 2.0 == 0.0);
    engine.register_fn("is_odd", |value: f64| value.abs() % 2.0 == 1.0);
}

fn register_ranges(engine: &mut Engine) {
    let [int, float] = [TypeId::of::<i64>(), TypeId::of::<f64>()];
    for pair in pairs(&[int, float]) {
        if pair != [int; 2] {
            for name in ["..", "range"] {
                engine.register_raw_fn(name, pair, |_, ends| Ok(range_end(ends[0])?..range_end(ends[1])?));
            }
            engine.register_raw_fn("..=", pair, |_, ends| Ok(range_end(ends[0])?..=range_end(ends[1])?));
        }
        for types in [int, float].map(|step| [pair[0], pair[1], step]).into_iter().filter(|types| *types != [int; 3]) {
            engine.register_raw_fn("range", types, |_, given| {
                let [first, end, step] = [0, 1, 2].map(|index| plain(given[index]).unwrap_or(f64::NAN));
                Ok(Steps::new(first, end, step)?)
            });
        }
    }
    engine.register_type_with_name::<Steps>("range").register_iterator::<Steps>();

    // As in the patterns of `switch`, a range holds the floats between its ends too.
    for number in [float, TypeId::of::<Symbol>()] {
        engine.register_raw_fn("contains", [TypeId::of::<Range<i64>>(), number], |_, given| {
            let Range { start, end } = given[0].clone_cast::<Range<i64>>();
            Ok(compare(AT_MOST, &start.into(), given[1])? && compare(BELOW, given[1], &end.into())?)
        });
        engine.register_raw_fn("contains", [TypeId::of::<RangeInclusive<i64>>(), number], |_, given| {
            let (start, end) = given[0].clone_cast::<RangeInclusive<i64>>().into_inner();
            Ok(compare(AT_MOST, &start.into(), given[1])? && compare(AT_MOST, given[1], &end.into())?)
        });
    }
}

fn range_end(value: &Dynamic) -> Outcome<i64> {
    value.as_int().ok().or_else(|| whole_number(plain(value)?)).ok_or_else(|| {
        Problem::new(format!("a range needs whole numbers, but one end is {value}"))
            .help("`round` it; `linspace(a, b, n)` gives floats, and `a <= x && x < b` tests for an interval")
    })
}

/// The floats first + k·step that lie before an end. Rhai's own adds the step up, and so takes eleven
/// steps of 0.1 from 0 to 1.
#[derive(Clone)]
struct Steps {
    first: f64,
    step: f64,
    indices: Range<u64>,
}

impl Steps {
    fn new(first: f64, end: f64, step: f64) -> Outcome<Steps> {
        let steps = (end - first) / step;
        if first + step == first || steps.is_nan() {
            return Err(Problem::new(format!("`range` cannot go from {first} to {end} in steps of {step}")));
        }
        // A value that misses the end only by rounding is the end, and so is left out.
        let rounding = 4.0 * f64::EPSILON * (first.abs() + end.abs()) / step.abs();
        let count = if steps > 0.0 && steps.is_finite() { (steps - rounding.min(0.5)).ceil().max(1.0) } else { steps };
        Ok(Steps { first, step, indices: 0..count as u64 })
    }
}

impl Iterator for Steps {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.indices.next().map(|index| self.first + index as f64 * self.step)
    }
}
