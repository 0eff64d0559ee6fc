//! One loop that takes a component's central differences, stretches them in PMLs, and writes the new state.

use pulp::Simd;

use super::filter::{Sum, Taps};
use super::update::Blend;
use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

/// A part of a row of the new state, and what its rate is added to.
pub struct Renewal<'a> {
    pub out: &'a mut [f64],
    pub base: &'a [f64],
    pub blend: Option<Blend<'a>>,
}

/// In a PML a derivative T becomes T + ψ, with ψ′ = −σ(T + ψ).
pub struct Stretch<'a> {
    /// σ dt is `scale` times these.
    pub profile: &'a [f64],
    pub scale: f64,
    pub memory: &'a [f64],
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
    second: Option<&mut Derivative>,
) {
    let count = own.out.len() / S::F64_LANES;
    let (mut own, mut first) = (Writer::new(simd, own, count), Term::<S, N>::new(simd, first, count));
    if let Some(second) = second {
        let mut second = Term::<S, N>::new(simd, second, count);
        for index in 0..count {
            own.put(index, dt, first.at(index) + second.at(index));
        }
    } else {
        for index in 0..count {
            own.put(index, dt, first.at(index));
        }
    }
}

/// A [`Renewal`] as vectors.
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
    fn new(simd: S, Renewal { out, base, blend }: &'a mut Renewal, count: usize) -> Self {
        let (weights, start, other) = match *blend {
            Some(Blend { weights, start, other }) => (Some(weights), start, other),
            None => (None, *base, *base),
        };
        let (start, other) = (vectors::<S>(start, count), vectors::<S>(other, count));
        Writer { simd, out: vectors_mut::<S>(out, count), base: vectors::<S>(base, count), weights, start, other }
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

/// A [`Stretch`] as vectors.
struct Layer<'a, S: Simd> {
    profile: &'a [S::f64s],
    scale: f64,
    memory: &'a [S::f64s],
    writer: Writer<'a, S>,
}

/// A [`Derivative`] as vectors.
struct Term<'a, S: Simd, const N: usize> {
    sum: Sum<'a, S, N>,
    layer: Option<Layer<'a, S>>,
}

impl<'a, S: Simd, const N: usize> Term<'a, S, N> {
    #[inline(always)]
    fn new(simd: S, Derivative { taps, stretch }: &'a mut Derivative, count: usize) -> Self {
        let mut term = Term { sum: Sum::new(simd, taps, count), layer: None };
        if let Some(Stretch { profile, scale, memory, renewal }) = stretch {
            let (profile, memory) = (vectors::<S>(profile, count), vectors::<S>(memory, count));
            term.layer = Some(Layer { profile, scale: *scale, memory, writer: Writer::new(simd, renewal, count) });
        }
        term
    }

    /// It also writes the new ψ.
    #[inline(always)]
    fn at(&mut self, index: usize) -> Lanes<S> {
        let plain = self.sum.at(index);
        let Some(Layer { profile, scale, memory, writer }) = &mut self.layer else { return plain };
        let stretched = plain + Lanes::new(writer.simd, memory[index]);
        writer.put(index, -*scale, Lanes::new(writer.simd, profile[index]) * stretched);
        stretched
    }
}
