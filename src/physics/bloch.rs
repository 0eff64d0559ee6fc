//! What a grid's k adds to the equations: for the envelope, each derivative ∂ becomes ∂ + iK.
//!
//! So the two parts of the envelope each obey the real equations, and drive one another. With T = K × H for D, and
//! T = −K × E for B, the imaginary part's rate gains the T of the real one, which loses that of the imaginary one.

use super::laws::Vector;
use super::system::System;
use crate::model::{Component, Law, Side, Source, Unknowns};
use crate::problem::{Outcome, Problem};

impl System {
    /// The system of the imaginary part, which has other sources.
    pub fn imaginary_part(&self) -> System {
        let turned = |source: &Source| Source { currents: source.imaginary_currents.clone(), ..source.clone() };
        System { sources: self.sources.iter().map(turned).collect(), ..self.clone() }
    }

    /// The terms of a component's T: each with its axis, the component that it reads, and the factor on that.
    pub fn cross_terms(&self, component: Component) -> Vec<(usize, Component, f64)> {
        let term = |(axis, k): (usize, f64)| {
            let (partner, handedness) = component.partner(axis).filter(|_| k != 0.0)?;
            Some((axis, partner, -handedness * k))
        };
        self.grid.envelope_k().into_iter().enumerate().filter_map(term).collect()
    }

    /// T, for fields that all lie at one point.
    pub fn cross_rates<'g>(&self, fields: [Vector<'g>; 2]) -> [Vector<'g>; 2] {
        let rate = |component: Component| {
            let terms = self.cross_terms(component).into_iter();
            fields[0][0]
                .graph
                .sum(terms.map(|(_, partner, factor)| fields[partner.side as usize][partner.axis] * factor))
        };
        Side::BOTH.map(|side| [0, 1, 2].map(|axis| rate(Component { side, axis })))
    }

    pub(super) fn check_k(&self) -> Outcome<()> {
        if let Some(side) = Side::BOTH.into_iter().find(|&side| self.view.is_complex() && !self.written.is_linear(side))
        {
            let option = match self.written.law(side) {
                Law::Polynomial([_, chi2, _]) => side.coefficients()[if chi2.is_zero() { 2 } else { 1 }],
                Law::Free(_) => side.flux(),
            };
            return Err(Problem::new(format!("a grid with `k` takes only linear media, and this one has `{option}`"))
                .help("a nonlinear law mixes wave vectors; use a real grid whose period holds whole waves")
                .about(option));
        }
        let is_averaged = self.discretisation.unknowns == Unknowns::Averages;
        if is_averaged && self.view.k_along(|axis| axis < self.view.dimensions()) != [0.0; 3] {
            return Err(Problem::new("unknowns \"averages\" cannot take `k` along a periodic axis")
                .help("leave `unknowns` out"));
        }
        Ok(())
    }
}
