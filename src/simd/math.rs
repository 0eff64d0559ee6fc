//! Elementary functions on vectors, within a few units in the last place of `std`.
//!
//! Each reduces its argument and sums a Taylor series. The reductions need a fused multiply-add,
//! so the scalar path calls `std` instead.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, SQRT_2};

use pulp::Simd;

use super::Lanes;

/// Adding this rounds to an integer and leaves it in the low bits of the sum.
const ROUND: f64 = 1.5 * (1_u64 << 52) as f64;
/// What `LN_2` and `PI` lack of the true constants.
const LN_2_TAIL: f64 = 2.3190468138462996e-17;
const PI_TAIL: f64 = 1.2246467991473532e-16;

/// `sign^k / (first + stride * k)!` for each k.
const fn taylor<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut k, mut n, mut factorial, mut signed) = (0, 0, 1.0, 1.0);
    while k < N {
        while n < first + stride * k {
            n += 1;
            factorial *= n as f64;
        }
        terms[k] = signed / factorial;
        signed *= sign;
        k += 1;
    }
    terms
}

/// Σ terms[k] xᵏ for even N, as two chains in x² so that they overlap in the pipeline.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Lanes<S>, terms: [f64; N]) -> Lanes<S> {
    let square = x * x;
    let (mut even, mut odd) = (x.constant(terms[N - 2]), x.constant(terms[N - 1]));
    for k in (0..N / 2 - 1).rev() {
        even = even.mul_add(square, x.constant(terms[2 * k]));
        odd = odd.mul_add(square, x.constant(terms[2 * k + 1]));
    }
    odd.mul_add(x, even)
}

/// `(p, s)` with eˣ = 2s(1 + p), for x in [-708, 710].
#[inline(always)]
fn exp_parts<S: Simd>(x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let shifted = x.constant(ROUND + 1022.0).plus(LOG2_E, x);
    let k = shifted + -(ROUND + 1022.0);
    let r = x.plus(-LN_2, k).plus(-LN_2_TAIL, k);
    let p = (r * r).mul_add(polynomial(r, const { taylor::<12>(2, 1, 1.0) }), r);
    (p, shifted.each(|v| f64::from_bits(v.to_bits() << 52)))
}

/// Results below 5e-308 are zero.
#[inline(always)]
pub fn exp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    if S::F64_LANES == 1 {
        return x.each(f64::exp);
    }
    let (floor, ceiling) = (x.constant(-707.5), x.constant(710.0));
    let (p, half_scale) = exp_parts(ceiling.lt(x).select(ceiling, x));
    x.lt(floor).select(x.constant(0.0), x.constant(2.0).plus(2.0, p) * half_scale)
}

#[inline(always)]
pub fn tanh<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    if S::F64_LANES == 1 {
        return x.each(f64::tanh);
    }
    let (twice, ceiling) = (x.abs() * 2.0, x.constant(40.0));
    let (p, half_scale) = exp_parts(ceiling.lt(twice).select(ceiling, twice));
    let scale = half_scale + half_scale;
    let exp_minus_one = scale.mul_add(p, scale + -1.0);
    (exp_minus_one / (exp_minus_one + 2.0)).signed_like(x)
}

#[inline(always)]
pub fn cosh<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let grown = exp(x.abs());
    (x.constant(0.5) / grown).plus(0.5, grown)
}

/// sin(x + `half_turns` π), for `half_turns` of 0 or ½ and |x| below 1e9.
#[inline(always)]
fn sine<S: Simd>(x: Lanes<S>, half_turns: f64) -> Lanes<S> {
    let shifted = x.constant(half_turns).plus(FRAC_1_PI, x) + ROUND;
    let k = (shifted + -ROUND) + -half_turns;
    let r = x.plus(-PI, k).plus(-PI_TAIL, k);
    let r = r * x.constant(1.0).signed_like(shifted.each(|v| f64::from_bits(v.to_bits() << 63)));
    let square = r * r;
    (-(square * r)).mul_add(polynomial(square, const { taylor::<10>(3, 2, -1.0) }), r)
}

#[inline(always)]
fn needs_std_reduction<S: Simd>(x: Lanes<S>) -> bool {
    S::F64_LANES == 1 || x.constant(1e9).lt(x.abs()).any()
}

#[inline(always)]
pub fn sin<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    if needs_std_reduction(x) { x.each(f64::sin) } else { sine(x, 0.0) }
}

#[inline(always)]
pub fn cos<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    if needs_std_reduction(x) { x.each(f64::cos) } else { sine(x, 0.5) }
}

#[inline(always)]
pub fn ln<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let ordinary = x.constant(f64::MIN_POSITIVE).le(x) & x.lt(x.constant(1e307));
    if S::F64_LANES == 1 || (!ordinary).any() {
        return x.each(f64::ln);
    }
    // x = m 2ᵏ with m in [1/√2, √2), and ln m = 2 atanh((m - 1) / (m + 1)).
    let centred = x * SQRT_2;
    let k = centred.each(|v| f64::from_bits(v.to_bits() >> 52 | ROUND.to_bits())) + -(ROUND + 1023.0);
    let m = x * centred.inverse_binade();
    let s = (m + -1.0) / (m + 1.0);
    const TERMS: [f64; 10] = {
        let (mut terms, mut k) = ([0.0; 10], 0);
        while k < 10 {
            terms[k] = 2.0 / (2 * k + 3) as f64;
            k += 1;
        }
        terms
    };
    (s * s * s).mul_add(polynomial(s * s, TERMS), s + s).plus(LN_2_TAIL, k).plus(LN_2, k)
}
