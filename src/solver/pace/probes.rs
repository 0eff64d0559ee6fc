//! The cell centres at which the medium's variation in time is watched.

use crate::expr::Deps;
use crate::model::Grid;

/// The centres along the axes that a formula depends on, numbered with x fastest.
pub struct Probes {
    grid: Grid,
    shape: [usize; 3],
}

impl Probes {
    pub fn new(grid: &Grid, deps: Deps) -> Probes {
        Probes {
            grid: grid.clone(),
            shape: [0, 1, 2].map(|axis| if deps.has_axis(axis) { grid.shape()[axis] } else { 1 }),
        }
    }

    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }

    /// Every `stride`-th centre from `first` on.
    pub fn every(&self, stride: usize, first: usize) -> impl Iterator<Item = [f64; 3]> {
        let [nx, ny, _] = self.shape;
        (0..self.count() / nx).flat_map(move |row| {
            let [_, y, z] = self.grid.centre([0, row % ny, row / ny]);
            let (x, step) = (self.grid.axes()[0].centre(0), self.grid.axes()[0].step());
            let offset = (first + stride - row * nx % stride) % stride;
            (offset..nx).step_by(stride).map(move |cell| [x + step * cell as f64, y, z])
        })
    }
}
