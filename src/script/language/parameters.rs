//! The `--set` values of a script, and the parameters that it has read.

use std::collections::BTreeMap;

use rhai::{Dynamic, Map};

use super::source::{lexer, preflight};
use super::values::Peek;
use crate::model::{Outcome, Problem};
use crate::script::help::choices;

#[derive(Default)]
pub struct Parameters {
    /// From `--set`, as typed.
    pub settings: BTreeMap<String, String>,
    /// What `param` has returned.
    pub read: Map,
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
