//! Lists, row by row, the points at which conductors change the scheme.

use std::ops::Range;

use foldhash::HashSet;

use super::centring::Step;
use super::curl::Differences;
use super::line::Weights;
use super::pieces::Pieces;
use super::rows::{Exceptions, Rows, Table, Volumes};
use super::sizes::{Sizes, is_staggered, lies_at, terms};
use super::survey::{is_plain, places_near_surfaces};
use crate::expr::Formula;
use crate::model::{Component, Grid, Side};
use crate::physics::conductors::{Place, Shape, is_between_centres, shifted, wrapped};
use crate::schemes::storage::Part;

/// What a pass along an axis does to a component.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// It gives a term of the component's rate.
    Curl,
    /// It brings a field to the centres, once that is done along the axes before.
    Field,
    /// It does that for an amount, whose sum it keeps.
    Amount,
    /// It takes D to the centres, where the law couples its components, or brings the result back.
    ToCoupling,
    FromCoupling,
}

pub struct Lister<'a> {
    sizes: Sizes<'a>,
    part: &'a Part,
    order: usize,
    differences: Differences,
    near: HashSet<Place>,
    /// Those of the places near a surface that are not plain.
    unusual: HashSet<Place>,
}

impl<'a> Lister<'a> {
    pub fn new(grid: &'a Grid, conductor: &Formula, part: &'a Part, order: usize) -> Lister<'a> {
        let mut sizes = Sizes::new(Pieces::new(Shape::new(grid, conductor)));
        let (near, differences) = (places_near_surfaces(&mut sizes, part), Differences::of_order(order));
        let mut is_usual = |place| is_plain(&mut sizes, place) && !differences.raises_area(&mut sizes, place);
        let unusual = near.iter().copied().filter(|&place| !is_usual(place)).collect();
        Lister { sizes, part, order, differences, near, unusual }
    }

    pub fn exceptions(&mut self, purpose: Purpose, own: Component, axis: usize) -> Exceptions {
        let (grid, step) = (self.sizes.grid, Step { component: own, axis, half: self.order / 2 });
        let partner = terms(grid, own).find(|term| term.0 == axis).map(|term| term.1);
        let is_centred = |place| {
            (0..3).all(|other| is_between_centres(place, other) == (other > axis && is_staggered(grid, own, other)))
        };
        let mut places = match purpose {
            Purpose::Curl if partner.is_none() => Vec::new(),
            Purpose::Field | Purpose::Amount if !is_staggered(grid, own, axis) => Vec::new(),
            Purpose::ToCoupling | Purpose::FromCoupling if partner.is_some() || !is_staggered(grid, own, axis) => {
                Vec::new()
            }
            Purpose::Curl | Purpose::FromCoupling => self.within_reach(axis, |place| lies_at(grid, own, place)),
            Purpose::Field | Purpose::Amount | Purpose::ToCoupling => self.within_reach(axis, is_centred),
        };
        if matches!(purpose, Purpose::Curl | Purpose::FromCoupling) {
            places.retain(|&place| self.sizes.of(own, place) > 0.0);
        }
        let Lister { sizes, differences, unusual, .. } = self;
        let plain = if purpose == Purpose::Curl { differences.plain() } else { step.plain() };
        listed(places, plain, |place| match purpose {
            Purpose::Curl => differences.weights(sizes, [own, partner.unwrap_or(own)], place, axis),
            Purpose::Field => step.interpolation(sizes, place),
            Purpose::Amount => step.sharing(sizes, place, |place| !unusual.contains(&place)),
            Purpose::ToCoupling => step.truncation(sizes, place),
            Purpose::FromCoupling => step.transpose(sizes, place),
        })
    }

    /// This rank's places of one kind whose stencils along `axis` meet an unusual one, in order.
    fn within_reach(&self, axis: usize, is_wanted: impl Fn(Place) -> bool) -> Vec<Place> {
        let around = |&place: &Place| (-8..=8).map(move |step| shifted(place, axis, step));
        let wanted = self.unusual.iter().flat_map(around).filter(|&place| is_wanted(place));
        let mut places: Vec<Place> =
            wanted.filter(|&place| !self.sizes.is_beyond(place)).map(|place| wrapped(self.sizes.grid, place)).collect();
        places.retain(|&place| self.is_own(place));
        places.sort_unstable();
        places.dedup();
        places
    }

    /// Away from the surfaces a row is all open or all closed, so one point speaks for each gap.
    pub fn volumes(&mut self, own: Component) -> Volumes {
        let mut limits = Rows::<usize>::default();
        for &place in self.near.iter().filter(|&&place| lies_at(self.sizes.grid, own, place) && self.is_own(place)) {
            let [x, y, z] = point(place);
            limits.entry([y, z]).or_default().extend([x, x + 1]);
        }
        let parity = [0, 1, 2].map(|axis| isize::from(!is_staggered(self.sizes.grid, own, axis)));
        let ([xs, ys, zs], mut rows) =
            ([0, 1, 2].map(|axis| self.own_points(axis, parity[axis] == 0)), Rows::default());
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let mut limits = limits.remove(&[y, z]).unwrap_or_default();
            limits.extend([xs.start, xs.end]);
            limits.sort_unstable();
            limits.dedup();
            for span in limits.windows(2) {
                let volume = self.volume(own, [0, 1, 2].map(|axis| 2 * [span[0], y, z][axis] as isize + parity[axis]));
                if volume != 1.0 {
                    extend(rows.entry([y, z]).or_default(), span[0]..span[1], volume);
                }
            }
        }
        Volumes(Table::new(rows))
    }

    fn volume(&mut self, own: Component, place: Place) -> f64 {
        match self.sizes.of(own, place) {
            size if own.side == Side::Electric || size == 0.0 => size,
            _ => self.differences.area(&mut self.sizes, own, place),
        }
    }

    /// The factor by which this rank's cells shorten the step.
    pub fn speedup(&mut self) -> f64 {
        let mut most: f64 = 1.0;
        for own in Component::all().filter(|own| own.side == Side::Magnetic) {
            for &face in &self.near {
                if lies_at(self.sizes.grid, own, face) && self.is_own(face) {
                    most = most.max(self.differences.speedup(&mut self.sizes, own, face));
                }
            }
        }
        most
    }

    /// The face on a high wall belongs to the rank of the last cell.
    fn own_points(&self, axis: usize, are_faces: bool) -> Range<usize> {
        let (cells, line) = (&self.part.cells[axis], self.sizes.grid.axes().get(axis));
        let has_wall = are_faces && line.is_some_and(|line| !line.is_periodic() && line.cells == cells.end);
        cells.start..cells.end + usize::from(has_wall)
    }

    fn is_own(&self, place: Place) -> bool {
        (0..3).all(|axis| self.own_points(axis, is_between_centres(place, axis)).contains(&point(place)[axis]))
    }
}

/// Its indices among the points of its kind.
fn point(place: Place) -> [usize; 3] {
    place.map(|index| index as usize / 2)
}

fn listed(places: Vec<Place>, plain: Weights, mut weights: impl FnMut(Place) -> Weights) -> Exceptions {
    let mut rows = Rows::default();
    for place in places {
        let ([x, y, z], weights) = (point(place), weights(place));
        if weights.iter().zip(plain).any(|(weight, plain)| (weight - plain).abs() > 1e-15) {
            rows.entry([y, z]).or_default().push((x, weights));
        }
    }
    Exceptions(Table::new(rows))
}

fn extend(row: &mut Vec<(Range<usize>, f64)>, points: Range<usize>, volume: f64) {
    match row.last_mut() {
        Some((last, same)) if last.end == points.start && *same == volume => last.end = points.end,
        _ => row.push((points, volume)),
    }
}
