//! Errors against a formula or another field. Point values are compared with point values and
//! cell averages with cell averages, so the comparison adds no error of its own order.

use ndarray::{ArrayD, ArrayView1};

use super::{ComplexField, Coordinate, Field};
use crate::expr::Formula;
use crate::model::{Outcome, Problem};
use crate::numerics::quadrature::gauss;
use crate::simd::Isa;
use crate::text::number;

/// The L1, L2 and maximum norm of a difference, and of the reference.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    pub absolute: [f64; 3],
    pub reference: [f64; 3],
}

impl Errors {
    pub const NAMES: [&str; 6] = ["l1", "l2", "max", "relative_l1", "relative_l2", "relative_max"];

    fn of(difference: &Field, reference: &Field) -> Errors {
        let norms = |field: &Field| [1.0, 2.0, f64::INFINITY].map(|p| field.norm(p));
        Errors { absolute: norms(difference), reference: norms(reference) }
    }

    /// The values, in the order of [`Errors::NAMES`].
    pub fn values(&self) -> [f64; 6] {
        std::array::from_fn(|index| self.absolute[index % 3] / if index < 3 { 1.0 } else { self.reference[index % 3] })
    }
}

fn averaged(coordinate: &Coordinate) -> Option<f64> {
    coordinate.cells.filter(|cells| cells.averaged).map(|cells| cells.width)
}

/// The offsets and weights that make a value on a coordinate: a Gauss rule for a cell's mean, or else the point itself.
fn cell_rule(coordinate: &Coordinate) -> Vec<(f64, f64)> {
    let Some(width) = averaged(coordinate) else { return vec![(0.0, 1.0)] };
    gauss(5).into_iter().map(|(node, weight)| (node * width, weight)).collect()
}

impl Field {
    /// A formula on this field's points; averaged over the cells if the field is.
    pub fn like(&self, formula: &Formula, isa: Isa) -> Outcome<Field> {
        self.averaging(|shift| self.evaluate(formula, shift, isa))
    }

    /// The same for any function, given its values on this field's points moved by a shift.
    pub fn averaging(&self, mut values: impl FnMut(&[f64]) -> Outcome<ArrayD<f64>>) -> Outcome<Field> {
        let mut rule = vec![(Vec::new(), 1.0)];
        for coordinate in &self.coordinates {
            let nodes = cell_rule(coordinate);
            rule = rule
                .iter()
                .flat_map(|(shift, weight)| {
                    nodes.iter().map(move |node| ([shift.as_slice(), &[node.0]].concat(), weight * node.1))
                })
                .collect();
        }
        let mut mean = ArrayD::zeros(self.values.raw_dim());
        for (shift, weight) in rule {
            mean.scaled_add(weight, &values(&shift)?);
        }
        Ok(self.with_values(self.name.clone(), mean))
    }

    /// This field on the points, or in the cells, of another.
    pub fn resample(&self, target: &Field) -> Outcome<Field> {
        if self.axis_names() != target.axis_names() {
            return Err(self.other_axes(target));
        }
        let mut result = self.clone();
        for (axis, (from, to)) in self.coordinates.iter().zip(&target.coordinates).enumerate() {
            if !from.matches(to) || averaged(from).is_some() != averaged(to).is_some() {
                from.require(to.values[0]).and(from.require(to.values[to.values.len() - 1]))?;
                result = result.remap(axis, to.clone(), |line| convert(from, to, line));
            }
        }
        Ok(result)
    }

    /// The errors against a reference, on this field's points.
    pub fn errors(&self, reference: &Field) -> Outcome<Errors> {
        let [difference, reference] = self.beside(reference)?;
        Ok(Errors::of(&difference, &reference))
    }

    /// The difference from a reference, and that reference, on this field's points.
    fn beside(&self, reference: &Field) -> Outcome<[Field; 2]> {
        if let (Some(own), Some(other)) = (self.fixed("t"), reference.fixed("t"))
            && (own - other).abs() > 1e-9 * own.abs().max(other.abs())
        {
            let message = format!("the field is at t = {}, but the reference at t = {}", number(own), number(other));
            return Err(Problem::new(message)
                .help("to compare two times on one grid, take the norm of the difference: `(a - b).norm(1)`"));
        }
        let reference = reference.resample(self)?;
        Ok([self.combine(&reference, String::new(), |a, b| a - b)?, reference])
    }
}

impl ComplexField {
    /// The errors against a reference, on this field's points.
    pub fn errors(&self, reference: &ComplexField) -> Outcome<Errors> {
        let (re, im) = (self.re.beside(&reference.re)?, self.im.beside(&reference.im)?);
        let size = |index: usize| re[index].combine(&im[index], String::new(), f64::hypot);
        Ok(Errors::of(&size(0)?, &size(1)?))
    }
}

/// One line of data, from one coordinate to another.
fn convert(from: &Coordinate, to: &Coordinate, line: ArrayView1<f64>) -> Vec<f64> {
    let Some(width) = averaged(from) else {
        let rule = cell_rule(to);
        let mean = |&at: &f64| rule.iter().map(|(offset, weight)| weight * from.interpolate(line, at + offset)).sum();
        return to.values.iter().map(mean).collect();
    };
    // The running sum of cell averages is the integral, exactly, at the faces.
    let faces = Coordinate::new("", (0..=line.len()).map(|face| from.range()[0] + width * face as f64).collect());
    let running = line.iter().scan(0.0, |sum, value| {
        *sum += value * width;
        Some(*sum)
    });
    let integral: Vec<f64> = [0.0].into_iter().chain(running).collect();
    let integral = ArrayView1::from(&integral);
    let value = |&at: &f64| match averaged(to) {
        Some(width) => {
            (faces.interpolate(integral, at + 0.5 * width) - faces.interpolate(integral, at - 0.5 * width)) / width
        }
        None => faces.local(integral, at).slope(at),
    };
    to.values.iter().map(value).collect()
}
