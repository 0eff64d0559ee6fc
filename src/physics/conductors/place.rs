//! Places on the grid, counted in half cells.

use crate::model::{Axis, Grid};

/// Along each axis, 2i is the cells' face i, and 2i + 1 the centre of cell i. It is 1 along an axis that is not used.
///
/// A place also stands for what reaches from it to the centres around it: a *node* if it is a centre itself, the
/// *edge* that joins two centres if it is even along one axis, and the *face* that four span if along two.
/// Walls cut those short, so −1 and 2n + 1 lie on the walls of an axis of n cells.
pub type Place = [isize; 3];

pub fn is_between_centres(place: Place, axis: usize) -> bool {
    place[axis] % 2 == 0
}

pub fn shifted(mut place: Place, axis: usize, half_cells: isize) -> Place {
    place[axis] += half_cells;
    place
}

/// The same place, within the first period of each periodic axis.
pub fn wrapped(grid: &Grid, mut place: Place) -> Place {
    for (line, index) in grid.axes().iter().zip(&mut place).filter(|(line, _)| line.is_periodic()) {
        *index = index.rem_euclid(2 * line.cells as isize);
    }
    place
}

/// The index within the walls of which `index` is an image, and whether that image is reversed.
pub fn folded(line: &Axis, index: isize) -> (isize, bool) {
    let length = 2 * line.cells as isize;
    match index.rem_euclid(if line.is_periodic() { length } else { 2 * length }) {
        index if index > length => (2 * length - index, true),
        index => (index, false),
    }
}
