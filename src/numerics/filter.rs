//! Weighted sums of rows: the differences and interpolations of a staggered grid.

use pulp::Simd;

use crate::expr::quadrature::{lagrange, lagrange_slope};
use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

/// The most rows of a sum.
pub const TAPS: usize = 8;

/// For `order` points a unit apart, the weights that give the value, and the slope, in their middle.
pub fn midpoint_weights(order: usize) -> [[f64; TAPS]; 2] {
    let nodes: Vec<f64> = (0..order).map(|node| node as f64 - 0.5 * (order - 1) as f64).collect();
    // The second half repeats the first to the last bit.
    let of = |weight: fn(&[f64], usize, f64) -> f64, sign: f64| {
        std::array::from_fn(|tap| match tap {
            _ if tap >= order => 0.0,
            _ if 2 * tap < order => weight(&nodes, tap, 0.0),
            _ => sign * weight(&nodes, order - 1 - tap, 0.0),
        })
    };
    [of(lagrange, 1.0), of(lagrange_slope, -1.0)]
}

/// `out = Σ weights · rows`, over the first `order` of them.
#[inline]
pub fn filter(isa: Isa, out: &mut [f64], order: usize, rows: &[&[f64]; TAPS], weights: &[f64; TAPS]) {
    match order {
        2 => dispatch!(isa, |simd| sum::<_, 2>(simd, out, rows, weights)),
        4 => dispatch!(isa, |simd| sum::<_, 4>(simd, out, rows, weights)),
        6 => dispatch!(isa, |simd| sum::<_, 6>(simd, out, rows, weights)),
        _ => dispatch!(isa, |simd| sum::<_, 8>(simd, out, rows, weights)),
    }
}

#[inline(always)]
fn sum<S: Simd, const N: usize>(simd: S, out: &mut [f64], rows: &[&[f64]; TAPS], weights: &[f64; TAPS]) {
    let count = out.len() / S::F64_LANES;
    let (mut taken, mut factors): ([&[S::f64s]; N], _) = ([&[]; N], [Lanes::splat(simd, 0.0); N]);
    for tap in 0..N {
        (taken[tap], factors[tap]) = (vectors::<S>(rows[tap], count), Lanes::splat(simd, weights[tap]));
    }
    for (index, out) in vectors_mut::<S>(out, count).iter_mut().enumerate() {
        // Each half is summed from its end inward, so that the slope of a uniform field is exactly zero.
        let (mut low, mut high) =
            (factors[0] * Lanes::new(simd, taken[0][index]), factors[N - 1] * Lanes::new(simd, taken[N - 1][index]));
        for tap in 1..N / 2 {
            (low, high) = (
                factors[tap].mul_add(Lanes::new(simd, taken[tap][index]), low),
                factors[N - 1 - tap].mul_add(Lanes::new(simd, taken[N - 1 - tap][index]), high),
            );
        }
        *out = (low + high).raw;
    }
}
