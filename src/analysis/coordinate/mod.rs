//! One axis of a field, and interpolation along it.

mod local;
mod steps;

use std::ops::Range;

use crate::model::{AXES, Grid, Outcome, Problem};
use crate::text::number;

/// The names of axes that count things.
const COUNTING: [&str; 7] = ["band", "harmonic", "mode", "order", "order_x", "order_y", "order_z"];

#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate {
    pub name: String,
    /// Increasing. Two that [`Coordinate::coincide`] are the two sides of a jump.
    pub values: Vec<f64>,
    pub cells: Option<Cells>,
}

/// Marks a coordinate whose values are the centres of equal cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cells {
    pub width: f64,
    pub periodic: bool,
    /// In place of that, for a part of a complex field that gains a phase each period: the K of its periodic envelope.
    pub bloch: Option<f64>,
    /// Whether the data are means over the cells, not values at their centres.
    pub averaged: bool,
}

impl Coordinate {
    pub fn new(name: &str, values: Vec<f64>) -> Coordinate {
        Coordinate { name: name.into(), values, cells: None }
    }

    pub fn of_grid(grid: &Grid, averaged: bool) -> Vec<Coordinate> {
        let coordinate = |(axis, name): (&crate::model::Axis, &str)| Coordinate {
            name: name.into(),
            values: (0..axis.cells).map(|cell| axis.centre(cell)).collect(),
            cells: Some(Cells { width: axis.step(), periodic: axis.is_periodic(), bloch: None, averaged }),
        };
        grid.axes().iter().zip(AXES).map(coordinate).collect()
    }

    /// Whether two neighbouring values differ by little more than rounding.
    pub fn coincide(a: f64, b: f64) -> bool {
        (b - a).abs() <= 1e-13 * b.abs()
    }

    /// Whether the data jump between this point and the next.
    pub fn jumps_after(&self, index: usize) -> bool {
        self.cells.is_none() && self.values.get(index + 1).is_some_and(|&next| Self::coincide(self.values[index], next))
    }

    /// Whether it counts bands, harmonics, modes or orders, one by one. Nothing lies between its values.
    pub fn is_discrete(&self) -> bool {
        COUNTING.contains(&self.name.as_str())
            && self.values.iter().enumerate().all(|(index, &value)| value == self.values[0].round() + index as f64)
    }

    /// Whether it is an angle that runs once around the circle.
    pub fn is_azimuth(&self) -> bool {
        ["angle", "phi"].contains(&self.name.as_str()) && self.period().is_some()
    }

    pub fn is_even(&self) -> bool {
        self.cells.is_some() || are_even(&self.values)
    }

    /// The range that the data cover.
    pub fn range(&self) -> [f64; 2] {
        let margin = self.cells.map_or(0.0, |cells| 0.5 * cells.width);
        [self.values[0] - margin, self.values[self.values.len() - 1] + margin]
    }

    /// The indices of the values in `[low, high]`; an error about `field` if there are none.
    pub fn within(&self, [low, high]: [f64; 2], field: &str) -> Outcome<Range<usize>> {
        let (values, slack) = (&self.values, 1e-9 * self.weight(0));
        let mut kept = values.partition_point(|&value| value < low - slack)
            ..values.partition_point(|&value| value <= high + slack);
        // A range that begins at a jump holds only what follows it.
        kept.start += usize::from(kept.len() > 1 && self.jumps_after(kept.start) && values[kept.start] <= low + slack);
        if kept.is_empty() {
            return Err(Problem::new(format!(
                "no point of {field} has {} in [{}, {}]",
                self.name,
                number(low),
                number(high)
            )));
        }
        Ok(kept)
    }

    pub fn part(&self, kept: Range<usize>) -> Coordinate {
        let is_whole = kept.len() == self.values.len();
        let cells =
            self.cells.map(|cells| if is_whole { cells } else { Cells { periodic: false, bloch: None, ..cells } });
        Coordinate { name: self.name.clone(), values: self.values[kept].to_vec(), cells }
    }

    /// The weight of each point in an integral: the cell's width, or by the trapezoidal rule.
    pub fn weight(&self, index: usize) -> f64 {
        let last = self.values.len() - 1;
        self.cells.map_or_else(
            || 0.5 * (self.values[(index + 1).min(last)] - self.values[index.saturating_sub(1)]),
            |cells| cells.width,
        )
    }

    pub fn matches(&self, other: &Coordinate) -> bool {
        let [low, high] = self.range();
        let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * (high - low);
        self.name == other.name
            && self.values.len() == other.values.len()
            && self.values.iter().zip(&other.values).all(close)
    }

    fn period(&self) -> Option<f64> {
        self.cells.filter(|cells| cells.periodic).map(|cells| cells.width * self.values.len() as f64)
    }

    /// Fails unless `position` is covered; a periodic axis covers everything.
    pub fn require(&self, position: f64) -> Outcome<()> {
        let [low, high] = self.range();
        if self.is_discrete() && position.fract() != 0.0 {
            return Err(Problem::new(format!("{} is {position}, but must be a whole number", self.name)));
        }
        let slack = 1e-9 * (high - low).max(1e-3 * high.abs());
        if position.is_finite() && (self.period().is_some() || (low - slack..=high + slack).contains(&position)) {
            return Ok(());
        }
        Err(Problem::new(format!(
            "{} = {} is outside [{}, {}]",
            self.name,
            number(position),
            number(low),
            number(high)
        )))
    }
}

fn are_even(values: &[f64]) -> bool {
    values.windows(3).all(|three| (three[2] - 2.0 * three[1] + three[0]).abs() <= 1e-6 * (three[2] - three[0]))
}
