//! Weighted sums of rows: the differences and interpolations of a staggered grid.

use pulp::Simd;

use super::block::{Block, BlockMut};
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

/// The terms of a weighted sum: how many steps away each lies, and its weight.
pub type Weighting = ([isize; TAPS], [f64; TAPS]);

/// What a filter reads for a block of rows, which begin `pitch` apart from a `place` in the `values` on.
#[derive(Clone, Copy)]
pub struct Taps<'a> {
    pub values: &'a [f64],
    pub place: usize,
    pub pitch: usize,
    /// The length of a step.
    pub stride: usize,
    /// For each row. The last serves for the rest.
    pub weightings: &'a [Weighting],
}

impl<'a> Taps<'a> {
    /// The sum that is just this block.
    #[inline(always)]
    pub fn of_block(Block { values, pitch }: Block<'a>) -> Taps<'a> {
        const SAME: [Weighting; 1] = [([0; TAPS], [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])];
        Taps { values, place: 0, pitch, stride: 0, weightings: &SAME }
    }

    /// What one term reads for a row, and its weight.
    #[inline(always)]
    pub fn term(&self, row: usize, tap: usize) -> (&'a [f64], f64) {
        let (steps, weights) = &self.weightings[row.min(self.weightings.len() - 1)];
        let first = (self.place + row * self.pitch).wrapping_add_signed(steps[tap] * self.stride as isize);
        (&self.values[first..], weights[tap])
    }
}

/// The first `N` taps, ready for a loop over vectors.
pub(super) struct Sum<'a, S: Simd, const N: usize> {
    simd: S,
    rows: [&'a [S::f64s]; N],
    weights: [Lanes<S>; N],
}

impl<'a, S: Simd, const N: usize> Sum<'a, S, N> {
    #[inline(always)]
    pub fn new(simd: S, taps: &Taps<'a>, row: usize, count: usize) -> Self {
        let mut sum = Sum { simd, rows: [&[]; N], weights: [Lanes::splat(simd, 0.0); N] };
        for tap in 0..N {
            let (values, weight) = taps.term(row, tap);
            (sum.rows[tap], sum.weights[tap]) = (vectors::<S>(values, count), Lanes::splat(simd, weight));
        }
        sum
    }

    /// Each half is summed from its end inward, so that the slope of a uniform field is exactly zero.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Lanes<S> {
        let Sum { simd, rows, weights } = self;
        let mut low = weights[0] * Lanes::new(*simd, rows[0][index]);
        let mut high = weights[N - 1] * Lanes::new(*simd, rows[N - 1][index]);
        for tap in 1..N / 2 {
            low = weights[tap].mul_add(Lanes::new(*simd, rows[tap][index]), low);
            high = weights[N - 1 - tap].mul_add(Lanes::new(*simd, rows[N - 1 - tap][index]), high);
        }
        low + high
    }
}

/// `out = Σ weights · rows`, over the first `order` of them.
#[inline]
pub fn filter(isa: Isa, out: &mut BlockMut, order: usize, taps: &Taps) {
    match order {
        2 => dispatch!(isa, |simd| write::<_, 2>(simd, out, taps)),
        4 => dispatch!(isa, |simd| write::<_, 4>(simd, out, taps)),
        6 => dispatch!(isa, |simd| write::<_, 6>(simd, out, taps)),
        _ => dispatch!(isa, |simd| write::<_, 8>(simd, out, taps)),
    }
}

#[inline(always)]
fn write<S: Simd, const N: usize>(simd: S, out: &mut BlockMut, taps: &Taps) {
    let [rows, count] = out.shape::<S>();
    for row in 0..rows {
        let (sum, out) = (Sum::<S, N>::new(simd, taps, row, count), vectors_mut::<S>(out.row(row), count));
        for (index, out) in out.iter_mut().enumerate() {
            *out = sum.at(index).raw;
        }
    }
}
