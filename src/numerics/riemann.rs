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

use super::coefficients::linear;
use super::stencil::Rows;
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
    pub impedance: &'a Impedance<'a>,
    pub electric: &'a mut [f64],
    pub magnetic: &'a mut [f64],
}

impl Faces<'_> {
    /// Solves from the values of E and of H on the left and right of each face.
    pub fn solve(&mut self, isa: Isa, electric: &[&[f64]; 2], magnetic: &[&[f64]; 2]) {
        dispatch!(isa, |simd| {
            let count = self.count(simd);
            self.sweep(simd, &Sides::new(simd, electric, count), &Sides::new(simd, magnetic, count));
        });
    }

    /// Reconstructs and solves in one pass, from the 2R cells of E and of H around each face. A linear
    /// reconstruction gives the mean by one central stencil, and the jump by one dissipation stencil.
    pub fn solve_linear(&mut self, isa: Isa, reconstruction: Reconstruction, cells: &[Stencil; 2]) {
        match reconstruction.reach() {
            3 => dispatch!(isa, |simd| self.sweep_linear::<_, 6>(simd, cells)),
            4 => dispatch!(isa, |simd| self.sweep_linear::<_, 8>(simd, cells)),
            _ => dispatch!(isa, |simd| self.sweep_linear::<_, 10>(simd, cells)),
        }
    }

    #[inline(always)]
    fn count<S: Simd>(&self, _: S) -> usize {
        self.electric.len() / S::F64_LANES
    }

    #[inline(always)]
    fn sweep_linear<S: Simd, const N: usize>(&mut self, simd: S, [electric, magnetic]: &[Stencil; 2]) {
        let count = self.count(simd);
        // Along a row one address serves the whole stencil, and the processor has too few registers for twenty.
        if electric.starts[1] == electric.starts[0] + 1 {
            self.sweep(simd, &electric.shifted_rows::<S, N>(simd, count), &magnetic.shifted_rows::<S, N>(simd, count));
        } else {
            self.sweep(simd, &electric.rows::<S, N>(simd, count), &magnetic.rows::<S, N>(simd, count));
        }
    }

    #[inline(always)]
    fn sweep<S: Simd, V: FaceValues<S>>(&mut self, simd: S, e: &V, h: &V) {
        let count = self.count(simd);
        let (e_star, h_star) = (vectors_mut::<S>(self.electric, count), vectors_mut::<S>(self.magnetic, count));
        match *self.impedance {
            Impedance::Uniform(z) => {
                let (z, admittance) = (self.handedness * z, self.handedness / z);
                for index in 0..count {
                    let ([e_mean, e_jump], [h_mean, h_jump]) = (e.mean_and_jump(index), h.mean_and_jump(index));
                    (e_star[index], h_star[index]) = (e_mean.plus(z, h_jump).raw, h_mean.plus(admittance, e_jump).raw);
                }
            }
            Impedance::Varying([left, right]) => {
                let (left, right) = (vectors::<S>(left, count), vectors::<S>(right, count));
                let twice = Lanes::splat(simd, 2.0 * self.handedness);
                for index in 0..count {
                    let (left, right) = (Lanes::new(simd, left[index]), Lanes::new(simd, right[index]));
                    let inverse = left.constant(1.0) / (left + right);
                    let ([e_mean, e_jump], [h_mean, h_jump]) = (e.mean_and_jump(index), h.mean_and_jump(index));
                    h_star[index] = (left - right).mul_add(h_jump, twice * e_jump).mul_add(inverse, h_mean).raw;
                    e_star[index] =
                        (right - left).mul_add(e_jump, twice * left * right * h_jump).mul_add(inverse, e_mean).raw;
                }
            }
        }
    }
}

trait FaceValues<S: Simd> {
    /// The mean and half the jump at one vector of faces.
    fn mean_and_jump(&self, index: usize) -> [Lanes<S>; 2];
}

/// Values that are already reconstructed, on the left and on the right.
struct Sides<'a, S: Simd>(S, [&'a [S::f64s]; 2]);

impl<'a, S: Simd> Sides<'a, S> {
    #[inline(always)]
    fn new(simd: S, [left, right]: &[&'a [f64]; 2], count: usize) -> Self {
        Sides(simd, [vectors::<S>(left, count), vectors::<S>(right, count)])
    }
}

impl<S: Simd> FaceValues<S> for Sides<'_, S> {
    #[inline(always)]
    fn mean_and_jump(&self, index: usize) -> [Lanes<S>; 2] {
        let (left, right) = (Lanes::new(self.0, self.1[0][index]), Lanes::new(self.0, self.1[1][index]) * 0.5);
        [right.plus(0.5, left), (-right).plus(0.5, left)]
    }
}

impl<S: Simd, const N: usize> FaceValues<S> for Rows<'_, S, N> {
    #[inline(always)]
    fn mean_and_jump(&self, index: usize) -> [Lanes<S>; 2] {
        let weights = const { [folded::<3>(), folded::<4>(), folded::<5>()][N / 2 - 3] };
        self.prefetch(index);
        let u = self.load(index);
        let (mut mean, mut jump) = ((u[0] + u[N - 1]) * weights[0][0], (u[0] - u[N - 1]) * weights[1][0]);
        for pair in 1..N / 2 {
            let (left, right) = (u[pair], u[N - 1 - pair]);
            (mean, jump) = (mean.plus(weights[0][pair], left + right), jump.plus(weights[1][pair], left - right));
        }
        [mean, jump]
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
