//! The Riemann problem for one pair of tangential components, with each side's own impedance.
//!
//! With m the mean and h half the jump (left less right) of the two reconstructed values, and
//! w = (Z_L − Z_R) / (Z_L + Z_R):
//!
//! ```text
//! H* = m_H + w h_H + 2 s h_E / (Z_L + Z_R)
//! E* = m_E − w h_E + 2 s Z_L Z_R h_H / (Z_L + Z_R)
//! ```
//!
//! s is +1 if E, H and the sweep's axis are right-handed, and −1 if not.

use pulp::Simd;

use super::stencils::linear;
use super::{Reconstruction, Stencil};
use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

#[derive(Clone, Copy)]
pub enum Impedance<'a> {
    Uniform(f64),
    /// Of the cells to the left and to the right of each face.
    Varying([&'a [f64]; 2]),
}

/// A row of faces, with the place for E* and H*.
pub struct Faces<'a> {
    pub handedness: f64,
    pub impedance: Impedance<'a>,
    pub electric: &'a mut [f64],
    pub magnetic: &'a mut [f64],
}

impl Faces<'_> {
    /// Solves from the values of E and of H on the left and right of each face.
    pub fn solve(self, isa: Isa, electric: [&[f64]; 2], magnetic: [&[f64]; 2]) {
        dispatch!(isa, |simd| self.sweep::<_, 2>(simd, &electric, &magnetic, [[0.5; 5]; 2]));
    }

    /// Reconstructs and solves in one pass, from the 2R cells around each face. A linear
    /// reconstruction gives the mean by one central stencil, and the jump by one dissipation stencil.
    pub fn solve_linear(self, isa: Isa, reconstruction: Reconstruction, electric: &Stencil, magnetic: &Stencil) {
        match reconstruction.reach() {
            3 => dispatch!(isa, |simd| self.sweep::<_, 6>(simd, electric, magnetic, const { folded::<3>() })),
            4 => dispatch!(isa, |simd| self.sweep::<_, 8>(simd, electric, magnetic, const { folded::<4>() })),
            _ => dispatch!(isa, |simd| self.sweep::<_, 10>(simd, electric, magnetic, const { folded::<5>() })),
        }
    }

    #[inline(always)]
    fn sweep<S: Simd, const N: usize>(self, simd: S, electric: &[&[f64]], magnetic: &[&[f64]], weights: [[f64; 5]; 2]) {
        let count = self.electric.len() / S::F64_LANES;
        let (e_star, h_star) = (vectors_mut::<S>(self.electric, count), vectors_mut::<S>(self.magnetic, count));
        let (mut e, mut h) = ([vectors::<S>(electric[0], count); N], [vectors::<S>(magnetic[0], count); N]);
        for cell in 0..N {
            (e[cell], h[cell]) = (vectors::<S>(electric[cell], count), vectors::<S>(magnetic[cell], count));
        }
        match self.impedance {
            Impedance::Uniform(z) => {
                let (z, admittance) = (self.handedness * z, self.handedness / z);
                for index in 0..count {
                    let ([e_mean, e_jump], [h_mean, h_jump]) = (fold(simd, &e, index, weights), fold(simd, &h, index, weights));
                    (e_star[index], h_star[index]) = (e_mean.plus(z, h_jump).raw, h_mean.plus(admittance, e_jump).raw);
                }
            }
            Impedance::Varying([left, right]) => {
                let (left, right) = (vectors::<S>(left, count), vectors::<S>(right, count));
                let twice = Lanes::splat(simd, 2.0 * self.handedness);
                for index in 0..count {
                    let (left, right) = (Lanes::new(simd, left[index]), Lanes::new(simd, right[index]));
                    let ([e_mean, e_jump], [h_mean, h_jump]) = (fold(simd, &e, index, weights), fold(simd, &h, index, weights));
                    let inverse = left.constant(1.0) / (left + right);
                    h_star[index] = (left - right).mul_add(h_jump, twice * e_jump).mul_add(inverse, h_mean).raw;
                    e_star[index] = (right - left).mul_add(e_jump, twice * left * right * h_jump).mul_add(inverse, e_mean).raw;
                }
            }
        }
    }
}

/// The weights of the sums, and of the differences, of the cells that mirror each other in a face,
/// outermost first.
const fn folded<const R: usize>() -> [[f64; 5]; 2] {
    let (weights, mut folded, mut pair) = (linear::<R>(), [[0.0; 5]; 2], 0);
    while pair < R {
        let (near, far) = (weights[2 * R - 2 - pair], if pair == 0 { 0.0 } else { weights[pair - 1] });
        (folded[0][pair], folded[1][pair]) = (0.5 * (near + far), 0.5 * (near - far));
        pair += 1;
    }
    folded
}

/// The mean and half the jump at one vector of faces.
#[inline(always)]
fn fold<S: Simd, const N: usize>(simd: S, cells: &[&[S::f64s]; N], index: usize, weights: [[f64; 5]; 2]) -> [Lanes<S>; 2] {
    let (left, right) = (Lanes::new(simd, cells[0][index]), Lanes::new(simd, cells[N - 1][index]));
    let (mut mean, mut jump) = ((left + right) * weights[0][0], (left - right) * weights[1][0]);
    for pair in 1..N / 2 {
        let (left, right) = (Lanes::new(simd, cells[pair][index]), Lanes::new(simd, cells[N - 1 - pair][index]));
        (mean, jump) = (mean.plus(weights[0][pair], left + right), jump.plus(weights[1][pair], left - right));
    }
    [mean, jump]
}
