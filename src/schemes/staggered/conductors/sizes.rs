//! Which pieces the unknowns stand for, and so the length l of each E and the area A of each H.
//!
//! A face has one H, so it keeps one piece: its largest, unless that is a sliver. An edge keeps the pieces that
//! border only on kept ones, so nothing couples the two sides of a foil. A piece that is not kept goes to its
//! neighbours, as if the nearest node had moved onto the surface. The walls so stay where they are.

use foldhash::HashMap;

use super::pieces::{Border, Pieces};
use crate::model::{Boundary, Component, Grid, Side};
use crate::physics::conductors::{Place, is_between_centres, shifted, wrapped};

/// A face with a smaller A than this times the l of one of its edges would shorten the step too much.
pub const SLIVER: f64 = 0.15;

/// One bit for each piece of a place.
pub type Kept = u64;

pub struct Sizes<'a> {
    pub grid: &'a Grid,
    pub pieces: Pieces<'a>,
    kept: HashMap<(usize, Place), Kept>,
    sizes: HashMap<(usize, Place), f64>,
}

/// From 0 to 5.
pub fn number(component: Component) -> usize {
    3 * component.side as usize + component.axis
}

pub fn has(kept: Kept, piece: usize) -> bool {
    kept >> piece & 1 == 1
}

/// The axis and the partner of each term of a component's curl.
pub fn terms(grid: &Grid, component: Component) -> impl Iterator<Item = (usize, Component)> + use<> {
    (0..grid.dimensions()).filter_map(move |axis| Some((axis, component.partner(axis)?.0)))
}

/// The partners along the axes that the grid lacks and has a k for. They share the component's points.
fn partners_in_place(grid: &Grid, component: Component) -> impl Iterator<Item = Component> + use<> {
    let k = grid.k.unwrap_or_default();
    (grid.dimensions()..3).filter_map(move |axis| Some(component.partner(axis).filter(|_| k[axis] != 0.0)?.0))
}

/// Whether a component lies between the centres along an axis.
pub fn is_staggered(grid: &Grid, component: Component, axis: usize) -> bool {
    axis < grid.dimensions() && (axis == component.axis) == (component.side == Side::Electric)
}

/// Whether a place is one of a component's points.
pub fn lies_at(grid: &Grid, component: Component, place: Place) -> bool {
    (0..3).all(|axis| is_staggered(grid, component, axis) == is_between_centres(place, axis))
}

impl<'a> Sizes<'a> {
    pub fn new(pieces: Pieces<'a>) -> Sizes<'a> {
        Sizes { grid: pieces.shape.grid, pieces, kept: HashMap::default(), sizes: HashMap::default() }
    }

    /// l or A, as a share of the whole edge or face; zero where the component is held at zero.
    pub fn of(&mut self, component: Component, place: Place) -> f64 {
        let key = (number(component), wrapped(self.grid, place));
        if let Some(&size) = self.sizes.get(&key) {
            return size;
        } else if self.pieces.is_far(place) {
            return f64::from(self.pieces.is_whole(place));
        }
        let (kept, mut size) = (self.kept(component, place), 0.0);
        for (_, piece) in self.pieces.of(place).iter().enumerate().filter(|&(index, _)| has(kept, index)) {
            size += piece.size + piece.borders.iter().map(|&border| self.gift(component, place, border)).sum::<f64>();
        }
        self.sizes.insert(key, size);
        size
    }

    pub fn kept(&mut self, component: Component, place: Place) -> Kept {
        let key = (number(component), wrapped(self.grid, place));
        if let Some(&kept) = self.kept.get(&key) {
            return kept;
        } else if self.pieces.is_far(place) {
            return Kept::from(self.pieces.is_whole(place));
        }
        let kept = match component.side {
            Side::Electric => self.kept_by_edge(component, place),
            Side::Magnetic => Kept::from(self.is_driven(component, place)),
        };
        self.kept.insert(key, kept);
        kept
    }

    /// Whether a place is only the end of an edge or the rim of a face at a wall, and has no unknown.
    pub fn is_beyond(&self, place: Place) -> bool {
        let mut lines = self.grid.axes().iter().zip(place);
        lines.any(|(line, index)| !line.is_periodic() && !(0..=2 * line.cells as isize).contains(&index))
    }

    /// Whether a wall across `axis` cuts a place in half.
    pub fn is_on_wall(&self, place: Place, axis: usize) -> bool {
        let line = &self.grid.axes()[axis];
        !line.is_periodic() && (place[axis] == 0 || place[axis] == 2 * line.cells as isize)
    }

    /// Whether a conductor parts a face's largest piece from a `pmc` wall that the face lies on. H cannot be kept
    /// there, for the mirror holds it at zero.
    fn is_parted_from_wall(&mut self, face: Place) -> bool {
        let borders = &self.pieces.of(face)[0].borders;
        self.grid.axes().iter().enumerate().any(|(axis, line)| {
            let (wall, end) = if face[axis] == 0 { (line.boundary[0], -1) } else { (line.boundary[1], 1) };
            let touches = borders.iter().any(|border| (border.axis, border.end) == (axis, end));
            wall == Boundary::Pmc && self.is_on_wall(face, axis) && !touches
        })
    }

    fn kept_by_edge(&mut self, component: Component, edge: Place) -> Kept {
        // Along an axis with a k, the edge sweeps out a face that has the same pieces.
        let (mut kept, is_face) = (0, partners_in_place(self.grid, component).next().is_some());
        for piece in 0..self.pieces.of(edge).len() {
            let mut sides = terms(self.grid, component).flat_map(|(axis, _)| [(axis, -1), (axis, 1)]);
            let is_kept = sides.all(|(axis, end)| {
                let face = shifted(edge, axis, -end);
                self.pieces.having(face, Border { axis, end, piece }) == Some(0) && self.keeps_largest(face)
            });
            kept |= Kept::from(is_kept && (!is_face || (piece == 0 && self.keeps_largest(edge)))) << piece;
        }
        kept
    }

    fn keeps_largest(&mut self, face: Place) -> bool {
        !self.is_sliver(face) && !self.is_parted_from_wall(face)
    }

    /// Whether the largest piece of a face is small beside one of its edges, and has a larger one across that.
    fn is_sliver(&mut self, face: Place) -> bool {
        let own = &self.pieces.of(face)[0];
        own.size < SLIVER
            && own.borders.iter().any(|&border| {
                own.size < SLIVER * self.pieces.size_of_border(face, border)
                    && self.across(face, border).is_some_and(|(other, piece)| {
                        piece == 0 && self.pieces.of(other)[0].size > own.size * (1.0 - 1e-6 * border.end as f64)
                    })
            })
    }

    /// Whether the largest piece of a face borders on an E.
    fn is_driven(&mut self, component: Component, face: Place) -> bool {
        let pieces = self.pieces.of(face);
        let mut drives = |border: &Border| {
            let edge = shifted(face, border.axis, border.end);
            let partner = component.partner(border.axis).filter(|_| !self.is_beyond(edge));
            partner.is_some_and(|(partner, _)| has(self.kept(partner, edge), border.piece))
        };
        // H along the only axis has no curl, and no borders.
        pieces.first().is_some_and(|piece| piece.borders.is_empty() || piece.borders.iter().any(&mut drives))
            || partners_in_place(self.grid, component).any(|partner| has(self.kept(partner, face), 0))
    }

    /// The place, and its piece, on the other side of a border.
    fn across(&mut self, place: Place, border: Border) -> Option<(Place, usize)> {
        let other = Some(shifted(place, border.axis, 2 * border.end)).filter(|&other| !self.is_beyond(other))?;
        Some((other, self.pieces.having(other, border.opposite())?))
    }

    /// What a kept piece gets across a border. One that is not kept is shared out by the sizes of such borders.
    fn gift(&mut self, component: Component, place: Place, border: Border) -> f64 {
        let Some((giver, piece)) = self.across(place, border) else { return 0.0 };
        if has(self.kept(component, giver), piece) {
            return 0.0;
        }
        let (given, mut takers) = (&self.pieces.of(giver)[piece], 0.0);
        for &border in &given.borders {
            if self.across(giver, border).is_some_and(|(taker, piece)| has(self.kept(component, taker), piece)) {
                takers += self.pieces.size_of_border(giver, border);
            }
        }
        let extent = |place| if self.is_on_wall(place, border.axis) { 0.5 } else { 1.0 };
        given.size * extent(giver) / extent(place) * self.pieces.size_of_border(place, border) / takers
    }
}
