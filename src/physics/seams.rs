//! Shapes and pulses that a periodic wall cuts off. A formula is read only within the walls, and does not wrap around.

use crate::expr::{Deps, Formula, Graph};
use crate::model::{AXES, Component, Grid, Medium, Pulse};
use crate::problem::Problem;
use crate::text::number;

/// A formula is looked at in this many places of a wall, at most.
const LOOKS: usize = 1024;
/// A mismatch of the two walls counts from this share of the formula's range on.
const MISMATCH: f64 = 0.05;

/// A formula along the lines that cross a periodic axis.
struct Seam<'a> {
    grid: &'a Grid,
    formula: &'a Formula,
    axis: usize,
    t: f64,
    scratch: Vec<f64>,
}

impl Seam<'_> {
    fn all<'a>(grid: &'a Grid, formula: &'a Formula, t: f64) -> impl Iterator<Item = Seam<'a>> {
        let periodic = |axis: &usize| grid.axes().get(*axis).is_some_and(|line| line.is_periodic());
        formula.deps().axes().filter(periodic).map(move |axis| Seam { grid, formula, axis, t, scratch: Vec::new() })
    }

    fn lines(&self) -> usize {
        let cells = self.grid.cells() / self.grid.shape()[self.axis];
        if self.formula.deps().axes().count() > 1 { (2 * cells).min(LOOKS) } else { 1 }
    }

    fn place(&self, line: usize, position: f64) -> [f64; 3] {
        let mut place = self.grid.scattered(line);
        place[self.axis] = position;
        place
    }

    fn at(&mut self, line: usize, position: f64) -> f64 {
        let [x, y, z] = self.place(line, position);
        self.formula.evaluate(&[x, y, z, self.t, 1.0], &mut self.scratch)
    }

    /// How far the formula's values lie apart within the grid.
    fn range(&mut self) -> f64 {
        let values = (0..LOOKS / 4).map(|line| self.at(line, self.grid.scattered(line)[self.axis]));
        let [low, high] = values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
        (high - low).max(1e-9 * high.abs())
    }

    /// Where something goes on through a wall and ends within half a period, while it is missing at the other wall.
    /// A layer that ends on a wall or never, as in a grating, is no such thing.
    fn overhang(&mut self) -> Option<[f64; 3]> {
        let (axis, mut range) = (self.grid.axes()[self.axis].clone(), None);
        for line in 0..self.lines() {
            let within = [axis.low + 1e-6 * axis.step(), axis.high - 1e-6 * axis.step()].map(|at| self.at(line, at));
            let gap = (within[0] - within[1]).abs();
            if !(gap > 0.0 && gap > MISMATCH * *range.get_or_insert_with(|| self.range())) {
                continue;
            }
            for (wall, edge, outward) in [(0, axis.low, -1.0), (1, axis.high, 1.0)] {
                let mut is_like =
                    |depth: f64, value: f64| (self.at(line, edge + outward * depth) - value).abs() < 0.2 * gap;
                let goes_on = is_like(0.25 * axis.step(), within[wall]);
                if goes_on && (1..=32).any(|part| is_like(axis.length() * f64::from(part) / 64.0, within[1 - wall])) {
                    return Some(self.place(line, edge));
                }
            }
        }
        None
    }

    /// Where the formula does not repeat from one wall to the other.
    fn mismatch(&mut self) -> Option<[f64; 3]> {
        let (axis, least) = (self.grid.axes()[self.axis].clone(), MISMATCH * self.range());
        let count = self.lines();
        let differs = |&line: &usize| {
            // A profile may be written for the cells alone, so it counts only if those at the walls differ too.
            let [low, high] = [0, axis.cells - 1].map(|cell| axis.centre(cell));
            let across = (self.at(line, low) - self.at(line, high)).abs();
            let beside = (self.at(line, low) - self.at(line, low + axis.step())).abs()
                + (self.at(line, high) - self.at(line, high - axis.step())).abs();
            across > least + beside && (self.at(line, low) - self.at(line, high + axis.step())).abs() > least
        };
        (0..count).find(differs).map(|line| self.place(line, axis.low))
    }
}

/// A warning if a periodic wall cuts a shape of the medium at time `t`.
pub fn cut_shape(grid: &Grid, medium: &Medium, t: f64, only_moving: bool) -> Option<Problem> {
    let moves = |formula: &Formula| {
        Graph::default().import(formula).spatial_switches().any(|switch| switch.deps().meets(Deps::TIME))
    };
    medium.formulas().iter().filter(|entry| !only_moving || moves(entry.1)).find_map(|(option, formula)| {
        let (axis, place) = Seam::all(grid, formula, t).find_map(|mut seam| Some((seam.axis, seam.overhang()?)))?;
        let line = &grid.axes()[axis];
        let period = number(if place[axis] == line.low { line.length() } else { -line.length() });
        let offset: Vec<&str> = (0..grid.dimensions()).map(|own| if own == axis { &period } else { "0" }).collect();
        let message = format!(
            "a shape in {option} crosses the periodic wall at {}, and the part beyond the wall is lost",
            grid.place(place, t)
        );
        let help = format!(
            "add its copy at the other wall: `union(shape, translated(shape, [{}]))`; a pattern must fit the period",
            offset.join(", ")
        );
        Some(Problem::new(message).help(help))
    })
}

/// A warning if a one-way pulse jumps at a periodic wall.
pub fn cut_pulse(grid: &Grid, pulse: &Pulse, t: f64) -> Option<Problem> {
    let (graph, envelope) = (&Graph::default(), pulse.envelope(grid).0);
    let Pulse::Wave { direction, .. } = envelope.real else {
        let given = Component::all().map(|component| pulse.outlines(graph, component).map(|part| part.formula()));
        return without_phase(grid, "pulse", given, |_| true, t);
    };
    let strengths =
        envelope.iter().filter_map(|part| if let Pulse::Wave { strength, .. } = part { Some(strength) } else { None });
    let mut seams = strengths.flat_map(|strength| Seam::all(grid, strength, t));
    let (axis, place) = seams.find_map(|mut seam| Some((seam.axis, seam.mismatch()?)))?;
    if direction[axis] != 0.0 && grid.envelope_k()[axis] != 0.0 {
        return Some(lacks_phase("pulse", axis));
    }
    let message = format!("the pulse does not repeat across the periodic wall at {}", grid.place(place, t));
    let help =
        format!("keep it clear of the walls, or fit a whole number of its periods into the range of {}", AXES[axis]);
    Some(Problem::new(message).help(help))
}

/// A warning if one of some complex formulas is strong on two periodic walls, and the same on both, while the fields
/// gain a phase between them. Only the axes that it `spans` count.
pub fn without_phase(
    grid: &Grid,
    what: &str,
    formulas: impl Iterator<Item = [Formula; 2]>,
    spans: impl Fn(usize) -> bool,
    t: f64,
) -> Option<Problem> {
    let gain = |axis: usize| (0.5 * grid.k.unwrap_or_default()[axis] * grid.axes()[axis].length()).sin().abs();
    let axes = Vec::from_iter((0..grid.dimensions()).filter(|&axis| spans(axis) && gain(axis) > 1e-3));
    let repeats = |formula: &[Formula; 2], axis: usize| {
        let (line, mut squares) = (&grid.axes()[axis], [0.0; 3]);
        for index in 0..128 {
            let [x, y, z] = grid.scattered(index);
            let point = [x, y, z, t + grid.crossing_time() * 1e-3 * 1.08_f64.powi(index as i32), 0.0];
            for part in formula {
                let [within, low, high] = [point[axis], line.low, line.high].map(|position| {
                    let mut moved = point;
                    moved[axis] = position;
                    part.at(&moved)
                });
                squares.iter_mut().zip([within, low, high - low]).for_each(|(sum, value)| *sum += value * value);
            }
        }
        squares[1] > 0.1 * squares[0] && squares[2] < 1e-6 * squares[1]
    };
    let mut formulas = formulas.take_while(|_| !axes.is_empty());
    formulas.find_map(|formula| axes.iter().find(|&&axis| repeats(&formula, axis))).map(|&axis| lacks_phase(what, axis))
}

fn lacks_phase(what: &str, axis: usize) -> Problem {
    let name = AXES[axis];
    Problem::new(format!("the {what} does not gain the phase of `k` between the periodic walls across {name}"))
        .help(format!("a closure gives the whole of it within the walls; multiply it by exp(1j * k * {name})"))
}
