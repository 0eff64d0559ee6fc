//! `param`, and the `--set` values that override it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rhai::{Dynamic, Map};

use crate::model::{Outcome, Problem};
use crate::script::language::call::{Call, Fallible, Registry, choices};
use crate::script::language::peek::Peek;
use crate::script::language::source::{Origin, Source, lexer, preflight};
use crate::script::language::{engine, explain};

#[derive(Default)]
pub struct Parameters {
    /// From `--set`, as typed.
    settings: BTreeMap<String, String>,
    /// What `param` has returned.
    read: Map,
}

impl Parameters {
    pub fn new(given: Vec<(String, String)>) -> Outcome<Parameters> {
        let mut settings = BTreeMap::new();
        for (name, value) in given {
            if settings.insert(name.clone(), value).is_some() {
                return Err(Problem::new(format!("--set gives `{name}` twice")));
            }
        }
        Ok(Parameters { settings, read: Map::new() })
    }

    /// Fails if a script is sure never to read one of the settings.
    pub fn check_against(&self, script: &str) -> Outcome<()> {
        let names = lexer::lex(script).ok().and_then(|trees| preflight::parameter_names(&trees));
        names.map_or(Ok(()), |names| self.check_among(&names))
    }

    fn check_among(&self, known: &[String]) -> Outcome<()> {
        let Some(name) = self.settings.keys().find(|name| !known.contains(name)) else { return Ok(()) };
        let mut known: Vec<&str> = known.iter().map(String::as_str).collect();
        known.sort();
        known.dedup();
        let help = if known.is_empty() {
            format!("the script would read it with `param(\"{name}\", default)`")
        } else {
            choices(name, &known, "`", "the script reads")
        };
        Err(Problem::new(format!("--set gives `{name}`, but no `param` reads it")).help(help))
    }

    pub fn check_read(&self) -> Outcome<()> {
        self.check_among(&self.read.keys().map(ToString::to_string).collect::<Vec<_>>())
    }

    pub fn json(&self) -> String {
        fn convert(value: &Dynamic) -> serde_json::Value {
            let number = value.as_int().map(Into::into).or_else(|_| value.as_float().map(Into::into));
            let array = || value.peek::<rhai::Array>().map(|items| items.iter().map(convert).collect());
            let map = || {
                value
                    .peek::<Map>()
                    .map(|map| map.iter().map(|(key, value)| (key.to_string(), convert(value))).collect())
            };
            number
                .or_else(|_| value.as_bool().map(Into::into))
                .ok()
                .or_else(array)
                .or_else(map)
                .unwrap_or_else(|| value.to_string().into())
        }
        convert(&self.read.clone().into()).to_string()
    }
}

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
    let kind = |value: &Dynamic| explain::with_article(call.context.engine().map_type_name(value.type_name()));
    match value {
        Some(value) if default.is_array() && !value.is_array() => Ok(vec![value].into()),
        // 1e3 is a fine number of cells, or of turns of a loop.
        Some(value)
            if default.is_int() && value.as_float().is_ok_and(|float| float.fract() == 0.0 && float.abs() < 1e15) =>
        {
            Ok((value.as_float()? as i64).into())
        }
        Some(value) if default.is_float() && value.is_int() => Ok((value.as_int()? as f64).into()),
        Some(value) if default.is_unit() || kind(&value) == kind(default) => Ok(value),
        None if default.is_unit() => Ok(typed.into()),
        _ => Err(Problem::new(format!("--set {name}={typed} must give {}, as the default does", kind(default))).into()),
    }
}

/// The value of an expression that stands by itself.
pub fn evaluate(call: &Call, text: &str) -> Fallible<Dynamic> {
    let source = Arc::new(Source {
        name: "value".into(),
        text: text.into(),
        origin: Origin::Builtin,
        folder: PathBuf::new(),
        first_line: 1,
    });
    call.context.engine().eval_ast(&engine::compile(call.context.engine(), call.session, &source, Vec::new())?)
}
