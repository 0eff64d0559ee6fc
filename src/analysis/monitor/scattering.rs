//! Splits the light on a plane into what arrives and what returns, given the incident light of a reference run.

use rustfft::num_complex::Complex64;

use super::{Frequencies, Monitor};
use crate::analysis::Field;
use crate::model::Outcome;

/// Fluxes against frequency, toward higher values.
pub struct Scattering {
    pub incident: Field,
    pub reflected: Field,
    pub transmitted: Field,
    /// Whether echoes have added light that does not have the incident light's shape, and so cannot be counted with it.
    pub is_mixed: bool,
}

impl Scattering {
    /// From flux monitors on the reflection plane of the reference run, and on both planes of the real one.
    /// With `echoes`, reflected light may come back, so that the real run's incident wave is a multiple of the reference's.
    pub fn new(
        [incident, before, after]: [&Monitor; 3],
        frequencies: &Frequencies,
        echoes: bool,
    ) -> Outcome<Scattering> {
        let (mut arriving, mut returning) = (incident.transform(frequencies)?, before.transform(frequencies)?);
        let (length, weights) = (arriving.len() / frequencies.axis.values.len(), &incident.patches[0].located.weights);
        let mut is_mixed = false;
        for (arriving, returning) in arriving.chunks_mut(length).zip(returning.chunks_mut(length)) {
            let [known, all] = [&*arriving, &*returning].map(|parts| Wave::new(parts, weights));
            let multiple = Some(all.multiple_of(&known)).filter(|a| echoes && a.is_finite()).unwrap_or(Complex64::ONE);
            for (index, (known, all)) in known.values.iter().zip(&all.values).enumerate() {
                let (known, rest) = (multiple * known, all - multiple * known);
                [arriving[index], arriving[length / 2 + index]] = [known.re, known.im];
                [returning[index], returning[length / 2 + index]] = [rest.re, rest.im];
            }
            is_mixed |= (multiple - 1.0).norm() > 0.02 && Wave::new(returning, weights).departure_from(&known) > 0.01;
        }
        Ok(Scattering {
            incident: incident.flux_spectrum(frequencies, &arriving),
            reflected: before.flux_spectrum(frequencies, &returning),
            transmitted: after.flux_spectrum(frequencies, &after.transform(frequencies)?),
            is_mixed,
        })
    }
}

/// The tangential fields on a plane at one frequency: E and H of one polarisation, then of the other.
struct Wave<'a> {
    values: Vec<Complex64>,
    weights: &'a [f64],
}

impl<'a> Wave<'a> {
    /// `parts` are the real ones, then the imaginary ones.
    fn new(parts: &[f64], weights: &'a [f64]) -> Wave<'a> {
        let (real, imaginary) = parts.split_at(parts.len() / 2);
        Wave { values: real.iter().zip(imaginary).map(|(&re, &im)| Complex64::new(re, im)).collect(), weights }
    }

    /// ∫ one of its components times the conjugate of one of another's.
    fn overlap(&self, own: usize, other: &Wave, theirs: usize) -> Complex64 {
        let count = self.weights.len();
        let pairs = self.values[own * count..].iter().zip(&other.values[theirs * count..]);
        pairs.zip(self.weights).map(|((a, b), weight)| a * b.conj() * weight).sum()
    }

    /// a = ∫(E × H₀* + E₀* × H)·n / 2 Re ∫(E₀ × H₀*)·n, to which waves that travel the other way add nothing.
    fn multiple_of(&self, known: &Wave) -> Complex64 {
        let cross = |e: &Wave, h: &Wave| e.overlap(0, h, 1) - e.overlap(2, h, 3);
        (cross(self, known) + cross(known, self).conj()) / (2.0 * cross(known, known).re)
    }

    /// ∫|E|² of the part that is no multiple of another wave's E, as a share of that wave's.
    fn departure_from(&self, known: &Wave) -> f64 {
        let dot = |a: &Wave, b: &Wave| a.overlap(0, b, 0) + a.overlap(2, b, 2);
        (dot(self, self).re - dot(self, known).norm_sqr() / dot(known, known).re) / dot(known, known).re
    }
}
