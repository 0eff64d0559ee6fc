//! The constitutive laws D(E) and B(H).

use super::Side;
use crate::expr::Formula;

#[derive(Clone)]
pub enum Law {
    /// D = εE + χ²E² + χ³|E|²E, where χ² acts on each component alone. Holds ε, χ² and χ³.
    Polynomial([Formula; 3]),
    /// |D| as an increasing function of |E|, which is the formula's input.
    Free(Formula),
}

#[derive(Clone)]
pub struct Medium {
    /// The electric law, then the magnetic one.
    pub laws: [Law; 2],
}

impl Medium {
    pub fn law(&self, side: Side) -> &Law {
        &self.laws[side as usize]
    }

    pub fn is_linear(&self, side: Side) -> bool {
        matches!(self.law(side), Law::Polynomial([_, nonlinear @ ..]) if nonlinear.iter().all(|chi| chi.as_constant() == Some(0.0)))
    }

    pub fn is_wholly_linear(&self) -> bool {
        Side::BOTH.into_iter().all(|side| self.is_linear(side))
    }

    /// Each formula, under the name of its option.
    pub fn formulas(&self) -> Vec<(&'static str, &Formula)> {
        let of = |side: Side| match self.law(side) {
            Law::Polynomial(coefficients) => side.coefficients().into_iter().zip(coefficients).collect(),
            Law::Free(law) => vec![(side.flux(), law)],
        };
        Side::BOTH.into_iter().flat_map(of).collect()
    }
}
