//! Which terms of a fit are modes: those that a second fit confirms.

use std::f64::consts::TAU;

use faer::c64;

use super::found::{Resonance, Resonances};
use super::least_squares::energy;
use super::rational::MOST_POLES;
use super::transform::{Term, Terms, Transform};

/// A band of more bins than this is halved if one fit cannot account for it.
const NARROWEST_SPLIT: f64 = 100.0;
/// The share of its width by which a true line may move between the two fits, beyond what noise explains.
const STEADY_SHARE: f64 = 0.003;

pub struct Search {
    pub whole: Transform,
    /// Of a shorter series, interpolated otherwise. A true mode is the same in both, and an artefact of the fit is not.
    pub control: Transform,
    pub is_real: bool,
}

impl Search {
    /// The modes in a band of ω, in no order.
    pub fn modes(&self, band: [f64; 2]) -> Resonances {
        let mut found = Resonances::default();
        self.collect(band, &mut found);
        if found.warning().is_some() {
            // What the fit took for noise is then none, and cannot excuse an error.
            found.modes.retain(|mode| {
                mode.error * (TAU * mode.frequency).hypot(mode.decay) < STEADY_SHARE * self.width(mode.decay)
            });
        }
        found
    }

    /// Adds the modes in a band of ω.
    fn collect(&self, [low, high]: [f64; 2], found: &mut Resonances) {
        let fitted = self.whole.terms([low, high], 0.25);
        let is_crowded =
            4 * fitted.terms.len() > 3 * MOST_POLES || fitted.unfitted > fitted.noise + 1e-8 * fitted.energy;
        if is_crowded && high - low > NARROWEST_SPLIT * self.whole.spacing {
            let border = self.border(&fitted, [low, high]);
            self.collect([low, border], found);
            return self.collect([border, high], found);
        }
        let control = self.control.terms([low, high], 0.33);
        let mut artefacts = vec![c64::ZERO; fitted.terms.first().map_or(0, |term| term.in_band.len())];
        let mut has_artefacts = false;
        for term in fitted.terms.iter().filter(|term| term.is_significant) {
            let error = self.confirmed_error(term, &fitted, &control);
            let slack = error.unwrap_or(0.0);
            let is_inside = (low - slack..=high + slack).contains(&term.omega.re) && self.oscillates(term, slack);
            match error {
                Some(error) if is_inside => found.modes.push(self.resonance(term, error)),
                Some(_) => {}
                None => {
                    has_artefacts |= is_inside;
                    artefacts.iter_mut().zip(&term.in_band).for_each(|(sum, part)| *sum += part);
                }
            }
        }
        found.energy += fitted.energy;
        // Terms outside the band may stand for the tails of distant modes, and alone are no cause for doubt.
        let unexplained = fitted.unfitted + if has_artefacts { energy(&artefacts).min(fitted.energy) } else { 0.0 };
        found.unexplained += (unexplained - fitted.noise).max(0.0);
    }

    /// Where to split a band: near its middle, and away from the poles.
    fn border(&self, fitted: &Terms, [low, high]: [f64; 2]) -> f64 {
        let clearance = |at: &f64| fitted.terms.iter().map(|term| (term.omega.re - at).abs()).fold(f64::MAX, f64::min);
        let candidates = (0..16).map(|index| low + (high - low) * (0.45 + 0.006_18 * f64::from(index)));
        candidates.max_by(|a, b| clearance(a).total_cmp(&clearance(b))).unwrap_or(low)
    }

    /// The error of a term's Ω, if it is a small part of the line's width and the control has the same line.
    fn confirmed_error(&self, term: &Term, fitted: &Terms, control: &Terms) -> Option<f64> {
        let width = self.width(term.omega.im);
        let distance = |other: &Term| (other.omega - term.omega).norm();
        let shift = control.terms.iter().map(distance).fold(f64::INFINITY, f64::min);
        // A close pair may be shared out differently, so the amplitude is that of the whole line.
        let line = |fit: &Terms| -> c64 {
            fit.terms
                .iter()
                .map(|other| (other.amplitude, distance(other) / width))
                .filter(|near| near.1 < 1.0)
                .map(|(amplitude, apart)| amplitude * (1.0 - apart).powi(2))
                .sum()
        };
        let is_alike = (line(fitted) - line(control)).norm() <= 0.5 * term.amplitude.norm().max(line(fitted).norm());
        // Of a pair that noise blurs, only the spread is known: the distance × the root of the amplitudes' ratio.
        let is_blurred = |other: &&Term| distance(other) < width.min(10.0 * other.deviation);
        let spread_with =
            |other: &Term| distance(other) * (other.amplitude.norm() / term.amplitude.norm()).min(1.0).sqrt();
        let spread = fitted.terms.iter().filter(is_blurred).map(spread_with).fold(0.0, f64::max);
        let is_steady = shift < STEADY_SHARE * width + 4.0 * term.deviation;
        let error = shift.max(2.0 * term.deviation).max(spread);
        // Humps in the noise pass for faint, vague modes; more so if it is not white, as that of a nonlinear scheme.
        let is_faint = energy(&term.in_band) < 1e-3 * fitted.energy;
        let is_hump = is_faint && error > width * if fitted.unfitted > fitted.noise { 0.05 } else { 0.2 };
        (is_alike && is_steady && is_sharp(term, width) && !is_hump).then_some(error)
    }

    /// The width in ω of a line, from its decay and the length of the series.
    fn width(&self, decay: f64) -> f64 {
        decay.abs() + self.whole.spacing
    }

    /// In a real series, an offset, a drift and a plain decay are no oscillations.
    fn oscillates(&self, term: &Term, error: f64) -> bool {
        !self.is_real || term.omega.re > 0.1 * self.width(term.omega.im) + 4.0 * error
    }

    fn resonance(&self, term: &Term, error: f64) -> Resonance {
        Resonance {
            frequency: term.omega.re / TAU,
            decay: -term.omega.im,
            // A real oscillation shares its amplitude between ω and −ω.
            amplitude: term.amplitude.norm() * if self.is_real { 2.0 } else { 1.0 },
            phase: term.amplitude.arg(),
            error: (error / term.omega.norm()).max(4.0 * f64::EPSILON),
        }
    }
}

/// Whether the data fix a term's place within its `width`. One that is strong and yet vague is no mode,
/// but one of many that share out a continuum, such as the tail of a wave at its cutoff.
fn is_sharp(term: &Term, width: f64) -> bool {
    let vagueness = term.deviation / width;
    vagueness < 1e-3 || (vagueness < 0.25 && vagueness * term.signal_to_noise < 1e5)
}
