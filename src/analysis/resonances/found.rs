//! What a search for resonances finds.

use std::f64::consts::PI;

use crate::model::Problem;

/// The share of a band's energy that may be left unexplained without a warning.
const TOLERATED_SHARE: f64 = 0.01;

/// amplitude × exp(−decay τ) × exp(−i(2π frequency τ − phase)), or for a real series the real part of that,
/// where τ is the time since the first sample.
pub struct Resonance {
    pub frequency: f64,
    pub decay: f64,
    pub amplitude: f64,
    pub phase: f64,
    /// An estimate of the relative error of the complex frequency.
    pub error: f64,
}

impl Resonance {
    pub fn quality(&self) -> f64 {
        PI * self.frequency.abs() / self.decay
    }
}

#[derive(Default)]
pub struct Resonances {
    /// By rising frequency.
    pub modes: Vec<Resonance>,
    /// The energy in the band, and the part of it that is neither oscillations nor white noise.
    pub(super) energy: f64,
    pub(super) unexplained: f64,
}

impl Resonances {
    pub fn warning(&self) -> Option<Problem> {
        (self.unexplained > TOLERATED_SHARE * self.energy).then(|| {
            let percent = (100.0 * self.unexplained / self.energy).min(100.0);
            Problem::new(format!(
                "about {percent:.0}% of the series in this band is no sum of damped oscillations, so the resonances may be wrong or incomplete"
            ))
            .help("crop it to the time after all sources and changes have ended, with `slice(#{ t: [from, to] })`; if the modes are crowded, run for longer")
        })
    }
}
