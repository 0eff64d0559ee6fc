//! One loop that takes a component's central differences, stretches them in PMLs, and writes the new state.

use std::ops::Range;

use pulp::Simd;

use super::block::{Block, BlockMut};
use super::filter::{Sum, Taps};
use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

/// A block of the new state, and what its rate is added to.
pub struct Renewal<'a> {
    pub out: BlockMut<'a>,
    pub base: Block<'a>,
    /// With the weights a and b and two further blocks, the base is `start + a (base − start) + b (other − start)`.
    pub blend: Option<([f64; 2], Block<'a>, Block<'a>)>,
}

/// In a PML a derivative T becomes T + ψ, with ψ′ = −σ(T + ψ).
pub struct Stretch<'a> {
    /// σ is the product of a factor for each entry of a row, and one for each row. The last of those serves for the rest.
    pub along: &'a [f64],
    pub across: &'a [f64],
    /// The entries of a row at which σ is zero, in whole vectors.
    pub gap: Range<usize>,
    pub memory: Block<'a>,
    pub renewal: Renewal<'a>,
}

pub struct Derivative<'a> {
    pub taps: Taps<'a>,
    pub stretch: Option<Stretch<'a>>,
}

/// `out = base + dt Σ terms`, for one term or two.
#[inline]
pub fn advance(
    isa: Isa,
    order: usize,
    dt: f64,
    own: &mut Renewal,
    first: &mut Derivative,
    second: Option<&mut Derivative>,
) {
    match order {
        4 => dispatch!(isa, |simd| run::<_, 4>(simd, dt, own, first, second)),
        6 => dispatch!(isa, |simd| run::<_, 6>(simd, dt, own, first, second)),
        _ => dispatch!(isa, |simd| run::<_, 8>(simd, dt, own, first, second)),
    }
}

#[inline(always)]
fn run<S: Simd, const N: usize>(
    simd: S,
    dt: f64,
    own: &mut Renewal,
    first: &mut Derivative,
    mut second: Option<&mut Derivative>,
) {
    let [rows, count] = own.out.shape::<S>();
    for row in 0..rows {
        let mut own = Writer::new(simd, own, row, count);
        let mut first = Term::<S, N>::new(simd, dt, first, row, count);
        if let Some(second) = &mut second {
            let mut second = Term::<S, N>::new(simd, dt, second, row, count);
            for index in 0..count {
                own.put(index, dt, first.at(index) + second.at(index));
            }
        } else {
            for index in 0..count {
                own.put(index, dt, first.at(index));
            }
        }
    }
}

/// A row of a [`Renewal`], as vectors.
struct Writer<'a, S: Simd> {
    simd: S,
    out: &'a mut [S::f64s],
    base: &'a [S::f64s],
    weights: Option<[f64; 2]>,
    start: &'a [S::f64s],
    other: &'a [S::f64s],
}

impl<'a, S: Simd> Writer<'a, S> {
    #[inline(always)]
    fn new(simd: S, Renewal { out, base, blend }: &'a mut Renewal, row: usize, count: usize) -> Self {
        let base = base.row::<S>(row, count);
        let (weights, start, other) = match blend {
            Some((weights, start, other)) => (Some(*weights), start.row::<S>(row, count), other.row::<S>(row, count)),
            None => (None, base, base),
        };
        Writer { simd, out: vectors_mut::<S>(out.row(row), count), base, weights, start, other }
    }

    #[inline(always)]
    fn put(&mut self, index: usize, scale: f64, rate: Lanes<S>) {
        let mut base = Lanes::new(self.simd, self.base[index]);
        if let Some([a, b]) = self.weights {
            let start = Lanes::new(self.simd, self.start[index]);
            base = start.plus(a, base - start).plus(b, Lanes::new(self.simd, self.other[index]) - start);
        }
        self.out[index] = base.plus(scale, rate).raw;
    }
}

/// A row of a [`Stretch`], as vectors.
struct Layer<'a, S: Simd> {
    profile: &'a [S::f64s],
    scale: f64,
    gap: Range<usize>,
    memory: &'a [S::f64s],
    writer: Writer<'a, S>,
}

/// A row of a [`Derivative`], as vectors.
struct Term<'a, S: Simd, const N: usize> {
    sum: Sum<'a, S, N>,
    layer: Option<Layer<'a, S>>,
}

impl<'a, S: Simd, const N: usize> Term<'a, S, N> {
    #[inline(always)]
    fn new(simd: S, dt: f64, Derivative { taps, stretch }: &'a mut Derivative, row: usize, count: usize) -> Self {
        let mut term = Term { sum: Sum::new(simd, taps, row, count), layer: None };
        let Some(Stretch { along, across, gap, memory, renewal }) = stretch else { return term };
        let factor = across[row.min(across.len() - 1)];
        if factor != 0.0 {
            term.layer = Some(Layer {
                profile: vectors::<S>(along, count),
                scale: factor * dt,
                gap: gap.start / S::F64_LANES..gap.end / S::F64_LANES,
                memory: memory.row::<S>(row, count),
                writer: Writer::new(simd, renewal, row, count),
            });
        }
        term
    }

    /// It also writes the new ψ.
    #[inline(always)]
    fn at(&mut self, index: usize) -> Lanes<S> {
        let plain = self.sum.at(index);
        let Some(Layer { profile, scale, gap, memory, writer }) = &mut self.layer else { return plain };
        if index >= gap.start && index < gap.end {
            return plain;
        }
        let stretched = plain + Lanes::new(writer.simd, memory[index]);
        writer.put(index, -*scale, Lanes::new(writer.simd, profile[index]) * stretched);
        stretched
    }
}
