//! What a frame holds: which fields, and where.

use std::path::Path;

use crate::analysis::{
    Extent, Field, Place, Selection, describe_place, field_named, field_names, whole_of, with_imaginary_parts,
};
use crate::model::{Outcome, Problem, Side};
use crate::solver::{Quantity, Solver};

/// The options `fields` and `slice`.
#[derive(Clone)]
pub struct Wanted {
    /// `None` for whichever are excited.
    pub names: Option<Vec<String>>,
    pub place: Place,
}

impl Wanted {
    pub fn of(&self, solver: &Solver) -> Outcome<Selection> {
        let dimensions = solver.grid().dimensions();
        if self.place[..dimensions].iter().all(|extent| matches!(extent, Extent::At(_))) {
            return Err(Problem::new("the slice leaves a single point").help("use `probe`").about("slice"));
        }
        for name in self.names.iter().flatten() {
            field_named(whole_of(name, dimensions).unwrap_or(name), dimensions)
                .map_err(|problem| problem.about("fields"))?;
        }
        let names = self.names.clone().unwrap_or_else(|| default_names(solver));
        let names = if solver.grid().is_complex() { with_imaginary_parts(&names, dimensions) } else { names };
        Ok(Selection { names, place: self.place })
    }

    /// A record into `path`, or a history, in words.
    pub fn identity(&self, path: Option<&Path>, every: f64) -> String {
        let kind = path.map_or("history".into(), |path| {
            format!("record into \"{}\"", path.file_name().unwrap_or_default().display())
        });
        let names = self.names.as_ref().map_or(String::new(), |names| format!(" of {}", names.join(", ")));
        format!("{kind}{names}{}, every {every:?}", describe_place(&self.place))
    }
}

/// What is saved unless asked otherwise: the excited components, eps and mu.
pub fn default_names(solver: &Solver) -> Vec<String> {
    let components = match solver.components() {
        [] => vec!["Ey".into(), "Hz".into()],
        components => components.iter().map(ToString::to_string).collect(),
    };
    let tensors = field_names(3).into_iter().filter_map(|(name, meaning)| match meaning.pointwise("") {
        Ok(Quantity::Entry(side, [i, j])) => {
            solver.medium().tensors[side as usize].as_ref().filter(|tensor| !tensor[i][j].is_zero()).map(|_| name)
        }
        _ => None,
    });
    [components, Side::BOTH.map(|side| side.coefficients()[0].into()).to_vec(), tensors.collect()].concat()
}

pub fn frame(solver: &Solver, selection: &Selection) -> Outcome<Vec<Field>> {
    selection.names.iter().map(|name| selection.observe(solver, name)).collect()
}
