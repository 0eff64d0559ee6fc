//! The root of r + a r² + b r³ = 1 on the branch that rises from r = 0.
//!
//! Every polynomial law of one variable scales to this form, so inverting it is an ordinary
//! function of two arguments, and needs no memory of the previous solution.

use pulp::Simd;

use crate::simd::Lanes;

/// Convergence is quadratic: a relative step this small leaves an error at the level of rounding.
const SETTLED: f64 = 1e-9;

/// Where the slope 1 + 2ar + 3br² first vanishes for r > 0; infinity if it never does.
fn fold(a: f64, b: f64) -> f64 {
    let root = (a * a - 3.0 * b).sqrt();
    // Two forms of one quotient, of which one is free of cancellation.
    let fold = if a > 0.0 { (root + a) / (-3.0 * b) } else { 1.0 / (root - a) };
    if fold > 0.0 { fold } else { f64::INFINITY }
}

/// Newton's method inside a bracket.
pub fn root(a: f64, b: f64) -> f64 {
    let residual = |r: f64| r * (1.0 + r * (a + r * b)) - 1.0;
    let (mut low, mut high) = (0.0, fold(a, b));
    if !(a + b).is_finite() || (high.is_finite() && residual(high) <= 0.0) {
        return f64::NAN;
    }
    let mut r = (1.0 / (1.0 + a.abs().sqrt() + b.abs().cbrt())).min(0.5 * high);
    for _ in 0..200 {
        let miss = residual(r);
        *(if miss < 0.0 { &mut low } else { &mut high }) = r;
        let newton = r - miss / (1.0 + r * (2.0 * a + 3.0 * b * r));
        if (newton - r).abs() <= 4.0 * f64::EPSILON * r {
            return newton;
        }
        r = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
    }
    r
}

/// Two steps of Halley's method from r = 1. They have no loop, so those of many vectors overlap.
#[inline(always)]
pub fn guesses<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    let one = a.constant(1.0);
    let (mut r, strong) = (one, a.constant(SETTLED).lt(a.abs() + b.abs()));
    if !strong.any() {
        return one;
    }
    for _ in 0..2 {
        let half_curvature = a.plus(3.0, b * r);
        let (miss, slope) = (r.mul_add(b, a).mul_add(r, one).mul_add(r, -one), (half_curvature + a).mul_add(r, one));
        r = r - miss * slope / slope.mul_add(slope, -(miss * half_curvature));
    }
    strong.select(r, one)
}

/// Plain Newton from guesses `r`. Lanes that it does not settle on the rising branch go to [`root`].
/// A lane stops changing once it has converged, so its value does not depend on its neighbours.
#[inline(always)]
pub fn roots<S: Simd>(a: Lanes<S>, b: Lanes<S>, mut r: Lanes<S>) -> Lanes<S> {
    let (zero, one) = (a.constant(0.0), a.constant(1.0));
    let (two_a, three_b) = (a + a, b * 3.0);
    let mut open = zero.lt(one);
    for _ in 0..12 {
        let slope = r.mul_add(three_b, two_a).mul_add(r, one);
        let step = r.mul_add(b, a).mul_add(r, one).mul_add(r, -one) / slope;
        r = open.select(r - step, r);
        open = open & !step.abs().le(r * SETTLED);
        if !open.any() {
            break;
        }
    }
    // The slope is positive on all of [0, r] if it is at r, and at its vertex should that lie between.
    let slope = r.mul_add(three_b, two_a).mul_add(r, one);
    let dips = a.lt(zero) & zero.lt(r.mul_add(three_b, a)) & three_b.le(a * a);
    let doubtful = open | dips | !zero.lt(slope);
    if doubtful.any() {
        let flags = doubtful.indicator();
        for lane in 0..S::F64_LANES {
            if flags.values()[lane] != 0.0 {
                r.values_mut()[lane] = root(a.values()[lane], b.values()[lane]);
            }
        }
    }
    r
}
