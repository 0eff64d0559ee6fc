//! Ketcheson's SSPRK(10,4) (SIAM J. Sci. Comput. 30, 2008), as ten forward-Euler stages of dt/6.
//!
//! No stage writes a register that it reads, so threads need no ordering within a stage, and the
//! step's start survives until the step is accepted, so a step can be refused or fail without loss.

use pulp::Simd;

use crate::simd::{Isa, Lanes, dispatch, vectors, vectors_mut};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Register {
    /// The state at the start of the step.
    Start,
    /// The input of the sixth stage, which the last stage reads again.
    Middle,
    Even,
    Odd,
}

pub struct Stage {
    /// As a share of the step.
    pub time: f64,
    pub from: Register,
    pub to: Register,
    /// If given, the Euler result y becomes start + a (y − start) + b (middle − start).
    pub blend: Option<[f64; 2]>,
}

pub const STAGES: [Stage; 10] = {
    use Register::*;
    const fn stage(sixths: u8, from: Register, to: Register, blend: Option<[f64; 2]>) -> Stage {
        Stage { time: sixths as f64 / 6.0, from, to, blend }
    }
    [
        stage(0, Start, Even, None),
        stage(1, Even, Odd, None),
        stage(2, Odd, Even, None),
        stage(3, Even, Odd, None),
        stage(4, Odd, Middle, Some([0.4, 0.0])),
        stage(2, Middle, Even, None),
        stage(3, Even, Odd, None),
        stage(4, Odd, Even, None),
        stage(5, Even, Odd, None),
        stage(6, Odd, Even, Some([0.6, 0.9])),
    ]
};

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

/// See [`Stage::blend`].
#[derive(Clone, Copy)]
pub struct Blend<'a> {
    pub weights: [f64; 2],
    pub start: &'a [f64],
    pub middle: &'a [f64],
}

/// `out = base + Σ terms`, blended if asked; up to two terms.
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
    let Some(&Blend { weights, start, middle }) = blend else {
        for (index, out) in out.iter_mut().enumerate() {
            *out = euler(simd, base[index], &rows, index).raw;
        }
        return;
    };
    let (start, middle) = (vectors::<S>(start, count), vectors::<S>(middle, count));
    for index in 0..count {
        let (start, middle) = (Lanes::new(simd, start[index]), Lanes::new(simd, middle[index]));
        let change = (euler(simd, base[index], &rows, index) - start) * weights[0];
        out[index] = (start + change.plus(weights[1], middle - start)).raw;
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
