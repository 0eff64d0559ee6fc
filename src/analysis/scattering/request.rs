//! What is asked of `scattering`.

use std::f64::consts::TAU;

use num_complex::Complex64 as Complex;

use crate::analysis::Frequencies;
use crate::model::{Outcome, Problem, Units};

/// The most frequencies times harmonics.
const MOST_LINES: usize = 1 << 20;

pub struct Request {
    /// Both planes lie across this axis.
    pub axis: usize,
    /// `from` and `to`.
    pub planes: [f64; 2],
    pub frequencies: Frequencies,
    /// That of the medium, in time.
    pub period: Option<f64>,
    /// They run from minus this to this. Zero without a period.
    pub harmonics: usize,
    pub light: Light,
    /// The incident wave's greatest E along the planes.
    pub amplitude: Option<f64>,
    /// How much the amplitudes may still change, as a share of the incident one.
    pub tolerance: f64,
    pub max_time: Option<f64>,
}

pub enum Light {
    /// The diffraction orders run from minus `orders` to `orders`.
    Plane {
        polarization: Option<Polarization>,
        orders: Option<usize>,
    },
    Guided(Guided),
}

#[derive(Clone, Copy)]
pub struct Guided {
    /// The one that is launched.
    pub mode: usize,
    /// How many are told apart as they leave.
    pub count: Option<usize>,
    /// Only modes whose E lies mainly along this axis are counted.
    pub polarization: Option<usize>,
}

impl Guided {
    /// How many modes must be found.
    pub fn wanted(self) -> usize {
        self.count.unwrap_or(0).max(self.mode + 1)
    }
}

#[derive(Clone, Copy)]
pub enum Polarization {
    Along([Complex; 3]),
    /// E across the plane of incidence.
    S,
    /// E within it.
    P,
}

impl Request {
    pub const PLANES: [&str; 2] = ["from", "to"];

    /// The angular frequencies of the incident wave.
    pub fn omegas(&self, units: Units) -> Outcome<Vec<f64>> {
        let (omegas, name) = (Vec::from_iter(self.frequencies.angular(units)), &self.frequencies.axis.name);
        if omegas.iter().any(|&omega| omega <= 0.0 || !omega.is_finite()) {
            return Err(Problem::new(format!("the incident wave's `{name}` must be positive")).about(name));
        }
        if omegas.len() * (2 * self.harmonics + 1) > MOST_LINES {
            return Err(Problem::new(format!("there are over {MOST_LINES} frequencies and harmonics")));
        }
        Ok(omegas)
    }

    /// Ω, or zero without a period.
    pub fn spacing(&self) -> f64 {
        self.period.map_or(0.0, |period| TAU / period)
    }

    pub fn harmonic_numbers(&self) -> impl Iterator<Item = f64> + Clone + use<> {
        signed_range(self.harmonics)
    }

    /// ω + nΩ for each harmonic; exactly zero where only rounding is left.
    pub fn lines(&self, omega: f64) -> impl Iterator<Item = f64> + use<> {
        let spacing = self.spacing();
        let lines = self.harmonic_numbers().map(move |n| omega + n * spacing);
        lines.map(move |line| if line.abs() < 1e-9 * omega { 0.0 } else { line })
    }
}

/// From minus `most` to `most`.
pub fn signed_range(most: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=2 * most).map(move |index| index as f64 - most as f64)
}
