//! How a cut cell is shared among the sides.
//!
//! Lines cross the surface along one axis, and are split exactly where conditions switch. They stand at Gauss points
//! between the places where the surface meets the cell's edges, so the pieces' lengths vary smoothly between them.

use super::kernels::{Kernels, NODES};
use crate::expr::analysing::crossings::level;
use crate::expr::quadrature::gauss;
use crate::expr::{Crossings, Formula, Interval, Point};

/// Crossings are found to this share of a cell, and thinner slivers are dropped.
const TOLERANCE: f64 = 1e-12;
/// A place on a cell's edge is taken this many cells inside.
pub const HAIR: f64 = 1e-9;
/// The most pieces of one line; finer structure than that is averaged only roughly.
const MOST_PIECES: usize = 64;
/// A box is halved up to this many times in the search for a grain that meets none of its edges.
const HALVINGS: usize = 4;

pub type Region = [Interval; 5];

/// What lies on one side, within one cell.
pub struct Piece {
    /// The fingerprint of its branch.
    pub side: u64,
    /// Its volume, gathered on the Gauss nodes and on those of the tent; x is fastest.
    pub moments: [Vec<f64>; 2],
    /// For each node of the tent, the nearest place of the piece, and the square of its distance in cells.
    pub nearest: Vec<([f64; 3], f64)>,
}

#[derive(Default)]
pub struct CutCell {
    pub pieces: Vec<Piece>,
    /// That of the fastest surface.
    pub speed: f64,
}

/// Working memory.
#[derive(Clone, Default)]
pub struct Cutter {
    crossings: Crossings,
    bounds: Vec<Interval>,
    marks: Vec<u64>,
    values: Vec<f64>,
    rule: Vec<(f64, f64)>,
}

pub struct Task<'a> {
    /// It holds within the cell.
    pub formula: &'a Formula,
    pub kernels: &'a [Kernels; 3],
    /// The low corner, and the time.
    pub corner: Point,
    /// For surfaces that move, an interval short enough to show their speed.
    pub moment: Option<f64>,
}

impl Task<'_> {
    fn axes(&self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(|&axis| !self.kernels[axis].is_single())
    }

    /// The point at some shares of the cell.
    fn point(&self, shares: [f64; 3]) -> Point {
        let mut point = self.corner;
        self.axes().for_each(|axis| point[axis] += shares[axis].clamp(HAIR, 1.0 - HAIR) * self.kernels[axis].step);
        point
    }

    fn corners(&self) -> impl Iterator<Item = [f64; 3]> {
        let [x, y, z] = self.kernels.each_ref().map(Kernels::corners);
        (0..x * y * z).map(move |node| [node % x, node / x % y, node / x / y].map(|index| 0.5 * index as f64))
    }
}

/// A box within a cell, as shares of it.
type Part = [[f64; 2]; 3];

impl Cutter {
    pub fn cut(&mut self, task: &Task) -> CutCell {
        if self.rule.is_empty() {
            // Over half a cell, it is exact for the polynomials through the nodes.
            self.rule = gauss(task.kernels.iter().map(|own| own.nodes.len().div_ceil(2)).max().unwrap_or(1));
        }
        let mut cell = CutCell::default();
        self.share_out(task, [[0.0, 1.0]; 3], 0, &mut cell);
        for (node, shares) in task.corners().enumerate() {
            let ([x, y, z, ..], side) = (task.point(shares), self.side(task, shares));
            let own = cell.pieces.iter_mut().find(|piece| piece.side == side);
            own.into_iter().for_each(|piece| piece.nearest[node] = ([x, y, z], 0.0));
        }
        cell
    }

    fn region(task: &Task, part: Part) -> Region {
        let [low, high] = [0, 1].map(|end| task.point(part.map(|range| range[end])));
        let mut region = [0, 1, 2, 3, 4].map(|slot| Interval::new(low[slot], high[slot]));
        region[3] = if task.moment.is_some() { region[3] } else { Interval::ALL };
        region
    }

    fn side(&mut self, task: &Task, shares: [f64; 3]) -> u64 {
        task.formula.bound(&Cutter::region(task, shares.map(|share| [share; 2])), &mut self.bounds);
        task.formula.fingerprint(&self.bounds, &mut self.marks)
    }

    /// Adds to `found` where conditions switch on a line through a part, as shares of the cell.
    fn switches(
        &mut self,
        task: &Task,
        through: [f64; 3],
        axis: usize,
        range: [f64; 2],
        found: &mut Vec<(f64, usize)>,
    ) {
        let (point, step) = (task.point(through), task.kernels[axis].step);
        // A moving surface on the very edge still gives the cell its speed.
        let margin = if task.moment.is_some() { -HAIR } else { HAIR };
        let [mut from, to] = [range[0] + margin, range[1] - margin].map(|share| task.corner[axis] + share * step);
        for _ in 0..MOST_PIECES {
            let tolerance = (TOLERANCE * step).max(4.0 * f64::EPSILON * to.abs());
            let Some(crossing) = self.crossings.first(task.formula, point, axis, [from, to], tolerance, 64) else {
                break;
            };
            found.push((((crossing.after - task.corner[axis]) / step).clamp(range[0], range[1]), crossing.switch));
            from = crossing.after;
        }
    }

    /// Where conditions switch on the edges of a part that run along `axis`. The part may be flat.
    fn on_edges(&mut self, task: &Task, part: Part, axis: usize) -> Vec<(f64, usize)> {
        let (mut found, [a, b]) = (Vec::new(), [(axis + 1) % 3, (axis + 2) % 3]);
        let ends = |other: usize| {
            if task.kernels[other].is_single() || part[other][0] == part[other][1] { 0..1 } else { 0..2 }
        };
        for (i, j) in ends(a).flat_map(|i| ends(b).map(move |j| (i, j))) {
            let mut through = [0.0; 3];
            (through[a], through[b]) = (part[a][i], part[b][j]);
            self.switches(task, through, axis, part[axis], &mut found);
        }
        found
    }

    fn share_out(&mut self, task: &Task, part: Part, depth: usize, cell: &mut CutCell) {
        let mut order: Vec<usize> = task.axes().collect();
        if order.len() > 1 && task.formula.may_switch(&Cutter::region(task, part), &mut self.bounds) {
            let met =
                [0, 1, 2].map(|axis| if order.contains(&axis) { self.on_edges(task, part, axis) } else { Vec::new() });
            if met.iter().all(Vec::is_empty) && depth < HALVINGS {
                for which in 0..1 << order.len() {
                    let mut half = part;
                    for (bit, &axis) in order.iter().enumerate() {
                        half[axis][which >> bit & 1] = 0.5 * (part[axis][0] + part[axis][1]);
                    }
                    self.share_out(task, half, depth + 1, cell);
                }
                return;
            }
            // The lines run as nearly across the surface as an axis can.
            if let Some(&(_, switch)) = met.iter().flatten().next() {
                let middle = task.point(part.map(|[low, high]| 0.5 * (low + high)));
                let mut rise = |axis: usize| self.rise(task, switch, middle, axis, 0.1 * task.kernels[axis].step).abs();
                let rises = [0, 1, 2].map(&mut rise);
                order.sort_by(|&a, &b| rises[a].total_cmp(&rises[b]));
            }
        }
        self.integrate(task, part, &order, 1.0, cell);
    }

    /// How much the quantity that a switch reads changes over a step in one variable.
    fn rise(&mut self, task: &Task, switch: usize, mut point: Point, slot: usize, step: f64) -> f64 {
        let centre = point[slot];
        let [low, middle, high] = [-0.5, 0.0, 0.5].map(|side| {
            point[slot] = centre + side * step;
            task.formula.evaluate(&point, &mut self.values);
            level(task.formula, switch, &self.values)
        });
        // Where it passes through infinity, as tan does, its inverse is smooth.
        let is_pole = low * high < 0.0 && middle.abs() > low.abs().max(high.abs());
        Some(if is_pole { high.recip() - low.recip() } else { high - low })
            .filter(|rise| rise.is_finite())
            .unwrap_or(0.0)
    }

    /// Over the `axes` that are left, from the outermost in. Along the others the part is flat.
    fn integrate(&mut self, task: &Task, part: Part, axes: &[usize], weight: f64, cell: &mut CutCell) {
        let (axis, [low, high]) = (axes[0], part[axes[0]]);
        let met = self.on_edges(task, part, axis);
        // The tent has a kink in the middle.
        let mut breaks: Vec<f64> =
            met.iter().map(|found| found.0).chain([low, high, 0.5_f64.clamp(low, high)]).collect();
        breaks.sort_by(f64::total_cmp);
        for ends in breaks.windows(2).filter(|ends| ends[1] - ends[0] > TOLERANCE) {
            let mut narrow = part;
            if axes.len() == 1 {
                narrow[axis] = [ends[0], ends[1]];
                self.add_line(task, narrow, axis, weight, cell);
                continue;
            }
            for node in 0..self.rule.len() {
                let ((offset, share), length) = (self.rule[node], ends[1] - ends[0]);
                narrow[axis] = [ends[0] + (offset + 0.5) * length; 2];
                self.integrate(task, narrow, &axes[1..], weight * share * length, cell);
            }
        }
        for (moment, &(share, switch)) in task.moment.iter().cycle().zip(&met) {
            let (point, step) = (task.point([share; 3]), 1e-3 * task.kernels[axis].step);
            let speed =
                self.rise(task, switch, point, 3, *moment) / moment * step / self.rise(task, switch, point, axis, step);
            cell.speed = if speed.is_finite() { cell.speed.max(speed.abs()) } else { cell.speed };
        }
    }

    /// Adds a stretch of a line on which nothing switches.
    fn add_line(&mut self, task: &Task, line: Part, axis: usize, weight: f64, cell: &mut CutCell) {
        let middle = line.map(|[low, high]| 0.5 * (low + high));
        let (side, [from, to]) = (self.side(task, middle), line[axis]);
        let counts =
            [task.kernels.each_ref().map(|own| own.nodes.len()), task.kernels.each_ref().map(Kernels::corners)];
        let index = cell.pieces.iter().position(|piece| piece.side == side).unwrap_or_else(|| {
            let moments = counts.map(|counts| vec![0.0; counts.iter().product()]);
            cell.pieces.push(Piece { side, nearest: vec![([0.0; 3], f64::INFINITY); moments[1].len()], moments });
            cell.pieces.len() - 1
        });
        let piece = &mut cell.pieces[index];

        let across = |other: usize| {
            task.kernels[other].gathered(if task.kernels[other].is_single() { 0.0 } else { middle[other] })
        };
        let mut factors = [0, 1, 2].map(|other| if other == axis { [[0.0; NODES]; 2] } else { across(other) });
        for &(offset, share) in &self.rule {
            let gathered = task.kernels[axis].gathered(middle[axis] + offset * (to - from));
            let sums = factors[axis].as_flattened_mut().iter_mut().zip(gathered.as_flattened());
            sums.for_each(|(sum, part)| *sum += weight * share * (to - from) * part);
        }
        for (kind, [nx, ny, _]) in counts.into_iter().enumerate() {
            for (row, moments) in piece.moments[kind].chunks_mut(nx).enumerate() {
                let factor = factors[1][kind][row % ny] * factors[2][kind][row / ny];
                moments.iter_mut().zip(factors[0][kind]).for_each(|(moment, own)| *moment += factor * own);
            }
        }
        for (nearest, corner) in piece.nearest.iter_mut().zip(task.corners()) {
            let (mut shares, inset) = (middle, (0.5 * (to - from)).min(1e-6));
            shares[axis] = corner[axis].max(from + inset).min(to - inset);
            let distance: f64 = task.axes().map(|axis| (shares[axis] - corner[axis]).powi(2)).sum();
            if distance < nearest.1 {
                let [x, y, z, ..] = task.point(shares);
                *nearest = ([x, y, z], distance);
            }
        }
    }
}
