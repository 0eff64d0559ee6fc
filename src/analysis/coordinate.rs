//! One axis of a field, and interpolation along it.

use std::ops::Range;

use ndarray::ArrayView1;

use crate::model::{AXES, Grid, Outcome, Problem};
use crate::numerics::quadrature::{lagrange, lagrange_slope};
use crate::text::number;

/// Interpolation uses this many points, one more than the highest order of the solver.
const POINTS: usize = 10;
/// A stencil leaves its centred place only to avoid data this many times rougher.
const BIAS: f64 = 30.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate {
    pub name: String,
    /// Increasing.
    pub values: Vec<f64>,
    pub cells: Option<Cells>,
}

/// Marks a coordinate whose values are the centres of equal cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cells {
    pub width: f64,
    pub periodic: bool,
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
            cells: Some(Cells { width: axis.step(), periodic: axis.is_periodic(), averaged }),
        };
        grid.axes().iter().zip(AXES).map(coordinate).collect()
    }

    /// The range that the data cover.
    pub fn range(&self) -> [f64; 2] {
        let margin = self.cells.map_or(0.0, |cells| 0.5 * cells.width);
        [self.values[0] - margin, self.values[self.values.len() - 1] + margin]
    }

    /// The indices of the values in `[low, high]`; an error about `field` if there are none.
    pub fn within(&self, [low, high]: [f64; 2], field: &str) -> Outcome<Range<usize>> {
        let (values, slack) = (&self.values, 1e-9 * self.weight(0));
        let kept = values.partition_point(|&value| value < low - slack)
            ..values.partition_point(|&value| value <= high + slack);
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
        let cells =
            self.cells.map(|cells| Cells { periodic: cells.periodic && kept.len() == self.values.len(), ..cells });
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

    /// The points that interpolation at `position` may read.
    pub fn near(&self, position: f64) -> impl Iterator<Item = usize> {
        let wrapped =
            self.period().map_or(position, |period| self.range()[0] + (position - self.range()[0]).rem_euclid(period));
        let (above, count) =
            (self.values.partition_point(|&centre| centre < wrapped) as isize, self.values.len() as isize);
        (above - POINTS as isize - 1..)
            .take((2 * POINTS + 2).min(count as usize))
            .map(move |index| index.rem_euclid(count) as usize)
    }

    /// The polynomial that interpolates `data` around `position`.
    ///
    /// Of all stencils that hold the nearest point, it takes the centred one unless another is much
    /// smoother. So it has full order in smooth data, and does not ring beside a jump.
    pub fn local(&self, data: ArrayView1<f64>, position: f64) -> Local {
        let (count, period) = (self.values.len() as isize, self.period());
        let turns = period.map_or(0.0, |period| period * ((position - self.range()[0]) / period).floor());
        let node = |index: isize| {
            self.values[index.rem_euclid(count) as usize]
                + period.unwrap_or(0.0) * index.div_euclid(count) as f64
                + turns
        };
        let value = |index: isize| data[index.rem_euclid(count) as usize];
        let exists = |index: isize| period.is_some() || (0..count).contains(&index);
        let above = self.values.partition_point(|&centre| centre + turns < position) as isize;
        let nearer_below = exists(above - 1) && (!exists(above) || position - node(above - 1) < node(above) - position);
        let nearest = above - isize::from(nearer_below);

        // In a layer too thin for a long stencil, three equal values show that the data are flat.
        let flat = (-2..=0).any(|first| {
            (first..first + 3).all(|offset| exists(nearest + offset) && value(nearest + offset) == value(nearest))
        });
        let size = if flat {
            1
        } else if period.is_some() {
            POINTS as isize
        } else {
            count.min(POINTS as isize)
        };
        let cost = |first: isize| {
            let mut differences: [f64; POINTS] = std::array::from_fn(|k| value(first + k as isize));
            for order in 1..size as usize {
                (0..size as usize - order).for_each(|k| differences[k] = differences[k + 1] - differences[k]);
            }
            let shift = (first - (above - size / 2)).abs();
            (differences[0].abs() * if shift == 0 { 1.0 } else { BIAS * shift.pow(2) as f64 }, shift)
        };
        let starts = (nearest + 1 - size..=nearest).filter(|&first| exists(first) && exists(first + size - 1));
        let best =
            starts.map(|first| (cost(first), first)).min_by(|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.cmp(&b.0.1)));
        let first = best.map_or(nearest, |best| best.1);
        Local {
            nodes: std::array::from_fn(|k| node(first + k as isize)),
            changes: std::array::from_fn(|k| value(first + k as isize) - value(nearest)),
            base: value(nearest),
            size: size as usize,
        }
    }

    pub fn interpolate(&self, data: ArrayView1<f64>, position: f64) -> f64 {
        self.local(data, position).value(position)
    }
}

/// A polynomial through some neighbouring points.
pub struct Local {
    nodes: [f64; POINTS],
    /// The data less `base`, so that a constant is reproduced exactly.
    changes: [f64; POINTS],
    base: f64,
    size: usize,
}

impl Local {
    pub fn value(&self, at: f64) -> f64 {
        self.base + (0..self.size).map(|k| lagrange(&self.nodes[..self.size], k, at) * self.changes[k]).sum::<f64>()
    }

    pub fn slope(&self, at: f64) -> f64 {
        (0..self.size).map(|k| lagrange_slope(&self.nodes[..self.size], k, at) * self.changes[k]).sum()
    }
}
