//! What an experiment needs of any kind of channel.

use num_complex::Complex64 as Complex;

use crate::analysis::Coordinate;
use crate::analysis::scattering::section::Section;
use crate::expr::{Node, Parts};
use crate::model::{Outcome, Source};

pub trait Channels {
    /// The axes that count the channels. With none, there is one share: all the power, and the amplitude in the
    /// channel that was launched.
    fn axes(&self) -> Vec<Coordinate>;

    /// Whether one source can send the incident wave and nothing else at all these frequencies.
    fn can_share(&mut self, omegas: &[f64]) -> Outcome<bool>;

    /// That source, and the root mean square of its E on `from`. For a signal of size 1, the greatest E there is about 1.
    /// A grid without k is sent the real part.
    fn source(&mut self, omegas: &[f64], signal: Parts<Node>) -> Outcome<(Source, f64)>;

    /// Of the fields on the plane `from`: the incident wave's amplitude, and its own fields.
    fn incident(&mut self, omega: f64, fields: &Section) -> Outcome<(Complex, Section)>;

    /// What each channel carries of some fields on `from` or `to`, away from the structure. `omega` has any sign.
    fn leaving(&mut self, plane: usize, omega: f64, fields: &Section) -> Outcome<Vec<Share>>;

    /// The size of a difference between such fields, as far as it shows in the results.
    fn change(&mut self, _plane: usize, _omega: f64, difference: &Section) -> Outcome<f64> {
        Ok(difference.greatest())
    }
}

#[derive(Clone, Copy, Default)]
pub struct Share {
    /// Its ratio to the incident wave's is r or t.
    pub amplitude: Complex,
    /// As [`Section::power`] counts it.
    pub power: f64,
}
