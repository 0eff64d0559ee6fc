//! The values of E and H on both sides of each face of a row, a vector at a time.

use std::marker::PhantomData;

use pulp::Simd;

use super::Stencil;
use super::coefficients::linear;
use super::reconstruction::{Rule, UNIT, Weighed, floor};
use super::stencil::Rows;
use crate::simd::{Lanes, vectors};

/// `ALONG` says whether the sweep runs along the row, or across rows.
pub(super) trait Sides<'a, S: Simd, const ALONG: bool> {
    const REACH: usize;
    /// Whether it is measurably faster, with 16 registers, in a loop that has no branches.
    const UNSWITCHED: bool = false;
    /// What a jump is given in.
    const UNIT: f64;
    type Begun: Copy;
    type Weighed: Copy;

    /// From the 2R cells around each face.
    fn new(simd: S, cells: &Stencil<'a, 2>, count: usize) -> Self;

    /// With the next two, the phases of a [`Rule`].
    fn begin(&self, field: usize, index: usize) -> Self::Begun;

    fn weigh(begun: Self::Begun) -> Self::Weighed;

    /// Left plus right, and left less right. `highs` passes on what a cell has at its high face.
    fn finish(&self, weighed: Self::Weighed, field: usize, index: usize, highs: &mut Before<S, ALONG>)
    -> [Lanes<S>; 2];
}

/// Along a row, this many vectors come before the first that completes a cell. They reach up to the first cell, and
/// hold the one before it.
pub(super) const fn lag<S: Simd>(along: bool) -> usize {
    if along { 2_usize.div_ceil(S::F64_LANES) } else { 0 }
}

/// How many entries before the first face they begin.
pub(super) const fn lead<S: Simd>(along: bool) -> usize {
    (lag::<S>(along) * S::F64_LANES).saturating_sub(1)
}

/// One quantity a cell earlier in the sweep: in the lane before, or in a kept row.
pub(super) struct Before<'a, S: Simd, const ALONG: bool> {
    pub last: Lanes<S>,
    /// Along a row it may be empty, and is only written.
    pub row: &'a mut [S::f64s],
}

impl<S: Simd, const ALONG: bool> Before<'_, S, ALONG> {
    #[inline(always)]
    pub fn exchange(&mut self, index: usize, mut value: Lanes<S>) -> Lanes<S> {
        if ALONG {
            if let Some(kept) = self.row.get_mut(index) {
                *kept = value.raw;
            }
            return value.after(std::mem::replace(&mut self.last, value));
        }
        value.raw = std::mem::replace(&mut self.row[index], value.raw);
        value
    }
}

/// WENO on N cells. It reconstructs the cell above each face, whose high value then serves the next face.
pub(super) struct Weighted<'a, S: Simd, const N: usize, R> {
    simd: S,
    rows: Rows<'a, S, N, 2>,
    linear: Option<&'a [S::f64s]>,
    shocks: bool,
    rule: PhantomData<R>,
}

impl<'a, S: Simd, const N: usize, R: Rule<N>, const ALONG: bool> Sides<'a, S, ALONG> for Weighted<'a, S, N, R> {
    const REACH: usize = N / 2 + 1;
    const UNSWITCHED: bool = N == 5;
    const UNIT: f64 = UNIT;
    type Begun = R::Begun<S>;
    type Weighed = Weighed<S>;

    #[inline(always)]
    fn new(simd: S, cells: &Stencil<'a, 2>, count: usize) -> Self {
        let above = Stencil { starts: &cells.starts[1..], ..*cells };
        Weighted {
            simd,
            rows: if ALONG { above.shifted_rows(simd, lead::<S>(ALONG), count) } else { above.rows(simd, count) },
            linear: cells.linear.map(|flags| vectors::<S>(&flags[above.starts[N / 2] - lead::<S>(ALONG)..], count)),
            shocks: cells.shocks,
            rule: PhantomData,
        }
    }

    #[inline(always)]
    fn begin(&self, field: usize, index: usize) -> R::Begun<S> {
        R::begin(self.rows.load(field, index), floor(self.simd, self.linear, index), self.shocks)
    }

    #[inline(always)]
    fn weigh(begun: R::Begun<S>) -> Weighed<S> {
        R::weigh::<S>(begun)
    }

    #[inline(always)]
    fn finish(&self, weighed: Weighed<S>, field: usize, index: usize, highs: &mut Before<S, ALONG>) -> [Lanes<S>; 2] {
        let [right, high] = weighed.finish();
        let left = highs.exchange(index, high);
        let u = self.rows.load(field, index);
        [(u[N / 2 - 1] + u[N / 2]).plus(UNIT, left + right), left - right]
    }
}

/// A linear reconstruction gives the sum by one central stencil, and the jump by one dissipation stencil.
impl<'a, S: Simd, const N: usize, const ALONG: bool> Sides<'a, S, ALONG> for Rows<'a, S, N, 2> {
    const REACH: usize = N / 2;
    const UNIT: f64 = folded::<N>()[1][0];
    type Begun = ();
    type Weighed = ();

    #[inline(always)]
    fn new(simd: S, cells: &Stencil<'a, 2>, count: usize) -> Self {
        if ALONG { cells.shifted_rows(simd, lead::<S>(ALONG), count) } else { cells.rows(simd, count) }
    }

    #[inline(always)]
    fn begin(&self, _: usize, _: usize) {}

    #[inline(always)]
    fn weigh((): ()) {}

    #[inline(always)]
    fn finish(&self, (): (), field: usize, index: usize, _: &mut Before<S, ALONG>) -> [Lanes<S>; 2] {
        let (weights, u) = (const { folded::<N>() }, self.load(field, index));
        let (mut sum, mut jump) = ((u[0] + u[N - 1]) * weights[0][0], u[0] - u[N - 1]);
        for pair in 1..N / 2 {
            let (left, right) = (u[pair], u[N - 1 - pair]);
            sum = sum.plus(weights[0][pair], left + right);
            jump = jump.plus(weights[1][pair] / weights[1][0], left - right);
        }
        [sum, jump]
    }
}

/// The weights of the sums, and of the differences, of the cells that mirror each other in a face,
/// outermost first.
const fn folded<const N: usize>() -> [[f64; 5]; 2] {
    let (weights, mut folded, mut pair) = ([linear::<3>(), linear::<4>(), linear::<5>()][N / 2 - 3], [[0.0; 5]; 2], 0);
    while pair < N / 2 {
        let (near, far) = (weights[N - 2 - pair], if pair == 0 { 0.0 } else { weights[pair - 1] });
        (folded[0][pair], folded[1][pair]) = (near + far, near - far);
        pair += 1;
    }
    folded
}
