//! The cell centres at which the medium's variation in time is watched.

use crate::expr::Deps;
use crate::model::Grid;
use crate::schemes::{Cells, rows_of};

/// The centres along the axes that a formula depends on, numbered with x fastest.
pub struct Probes {
    grid: Grid,
    shape: [usize; 3],
    /// Those that this rank looks at.
    own: Cells,
}

impl Probes {
    pub fn new(grid: &Grid, deps: Deps, cells: &Cells) -> Probes {
        Probes {
            grid: grid.clone(),
            shape: [0, 1, 2].map(|axis| if deps.has_axis(axis) { grid.shape()[axis] } else { 1 }),
            own: [0, 1, 2].map(|axis| if deps.has_axis(axis) { cells[axis].clone() } else { 0..1 }),
        }
    }

    /// Of all ranks.
    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }

    /// Of this rank.
    pub fn rows(&self) -> usize {
        self.own[1].len() * self.own[2].len()
    }

    /// Every `stride`-th centre from `first` on, in one of several `parts` of the rows.
    pub fn every(&self, stride: usize, first: usize, [part, parts]: [usize; 2]) -> impl Iterator<Item = [f64; 3]> {
        let [nx, ny, _] = self.shape;
        rows_of(&self.own).skip(part).step_by(parts).flat_map(move |[start, j, k]| {
            let [_, y, z] = self.grid.centre([0, j, k]);
            let (x, step) = (self.grid.axes()[0].centre(0), self.grid.axes()[0].step());
            let offset = (first + stride - ((k * ny + j) * nx + start) % stride) % stride;
            (start + offset..self.own[0].end).step_by(stride).map(move |cell| [x + step * cell as f64, y, z])
        })
    }
}
