//! A time series on equal steps, made from samples at any times.

use faer::c64;

use crate::model::{Outcome, Problem};
use crate::text::number;

const FEWEST_SAMPLES: usize = 16;
/// The most samples that one interpolating polynomial passes through.
pub const WIDEST_STENCIL: usize = 16;
/// Interpolation magnifies noise in this many steps at each end, so they are left out.
const ONE_SIDED_STEPS: usize = 4;

/// Samples at distinct times, scaled so that no square overflows or vanishes.
pub struct Samples {
    /// Since the first sample.
    times: Vec<f64>,
    values: Vec<c64>,
    /// What the values were divided by.
    pub scale: f64,
    is_even: bool,
}

/// Value n belongs to the time `start + n * step` since the first sample.
pub struct Series {
    pub start: f64,
    pub step: f64,
    pub values: Vec<c64>,
}

impl Samples {
    /// The `times` must not fall. They are refused if they are too few, or too sparse for the frequency `highest`.
    pub fn new(times: &[f64], values: &[c64], highest: f64) -> Outcome<Samples> {
        if let Some((t, value)) = times.iter().zip(values).find(|(_, value)| !value.is_finite()) {
            let part = if value.re.is_finite() { value.im } else { value.re };
            return Err(Problem::new(format!("the series is {part} at t = {}, but must be finite", number(*t))));
        }
        let kept = well_separated(times);
        if kept.len() < FEWEST_SAMPLES {
            let message = format!("resonances need {FEWEST_SAMPLES} or more samples, but there are {}", kept.len());
            return Err(Problem::new(message).help("run for longer, or use a `probe`, which reads every step"));
        }
        require_dense(times, highest)?;
        require_long(times[times.len() - 1] - times[0], highest)?;
        let largest = |most: f64, value: &c64| most.max(value.re.abs()).max(value.im.abs());
        let scale = values.iter().fold(f64::MIN_POSITIVE, largest);
        let (first, last) = (times[0], times[kept[kept.len() - 1]]);
        let step = (last - first) / (kept.len() - 1) as f64;
        let slack = 1e-9 * step + 4.0 * f64::EPSILON * first.abs().max(last.abs());
        let times: Vec<f64> = kept.iter().map(|&index| times[index] - first).collect();
        let is_even = times.iter().enumerate().all(|(n, t)| (t - n as f64 * step).abs() <= slack);
        Ok(Samples { times, values: kept.iter().map(|&index| values[index] / scale).collect(), scale, is_even })
    }

    /// On equal steps; where they were not, by polynomials through `stencil` samples.
    pub fn evenly(&self, stencil: usize) -> Series {
        let count = self.times.len();
        let step = self.times[count - 1] / (count - 1) as f64;
        if self.is_even {
            return Series { start: 0.0, step, values: self.values.clone() };
        }
        let skipped = ONE_SIDED_STEPS.min((count - FEWEST_SAMPLES) / 2);
        let (start, count_kept) = (self.times[skipped], count - 2 * skipped);
        let step = (self.times[count - 1 - skipped] - start) / (count_kept - 1) as f64;
        let mut after = 0;
        let interpolate = |n: usize| {
            let t = start + n as f64 * step;
            after += self.times[after..].iter().take_while(|&&earlier| earlier < t).count();
            let first = after.saturating_sub(stencil / 2).min(count - stencil);
            lagrange(&self.times[first..][..stencil], &self.values[first..], t, step)
        };
        Series { start, step, values: (0..count_kept).map(interpolate).collect() }
    }
}

impl Series {
    /// Without `head` values at its start and `tail` at its end.
    pub fn cropped(mut self, head: usize, tail: usize) -> Series {
        self.values.truncate(self.values.len() - tail);
        self.values.drain(..head);
        Series { start: self.start + head as f64 * self.step, ..self }
    }
}

/// The indices of the samples that do not follow closely on another. Close ones would magnify noise.
fn well_separated(times: &[f64]) -> Vec<usize> {
    let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    // Half of the time passes in steps no longer than the typical one.
    let mut remaining = 0.5 * steps.iter().sum::<f64>();
    let typical = steps.iter().find(|&step| {
        remaining -= step;
        remaining <= 0.0
    });
    let closest = 0.3 * typical.unwrap_or(&0.0);
    let mut kept: Vec<usize> = (0..times.len()).collect();
    kept.dedup_by(|later, earlier| times[*later] - times[*earlier] <= closest);
    kept
}

/// Fails unless every step is at most half a period of the frequency `highest`.
fn require_dense(times: &[f64], highest: f64) -> Outcome<()> {
    let steps = times.windows(2).map(|pair| (pair[1] - pair[0], pair[0]));
    let (longest, t) = steps.fold((0.0, 0.0), |most, step| if step.0 > 1.000_000_1 * most.0 { step } else { most });
    if highest * longest <= 0.500_001 {
        return Ok(());
    }
    let [highest, limit, longest, t] = [highest, 0.5 / longest, longest, t].map(number);
    Err(Problem::new(format!(
        "the band reaches the frequency {highest}, but the step of {longest} at t = {t} can show only those up to {limit}"
    ))
    .help("lower the band, or sample more often; a `probe` reads every step"))
}

/// Fails unless the series lasts half a period of the frequency `highest`.
fn require_long(duration: f64, highest: f64) -> Outcome<()> {
    if highest * duration >= 0.5 {
        return Ok(());
    }
    let [duration, highest] = [duration, highest].map(number);
    Err(Problem::new(format!(
        "the series lasts {duration}, under half a period of the band's highest frequency, {highest}"
    ))
    .help("run for longer, or check the band's units"))
}

/// Σⱼ yⱼ Πₖ (t − tₖ)/(tⱼ − tₖ) over k ≠ j. Times are counted in `unit`, lest the products vanish.
fn lagrange(times: &[f64], values: &[c64], t: f64, unit: f64) -> c64 {
    let mut offsets = [0.0; WIDEST_STENCIL];
    offsets.iter_mut().zip(times).for_each(|(offset, time)| *offset = (t - time) / unit);
    let (mut above, mut below) = ([1.0; WIDEST_STENCIL], [1.0; WIDEST_STENCIL]);
    for (k, other) in offsets[..times.len()].iter().enumerate() {
        for j in 0..WIDEST_STENCIL {
            above[j] *= if j == k { 1.0 } else { *other };
            below[j] *= if j == k { 1.0 } else { other - offsets[j] };
        }
    }
    (0..times.len()).map(|j| values[j] * (above[j] / below[j])).sum()
}
