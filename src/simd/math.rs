//! Elementary functions on vectors, within a few units in the last place of `std`.
//!
//! Each reduces its argument and sums a series. The reductions need a fused multiply-add, so the scalar path
//! calls `std` instead, as do single lanes with unusual arguments.

use std::f64::consts::{FRAC_1_PI, FRAC_2_SQRT_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use pulp::Simd;

use super::lanes::{Lanes, Mask};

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

/// Each of `terms` over `first + 2k`.
const fn over_odd<const N: usize>(mut terms: [f64; N], first: usize) -> [f64; N] {
    let mut k = 0;
    while k < N {
        terms[k] /= (first + 2 * k) as f64;
        k += 1;
    }
    terms
}

/// `value` in the `usual` lanes, and `plain` of the arguments in the others.
#[inline(always)]
fn or_std<S: Simd>(usual: Mask<S>, mut value: Lanes<S>, [a, b]: [Lanes<S>; 2], plain: fn(f64, f64) -> f64) -> Lanes<S> {
    if S::F64_LANES == 1 || (!usual).any() {
        let flags = usual.indicator();
        for lane in 0..S::F64_LANES {
            if S::F64_LANES == 1 || flags.values()[lane] == 0.0 {
                value.values_mut()[lane] = plain(a.values()[lane], b.values()[lane]);
            }
        }
    }
    value
}

#[inline(always)]
fn within<S: Simd>(x: Lanes<S>, low: f64, high: f64) -> Mask<S> {
    x.constant(low).le(x) & x.le(x.constant(high))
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

/// For x in [0, 709].
#[inline(always)]
fn exp_minus_one<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let (p, half_scale) = exp_parts(x);
    let scale = half_scale + half_scale;
    scale.mul_add(p, scale + -1.0)
}

#[inline(always)]
pub fn tanh<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    if S::F64_LANES == 1 {
        return x.each(f64::tanh);
    }
    let (twice, ceiling) = (x.abs() * 2.0, x.constant(40.0));
    let grown = exp_minus_one(ceiling.lt(twice).select(ceiling, twice));
    (grown / (grown + 2.0)).signed_like(x)
}

#[inline(always)]
pub fn sinh<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let grown = exp_minus_one(x.abs());
    let value = ((grown + grown / (grown + 1.0)) * 0.5).abs().signed_like(x);
    or_std(within(x, -709.0, 709.0), value, [x; 2], |x, _| x.sinh())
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
pub fn sin<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    or_std(x.abs().le(x.constant(1e9)), sine(x, 0.0), [x; 2], |x, _| x.sin())
}

#[inline(always)]
pub fn cos<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    or_std(x.abs().le(x.constant(1e9)), sine(x, 0.5), [x; 2], |x, _| x.cos())
}

#[inline(always)]
pub fn tan<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    or_std(x.abs().le(x.constant(1e9)), sine(x, 0.0) / sine(x, 0.5), [x; 2], |x, _| x.tan())
}

#[inline(always)]
pub fn atan2<S: Simd>(y: Lanes<S>, x: Lanes<S>) -> Lanes<S> {
    const TERMS: [f64; 20] = over_odd([1.0; 20], 3);
    let (zero, steep) = (x.constant(0.0), x.abs().lt(y.abs()));
    let (low, high) = (steep.select(x, y).abs(), steep.select(y, x).abs());
    // An angle above π/8 is measured from π/4.
    let turned = (high * (SQRT_2 - 1.0)).lt(low);
    let s = turned.select(low - high, low) / turned.select(low + high, high);
    let square = -(s * s);
    let angle = (square * s).mul_add(polynomial(square, TERMS), s) + turned.select(x.constant(FRAC_PI_4), zero);
    let angle = steep.select(x.constant(FRAC_PI_2) - angle, angle);
    let angle = x.lt(zero).select(x.constant(PI) - angle, angle);
    or_std(within(low + high, 1e-290, 1e307), angle.abs().signed_like(y), [y, x], f64::atan2)
}

#[inline(always)]
pub fn erf<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const NEAR: [f64; 18] = over_odd(taylor(0, 1, -1.0), 1);
    /// exp(x²) erfc(x) on [1, 6], to 6e-18: the polynomial in (x − 3)/(x + 3) through its values at Chebyshev's nodes.
    const FAR: [f64; 16] = [
        0.17900115118138996,
        -0.3262335600430372,
        0.24560380171233487,
        -0.15011593650077898,
        0.07166583719747308,
        -0.024392499318915004,
        0.004269136356961225,
        0.0007077464666941425,
        -0.0005970624964924544,
        4.525434558991009e-5,
        6.406279226046039e-5,
        -1.2845780030775907e-5,
        -8.00978093907608e-6,
        2.0135111426447427e-6,
        1.2755818949624478e-6,
        3.381355142042904e-9,
    ];
    if S::F64_LANES == 1 {
        return x.each(libm::erf);
    }
    let (one, ceiling) = (x.constant(1.0), x.constant(6.0));
    let size = ceiling.lt(x.abs()).select(ceiling, x.abs());
    let (is_near, mut value) = (size.lt(one), one);
    if size.lt(ceiling).any() {
        value = (-exp(-(size * size))).mul_add(polynomial((size + -3.0) / (size + 3.0), FAR), one);
    }
    if is_near.any() {
        value = is_near.select(polynomial(size * size, NEAR) * FRAC_2_SQRT_PI * size, value);
    }
    x.eq(x).select(value.signed_like(x), x)
}

/// `[k, m, s, rest]` with x = m 2ᵏ, m in [1/√2, √2), s = (m − 1)/(m + 1) and ln m = 2 atanh s = 2s + rest.
#[inline(always)]
fn ln_parts<S: Simd>(x: Lanes<S>) -> [Lanes<S>; 4] {
    let centred = x * SQRT_2;
    let k = centred.each(|v| f64::from_bits(v.to_bits() >> 52 | ROUND.to_bits())) + -(ROUND + 1023.0);
    let m = x * centred.inverse_binade();
    let s = (m + -1.0) / (m + 1.0);
    [k, m, s, s * s * s * polynomial(s * s, const { over_odd([2.0; 12], 3) })]
}

#[inline(always)]
pub fn ln<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let [k, _, s, rest] = ln_parts(x);
    let value = rest.plus(2.0, s).plus(LN_2_TAIL, k).plus(LN_2, k);
    or_std(within(x, f64::MIN_POSITIVE, 1e307), value, [x; 2], |x, _| x.ln())
}

/// Whole exponents go to `std`, which is exact where it can be.
#[inline(always)]
pub fn pow<S: Simd>(x: Lanes<S>, exponent: Lanes<S>) -> Lanes<S> {
    // The exponent magnifies the logarithm's error, so that is carried as a sum of two numbers.
    let (zero, [k, m, s, rest]) = (x.constant(0.0), ln_parts(x));
    let (whole, below) = (k * LN_2, m + -1.0);
    // The remainder of the division that gave s. It adds to ln m with a factor of 1/(1 + s).
    let lack = (-s).mul_add(below, below.plus(-2.0, s));
    let sum = whole.plus(2.0, s);
    let lost = (whole - sum).plus(2.0, s)
        + (-whole).plus(LN_2, k).plus(LN_2_TAIL, k)
        + lack * s.mul_add(s + -1.0, x.constant(1.0));
    let high = sum + rest;
    let low = (sum - high + rest) + lost;
    let product = high * exponent;
    let grown = exp(product);
    let value = grown.mul_add(low.mul_add(exponent, high.mul_add(exponent, -product)), grown);
    let vanishes = x.eq(zero) & zero.lt(exponent);
    let usual = (vanishes | (within(x, f64::MIN_POSITIVE, 1e307) & within(product, -690.0, 709.0)))
        & !exponent.eq(exponent.each(f64::trunc));
    or_std(usual, vanishes.select(zero, value), [x, exponent], f64::powf)
}
