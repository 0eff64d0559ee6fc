//! `param`, and the `--set` values that override it.

use num_complex::Complex64;
use rhai::Dynamic;

use crate::model::Problem;
use crate::script::language::source::{Origin, Source};
use crate::script::language::{Call, Fallible, Registry, engine, plain_complex, with_article};

pub fn register(registry: &mut Registry) {
    registry.function("param", 2..=2, |call| {
        let (name, default) = (call.argument(0, "the parameter's name").text()?, &call.arguments[1]);
        let typed = call.session.state().parameters.settings.get(&name).cloned();
        let value = typed.map_or(Ok(default.clone()), |typed| parse(call, &name, &typed, default))?;
        call.session.state().parameters.read.insert(name.into(), value.clone());
        Ok(value)
    });
}

/// A text stays as typed. Anything else is an expression, which must give what the default is.
fn parse(call: &Call, name: &str, typed: &str, default: &Dynamic) -> Fallible<Dynamic> {
    if default.is_string() {
        let unquoted = ['"', '\''].into_iter().find_map(|quote| typed.strip_prefix(quote)?.strip_suffix(quote));
        return Ok(unquoted.unwrap_or(typed).into());
    }
    let text = if default.is_array() && !typed.trim_start().starts_with('[') && typed.contains(',') {
        format!("[{typed}]")
    } else {
        typed.into()
    };
    let value = evaluate(call, &text).map(Dynamic::flatten).ok().filter(|value| !value.is_unit());
    let kind = |value: &Dynamic| with_article(call.context.engine().map_type_name(value.type_name()));
    match value {
        Some(value) if default.is_array() && !value.is_array() => Ok(vec![value].into()),
        // 1e3 is a fine number of cells, or of turns of a loop.
        Some(value)
            if default.is_int() && value.as_float().is_ok_and(|float| float.fract() == 0.0 && float.abs() < 1e15) =>
        {
            Ok((value.as_float()? as i64).into())
        }
        Some(value) if default.is_float() && value.is_int() => Ok((value.as_int()? as f64).into()),
        Some(value) if default.is::<Complex64>() && (value.is_int() || value.is_float()) => {
            Ok(Dynamic::from(plain_complex(&value).unwrap_or_default()))
        }
        Some(value) if default.is_unit() || kind(&value) == kind(default) => Ok(value),
        None if default.is_unit() => Ok(typed.into()),
        _ => Err(Problem::new(format!("--set {name}={typed} must give {}, as the default does", kind(default))).into()),
    }
}

/// The value of an expression that stands by itself.
pub fn evaluate(call: &Call, text: &str) -> Fallible<Dynamic> {
    let source = Source::of_text("value", text, Origin::Builtin, 1);
    call.context.engine().eval_ast(&engine::compile(call.context.engine(), call.session, &source, Vec::new())?)
}
