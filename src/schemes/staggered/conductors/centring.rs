//! Interpolation toward the cell centres beside conductors, along one axis after another, from x to z.
//!
//! It uses only the points that a straight open path leads to, so it never reads a conductor or across a foil.

use super::line::{Line, OWN, Weights, beside, filtered, places_around, taps};
use super::pieces::Border;
use super::sizes::{Kept, Sizes, has, lies_at};
use crate::model::Component;
use crate::numerics::quadrature::lagrange;
use crate::physics::conductors::{Place, folded, shifted, wrapped};

/// A stencil has at most this many more points on one side than on the other; more would magnify their errors.
const LOPSIDED: usize = 2;
/// Interpolation of high order is the mean of two points, after this filter in powers of δ².
const FILTER: [f64; 4] = [1.0, -1.0 / 8.0, 3.0 / 128.0, -5.0 / 1024.0];

/// The step of one component along one axis.
#[derive(Clone, Copy)]
pub struct Step {
    pub component: Component,
    pub axis: usize,
    /// The points on each side of a plain stencil.
    pub half: usize,
}

impl Step {
    pub fn plain(self) -> Weights {
        polynomial(self.half, self.half)
    }

    /// For the value of a field at `target`.
    pub fn interpolation(self, sizes: &mut Sizes, target: Place) -> Weights {
        let [below, above] = [-1, 1].map(|end| self.seen(sizes, target, end, self.half));
        polynomial(below.min(above + LOPSIDED), above.min(below + LOPSIDED))
    }

    /// For an amount, such as energy, whose sum must be kept. The filter acts only among places that are `plain`.
    pub fn sharing(self, sizes: &mut Sizes, target: Place, is_plain: impl Fn(Place) -> bool) -> Weights {
        let places = places_around(sizes.grid, target, self.axis);
        let [below, above] = [-1, 1].map(|end| {
            let source = places[OWN.wrapping_add_signed(end)];
            let beyond = places[OWN.wrapping_add_signed(2 * end)];
            let back = if sizes.is_on_wall(source, self.axis) { end } else { -end };
            match [self.seen(sizes, target, end, 1), self.seen(sizes, beyond, back, 1)] {
                [own, other] if own == other => 0.5,
                [own, _] => own as f64,
            }
        });
        let is_plain: Line<bool> = places.map(is_plain);
        taps(filtered(&FILTER[..self.half], beside(below, above), |link| is_plain[link - 1..=link + 1] == [true; 3]))
    }

    /// The plain weights, without the points that a node does not see. That amplifies no wave.
    pub fn truncation(self, sizes: &mut Sizes, node: Place) -> Weights {
        let ([below, above], plain) = ([-1, 1].map(|end| self.seen(sizes, node, end, self.half)), self.plain());
        std::array::from_fn(|tap| if (4 - below..4 + above).contains(&tap) { plain[tap] } else { 0.0 })
    }

    /// The transpose of that, back to an edge.
    pub fn transpose(self, sizes: &mut Sizes, edge: Place) -> Weights {
        let mut weights = self.plain();
        for (weight, offset) in weights.iter_mut().zip((-7_isize..=7).step_by(2)) {
            let (index, is_reversed) = folded(&sizes.grid.axes()[self.axis], edge[self.axis] + offset);
            let node = wrapped(sizes.grid, shifted(edge, self.axis, index - edge[self.axis]));
            let (end, needed) = (if (offset < 0) == is_reversed { -1 } else { 1 }, offset.unsigned_abs().div_ceil(2));
            *weight *= f64::from(self.seen(sizes, node, end, needed) == needed);
        }
        weights
    }

    /// How many points with values a target sees toward one end, up to `most`.
    fn seen(self, sizes: &mut Sizes, target: Place, end: isize, most: usize) -> usize {
        let Step { component, axis, .. } = self;
        let piece = reached(sizes, component, target, axis);
        piece.map_or(0, |piece| run(sizes, component, target, Border { axis, end, piece }, most))
    }
}

/// The weights of the polynomial through so many points below and above.
fn polynomial(below: usize, above: usize) -> Weights {
    let taps = 4 - below..4 + above;
    let nodes: Vec<f64> = taps.clone().map(|tap| tap as f64).collect();
    std::array::from_fn(|tap| if taps.contains(&tap) { lagrange(&nodes, tap - taps.start, 3.5) } else { 0.0 })
}

/// The piece of `target` that gets a value along `axis`: the largest with one beside it.
fn reached(sizes: &mut Sizes, component: Component, target: Place, axis: usize) -> Option<usize> {
    (0..sizes.pieces.of(target).len()).find(|&piece| {
        [-1, 1].into_iter().any(|end| {
            let source = shifted(target, axis, end);
            let beside = sizes.pieces.having(source, Border { axis, end: -end, piece });
            beside.is_some_and(|beside| has(valued(sizes, component, source, axis), beside))
        })
    })
}

/// The pieces of a place that have a value when the turn of `axis` comes.
fn valued(sizes: &mut Sizes, component: Component, place: Place, axis: usize) -> Kept {
    if lies_at(sizes.grid, component, place) {
        return sizes.kept(component, place);
    }
    let earlier = 3 - axis - component.axis;
    reached(sizes, component, place, earlier).map_or(0, |piece| 1 << piece)
}

/// How many points with values follow each other from a piece of `target` toward an end, mirror images included.
fn run(sizes: &mut Sizes, component: Component, target: Place, toward: Border, most: usize) -> usize {
    let Border { axis, end, mut piece } = toward;
    for count in 0..most {
        let mut source = target;
        let (index, is_reversed) = folded(&sizes.grid.axes()[axis], target[axis] + end * (2 * count as isize + 1));
        source[axis] = index;
        let inward = if index == 0 { 1 } else { -1 };
        let back = if sizes.is_on_wall(source, axis) { inward } else { -end * if is_reversed { -1 } else { 1 } };
        let own = sizes.pieces.having(source, Border { axis, end: back, piece });
        let Some(own) = own.filter(|&own| has(valued(sizes, component, source, axis), own)) else { return count };
        let pieces = sizes.pieces.of(source);
        match pieces[own].borders.iter().find(|border| (border.axis, border.end) == (axis, -back)) {
            None => return count + 1,
            Some(_) if sizes.is_on_wall(source, axis) => (),
            Some(onward) => piece = onward.piece,
        }
    }
    most
}
