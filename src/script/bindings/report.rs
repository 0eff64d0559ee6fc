//! `report`: the values that a sweep gathers.

use num_complex::Complex64;
use rhai::{Dynamic, Map};
use serde_json::Value;

use crate::model::Outcome;
use crate::script::language::{Argument, Peek, Registry};

pub fn register(registry: &mut Registry) {
    registry.function("report", 1..=2, |call| {
        let (given, mut entries) = (call.argument(call.arguments.len() - 1, "the reported value"), Vec::new());
        let name = match call.arguments.len() {
            1 if given.value.is_map() => String::new(),
            1 => return Err(given.expected("a map, if no name comes before it").into()),
            _ => call.argument(0, "the name").text()?,
        };
        flatten(name, given, &mut entries)?;
        for (name, value) in entries {
            call.session.print(&format!("{name} = {}", value.as_str().map_or_else(|| value.to_string(), String::from)));
            let reported = &mut call.session.state().reported;
            match reported.iter_mut().find(|entry| entry.0 == name) {
                Some(entry) => entry.1 = value,
                None => reported.push((name, value)),
            }
        }
        Ok(())
    });
}

/// An array or a map gives a value for each of its items, and a complex number for each of its parts.
fn flatten(name: String, given: Argument, entries: &mut Vec<(String, Value)>) -> Outcome<()> {
    let value: &Dynamic = given.value;
    if let Some(items) = given.array() {
        return items
            .into_iter()
            .enumerate()
            .try_for_each(|(index, item)| flatten(format!("{name}[{index}]"), item, entries));
    }
    if let Some(map) = value.peek::<Map>() {
        let inner = |key| if name.is_empty() { format!("{key}") } else { format!("{name}.{key}") };
        return map.iter().try_for_each(|(key, item)| flatten(inner(key), given.part(item), entries));
    }
    // JSON has no infinity and no NaN, so those become text.
    let float = |number: f64| if number.is_finite() { number.into() } else { number.to_string().into() };
    if let Some(number) = value.peek::<Complex64>() {
        entries
            .extend([(format!("{name}.re"), float(number.re + 0.0)), (format!("{name}.im"), float(number.im + 0.0))]);
        return Ok(());
    }
    let plain = value
        .as_int()
        .map(Value::from)
        .or_else(|_| value.as_bool().map(Value::from))
        .or_else(|_| value.as_float().map(float));
    let wrong = |_| given.expected("a number, a truth value or a text, or an array or map of those");
    entries.push((name, plain.or_else(|_| given.text().map(Value::from)).map_err(wrong)?));
    Ok(())
}
