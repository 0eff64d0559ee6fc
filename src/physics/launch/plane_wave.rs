//! The fields of a plane wave that travels one way, for any tensors ε and μ.
//!
//! Along the direction n, D and B have no part. So the two components of E across n, and those of G = H × n, obey
//! ε ∂E/∂t = −∂G/∂ξ and μ ∂G/∂t = −∂E/∂ξ, with the 2×2 tensors that remain when Eₙ and Hₙ are eliminated.
//! A forward wave has ∂E/∂ξ = −N ∂E/∂t, where N = √(με) is a matrix of indices, and so G = μ⁻¹NE.

use rustfft::num_complex::Complex64 as Complex;
use std::ops::{Add, Div, Mul, Sub};

use crate::expr::{Graph, Node};
use crate::model::{Medium, Pulse, Side};
use crate::physics::laws::{Response, Vector};

/// A formula, or a complex number.
pub trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Mul<f64, Output = Self>
{
    /// The trace and the determinant of a 2×2 matrix's root, from those of the matrix.
    fn of_root(trace: Self, determinant: Self) -> [Self; 2];
}

impl Number for Node<'_> {
    fn of_root(trace: Self, determinant: Self) -> [Self; 2] {
        [(trace + determinant.sqrt() * 2.0).sqrt(), determinant.sqrt()]
    }
}

impl Number for Complex {
    fn of_root(trace: Self, determinant: Self) -> [Self; 2] {
        let spread = (trace * trace - determinant * 4.0).sqrt();
        let [a, b] = [trace + spread, trace - spread].map(|twice| forward_root(twice * 0.5));
        [a + b, a * b]
    }
}

/// The γ of a wave exp(st − γξ) with Im s ≥ 0 that goes forward, from γ². It decays, unless the medium has gain.
pub fn forward_root(square: Complex) -> Complex {
    let root = square.sqrt();
    if root.re + root.im < 0.0 { -root } else { root }
}

/// A direction of travel n, the polarisation u, and v = n × u.
#[derive(Clone, Copy)]
pub struct Frame {
    pub direction: [f64; 3],
    pub across: [[f64; 3]; 2],
}

impl Frame {
    pub fn new(direction: [f64; 3], polarization: [f64; 3]) -> Frame {
        Frame { direction, across: Pulse::triad(direction, polarization) }
    }

    /// The directions of the two components of E, or of H.
    fn basis(&self, side: Side) -> [[f64; 3]; 2] {
        let [u, v] = self.across;
        if side == Side::Electric { [u, v] } else { [v, u.map(|part| -part)] }
    }
}

/// The two components across the direction of travel.
pub type Pair<T> = [T; 2];

pub fn along<T: Number>(vector: [T; 3], unit: [f64; 3]) -> T {
    vector[0] * unit[0] + vector[1] * unit[1] + vector[2] * unit[2]
}

/// a·T·b.
fn between<T: Number>(tensor: [[T; 3]; 3], a: [f64; 3], b: [f64; 3]) -> T {
    along(tensor.map(|row| along(row, b)), a)
}

/// The relative ε and μ, as a wave of one direction meets them.
pub struct Crystal<T> {
    frame: Frame,
    /// The 2×2 tensors ε and μ.
    pub transverse: [Pair<Pair<T>>; 2],
    /// Eₙ or Hₙ is minus the product of this with the components across.
    tilts: [Pair<T>; 2],
}

impl<T: Number> Crystal<T> {
    pub fn new(tensors: [[[T; 3]; 3]; 2], frame: Frame) -> Crystal<T> {
        let n = frame.direction;
        let entry = |side: Side, a, b| between(tensors[side as usize], a, b);
        let tilts = Side::BOTH.map(|side| frame.basis(side).map(|unit| entry(side, n, unit) / entry(side, n, n)));
        let transverse = Side::BOTH.map(|side| {
            let (basis, tilt) = (frame.basis(side), tilts[side as usize]);
            basis.map(|a| [0, 1].map(|j| entry(side, a, basis[j]) - entry(side, a, n) * tilt[j]))
        });
        Crystal { frame, transverse, tilts }
    }

    /// N² = με.
    pub fn squared_index(&self) -> Pair<Pair<T>> {
        let [eps, mu] = self.transverse;
        mu.map(|row| [0, 1].map(|j| row[0] * eps[0][j] + row[1] * eps[1][j]))
    }

    /// NE. By Cayley and Hamilton, N = (N² + det N)/tr N.
    pub fn index_times(&self, electric: Pair<f64>) -> Pair<T> {
        let m = self.squared_index();
        let [trace, determinant] = T::of_root(m[0][0] + m[1][1], m[0][0] * m[1][1] - m[0][1] * m[1][0]);
        [0, 1].map(|i| (m[i][0] * electric[0] + m[i][1] * electric[1] + determinant * electric[i]) / trace)
    }

    /// The index of one of the two modes.
    pub fn index(&self, mode: Pair<f64>) -> T {
        let ([a, b], square) = (self.index_times(mode), mode[0].powi(2) + mode[1].powi(2));
        a * (mode[0] / square) + b * (mode[1] / square)
    }

    /// E and Z₀H of the wave that has these components of E and of μG.
    pub fn fields(&self, electric: Pair<T>, [a, b]: Pair<T>) -> [[T; 3]; 2] {
        let mu = self.transverse[1];
        let determinant = mu[0][0] * mu[1][1] - mu[0][1] * mu[1][0];
        let magnetic = [mu[1][1] * a - mu[0][1] * b, mu[0][0] * b - mu[1][0] * a].map(|part| part / determinant);
        [(Side::Electric, electric), (Side::Magnetic, magnetic)].map(|(side, [first, second])| {
            let ([u, v], tilt) = (self.frame.basis(side), self.tilts[side as usize]);
            let lengthwise = tilt[0] * first + tilt[1] * second;
            [0, 1, 2].map(|axis| first * u[axis] + second * v[axis] - lengthwise * self.frame.direction[axis])
        })
    }
}

/// The relative ε and μ for weak fields, each as a tensor.
pub fn tensors<'g>(graph: &'g Graph, medium: &Medium) -> [[Vector<'g>; 3]; 2] {
    Side::BOTH.map(|side| match &medium.tensors[side as usize] {
        Some(tensor) => tensor.each_ref().map(|row| row.each_ref().map(|entry| graph.import(entry))),
        None => [0, 1, 2].map(|i| [0, 1, 2].map(|j| medium.relative(graph, side) * f64::from(i == j))),
    })
}

/// E and H of the forward wave whose E across the direction is `share` × `strength`, without conduction and poles.
/// A nonlinear law is followed in so many `steps`.
pub fn instant_wave<'g>(
    medium: &Medium,
    frame: Frame,
    share: Pair<f64>,
    strength: Node<'g>,
    steps: usize,
) -> [Vector<'g>; 2] {
    let graph = strength.graph;
    let responses = Side::BOTH.map(|side| Response::at_points(graph, medium, side, [true; 3]));
    let [u, v] = frame.across;
    let admittance =
        |e: Node<'g>, h: Node<'g>| (responses[0].slope_along(u, e) / responses[1].slope_along(v, h)).sqrt();
    let weak = strength * admittance(graph.constant(0.0), graph.constant(0.0));
    let partner = if medium.is_wholly_linear() { weak } else { simple_wave(&admittance, strength, steps) };
    if medium.tensors.iter().all(Option::is_none) {
        return [u.map(|part| strength * part), v.map(|part| partner * part)];
    }
    let crystal = Crystal::new(tensors(graph, medium), frame);
    let [electric, magnetic] = crystal.fields(share.map(|part| graph.constant(part)), crystal.index_times(share));
    let excess = if partner == weak { graph.constant(0.0) } else { (partner - weak) * share[0] };
    let impedance = medium.units.as_electric(Side::Magnetic);
    [electric.map(|part| part * strength), [0, 1, 2].map(|i| magnetic[i] / impedance * strength + excess * v[i])]
}

/// The H of a simple wave, from dH/dE = √(κₑ/κₕ) by the classical Runge-Kutta method.
fn simple_wave<'g>(admittance: &dyn Fn(Node<'g>, Node<'g>) -> Node<'g>, electric: Node<'g>, steps: usize) -> Node<'g> {
    let step = electric / steps as f64;
    (0..steps).fold(electric.graph.constant(0.0), |h, done| {
        let slope = |share: f64, change: Node<'g>| admittance(step * (done as f64 + share), h + change * share) * step;
        let first = slope(0.0, h);
        let second = slope(0.5, first);
        let third = slope(0.5, second);
        h + (first + (second + third) * 2.0 + slope(1.0, third)) / 6.0
    })
}
