//! The far field in all directions, at each frequency.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use faer::c64;
use ndarray::{ArrayD, Axis, IxDyn};

use super::radiation::{Face, on_cone};
use super::surroundings::Surroundings;
use crate::analysis::{Cells, Coordinate};

/// In 2D and in 3D: the azimuths come in multiples of this many, and so many are needed for each unit of the box's kr.
const AZIMUTHS: [(usize, f64); 2] = [(360, 12.0), (120, 4.0)];

pub fn field_names(dimensions: usize) -> &'static [&'static str] {
    match dimensions {
        2 => &["intensity", "total", "Ez", "Ephi"],
        3 => &["intensity", "total", "Etheta", "Ephi"],
        _ => &["intensity", "total"],
    }
}

/// Its arrays run over the frequencies, and then along the `directions`.
pub struct Pattern {
    /// `angle` in 2D; `theta` and `phi` in 3D.
    pub directions: Vec<Coordinate>,
    /// The two components of [`field_names`].
    pub amplitudes: [ArrayD<c64>; 2],
    /// |E|²/Z.
    pub density: ArrayD<f64>,
}

impl Pattern {
    /// `faces` gives those at a frequency, by its index.
    pub fn new(surroundings: &Surroundings, dimensions: usize, faces: impl Fn(usize) -> Vec<Face>) -> Pattern {
        let waves = &surroundings.waves;
        let size = surroundings.radius() * waves.iter().fold(0.0, |greatest, wave| wave[0].max(greatest));
        let directions = directions(dimensions, size);
        let thetas = if dimensions == 2 { &[FRAC_PI_2][..] } else { &directions[0].values };
        let mut fields = Vec::new();
        for (index, &wave) in waves.iter().enumerate() {
            let (faces, phis) = (faces(index), &directions[dimensions - 2].values);
            fields.extend(thetas.iter().flat_map(|&theta| on_cone(&faces, wave, dimensions, theta, phis)));
        }
        let shape = Vec::from_iter([waves.len()].into_iter().chain(directions.iter().map(|axis| axis.values.len())));
        let fields = ArrayD::from_shape_vec(IxDyn(&shape), fields).expect("there is a field for each direction");
        let mut density = fields.map(|[along_theta, along_phi]| along_theta.norm_sqr() + along_phi.norm_sqr());
        density.outer_iter_mut().zip(waves).for_each(|(mut own, [_, impedance])| own /= *impedance);
        // In the plane, θ points along −z.
        let sign = if dimensions == 2 { -1.0 } else { 1.0 };
        Pattern { directions, amplitudes: [fields.map(|own| own[0] * sign), fields.map(|own| own[1])], density }
    }

    /// The integral of `density` over all directions.
    pub fn total(&self) -> ArrayD<f64> {
        let circles = self.density.sum_axis(Axis(self.directions.len()));
        let circles = circles * self.directions[self.directions.len() - 1].weight(0);
        let [thetas, _] = &self.directions[..] else { return circles };
        let weights = polar_weights(&thetas.values);
        circles.map_axis(Axis(1), |line| line.iter().zip(&weights).map(|(value, weight)| value * weight).sum())
    }
}

/// Enough of them for the lobes of a box whose kr is `size`.
fn directions(dimensions: usize, size: f64) -> Vec<Coordinate> {
    let (multiple, density) = AZIMUTHS[dimensions - 2];
    let count = multiple * (density * size / multiple as f64).ceil().max(1.0) as usize;
    let width = TAU / count as f64;
    let values = (1..=count).map(|index| width * (index as f64 - 0.5 * count as f64)).collect();
    let cells = Some(Cells { width, periodic: true, bloch: None, averaged: false });
    let azimuth = Coordinate { cells, ..Coordinate::new(if dimensions == 2 { "angle" } else { "phi" }, values) };
    let thetas = Vec::from_iter((0..=count / 2).map(|index| PI * index as f64 / (count / 2) as f64));
    (dimensions == 3).then(|| Coordinate::new("theta", thetas)).into_iter().chain([azimuth]).collect()
}

/// Those of Clenshaw and Curtis for ∫ f sin θ dθ, at an odd number of even steps from 0 to π.
fn polar_weights(thetas: &[f64]) -> Vec<f64> {
    let steps = thetas.len() - 1;
    let twice_inside = |index: usize, last: usize| if index == 0 || index == last { 1.0 } else { 2.0 };
    let weight = |(index, theta): (usize, &f64)| {
        let term = |m: usize| twice_inside(m, steps / 2) * (2.0 * m as f64 * theta).cos() / (1.0 - (4 * m * m) as f64);
        (0..=steps / 2).map(term).sum::<f64>() * twice_inside(index, steps) / steps as f64
    };
    thetas.iter().enumerate().map(weight).collect()
}
