//! Finds the cells that a jump cuts, and averages formulas over them.
//!
//! The lattice is halved again and again. Interval bounds drop each box in which no condition can
//! switch, and shorten the formula for the rest, so the cost follows the number of cut cells.
//! In such a cell, a few lines cross the jump; each is split exactly where conditions switch.

use std::collections::BTreeMap;
use std::ops::Range;

use super::crossings::level;
use super::{Crossings, Deps, Formula, Id, Interval, Lattice, Node, Op, PAD, Point, PointSampler, Span};
use crate::simd::Isa;

/// Lines through a cut cell, along each axis across them.
const LINES: usize = 4;
/// Crossings are found to this share of a cell, and thinner slivers are dropped.
const TOLERANCE: f64 = 1e-10;
/// The most pieces of one line; finer structure than that is averaged only roughly.
const MOST_PIECES: usize = 64;

/// What a node takes from a cut cell.
#[derive(Clone, Copy)]
enum Quantity {
    /// The mean of this integrand.
    Mean(usize),
    Normal(usize),
}

struct Cell {
    normal: [f64; 3],
}

/// A cut cell as an entry of a padded row: (z, y, x), zero along axes that do not matter.
type Place = [usize; 3];

/// The cut cells of some nodes that share their jumps and their variables.
pub(super) struct Cuts {
    nodes: Vec<(Id, Quantity)>,
    deps: Deps,
    moving: bool,
    integrands: PointSampler,
    count: usize,
    search: Search,
    /// `count` means for each cell.
    means: Vec<f64>,
}

#[derive(Default)]
struct Search {
    /// The integrands, narrowed to the box at each depth.
    formulas: Vec<Formula>,
    bounds: Vec<Interval>,
    renumbered: Vec<Option<Id>>,
    values: Vec<f64>,
    crossings: Crossings,
    cells: Vec<Cell>,
    places: Vec<(Place, usize)>,
    points: Vec<[f64; 3]>,
    /// The cell and the weight of each point.
    weights: Vec<(usize, f64)>,
}

impl Cuts {
    /// Sorts [`Op::Mean`] and [`Op::Normal`] nodes into sets that can share one search.
    pub fn for_nodes(nodes: &[Node], isa: Isa) -> Vec<Cuts> {
        let mut sets: BTreeMap<(Deps, Vec<Id>), Vec<(Node, Node)>> = BTreeMap::new();
        for &node in nodes {
            let (Op::Mean { integrand, .. } | Op::Normal { integrand, .. }) = node.op() else { continue };
            let integrand = node.graph.node(integrand);
            let switches = integrand.spatial_switches().map(|switch| switch.id).collect();
            sets.entry((integrand.deps(), switches)).or_default().push((node, integrand));
        }
        let cuts = |((deps, switches), members): ((Deps, Vec<Id>), Vec<(Node, Node)>)| {
            let graph = members[0].0.graph;
            let mut integrands: Vec<Node> = members.iter().map(|member| member.1).collect();
            integrands.sort_by_key(|node| node.id);
            integrands.dedup();
            let quantity = |node: Node, integrand: Node| match node.op() {
                Op::Normal { axis, .. } => Quantity::Normal(axis),
                _ => Quantity::Mean(integrands.partition_point(|other| other.id < integrand.id)),
            };
            Cuts {
                nodes: members.iter().map(|&(node, integrand)| (node.id, quantity(node, integrand))).collect(),
                deps,
                moving: switches.iter().any(|&id| graph.node(id).deps().meets(Deps::TIME)),
                integrands: PointSampler::new(graph, &integrands, isa),
                count: integrands.len(),
                search: Search { formulas: vec![graph.extract(&integrands)], ..Search::default() },
                means: Vec::new(),
            }
        };
        sets.into_iter().map(cuts).collect()
    }

    pub fn update(&mut self, lattice: &Lattice, t: f64, first: bool) {
        if first || self.moving {
            // Jumps at rest are found once, for whichever branches time may choose.
            let time = if self.moving { Interval::at(t) } else { Interval::ALL };
            self.search.run(&Scene { lattice, deps: self.deps, t, time });
        }
        if first || self.deps.meets(Deps::TIME) {
            self.means.clear();
            self.means.resize(self.search.cells.len() * self.count, 0.0);
            self.integrands.sample(t, 0.0, &self.search.points, |point, integrand, value| {
                let (cell, weight) = self.search.weights[point];
                self.means[cell * self.count + integrand] += weight * value;
            });
        }
    }

    /// If `node` is one of these, overwrites its cut cells in a span of a row along the axis `along`.
    pub fn patch(&self, node: Id, along: usize, span: Span, values: &mut [f64]) {
        let Some(&(_, quantity)) = self.nodes.iter().find(|known| known.0 == node) else { return };
        let place = |entry: usize| {
            [2, 1, 0].map(|axis| {
                if axis == along { entry } else { usize::from(self.deps.has_axis(axis)) * (PAD + span.row[axis]) }
            })
        };
        let (from, to, places) = (place(span.start), place(span.start + span.len), &self.search.places);
        for &(place, cell) in
            places[places.partition_point(|known| known.0 < from)..].iter().take_while(|known| known.0 < to)
        {
            values[place[2 - along] - span.start] = match quantity {
                Quantity::Mean(integrand) => self.means[cell * self.count + integrand],
                Quantity::Normal(axis) => self.search.cells[cell].normal[axis],
            };
        }
    }
}

struct Scene<'a> {
    lattice: &'a Lattice,
    deps: Deps,
    t: f64,
    time: Interval,
}

impl Search {
    fn run(&mut self, scene: &Scene) {
        self.cells.clear();
        self.places.clear();
        self.points.clear();
        self.weights.clear();
        self.divide(
            scene,
            [0, 1, 2].map(|axis| 0..if scene.deps.has_axis(axis) { scene.lattice[axis].cells } else { 1 }),
            0,
        );
        self.places.sort_unstable();
    }

    fn divide(&mut self, scene: &Scene, cells: [Range<usize>; 3], depth: usize) {
        let extent = |axis: usize| {
            let line = &scene.lattice[axis];
            Interval::new(
                line.position(cells[axis].start) - 0.5 * line.step,
                line.position(cells[axis].end) - 0.5 * line.step,
            )
        };
        if self.formulas.len() == depth + 1 {
            self.formulas.push(Formula::default());
        }
        let (wide, narrow) = self.formulas.split_at_mut(depth + 1);
        wide[depth].bound(&[extent(0), extent(1), extent(2), scene.time, Interval::at(0.0)], &mut self.bounds);
        wide[depth].narrow(&self.bounds, &mut narrow[0], &mut self.renumbered);
        if narrow[0].switches().next().is_none() {
            return;
        }
        let longest = (0..3).max_by_key(|&axis| cells[axis].len()).unwrap_or(0);
        let Range { start, end } = cells[longest];
        if end - start == 1 {
            return self.integrate(scene, cells.map(|range| range.start), depth + 1);
        }
        for half in [start..start.midpoint(end), start.midpoint(end)..end] {
            let mut part = cells.clone();
            part[longest] = half;
            self.divide(scene, part, depth + 1);
        }
    }

    /// The gradient, across one cell, of the quantity that a switch reads.
    fn gradient(&mut self, scene: &Scene, depth: usize, switch: usize, centre: Point) -> [f64; 3] {
        let mut gradient = [0.0; 3];
        for axis in scene.deps.axes() {
            let step = scene.lattice[axis].step;
            for side in [-0.5, 0.5] {
                let mut point = centre;
                point[axis] += side * step;
                self.formulas[depth].evaluate(&point, &mut self.values);
                gradient[axis] += 2.0 * side * level(&self.formulas[depth], switch, &self.values) / step;
            }
        }
        gradient.map(|slope| if slope.is_finite() { slope } else { 0.0 })
    }

    /// Adds the quadrature points of one cell, if a jump does cut it.
    fn integrate(&mut self, scene: &Scene, cell: [usize; 3], depth: usize) {
        let lattice = scene.lattice;
        let centre =
            [lattice[0].position(cell[0]), lattice[1].position(cell[1]), lattice[2].position(cell[2]), scene.t, 0.0];
        // A jump that only touches the cell's edge is no guide to the direction of the lines.
        let mut inner = centre.map(Interval::at);
        for axis in scene.deps.axes() {
            let reach = (0.5 - 1e-9) * lattice[axis].step;
            inner[axis] = Interval::new(centre[axis] - reach, centre[axis] + reach);
        }
        self.formulas[depth].bound(&inner, &mut self.bounds);
        let Some(guide) = self.formulas[depth].switches().find(|&switch| !self.bounds[switch].is_point()) else {
            return;
        };
        let gradient = self.gradient(scene, depth, guide, centre);
        let along = scene
            .deps
            .axes()
            .max_by(|&a, &b| (gradient[a] * lattice[a].step).abs().total_cmp(&(gradient[b] * lattice[b].step).abs()))
            .unwrap_or(0);
        let across = scene.deps.axes().filter(|&axis| axis != along);
        let lines = LINES.pow(across.clone().count() as u32);
        let (width, first_point) = (lattice[along].step, self.points.len());
        let mut crossed = None;
        for line in 0..lines {
            let mut point = centre;
            for (rank, axis) in across.clone().enumerate() {
                point[axis] +=
                    lattice[axis].step * (((line / LINES.pow(rank as u32) % LINES) as f64 + 0.5) / LINES as f64 - 0.5);
            }
            let (mut from, end) = (centre[along] - 0.5 * width, centre[along] + 0.5 * width);
            let mut resume = from;
            for piece in 1..=MOST_PIECES {
                let crossing = self
                    .crossings
                    .first(&self.formulas[depth], point, along, [resume, end], TOLERANCE * width, 8)
                    .filter(|_| piece < MOST_PIECES);
                let to = crossing.map_or(end, |crossing| 0.5 * (crossing.before + crossing.after));
                if to - from > 2.0 * TOLERANCE * width || crossing.is_none() {
                    point[along] = 0.5 * (resume + to);
                    self.points.push([point[0], point[1], point[2]]);
                    self.weights.push((self.cells.len(), (to - from) / width / lines as f64));
                    crossed = crossed.or(crossing.map(|crossing| crossing.switch));
                    from = to;
                }
                let Some(crossing) = crossing else { break };
                resume = crossing.after;
            }
        }
        let Some(switch) = crossed else {
            self.points.truncate(first_point);
            return self.weights.truncate(first_point);
        };
        let gradient = if switch == guide { gradient } else { self.gradient(scene, depth, switch, centre) };
        let length = gradient.iter().map(|slope| slope * slope).sum::<f64>().sqrt();
        let normal =
            [0, 1, 2].map(|axis| if length > 0.0 { gradient[axis] / length } else { f64::from(axis == along) });
        self.add(scene, cell, Cell { normal });
    }

    /// Lists a cell, and each entry of the padding that repeats it.
    fn add(&mut self, scene: &Scene, index: [usize; 3], cell: Cell) {
        let mut place = [2, 1, 0].map(|axis| usize::from(scene.deps.has_axis(axis)) * (PAD + index[axis]));
        self.places.push((place, self.cells.len()));
        let along = scene.deps.axes().next().unwrap_or(0);
        for (entry, _) in scene.lattice[along].padding().filter(|&(_, repeated)| repeated == index[along]) {
            place[2 - along] = entry;
            self.places.push((place, self.cells.len()));
        }
        self.cells.push(cell);
    }
}
