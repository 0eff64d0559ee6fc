//! Fields that gain a phase each period. Neither part repeats, so they are interpolated by way of their envelope, which does.

use num_complex::Complex64;

use super::{ComplexField, Field};
use crate::model::{AXES, Outcome};
use crate::solver::{Degree, Quantity};

/// What the name of an imaginary part ends in.
pub const IMAGINARY: &str = "_imag";

impl Field {
    /// Marks the periodic axes along which it is a part of a field whose envelope has the wave vector `k`.
    pub fn gaining_phase(mut self, k: [f64; 3]) -> Field {
        for (name, k) in AXES.into_iter().zip(k).filter(|own| own.1 != 0.0) {
            let cells = self.coordinates.iter_mut().filter(|own| own.name == name).flat_map(|own| &mut own.cells);
            cells.filter(|cells| cells.periodic).for_each(|cells| (cells.periodic, cells.bloch) = (false, Some(k)));
        }
        self
    }

    /// The `k` of those marks.
    fn envelope_k(&self) -> [f64; 3] {
        AXES.map(|name| self.axis(name).ok().and_then(|axis| self.coordinates[axis].cells?.bloch).unwrap_or(0.0))
    }

    /// k·x at an index.
    fn phase_at(&self, index: &[usize], k: [f64; 3]) -> f64 {
        let along = self.coordinates.iter().zip(index).map(|(own, &index)| (&own.name, own.values[index]));
        let positions = along.chain(self.fixed.iter().map(|(name, position)| (name, *position)));
        positions.filter_map(|(name, position)| Some(k[AXES.iter().position(|axis| axis == name)?] * position)).sum()
    }
}

impl ComplexField {
    /// A quantity, from its readings of the two parts of an envelope with the wave vector `k`.
    pub(super) fn joined(mut self, quantity: Quantity, k: [f64; 3]) -> ComplexField {
        self.change(k, |parts, phase| quantity.joined(parts, phase));
        if quantity.degree() == Degree::Linear { self.gaining_phase(k) } else { self }
    }

    fn gaining_phase(self, k: [f64; 3]) -> ComplexField {
        ComplexField { re: self.re.gaining_phase(k), im: self.im.gaining_phase(k) }
    }

    /// Replaces each value by a function of it and of k·x.
    fn change(&mut self, k: [f64; 3], new: impl Fn([f64; 2], f64) -> [f64; 2]) {
        for index in ndarray::indices(self.re.values.raw_dim()) {
            let phase = self.re.phase_at(ndarray::Dimension::slice(&index), k);
            let (re, im) = (&mut self.re.values[&index], &mut self.im.values[&index]);
            [*re, *im] = new([*re, *im], phase);
        }
    }

    /// Times exp(ik·x).
    fn turned(mut self, k: [f64; 3]) -> ComplexField {
        if k != [0.0; 3] {
            self.change(k, |[re, im], phase| {
                let value = Complex64::new(re, im) * Complex64::cis(phase);
                [value.re, value.im]
            });
        }
        self
    }

    /// The periodic envelope, and its k.
    fn envelope(&self) -> (ComplexField, [f64; 3]) {
        let k = self.re.envelope_k();
        let mut envelope = self.clone().turned(k.map(|part| -part));
        let coordinates = envelope.re.coordinates.iter_mut().chain(&mut envelope.im.coordinates);
        coordinates.flat_map(|own| &mut own.cells).for_each(|cells| cells.periodic |= cells.bloch.take().is_some());
        (envelope, k)
    }

    /// [`ComplexField::each_part`] for an operation that gives the field at other points.
    pub fn moved(&self, operation: impl Fn(&Field) -> Outcome<Field>) -> Outcome<ComplexField> {
        if self.re.envelope_k() == [0.0; 3] {
            return self.each_part(operation);
        }
        let (envelope, k) = self.envelope();
        Ok(envelope.each_part(operation)?.turned(k).gaining_phase(k))
    }

    pub fn at(&self, position: &[f64]) -> Outcome<Complex64> {
        let value = |field: &ComplexField| Ok(Complex64::new(field.re.at(position)?, field.im.at(position)?));
        if self.re.envelope_k() == [0.0; 3] {
            return value(self);
        }
        let ks = self.re.coordinates.iter().map(|own| own.cells.and_then(|cells| cells.bloch).unwrap_or(0.0));
        Ok(value(&self.envelope().0)? * Complex64::cis(ks.zip(position).map(|(k, at)| k * at).sum()))
    }

    pub fn derivative(&self, axis: usize) -> ComplexField {
        let slope =
            |field: &ComplexField| ComplexField { re: field.re.derivative(axis), im: field.im.derivative(axis) };
        let Some(along) = self.re.coordinates[axis].cells.and_then(|cells| cells.bloch) else { return slope(self) };
        let (envelope, k) = self.envelope();
        let mut result = slope(&envelope);
        result.re.values.scaled_add(-along, &envelope.im.values);
        result.im.values.scaled_add(along, &envelope.re.values);
        result.turned(k).gaining_phase(k)
    }
}
