//! The places that one stencil sees, and filters along them that stop at conductors.

use crate::model::Grid;
use crate::physics::conductors::{Place, folded};

/// The index of the stencil's own point, and how many half cells it looks to each side.
pub const OWN: usize = 8;

/// A value for each half cell along an axis. The eight points that the stencil reads have the odd indices.
pub type Line<T> = [T; 2 * OWN + 1];

/// For a point on face i, those of the centres i − 4 to i + 3; at centre i, those of the faces i − 3 to i + 4.
pub type Weights = [f64; 8];

/// Beyond a wall, they are those that it mirrors.
pub fn places_around(grid: &Grid, place: Place, axis: usize) -> Line<Place> {
    std::array::from_fn(|index| {
        let mut image = place;
        image[axis] = folded(&grid.axes()[axis], place[axis] + index as isize - OWN as isize).0;
        image
    })
}

/// Values for the two points beside the stencil's own.
pub fn beside(below: f64, above: f64) -> Line<f64> {
    let mut line = [0.0; 2 * OWN + 1];
    (line[OWN - 1], line[OWN + 1]) = (below, above);
    line
}

pub fn taps(line: Line<f64>) -> Weights {
    std::array::from_fn(|tap| line[2 * tap + 1])
}

/// Σ cₙ δ²ⁿ of some values, where δ² joins two points a cell apart only if it `is_linked` at the index between.
/// That is symmetric, keeps sums, and leaves a constant as it is.
pub fn filtered(coefficients: &[f64], values: Line<f64>, is_linked: impl Fn(usize) -> bool) -> Line<f64> {
    let (mut power, mut sum) = (values, values);
    for coefficient in &coefficients[1..] {
        let last = std::mem::take(&mut power);
        for link in (1..2 * OWN).filter(|&link| is_linked(link)) {
            power[link - 1] += last[link + 1] - last[link - 1];
            power[link + 1] += last[link - 1] - last[link + 1];
        }
        sum.iter_mut().zip(power).for_each(|(entry, term)| *entry += coefficient * term);
    }
    sum
}
