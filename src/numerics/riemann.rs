//! The Riemann problem for one pair of tangential components, with each side's own impedance.
//!
//! With Σ the sum and Δ the jump (left less right) of the two reconstructed values, and
//! w = (Z_L − Z_R) / (Z_L + Z_R):
//!
//! ```text
//! 2 H* = Σ_H + w Δ_H + 2 s Δ_E / (Z_L + Z_R)
//! 2 E* = Σ_E − w Δ_E + 2 s Z_L Z_R Δ_H / (Z_L + Z_R)
//! ```
//!
//! s is +1 if E, H and the sweep's axis are right-handed, and −1 if not.

use pulp::Simd;

use crate::simd::{Lanes, vectors};

#[derive(Clone, Copy)]
pub enum Impedance<'a> {
    Uniform(f64),
    /// Laid out like the fields.
    Varying(&'a [f64]),
}

/// The impedances beside a row of faces, as vectors.
pub(super) struct Impedances<'a, S: Simd> {
    simd: S,
    /// To the left and to the right, unless it is uniform.
    rows: Option<[&'a [S::f64s]; 2]>,
    /// s Z and s / Z, times the jumps' unit, if it is uniform; else that unit, and 2 s.
    factors: [f64; 2],
}

impl<'a, S: Simd> Impedances<'a, S> {
    /// `starts` are those of the cells to the left and to the right. Jumps will be given in `unit`.
    #[inline(always)]
    pub fn new(
        simd: S,
        impedance: Impedance<'a>,
        handedness: f64,
        unit: f64,
        starts: [usize; 2],
        count: usize,
    ) -> Self {
        match impedance {
            Impedance::Uniform(z) => Self { simd, rows: None, factors: [handedness * unit * z, handedness * unit / z] },
            Impedance::Varying(z) => Self {
                simd,
                rows: Some([vectors::<S>(&z[starts[0]..], count), vectors::<S>(&z[starts[1]..], count)]),
                factors: [unit, 2.0 * handedness],
            },
        }
    }

    /// Twice E* and twice H* at one vector of faces, from the sums and jumps of E and of H.
    #[inline(always)]
    pub fn solve(&self, index: usize, [e_sum, e_jump]: [Lanes<S>; 2], [h_sum, h_jump]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
        let Some([left, right]) = self.rows else {
            return [e_sum.plus(self.factors[0], h_jump), h_sum.plus(self.factors[1], e_jump)];
        };
        // The weights do not wait for the fields.
        let (left, right) = (Lanes::new(self.simd, left[index]), Lanes::new(self.simd, right[index]));
        let inverse = left.constant(self.factors[0]) / (left + right);
        let (w, admittance) = ((left - right) * inverse, inverse * self.factors[1]);
        [
            h_jump.mul_add(left * right * admittance, e_jump.mul_add(-w, e_sum)),
            e_jump.mul_add(admittance, h_jump.mul_add(w, h_sum)),
        ]
    }
}
