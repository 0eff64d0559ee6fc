//! Which solutions are the bands of a medium at rest: the lowest of those that oscillate.

use super::cell::Cell;
use super::pattern::Pattern;
use super::sweep::Sweep;
use crate::analysis::bands::wave::{Diagram, Wave, sort_by};

/// `None` if the cell has too few nodes.
pub fn bands(cell: &Cell, pattern: &Pattern, wavenumbers: &[f64]) -> Option<Diagram> {
    let (mut sweep, noise) = (Sweep::at_rest(cell)?, 1e-10 * pattern.scale);
    let is_static = |wave: &Wave| wave.omega.abs() <= 1e-4 * wave.growth.abs() + noise;
    let static_rates = |sample: usize| {
        let mut found = cell.waves(&sweep.sampled(sample));
        found.retain(|wave| is_static(wave) && wave.growth < 100.0 * pattern.scale);
        sort_by(&mut found, |wave| -wave.growth);
        Vec::from_iter(found.into_iter().map(|wave| wave.growth))
    };
    // The first band may begin as the two slowest static solutions at k = 0, which meet as k grows, and then oscillate.
    // They do so unless a static solution is left between them at the edge of the zone.
    let beginning = (static_rates(0).first_chunk())
        .map(|&[slowest, next]| next - noise..=slowest + noise)
        .filter(|between| !static_rates(1).iter().any(|rate| between.contains(rate)));

    let at = |&k: &f64| {
        let (statics, mut waves): (Vec<Wave>, Vec<Wave>) =
            cell.waves(&sweep.roots(k)?).into_iter().partition(is_static);
        waves.retain(|wave| wave.omega > 0.0);
        // A solution that decays faster than it turns counts as that high.
        sort_by(&mut waves, |wave| wave.rank().max(wave.growth.abs()));
        let begun =
            statics.into_iter().filter(|wave| beginning.as_ref().is_some_and(|rates| rates.contains(&wave.growth)));
        let first =
            begun.max_by(|a, b| a.growth.total_cmp(&b.growth)).map(|wave| Wave { omega: wave.omega.abs(), ..wave });
        let mut lowest =
            Vec::from_iter(first.into_iter().chain(waves).take(pattern.count).map(|wave| wave.tidied(pattern.scale)));
        sort_by(&mut lowest, Wave::rank);
        (lowest.len() == pattern.count).then_some(lowest)
    };
    wavenumbers.iter().map(at).collect()
}
