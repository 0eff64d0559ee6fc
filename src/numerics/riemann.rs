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
    /// To the left and to the right; empty if it is uniform.
    rows: [&'a [S::f64s]; 2],
    /// s Z and s / Z if it is uniform, and else 2 s.
    factors: [f64; 2],
}

impl<'a, S: Simd> Impedances<'a, S> {
    /// `starts` are those of the cells to the left and to the right.
    #[inline(always)]
    pub fn new(simd: S, impedance: Impedance<'a>, handedness: f64, starts: [usize; 2], count: usize) -> Self {
        match impedance {
            Impedance::Uniform(z) => Self { simd, rows: [&[]; 2], factors: [handedness * z, handedness / z] },
            Impedance::Varying(z) => Self {
                simd,
                rows: [vectors::<S>(&z[starts[0]..], count), vectors::<S>(&z[starts[1]..], count)],
                factors: [2.0 * handedness; 2],
            },
        }
    }

    /// Twice E* and twice H* at one vector of faces, from the sums and jumps of E and of H.
    #[inline(always)]
    pub fn solve(&self, index: usize, [e_sum, e_jump]: [Lanes<S>; 2], [h_sum, h_jump]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
        let Some(&left) = self.rows[0].get(index) else {
            return [e_sum.plus(self.factors[0], h_jump), h_sum.plus(self.factors[1], e_jump)];
        };
        let (left, right) = (Lanes::new(self.simd, left), Lanes::new(self.simd, self.rows[1][index]));
        let (inverse, twice) = (left.constant(1.0) / (left + right), left.constant(self.factors[0]));
        [
            (right - left).mul_add(e_jump, twice * left * right * h_jump).mul_add(inverse, e_sum),
            (left - right).mul_add(h_jump, twice * e_jump).mul_add(inverse, h_sum),
        ]
    }
}
