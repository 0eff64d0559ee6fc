//! The values of a table on their axes, and the checks that all readers share.

use ndarray::{Array1, ArrayD, Axis, Dimension};

use super::choices::Choices;
use crate::model::{Outcome, Problem};
use crate::text::number;

/// The order in which `at` takes the axes that have these names.
pub const NAMES: [&str; 4] = ["x", "y", "z", "t"];
pub const SORT_ADVICE: &str = "`sort: true` sorts the points and averages repeats";

/// Once `checked`: finite values on two or more increasing positions along each axis.
#[derive(Debug)]
pub struct Data {
    pub name: String,
    pub axes: Vec<(String, Vec<f64>)>,
    pub values: ArrayD<f64>,
    /// Where the file could have been read in another way: warnings for the user.
    pub doubts: Vec<Problem>,
}

/// Which of `NAMES` an axis is. A unit may follow the name, as in "y_um".
pub fn slot(name: &str) -> Option<usize> {
    let word = name.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or("").to_lowercase();
    NAMES.iter().position(|known| word == *known || (word == "time" && *known == "t"))
}

pub fn is_monotone(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
}

impl Data {
    pub fn new(name: &str, axes: Vec<(String, Vec<f64>)>, values: ArrayD<f64>) -> Data {
        Data { name: name.into(), axes, values, doubts: Vec::new() }
    }

    pub fn curve([axis, name]: [&str; 2], [positions, values]: [Vec<f64>; 2]) -> Data {
        Data::new(name, vec![(axis.into(), positions)], Array1::from(values).into_dyn())
    }

    pub fn doubting(mut self, doubts: impl IntoIterator<Item = Problem>) -> Data {
        self.doubts.extend(doubts);
        self
    }

    /// Checks the data, and makes each axis rise. `place` words an index along an axis, such as "line 7".
    pub fn checked(mut self, choices: &Choices, place: impl Fn(usize) -> String) -> Outcome<Data> {
        if let Some(missing) = choices.missing {
            self.values.mapv_inplace(|value| if value.is_nan() { missing } else { value });
        }
        if let Some((index, &value)) = self.values.indexed_iter().find(|entry| !entry.1.is_finite()) {
            let place = if let [index] = index.slice() { place(*index) } else { format!("index {:?}", index.slice()) };
            return Err(not_finite(&place, &self.name, value));
        }
        for axis in 0..self.axes.len() {
            let (name, positions) = &self.axes[axis];
            if let Some(index) = positions.iter().position(|position| !position.is_finite()) {
                return Err(must_be_finite(&place(index), name, positions[index]));
            }
            if choices.sort {
                self.sort(axis);
            }
            let (name, positions) = &mut self.axes[axis];
            if descends(name, positions, &place)? {
                positions.reverse();
                self.values.invert_axis(Axis(axis));
            }
        }
        Ok(self)
    }

    /// Sorts an axis. Values at the same position become their mean.
    fn sort(&mut self, axis: usize) {
        let positions = &self.axes[axis].1;
        let mut order: Vec<usize> = (0..positions.len()).collect();
        order.sort_by(|&a, &b| positions[a].total_cmp(&positions[b]));
        let groups: Vec<&[usize]> = order.chunk_by(|&a, &b| positions[a] == positions[b]).collect();
        let mut shape = self.values.shape().to_vec();
        shape[axis] = groups.len();
        let mut means = ArrayD::zeros(shape);
        for (mut mean, group) in means.axis_iter_mut(Axis(axis)).zip(&groups) {
            for &index in *group {
                mean.scaled_add(1.0 / group.len() as f64, &self.values.index_axis(Axis(axis), index));
            }
        }
        (self.axes[axis].1, self.values) = (groups.iter().map(|group| positions[group[0]]).collect(), means);
    }
}

pub fn must_be_finite(place: &str, name: &str, value: f64) -> Problem {
    Problem::new(format!("{place}: {name} is {value}, but must be finite"))
}

/// The same for a value, which unlike a position may be missing.
pub fn not_finite(place: &str, name: &str, value: f64) -> Problem {
    let problem = must_be_finite(place, name, value);
    if value.is_nan() { problem.help("`missing` gives a number to stand for NaN") } else { problem }
}

/// Whether the positions all fall. Fails unless they do, or all rise.
fn descends(name: &str, positions: &[f64], place: impl Fn(usize) -> String) -> Outcome<bool> {
    if positions.len() < 2 {
        return Err(Problem::new(format!("a table needs two or more values along {name}")));
    }
    let rises = positions.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let descends = 2 * rises < positions.len() - 1;
    let Some(index) = positions.windows(2).position(|pair| pair[0] == pair[1] || (pair[0] > pair[1]) != descends)
    else {
        return Ok(descends);
    };
    let (before, value, here) = (number(positions[index]), positions[index + 1], place(index + 1));
    let message = match positions[..=index].iter().position(|&earlier| earlier == value) {
        Some(first) => format!("{here}: {name} = {} occurs twice, first at {}", number(value), place(first)),
        None => format!("{here}: {name} turns back, from {before} to {}", number(value)),
    };
    Err(Problem::new(message).help(format!("{SORT_ADVICE}; `against` chooses other positions")))
}
