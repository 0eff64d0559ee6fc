//! One mode at one frequency.

use std::fmt;
use std::sync::Arc;

use ndarray::{ArrayD, IxDyn, ShapeBuilder};
use num_complex::Complex64 as Complex;

use super::section::Section;
use super::tangential::Tangential;
use crate::analysis::frames::{field_named, unknown_field};
use crate::analysis::monitor::Located;
use crate::analysis::{ComplexField, Field};
use crate::model::{Component, Outcome, Problem, Side, Units};
use crate::numerics::Vector;
use crate::solver::{Quantity, Skin};
use crate::text::{complex_number, number};

/// A part of a field that is below this share of the mode's size is rounding.
pub const NEGLIGIBLE: f64 = 1e-6;

/// Toward higher values along the guide, or toward lower ones.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Forward,
    Backward,
}

/// A mode that goes one way, on the scheme's own points.
#[derive(Clone)]
pub struct Wave {
    /// D/ε₀ and cB, as a state holds them.
    pub fluxes: Vector,
    /// E and Z₀H.
    pub fields: Vector,
}

/// It carries a mean power of 1. Its E across the guide is real, as far as it can be.
#[derive(Clone)]
pub struct Mode {
    pub omega: f64,
    /// It varies as exp(i n ωx/c).
    pub n_eff: Complex,
    pub n_group: f64,
    pub is_lossless: bool,
    /// The strongest component of E across the guide.
    pub principal: Component,
    /// For each [`Way`].
    pub tangential: [Tangential; 2],
    pub(super) waves: [Wave; 2],
    pub(super) section: Arc<Section>,
    pub(super) plane: Arc<Located>,
}

impl Mode {
    /// Those that it has.
    pub fn components(&self) -> &[Component] {
        &self.section.cut.setup.components
    }

    /// A component of E or H, or the medium, at the centres of the plane's cells.
    pub fn complex(&self, name: &str) -> Outcome<ComplexField> {
        let (Section { cut, matrices, .. }, units) = (&*self.section, self.section.cut.setup.grid.units);
        let read =
            |quantity: Quantity| cut.reader(&[quantity]).read(&matrices.unknowns, &self.waves[0].fluxes).remove(0);
        let known =
            Vec::from_iter(Component::all().map(|own| own.to_string()).chain(["eps", "mu", "n"].map(String::from)));
        let quantity = field_named(name, cut.setup.grid.dimensions()).and_then(|meaning| meaning.pointwise(name));
        let values = match quantity {
            Ok(Quantity::Field(component)) => read(Quantity::InCell(component)),
            Ok(medium @ (Quantity::Material(_) | Quantity::Entry(..) | Quantity::Index)) => {
                read(medium).into_iter().map(|value| value.re.into()).collect()
            }
            _ => return Err(unknown_field(name, known.iter().map(String::as_str))),
        };
        let shape = Vec::from_iter(self.plane.coordinates.iter().map(|axis| axis.values.len()));
        let values = ArrayD::from_shape_vec(IxDyn(&shape).f(), values).expect("there is a value for each cell");
        let model = Field {
            name: name.into(),
            values: ArrayD::zeros(Vec::new()),
            coordinates: self.plane.coordinates.clone(),
            fixed: self.plane.fixed.clone(),
            unit: (units == Units::Si).then(|| Units::of(name).into()),
        };
        Ok(ComplexField::like(&model, &values))
    }

    /// Whether a field has no imaginary part by its nature: the medium, and a lossless mode across the guide.
    pub fn is_real(&self, field: &ComplexField) -> bool {
        let [re, im] =
            [&field.re, &field.im].map(|part| part.values.iter().fold(0.0, |most: f64, own| most.max(own.abs())));
        im == 0.0 || (self.is_lossless && im < NEGLIGIBLE * re)
    }

    /// A field as it is drawn: its real part, or its imaginary one if that is the greater, as it is along the guide.
    pub fn picture(&self, name: &str) -> Outcome<Field> {
        let field = self.complex(name)?;
        let [re, im] = [&field.re, &field.im].map(|part| part.values.iter().map(|own| own * own).sum::<f64>());
        Ok(match () {
            _ if self.is_real(&field) => field.re,
            _ if im > re => field.imaginary(),
            _ => field.real(),
        })
    }

    /// Warns if the grid is too coarse or too narrow for it. `index` is its place among the modes.
    pub fn doubt(&self, index: usize) -> Option<Problem> {
        let Section { cut, matrices, .. } = &*self.section;
        let wavelength =
            std::f64::consts::TAU * cut.setup.grid.units.light_speed() / (self.omega * self.n_eff.re.abs());
        let cells = wavelength / cut.setup.grid.axes()[cut.axis].step();
        if cells < cut.setup.character.cells_needed {
            let message = format!("mode {index} is under-resolved: its wavelength along the guide is {cells:.1} cells");
            return Some(Problem::new(message).help("add cells, and compare the results"));
        }
        let in_vacuum = std::f64::consts::TAU / (self.omega * cut.setup.view.cell_time());
        if let Some(message) = Skin::of(&cut.setup, cut.t).unresolved(&cut.setup, in_vacuum, cut.t) {
            return Some(Problem::new(format!("mode {index} is under-resolved: {message}")).help(Skin::HELP));
        }
        let (mut outside, mut all) = (0.0, 0.0);
        for (own, value) in matrices.unknowns.iter().zip(self.waves[0].fields.iter()) {
            let is_inside =
                (0..3).all(|axis| (cut.window[axis].start..=cut.window[axis].end).contains(&own.point[axis]));
            let amount = f64::from(own.component.side == Side::Electric) * value.norm_sqr();
            (outside, all) = (outside + f64::from(!is_inside) * amount, all + amount);
        }
        (outside > 0.01 * all).then(|| {
            let message = format!("{:.0}% of mode {index} lies beyond the edges of its plane", 100.0 * outside / all);
            Problem::new(message).help("leave more room around the guide")
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let n_eff = if self.is_lossless { number(self.n_eff.re) } else { complex_number(self.n_eff) };
        write!(f, "mode with n_eff = {n_eff} and n_group = {}, mainly {}", number(self.n_group), self.principal)
    }
}
