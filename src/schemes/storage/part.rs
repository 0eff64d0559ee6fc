//! The box of the grid that this rank solves, and the ranks around it.

use super::state::Cells;
use crate::expr::{PAD, Share};
use crate::model::Grid;
use crate::problem::{Outcome, Problem};
use crate::ranks;
use crate::simd::WIDTH;

/// A cut across the rows costs about this many times as much as one between them.
const CUT_ROWS: f64 = 4.0;

#[derive(Clone, Debug)]
pub struct Part {
    pub cells: Cells,
    /// The ranks along each axis.
    pub split: [usize; 3],
    /// The rank below and the one above along each axis, if a stencil reaches into another's cells there.
    pub neighbours: [[Option<usize>; 2]; 3],
    /// How far a stencil reaches.
    pub depth: usize,
}

/// Where part `index` of `parts` begins. Along x that is on a whole vector.
fn edge(axis: usize, cells: usize, parts: usize, index: usize) -> usize {
    let unit = if axis == 0 { WIDTH } else { 1 };
    if index == parts { cells } else { index * (cells / unit) / parts * unit }
}

impl Part {
    /// Of `count` ranks, the split with the least surface between them in which every part can fill its neighbours' ghosts.
    pub fn new(grid: &Grid, depth: usize, rank: usize, count: usize) -> Outcome<Part> {
        let (shape, least) = (grid.shape(), [PAD, depth, depth]);
        let divisors = |number: usize| (1..=number).filter(move |divisor| number.is_multiple_of(*divisor));
        let splits = divisors(count).flat_map(|x| divisors(count / x).map(move |y| [x, y, count / x / y]));
        let fits = |split: &[usize; 3]| (0..3).all(|axis| split[axis] == 1 || shape[axis] / least[axis] >= split[axis]);
        let surface = |split: &[usize; 3]| -> f64 {
            (0..3)
                .map(|axis| (split[axis] - 1) as f64 / shape[axis] as f64 * if axis == 0 { CUT_ROWS } else { 1.0 })
                .sum()
        };
        let split = splits.filter(fits).min_by(|a, b| surface(a).total_cmp(&surface(b))).ok_or_else(|| {
            let cells: Vec<String> = grid.axes().iter().map(|axis| axis.cells.to_string()).collect();
            Problem::new(format!("a grid of {} cells is too small for {count} ranks", cells.join(" × "))).help(format!(
                "a rank needs {PAD} cells along x and {depth} along y and z, where those are split; use fewer ranks"
            ))
        })?;
        let strides = [1, split[0], split[0] * split[1]];
        let place = [0, 1, 2].map(|axis| rank / strides[axis] % split[axis]);
        let neighbour = |axis: usize, step: isize| {
            let (other, parts) = (place[axis] as isize + step, split[axis] as isize);
            let exists = parts > 1 && ((0..parts).contains(&other) || grid.axes()[axis].is_periodic());
            exists.then(|| rank - place[axis] * strides[axis] + other.rem_euclid(parts) as usize * strides[axis])
        };
        let cells = [0, 1, 2].map(|axis| {
            edge(axis, shape[axis], split[axis], place[axis])..edge(axis, shape[axis], split[axis], place[axis] + 1)
        });
        Ok(Part { cells, split, neighbours: [0, 1, 2].map(|axis| [-1, 1].map(|step| neighbour(axis, step))), depth })
    }

    pub fn is_split(&self) -> bool {
        self.split != [1; 3]
    }

    /// What is kept of an axis of `count` points: this rank's own, and those that its stencils reach.
    pub fn share(&self, axis: usize, count: usize) -> Share {
        if self.split[axis] == 1 {
            Share::whole(count)
        } else {
            // The face on the high wall goes with the last cell.
            let own = &self.cells[axis];
            Share::new(count, own.start..if own.end + 1 == count { count } else { own.end }, self.depth)
        }
    }

    /// Adds up what each rank has found in its own cells.
    pub fn sum(&self, values: &mut [f64]) {
        if self.is_split() {
            ranks::sum(values);
        }
    }

    /// Waits for the other ranks, as must be done before an exchange.
    pub fn meet(&self) {
        self.max([]);
    }

    pub fn max<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        if self.is_split() { ranks::max(values) } else { values }
    }

    /// The findings of all ranks, in the order of the ranks.
    pub fn pool<const N: usize>(&self, own: Vec<[f64; N]>) -> Vec<[f64; N]> {
        if !self.is_split() {
            return own;
        }
        let counts: Vec<usize> = ranks::gather([own.len() as f64]).into_iter().map(|[count]| count as usize).collect();
        let mut all = vec![[0.0; N]; counts.iter().sum()];
        all[counts[..ranks::rank()].iter().sum()..][..own.len()].copy_from_slice(&own);
        ranks::sum(all.as_flattened_mut());
        all
    }

    /// Of the ranks' findings, the one that comes first in the given order.
    pub fn first<const N: usize, K: PartialOrd>(&self, own: [f64; N], order: impl Fn(&[f64; N]) -> K) -> [f64; N] {
        if !self.is_split() {
            return own;
        }
        ranks::gather(own)
            .into_iter()
            .reduce(|best, next| if order(&next) < order(&best) { next } else { best })
            .unwrap_or(own)
    }
}
