//! Fourier transforms of fields: spectra, ω-k diagrams and spectrograms. A wave is exp(ikx − iωt).

use std::f64::consts::{PI, TAU};

use ndarray::{ArrayD, Axis, IxDyn};
use rustfft::num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};

use super::{ComplexField, Coordinate, Field};
use crate::model::{Outcome, Problem};

/// An axis that is not periodic is padded with zeros to this many times its length, for a finer spectrum.
const PADDING: usize = 4;
const MOST_WINDOWS: usize = 256;

/// The name of the coordinate that is conjugate to one.
fn conjugate(name: &str, spatial_axes: usize) -> String {
    match name {
        "t" => "omega".into(),
        _ if spatial_axes == 1 => "k".into(),
        _ => format!("k{name}"),
    }
}

/// The Hann window on `count` points, with the mean 1.
fn hann(index: usize, count: usize) -> f64 {
    2.0 * (PI * (index as f64 + 0.5) / count as f64).sin().powi(2)
}

impl Field {
    /// The field on equal steps along an axis, as many as it had, and that step.
    fn evenly(&self, axis: usize) -> Outcome<(Field, f64)> {
        let old = &self.coordinates[axis];
        let count = old.values.len();
        if count < 4 {
            return Err(Problem::new(format!("a spectrum needs four or more points along {}", old.name)));
        }
        let step = (old.values[count - 1] - old.values[0]) / (count - 1) as f64;
        let even =
            Coordinate { values: (0..count).map(|index| old.values[0] + step * index as f64).collect(), ..old.clone() };
        let resampled =
            || self.remap(axis, even.clone(), |line| even.values.iter().map(|&at| old.interpolate(line, at)).collect());
        Ok((if even.matches(old) { self.clone() } else { resampled() }, step))
    }

    /// The same along several axes.
    fn evenly_along(&self, axes: &[usize]) -> Outcome<(Field, Vec<f64>)> {
        let (mut even, mut steps) = (self.clone(), Vec::new());
        for &axis in axes {
            let (field, step) = even.evenly(axis)?;
            even = field;
            steps.push(step);
        }
        Ok((even, steps))
    }

    /// The magnitude of the Fourier integral along `axes`. The first of them keeps its positive half only.
    /// If `windowed`, axes that are not periodic get a Hann window.
    pub fn spectrum(&self, axes: &[usize], windowed: bool) -> Outcome<Field> {
        self.spectrum_with(None, axes, windowed)
    }

    /// The same for a field that may have an imaginary part. With one, both halves are kept, since they differ.
    fn spectrum_with(&self, imaginary: Option<&Field>, axes: &[usize], windowed: bool) -> Outcome<Field> {
        let (mut even, steps) = self.evenly_along(axes)?;
        let mut values = even.values.mapv(Complex64::from);
        if let Some(imaginary) = imaginary {
            values.zip_mut_with(&imaginary.evenly_along(axes)?.0.values, |value, &im| value.im = im);
        }
        let spatial = axes.iter().filter(|&&axis| self.coordinates[axis].name != "t").count();
        for (rank, (&axis, step)) in axes.iter().zip(steps).enumerate() {
            let (coordinate, count) = (&self.coordinates[axis], values.shape()[axis]);
            let periodic = coordinate.cells.is_some_and(|cells| cells.periodic);
            let length =
                if periodic { count } else { (count * if axes.len() == 1 { PADDING } else { 2 }).next_power_of_two() };
            let fft = FftPlanner::new()
                .plan_fft(length, if coordinate.name == "t" { FftDirection::Inverse } else { FftDirection::Forward });
            let bins =
                if rank == 0 && imaginary.is_none() { 0 } else { -(length as isize - 1) / 2 }..length as isize / 2 + 1;
            let mut shape = values.raw_dim();
            shape[axis] = bins.len();
            let (mut transformed, mut line) = (ArrayD::zeros(shape), Vec::new());
            for (old, mut new) in values.lanes(Axis(axis)).into_iter().zip(transformed.lanes_mut(Axis(axis))) {
                let window = |index: usize| {
                    if windowed && !periodic { hann(index, count) } else { 1.0 }
                };
                line.clear();
                line.extend(old.iter().enumerate().map(|(index, value)| value * (step * window(index))));
                line.resize(length, Complex64::ZERO);
                fft.process(&mut line);
                new.iter_mut()
                    .zip(bins.clone())
                    .for_each(|(value, bin)| *value = line[bin.rem_euclid(length as isize) as usize]);
            }
            values = transformed;
            even.coordinates[axis] = Coordinate::new(
                &conjugate(&coordinate.name, spatial),
                bins.map(|bin| TAU * bin as f64 / (length as f64 * step)).collect(),
            );
        }
        Ok(even.with_values(format!("spectrum of {}", self.name), values.mapv(Complex64::norm)))
    }

    /// The local amplitude at each frequency, under a Hann window of the given length that slides along the one axis.
    pub fn spectrogram(&self, window: f64) -> Outcome<Field> {
        let (even, step) = self.evenly(0)?;
        even.sliding(step, window, |range| even.crop(0, range)?.amplitudes(step))
    }

    /// The `amplitudes` in each range that a window covers as it slides. The field has equal steps.
    fn sliding(&self, step: f64, window: f64, amplitudes: impl Fn([f64; 2]) -> Outcome<Field>) -> Outcome<Field> {
        let (count, span) = (self.values.len(), (window / step).round() as usize);
        if !(8..=count).contains(&span) {
            return Err(Problem::new(format!(
                "the window covers {span} of the {count} points; it needs from 8 to all of them"
            )));
        }
        let starts: Vec<usize> = (0..=count - span).step_by((count - span + 1).div_ceil(MOST_WINDOWS)).collect();
        let along = &self.coordinates[0];
        let spectra = starts
            .iter()
            .map(|&start| amplitudes([along.values[start], along.values[start + span - 1]]))
            .collect::<Outcome<Vec<Field>>>()?;
        let centres = Coordinate::new(
            &along.name,
            starts.iter().map(|&start| along.values[start] + 0.5 * step * (span - 1) as f64).collect(),
        );
        let frequencies = spectra[0].coordinates[0].clone();
        let shape = IxDyn(&[frequencies.values.len(), starts.len()]);
        let values = ArrayD::from_shape_fn(shape, |index| spectra[index[1]].values[[index[0]]]);
        Ok(Field {
            name: format!("amplitude of {}", self.name),
            values,
            coordinates: vec![frequencies, centres],
            ..self.clone()
        })
    }

    /// The amplitude at each frequency under one Hann window. A wave shares it between ω and −ω, and the mean does not.
    fn amplitudes(&self, step: f64) -> Outcome<Field> {
        let count = self.values.len();
        let mean =
            self.values.iter().enumerate().map(|(index, value)| value * hann(index, count)).sum::<f64>() / count as f64;
        let mut waves = self.with_values(self.name.clone(), &self.values - mean).spectrum(&[0], true)?;
        waves.values *= 2.0 / (step * count as f64);
        waves.values[[0]] = mean.abs();
        Ok(waves)
    }

    /// For a spectrum: the largest value in the top tenth of its frequencies in time, as a share of the largest of all.
    pub fn share_near_nyquist(&self) -> Option<f64> {
        let axis = self.axis("omega").ok()?;
        let ends = self.coordinates[axis].range().into_iter().filter(|&end| end != 0.0);
        let tenths = ends.filter_map(|end| self.crop(axis, [end.min(0.9 * end), end.max(0.9 * end)]).ok());
        Some(tenths.map(|tenth| tenth.norm(f64::INFINITY)).reduce(f64::max)? / self.norm(f64::INFINITY))
    }
}

impl ComplexField {
    /// As for a real field, but with the negative frequencies too.
    pub fn spectrum(&self, axes: &[usize], windowed: bool) -> Outcome<Field> {
        self.re.spectrum_with(Some(&self.im), axes, windowed)
    }

    /// As for a real field, but a complex wave has all of its amplitude at one frequency.
    pub fn spectrogram(&self, window: f64) -> Outcome<Field> {
        let ((re, step), (im, _)) = (self.re.evenly(0)?, self.im.evenly(0)?);
        re.sliding(step, window, |range| {
            let part = re.crop(0, range)?;
            let mut waves = part.spectrum_with(Some(&im.crop(0, range)?), &[0], true)?;
            waves.values /= step * part.values.len() as f64;
            Ok(waves)
        })
    }
}
