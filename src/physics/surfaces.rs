//! The sharp surfaces of the medium near a point. Moving fronts are none: the scheme spreads them over several cells.

use crate::expr::{Crossings, Deps, Formula, Graph, Interval, Node, Op, Var};
use crate::model::{Axis, Grid, Law, Medium, PoleKind, Role, Side};

/// In cells: how exactly a surface is found, how far from it its two sides are looked at, and the step along it that shows its tilt.
const TOLERANCE: f64 = 1e-9;
pub const HAIR: f64 = 1e-6;
const SIDESTEP: f64 = 1e-3;
/// The halvings that the search for a thin layer may take, and the switches that are followed along one line.
const SPLITS: usize = 64;
const MOST_SWITCHES: usize = 64;

pub type Position = [f64; 3];

/// Where a line along an axis passes through a surface.
#[derive(Clone, Copy)]
pub struct Surface {
    /// In cells, from the point that the line was drawn through. Never zero: the point is on one side.
    pub offset: f64,
    pub normal: [f64; 3],
    /// How many cells it moves along the line, at most, for one cell along each other axis.
    pub spread: f64,
    /// Whether currents flow beside it. They bring charge, so that the normal D jumps too.
    pub charged: bool,
}

pub struct Surfaces<'a> {
    axes: &'a [Axis],
    /// The medium's formulas that hold conditions on the position, and those conditions.
    jumping: Vec<Formula>,
    conditions: Formula,
    /// The conductivities and the strengths of the poles.
    carriers: Vec<Formula>,
    /// Whether the electric, and the magnetic, properties jump anywhere.
    pub sides: [bool; 2],
    search: Crossings,
}

impl<'a> Surfaces<'a> {
    pub fn new(grid: &'a Grid, medium: &Medium) -> Surfaces<'a> {
        let (graph, medium) = (&Graph::default(), medium.without_sheets());
        let (mut jumping, mut conditions, mut sides) = (Vec::new(), Vec::<Node>::new(), [false; 2]);
        let mut carriers = medium.conductivities.to_vec();
        for (option, formula) in medium.formulas().into_iter().filter(|entry| entry.0 != "pec") {
            let is_strength = PoleKind::role_of(option).is_some_and(Role::is_strength);
            carriers.extend(is_strength.then(|| formula.clone()));
            let known = conditions.len();
            conditions.extend(graph.import(formula).spatial_switches());
            if conditions.len() > known {
                let magnetic = Side::Magnetic;
                let of_h = magnetic.coefficients().contains(&option)
                    || [magnetic.flux(), magnetic.conductivity()].contains(&option);
                sides[usize::from(of_h)] = true;
                jumping.push(formula.clone());
            }
        }
        let (axes, conditions) = (grid.axes(), graph.extract(&conditions));
        Surfaces { axes, jumping, conditions, carriers, sides, search: Crossings::default() }
    }

    pub fn exist(&self) -> bool {
        !self.jumping.is_empty()
    }

    /// Those within `reach` cells of a point, along an axis.
    pub fn along(&mut self, point: Position, axis: usize, reach: f64) -> Vec<Surface> {
        let (line, mut found) = (&self.axes[axis], Vec::new());
        if !self.exist() {
            return found;
        }
        let turns = if line.is_periodic() { (reach / line.cells as f64).ceil() as i32 } else { 0 };
        for turn in -turns..=turns {
            let (image, hair) = (point[axis] + f64::from(turn) * line.length(), HAIR * line.step());
            let [from, to] = [-reach, reach].map(|cells| image + cells * line.step());
            let mut places = self.switches(point, axis, [from.max(line.low + hair), to.min(line.high - hair)]);
            // The two ends of a periodic axis meet in a surface, if they differ.
            places.extend((line.is_periodic() && (from..to).contains(&line.low)).then_some(line.low));
            found.extend(places.into_iter().filter_map(|place| self.surface(moved(point, axis, place), axis, image)));
        }
        found
    }

    /// Where conditions switch on a stretch of the line through a point.
    fn switches(&mut self, [x, y, z]: Position, axis: usize, [mut from, to]: [f64; 2]) -> Vec<f64> {
        let (tolerance, mut places) = (TOLERANCE * self.axes[axis].step(), Vec::new());
        while from < to
            && places.len() < MOST_SWITCHES
            && let Some(crossing) =
                self.search.first(&self.conditions, [x, y, z, 0.0, 0.0], axis, [from, to], tolerance, SPLITS)
        {
            places.push(crossing.after);
            from = crossing.after;
        }
        places
    }

    /// The surface at a switch, as seen from `origin` on the axis; none if the medium is the same on both sides.
    fn surface(&mut self, place: Position, axis: usize, origin: f64) -> Option<Surface> {
        let line = &self.axes[axis];
        let beside = |hairs: f64| {
            let along = place[axis] + hairs * HAIR * line.step();
            moved(place, axis, if line.is_periodic() && along < line.low { along + line.length() } else { along })
        };
        let sides = [-3.0, -1.0, 1.0, 3.0].map(beside);
        let jumps = |formula: &&Formula| is_step(sides.map(|side| numbers_at(formula, side)));
        let formula = self.jumping.iter().find(jumps)?;
        let mut offset = (place[axis] - origin) / line.step();
        if offset.abs() < HAIR {
            // A point on the surface belongs to the side whose medium it has.
            let own = numbers_at(formula, moved(place, axis, origin));
            let [below, above] = [1, 2].map(|side| distance(&own, &numbers_at(formula, sides[side])));
            offset = if below < above { HAIR } else { -HAIR };
        }
        let flows = |formula: &Formula| sides[1..3].iter().any(|&side| numbers_at(formula, side) != [0.0]);
        let charged = self.carriers.iter().any(flows);
        let normal = self.normal(place, axis);
        let rise = |along: usize| (normal[along] * self.axes[along].step()).abs();
        let spread = (0..self.axes.len()).filter(|&other| other != axis).map(|other| rise(other) / rise(axis)).sum();
        Some(Surface { offset, normal, spread, charged })
    }

    /// From how far the surface moves along `axis` in a small step along each other axis.
    fn normal(&mut self, place: Position, axis: usize) -> [f64; 3] {
        let (axes, mut normal) = (self.axes, moved([0.0; 3], axis, 1.0));
        let around = [-0.2, 0.2].map(|cells| place[axis] + cells * axes[axis].step());
        for other in (0..axes.len()).filter(|&other| other != axis) {
            let slope = |cells: f64| {
                let step = cells * axes[other].step();
                let places = self.switches(moved(place, other, place[other] + step), axis, around);
                places.into_iter().map(|along| (along - place[axis]) / step).min_by(|a, b| a.abs().total_cmp(&b.abs()))
            };
            let slope = [SIDESTEP, -SIDESTEP].into_iter().find_map(slope).unwrap_or(0.0);
            normal[other] = if slope.abs() < 1e-4 { 0.0 } else { -slope };
        }
        let length = normal.into_iter().fold(0.0, f64::hypot);
        normal.map(|part| part / length)
    }
}

pub fn moved(mut point: Position, axis: usize, to: f64) -> Position {
    point[axis] = to;
    point
}

/// The numbers that are left in a formula once its position is fixed: its value, or the coefficients of its law in time.
fn numbers_at(formula: &Formula, position: Position) -> Vec<f64> {
    let graph = &Graph::default();
    let fix = |op| if let Op::Var(Var::Space(axis)) = op { Some(graph.constant(position[axis])) } else { None };
    graph.import(formula).rewrite(fix).parts().filter_map(Node::value).collect()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    if a.len() == b.len() { a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum() } else { f64::INFINITY }
}

/// Whether the numbers at four equally spaced points change far more in the middle than beside it.
fn is_step([a, b, c, d]: [Vec<f64>; 4]) -> bool {
    let rounding = 1e-12 * b.iter().map(|number| number.abs()).sum::<f64>();
    distance(&b, &c) > 100.0 * (distance(&a, &b) + distance(&c, &d)) + rounding
}

/// Whether a medium has surfaces at rest that reflect weak light: not only kinks, moving fronts or nonlinear terms.
pub fn has_resting_surfaces(grid: &Grid, medium: &Medium) -> bool {
    const LINES: usize = 24;
    if !(medium.conductor.is_zero() && medium.sheets.is_empty()) {
        return true;
    }
    let (graph, mut linear) = (&Graph::default(), medium.clone());
    for side in Side::BOTH {
        linear.laws[side as usize] =
            Law::Polynomial([medium.relative(graph, side).formula(), Formula::constant(0.0), Formula::constant(0.0)]);
    }
    let (mut surfaces, mut met) = (Surfaces::new(grid, &linear), false);
    for (axis, line) in grid.axes().iter().enumerate() {
        for index in 0..if grid.dimensions() == 1 { 1 } else { LINES } {
            let point = moved(grid.scattered(index), axis, 0.5 * (line.low + line.high));
            if !surfaces.along(point, axis, 0.5 * line.cells as f64 + 0.1).is_empty() {
                return true;
            }
            met |= !surfaces.switches(point, axis, [line.low, line.high]).is_empty();
        }
    }
    // Grains may lie between the lines.
    let range = |axis: usize| {
        grid.axes().get(axis).map_or(Interval::at(0.0), |line| {
            Interval::new(line.low + HAIR * line.step(), line.high - HAIR * line.step())
        })
    };
    let resting = surfaces
        .jumping
        .iter()
        .flat_map(|own| graph.import(own).spatial_switches())
        .filter(|own| !own.deps().meets(Deps::TIME));
    let region = [range(0), range(1), range(2), Interval::at(0.0), Interval::at(0.0)];
    !met && graph.extract(&Vec::from_iter(resting)).may_switch(&region, &mut Vec::new())
}
