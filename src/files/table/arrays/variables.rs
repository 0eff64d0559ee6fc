//! Chooses among the named arrays of an HDF5 or MATLAB file.

use ndarray::ArrayD;

use crate::files::table::choices::{Choices, Column};
use crate::files::table::data::NAMES;
use crate::model::{Outcome, Problem};
use crate::text::list;

pub trait Variable {
    /// Through groups or structures, as in "scan/eps".
    fn path(&self) -> &str;

    /// Empty for what is no array of numbers.
    fn shape(&self) -> Vec<usize>;

    /// `missing` stands for those that the file masks.
    fn values(&self, missing: Option<f64>) -> Outcome<ArrayD<f64>>;

    /// Whether the file marks it as positions.
    fn is_scale(&self) -> bool {
        false
    }

    /// Whether both are names of one array.
    fn is_same(&self, other: &Self) -> bool {
        self.path() == other.path()
    }

    fn name(&self) -> &str {
        self.path().rsplit('/').next().unwrap_or("")
    }

    fn folder(&self) -> &str {
        self.path().rsplit_once('/').map_or("", |parts| parts.0)
    }

    fn rank(&self) -> usize {
        self.shape().iter().filter(|&&size| size != 1).count()
    }

    /// Which of x, y, z and t it is called.
    fn axis(&self) -> Option<usize> {
        NAMES.iter().position(|name| self.name().eq_ignore_ascii_case(name))
    }
}

/// Those with this path, or else with this name. MATLAB writes a path with points.
pub fn called<'a, V: Variable>(all: &'a [V], name: &str) -> Vec<&'a V> {
    let path = name.trim_start_matches('/');
    let tests: [&dyn Fn(&&V) -> bool; 3] =
        [&|one| one.path() == path, &|one| one.name() == name, &|one| one.path() == path.replace('.', "/")];
    tests
        .iter()
        .map(|fits| all.iter().filter(fits).collect::<Vec<_>>())
        .find(|found| !found.is_empty())
        .unwrap_or_default()
}

pub fn listing<'a, V: Variable + 'a>(variables: impl IntoIterator<Item = &'a V>) -> String {
    list(variables.into_iter().take(20).map(|variable| format!("\"{}\"", variable.path())), "and")
}

/// The arrays that may hold values and not positions.
pub fn candidates<'a, V: Variable>(all: &'a [V], choices: &Choices) -> Vec<&'a V> {
    let mut positions: Vec<&V> =
        all.iter().filter(|one| one.is_scale() || (one.rank() <= 1 && one.axis().is_some())).collect();
    for wanted in &choices.against {
        if let Column::Named(name) = wanted {
            positions.extend(called(all, name));
        }
    }
    let arrays = all.iter().filter(|one| one.rank() > 0);
    let others: Vec<&V> = arrays.clone().filter(|one| !positions.iter().any(|other| other.is_same(one))).collect();
    // A plain x and y are a curve.
    match arrays.collect::<Vec<_>>()[..] {
        [x, y] if others.is_empty() && y.axis() == Some(1) && !y.is_scale() && x.axis() != Some(1) => vec![y],
        _ => others,
    }
}

/// The array that `dataset` names, or else the only one of the most axes.
pub fn choose<'a, V: Variable>(all: &'a [V], choices: &Choices) -> Outcome<&'a V> {
    let arrays = candidates(all, choices);
    let found = match &choices.dataset {
        Some(name) => called(all, name),
        None => {
            let highest = arrays.iter().map(|array| array.rank()).max();
            arrays.iter().copied().filter(|array| Some(array.rank()) == highest).collect()
        }
    };
    let listing = if arrays.is_empty() { listing(all) } else { listing(arrays) };
    let listing = if listing.is_empty() { "it is empty".into() } else { format!("it has {listing}") };
    match (&found[..], &choices.dataset) {
        ([first, others @ ..], _) if others.iter().all(|other| other.is_same(first)) => Ok(first),
        ([], None) => Err(Problem::new("it holds no array of values").help(listing)),
        ([], Some(name)) => Err(Problem::new(format!("it has no dataset \"{name}\"")).help(listing).about("dataset")),
        _ => Err(Problem::new("it has more than one dataset").help(format!("choose one with `dataset`; {listing}"))),
    }
}
