//! Writes fields that depend on place and frequency as a short sum of real profiles, each with a filter.
//!
//! The profiles are an orthonormal basis of the fields over the band. A filter's response is the overlap of the fields
//! with its profile, and its kernel in time is the Fourier transform of that.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use faer::{Mat, MatRef, c64};

use super::band::Band;
use crate::expr::{Formula, Interval, Series};
use crate::physics::launch::ramp::ramp;

/// The basis may miss this share of the fields.
const TOLERANCE: f64 = 2e-4;
/// The response is known this far beyond the band, as a share of its highest frequency.
const BEYOND: f64 = 0.3;
/// That distance times the time over which a kernel fades. What lies further off then does not reach into the band.
const FADING: f64 = 34.0;
const SAMPLES_PER_PERIOD: f64 = 12.0;

/// The frequencies and times at which the filters are worked out.
pub struct Sampling<'a> {
    pub band: &'a Band,
    /// No part of the fields follows the signal sooner or later than this.
    pub delays: Interval,
}

pub struct Term {
    pub profile: Vec<f64>,
    /// The filter's weights for the delays `first`, `first` + 1, .. times `spacing`.
    kernel: Vec<f64>,
    first: i64,
    spacing: f64,
}

impl Sampling<'_> {
    fn fading(&self) -> f64 {
        FADING / (BEYOND * self.band.high)
    }

    /// The step between frequencies. A kernel that is found from those repeats, but only after it has faded.
    fn step(&self) -> f64 {
        TAU / (self.delays.high - self.delays.low + self.fading())
    }

    /// Frequency j is (j + ½) steps.
    pub fn numbers(&self) -> Range<usize> {
        let (Band { low, high, .. }, step) = (self.band, self.step());
        ((low - BEYOND * high) / step) as usize..((1.0 + BEYOND) * high / step).ceil() as usize
    }

    /// `fields` gives the real and imaginary parts at a frequency, as two columns.
    pub fn terms(&self, fields: impl Fn(f64) -> Mat<f64>) -> Vec<Term> {
        let basis = basis(&self.band.representatives(PI / (self.delays.high - self.delays.low)), &fields);
        let omegas = Vec::from_iter(self.numbers().map(|number| (number as f64 + 0.5) * self.step()));
        let overlaps = Vec::from_iter(omegas.iter().map(|&omega| basis.transpose() * fields(omega)));

        let (spacing, Interval { low, high }) = (TAU / (SAMPLES_PER_PERIOD * self.band.high), self.delays);
        let taps = ((low - self.fading()) / spacing).ceil() as i64..((high + self.fading()) / spacing).ceil() as i64;
        // The kernel is Re ∫ response · exp(−iωτ) dω/π, over positive frequencies.
        let mut kernels = vec![Vec::new(); basis.ncols()];
        for delay in taps.clone().map(|tap| tap as f64 * spacing) {
            let outside = ((low - delay).max(delay - high) / self.fading()).max(-1.0);
            let weight = ramp(0.78 - 0.56 * outside) * spacing * self.step() / PI;
            let phases = Vec::from_iter(omegas.iter().map(|omega| c64::cis(omega * delay)));
            for (term, kernel) in kernels.iter_mut().enumerate() {
                let parts =
                    overlaps.iter().zip(&phases).map(|(own, at)| own[(term, 0)] * at.re + own[(term, 1)] * at.im);
                kernel.push(weight * parts.sum::<f64>());
            }
        }
        let term =
            |(index, kernel)| Term { profile: basis.col_as_slice(index).to_vec(), kernel, first: taps.start, spacing };
        kernels.into_iter().enumerate().map(term).collect()
    }
}

/// By Gram and Schmidt, from the fields at frequencies that each have a weight. The first sets the scale.
fn basis(frequencies: &[(f64, f64)], fields: impl Fn(f64) -> Mat<f64>) -> Mat<f64> {
    let (mut columns, mut rows, mut scale) = (Vec::new(), 0, None);
    for &(omega, weight) in frequencies {
        let parts = fields(omega);
        let least = TOLERANCE * *scale.get_or_insert(parts.norm_l2()) / weight;
        rows = parts.nrows();
        for part in parts.col_iter() {
            let known = MatRef::from_column_major_slice(&columns, rows, columns.len() / rows);
            let rest = part - known * (known.transpose() * part);
            if rest.norm_l2() > least {
                let rest = &rest - known * (known.transpose() * &rest);
                let length = rest.norm_l2();
                columns.extend(rest.iter().map(|value| value / length));
            }
        }
    }
    MatRef::from_column_major_slice(&columns, rows, columns.len() / rows).to_owned()
}

impl Term {
    /// The signal after this term's filter.
    pub fn filtered(&self, signal: &Formula) -> Series {
        let (signal, first, spacing) = (signal.clone(), self.first, self.spacing);
        let backward = Vec::from_iter(self.kernel.iter().rev().copied());
        let samples = move |wanted: Range<u64>| {
            let (earliest, mut scratch) = (wanted.start as i64 - first - backward.len() as i64 + 1, Vec::new());
            let read = |sample: i64| {
                let value = signal.evaluate(&[0.0, 0.0, 0.0, spacing * sample as f64, 0.0], &mut scratch);
                // A signal need not have a value before the start.
                if sample <= 0 && !value.is_finite() { 0.0 } else { value }
            };
            let input = Vec::from_iter((earliest..wanted.end as i64 - first).map(read));
            let mut output = vec![0.0; (wanted.end - wanted.start) as usize];
            for (tap, weight) in backward.iter().enumerate() {
                output.iter_mut().zip(&input[tap..]).for_each(|(sum, value)| *sum += weight * value);
            }
            output
        };
        Series::new(0.0, spacing, Box::new(samples))
    }
}
