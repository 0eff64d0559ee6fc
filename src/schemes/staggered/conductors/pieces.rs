//! The open pieces of nodes, edges and faces: how large each is, and which it borders on.

use std::rc::Rc;

use foldhash::HashMap;

use crate::numerics::quadrature::gauss;
use crate::physics::conductors::{Place, Shape, Stretch, is_between_centres, shifted, wrapped};

/// A smaller share of an edge or a face counts as closed.
const LEAST: f64 = 1e-11;
/// A face with more arcs than this is far from resolved, and no path between the rest is looked for.
const MOST_ARCS: usize = 12;
/// Of two equal pieces, that toward this direction counts as the larger, so that rounding does not choose.
const LEANING: [f64; 3] = [1e-7, 0.7e-7, 0.3e-7];

/// A connected part of what is open.
#[derive(Clone, Default)]
pub struct Piece {
    /// Its share of the edge's length or the face's area; 1 for a node.
    pub size: f64,
    pub borders: Vec<Border>,
    /// Where it lies on its edge.
    stretch: Stretch,
    /// Where it lies along `LEANING`.
    lean: f64,
}

/// A piece of a node at the end of an edge, or of an edge around a face.
#[derive(Clone, Copy, PartialEq)]
pub struct Border {
    pub axis: usize,
    /// −1 or 1: the step to its place.
    pub end: isize,
    pub piece: usize,
}

impl Border {
    /// The same piece, seen from the place across it.
    pub fn opposite(self) -> Border {
        Border { end: -self.end, ..self }
    }
}

/// An open stretch of a face's rim, from corner to corner anticlockwise, in the face's own coordinates.
struct Arc {
    border: Border,
    ends: [[f64; 2]; 2],
    /// The same for all arcs that are connected within the face.
    group: usize,
}

pub struct Pieces<'a> {
    pub shape: Shape<'a>,
    known: HashMap<Place, Rc<[Piece]>>,
    /// Once that is so, whatever is not known is far from the surfaces, and not worth remembering.
    pub is_surveyed: bool,
    /// What most places share: no piece, or for each set of axes spanned, a whole one.
    closed: Rc<[Piece]>,
    whole: [Rc<[Piece]>; 8],
    rule: Vec<(f64, f64)>,
}

impl<'a> Pieces<'a> {
    pub fn new(shape: Shape<'a>) -> Pieces<'a> {
        let whole = std::array::from_fn(|spans| {
            let axes = (0..3).filter(|axis| spans >> axis & 1 == 1);
            let borders = axes.flat_map(|axis| [-1, 1].map(|end| Border { axis, end, piece: 0 })).collect();
            Rc::from([Piece { size: 1.0, borders, stretch: [0.0, 1.0], lean: 0.0 }])
        });
        Pieces { shape, known: HashMap::default(), is_surveyed: false, closed: Rc::from([]), whole, rule: gauss(3) }
    }

    /// The largest comes first. There are 64 at most.
    pub fn of(&mut self, place: Place) -> Rc<[Piece]> {
        let place = wrapped(self.shape.grid, place);
        if let Some(pieces) = self.known.get(&place) {
            return pieces.clone();
        }
        let mut spans = (0..3).filter(|&axis| is_between_centres(place, axis));
        let mut pieces = match (spans.next(), spans.next()) {
            (Some(first), Some(second)) if !self.is_surveyed => self.of_face(place, [first, second]),
            (Some(axis), None) if !self.is_surveyed => self.of_edge(place, axis),
            _ if self.shape.is_open(self.shape.corners(place)[0]) => return self.remember(place, self.whole(place)),
            _ => Vec::new(),
        };
        pieces.retain(|piece| piece.size > LEAST);
        pieces.sort_by(|a, b| (b.size + b.lean).total_cmp(&(a.size + a.lean)));
        pieces.truncate(64);
        let pieces = match &pieces[..] {
            [] => self.closed.clone(),
            [only] if only.size == 1.0 && only.borders.len() == self.whole(place)[0].borders.len() => self.whole(place),
            _ => pieces.into(),
        };
        self.remember(place, pieces)
    }

    /// Whether a place is open throughout.
    pub fn is_whole(&mut self, place: Place) -> bool {
        Rc::ptr_eq(&self.of(place), &self.whole(place))
    }

    /// Whether the survey has shown that no surface makes a difference at a place.
    pub fn is_far(&self, place: Place) -> bool {
        self.is_surveyed && !self.known.contains_key(&wrapped(self.shape.grid, place))
    }

    /// Which piece of a place has a border.
    pub fn having(&mut self, place: Place, border: Border) -> Option<usize> {
        self.of(place).iter().position(|piece| piece.borders.contains(&border))
    }

    pub fn size_of_border(&mut self, place: Place, border: Border) -> f64 {
        self.of(shifted(place, border.axis, border.end))[border.piece].size
    }

    fn whole(&self, place: Place) -> Rc<[Piece]> {
        self.whole[(0..3).map(|axis| usize::from(is_between_centres(place, axis)) << axis).sum::<usize>()].clone()
    }

    fn remember(&mut self, place: Place, pieces: Rc<[Piece]>) -> Rc<[Piece]> {
        if !self.is_surveyed {
            self.known.insert(place, pieces.clone());
        }
        pieces
    }

    fn of_edge(&mut self, edge: Place, axis: usize) -> Vec<Piece> {
        let open_nodes = [-1, 1].map(|end| !self.of(shifted(edge, axis, end)).is_empty());
        let piece = |stretch @ [from, to]: Stretch| {
            let ends = [(-1, from == 0.0 && open_nodes[0]), (1, to == 1.0 && open_nodes[1])];
            let borders = ends.into_iter().filter(|end| end.1).map(|(end, _)| Border { axis, end, piece: 0 });
            Piece { size: to - from, borders: borders.collect(), stretch, lean: LEANING[axis] * (from + to) }
        };
        self.shape.open_along_edge(edge, axis).into_iter().map(piece).collect()
    }

    /// What does not reach the face's rim is not seen.
    fn of_face(&mut self, face: Place, axes: [usize; 2]) -> Vec<Piece> {
        let mut arcs = self.rim(face, axes);
        if arcs.is_empty() {
            return Vec::new();
        } else if axes.iter().all(|&axis| [-1, 1].iter().all(|&end| self.is_whole(shifted(face, axis, end)))) {
            return self.whole(face).to_vec();
        }
        self.connect(face, axes, &mut arcs);
        let groups = (0..arcs.len()).map(|group| arcs.iter().filter(|arc| arc.group == group).collect::<Vec<_>>());
        let mut pieces: Vec<Piece> = groups.filter(|arcs| !arcs.is_empty()).map(|arcs| polygon(&arcs, axes)).collect();
        // The polygons miss bends and corners, so they only share out the true area.
        let scale = self.open_area(face, axes, &arcs) / pieces.iter().map(|piece| piece.size).sum::<f64>();
        pieces.iter_mut().for_each(|piece| piece.size *= scale);
        pieces
    }

    /// The arcs in order, each in a group of its own.
    fn rim(&mut self, face: Place, axes: [usize; 2]) -> Vec<Arc> {
        let mut arcs = Vec::new();
        for (across, end, rises) in [(1, -1, true), (0, 1, true), (1, 1, false), (0, -1, false)] {
            let pieces = self.of(shifted(face, axes[across], end));
            let mut order: Vec<usize> = (0..pieces.len()).collect();
            order.sort_by(|&a, &b| pieces[a].stretch[0].total_cmp(&pieces[b].stretch[0]));
            if !rises {
                order.reverse();
            }
            for piece in order {
                let ([from, to], level) = (pieces[piece].stretch, f64::from(end > 0));
                let ends = if rises { [from, to] } else { [to, from] };
                let ends = ends.map(|along| if across == 1 { [along, level] } else { [level, along] });
                arcs.push(Arc { border: Border { axis: axes[across], end, piece }, ends, group: arcs.len() });
            }
        }
        arcs
    }

    /// Groups the arcs that meet at a corner, and then those that see each other.
    fn connect(&mut self, face: Place, axes: [usize; 2], arcs: &mut [Arc]) {
        let join = |arcs: &mut [Arc], a: usize, b: usize| {
            let (kept, dropped) = (arcs[a].group, arcs[b].group);
            arcs.iter_mut().filter(|arc| arc.group == dropped).for_each(|arc| arc.group = kept);
        };
        for (a, b) in (0..arcs.len()).zip((0..arcs.len()).cycle().skip(1)) {
            let (first, second) = (&arcs[a], &arcs[b]);
            let mut meets_node = |arc: &Arc, corner: [f64; 2]| {
                let along = usize::from(arc.border.axis == axes[0]);
                let node = Border { axis: axes[along], end: if corner[along] == 0.0 { -1 } else { 1 }, piece: 0 };
                self.having(shifted(face, arc.border.axis, arc.border.end), node) == Some(arc.border.piece)
            };
            let corner = first.ends[1];
            let turns = corner == second.ends[0] && first.border.axis != second.border.axis;
            if turns && meets_node(first, corner) && meets_node(second, corner) {
                join(arcs, a, b);
            }
        }
        for a in 0..arcs.len().min(MOST_ARCS) {
            for b in 0..a {
                let [from, to] = [a, b].map(|arc| self.position(face, axes, middle(&arcs[arc])));
                if arcs[a].group != arcs[b].group && self.shape.is_clear(from, to) {
                    join(arcs, a, b);
                }
            }
        }
    }

    /// Gauss's rule over the open lengths of parallel lines, in strips that end where the surface meets the rim.
    /// That is exact for flat surfaces and for the corners of boxes.
    fn open_area(&mut self, face: Place, axes: [usize; 2], arcs: &[Arc]) -> f64 {
        let [first, second] = [0, 1].map(|along| {
            let mut limits: Vec<f64> = arcs.iter().flat_map(|arc| arc.ends.map(|end| end[along])).collect();
            limits.extend([0.0, 1.0]);
            limits.sort_by(f64::total_cmp);
            limits.dedup();
            limits
        });
        let (across, limits) = if first.len() >= second.len() { (0, first) } else { (1, second) };
        let (along, mut area) = (axes[1 - across], 0.0);
        for strip in limits.windows(2) {
            let width = strip[1] - strip[0];
            for index in 0..self.rule.len() {
                let ((offset, weight), mut start) = (self.rule[index], [0.0; 2]);
                start[across] = strip[0] + (0.5 + offset) * width;
                let (start, end) = (self.position(face, axes, start), self.shape.corners(face)[1][along]);
                let open = self.shape.open_along(start, along, end);
                area += weight * width * open.iter().map(|[from, to]| to - from).sum::<f64>();
            }
        }
        area
    }

    fn position(&self, face: Place, axes: [usize; 2], shares: [f64; 2]) -> [f64; 3] {
        let [mut position, high] = self.shape.corners(face);
        for (axis, share) in axes.into_iter().zip(shares) {
            position[axis] = (1.0 - share) * position[axis] + share * high[axis];
        }
        position
    }
}

fn middle(arc: &Arc) -> [f64; 2] {
    [0, 1].map(|along| 0.5 * (arc.ends[0][along] + arc.ends[1][along]))
}

/// The piece that some arcs bound, with straight lines between them. Its size is never zero.
fn polygon(arcs: &[&Arc], axes: [usize; 2]) -> Piece {
    let corners = || arcs.iter().flat_map(|arc| arc.ends);
    let twice: f64 = corners().zip(corners().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
    let lean: f64 = corners().map(|[u, v]| LEANING[axes[0]] * u + LEANING[axes[1]] * v).sum();
    Piece {
        size: 0.5 * twice.abs() + 1e-3 * LEAST,
        borders: arcs.iter().map(|arc| arc.border).collect(),
        lean: lean / arcs.len() as f64,
        ..Piece::default()
    }
}
