//! What a formula of time looks like, on whatever scale it varies.

use rustfft::num_complex::Complex64 as Complex;
use std::f64::consts::TAU;

use rustfft::FftPlanner;

use crate::expr::{Formula, Node, Var};
use crate::model::{Grid, Planes};

/// The survey runs from this share of the time in which light crosses a cell, to this many crossings of the grid.
const EARLIEST: f64 = 1e-12;
const LATEST: f64 = 1e3;
/// A spectrum is taken from this many samples, of which so many make a period.
const SAMPLES: usize = 16384;
const SAMPLES_PER_PERIOD: f64 = 16.0;

pub struct Signal {
    formula: Formula,
    start: f64,
    /// When it first reaches half of its peak.
    risen: f64,
    pub peak: f64,
    /// ∫|f′| dt / ∫|f| dt, which for a sine is its ω.
    pub rate: f64,
}

/// The amplitudes at equally spaced frequencies from zero on, as shares of the largest.
pub struct Spectrum {
    spacing: f64,
    amplitudes: Vec<f64>,
    /// The middle of its peak, and the half-width, in ω.
    pub carrier: f64,
    pub width: f64,
}

/// `formula` with the place fixed.
pub fn at_place(formula: Node, place: [f64; 3]) -> Node {
    (0..3).fold(formula, |node, axis| node.substitute(Var::Space(axis), node.graph.constant(place[axis])))
}

/// Places all over the planes.
pub fn places_on(grid: &Grid, planes: Planes, count: usize) -> impl Iterator<Item = [f64; 3]> {
    let is_point = (0..grid.dimensions()).all(|axis| planes[axis].is_some());
    (0..if is_point { 1 } else { count })
        .map(move |index| [0, 1, 2].map(|axis| planes[axis].unwrap_or(grid.scattered(index)[axis])))
}

/// Times from `start` on, each later than the last by `growth` of the time since the start.
fn times(grid: &Grid, start: f64, growth: f64) -> impl Iterator<Item = f64> {
    let first = (EARLIEST * grid.cell_time()).max(1e-12 * start);
    let delays = std::iter::successors(Some(first), move |delay| Some(delay * (1.0 + growth)));
    delays.take_while(|&delay| delay < LATEST * grid.crossing_time()).map(move |delay| start + delay)
}

impl Signal {
    /// A formula of place and time, from `start` on, where it is strongest on the planes.
    pub fn strongest(formula: Node, grid: &Grid, planes: Planes, start: f64) -> Signal {
        let (whole, mut scratch) = (formula.formula(), Vec::new());
        let mut size = |[x, y, z]: [f64; 3]| {
            times(grid, start, 0.37).map(|t| whole.evaluate(&[x, y, z, t, 0.0], &mut scratch).abs()).fold(0.0, f64::max)
        };
        let sizes = places_on(grid, planes, if formula.deps().axes().count() > 0 { 32 } else { 1 })
            .map(|place| (size(place), place));
        let place = sizes.max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; 3], |best| best.1);
        Signal::survey(at_place(formula, place).formula(), grid, start)
    }

    fn survey(formula: Formula, grid: &Grid, start: f64) -> Signal {
        let mut scratch = Vec::new();
        let mut at = |t: f64| {
            Some(formula.evaluate(&[0.0, 0.0, 0.0, t, 0.0], &mut scratch)).filter(|v| v.is_finite()).unwrap_or(0.0)
        };
        let samples: Vec<(f64, f64)> = times(grid, start, 0.0137).map(|t| (t, at(t))).collect();
        let peak = samples.iter().fold(0.0, |peak: f64, sample| peak.max(sample.1.abs()));
        let risen = samples.iter().find(|sample| sample.1.abs() >= 0.5 * peak).map_or(start, |sample| sample.0);
        let end = start + grid.crossing_time().max(3.0 * (risen - start));
        let (mut area, mut variation) = (0.0, 0.0);
        for &(t, value) in samples.iter().take_while(|sample| sample.0 <= end) {
            // The slope is taken over a far shorter time than lies between the samples, so it cannot alias.
            let later = t + (1e-9 * (t - start)).max(16.0 * f64::EPSILON * t);
            area += value.abs() * (t - start);
            variation += (at(later) - value).abs() / (later - t) * (t - start);
        }
        Signal { formula, start, risen, peak, rate: if area > 0.0 { variation / area } else { 0.0 } }
    }

    /// `None` for a signal that stands still.
    pub fn spectrum(&self) -> Option<Spectrum> {
        let step = Some(TAU / (SAMPLES_PER_PERIOD * self.rate)).filter(|step| step.is_finite())?;
        let first = self.start.max(self.risen - 0.25 * step * SAMPLES as f64);
        let mut scratch = Vec::new();
        let sample = |index: usize| {
            let value = self.formula.evaluate(&[0.0, 0.0, 0.0, first + step * index as f64, 0.0], &mut scratch);
            let window = super::ramp(2.0 - 2.0 * index as f64 / SAMPLES as f64);
            Complex::from(if value.is_finite() { value / self.peak * window } else { 0.0 })
        };
        let mut values: Vec<Complex> = (0..SAMPLES).map(sample).collect();
        values.resize(4 * SAMPLES, Complex::ZERO);
        FftPlanner::new().plan_fft_forward(values.len()).process(&mut values);
        let largest = Some(values.iter().fold(0.0, |size: f64, value| size.max(value.norm()))).filter(|&v| v > 0.0)?;
        let amplitudes: Vec<f64> = values[..2 * SAMPLES].iter().map(|value| value.norm() / largest).collect();
        let spacing = TAU / (step * values.len() as f64);
        // The fourth power leaves out the tails of a sudden start.
        let moment = |power: i32| -> f64 {
            amplitudes.iter().enumerate().map(|(index, size)| size.powi(4) * (index as f64).powi(power)).sum()
        };
        let (mean, square) = (moment(1) / moment(0), moment(2) / moment(0));
        let width = (8.0 * (square - mean * mean)).max(0.0).sqrt();
        Some(Spectrum { carrier: spacing * mean, width: spacing * width, spacing, amplitudes })
    }
}

impl Spectrum {
    /// Each ω, with its amplitude.
    pub fn lines(&self) -> impl Iterator<Item = (f64, f64)> {
        self.amplitudes.iter().enumerate().map(|(index, &size)| (self.spacing * index as f64, size))
    }

    pub fn is_one_line(&self) -> bool {
        self.width < 0.01 * self.carrier
    }
}
