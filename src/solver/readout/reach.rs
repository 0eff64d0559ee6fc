//! Which points are read.

use crate::physics::{Position, moved};
use crate::schemes::Setup;

/// What is read along one axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Reach {
    At(f64),
    /// Each of these cells of the view.
    Cells(std::ops::Range<usize>),
    /// The integral over all cells, those of the PMLs too.
    Total,
}

/// The points that are read, with x fastest.
pub fn positions(setup: &Setup, reach: &[Reach]) -> Vec<Position> {
    reach.iter().enumerate().fold(vec![[0.0; 3]], |points, (axis, reach)| {
        let along: Vec<f64> = match reach {
            Reach::At(position) => vec![*position],
            Reach::Cells(cells) => cells.clone().map(|cell| setup.view.axes()[axis].centre(cell)).collect(),
            Reach::Total => Vec::new(),
        };
        along.iter().flat_map(|&position| points.iter().map(move |&point| moved(point, axis, position))).collect()
    })
}
