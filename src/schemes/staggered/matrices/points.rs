//! Numbers the points of all components, samples formulas there, and lays stencils over them.

use crate::expr::{Lattice, Node, PAD, Span};
use crate::schemes::matrices::Unknown;
use crate::schemes::setup::Setup;
use crate::schemes::staggered::conductors::{Conductors, Exceptions};
use crate::schemes::staggered::stencils::Placement;
use crate::schemes::storage::{State, rows_of};
use crate::simd::whole;

pub struct Points<'a> {
    pub setup: &'a Setup,
    t: f64,
    shape: [usize; 3],
    /// In the order of the variables. Those that are held at zero are left out.
    pub unknowns: Vec<Unknown>,
    /// Their numbers, by [`Points::slot`].
    numbers: Vec<Option<usize>>,
}

/// Each point of a box that has so many along each axis, with x fastest.
pub fn each_point(counts: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    rows_of(&counts.map(|count| 0..count)).flat_map(move |[_, y, z]| (0..counts[0]).map(move |x| [x, y, z]))
}

fn unknowns_of(setup: &Setup, variable: usize) -> Vec<Unknown> {
    let (component, axes) = (setup.components[variable], setup.grid.axes());
    let (placement, volumes) = (Placement::of(setup, component), Conductors::of(setup).volumes(component));
    let (counts, mut unknowns) = (placement.counts(setup), Vec::new());
    // A point on a wall has half a cell, or none if the mirror holds it at zero.
    let inside = |axis: usize, index: usize| match placement.staggering[axis] && !axes[axis].is_periodic() {
        true if index == 0 || index == axes[axis].cells => 0.5 * placement.image(&axes[axis], axis, index as isize).1,
        _ => 1.0,
    };
    for row in rows_of(&counts.map(|count| 0..count)) {
        let mut shares = vec![1.0; whole(counts[0])];
        volumes.weigh(Span { row, start: PAD, len: shares.len() }, &mut shares, |volume| volume);
        for (x, &open) in shares[..counts[0]].iter().enumerate() {
            let point = [x, row[1], row[2]];
            let volume = (0..3).fold(open, |volume, axis| volume * inside(axis, point[axis]));
            unknowns.extend((volume > 0.0).then_some(Unknown { component, variable, point, open, volume }));
        }
    }
    unknowns
}

impl<'a> Points<'a> {
    pub fn new(setup: &'a Setup, t: f64) -> Points<'a> {
        let unknowns = Vec::from_iter((0..setup.components.len()).flat_map(|variable| unknowns_of(setup, variable)));
        let mut points = Points { setup, t, shape: setup.layout().shape, unknowns, numbers: Vec::new() };
        let mut numbers = vec![None; points.slots()];
        for (number, own) in points.unknowns.iter().enumerate() {
            numbers[points.slot(own.variable, own.point)] = Some(number);
        }
        points.numbers = numbers;
        points
    }

    /// The rows and columns of a matrix among the unknowns.
    pub fn square(&self) -> [usize; 2] {
        [self.unknowns.len(); 2]
    }

    /// Where a point is among the values of [`Points::sample`].
    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        (z * self.shape[1] + y) * self.shape[0] + x
    }

    /// A number below [`Points::slots`] for any variable at any point.
    pub fn slot(&self, variable: usize, point: [usize; 3]) -> usize {
        self.index(point) * self.setup.components.len() + variable
    }

    pub fn slots(&self) -> usize {
        self.shape.iter().product::<usize>() * self.setup.components.len()
    }

    pub fn number(&self, variable: usize, point: [usize; 3]) -> Option<usize> {
        self.numbers[self.slot(variable, point)]
    }

    /// The unknowns of one variable, with their numbers.
    pub fn of(&self, variable: usize) -> impl Iterator<Item = (usize, &Unknown)> {
        self.unknowns.iter().enumerate().filter(move |own| own.1.variable == variable)
    }

    /// The values of each formula all over a lattice.
    pub fn sample(&self, formulas: &[Node], lattice: &Lattice) -> Vec<Vec<f64>> {
        let mut values = vec![vec![0.0; self.shape.iter().product()]; formulas.len()];
        let nothing = State::without_variables(self.setup.layout());
        self.setup.visit(&nothing, formulas, lattice, self.t, |output, first, run| {
            values[output][self.index(first)..][..run.len()].copy_from_slice(run)
        });
        values
    }
}

/// A sum over the points around a place that lies half a cell from them, as a `Filter` takes it.
pub struct Stencil<'a> {
    pub from: Placement,
    pub axis: usize,
    pub weights: &'a [f64],
    pub exceptions: Exceptions,
}

impl Stencil<'_> {
    /// The points that it reads for one place, with their weights.
    pub fn taps(&self, setup: &Setup, place: [usize; 3]) -> Vec<([usize; 3], f64)> {
        let Some(line) = setup.grid.axes().get(self.axis) else { return vec![(place, 1.0)] };
        let exceptions = self.exceptions.in_row(Span { row: place, start: PAD, len: 0 });
        let weights = exceptions.iter().find(|own| own.0 == place[0]).map_or(self.weights, |own| &own.1[..]);
        let first = (place[self.axis] + usize::from(self.from.staggering[self.axis])) as isize;
        let tap = |(weight, index): (&f64, isize)| {
            let (mut point, (image, sign)) = (place, self.from.image(line, self.axis, index));
            point[self.axis] = image;
            (point, sign * weight)
        };
        weights.iter().zip(first - weights.len() as isize / 2..).map(tap).collect()
    }
}
