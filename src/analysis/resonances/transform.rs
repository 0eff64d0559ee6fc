//! The Fourier transform of a series, and the oscillations that its poles stand for.
//!
//! N samples of a·exp(−iΩt), a step h apart, have the transform a (1 − exp(i(ω − Ω)Nh))/(1 − exp(i(ω − Ω)h)).
//! On bins 2π/Nh apart the numerator is the same for all ω, which leaves one simple pole in exp(iωh).

use std::f64::consts::{LN_2, TAU};

use faer::c64;
use rustfft::FftPlanner;

use super::least_squares::energy;
use super::rational::{Data, Fit, Sensitivity};
use super::series::Series;

/// Bins lie this share of their spacing off the usual ones, where an offset or a round frequency would put a pole.
const BIN_SHIFT: f64 = 0.381_966_011_250_105;
/// The fewest bins that are fitted on each side of a band.
const LEAST_MARGIN: f64 = 24.0;
/// The noise at a pole is that within this many bins, and its own width.
const NEIGHBOURS: f64 = 12.0;

pub struct Transform {
    /// Σ xₙ exp(iωnh) at ω = (k + BIN_SHIFT) × spacing.
    bins: Vec<c64>,
    /// 2π over the duration.
    pub spacing: f64,
    start: f64,
    step: f64,
    /// The mean of |bin|².
    mean_power: f64,
    /// The variance that white noise can at most give a bin.
    white_noise: f64,
}

/// One term a·exp(−iΩt), with t counted from the first sample.
pub struct Term {
    /// Ω = 2π frequency − i decay.
    pub omega: c64,
    pub amplitude: c64,
    /// The standard deviation of Ω that noise causes.
    pub deviation: f64,
    /// Its size over that of the noise. A lone line's deviation is about its width over this.
    pub signal_to_noise: f64,
    /// Whether it stands out from noise and rounding.
    pub is_significant: bool,
    /// Its part of each bin in the band.
    pub in_band: Vec<c64>,
}

/// What a fit finds in and around a band.
pub struct Terms {
    pub terms: Vec<Term>,
    /// Sums of |bin|² in the band: of the data, of the residuals, and the most that white noise accounts for.
    pub energy: f64,
    pub unfitted: f64,
    pub noise: f64,
}

impl Transform {
    pub fn new(series: Series) -> Transform {
        let Series { start, step, values: mut bins } = series;
        let (count, mean_power) = (bins.len(), energy(&bins));
        for (n, value) in bins.iter_mut().enumerate() {
            *value *= c64::cis(TAU * BIN_SHIFT * n as f64 / count as f64);
        }
        FftPlanner::new().plan_fft_inverse(count).process(&mut bins);
        let white_noise = white_noise(&bins);
        Transform { bins, spacing: TAU / (count as f64 * step), start, step, mean_power, white_noise }
    }

    /// Fits the bins in a band of ω, and on each side those in a `margin`, given as a share of its width.
    pub fn terms(&self, band: [f64; 2], margin: f64) -> Terms {
        let [low, high] = band.map(|omega| omega / self.spacing - BIN_SHIFT);
        let all = self.bins.len();
        let count = ((high - low + 2.0 * margin * (high - low).max(4.0 * LEAST_MARGIN)) as usize).min(all);
        let middle = (0.5 * (low + high)).round();
        let first = middle - (count / 2) as f64;
        let bin = |k: usize| self.bins[(first as i64 + k as i64).rem_euclid(all as i64) as usize];
        let values: Vec<c64> = (0..count).map(bin).collect();
        // The variable is w = exp(i(ω − ω_middle)h) − 1, which keeps its digits however short the step is.
        let point = |k: usize| exp_minus_one(c64::I * (TAU * (first + k as f64 - middle) / all as f64));
        // A phase ωt is itself rounded, so the floor rises with the number of periods.
        let precision = 1e-14 + 2e-16 * TAU * low.abs().max(high.abs());
        let rounding = precision.powi(2) * self.mean_power.max(energy(&values) / count as f64);
        let data = Data { points: (0..count).map(point).collect(), values: &values, rounding };
        let fit = data.fit();

        let inside = (low - first).floor().max(0.0) as usize..count.min((high - first).ceil() as usize + 1);
        let term = |((&pole, &residue), sensitivity): ((&c64, &c64), Sensitivity)| {
            // Ω − ω_middle, in bins.
            let offset = -c64::I * log_one_plus(pole) * (all as f64 / TAU);
            let omega = (offset + middle + BIN_SHIFT) * self.spacing;
            let numerator = exp_minus_one(-c64::I * TAU * (offset - offset.re.round()));
            let variance = local_variance(&data, &fit, offset + middle - first);
            let strength: f64 = data.points.iter().map(|point| residue.norm_sqr() / (point - pole).norm_sqr()).sum();
            Term {
                omega,
                amplitude: residue.fdiv((1.0 + pole) * numerator) * (c64::I * omega * self.start).exp(),
                deviation: (variance * sensitivity.pole).sqrt() / ((1.0 + pole).norm() * self.step),
                signal_to_noise: (strength / variance).sqrt(),
                is_significant: strength > (data.significance() * variance).max(1e-20 * self.mean_power * all as f64),
                in_band: data.points[inside.clone()].iter().map(|point| residue / (point - pole)).collect(),
            }
        };
        let terms = fit.poles.iter().zip(&fit.residues).zip(data.sensitivities(&fit)).map(term).collect();
        let noise = 4.0 * self.white_noise.max(rounding) * inside.len() as f64;
        Terms { terms, energy: energy(&values[inside.clone()]), unfitted: energy(&fit.residuals[inside]), noise }
    }
}

/// Fourth differences drop the smooth tails of peaks. For noise of variance v, the median of their squares is 70v ln 2.
fn white_noise(bins: &[c64]) -> f64 {
    let difference = |b: &[c64]| b[0] + b[4] - 4.0 * (b[1] + b[3]) + 6.0 * b[2];
    let mut squares: Vec<f64> = bins.windows(5).map(|five| difference(five).norm_sqr()).collect();
    let middle = squares.len() / 2;
    *squares.select_nth_unstable_by(middle, f64::total_cmp).1 / (70.0 * LN_2)
}

/// The variance of the noise around a pole at `place`, in bins of the data, unless it is larger overall.
fn local_variance(data: &Data, fit: &Fit, place: c64) -> f64 {
    let (count, reach) = (fit.residuals.len(), NEIGHBOURS + place.im.abs());
    let from = ((place.re - reach) as usize).min(count - 1);
    let near = &fit.residuals[from..((place.re + reach) as usize).clamp(from + 1, count)];
    let excess = (energy(near) / near.len() as f64) / (fit.misfit / count as f64);
    data.variance(fit) * excess.max(1.0)
}

/// exp(z) − 1, accurate for small z.
fn exp_minus_one(z: c64) -> c64 {
    c64::new(z.re.exp_m1() * z.im.cos() - 2.0 * (0.5 * z.im).sin().powi(2), z.re.exp() * z.im.sin())
}

/// ln(1 + z), accurate for small z.
fn log_one_plus(z: c64) -> c64 {
    c64::new(0.5 * (2.0 * z.re + z.norm_sqr()).ln_1p(), z.im.atan2(1.0 + z.re))
}
