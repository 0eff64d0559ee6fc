//! Named numbers and texts: what a checkpoint holds besides the fields.

use std::collections::BTreeMap;

use super::{Outcome, Problem};

#[derive(Clone, Default)]
pub struct Archive {
    pub numbers: BTreeMap<String, Vec<f64>>,
    pub texts: BTreeMap<String, String>,
}

impl Archive {
    pub fn damaged(name: &str) -> Problem {
        Problem::new(format!("it is damaged: its entry `{name}` is missing or malformed"))
    }

    pub fn put(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.numbers.insert(name.into(), values.into_iter().collect());
    }

    pub fn put_text(&mut self, name: &str, text: impl Into<String>) {
        self.texts.insert(name.into(), text.into());
    }

    /// Adds all of `part`, under `name`.
    pub fn put_part(&mut self, name: &str, part: Archive) {
        self.numbers.extend(part.numbers.into_iter().map(|(key, values)| (format!("{name}.{key}"), values)));
        self.texts.extend(part.texts.into_iter().map(|(key, text)| (format!("{name}.{key}"), text)));
    }

    pub fn list(&self, name: &str) -> Outcome<&[f64]> {
        self.numbers.get(name).map(Vec::as_slice).ok_or_else(|| Archive::damaged(name))
    }

    pub fn get<const N: usize>(&self, name: &str) -> Outcome<[f64; N]> {
        self.list(name)?.try_into().map_err(|_| Archive::damaged(name))
    }

    pub fn text(&self, name: &str) -> Outcome<&str> {
        self.texts.get(name).map(String::as_str).ok_or_else(|| Archive::damaged(name))
    }

    /// Removes what was put under `name`, if anything was.
    pub fn take_part(&mut self, name: &str) -> Option<Archive> {
        fn take<T>(entries: &mut BTreeMap<String, T>, prefix: &str) -> BTreeMap<String, T> {
            let keys: Vec<String> = entries.keys().filter(|key| key.starts_with(prefix)).cloned().collect();
            keys.iter().filter_map(|key| Some((key[prefix.len()..].into(), entries.remove(key)?))).collect()
        }
        let prefix = format!("{name}.");
        let part = Archive { numbers: take(&mut self.numbers, &prefix), texts: take(&mut self.texts, &prefix) };
        (part.numbers.len() + part.texts.len() > 0).then_some(part)
    }
}
