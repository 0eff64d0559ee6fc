//! Measured values as a function: a tensor product of B-splines through them.

use std::ops::Range;

use pulp::{Scalar, Simd};

use crate::expr::Interval;
use crate::simd::{Lanes, WIDTH};

/// Bounds that would have to look at more coefficients than this use those of the whole spline.
const MOST_SCANNED: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    /// Cubic, with two continuous derivatives and the not-a-knot condition at the ends.
    Cubic,
    /// Cubic with one continuous derivative, and never beyond the two nearest values (Fritsch and Butland).
    Monotone,
    Linear,
}

/// The B-splines along one axis.
struct Basis {
    degree: usize,
    knots: Vec<f64>,
    /// The range is cut into equal buckets, so many to a unit of length. These are the inner knots before each.
    density: f64,
    before: Vec<u32>,
}

pub struct Spline {
    bases: Vec<Basis>,
    /// With the last axis fastest.
    coefficients: Vec<f64>,
    extremes: Interval,
    /// A bound on the slope along each axis.
    steepest: Vec<f64>,
}

impl Basis {
    fn new(degree: usize, positions: &[f64], inner: impl Iterator<Item = f64>) -> Basis {
        let ends = [positions[0], positions[positions.len() - 1]].map(|end| std::iter::repeat_n(end, degree + 1));
        let [low, high] = ends;
        let density = positions.len() as f64 / (positions[positions.len() - 1] - positions[0]);
        let knots = low.chain(inner).chain(high).collect();
        let mut basis = Basis { degree, knots, density, before: vec![0; positions.len() + 1] };
        for knot in degree + 1..basis.count() {
            let bucket = basis.bucket(basis.knots[knot]);
            basis.before[bucket + 1] += 1;
        }
        (1..basis.before.len()).for_each(|bucket| basis.before[bucket] += basis.before[bucket - 1]);
        basis
    }

    #[inline(always)]
    fn bucket(&self, position: f64) -> usize {
        (((position - self.knots[0]) * self.density) as u32 as usize).min(self.before.len() - 2)
    }

    fn count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The first of the `degree + 1` functions that do not vanish at `position`.
    #[inline(always)]
    fn first(&self, position: f64) -> usize {
        let bucket = self.bucket(position);
        let (low, high) = (self.before[bucket] as usize, self.before[bucket + 1] as usize);
        low + self.knots[self.degree + 1..][low..high].partition_point(|&knot| knot <= position)
    }

    /// That first function in each lane, and the derivatives of the given order of all of them, by de Boor's recurrence.
    #[inline(always)]
    fn weights<S: Simd>(&self, position: Lanes<S>, order: usize) -> ([usize; WIDTH], [Lanes<S>; 4]) {
        let (mut firsts, zero) = ([0; WIDTH], position.constant(0.0));
        for (first, &position) in firsts.iter_mut().zip(position.values()) {
            *first = self.first(position);
        }
        let mut knots = [zero; 6];
        for (offset, knot) in knots[..2 * self.degree].iter_mut().enumerate() {
            *knot = zero.gather(&self.knots[offset + 1..], &firsts);
        }
        let mut weights = [zero.constant(f64::from(order <= self.degree)), zero, zero, zero];
        for level in 1..self.degree + 1 {
            let mut carried = zero;
            for (index, weight) in weights[..level].iter_mut().enumerate() {
                let (left, right) = (knots[self.degree + index - level], knots[self.degree + index]);
                let share = *weight / (right - left);
                (*weight, carried) = match level + order > self.degree {
                    true => (carried - share * level as f64, share * level as f64),
                    false => (carried + (right - position) * share, (position - left) * share),
                };
            }
            weights[level] = carried;
        }
        (firsts, weights)
    }

    /// Turns values at `positions` into coefficients, along an axis whose entries are `stride` apart.
    /// The system is banded and totally positive, so elimination needs no pivots.
    fn interpolate(&self, positions: &[f64], values: &mut [f64], stride: usize) {
        let mut rows: Vec<(usize, [f64; 4])> = positions
            .iter()
            .map(|&position| self.weights(Lanes::new(Scalar::new(), position), 0))
            .map(|(firsts, weights)| (firsts[0], weights.map(|weight| weight.raw)))
            .collect();
        let columns = |first: usize| first..first + self.degree + 1;
        for row in 0..rows.len() {
            let (first, mut entries) = rows[row];
            for pivot in first..row {
                let (start, above) = rows[pivot];
                entries[pivot - first] /= above[pivot - start];
                for column in pivot + 1..columns(start).end {
                    entries[column - first] -= entries[pivot - first] * above[column - start];
                }
            }
            rows[row].1 = entries;
        }
        for block in values.chunks_mut(rows.len() * stride) {
            let subtract = |block: &mut [f64], row: usize, column: usize, factor: f64| {
                (0..stride).for_each(|line| block[row * stride + line] -= factor * block[column * stride + line])
            };
            for (row, &(first, entries)) in rows.iter().enumerate() {
                (first..row).for_each(|column| subtract(block, row, column, entries[column - first]));
            }
            for (row, &(first, entries)) in rows.iter().enumerate().rev() {
                (row + 1..columns(first).end).for_each(|column| subtract(block, row, column, entries[column - first]));
                block[row * stride..][..stride].iter_mut().for_each(|value| *value /= entries[row - first]);
            }
        }
    }
}

/// The coefficients, on double knots, of the cubics whose slopes are weighted harmonic means of the chords'.
fn monotone(x: &[f64], y: &[f64]) -> Vec<f64> {
    let (last, width) = (x.len() - 1, |index: usize| x[index + 1] - x[index]);
    let chord = |index: usize| (y[index + 1] - y[index]) / width(index);
    let slope = |index: usize| {
        if index == 0 || index == last {
            return chord(index.min(last - 1));
        }
        let (before, after) = (chord(index - 1), chord(index));
        let (near, far) = (width(index - 1) + 2.0 * width(index), 2.0 * width(index - 1) + width(index));
        if before.signum() == after.signum() { (near + far) / (near / before + far / after) } else { 0.0 }
    };
    let inner = (0..last).flat_map(|i| [y[i] + width(i) * slope(i) / 3.0, y[i + 1] - width(i) * slope(i + 1) / 3.0]);
    [y[0]].into_iter().chain(inner).chain([y[last]]).collect()
}

impl Spline {
    /// Each of up to three `axes` has two or more increasing positions, and [`Interpolation::Monotone`] takes one axis.
    pub fn new(axes: &[Vec<f64>], mut coefficients: Vec<f64>, interpolation: Interpolation) -> Spline {
        let (mut bases, mut stride) = (Vec::new(), coefficients.len());
        for positions in axes {
            let inner = |skipped: usize| positions.iter().copied().take(positions.len() - skipped).skip(skipped);
            stride /= positions.len();
            bases.push(match interpolation {
                Interpolation::Linear => Basis::new(1, positions, inner(1)),
                Interpolation::Monotone => {
                    coefficients = monotone(positions, &coefficients);
                    Basis::new(3, positions, inner(1).flat_map(|knot| [knot; 2]))
                }
                Interpolation::Cubic => {
                    let basis = Basis::new(3.min(positions.len() - 1), positions, inner(2));
                    basis.interpolate(positions, &mut coefficients, stride);
                    basis
                }
            });
        }
        let extremes =
            coefficients.iter().map(|&value| Interval::at(value)).reduce(Interval::hull).unwrap_or(Interval::ALL);
        let mut stride = coefficients.len();
        let steepest = bases.iter().map(|Basis { degree, knots, .. }| {
            let count = knots.len() - degree - 1;
            stride /= count;
            let rise = |index: usize| {
                let along = index / stride % count;
                if along == 0 {
                    0.0
                } else {
                    (coefficients[index] - coefficients[index - stride]).abs() / (knots[along + degree] - knots[along])
                }
            };
            *degree as f64 * (0..coefficients.len()).map(rise).fold(0.0, f64::max)
        });
        Spline { steepest: steepest.collect(), bases, coefficients, extremes }
    }

    /// Whether the data were so large or so close together that the fit overflowed.
    pub fn is_finite(&self) -> bool {
        (self.extremes.high - self.extremes.low).is_finite() && self.steepest.iter().all(|slope| slope.is_finite())
    }

    pub fn dimensions(&self) -> usize {
        self.bases.len()
    }

    /// The range of the data along an axis.
    pub fn range(&self, axis: usize) -> [f64; 2] {
        [self.bases[axis].knots[0], self.bases[axis].knots[self.bases[axis].count()]]
    }

    /// The derivative of the given order along each axis, at a point within the range.
    pub fn at(&self, point: &[f64], orders: [u8; 3]) -> f64 {
        self.at_lanes([0, 1, 2].map(|axis| Lanes::new(Scalar::new(), point[axis])), orders).raw
    }

    #[inline(always)]
    pub(in crate::expr) fn at_lanes<S: Simd>(&self, point: [Lanes<S>; 3], orders: [u8; 3]) -> Lanes<S> {
        let zero = point[0].constant(0.0);
        // Axes that it lacks come first, and have one function.
        let (mut corners, mut weights) = ([0; WIDTH], [[zero.constant(1.0); 4]; 3]);
        let (mut reaches, mut counts) = ([1; 3], [1; 3]);
        for (axis, basis) in self.bases.iter().enumerate() {
            let (slot, (firsts, own)) = (axis + 3 - self.bases.len(), basis.weights(point[axis], orders[axis].into()));
            (weights[slot], reaches[slot], counts[slot]) = (own, basis.degree + 1, basis.count());
            for (corner, first) in corners.iter_mut().zip(firsts) {
                *corner = *corner * counts[slot] + first;
            }
        }
        // Differences from one coefficient keep flat data exactly flat.
        let (base, mut sum) = (zero.gather(&self.coefficients, &corners), zero);
        for (i, &outer) in weights[0][..reaches[0]].iter().enumerate() {
            for (j, &middle) in weights[1][..reaches[1]].iter().enumerate() {
                let (row, mut line) = (&self.coefficients[(i * counts[1] + j) * counts[2]..], zero);
                for (k, &inner) in weights[2][..reaches[2]].iter().enumerate() {
                    line = line + inner * (zero.gather(&row[k..], &corners) - base);
                }
                sum = sum + outer * middle * line;
            }
        }
        if orders == [0; 3] { base + sum } else { sum }
    }

    #[inline]
    fn index(&self, indices: [usize; 3]) -> usize {
        self.bases.iter().zip(indices).fold(0, |index, (basis, own)| index * basis.count() + own)
    }

    /// Bounds over a box within the range: a spline lies among its coefficients, and no steeper than they rise.
    pub fn bound(&self, region: &[Interval], orders: [u8; 3]) -> Interval {
        let region = &region[..self.bases.len()];
        let middle: [f64; 3] =
            std::array::from_fn(|axis| region.get(axis).map_or(0.0, |range| 0.5 * (range.low + range.high)));
        if region.iter().all(|range| range.is_point()) {
            return Interval::at(self.at(&middle, orders));
        }
        if orders != [0; 3] {
            return Interval::ALL;
        }
        let reached: [Range<usize>; 3] = std::array::from_fn(|axis| {
            self.bases
                .get(axis)
                .map_or(0..1, |basis| basis.first(region[axis].low)..basis.first(region[axis].high) + basis.degree + 1)
        });
        let mut hull = self.extremes;
        if reached.iter().map(Range::len).product::<usize>() <= MOST_SCANNED {
            hull = Interval::at(self.coefficients[self.index(reached.each_ref().map(|range| range.start))]);
            for (i, j) in reached[0].clone().flat_map(|i| reached[1].clone().map(move |j| (i, j))) {
                hull = reached[2]
                    .clone()
                    .fold(hull, |hull, k| hull.hull(Interval::at(self.coefficients[self.index([i, j, k])])));
            }
        }
        let reach: f64 =
            region.iter().zip(&self.steepest).map(|(range, slope)| 0.5 * (range.high - range.low) * slope).sum();
        let value = self.at(&middle, orders);
        if (value + reach).is_finite() {
            Interval::new(hull.low.max(value - reach), hull.high.min(value + reach))
        } else {
            hull
        }
    }
}
