//! A signal after a causal filter, which is given by its response to exp(st).
//!
//! The signal is damped by exp(−γt) before it is transformed, and the result is undamped. The response is so read at
//! s = γ + iω, clear of the branch points of a lossless medium, and what wraps around the transform has died away.

use rustfft::num_complex::Complex64 as Complex;
use std::f64::consts::TAU;
use std::ops::Range;

use rustfft::FftPlanner;

use super::ramp::ramp;
use crate::expr::{Formula, Series};

/// The filter forgets, gradually, what lies further back than this many samples.
const MEMORY: u64 = 1 << 19;
/// Beyond the wanted samples, the signal is read on for this many, and fades over as many more.
const MARGIN: u64 = 128;
/// γ times the time that is read. The transform is three times as long, or more.
const DAMPING: f64 = 8.0;
/// Until the signal has reached this share of its peak, the result would be rounding noise, and fades.
const SILENCE: f64 = 1e-9;

/// `signal` is a formula of time, and is taken as zero before `start`.
pub fn filtered(
    signal: Formula,
    start: f64,
    spacing: f64,
    response: impl Fn(Complex) -> Complex + Send + Sync + 'static,
) -> Series {
    let samples = move |wanted: Range<u64>| {
        let (first, end) = (wanted.start.saturating_sub(MEMORY), wanted.end + 2 * MARGIN);
        let mut scratch = Vec::new();
        let read = |sample: u64| {
            let value = signal.evaluate(&[0.0, 0.0, 0.0, start + spacing * sample as f64, 0.0], &mut scratch);
            let fading_in = match (first, sample) {
                (0, 0) => 0.5,
                (0, _) => 1.0,
                _ => ramp(2.0 * (sample - first) as f64 / MEMORY as f64),
            };
            // A signal that is not finite is reported when the run gets there.
            if value.is_finite() { value * fading_in * ramp((end - sample) as f64 / MARGIN as f64) } else { 0.0 }
        };
        let input: Vec<f64> = (first..end).map(read).collect();
        let mut output = convolved(&input, spacing, &response);
        silence_start(&input, &mut output);
        output[(wanted.start - first) as usize..(wanted.end - first) as usize].to_vec()
    };
    Series::new(start, spacing, Box::new(samples))
}

fn convolved(input: &[f64], spacing: f64, response: &dyn Fn(Complex) -> Complex) -> Vec<f64> {
    let (size, damping) = ((3 * input.len()).next_power_of_two(), DAMPING / input.len() as f64);
    let mut values: Vec<Complex> =
        input.iter().enumerate().map(|(index, value)| (value * (-damping * index as f64).exp()).into()).collect();
    values.resize(size, Complex::ZERO);
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(size).process(&mut values);
    // The positive frequencies count twice, and the real part is taken. No grid carries the highest, which fade out.
    for (index, value) in values.iter_mut().enumerate() {
        let cycles = index as f64 / size as f64;
        let weight = ramp(2.0 - 4.0 * cycles) * if index == 0 { 1.0 } else { 2.0 };
        let s = Complex::new(damping, TAU * cycles) / spacing;
        *value = if cycles < 0.5 { *value * response(s) * weight / size as f64 } else { Complex::ZERO };
    }
    planner.plan_fft_inverse(size).process(&mut values);
    (0..input.len()).map(|index| values[index].re * (damping * index as f64).exp()).collect()
}

fn silence_start(input: &[f64], output: &mut [f64]) {
    let floor = SILENCE * input.iter().fold(1e-290, |peak: f64, value| peak.max(value.abs()));
    let mut so_far: f64 = 0.0;
    for (value, given) in output.iter_mut().zip(input) {
        so_far = so_far.max(given.abs());
        *value /= 1.0 + (floor / so_far).powi(2);
    }
}
