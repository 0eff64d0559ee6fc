//! An array of complex numbers with named coordinates. It is no `Field`, so nothing can take its real part unasked.

use std::fmt;

use ndarray::{ArrayD, Zip};
use num_complex::Complex64;

use super::{Coordinate, Field};
use crate::expr::Parts;
use crate::model::Outcome;
use crate::text::number;

/// Both parts lie on the same points, and bear the name and the unit of the whole.
#[derive(Clone, Debug)]
pub struct ComplexField {
    pub re: Field,
    pub im: Field,
}

impl From<Field> for ComplexField {
    fn from(re: Field) -> ComplexField {
        ComplexField { im: re.with_values(re.name.clone(), ArrayD::zeros(re.values.raw_dim())), re }
    }
}

impl ComplexField {
    /// From two fields on the same points.
    pub fn new(name: &str, re: Field, im: Field) -> ComplexField {
        debug_assert_eq!(re.values.shape(), im.values.shape());
        ComplexField { re: Field { name: name.into(), ..re }, im: Field { name: name.into(), ..im } }
    }

    /// These values, with the name, the points and the unit of `model`.
    pub fn like(model: &Field, values: &ArrayD<Complex64>) -> ComplexField {
        let part = |part: fn(Complex64) -> f64| model.with_values(model.name.clone(), values.mapv(part));
        ComplexField { re: part(|value| value.re), im: part(|value| value.im) }
    }

    /// `values` has one axis for each coordinate. `unit` is as for a `Field`.
    pub fn of(name: &str, values: &ArrayD<Complex64>, coordinates: Vec<Coordinate>, unit: Option<String>) -> Self {
        let model =
            Field { name: name.into(), values: ArrayD::zeros(Vec::new()), coordinates, fixed: Vec::new(), unit };
        ComplexField::like(&model, values)
    }

    pub fn name(&self) -> &str {
        &self.re.name
    }

    pub fn values(&self) -> ArrayD<Complex64> {
        Zip::from(&self.re.values).and(&self.im.values).map_collect(|&re, &im| Complex64::new(re, im))
    }

    /// A linear operation with real weights, such as a cut or a sum, which acts on each part by itself.
    pub fn each_part(&self, operation: impl Fn(&Field) -> Outcome<Field>) -> Outcome<ComplexField> {
        Ok(ComplexField { re: operation(&self.re)?, im: operation(&self.im)? })
    }

    pub fn real(&self) -> Field {
        Field { name: format!("Re {}", self.name()), ..self.re.clone() }
    }

    pub fn imaginary(&self) -> Field {
        Field { name: format!("Im {}", self.name()), ..self.im.clone() }
    }

    pub fn magnitude(&self) -> Field {
        let values = self.values().mapv(Complex64::norm);
        Field { name: format!("|{}|", self.name()), ..self.re.with_values(self.name().into(), values) }
    }

    /// Above −π, and up to π.
    pub fn phase(&self) -> Field {
        let angle = |value: Complex64| Parts::from(value).arg();
        let phase = self.re.with_values(format!("phase of {}", self.name()), self.values().mapv(angle));
        Field { unit: self.re.unit.as_ref().map(|_| "rad".into()), ..phase }
    }
}

impl fmt::Display for ComplexField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.magnitude().bounds().map(number);
        write!(f, "{}: {}, complex, of size {low} to {high}", self.re.title(), self.re.extent())
    }
}
