//! The terms of the curl beside conductors.
//!
//! The difference of high order is Yee's, δ, followed by the filter F = 1 − δ²/24 + 3δ⁴/640 − 5δ⁶/7168. With Dey and
//! Mittra's lengths l and areas A,
//!
//! A ∂B/∂t = −Σ ± F δ(l E),        ∂D/∂t = Σ ± δ F H.
//!
//! Within F, δ² links only faces between which l and A do not change. F stays symmetric, and so Σ l E·D + Σ A H·B
//! is conserved.

use super::line::{OWN, Weights, beside, filtered, places_around, taps};
use super::sizes::{Sizes, lies_at, terms};
use crate::model::{Component, Side};
use crate::physics::conductors::{Place, shifted};

const FILTER: [f64; 4] = [1.0, -1.0 / 24.0, 3.0 / 640.0, -5.0 / 7168.0];
/// No frequency exceeds the highest of the grid without conductors by more than this factor.
const MOST_SPEEDUP: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Differences {
    filter: &'static [f64],
}

impl Differences {
    pub fn of_order(order: usize) -> Differences {
        Differences { filter: &FILTER[..order / 2] }
    }

    /// The weights where no conductor is near.
    pub fn plain(self) -> Weights {
        taps(filtered(self.filter, beside(-1.0, 1.0), |_| true))
    }

    /// Those of the `partner` in the derivative along `axis`, for cells of size 1: a row of δF, or of Fδl/A.
    pub fn weights(self, sizes: &mut Sizes, [own, partner]: [Component; 2], place: Place, axis: usize) -> Weights {
        let places = places_around(sizes.grid, place, axis);
        let size: [f64; 2 * OWN + 1] = std::array::from_fn(|index| sizes.of([own, partner][index % 2], places[index]));
        let is_linked = |edge: usize| (2..=2 * OWN - 2).contains(&edge) && are_equal(&size[edge - 2..=edge + 2]);
        if own.side == Side::Electric {
            return taps(filtered(self.filter, beside(-1.0, 1.0), is_linked));
        }
        let row = filtered(self.filter, std::array::from_fn(|index| f64::from(index == OWN)), is_linked);
        let area = self.area(sizes, own, place);
        std::array::from_fn(|tap| (row[2 * tap] - row[2 * tap + 2]) * size[2 * tap + 1] / area)
    }

    /// The A of an H that is not held at zero, raised in the rare case that it would shorten the step too much.
    pub fn area(self, sizes: &mut Sizes, component: Component, face: Place) -> f64 {
        sizes.of(component, face) * (self.stiffness(sizes, component, face) / MOST_SPEEDUP.powi(2)).max(1.0)
    }

    pub fn raises_area(self, sizes: &mut Sizes, place: Place) -> bool {
        let grid = sizes.grid;
        let mut magnetic = Component::all().filter(|&own| own.side == Side::Magnetic && lies_at(grid, own, place));
        magnetic.any(|own| self.area(sizes, own, place) != sizes.of(own, place))
    }

    /// The factor by which such an H may raise the highest frequency.
    pub fn speedup(self, sizes: &mut Sizes, component: Component, face: Place) -> f64 {
        self.stiffness(sizes, component, face).sqrt().clamp(1.0, MOST_SPEEDUP)
    }

    /// Gershgorin's bound on ω² from the row of curl curl at a face, over the greatest ω² without conductors.
    fn stiffness(self, sizes: &mut Sizes, component: Component, face: Place) -> f64 {
        if sizes.pieces.is_far(face) {
            return 1.0;
        }
        let mut row = 0.0;
        for (axis, electric) in terms(sizes.grid, component) {
            for edge in [-1, 1].map(|end| mirrored(sizes, face, axis, end)) {
                let own = self.coupling(sizes, [component, electric], face, edge, axis);
                for (axis, magnetic) in terms(sizes.grid, electric) {
                    for other in [-1, 1].map(|end| shifted(edge, axis, end)) {
                        row += own * self.coupling(sizes, [magnetic, electric], other, edge, axis);
                    }
                }
            }
        }
        row / sizes.grid.axes().iter().map(|line| (2.0 * self.gain() / line.step()).powi(2)).sum::<f64>()
    }

    /// √(l/A)/Δ, times the greatest gain of the filter where that may act.
    fn coupling(self, sizes: &mut Sizes, [h, e]: [Component; 2], face: Place, edge: Place, axis: usize) -> f64 {
        let (length, area) = (sizes.of(e, edge), sizes.of(h, face));
        let ratio = match length {
            0.0 => 0.0,
            _ if are_equal(&[length, area]) => self.gain(),
            _ => (length / area).sqrt(),
        };
        ratio / sizes.grid.axes()[axis].step()
    }

    /// F for the shortest wave, for which δ² = −4.
    fn gain(self) -> f64 {
        self.filter.iter().rev().fold(0.0, |sum, coefficient| coefficient - 4.0 * sum)
    }
}

/// The next place along an axis, or the one of which that is the image.
fn mirrored(sizes: &Sizes, place: Place, axis: usize, end: isize) -> Place {
    shifted(place, axis, if sizes.is_beyond(shifted(place, axis, end)) { -end } else { end })
}

/// Whether some sizes are the same, and not zero.
fn are_equal(sizes: &[f64]) -> bool {
    sizes.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 1e-7 * (pair[0] + pair[1]))
}
