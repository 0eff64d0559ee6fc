//! Sums, extremes and derivatives of fields.

use ndarray::{ArrayView1, Dimension};

use super::{Coordinate, Field};
use crate::expr::Binary;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reduction {
    Max,
    Min,
    Sum,
    Mean,
    Integral,
    /// The greatest value of the interpolant, which may lie between points.
    Peak,
    /// Where that is.
    Argmax,
}

/// Neumaier's compensated sum: a conserved integral then reads as conserved, however many cells there are.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (total, lost) = terms.fold((0.0_f64, 0.0), |(total, lost), term| {
        let next = total + term;
        (next, lost + if total.abs() >= term.abs() { (total - next) + term } else { (term - next) + total })
    });
    if total.is_finite() { total + lost } else { total }
}

/// The position and value of the top of a line's interpolant.
fn summit(coordinate: &Coordinate, line: ArrayView1<f64>) -> [f64; 2] {
    let top =
        (0..line.len()).fold(0, |top, index| if line[index] > line[top] || line[index].is_nan() { index } else { top });
    let (at, periodic) = (coordinate.values[top], coordinate.cells.is_some_and(|cells| cells.periodic));
    if coordinate.is_discrete() {
        return [at, line[top]];
    }
    let toward = |side: isize| {
        let neighbour =
            top.checked_add_signed(side).filter(|&next| next < line.len() && !coordinate.jumps_after(next.min(top)));
        let end = if periodic { at + side as f64 * coordinate.weight(0) } else { coordinate.values[neighbour?] };
        let (local, mut low, mut high) = (coordinate.local(line, at + 0.25 * (end - at)), at.min(end), at.max(end));
        for _ in 0..48 {
            let middle = 0.5 * (low + high);
            *(if local.slope(middle) > 0.0 { &mut low } else { &mut high }) = middle;
        }
        // Data that still rise at a lower neighbour have a step in between, which nothing is carried across.
        (local.slope(end) * (end - at) <= 0.0).then(|| [low, local.value(low)])
    };
    [-1, 1]
        .into_iter()
        .filter_map(toward)
        .fold([at, line[top]], |best, next| if next[1] > best[1] { next } else { best })
}

impl Field {
    /// The field without one axis. It has no axes left if that was the only one.
    pub fn reduce(&self, axis: usize, reduction: Reduction) -> Field {
        let coordinate = &self.coordinates[axis];
        let extreme = |function: Binary, line: ArrayView1<f64>| line.fold(line[0], |a, &b| function.apply(a, b));
        let integral =
            |line: ArrayView1<f64>| sum(line.iter().enumerate().map(|(index, value)| value * coordinate.weight(index)));
        let (is_even, [low, high]) = (coordinate.is_even(), coordinate.range());
        self.collapse(axis, |line| match reduction {
            Reduction::Max => extreme(Binary::Max, line),
            Reduction::Min => extreme(Binary::Min, line),
            Reduction::Sum => sum(line.iter().copied()),
            Reduction::Mean if is_even => sum(line.iter().copied()) / line.len() as f64,
            Reduction::Mean => integral(line) / (high - low),
            Reduction::Integral => integral(line),
            Reduction::Peak => summit(coordinate, line)[1],
            Reduction::Argmax => summit(coordinate, line)[0],
        })
    }

    /// The reduction over all axes.
    pub fn total(&self, reduction: Reduction) -> f64 {
        match self.coordinates.len() {
            0 => self.values.sum(),
            2.. if reduction == Reduction::Peak => {
                self.at(&self.argmax()).unwrap_or(f64::NAN).max(self.total(Reduction::Max))
            }
            _ => self.reduce(0, reduction).total(reduction),
        }
    }

    /// Where the field is greatest: the top of the interpolant along each axis through the greatest value.
    pub fn argmax(&self) -> Vec<f64> {
        let top = self
            .values
            .indexed_iter()
            .reduce(|top, next| if next.1 > top.1 { next } else { top })
            .map(|top| top.0.slice().to_vec())
            .unwrap_or_default();
        let along = |axis: usize| {
            let line: Vec<f64> = (0..self.values.shape()[axis])
                .map(|index| self.values[[&top[..axis], &[index], &top[axis + 1..]].concat().as_slice()])
                .collect();
            summit(&self.coordinates[axis], ArrayView1::from(&line))[0]
        };
        (0..top.len()).map(along).collect()
    }

    /// (∫|f|ᵖ)^(1/p), or the greatest magnitude if p is infinite.
    pub fn norm(&self, p: f64) -> f64 {
        let largest = self.values.fold(0.0, |largest, value| Binary::Max.apply(largest, value.abs()));
        if p.is_infinite() || largest == 0.0 {
            return largest;
        }
        let power = |share: f64| {
            if p == 1.0 {
                share
            } else if p == 2.0 {
                share * share
            } else {
                share.powf(p)
            }
        };
        largest
            * self
                .with_values(String::new(), self.values.mapv(|value| power(value.abs() / largest)))
                .total(Reduction::Integral)
                .powf(1.0 / p)
    }

    pub fn derivative(&self, axis: usize) -> Field {
        let coordinate = &self.coordinates[axis];
        let mut slope = self.remap(axis, coordinate.clone(), |line| {
            coordinate.values.iter().map(|&at| coordinate.local(line, at).slope(at)).collect()
        });
        slope.unit.iter_mut().for_each(String::clear);
        slope.name = format!("d{}/d{}", self.name, coordinate.name);
        slope
    }
}
