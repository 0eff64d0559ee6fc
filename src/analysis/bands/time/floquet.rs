//! The bands of a time crystal with poles: one for light, and one more for each pole that rings.
//!
//! Each band is two eigenvalues of the map over a period: a complex pair, or in a gap two real ones, of which the greater
//! counts. The others are relaxations, such as the static magnetic field that a plasma can hold.

use faer::c64;

use super::monodromy::{FEWEST_STEPS, Period};
use super::product::logarithms;
use crate::analysis::bands::material::Material;
use crate::analysis::bands::wave::{Diagram, Wave, agree, sort_by};
use crate::model::{Outcome, Problem};

const MOST_STEPS: usize = 1 << 15;
/// The phase that a wave may gain in a step, at the first try.
const PHASE_PER_STEP: f64 = 2.0;

pub fn bands(material: &Material, wavenumbers: &[f64]) -> Outcome<Diagram> {
    let mut period = Period::new(material)?;
    let relaxations = material.survey[0].variables() - 2 * (1 + material.resonances());
    // The greatest k is the likeliest to fail, so it need not wait for the others.
    let greatest = wavenumbers.iter().fold(0.0, |greatest: f64, k| greatest.max(k.abs()));
    converged(&mut period, greatest, relaxations)?;
    wavenumbers.iter().map(|&k| converged(&mut period, k, relaxations)).collect()
}

fn converged(period: &mut Period, k: f64, relaxations: usize) -> Outcome<Vec<Wave>> {
    let failure = || {
        Problem::new("the band diagram does not converge: the waves oscillate too often in one period")
            .help("use a smaller range of k, and put poles far above the frequencies of interest into `eps`")
    };
    let mean = period.mean(k);
    let mut unmodulated = mean.is_all_finite().then(|| mean.eigenvalues().ok()).flatten().ok_or_else(failure)?;
    unmodulated.sort_by(|a, b| a.im.abs().total_cmp(&b.im.abs()).then(a.re.total_cmp(&b.re)));
    let fastest = unmodulated.iter().fold(0.0, |fastest: f64, rate| fastest.max(rate.im).max(rate.re));
    let first = ((fastest / (PHASE_PER_STEP * FEWEST_STEPS)).log2().ceil() as usize).min(20);
    let mut coarse = None;
    for level in first.. {
        if period.step_count(level) > MOST_STEPS {
            break;
        }
        let rates = logarithms(&period.maps(k, level)?).ok_or_else(failure)?;
        let fine = into_bands(rates, unmodulated.split_at(relaxations));
        if coarse.is_some_and(|coarse: Vec<Wave>| agree(&coarse, &fine, 1.0)) {
            return Ok(fine.into_iter().map(|wave| wave.tidied(10.0 + fastest)).collect());
        }
        coarse = Some(fine);
    }
    Err(failure())
}

/// Takes the rate of least cost out of a list.
fn take(rates: &mut Vec<c64>, cost: impl Fn(c64) -> f64) -> c64 {
    let best = (0..rates.len()).min_by(|&a, &b| cost(rates[a]).total_cmp(&cost(rates[b])));
    rates.swap_remove(best.expect("there is a rate for each variable"))
}

/// The rates of the relaxations and of the waves in the medium's mean tell which real eigenvalue belongs to what.
fn into_bands(mut rates: Vec<c64>, (relaxing, waving): (&[c64], &[c64])) -> Vec<Wave> {
    for relaxation in relaxing {
        // A rate too fast for the steps comes out as any very negative number, of any phase.
        take(&mut rates, |rate| {
            (rate.re - relaxation.re).abs() + rate.im.abs() * if rate.re < -30.0 { 0.0 } else { 10.0 }
        });
    }
    let mut waves = Vec::new();
    while !rates.is_empty() {
        let greater = take(&mut rates, |rate| -rate.re);
        let is_real = greater.im.sin().abs() < 1e-7;
        // A gap moves the two rates of a wave apart, and leaves their mean.
        let off_centre = |other: c64| {
            waving.iter().map(|wave| (0.5 * (greater.re + other.re) - wave.re).abs()).fold(f64::INFINITY, f64::min)
        };
        take(&mut rates, |other| match is_real {
            true => off_centre(other) + 1e6 * (other.im.abs() - greater.im.abs()).abs(),
            false => (other - greater.conj()).norm(),
        });
        waves.push(Wave { omega: greater.im.abs(), growth: greater.re });
    }
    sort_by(&mut waves, Wave::rank);
    waves
}
