//! The wave vector k of a grid, which makes its fields complex.
//!
//! A field F is stepped as its envelope u = F exp(−iK·x), where K is k or a vector that means the same. The envelope is
//! periodic, and does not vary along the axes that the grid lacks. Its real and imaginary part are kept apart.

use std::f64::consts::TAU;

use super::{AXES, Axis, Grid, Outcome, Problem};
use crate::expr::{Formula, Graph, Node, Parts, Unary, Var};

/// A grid carries a wave of this many cells well, and one of half as many hardly.
const CELLS_PER_WAVE: f64 = 16.0;

/// The real part of something, and on a grid with k the imaginary one.
#[derive(Clone, Copy)]
pub struct ReIm<T> {
    pub real: T,
    pub imaginary: Option<T>,
}

impl<T> ReIm<T> {
    pub fn as_ref(&self) -> ReIm<&T> {
        ReIm { real: &self.real, imaginary: self.imaginary.as_ref() }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        [&self.real].into_iter().chain(&self.imaginary)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        [&mut self.real].into_iter().chain(&mut self.imaginary)
    }

    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> ReIm<U> {
        ReIm { real: change(self.real), imaginary: self.imaginary.map(change) }
    }

    pub fn try_map<U>(self, mut change: impl FnMut(T) -> Outcome<U>) -> Outcome<ReIm<U>> {
        Ok(ReIm { real: change(self.real)?, imaginary: self.imaginary.map(change).transpose()? })
    }

    pub fn zip<U>(self, other: ReIm<U>) -> ReIm<(T, U)> {
        ReIm { real: (self.real, other.real), imaginary: self.imaginary.zip(other.imaginary) }
    }
}

/// The product of two complex formulas.
pub(super) fn product<'g>(a: [Node<'g>; 2], b: [Node<'g>; 2]) -> [Node<'g>; 2] {
    let [a, b] = [a, b].map(|[re, im]| Parts { re, im });
    let Parts { re, im } = a * b;
    [re, im]
}

impl Grid {
    /// The same grid with a k along some axes, each of which must be periodic or missing.
    pub fn with_k(mut self, k: [Option<f64>; 3]) -> Outcome<Grid> {
        if let Some(axis) = (0..self.dimensions()).find(|&axis| k[axis].is_some() && !self.axes()[axis].is_periodic()) {
            let name = AXES[axis];
            return Err(Problem::new(format!("`k` has a part along {name}, whose walls are not periodic"))
                .help(format!(
                    "give the grid `boundary: #{{ {name}: \"periodic\" }}`, or k along an axis that it lacks"
                ))
                .about("k"));
        }
        self.k = Some(k.map(|part| part.unwrap_or(0.0)));
        Ok(self)
    }

    pub fn is_complex(&self) -> bool {
        self.k.is_some()
    }

    /// Whether it has a k that is not zero.
    pub fn is_oblique(&self) -> bool {
        self.k.is_some_and(|k| k != [0.0; 3])
    }

    /// One of something, or on a grid with k two.
    pub fn parts<T>(&self, mut make: impl FnMut() -> T) -> ReIm<T> {
        ReIm { real: make(), imaginary: self.is_complex().then(make) }
    }

    /// The part of k along the axes that are `wanted`; zero on a grid without one.
    pub fn k_along(&self, wanted: impl Fn(usize) -> bool) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.k.filter(|_| wanted(axis)).map_or(0.0, |k| k[axis]))
    }

    /// K. Along a periodic axis it is k in the first Brillouin zone, which gives the smoothest envelope. But an axis
    /// that is far coarser than the others can only carry exp(ikx) itself, and keeps its k.
    pub fn envelope_k(&self) -> [f64; 3] {
        let finest = self.axes().iter().map(Axis::step).fold(f64::INFINITY, f64::min);
        let folded = |line: &Axis, k: f64| {
            let zone = TAU / line.length();
            let shift = zone * (k / zone * (1.0 - 1e-12)).round();
            let is_coarse = shift.abs() * line.step() > 2.0 * TAU / CELLS_PER_WAVE;
            if is_coarse && k.abs() * finest < TAU / CELLS_PER_WAVE { k } else { k - shift }
        };
        let k = self.k.unwrap_or_default();
        [0, 1, 2].map(|axis| self.axes().get(axis).map_or(k[axis], |line| folded(line, k[axis])))
    }

    /// |K|.
    pub fn envelope_wavenumber(&self) -> f64 {
        self.envelope_k().into_iter().fold(0.0, f64::hypot)
    }

    /// The axes along which fields may vary: the grid's own, and those with a k.
    pub fn varying_axes(&self) -> Vec<usize> {
        (0..3).filter(|&axis| axis < self.dimensions() || self.k.is_some_and(|k| k[axis] != 0.0)).collect()
    }

    /// The envelope of a complex formula times exp(i `carried`·x).
    pub fn envelope_of<'g>(&self, formula: [Node<'g>; 2], carried: [f64; 3]) -> [Node<'g>; 2] {
        let (graph, own) = (formula[0].graph, self.envelope_k());
        let turning = (0..self.dimensions()).filter(|&axis| carried[axis] != own[axis]);
        let phase = graph.sum(turning.map(|axis| graph.var(Var::Space(axis)) * (carried[axis] - own[axis])));
        if phase.is(0.0) { formula } else { product(formula, [Unary::Cos, Unary::Sin].map(|part| phase.apply(part))) }
    }

    /// The k that one-way light takes on `across` its direction: all of it, but for the axes along which its complex
    /// `strength` has a phase of its own.
    pub fn followed_k(&self, strength: [Node; 2], across: impl Fn(usize) -> bool) -> [f64; 3] {
        let strength = strength.map(Node::formula);
        self.k_along(|axis| across(axis) && (axis >= self.dimensions() || !self.turns_along(&strength, axis)))
    }

    /// Whether the phase of a complex formula varies along an axis.
    fn turns_along(&self, formula: &[Formula; 2], axis: usize) -> bool {
        let differ = |index: usize| {
            let ([x, y, z], t) = (self.scattered(index), self.crossing_time() * 1e-3 * 1.08_f64.powi(index as i32));
            let (here, mut there) = ([x, y, z, t, 0.0], [x, y, z, t, 0.0]);
            there[axis] = self.scattered(index + 1)[axis];
            let [[a, b], [c, d]] = [here, there].map(|point| formula.each_ref().map(|part| part.at(&point)));
            (a * d - b * c).abs() > 1e-9 * a.hypot(b) * c.hypot(d) + 1e-280
        };
        !formula[1].is_zero() && (0..128).any(differ)
    }
}

/// Complex components, from those that have a real part and those that have an imaginary one.
pub(super) fn paired<'g, K: Copy + PartialEq>(
    graph: &'g Graph,
    parts: [&[(K, Formula)]; 2],
) -> Vec<(K, [Node<'g>; 2])> {
    let mut pairs: Vec<(K, [Node; 2])> = Vec::new();
    for &(key, _) in parts.into_iter().flatten() {
        let total =
            |part: &[(K, Formula)]| graph.sum(part.iter().filter(|own| own.0 == key).map(|own| graph.import(&own.1)));
        if pairs.iter().all(|known| known.0 != key) {
            pairs.push((key, parts.map(total)));
        }
    }
    pairs
}

/// The reverse of [`paired`]. Imaginary parts that are zero are left out.
pub(super) fn parted<K: Copy>(pairs: &[(K, [Node; 2])]) -> [Vec<(K, Formula)>; 2] {
    [0, 1].map(|part| {
        let kept = pairs.iter().filter(|pair| part == 0 || !pair.1[part].is(0.0));
        kept.map(|pair| (pair.0, pair.1[part].formula())).collect()
    })
}
