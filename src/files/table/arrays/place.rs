//! Gives each axis of an array its name and its positions.

use ndarray::{ArrayD, Axis};

use crate::files::table::catalogue::Catalogue;
use crate::files::table::choices::{Choices, Positions};
use crate::files::table::data::{Data, slot};
use crate::model::{AXES, Outcome, Problem};
use crate::solver::Hardware;
use crate::text::bytes;

const MOST_VALUES: usize = 1 << 28;

/// What a file says about one axis of an array.
#[derive(Clone, Default)]
pub struct Known {
    pub name: Option<String>,
    pub positions: Option<Vec<f64>>,
}

impl Known {
    pub fn new(name: &str, positions: Vec<f64>) -> Known {
        Known { name: Some(name.into()), positions: Some(positions) }
    }

    pub fn slot(&self) -> Option<usize> {
        self.name.as_deref().and_then(slot)
    }
}

pub fn check_size(shape: &[usize]) -> Outcome<()> {
    let count: f64 = shape.iter().map(|&size| size as f64).product();
    if count > MOST_VALUES as f64 {
        return Err(Problem::new(format!("its array of shape {shape:?} has more than {MOST_VALUES} values")));
    }
    match Hardware::memory().filter(|&memory| 24.0 * count > memory) {
        Some(memory) => Err(Problem::new(format!(
            "its array needs about {} of memory, and there is {}",
            bytes(24.0 * count),
            bytes(memory)
        ))),
        None => Ok(()),
    }
}

fn by_index(index: usize) -> String {
    format!("index {index}")
}

/// The array as a table, with its axes in the order in which `at` takes them.
pub fn place(name: &str, mut values: ArrayD<f64>, mut known: Vec<Known>, choices: &Choices) -> Outcome<Data> {
    while let Some(axis) = values.shape().iter().position(|&size| size == 1) {
        values = values.remove_axis(Axis(axis));
        known.remove(axis);
    }
    let shape = values.shape().to_vec();
    if !(1..=3).contains(&shape.len()) || values.is_empty() {
        return Err(Problem::new(format!(
            "its array has the shape {shape:?}, but a table has one to three axes of two or more values"
        )));
    }
    let unplaced = known.iter().all(|axis| axis.positions.is_none()) && !choices.has_positions();
    let may_be_columns = shape.len() == 2 && shape.contains(&2) && known.iter().any(|axis| axis.slot().is_none());
    if unplaced && (may_be_columns || (shape.len() == 2 && choices.column.is_some())) {
        return two_columns(name, &values, choices);
    }
    choices.refuse(&["column", "against"], "an array on a grid")?;
    choices.refuse(&AXES[shape.len()..], &format!("an array of shape {shape:?}"))?;
    let names = axis_names(&known, choices)?;
    let mut order: Vec<usize> = (0..shape.len()).collect();
    if names.iter().all(|name| slot(name).is_some()) {
        order.sort_by_key(|&axis| slot(&names[axis]));
    }
    let axis = |(argument, &axis): (usize, &usize)| {
        Ok((names[axis].clone(), positions(argument, shape[axis], &known[axis], &shape, choices)?))
    };
    let axes = order.iter().enumerate().map(axis).collect::<Outcome<_>>()?;
    let doubt = crossed_names(&names, choices);
    Data::new(name, axes, values.permuted_axes(order)).doubting(doubt).checked(choices, by_index)
}

/// A curve from two columns of an array, or from two rows if those are longer.
fn two_columns(name: &str, values: &ArrayD<f64>, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["order"], "an array of columns")?;
    let across = Axis(usize::from(values.shape()[1] <= values.shape()[0]));
    let chosen = Catalogue { numeric: (0..values.len_of(across)).collect(), headers: Vec::new() }.choose(choices)?;
    let columns = chosen.map(|column| values.index_axis(across, column).iter().copied().collect());
    Data::curve(["x", name], columns).checked(choices, by_index)
}

/// As `order` says, else as the file says. Axes without a name take those that are left of x, y and z.
fn axis_names(known: &[Known], choices: &Choices) -> Outcome<Vec<String>> {
    let Some(order) = &choices.order else {
        let mut free = AXES.into_iter().filter(|name| known.iter().all(|axis| axis.slot() != slot(name)));
        let name = |axis: &Known| axis.name.clone().unwrap_or_else(|| free.next().unwrap_or("x").into());
        return Ok(known.iter().map(name).collect());
    };
    let names: Vec<String> = order.chars().map(String::from).collect();
    let contradicts = |axis: usize| {
        known[axis].positions.is_some() && known[axis].slot().is_some_and(|own| Some(own) != slot(&names[axis]))
    };
    let is_faulty =
        |axis: usize| slot(&names[axis]).is_none() || names[..axis].contains(&names[axis]) || contradicts(axis);
    if names.len() != known.len() || (0..known.len()).any(is_faulty) {
        let count = known.len();
        let message =
            format!("`order` must name each of the array's {count} axes once, as the file does if it names them");
        return Err(Problem::new(message).help("for example \"yx\"").about("order"));
    }
    Ok(names)
}

/// Axes that are not all x, y, z or t keep the file's order, so the option `x` may miss the axis that is called x.
fn crossed_names(names: &[String], choices: &Choices) -> Option<Problem> {
    let is_crossed = |axis: &usize| {
        slot(&names[*axis]).is_some_and(|own| own != *axis && choices.positions.get(own).is_some_and(Option::is_some))
    };
    let axis = (0..names.len()).find(is_crossed).filter(|_| names.iter().any(|name| slot(name).is_none()))?;
    let (all, name, option) = (names.join(", "), &names[axis], AXES[axis]);
    let message = format!("its axes are taken in the file's order ({all}), so the option `{option}` places {name}");
    Some(Problem::new(message).help("say which axis is which with `order`, such as \"yx\""))
}

/// The `count` positions for an argument of `at`: the user's, or else the file's.
fn positions(argument: usize, count: usize, known: &Known, shape: &[usize], choices: &Choices) -> Outcome<Vec<f64>> {
    let option = AXES[argument];
    let positions: Vec<f64> = match (&choices.positions[argument], &known.positions) {
        (Some(Positions::Between(first, last)), _) => {
            (0..count).map(|index| first + (last - first) * (index as f64 / (count - 1) as f64)).collect()
        }
        (Some(Positions::Listed(positions)), _) | (None, Some(positions)) => positions.clone(),
        (None, None) => {
            let along = known.name.as_deref().filter(|_| choices.order.is_none()).unwrap_or(option);
            let message =
                format!("it does not say where the {count} values along {along} of its array of shape {shape:?} lie");
            return Err(Problem::new(message).help(format!(
                "give `{option}: [first, last]`, or a list of the positions; `against` names datasets that hold them"
            )));
        }
    };
    if positions.len() != count {
        let message = format!(
            "there are {} positions along {option}, but its array of shape {shape:?} has {count} values there",
            positions.len()
        );
        return Err(Problem::new(message).help("`order` names the array's axes, such as \"yx\"").about(option));
    }
    Ok(positions)
}
