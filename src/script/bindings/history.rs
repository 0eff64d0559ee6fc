//! `history` and `load`: frames in memory, from a run or from a file.

use rhai::Dynamic;

use super::monitor::{distinct, place};
use crate::analysis::{Extent, Frames};
use crate::files::load;
use crate::model::Outcome;
use crate::run::{History, Wanted};
use crate::script::language::{FieldHandle, Object, Options, Registry};

impl Object for History {
    const NAME: &str = "history";

    fn summary(&self) -> String {
        self.frames().to_string()
    }
}

/// The options `fields` and `slice`.
pub fn wanted(options: &Options) -> Outcome<Wanted> {
    let names = options.read("fields", distinct)?;
    Ok(Wanted { names, place: options.read("slice", place)?.unwrap_or([Extent::All; 3]) })
}

pub fn register(registry: &mut Registry) {
    registry.object::<History>();
    registry.function("history", 1..=1, |call| {
        let options = call.options(0, "history")?;
        Ok(History::new(Frames::default(), Some((options.require("every")?.positive()?, wanted(&options)?))))
    });
    registry.function("load", 1..=1, |call| {
        call.session.job.outputs().publish_all()?;
        Ok(History::new(load(&call.argument(0, "the path").input_path()?)?, None))
    });
    registry.method("field", 2..=2, |history: &History, call| {
        Ok(FieldHandle::from(history.frames().field(&call.argument(1, "the field's name").text()?)?.clone()))
    });
    registry.method("complex", 2..=2, |history: &History, call| {
        Ok(Into::<Dynamic>::into(history.frames().complex(&call.argument(1, "the field's name").text()?)?))
    });
    registry.property("t", |history: &History| Ok(Dynamic::from_iter(history.frames().times.iter().copied())));
}
