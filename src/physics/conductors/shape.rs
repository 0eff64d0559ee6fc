//! Asks the formula of the conductors which points and lines are open, at a cost that follows their surface.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;

use super::place::{Place, is_between_centres, shifted, wrapped};
use crate::expr::{Crossings, Formula, Graph, Interval, Narrowing, Point, Var};
use crate::model::{Axis, Grid};

/// A small share of a cell.
const HAIR: f64 = 1e-9;
/// The formula is shortened for each block of this many cells along each axis.
const BLOCK: f64 = 8.0;
/// How often a line is halved in the search for what lies between two open points.
const SPLITS: usize = 600;
/// A line with more switches than this is far from resolved, and the rest are not looked for.
const MOST_SWITCHES: usize = 60;

type Position = [f64; 3];

/// Part of a line, whose own ends are 0 and 1.
pub type Stretch = [f64; 2];

pub struct Shape<'a> {
    pub grid: &'a Grid,
    /// It also holds in the period below the low end of a periodic axis.
    formula: Formula,
    /// An interpreted closure has no bounds, and can only be sampled.
    is_interpreted: bool,
    blocks: HashMap<[isize; 3], Rc<Formula>>,
    crossings: Crossings,
    values: Vec<f64>,
    bounds: Vec<Interval>,
}

impl<'a> Shape<'a> {
    pub fn new(grid: &'a Grid, conductor: &Formula) -> Shape<'a> {
        let graph = &Graph::default();
        let mut inside = graph.import(conductor);
        for (axis, line) in grid.axes().iter().enumerate().filter(|(_, line)| line.is_periodic()) {
            let own = graph.var(Var::Space(axis));
            let repeated = own.less(graph.constant(line.low)).select(own + line.length(), own);
            inside = inside.substitute(Var::Space(axis), repeated);
        }
        Shape {
            grid,
            formula: inside.formula(),
            is_interpreted: conductor.is_opaque(),
            blocks: HashMap::default(),
            crossings: Crossings::default(),
            values: Vec::new(),
            bounds: Vec::new(),
        }
    }

    /// The lowest and the highest corner of a node, edge or face.
    pub fn corners(&self, place: Place) -> [Position; 2] {
        [-1, 1].map(|end| {
            [0, 1, 2].map(|axis| {
                let centre = place[axis] + if is_between_centres(place, axis) { end } else { 0 };
                self.grid.axes().get(axis).map_or(0.0, |line| centre_within_walls(line, centre))
            })
        })
    }

    pub fn is_open(&mut self, position: Position) -> bool {
        self.near(position).evaluate(&point(position), &mut self.values) == 0.0
    }

    /// The open stretches of an edge, in order.
    pub fn open_along_edge(&mut self, edge: Place, axis: usize) -> Vec<Stretch> {
        let [start, end] = self.corners(edge);
        self.open_along(start, axis, end[axis])
    }

    /// The same from `start` to the coordinate `end` along an axis, a cell away at most.
    pub fn open_along(&mut self, start: Position, axis: usize, end: f64) -> Vec<Stretch> {
        let (formula, mut at, mut open) = (self.near(start), point(start), Vec::new());
        let share = |coordinate: f64| (coordinate - start[axis]) / (end - start[axis]);
        let mut open_since = self.is_open(start).then_some(0.0);
        for _ in 0..MOST_SWITCHES {
            let Some(switch) = self.next_switch(&formula, at, axis, end) else { break };
            at[axis] = switch;
            if formula.evaluate(&at, &mut self.values) == 0.0 {
                open_since = open_since.or(Some(share(switch)));
            } else {
                open.extend(open_since.take().map(|since| [since, share(switch)]));
            }
        }
        open.extend(open_since.map(|since| [since, 1.0]));
        open
    }

    /// The coordinate just beyond the next switch of a condition.
    fn next_switch(&mut self, formula: &Formula, from: Point, axis: usize, end: f64) -> Option<f64> {
        let tolerance = f64::EPSILON * (end.abs() + self.grid.axes()[axis].step());
        if !self.is_interpreted {
            let crossing = self.crossings.first(formula, from, axis, [from[axis], end], tolerance, SPLITS);
            return crossing.map(|crossing| crossing.after);
        }
        let first = formula.evaluate(&from, &mut self.values);
        let mut differs = |coordinate: f64| {
            let mut at = from;
            at[axis] = coordinate;
            formula.evaluate(&at, &mut self.values) != first
        };
        let mut before = from[axis];
        let mut after = [0.5 * (before + end), end].into_iter().find(|&trial| differs(trial))?;
        while after - before > 2.0 * tolerance {
            let middle = 0.5 * (before + after);
            *(if differs(middle) { &mut after } else { &mut before }) = middle;
        }
        Some(after)
    }

    /// Whether the straight line between two open points, no more than 1.5 cells apart along an axis, is sure to be open.
    pub fn is_clear(&mut self, from: Position, to: Position) -> bool {
        // After 60 halvings no number lies between the ends.
        let (formula, deepest) = (self.near(from), if self.is_interpreted { 5 } else { 60 });
        let mut pending = vec![(from, to, 0)];
        for _ in 0..4 * SPLITS {
            let Some((from, to, depth)) = pending.pop() else { return true };
            if depth == deepest || formula.bound(&region(from, to), &mut self.bounds) == Interval::at(0.0) {
                continue;
            }
            let middle = [0, 1, 2].map(|axis| 0.5 * (from[axis] + to[axis]));
            if formula.evaluate(&point(middle), &mut self.values) != 0.0 {
                return false;
            }
            pending.extend([(from, middle, depth + 1), (middle, to, depth + 1)]);
        }
        false
    }

    /// The edges that meet a surface, with their axes, among those that lead up to the centres of some cells.
    /// The cells −1 and n stand for the walls.
    pub fn cut_edges(&mut self, cells: [Range<isize>; 3]) -> Vec<(Place, usize)> {
        let (mut pending, mut cut) = (vec![cells], Vec::new());
        while let Some(cells) = pending.pop() {
            let longest = (0..3).max_by_key(|&axis| cells[axis].len()).unwrap_or(0);
            let Range { start, end } = cells[longest];
            if end - start == 1 {
                let node = cells.map(|range| 2 * range.start + 1);
                let edges = (0..self.grid.dimensions()).map(|axis| (shifted(node, axis, -1), axis));
                cut.extend(edges.filter(|&(edge, axis)| edge[axis] >= 0 && self.is_cut(edge, axis)));
            } else if !self.is_uniform(&cells) {
                let middle = start + (end - start) / 2;
                for half in [start..middle, middle..end] {
                    let mut part = cells.clone();
                    part[longest] = half;
                    pending.push(part);
                }
            }
        }
        cut
    }

    /// All the cells, as [`Shape::cut_edges`] counts them.
    pub fn all_cells(&self) -> [Range<isize>; 3] {
        let along = |line: &Axis| if line.is_periodic() { 0..line.cells as isize } else { -1..line.cells as isize + 1 };
        [0, 1, 2].map(|axis| self.grid.axes().get(axis).map_or(0..1, along))
    }

    fn is_cut(&mut self, edge: Place, axis: usize) -> bool {
        let open = self.open_along_edge(edge, axis);
        let is_whole = open == [[0.0, 1.0]];
        // Rounding may put a node on one side of a surface, and its image in the period below on the other.
        let first = self.corners(wrapped(self.grid, shifted(edge, axis, -1)))[0];
        !(is_whole || open.is_empty()) || (edge[axis] == 0 && self.is_open(first) != is_whole)
    }

    fn is_uniform(&mut self, cells: &[Range<isize>; 3]) -> bool {
        let low = self.corners(cells.each_ref().map(|range| 2 * range.start))[0];
        let high = self.corners(cells.each_ref().map(|range| 2 * range.end - 1))[1];
        self.formula.bound(&self.widened(low, high, HAIR), &mut self.bounds).is_point()
    }

    fn widened(&self, mut low: Position, mut high: Position, cells: f64) -> [Interval; 5] {
        for (axis, line) in self.grid.axes().iter().enumerate() {
            low[axis] -= cells * line.step();
            high[axis] += cells * line.step();
        }
        region(low, high)
    }

    /// The formula without the shapes that are more than a few cells from a position.
    fn near(&mut self, position: Position) -> Rc<Formula> {
        let (mut block, mut middle) = ([0; 3], [0.0; 3]);
        for (axis, line) in self.grid.axes().iter().enumerate() {
            let index = ((position[axis] - line.low) / (BLOCK * line.step())).floor();
            (block[axis], middle[axis]) = (index as isize, line.low + (index + 0.5) * BLOCK * line.step());
        }
        let region = self.widened(middle, middle, 0.5 * BLOCK + 1.5);
        let narrowed = || Rc::new(Narrowing::default().of(&self.formula, &region).clone());
        self.blocks.entry(block).or_insert_with(narrowed).clone()
    }
}

/// The coordinate of an odd index of a place. What only touches a wall from outside is not seen.
fn centre_within_walls(line: &Axis, index: isize) -> f64 {
    let (step, cell) = (line.step(), index.div_euclid(2));
    let centre = if cell < 0 { line.low - 0.5 * step } else { line.centre(cell as usize) };
    if line.is_periodic() { centre } else { centre.clamp(line.low + HAIR * step, line.high - HAIR * step) }
}

fn point([x, y, z]: Position) -> Point {
    [x, y, z, 0.0, 0.0]
}

fn region(from: Position, to: Position) -> [Interval; 5] {
    std::array::from_fn(|slot| Interval::new(point(from)[slot], point(to)[slot]))
}
