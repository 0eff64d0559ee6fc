//! Integration in time over the solver's own steps, at sixth order however their lengths vary.

use std::collections::VecDeque;

use crate::model::{Archive, Outcome};
use crate::numerics::quadrature::{gauss, lagrange};

const ORDER: usize = 6;

/// Gives each sample its weight in an integral. Each step is integrated by the polynomial through
/// the last few samples, so a weight is final a few steps later. With equal steps it is then the step itself.
#[derive(Clone)]
pub struct Integrator<T> {
    /// Each recent sample with its time and its weight so far.
    recent: VecDeque<(f64, f64, T)>,
    /// Whether all of the present smooth stretch is still in `recent`.
    young: bool,
    rule: Vec<(f64, f64)>,
}

impl<T> Integrator<T> {
    pub fn new() -> Self {
        Integrator { recent: VecDeque::new(), young: true, rule: gauss(ORDER / 2) }
    }

    /// Adds a sample. `settle` gets the time, weight and content of each sample whose weight is now final.
    pub fn push(&mut self, t: f64, sample: T, after_jump: bool, mut settle: impl FnMut(f64, f64, &T)) {
        let count = self.recent.len();
        // Samples at very different distances make a poor polynomial, so a new stretch begins at the last one.
        let uneven = count > 1
            && !(0.2..5.0)
                .contains(&((t - self.recent[count - 1].0) / (self.recent[count - 1].0 - self.recent[count - 2].0)));
        let kept = if after_jump {
            0
        } else if uneven {
            1
        } else {
            count.min(ORDER - 1)
        };
        self.young = kept <= 1 || (self.young && kept == count);
        self.recent.drain(..count - kept).for_each(|(t, weight, sample)| settle(t, weight, &sample));
        if self.young {
            // The whole stretch is integrated anew, by the polynomial through one more point.
            let span = self.span(0);
            self.weigh(span, -1.0);
        }
        self.recent.push_back((t, 0.0, sample));
        let span = self.span(if self.young { 0 } else { self.recent.len() - 2 });
        self.weigh(span, 1.0);
    }

    fn span(&self, first: usize) -> [f64; 2] {
        [self.recent.get(first), self.recent.back()].map(|sample| sample.map_or(0.0, |sample| sample.0))
    }

    fn weigh(&mut self, [from, to]: [f64; 2], sign: f64) {
        let mut times = [0.0; ORDER];
        times.iter_mut().zip(&self.recent).for_each(|(time, sample)| *time = sample.0 - from);
        let times = &times[..if to > from { self.recent.len() } else { 0 }];
        for (k, sample) in self.recent.iter_mut().enumerate().take(times.len()) {
            sample.1 += sign
                * (to - from)
                * self
                    .rule
                    .iter()
                    .map(|(node, weight)| weight * lagrange(times, k, (node + 0.5) * (to - from)))
                    .sum::<f64>();
        }
    }

    /// The samples whose weights complete the integral up to the last one.
    pub fn pending(&self) -> impl Iterator<Item = (f64, f64, &T)> {
        self.recent.iter().map(|(t, weight, sample)| (*t, *weight, sample))
    }
}

impl Integrator<Vec<f64>> {
    pub fn remember(&self) -> Archive {
        let mut archive = Archive::default();
        archive.put("status", [self.recent.len() as f64, f64::from(self.young)]);
        archive.put(
            "samples",
            self.pending().flat_map(|(t, weight, values)| [t, weight].into_iter().chain(values.iter().copied())),
        );
        archive
    }

    pub fn recalled(saved: &Archive) -> Outcome<Self> {
        let ([count, young], samples) = (saved.get("status")?, saved.list("samples")?);
        let length = (samples.len() / (count as usize).clamp(1, ORDER)).max(2);
        let recent = samples.chunks_exact(length).map(|sample| (sample[0], sample[1], sample[2..].to_vec())).collect();
        Ok(Integrator { recent, young: young != 0.0, ..Integrator::new() })
    }
}

/// The integral from the first sample to each. A sample is a time, a value, and whether a jump precedes it.
pub fn running(samples: impl Iterator<Item = (f64, f64, bool)>) -> Vec<f64> {
    let (mut integrator, mut settled) = (Integrator::new(), 0.0);
    let total = |(t, value, after_jump)| {
        integrator.push(t, value, after_jump, |_, weight, value| settled += weight * value);
        settled + integrator.pending().map(|(_, weight, value)| weight * value).sum::<f64>()
    };
    samples.map(total).collect()
}
