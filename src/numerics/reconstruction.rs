//! The values at the two faces of each cell, from the cells around it.
//!
//! WENO weights are ratios of smoothness indicators. Here they are put over a common denominator,
//! so that both faces of a cell share their indicators and one division. The indicators are first
//! scaled by a power of two near their sum, which keeps the products in range and makes the result
//! independent of the fields' scale.

use pulp::Simd;

use super::Stencil;
use super::coefficients::{Weno, linear};
use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

/// Keeps a perfectly smooth candidate from dividing by zero; relative to the roughest candidate.
const FLOOR: f64 = 1e-15;

/// A floor this high drowns the indicators, which leaves the linear weights.
const DROWNING: f64 = 1e6;

/// A value at a face is given by how far it lies from the mean of the two cells there, in this unit. That mean cancels
/// from the jump, and WENO5's central candidate lies one second difference from it.
pub(super) const UNIT: f64 = -1.0 / 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reconstruction {
    Weno5,
    Weno5Z,
    Weno7Z,
    Weno9Z,
    Upwind5,
    Upwind7,
    Upwind9,
}

impl Reconstruction {
    /// R: a cell's stencil has 2R − 1 cells, a face's 2R, and the order is 2R − 1.
    #[inline]
    pub fn reach(self) -> usize {
        match self {
            Self::Weno5 | Self::Weno5Z | Self::Upwind5 => 3,
            Self::Weno7Z | Self::Upwind7 => 4,
            Self::Weno9Z | Self::Upwind9 => 5,
        }
    }

    #[inline]
    pub fn is_linear(self) -> bool {
        matches!(self, Self::Upwind5 | Self::Upwind7 | Self::Upwind9)
    }

    /// Fills `low` and `high` with the values at the faces of the stencil's middle cells.
    pub fn apply(self, isa: Isa, cells: &Stencil<1>, low: &mut [f64], high: &mut [f64]) {
        match self {
            Self::Weno5 => dispatch!(isa, |simd| sweep::<_, 5, Fifth<false>>(simd, cells, low, high)),
            Self::Weno5Z => dispatch!(isa, |simd| sweep::<_, 5, Fifth<true>>(simd, cells, low, high)),
            Self::Weno7Z => dispatch!(isa, |simd| sweep::<_, 7, Higher<4>>(simd, cells, low, high)),
            Self::Weno9Z => dispatch!(isa, |simd| sweep::<_, 9, Higher<5>>(simd, cells, low, high)),
            Self::Upwind5 => dispatch!(isa, |simd| sweep::<_, 5, Linear<3>>(simd, cells, low, high)),
            Self::Upwind7 => dispatch!(isa, |simd| sweep::<_, 7, Linear<4>>(simd, cells, low, high)),
            Self::Upwind9 => dispatch!(isa, |simd| sweep::<_, 9, Linear<5>>(simd, cells, low, high)),
        }
    }
}

/// A reconstruction in three phases. A loop may run other work between them, so that several chains of
/// dependent operations are in flight.
pub(super) trait Rule<const N: usize> {
    type Begun<S: Simd>: Copy;

    fn begin<S: Simd>(u: [Lanes<S>; N], floor: Lanes<S>, shocks: bool) -> Self::Begun<S>;

    fn weigh<S: Simd>(begun: Self::Begun<S>) -> Weighed<S>;
}

/// The deviations at the low and high face of a cell, in [`UNIT`]s, but for a quotient that takes long to arrive.
#[derive(Clone, Copy)]
pub(super) struct Weighed<S: Simd> {
    central: [Lanes<S>; 2],
    /// What the low face has less, and the high face more, in units of `inverse`.
    excess: [Lanes<S>; 2],
    inverse: Lanes<S>,
}

impl<S: Simd> Weighed<S> {
    #[inline(always)]
    pub fn finish(self) -> [Lanes<S>; 2] {
        [self.excess[0].mul_add(-self.inverse, self.central[0]), self.excess[1].mul_add(self.inverse, self.central[1])]
    }
}

#[inline(always)]
fn sweep<S: Simd, const N: usize, R: Rule<N>>(simd: S, cells: &Stencil<1>, low: &mut [f64], high: &mut [f64]) {
    let count = low.len() / S::F64_LANES;
    let (low, high) = (vectors_mut::<S>(low, count), vectors_mut::<S>(high, count));
    let rows = cells.rows::<S, N>(simd, count);
    let linear = cells.linear.map(|flags| vectors::<S>(&flags[cells.starts[N / 2]..], count));
    for index in 0..count {
        let u = rows.load(0, index);
        let deviations = R::weigh::<S>(R::begin(u, floor(simd, linear, index), cells.shocks)).finish();
        low[index] = ((u[N / 2] + u[N / 2 - 1]) * 0.5).plus(UNIT, deviations[0]).raw;
        high[index] = ((u[N / 2] + u[N / 2 + 1]) * 0.5).plus(UNIT, deviations[1]).raw;
    }
}

#[inline(always)]
pub(super) fn floor<S: Simd>(simd: S, linear: Option<&[S::f64s]>, index: usize) -> Lanes<S> {
    let floor = Lanes::splat(simd, FLOOR);
    if let Some(flags) = linear { floor.plus(DROWNING, Lanes::new(simd, flags[index])) } else { floor }
}

/// WENO5 with Jiang and Shu's weights d/β², or with the Z weights d(1 + τ²/β²), τ = β₀ − β₂.
pub(super) struct Fifth<const Z: bool>;

impl<const Z: bool> Rule<5> for Fifth<Z> {
    /// The scaled indicators, the second difference, and two third differences.
    type Begun<S: Simd> = [Lanes<S>; 6];

    #[inline(always)]
    fn begin<S: Simd>([a, b, c, d, e]: [Lanes<S>; 5], floor: Lanes<S>, _: bool) -> [Lanes<S>; 6] {
        let (d0, d1, d2, d3) = (b - a, c - b, d - c, e - d);
        let (s0, s1, s2) = (d1 - d0, d2 - d1, d3 - d2);
        // 13/12 (second difference)² + slope², multiplied out.
        let (square, weight) = (d1 * d1, c.constant(4.0 / 3.0));
        let b0 = s0.mul_add(s0.mul_add(weight, d1), square);
        let b1 = s1.mul_add(s1.mul_add(weight, d1), square);
        let b2 = s2.mul_add(s2.mul_add(weight, -d2), d2 * d2);
        // The outer two bound the middle one.
        let scale = (b0 + b2).rough_inverse();
        [b0.mul_add(scale, floor), b1.mul_add(scale, floor), b2.mul_add(scale, floor), s1, s0 - s1, s1 - s2]
    }

    #[inline(always)]
    fn weigh<S: Simd>([b0, b1, b2, central, left, right]: [Lanes<S>; 6]) -> Weighed<S> {
        let (p0, p1, p2) = (b1 * b2, b0 * b2, b0 * b1);
        let (mut q0, mut q1, mut q2) = (p0 * p0, p1 * p1, p2 * p2);
        if Z {
            let (tau, all) = (b0 - b2, p0 * b0);
            let (tau, all) = (tau * tau, all * all);
            (q0, q1, q2) = (q0.mul_add(tau, all), q1.mul_add(tau, all), q2.mul_add(tau, all));
        }
        // Each face is the central candidate plus weighted third differences; the linear weights are 1:6:3.
        let (left, right) = (q0 * left, q2 * right);
        let shared = (q0 + q2).plus(6.0, q1);
        let (low_sum, high_sum) = (shared.plus(2.0, q0), shared.plus(2.0, q2));
        Weighed {
            central: [central; 2],
            excess: [right.plus(1.5, left) * high_sum, left.plus(1.5, right) * low_sum],
            inverse: b0.constant(1.0 / 3.0 / UNIT) / (low_sum * high_sum),
        }
    }
}

/// Where shocks can form, orders 7 and 9 give way to order 5 as the ratio of the roughest indicator
/// to the smoothest goes through this range. Their long stencils would ring beside the shock.
const ROUGH: [f64; 2] = [4.0, 10.0];

/// WENO-Z of order 2R − 1, with weights d(1 + τ²/β²) and a τ in which smooth indicators cancel to that order.
pub(super) struct Higher<const R: usize>;

/// Σ weights[j] · values[j] over the first R − 1 entries.
#[inline(always)]
fn form<S: Simd, const R: usize>(weights: &[f64; R], values: &[Lanes<S>; R]) -> Lanes<S> {
    let mut sum = values[0] * weights[0];
    for j in 1..R - 1 {
        sum = sum.plus(weights[j], values[j]);
    }
    sum
}

/// Repeats a block for each candidate. The compiler declines to unroll loops this long by itself.
macro_rules! each_candidate {
    ($k:ident < $count:ident, $body:block) => {
        each_candidate!($k < $count, $body, 0 1 2 3 4)
    };
    ($k:ident < $count:ident, $body:block, $($value:literal)*) => {$(
        let $k = $value % $count;
        if $value < $count $body
    )*};
}

impl<const R: usize, const N: usize> Rule<N> for Higher<R> {
    /// At each face: the deviation of the cell's own value, the weighted sum, and the sum of the weights.
    type Begun<S: Simd> = [[Lanes<S>; 2]; 3];

    #[inline(always)]
    fn begin<S: Simd>(u: [Lanes<S>; N], floor: Lanes<S>, shocks: bool) -> Self::Begun<S> {
        let (tables, middle) = (&Weno::<R>::TABLES, u[R - 1]);
        let (zero, one) = (middle.constant(0.0), middle.constant(1.0));
        // The differences within each candidate, and the same mirrored, for the high face.
        let (mut forward, mut backward) = ([[zero; R]; R], [[zero; R]; R]);
        let (mut beta, mut total) = ([zero; R], zero);
        each_candidate!(k < R, {
            for j in 0..R - 1 {
                forward[k][j] = u[k + j + 1] - u[k + j];
                backward[k][R - 2 - j] = forward[k][j];
            }
            for weights in &tables.smoothness[k][..R - 1] {
                let value = form(weights, &forward[k]);
                beta[k] = value.mul_add(value, beta[k]);
            }
            total = total + beta[k];
        });
        let scale = total.rough_inverse();
        let mixture = if R == 4 { [1.0, 3.0, -3.0, -1.0, 0.0] } else { [1.0, 2.0, -6.0, 2.0, 1.0] };
        let mut tau = zero;
        let (mut roughest, mut smoothest, mut before, mut all) = (zero, middle.constant(f64::MAX), [one; R], one);
        each_candidate!(k < R, {
            beta[k] = beta[k].mul_add(scale, floor);
            tau = tau.plus(mixture[k], beta[k]);
            (roughest, smoothest) = (roughest.max(beta[k]), smoothest.min(beta[k]));
            before[k] = all;
            all = all * beta[k];
        });
        let (mut after, all) = (tau, all * all);
        let (mut sums, mut weights) = ([zero; 2], [zero; 2]);
        each_candidate!(mirror < R, {
            let k = R - 1 - mirror;
            after = if mirror == 0 { after } else { after * beta[(k + 1) % R] };
            let others = before[k] * after;
            let weight = others.mul_add(others, all);
            let (low, high) = (weight * tables.weights[k], weight * tables.weights[mirror]);
            sums[0] = low.mul_add(form(&tables.low_face[k], &forward[k]), sums[0]);
            sums[1] = high.mul_add(form(&tables.low_face[mirror], &backward[k]), sums[1]);
            weights = [weights[0] + low, weights[1] + high];
        });
        let own = [(middle - u[R - 2]) * (0.5 / UNIT), (middle - u[R]) * (0.5 / UNIT)];
        if shocks && (smoothest * ROUGH[0]).lt(roughest).any() {
            let inner = [u[R - 3], u[R - 2], middle, u[R], u[R + 1]];
            let fifth = Fifth::<true>::weigh::<S>(Fifth::<true>::begin(inner, floor, shocks)).finish();
            let share = ((roughest / smoothest + -ROUGH[0]) * (1.0 / (ROUGH[1] - ROUGH[0]))).max(zero).min(one);
            sums[0] = share.mul_add((fifth[0] - own[0]) * UNIT * weights[0] - sums[0], sums[0]);
            sums[1] = share.mul_add((own[1] - fifth[1]) * UNIT * weights[1] - sums[1], sums[1]);
        }
        [own, sums, weights]
    }

    #[inline(always)]
    fn weigh<S: Simd>([own, sums, weights]: Self::Begun<S>) -> Weighed<S> {
        Weighed {
            central: own,
            excess: [sums[0] * weights[1], sums[1] * weights[0]],
            inverse: own[0].constant(-1.0 / UNIT) / (weights[0] * weights[1]),
        }
    }
}

struct Linear<const R: usize>;

impl<const R: usize, const N: usize> Rule<N> for Linear<R> {
    type Begun<S: Simd> = [Lanes<S>; 2];

    #[inline(always)]
    fn weigh<S: Simd>(central: [Lanes<S>; 2]) -> Weighed<S> {
        let zero = central[0].constant(0.0);
        Weighed { central, excess: [zero; 2], inverse: zero }
    }

    #[inline(always)]
    fn begin<S: Simd>(u: [Lanes<S>; N], _: Lanes<S>, _: bool) -> [Lanes<S>; 2] {
        let mut weights = const { linear::<R>() };
        (weights[R - 2], weights[R - 1]) = (weights[R - 2] - 0.5, weights[R - 1] - 0.5);
        let mut faces = [u[0].constant(0.0); 2];
        for cell in 0..N {
            let weight = weights[cell] / UNIT;
            faces = [faces[0].plus(weight, u[cell]), faces[1].plus(weight, u[N - 1 - cell])];
        }
        faces
    }
}
