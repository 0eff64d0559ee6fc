//! `drude`, `lorentz` and `debye`.

use std::sync::Arc;

use super::formula_options::FormulaOptions;
use crate::model::{Outcome, Pole, PoleKind, Role};
use crate::script::language::{Fallible, Object, Options, Region, Registry};

#[derive(Clone)]
pub struct PoleHandle {
    kind: PoleKind,
    pub given: Arc<FormulaOptions>,
}

impl Object for PoleHandle {
    const NAME: &str = "pole";

    fn summary(&self) -> String {
        self.given.summary(&format!("{} pole", self.kind.name))
    }
}

impl PoleHandle {
    pub fn within(&self, region: &Region) -> Fallible<Pole> {
        let parameters = self.kind.names().map(|name| self.given.compile_or(name, region, 0.0));
        Ok(Pole { kind: self.kind, parameters: parameters.collect::<Fallible<_>>()? })
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<PoleHandle>();
    for kind in PoleKind::ALL {
        registry.function(kind.name, 1..=1, move |call| {
            let (options, mut given) = (call.options(0, kind.name)?, FormulaOptions::new(call));
            for &(name, role) in kind.parameters {
                if role != Role::Damping {
                    options.require(name)?;
                }
                given.read(&options, name, "")?;
            }
            Ok(PoleHandle { kind, given: Arc::new(given) })
        });
    }
}

/// An option that is one object, or an array of them.
pub fn objects<T: Object>(options: &Options, name: &str, expected: &str) -> Outcome<Vec<T>> {
    let all = options.get(name).map(|given| given.array().unwrap_or(vec![given])).unwrap_or_default();
    all.into_iter().map(|own| own.as_object().cloned().ok_or_else(|| own.expected(expected))).collect()
}

pub fn poles_of(options: &Options) -> Outcome<Vec<PoleHandle>> {
    objects(options, "poles", "made by `drude`, `lorentz` or `debye`")
}

/// A summary, with those of its parts indented below it.
pub fn with_parts(own: String, parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().fold(own, |text, part| format!("{text}\n  {}", part.replace('\n', "\n  ")))
}
