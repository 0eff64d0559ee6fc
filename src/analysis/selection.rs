//! Part of a solver's fields: some names, cut or cropped. Only the cells that the part needs are read.

use std::ops::Range;

use ndarray::{ArrayD, Axis, Slice};

use super::frames::Meaning;
use super::{ComplexField, Coordinate, Extent, Field, Place, field_named, whole_of};
use crate::model::{AXES, Component, Outcome, ReIm, Side, Units, Unknowns};
use crate::solver::{Quantity, Reach, Snapshot, Solver};

/// Interpolation and derivatives read fewer cells than this on each side.
const MARGIN: isize = 12;

/// Cells along each axis. On a periodic axis they may go past the ends.
type Window = [Range<isize>; 3];

#[derive(Clone)]
pub struct Selection {
    pub names: Vec<String>,
    /// Where each axis is cut or cropped.
    pub place: Place,
}

/// Real fields, or one part of the envelope of complex ones.
#[derive(Clone, Copy)]
struct Reading<'a> {
    solver: &'a Solver,
    own: Snapshot<'a>,
    /// The other part, and the sign with which it enters i times the envelope.
    other: Option<(Snapshot<'a>, f64)>,
}

/// A field of the solver, now. Of a complex one it is the real part, or under its own name the imaginary one.
pub fn observe(solver: &Solver, name: &str) -> Outcome<Field> {
    one_part(solver, name, everywhere)
}

pub fn observe_complex(solver: &Solver, name: &str) -> Outcome<ComplexField> {
    both_parts(solver, name, everywhere)
}

fn everywhere(reading: Reading, name: &str) -> Outcome<Field> {
    within(reading, name, &reading.solver.grid().shape().map(|cells| 0..cells as isize))
}

fn one_part(solver: &Solver, name: &str, read: impl Fn(Reading, &str) -> Outcome<Field>) -> Outcome<Field> {
    match whole_of(name, solver.grid().dimensions()) {
        Some(whole) => Ok(Field { name: name.into(), ..both_parts(solver, whole, read)?.im }),
        None if solver.grid().is_complex() => Ok(both_parts(solver, name, read)?.re),
        None => read(Reading { solver, own: solver.snapshot(), other: None }, name),
    }
}

fn both_parts(solver: &Solver, name: &str, read: impl Fn(Reading, &str) -> Outcome<Field>) -> Outcome<ComplexField> {
    let ReIm { real, imaginary } = solver.snapshot().parts();
    let re = read(Reading { solver, own: real, other: imaginary.map(|other| (other, -1.0)) }, name)?;
    let Some(own) = imaginary else { return Ok(re.into()) };
    let im = read(Reading { solver, own, other: Some((real, 1.0)) }, name)?;
    let like = match field_named(name, solver.grid().dimensions())? {
        Meaning::Pointwise(quantity) => quantity,
        Meaning::Charge => flux_along(0),
    };
    Ok(ComplexField { re, im }.joined(like, solver.grid().envelope_k()))
}

fn flux_along(axis: usize) -> Quantity {
    Quantity::Flux(Component { side: Side::Electric, axis })
}

impl Reading<'_> {
    fn quantity(self, whole: Quantity) -> Quantity {
        if self.other.is_some() { whole.of_each_part() } else { whole }
    }
}

impl Selection {
    pub fn observe(&self, solver: &Solver, name: &str) -> Outcome<Field> {
        self.observe_rows(solver, name, 0..usize::MAX)
    }

    /// The coordinates of the fields, and the axes that are cut, as a field that holds one value.
    pub fn outline(&self, solver: &Solver) -> Outcome<Field> {
        let mut outline = blank(solver, "", &solver.grid().shape().map(|cells| 0..cells as isize), false);
        for (name, extent) in AXES.into_iter().zip(self.place).filter(|entry| entry.1 != Extent::All) {
            let axis = Field { name: self.names[0].clone(), ..outline.clone() }.axis(name)?;
            match extent {
                Extent::At(position) => {
                    outline.coordinates.remove(axis).require(position)?;
                    outline.fixed.push((name.into(), position));
                }
                Extent::Range(range) => {
                    let kept = outline.coordinates[axis].within(range, &self.names[0])?;
                    outline.coordinates[axis] = outline.coordinates[axis].part(kept);
                }
                Extent::All => {}
            }
        }
        Ok(outline)
    }

    /// A field at some indices of its first axis.
    pub fn observe_rows(&self, solver: &Solver, name: &str, rows: Range<usize>) -> Outcome<Field> {
        self.outline(solver)?;
        one_part(solver, name, |reading, name| self.read_rows(reading, name, rows.clone()))
    }

    fn read_rows(&self, reading @ Reading { solver, .. }: Reading, name: &str, rows: Range<usize>) -> Outcome<Field> {
        let (mut window, mut cuts, mut rows) = ([0..1, 0..1, 0..1], Vec::new(), Some(rows));
        let mut reach = Vec::new();
        for (axis, coordinate) in Coordinate::of_grid(solver.grid(), false).into_iter().enumerate() {
            let line = &solver.grid().axes()[axis];
            let mut kept = match self.place[axis] {
                Extent::All => 0..line.cells,
                Extent::Range(range) => coordinate.within(range, name)?,
                Extent::At(position) => {
                    let turns = if line.is_periodic() { ((position - line.low) / line.length()).floor() } else { 0.0 };
                    let inside = position - turns * line.length();
                    let cell = ((inside - line.low) / line.step()) as isize;
                    window[axis] = widened(solver, axis, cell..cell + 1);
                    cuts.push((AXES[axis], inside, position));
                    reach.push(Reach::At(inside));
                    continue;
                }
            };
            if let Some(rows) = rows.take() {
                kept = kept.start + rows.start..kept.end.min(kept.start.saturating_add(rows.end));
            }
            window[axis] = kept.start as isize..kept.end as isize;
            reach.push(Reach::Cells(kept));
        }
        let mut field =
            cuts.into_iter().try_fold(within(reading, name, &window)?, |field, (name, inside, position)| {
                let mut cut = field.cut(field.axis(name)?, inside)?;
                cut.fixed.last_mut().into_iter().for_each(|entry| entry.1 = position);
                Outcome::Ok(cut)
            })?;
        if let Meaning::Pointwise(quantity) = field_named(name, reach.len())? {
            let mut beside = reading.own.beside_surfaces(reading.quantity(quantity), &reach).into_iter().peekable();
            for (index, value) in field.values.view_mut().reversed_axes().iter_mut().enumerate() {
                *value = beside.next_if(|point| point.0 == index).map_or(*value, |point| point.1);
            }
        }
        Ok(field)
    }
}

/// Some cells with the margin that stencils need.
fn widened(solver: &Solver, axis: usize, cells: Range<isize>) -> Range<isize> {
    let (line, wide) = (&solver.grid().axes()[axis], cells.start - MARGIN..cells.end + MARGIN);
    if line.is_periodic() { wide } else { wide.start.max(0)..wide.end.min(line.cells as isize) }
}

fn blank(solver: &Solver, name: &str, window: &Window, averaged: bool) -> Field {
    let grid = solver.grid();
    let coordinate = |((mut coordinate, line), cells): ((Coordinate, &crate::model::Axis), &Range<isize>)| {
        let count = line.cells as isize;
        let centre =
            |cell: isize| line.centre(cell.rem_euclid(count) as usize) + line.length() * cell.div_euclid(count) as f64;
        coordinate.values = cells.clone().map(centre).collect();
        coordinate.cells.iter_mut().for_each(|kind| kind.periodic &= *cells == (0..count));
        coordinate
    };
    Field {
        name: name.into(),
        values: ArrayD::zeros(Vec::new()),
        coordinates: Coordinate::of_grid(grid, averaged)
            .into_iter()
            .zip(grid.axes())
            .zip(window)
            .map(coordinate)
            .collect(),
        fixed: vec![("t".into(), solver.t())],
        unit: (grid.units == Units::Si).then(|| Units::of(name).into()),
    }
}

fn within(reading @ Reading { solver, .. }: Reading, name: &str, window: &Window) -> Outcome<Field> {
    let averages = solver.settings().unknowns == Unknowns::Averages;
    if let Meaning::Pointwise(quantity) = field_named(name, solver.grid().dimensions())? {
        let averaged = averages && !matches!(quantity, Quantity::Material(_) | Quantity::Entry(..) | Quantity::Index);
        return Ok(Field {
            values: sample(reading.own, reading.quantity(quantity), window),
            ..blank(solver, name, window, averaged)
        });
    }
    let term = |axis: usize| -> Outcome<ArrayD<f64>> {
        let mut wide = window.clone();
        wide[axis] = widened(solver, axis, window[axis].clone());
        let first = (window[axis].start - wide[axis].start) as usize;
        let slope = within(reading, &format!("D{}", AXES[axis]), &wide)?.derivative(axis);
        Ok(slope.values.slice_axis(Axis(axis), Slice::from(first..first + window[axis].len())).to_owned())
    };
    let mut values =
        (1..solver.grid().dimensions()).try_fold(term(0)?, |sum, axis| term(axis).map(|term| sum + term))?;
    // The envelope's divergence gains iK·D.
    for (axis, k) in solver.grid().envelope_k().into_iter().enumerate().filter(|own| own.1 != 0.0) {
        reading
            .other
            .into_iter()
            .for_each(|(other, sign)| values.scaled_add(sign * k, &sample(other, flux_along(axis), window)));
    }
    Ok(Field { values, ..blank(solver, name, window, averages) })
}

/// Joins the pieces of a window that wraps around.
fn sample(part: Snapshot, quantity: Quantity, window: &Window) -> ArrayD<f64> {
    let shape = part.setup.view.shape().map(|cells| cells as isize);
    let turn = |axis: usize, cell: isize| cell.div_euclid(shape[axis]);
    let Some(axis) = (0..3).find(|&axis| turn(axis, window[axis].start) != turn(axis, window[axis].end - 1)) else {
        let first = [0, 1, 2].map(|axis| window[axis].start.rem_euclid(shape[axis]) as usize);
        return part.sample_cells(quantity, &[0, 1, 2].map(|axis| first[axis]..first[axis] + window[axis].len()));
    };
    let seam = (turn(axis, window[axis].start) + 1) * shape[axis];
    let [before, after] = [window[axis].start..seam, seam..window[axis].end].map(|cells| {
        let mut piece = window.clone();
        piece[axis] = cells;
        sample(part, quantity, &piece)
    });
    ndarray::concatenate(Axis(axis), &[before.view(), after.view()]).expect("the pieces differ along one axis")
}
