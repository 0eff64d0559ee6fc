//! The frequencies at which a beam must be right.

use crate::physics::launch::signal::Spectrum;

/// A frequency counts from this share of the strongest on.
const FAINT: f64 = 1e-3;
/// The start of a steady wave is faint in its spectrum. It counts as if the wave ended once its line is this narrow.
const NARROWEST_LINE: f64 = 0.02;

pub struct Band {
    pub carrier: f64,
    pub low: f64,
    pub high: f64,
    /// Each ω from `low` to `high`, with its amplitude.
    lines: Vec<(f64, f64)>,
    /// How much more than their amplitudes the faint ones count.
    boost: f64,
}

impl Band {
    /// `None` if the signal has nothing below the frequency `highest`.
    pub fn new(spectrum: &Spectrum, highest: f64) -> Option<Band> {
        let boost = (NARROWEST_LINE * spectrum.carrier / spectrum.width).clamp(1.0, 100.0);
        let top = highest.min(2.0 * spectrum.lines().filter(|line| line.1 > FAINT).last()?.0);
        let lines = Vec::from_iter(
            spectrum.lines().filter(|&(omega, size)| omega > 0.0 && omega <= top && size * boost > FAINT),
        );
        let (low, high) = (lines.first()?.0, lines.last()?.0);
        (spectrum.carrier <= highest).then_some(Band { carrier: spectrum.carrier, low, high, lines, boost })
    }

    /// The strongest frequency of each stretch of this `width`, with a weight of at most 1. The strongest of all comes
    /// first, and the others are scattered, so that each is much unlike those before it.
    pub fn representatives(&self, width: f64) -> Vec<(f64, f64)> {
        let stretches = self.lines.chunk_by(|a, b| (a.0 / width).floor() == (b.0 / width).floor());
        let strongest = stretches.filter_map(|lines| lines.iter().max_by(|a, b| a.1.total_cmp(&b.1)));
        let mut ranked = Vec::from_iter(strongest.enumerate().map(|(index, &(omega, size))| {
            let scattered = (index as f64 * 0.618_033_988_75).fract();
            (if size == 1.0 { -1.0 } else { scattered }, (omega, (size * self.boost).min(1.0)))
        }));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|entry| entry.1).collect()
    }
}
