//! The polynomial that interpolates data around a position.

use std::ops::Range;

use ndarray::ArrayView1;

use super::{Coordinate, are_even};
use crate::numerics::quadrature::{lagrange, lagrange_slope};

/// Interpolation uses this many points, one more than the highest order of the solver.
pub const POINTS: usize = 10;
/// A stencil leaves its centred place only to avoid data this many times rougher.
const BIAS: f64 = 30.0;
/// If its farthest points change a polynomial by this share of the data's variation, it is settled; by that, it is unfounded.
const SETTLED: f64 = 1e-3;
const UNFOUNDED: f64 = 1e-2;

/// Data along a coordinate, continued past the ends of a periodic one.
pub struct Line<'a> {
    coordinate: &'a Coordinate,
    data: ArrayView1<'a, f64>,
    /// The whole periods between the coordinate's own range and the position.
    turns: f64,
    /// The points around the position that no jump or end parts from it.
    pub usable: Range<isize>,
    /// The first point that is not below the position, and the nearest one.
    above: isize,
    pub nearest: isize,
}

impl<'a> Line<'a> {
    pub fn around(coordinate: &'a Coordinate, data: ArrayView1<'a, f64>, position: f64) -> Line<'a> {
        let (count, period, reach) = (coordinate.values.len() as isize, coordinate.period(), POINTS as isize);
        let turns = period.map_or(0.0, |period| period * ((position - coordinate.range()[0]) / period).floor());
        let above = coordinate.values.partition_point(|&centre| centre + turns < position) as isize;
        let mut usable = above - reach - 1..above + reach + 1;
        if period.is_none() {
            // A position within a jump is after it.
            let (own, jumps) = (above.min(count - 1), |index: &isize| coordinate.jumps_after(*index as usize));
            let start = (usable.start.max(0)..own).rev().find(jumps).map_or(usable.start.max(0), |index| index + 1);
            usable = start..(own..usable.end.min(count)).find(jumps).map_or(usable.end.min(count), |index| index + 1);
        }
        let line = Line { coordinate, data, turns, usable, above, nearest: above };
        let nearer_below = line.usable.contains(&(above - 1))
            && (!line.usable.contains(&above) || position - line.node(above - 1) < line.node(above) - position);
        Line { nearest: above - isize::from(nearer_below), ..line }
    }

    pub fn node(&self, index: isize) -> f64 {
        let (values, period) = (&self.coordinate.values, self.coordinate.period().unwrap_or(0.0));
        let count = values.len() as isize;
        values[index.rem_euclid(count) as usize] + period * index.div_euclid(count) as f64 + self.turns
    }

    pub fn value(&self, index: isize) -> f64 {
        self.data[index.rem_euclid(self.data.len() as isize) as usize]
    }

    /// The polynomial through some points.
    pub fn through(&self, points: Range<isize>) -> Local {
        let base = self.value(self.nearest.clamp(points.start, points.end - 1));
        Local {
            nodes: std::array::from_fn(|k| self.node(points.start + k as isize)),
            changes: std::array::from_fn(|k| self.value(points.start + k as isize) - base),
            base,
            size: points.len(),
        }
    }

    /// Of all stencils that hold the nearest point, the centred one, unless another is much smoother.
    fn smoothest(&self) -> Range<isize> {
        let (nearest, fits) =
            (self.nearest, |first: isize, size: isize| self.usable.start <= first && first + size <= self.usable.end);
        // In a layer too thin for a long stencil, three equal values show that the data are flat.
        let is_flat =
            |first: isize| fits(first, 3) && (first..first + 3).all(|index| self.value(index) == self.value(nearest));
        let size = if (nearest - 2..=nearest).any(is_flat) { 1 } else { self.usable.len().min(POINTS) as isize };
        let cost = |first: isize| {
            let shift = (first - (self.above - size / 2)).abs();
            (self.roughness(first..first + size) * if shift == 0 { 1.0 } else { BIAS * shift.pow(2) as f64 }, shift)
        };
        let starts = (nearest + 1 - size..=nearest).filter(|&first| fits(first, size));
        let best =
            starts.map(|first| (cost(first), first)).min_by(|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.cmp(&b.0.1)));
        best.map_or(nearest..nearest + 1, |best| best.1..best.1 + size)
    }

    /// The size of the highest difference of some points; a divided one, unless they are cells.
    pub fn roughness(&self, points: Range<isize>) -> f64 {
        let mut differences: [f64; POINTS] = std::array::from_fn(|k| self.value(points.start + k as isize));
        let unit = self.node(self.usable.end - 1) - self.node(self.usable.start);
        let nodes: Option<[f64; POINTS]> = self
            .coordinate
            .cells
            .is_none()
            .then(|| std::array::from_fn(|k| self.node(points.start + k as isize) / unit));
        for order in 1..points.len() {
            for k in 0..points.len() - order {
                differences[k] = (differences[k + 1] - differences[k])
                    / nodes.as_ref().map_or(1.0, |nodes| nodes[k + order] - nodes[k]);
            }
        }
        differences[0].abs()
    }

    /// Those `count` of some points that are nearest to a position.
    fn nearest_of(&self, points: &Range<isize>, count: usize, position: f64) -> Range<isize> {
        let mut kept = points.clone();
        while kept.len() > count.max(1) {
            let first_is_farther = position - self.node(kept.start) > self.node(kept.end - 1) - position;
            kept = if first_is_farther { kept.start + 1..kept.end } else { kept.start..kept.end - 1 };
        }
        kept
    }

    /// What the farthest of three or more points, and the next, change in the interpolated value.
    fn last_terms(&self, points: &Range<isize>, position: f64) -> [f64; 2] {
        let values =
            [0, 1, 2].map(|less| self.through(self.nearest_of(points, points.len() - less, position)).value(position));
        [0, 1].map(|term| (values[term] - values[term + 1]).abs())
    }

    /// The value from the smoothest stencil. A one-sided one magnifies errors that vary from cell to cell, as the scheme's
    /// do at surfaces and open walls. If its far points change more than its near ones, a straight line takes its place.
    pub fn cautious(&self, position: f64) -> f64 {
        let points = self.smoothest();
        let value = |count: usize| self.through(self.nearest_of(&points, count, position)).value(position);
        if points.start == self.above - points.len() as isize / 2 || points.len() < POINTS {
            return value(POINTS);
        }
        let change = |counts: Range<usize>| counts.map(|count| (value(count + 1) - value(count)).abs()).sum::<f64>();
        let far = change(POINTS - 4..POINTS);
        value(if far > change(2..4) && far > 0.1 * change(4..6) { 2 } else { POINTS })
    }

    /// Whether the data bear out the polynomial through `points`, between the point `low` and the next.
    fn bears_out(&self, points: &Range<isize>, low: isize) -> bool {
        let (local, [from, to]) = (self.through(points.clone()), [low, low + 1].map(|index| self.node(index)));
        let near = (low - 1).max(self.usable.start)..(low + 2).min(self.usable.end - 1);
        let rises = near.map(|index| self.value(index + 1) - self.value(index));
        let changes = self.last_terms(points, 0.5 * (from + to));
        let doubt = if points.len() > 4 { changes[0].max(changes[1]) } else { changes[0] };
        let doubt = doubt / rises.clone().map(f64::abs).sum::<f64>();
        let turns_back = |sign: f64| {
            rises.clone().all(|rise| sign * rise >= 0.0)
                && (0..=8).any(|eighth| sign * local.slope(from + (to - from) * f64::from(eighth) / 8.0) < 0.0)
        };
        let is_wild = doubt > UNFOUNDED && points.len() > 4 && !are_even(&local.nodes[..local.size]);
        doubt <= SETTLED || !(is_wild || turns_back(1.0) || turns_back(-1.0))
    }

    /// Between the point `low` and the next, the cubic that rises or falls as the data do, and has no extreme of its own.
    fn monotone(&self, low: isize) -> Local {
        let width = |index: isize| self.node(index + 1) - self.node(index);
        let secant = |index: isize| (self.value(index + 1) - self.value(index)) / width(index);
        // At a point between two intervals: a harmonic mean of their secants, in which the shorter counts more.
        let inner = |index: isize| {
            let (weight, [a, b]) =
                ((1.0 + width(index) / (width(index - 1) + width(index))) / 3.0, [index - 1, index].map(secant));
            if a * b > 0.0 { 1.0 / (weight / a + (1.0 - weight) / b) } else { 0.0 }
        };
        let mean = secant(low);
        let slopes = [low, low + 1]
            .map(|index| (self.usable.start < index && index + 1 < self.usable.end).then(|| inner(index)));
        // At an end the curvature vanishes.
        let [start, end] = [0, 1].map(|end| slopes[end].unwrap_or(1.5 * mean - 0.5 * slopes[1 - end].unwrap_or(mean)));
        let mut local = Local { nodes: [0.0; POINTS], changes: [0.0; POINTS], base: self.value(low), size: 4 };
        for (k, s) in [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].into_iter().enumerate() {
            local.nodes[k] = self.node(low) + s * width(low);
            local.changes[k] = width(low) * s * (mean + (1.0 - s) * ((start - mean) * (1.0 - s) - (end - mean) * s));
        }
        local
    }
}

impl Coordinate {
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

    pub fn interpolate(&self, data: ArrayView1<f64>, position: f64) -> f64 {
        self.local(data, position).value(position)
    }

    /// The polynomial that interpolates `data` around `position`. It has full order in smooth data, does not ring beside
    /// a jump, and keeps the shape of points that are too few or too uneven for a high order.
    pub fn local(&self, data: ArrayView1<f64>, position: f64) -> Local {
        let line = Line::around(self, data.view(), position);
        let points = line.smoothest();
        if self.cells.is_none() && points.len() > 2 {
            let low = (line.above - 1).clamp(line.usable.start, line.usable.end - 2);
            if !line.bears_out(&points, low) {
                return line.monotone(low);
            }
        }
        line.through(points)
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
