//! Sums of rows, from which a Runge-Kutta stage makes the new state.

use pulp::Simd;

use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

/// `scale * (high − low)`.
#[derive(Clone, Copy)]
pub struct Difference<'a> {
    pub scale: f64,
    pub high: &'a [f64],
    pub low: &'a [f64],
}

impl Difference<'_> {
    /// A filler for lists of fixed size.
    pub const NONE: Self = Difference { scale: 0.0, high: &[], low: &[] };
}

/// Turns a base into start + a (base − start) + b (other − start).
#[derive(Clone, Copy)]
pub struct Blend<'a> {
    pub weights: [f64; 2],
    pub start: &'a [f64],
    pub other: &'a [f64],
}

/// `out = base + Σ terms`, with the base blended if asked; up to two terms.
#[inline]
pub fn update(isa: Isa, out: &mut [f64], base: &[f64], terms: &[Difference], blend: Option<&Blend>) {
    match terms {
        [] => dispatch!(isa, |simd| combine(simd, out, base, [], blend)),
        [a] => dispatch!(isa, |simd| combine(simd, out, base, [a], blend)),
        [a, b] => dispatch!(isa, |simd| combine(simd, out, base, [a, b], blend)),
        _ => unreachable!("a component has two curl terms"),
    }
}

/// `out += Σ terms`; up to two terms.
pub fn accumulate(isa: Isa, out: &mut [f64], terms: &[Difference]) {
    match terms {
        [] => {}
        [a] => dispatch!(isa, |simd| add(simd, out, [a])),
        [a, b] => dispatch!(isa, |simd| add(simd, out, [a, b])),
        _ => unreachable!("a component has two curl terms"),
    }
}

#[inline(always)]
fn add<S: Simd, const N: usize>(simd: S, out: &mut [f64], terms: [&Difference; N]) {
    let count = out.len() / S::F64_LANES;
    let rows = rows::<S, N>(terms, count);
    for (index, out) in vectors_mut::<S>(out, count).iter_mut().enumerate() {
        *out = euler(simd, *out, &rows, index).raw;
    }
}

#[inline(always)]
fn rows<'a, S: Simd, const N: usize>(terms: [&Difference<'a>; N], count: usize) -> [Term<'a, S>; N] {
    let mut rows: [Term<S>; N] = [(0.0, &[], &[]); N];
    for (row, term) in rows.iter_mut().zip(terms) {
        *row = (term.scale, vectors::<S>(term.high, count), vectors::<S>(term.low, count));
    }
    rows
}

#[inline(always)]
fn combine<S: Simd, const N: usize>(
    simd: S,
    out: &mut [f64],
    base: &[f64],
    terms: [&Difference; N],
    blend: Option<&Blend>,
) {
    let count = out.len() / S::F64_LANES;
    let (out, base) = (vectors_mut::<S>(out, count), vectors::<S>(base, count));
    let rows = rows::<S, N>(terms, count);
    let Some(&Blend { weights, start, other }) = blend else {
        for (index, out) in out.iter_mut().enumerate() {
            *out = euler(simd, base[index], &rows, index).raw;
        }
        return;
    };
    let (start, other) = (vectors::<S>(start, count), vectors::<S>(other, count));
    for index in 0..count {
        let (start, other) = (Lanes::new(simd, start[index]), Lanes::new(simd, other[index]));
        let blended = start.plus(weights[0], Lanes::new(simd, base[index]) - start).plus(weights[1], other - start);
        out[index] = euler(simd, blended.raw, &rows, index).raw;
    }
}

type Term<'a, S> = (f64, &'a [<S as Simd>::f64s], &'a [<S as Simd>::f64s]);

#[inline(always)]
fn euler<S: Simd, const N: usize>(simd: S, base: S::f64s, terms: &[Term<S>; N], index: usize) -> Lanes<S> {
    // A plain copy would keep a denormal, which a term that is zero flushes.
    let mut sum = if N == 0 { Lanes::new(simd, base) + 0.0 } else { Lanes::new(simd, base) };
    for &(scale, high, low) in terms {
        sum = sum.plus(scale, Lanes::new(simd, high[index]) - Lanes::new(simd, low[index]));
    }
    sum
}
