//! G(ω): conduction, poles and sheets. The poles' own variables are solved for, point by point.

use faer::linalg::solvers::Solve;
use faer::{Mat, c64};

use super::points::Points;
use crate::expr::{Graph, Node, Var};
use crate::numerics::Sparse;
use crate::schemes::matrices::Unknown;
use crate::schemes::staggered::rates::{physics_at, sheets_at};
use crate::schemes::staggered::sheets::stencils_of;

/// A field as a sum of unknowns: their numbers and weights.
type Reading = Vec<(usize, f64)>;

/// An unknown that currents act on.
struct Driven {
    number: usize,
    /// Its own field, and those on the sheets.
    fields: Vec<Reading>,
    /// The rates of its U and of the poles' variables, from those variables and then the fields.
    rates: Mat<f64>,
}

pub struct Currents {
    square: [usize; 2],
    driven: Vec<Driven>,
    /// That of sheets with a χ, from F.
    pub polarization: Sparse,
}

/// What one sheet does to the points of one component.
struct SheetValues {
    axis: usize,
    reading: Vec<f64>,
    /// χ times the point's share of the delta function.
    capacity: Vec<f64>,
}

impl SheetValues {
    fn all(points: &Points, variable: usize) -> Vec<SheetValues> {
        let (setup, graph, component) = (points.setup, &Graph::default(), points.setup.components[variable]);
        let stencils = stencils_of(setup, graph, component, 0);
        let values = stencils.iter().map(|own| {
            let capacity = own.sheet.spread * own.sheet.capacity(setup) / setup.medium.units.vacuum(component.side);
            let mut values = points.sample(&[own.reading, capacity], &setup.lattice_of(variable));
            let axis = setup.medium.sheets[own.sheet.index].axis;
            SheetValues { axis, capacity: values.remove(1), reading: values.remove(0) }
        });
        values.collect()
    }

    /// The field on the sheet, if an unknown is among its points.
    fn field(&self, points: &Points, own: &Unknown) -> Reading {
        let count =
            if self.reading[points.index(own.point)] == 0.0 { 0 } else { points.setup.layout().shape[self.axis] };
        let across =
            (0..count).map(|index| [0, 1, 2].map(|axis| if axis == self.axis { index } else { own.point[axis] }));
        let taps =
            across.filter_map(|point| Some((points.number(own.variable, point)?, self.reading[points.index(point)])));
        taps.filter(|tap| tap.1 != 0.0).collect()
    }
}

/// The entries of [`Driven::rates`] as formulas, row by row, and the number of rows.
fn coefficients<'g>(points: &Points, graph: &'g Graph, variable: usize) -> (Vec<Node<'g>>, usize) {
    let (setup, component, zero) = (points.setup, points.setup.components[variable], graph.constant(0.0));
    let (variables, mut rates) = physics_at(setup, graph, variable, &|_, _| zero, false);
    rates[0] = rates[0] / setup.medium.units.vacuum(component.side);
    let fields = setup.variables()..=setup.variables() + sheets_at(setup, graph, component).len();
    let inputs = Vec::from_iter(variables[1..].iter().copied().chain(fields));
    // The rates are linear.
    let factor = |rate: Node<'g>, of: usize| {
        inputs
            .iter()
            .fold(rate, |rate, &input| rate.substitute(Var::Input(input), graph.constant(f64::from(input == of))))
    };
    (rates.iter().flat_map(|&rate| inputs.iter().map(move |&of| factor(rate, of))).collect(), rates.len())
}

impl Currents {
    pub fn new(points: &Points) -> Currents {
        let (graph, mut driven, mut polarization) = (&Graph::default(), Vec::new(), Vec::new());
        for variable in 0..points.setup.components.len() {
            let ((formulas, rows), sheets) =
                (coefficients(points, graph, variable), SheetValues::all(points, variable));
            let (values, columns) =
                (points.sample(&formulas, &points.setup.lattice_of(variable)), formulas.len() / rows);
            for (number, own) in points.of(variable) {
                let index = points.index(own.point);
                let on_sheets = Vec::from_iter(sheets.iter().map(|sheet| sheet.field(points, own)));
                for (sheet, field) in sheets.iter().zip(&on_sheets) {
                    polarization.extend(field.iter().map(|tap| ([number, tap.0], sheet.capacity[index] * tap.1)));
                }
                let rate = |row: usize, column: usize| values[row * columns + column][index];
                if (0..rows).any(|row| (rows - 1..columns).any(|column| rate(row, column) != 0.0)) {
                    let fields = [vec![(number, 1.0)]].into_iter().chain(on_sheets).collect();
                    driven.push(Driven { number, fields, rates: Mat::from_fn(rows, columns, rate) });
                }
            }
        }
        Currents { square: points.square(), driven, polarization: Sparse::new(points.square(), polarization) }
    }

    pub fn at(&self, omega: f64) -> Sparse {
        let driven = self.driven.iter().flat_map(|own| own.entries(omega));
        Sparse::new(self.square, driven.chain(self.polarization.scaled(c64::I * omega)))
    }
}

impl Driven {
    /// With a for the poles' variables and f for the fields, −iω a = M a + N f.
    fn entries(&self, omega: f64) -> Vec<([usize; 2], c64)> {
        let (rates, poles) = (&self.rates, self.rates.nrows() - 1);
        let mut response =
            Mat::from_fn(poles, self.fields.len(), |row, field| c64::from(rates[(1 + row, poles + field)]));
        if poles > 0 {
            let entry =
                |row: usize, column: usize| c64::new(-rates[(1 + row, column)], -omega * f64::from(row == column));
            Mat::from_fn(poles, poles, entry).partial_piv_lu().solve_in_place(&mut response);
        }
        let row = self.fields.iter().enumerate().flat_map(|(field, taps)| {
            let of_poles: c64 = (0..poles).map(|pole| rates[(0, pole)] * response[(pole, field)]).sum();
            taps.iter()
                .map(move |&(column, weight)| ([self.number, column], (of_poles + rates[(0, poles + field)]) * weight))
        });
        row.collect()
    }
}
