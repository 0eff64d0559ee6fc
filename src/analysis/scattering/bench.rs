//! The grid and the medium in which the runs take place.
//!
//! They are the solver's own from the plane `from` on. Behind it, the medium stays what it is on that plane, holds the
//! source, and ends in a PML. A wall beyond `to` belongs to the structure.

use super::request::Request;
use crate::expr::{Binary, Graph, Interval, Narrowing, Var};
use crate::model::{AXES, Axis, Boundary, Component, Grid, Medium, Outcome, Problem, Side};
use crate::physics::{Position, moved};
use crate::schemes::for_weak_light;
use crate::solver::{Hardware, Reach, Settings, Solver};

/// In cells: how far the source lies behind `from`, where its spread no longer shows, and the room behind it.
const SOURCE_DISTANCE: f64 = 12.0;
const SOURCE_ROOM: f64 = 4.0;
/// An upwind scheme's source has a wider near field.
const UPWIND_SOURCE_DISTANCE: f64 = 32.0;

#[derive(Clone)]
pub struct Bench {
    pub grid: Grid,
    pub medium: Medium,
    settings: Settings,
    hardware: Hardware,
    pub axis: usize,
    /// 1 if the light is sent toward higher values, and else −1.
    pub heading: f64,
    /// `from` and `to`.
    pub planes: [f64; 2],
    /// The source's plane.
    pub source: f64,
}

impl Bench {
    pub fn new(solver: &Solver, request: &Request) -> Outcome<Bench> {
        let (&Request { axis, planes, .. }, own) = (request, solver.grid());
        for (position, name) in planes.into_iter().zip(Request::PLANES) {
            own.require_inside([0, 1, 2].map(|other| (other == axis).then_some(position)))
                .map_err(|problem| problem.about(name))?;
        }
        if planes[0] == planes[1] {
            return Err(Problem::new("`from` and `to` are the same plane").about("to"));
        }
        if own.k.is_some_and(|k| k[axis] != 0.0) {
            let message =
                format!("the grid's `k` has a part along {}, but the light is sent along that axis", AXES[axis]);
            return Err(Problem::new(message).help("give `k` along the planes only"));
        }
        let (heading, settings) =
            ((planes[1] - planes[0]).signum(), for_weak_light(*solver.settings(), solver.written_medium())?);
        let distance = if settings.is_upwind() { UPWIND_SOURCE_DISTANCE } else { SOURCE_DISTANCE };
        let source = planes[0] - heading * distance * own.axes()[axis].step();
        let unwrapped = rebuilt(own, axis, |line| {
            line.boundary = line.boundary.map(|wall| if wall == Boundary::Periodic { Boundary::Open } else { wall });
        })?;
        let grid = rebuilt(&unwrapped.with_walls(Boundary::Open, Boundary::Pml), axis, |line| {
            let (back, step) = (usize::from(heading < 0.0), line.step());
            let edge = if heading > 0.0 { &mut line.low } else { &mut line.high };
            let added = (SOURCE_ROOM - heading * (source - *edge) / step).ceil().max(0.0);
            *edge -= heading * added * step;
            (line.cells, line.boundary[back]) = (line.cells + added as usize, Boundary::Pml);
        })?;
        let (medium, hardware) = (solver.written_medium().clone().continued(&unwrapped), solver.hardware().clone());
        Ok(Bench { grid, medium, settings, hardware, axis, heading, planes, source }.held_behind())
    }

    /// With a medium that behind `from` is what it is on that plane.
    fn held_behind(mut self) -> Bench {
        let (graph, along, [from, _]) = (&Graph::default(), Var::Space(self.axis), self.planes);
        self.medium.sheets.retain(|sheet| sheet.axis != self.axis || self.heading * (sheet.position - from) >= 0.0);
        let bound = if self.heading > 0.0 { Binary::Max } else { Binary::Min };
        let (line, mut narrowing) = (&self.grid.axes()[self.axis], Narrowing::default());
        let mut behind = [Interval::ALL; 5];
        behind[self.axis] =
            Interval::at(from).hull(Interval::at(from - self.heading * (line.length() + 1e3 * line.step())));
        for (_, formula) in self.medium.formulas_mut() {
            if graph.import(narrowing.of(formula, &behind)).deps().has_axis(self.axis) {
                let held = graph.var(along).combine(bound, graph.constant(from));
                *formula = graph.import(formula).substitute(along, held).formula();
            }
        }
        self
    }

    /// A solver with no light, in which the medium is at first what it is at the time `delay`.
    pub fn solver(&self, delay: f64) -> Outcome<Solver> {
        let (graph, mut medium) = (&Graph::default(), self.medium.clone());
        for (_, formula) in medium.formulas_mut().into_iter().filter(|_| delay != 0.0) {
            *formula = graph.import(formula).substitute(Var::Time, graph.var(Var::Time) + delay).formula();
        }
        Solver::new(self.grid.clone(), medium, self.settings, self.hardware.clone())
    }

    /// The two axes along the planes, which the grid may lack.
    pub fn tangents(&self) -> [usize; 2] {
        [1, 2].map(|turn| (self.axis + turn) % 3)
    }

    /// For each part of a [`super::section::Section`]: the component that it is a multiple of, and the factor.
    pub fn components(&self) -> [(Component, f64); 4] {
        let ([b, c], impedance) = (self.tangents(), self.heading * self.grid.units.as_electric(Side::Magnetic));
        [
            (Side::Electric, b, 1.0),
            (Side::Electric, c, 1.0),
            (Side::Magnetic, c, impedance),
            (Side::Magnetic, b, -impedance),
        ]
        .map(|(side, axis, factor)| (Component { side, axis }, factor))
    }

    pub fn reach(&self, plane: usize) -> Vec<Reach> {
        let along =
            |(axis, cells)| if axis == self.axis { Reach::At(self.planes[plane]) } else { Reach::Cells(0..cells) };
        self.grid.axes().iter().map(|line| line.cells).enumerate().map(along).collect()
    }

    /// The centres of the cells on the plane `from`, with x fastest.
    pub fn points(&self) -> Vec<Position> {
        let mut shape = self.grid.shape();
        shape[self.axis] = 1;
        let cell = |index: usize| [index % shape[0], index / shape[0] % shape[1], index / (shape[0] * shape[1])];
        (0..shape.iter().product())
            .map(|index| moved(self.grid.centre(cell(index)), self.axis, self.planes[0]))
            .collect()
    }

    /// The size of a plane.
    pub fn area(&self) -> f64 {
        self.tangents().into_iter().filter_map(|axis| Some(self.grid.axes().get(axis)?.length())).product()
    }

    /// Whether the medium changes along an axis.
    pub fn varies_along(&self, axis: usize) -> bool {
        self.medium.formulas().iter().any(|entry| entry.1.deps().has_axis(axis))
            || self.medium.sheets.iter().any(|sheet| sheet.axis == axis)
    }
}

/// The grid with one axis changed.
fn rebuilt(grid: &Grid, axis: usize, change: impl FnOnce(&mut Axis)) -> Outcome<Grid> {
    let mut axes = grid.axes().to_vec();
    change(&mut axes[axis]);
    let mut changed = Grid::new(axes)?;
    (changed.pml, changed.units, changed.k) = (grid.pml, grid.units, grid.k);
    Ok(changed)
}
