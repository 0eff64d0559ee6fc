//! Finds the cells that a jump cuts, and quadrature points in them.
//!
//! The lattice is halved again and again. Interval bounds drop each box in which no condition can
//! switch, and shorten the formula for the rest, so the cost follows the number of cut cells.
//! In such a cell, a few lines cross the jump; each is split exactly where conditions switch.

use std::ops::Range;

use super::places::Bands;
use super::rule::{Cell, Rule, Term};
use crate::expr::analysing::crossings::level;
use crate::expr::{Crossings, Deps, Formula, Id, Interval, Lattice, PAD, Point};

/// Lines through a cut cell, along each axis across them.
const LINES: usize = 4;
/// Crossings are found to this share of a cell, and thinner slivers are dropped.
const TOLERANCE: f64 = 1e-10;
/// A jump within this many cells of an edge only touches it, and cuts nothing.
const EDGE: f64 = 1e-9;
/// The most pieces of one line; finer structure than that is averaged only roughly.
const MOST_PIECES: usize = 64;

/// What a cell takes in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kernel {
    /// Itself, evenly.
    Cell,
    /// Everything up to the next centres, with weights that fall linearly. A moving jump then
    /// changes each cell at a rate that is continuous in time, and keeps its shape as it goes.
    Tent,
    /// Nothing: it only notes a jump within this many cells.
    Near(u8),
}

impl Kernel {
    /// In cells, from the centre.
    fn reach(self) -> f64 {
        match self {
            Kernel::Cell => 0.5,
            Kernel::Tent => 1.0,
            Kernel::Near(cells) => f64::from(cells) + 0.5,
        }
    }

    fn weight(self, offset: f64) -> f64 {
        if self == Kernel::Tent { 1.0 - offset.abs() } else { 1.0 }
    }
}

pub(super) struct Scene<'a> {
    pub lattice: &'a Lattice,
    pub deps: Deps,
    pub kernel: Kernel,
    pub t: f64,
    /// The times for which the result must hold.
    pub time: Interval,
    pub bands: Bands,
}

impl Scene<'_> {
    /// Whether this rank and thread need any of some cells.
    fn needs(&self, cells: &[Range<usize>; 3]) -> bool {
        self.bands.meet(&cells[self.deps.axes().last().unwrap_or(0)])
            && self.deps.axes().all(|axis| self.lattice[axis].share.is_near(&cells[axis], 2 * PAD))
    }

    /// What every one of some cells takes in, if anything.
    fn overlap(&self, cells: &[Range<usize>; 3]) -> Option<[Interval; 5]> {
        (cells.iter().all(|range| (range.len() as f64) < 2.0 * self.kernel.reach()))
            .then(|| self.region(&cells.each_ref().map(|range| range.end - 1..range.start + 1), EDGE, self.time))
    }

    /// What some cells take in along an axis, less `margin` cells at each end. It ends at the walls.
    #[inline]
    fn extent(&self, axis: usize, cells: &Range<usize>, margin: f64) -> Interval {
        let (line, reach) = (&self.lattice[axis], self.kernel.reach());
        let low = (cells.start as f64 - reach).max(-0.5) + margin;
        let high = (cells.end as f64 - 1.0 + reach).min(line.cells as f64 - 0.5) - margin;
        Interval::new(line.first + line.step * low, line.first + line.step * high)
    }

    fn region(&self, cells: &[Range<usize>; 3], margin: f64, time: Interval) -> [Interval; 5] {
        let extent = |axis: usize| self.extent(axis, &cells[axis], margin);
        [extent(0), extent(1), extent(2), time, Interval::at(0.0)]
    }
}

#[derive(Clone, Default)]
pub(super) struct Search {
    pub rule: Rule,
    /// The integrands' conditions, narrowed to smaller and smaller boxes.
    formulas: Vec<Formula>,
    /// Whether the jumps are at rest, and between them the integrands change in time alone.
    uniform_sides: bool,
    bounds: Vec<Interval>,
    renumbered: Vec<Option<Id>>,
    values: Vec<f64>,
    crossings: Crossings,
}

/// A point in each piece into which the jumps of formulas at rest cut this rank's cells.
pub fn pieces_of_cut_cells(formulas: &Formula, lattice: &Lattice) -> Vec<[f64; 3]> {
    let (mut search, bands) = (Search::new(formulas, false), Bands { own: 0, count: 1 });
    search.run(&Scene { lattice, deps: formulas.deps(), kernel: Kernel::Cell, t: 0.0, time: Interval::ALL, bands });
    search.rule.points
}

impl Search {
    pub fn new(integrands: &Formula, moving: bool) -> Search {
        let uniform_sides = !moving && integrands.deps().meets(Deps::TIME) && integrands.is_uniform_between_jumps();
        let skeleton = if moving { integrands.skeleton() } else { integrands.for_all_times().skeleton() };
        Search { formulas: vec![skeleton], uniform_sides, ..Search::default() }
    }

    pub fn run(&mut self, scene: &Scene) {
        self.rule.clear();
        self.divide(
            scene,
            [0, 1, 2].map(|axis| 0..if scene.deps.has_axis(axis) { scene.lattice[axis].cells } else { 1 }),
            0,
        );
        self.rule.places.sort();
    }

    /// The depth of a formula that holds in a region, given one that holds around it; `None` if nothing switches there.
    fn focus(&mut self, depth: usize, region: &[Interval; 5]) -> Option<usize> {
        let (formula, bounds) = (&self.formulas[depth], &mut self.bounds);
        formula.bound(region, bounds);
        formula.switches().find(|&switch| !bounds[switch].is_point())?;
        if !formula.can_narrow(bounds) {
            return Some(depth);
        }
        if self.formulas.len() == depth + 1 {
            self.formulas.push(Formula::default());
        }
        let (wide, narrow) = self.formulas.split_at_mut(depth + 1);
        wide[depth].narrow(bounds, &mut narrow[0], &mut self.renumbered);
        narrow[0].switches().next().map(|_| depth + 1)
    }

    fn divide(&mut self, scene: &Scene, cells: [Range<usize>; 3], depth: usize) {
        if !scene.needs(&cells) {
            return;
        }
        let Some(depth) = self.focus(depth, &scene.region(&cells, EDGE, scene.time)) else { return };
        let longest = (0..3).max_by_key(|&axis| cells[axis].len()).unwrap_or(0);
        let Range { start, end } = cells[longest];
        if let Kernel::Near(_) = scene.kernel
            && (end - start == 1 || scene.overlap(&cells).is_some_and(|region| self.focus(depth, &region).is_some()))
        {
            // All are alike. Those of other bands are never asked for.
            self.rule.places.add(scene.lattice, scene.deps, cells, 0);
            self.rule.cells.resize(1, Cell::default());
        } else if end - start == 1 {
            self.integrate(scene, cells, depth);
        } else {
            for half in [start..start.midpoint(end), start.midpoint(end)..end] {
                let mut part = cells.clone();
                part[longest] = half;
                self.divide(scene, part, depth);
            }
        }
    }

    /// The gradient in space and time of the quantity that a switch reads.
    fn gradient(&mut self, scene: &Scene, depth: usize, switch: usize, centre: Point) -> [f64; 4] {
        let mut gradient = [0.0; 4];
        for slot in scene.deps.axes().chain((scene.kernel == Kernel::Tent).then_some(3)) {
            let step = if slot == 3 {
                1e-6 * scene.lattice[0].step / scene.lattice[0].speed + 1e-9 * scene.t.abs()
            } else {
                1e-3 * scene.lattice[slot].step
            };
            for side in [-0.5, 0.5] {
                let mut point = centre;
                point[slot] += side * step;
                self.formulas[depth].evaluate(&point, &mut self.values);
                gradient[slot] += 2.0 * side * level(&self.formulas[depth], switch, &self.values) / step;
            }
        }
        gradient.map(|slope| if slope.is_finite() { slope } else { 0.0 })
    }

    /// Adds the quadrature points of one cell, if a jump does cut it.
    fn integrate(&mut self, scene: &Scene, cell: [Range<usize>; 3], depth: usize) {
        let (lattice, extent) = (scene.lattice, scene.region(&cell, 0.0, scene.time));
        let index = cell.clone().map(|range| range.start);
        let centre =
            [lattice[0].position(index[0]), lattice[1].position(index[1]), lattice[2].position(index[2]), scene.t, 0.0];
        let mut along = scene.deps.axes().next().unwrap_or(0);
        if scene.deps.axes().count() > 1 {
            // The lines run as nearly across the jump as an axis can. Conditions on time are no guide to that.
            let formula = &self.formulas[depth];
            formula.bound(&scene.region(&cell, EDGE, Interval::at(scene.t)), &mut self.bounds);
            let guide = formula.switches().min_by_key(|&switch| self.bounds[switch].is_point()).unwrap_or(0);
            let gradient = self.gradient(scene, depth, guide, centre);
            along = scene
                .deps
                .axes()
                .max_by(|&a, &b| {
                    (gradient[a] * lattice[a].step).abs().total_cmp(&(gradient[b] * lattice[b].step).abs())
                })
                .unwrap_or(0);
        }
        let across = scene.deps.axes().filter(|&axis| axis != along);
        let distance = |point: Point| (0..3).map(|axis| (point[axis] - centre[axis]).powi(2)).sum::<f64>();
        let (first_point, mut crossed) = (self.rule.points.len(), None);
        for line in 0..LINES.pow(across.clone().count() as u32) {
            let (mut point, mut weight) = (centre, 1.0);
            for (rank, axis) in across.clone().enumerate() {
                let Interval { low, high } = extent[axis];
                point[axis] =
                    low + (high - low) * ((line / LINES.pow(rank as u32) % LINES) as f64 + 0.5) / LINES as f64;
                weight *= scene.kernel.weight((point[axis] - centre[axis]) / lattice[axis].step);
            }
            let found = self.integrate_line(scene, depth, point, along, extent[along], weight);
            crossed = [crossed, found].into_iter().flatten().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
        }
        let Some((switch, place)) = crossed else {
            self.rule.points.truncate(first_point);
            return self.rule.terms.truncate(first_point);
        };
        let [x, y, z, rate] = self.gradient(scene, depth, switch, place);
        let length = x.hypot(y).hypot(z);
        let found = if length > 0.0 {
            Cell { normal: [x, y, z].map(|slope| slope / length), speed: rate / length, end: 0 }
        } else {
            Cell { normal: [0, 1, 2].map(|axis| f64::from(axis == along)), speed: 0.0, end: 0 }
        };
        self.rule.places.add(lattice, scene.deps, cell, self.rule.cells.len());
        if self.uniform_sides {
            self.merge_alike(depth, first_point);
        }
        self.rule.cells.push(Cell { end: self.rule.terms.len(), ..found });
    }

    /// Adds the middle of each piece of the line through `point`, and returns a switch that it crosses, and where.
    fn integrate_line(
        &mut self,
        scene: &Scene,
        depth: usize,
        mut point: Point,
        along: usize,
        extent: Interval,
        weight: f64,
    ) -> Option<(usize, Point)> {
        let (centre, width) = (point[along], scene.lattice[along].step);
        let (mut from, end, mut crossed) = (extent.low + EDGE * width, extent.high - EDGE * width, None);
        for piece in 1..=MOST_PIECES {
            let crossing = self
                .crossings
                .first(&self.formulas[depth], point, along, [from, end], TOLERANCE * width, 8)
                .filter(|_| piece < MOST_PIECES);
            let to = crossing.map_or(end, |crossing| crossing.before);
            // The tent has a kink at the centre.
            let kink = if scene.kernel == Kernel::Tent { centre.max(from).min(to) } else { from };
            for [from, to] in [[from, kink], [kink, to]].into_iter().filter(|[from, to]| to - from > TOLERANCE * width)
            {
                point[along] = 0.5 * (from + to);
                self.rule.points.push([point[0], point[1], point[2]]);
                let positive = weight * (to - from) / width * scene.kernel.weight((point[along] - centre) / width);
                self.rule.terms.push(Term { positive, sharp: positive, like: 0 });
            }
            let Some(crossing) = crossing else { break };
            point[along] = crossing.after;
            (from, crossed) = (crossing.after, crossed.or(Some((crossing.switch, point))));
        }
        crossed
    }

    /// Gathers the weights of a cell's points, from `first` on, in one point for each side of the jumps.
    fn merge_alike(&mut self, depth: usize, first: usize) {
        let (formula, mut sides) = (&self.formulas[depth], Vec::<Vec<f64>>::new());
        for index in first..self.rule.points.len() {
            let ([x, y, z], weight) = (self.rule.points[index], self.rule.terms[index]);
            formula.evaluate(&[x, y, z, 0.0, 0.0], &mut self.values);
            let side = formula.switches().map(|switch| self.values[switch]);
            match sides.iter().position(|known| known.iter().copied().eq(side.clone())) {
                Some(known) => self.rule.terms[first + known].add(weight),
                None => {
                    (self.rule.points[first + sides.len()], self.rule.terms[first + sides.len()]) = ([x, y, z], weight);
                    sides.push(side.collect());
                }
            }
        }
        self.rule.points.truncate(first + sides.len());
        self.rule.terms.truncate(first + sides.len());
    }
}
