//! Which solutions are the bands of a medium that travels.
//!
//! A solution of the frequency Ω, as seen from the pattern, has the frequency Ω + vq in the laboratory at each of its
//! wavenumbers q = k + 2πn. The diagram shows that for q = k.

use std::f64::consts::{PI, TAU};

use faer::c64;

use super::cell::{Cell, reduced};
use super::harmonics::Harmonics;
use super::pattern::Pattern;
use super::sweep::Sweep;
use crate::analysis::bands::local::Local;
use crate::analysis::bands::wave::{Diagram, Wave, sort_by};

/// At k = 0, waves and static fields have one frequency. This far from it, they are apart.
const ASIDE: f64 = 1e-9;

/// `None` if the cell has too few nodes.
pub fn bands(cell: &Cell, pattern: &Pattern, wavenumbers: &[f64]) -> Option<Diagram> {
    // Bands slower than light repeat in each zone. Faster ones do not, and are near the wavenumber k itself.
    let carrier_of = |k: f64| if pattern.outruns_light { TAU * (k / TAU).round() } else { 0.0 };
    let (sieve, mut diagram) = (Sieve::if_needed(cell, pattern), Vec::new());
    for group in wavenumbers.chunk_by(|&a, &b| carrier_of(a) == carrier_of(b)) {
        let carrier = carrier_of(group[0]);
        let mut sweep = if group.len() > cell.fluxes + 2 { Some(Sweep::travelling(cell, carrier)?) } else { None };
        for &k in group {
            let aside = if sieve.is_some() && reduced(k).abs() < ASIDE { ASIDE - reduced(k) } else { 0.0 };
            let within = reduced(k) + aside;
            let roots = match &mut sweep {
                Some(sweep) => sweep.roots(within)?,
                None => cell.spectrum(c64::cis(within), carrier)?.roots,
            };
            let lowest = match &sieve {
                Some(sieve) => sieve.lowest(cell.waves(&roots), k + aside, carrier)?,
                None => upper_half(cell.waves(&roots), pattern, within)?,
            };
            let (shift, scale) = (pattern.velocity * (k + aside - carrier), pattern.scale * (1.0 + 1e12 * aside));
            diagram.push(lowest.iter().map(|wave| Wave { omega: wave.omega + shift, ..*wave }.tidied(scale)).collect());
        }
    }
    Some(diagram)
}

/// If all solutions are waves, they lie evenly around zero at k = 0. The upper half of them, in order, are continuous bands.
fn upper_half(mut waves: Vec<Wave>, pattern: &Pattern, k: f64) -> Option<Vec<Wave>> {
    let mut below = waves.len() / 2;
    // At the edge of the zone, the two shortest waves pass through infinity, where rounding could turn their signs.
    if k.abs() > 0.9999 * PI {
        sort_by(&mut waves, |wave| wave.rate().norm());
        waves.truncate(waves.len() - 2);
        below -= if pattern.outruns_light { 2 * usize::from(pattern.velocity * k > 0.0) } else { 1 };
    }
    sort_by(&mut waves, |wave| wave.omega);
    // Where two meet and differ rather in growth, as in a momentum gap, the band of even number is the one that grows.
    let pairs = if pattern.outruns_light { pattern.count + 1 } else { 1 };
    for band in 0..pairs {
        let [lower, upper] = waves.get_mut((below + band).checked_sub(1)?..)?.first_chunk_mut()?;
        let gain = if band % 2 == 0 { lower.growth - upper.growth } else { upper.growth - lower.growth };
        if gain > (upper.omega - lower.omega).abs() {
            std::mem::swap(lower, upper);
        }
    }
    Some(waves.get(below..below + pattern.count)?.to_vec())
}

/// Tells waves from the static fields that poles or strong conduction allow, and which a pattern shifts to any frequency.
struct Sieve<'a> {
    cell: &'a Cell,
    pattern: &'a Pattern<'a>,
    harmonics: Harmonics,
    /// No long wave is as slow as this.
    crawl: f64,
    /// The greatest rate of conduction.
    loss: f64,
    has_resonances: bool,
}

impl<'a> Sieve<'a> {
    fn if_needed(cell: &'a Cell, pattern: &'a Pattern) -> Option<Sieve<'a>> {
        let material = pattern.material;
        let loss = material.greatest(|local| local.loss_rates().iter().map(|rate| rate.abs()).sum());
        (material.has_poles() || loss > TAU / material.greatest(Local::index)).then(|| Sieve {
            cell,
            pattern,
            harmonics: Harmonics::new(&cell.elements),
            crawl: 0.02 / material.greatest(Local::static_index),
            loss,
            has_resonances: material.resonances() > 0,
        })
    }

    /// The lowest waves whose frequency in the laboratory is not negative. Slower than light, those count that are so in
    /// any zone, and whose own frequency is positive.
    fn lowest(&self, mut solutions: Vec<Wave>, k: f64, carrier: f64) -> Option<Vec<Wave>> {
        let (&Pattern { velocity, outruns_light, count, .. }, within) = (self.pattern, reduced(k));
        let floor = if outruns_light { -velocity * within } else { (-velocity * k).min(-velocity * within).min(0.0) };
        // Ever shorter waves cling to a resonance, and a slow pattern shifts them down among the lowest bands.
        let shortest = if self.has_resonances && !outruns_light { TAU * count as f64 + k.abs() } else { f64::INFINITY };
        solutions.retain(|wave| wave.omega >= floor - 0.1 * (within.abs() + wave.growth.abs()));
        let height = |wave: Wave| (wave.rank() - floor).max(wave.growth.abs());
        sort_by(&mut solutions, height);

        let (mut waves, mut long_statics) = (Vec::new(), Vec::new());
        for wave in solutions {
            if waves.len() >= count && height(wave) > self.loss.min(self.pattern.scale) {
                break;
            }
            let shares = self.harmonics.shares(&self.cell.fields(wave, c64::cis(within), carrier), within);
            let [positive, negative] = [1.0, -1.0].map(|sign| {
                let turns = |&&(q, _): &&(f64, f64)| {
                    let least = 0.1 * wave.growth.abs() + self.crawl * (q + carrier).abs();
                    sign * (wave.omega + velocity * q) > least && q.abs() < shortest
                };
                shares.iter().filter(turns).map(|harmonic| harmonic.1).sum::<f64>()
            });
            if positive + negative > 0.5 {
                waves.extend((wave.omega >= floor && (outruns_light || positive > negative)).then_some(wave));
            } else if shares[0].1 > 0.5 && wave.growth.abs() <= 1.01 * self.loss {
                long_statics.push(wave);
            }
        }
        // Conduction overdamps the first band near k = 0. It is two static fields there, of which the slower counts.
        sort_by(&mut long_statics, |wave| -wave.growth - wave.omega);
        if let [slower, _, ..] = long_statics[..] {
            waves.insert(0, slower);
        }
        waves.truncate(count);
        sort_by(&mut waves, Wave::rank);
        (waves.len() == count).then_some(waves)
    }
}
