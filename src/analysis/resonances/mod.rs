//! The damped oscillations in a time series: its transform is fitted with poles, and a second fit confirms them.

mod found;
mod least_squares;
mod rational;
mod search;
mod series;
mod transform;

use std::f64::consts::TAU;

use faer::c64;

pub use self::found::{Resonance, Resonances};
use self::search::Search;
use self::series::{Samples, WIDEST_STENCIL};
use self::transform::Transform;
use super::{ComplexField, Field};
use crate::model::{Outcome, Problem};

impl Field {
    /// The damped oscillations in a band of frequencies.
    pub fn resonances(&self, band: [f64; 2]) -> Outcome<Resonances> {
        let values: Vec<c64> = self.values.iter().map(c64::from).collect();
        Resonances::find(self.times()?, &values, band)
    }

    fn times(&self) -> Outcome<&[f64]> {
        if self.coordinates.len() != 1 || self.coordinates[0].name != "t" {
            let help = if self.axis("t").is_ok() {
                "take a `slice` at one point first"
            } else {
                "use the field of a `probe`, or `series(times, values, #{ axis: \"t\" })`"
            };
            let message = format!("resonances need the one axis t, but {} runs along {}", self.name, self.axis_names());
            return Err(Problem::new(message).help(help));
        }
        Ok(&self.coordinates[0].values)
    }
}

impl ComplexField {
    /// The terms amplitude × exp(i phase − iωτ) in a band of frequencies, which may be negative.
    pub fn resonances(&self, band: [f64; 2]) -> Outcome<Resonances> {
        Resonances::find(self.re.times()?, &Vec::from_iter(self.values()), band)
    }
}

impl Resonances {
    /// Those in a band of frequencies. The `times` must not fall, but may be uneven and may repeat.
    pub fn find(times: &[f64], values: &[c64], band: [f64; 2]) -> Outcome<Resonances> {
        let highest = band[0].abs().max(band[1].abs());
        let samples = Samples::new(times, values, highest)?;
        if values.iter().all(|&value| value == c64::ZERO) {
            return Ok(Resonances::default());
        }
        // The control lacks the end, and half a period at the start; more would hide modes of low Q.
        let (whole, control) = (samples.evenly(WIDEST_STENCIL), samples.evenly(WIDEST_STENCIL - 4));
        let tail = control.values.len() / 16;
        let head = tail.min((0.5 / (highest * control.step)).ceil() as usize);
        let search = Search {
            whole: Transform::new(whole),
            control: Transform::new(control.cropped(head, tail)),
            is_real: values.iter().all(|value| value.im == 0.0),
        };
        let mut found = search.modes(band.map(|frequency| TAU * frequency));
        found.modes.iter_mut().for_each(|mode| mode.amplitude *= samples.scale);
        found.modes.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        Ok(found)
    }
}
