//! One thread's search for the probe at which the medium or a source varies most roughly within a step.

use super::watched::{Kind, Watched};
use crate::expr::{Graph, Interval, Narrowing, Node, PointSampler};
use crate::numerics::quadrature::lagrange;
use crate::schemes::Setup;
use crate::simd::Isa;
use crate::solver::stepping::Step;

/// Where a step is sampled. The spacing is uneven, so that no period hides between the samples.
pub const SHARES: [f64; 5] = [0.0, 0.19, 0.53, 0.83, 1.0];
/// A pattern that moves by no more cells than this in a step is resolved as well in time as in space.
const CELLS_PER_STEP: f64 = 3.0;
/// Beside a surface at rest that holds only up to this relative fourth difference: a film may be thinner than any pattern.
const BESIDE_SURFACES: f64 = 0.01;
const BATCH: usize = 256;

/// Over quarters of the step, from the values at [`SHARES`].
pub fn fourth_difference(samples: &[f64; 5]) -> f64 {
    const fn weight(k: usize) -> f64 {
        let (mut product, mut j) = (1.0, 0);
        while j < 5 {
            product *= if j == k { 1.0 } else { SHARES[k] - SHARES[j] };
            j += 1;
        }
        24.0 / 256.0 / product
    }
    weigh(&const { [weight(0), weight(1), weight(2), weight(3), weight(4)] }, samples)
}

/// The fourth difference of a steep rise may vanish by chance. A large third one then tells what it would be: both are
/// powers of the phase of a quarter step. They are given as shares of `size`.
fn roughness(samples: &[f64; 5], size: f64) -> f64 {
    let mut divided = *samples;
    for order in 1..4 {
        (0..5 - order).for_each(|k| divided[k] = (divided[k + 1] - divided[k]) / (SHARES[k + order] - SHARES[k]));
    }
    let (third, fourth) =
        (divided[0].abs().max(divided[1].abs()) * 6.0 / 64.0 / size, fourth_difference(samples).abs() / size);
    if third > 0.01 { fourth.max(0.5 * third * third.cbrt()) } else { fourth }
}

fn weigh(weights: &[f64; 5], values: &[f64]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}

/// How well one quantity must be resolved.
#[derive(Clone, Copy, Default)]
pub struct Demand {
    /// The fourth difference that is allowed, as a share of the quantity.
    pub share: f64,
    /// A signal counts as no smaller than this.
    pub floor: f64,
}

pub struct Mission<'a> {
    pub setup: &'a Setup,
    pub quantities: &'a [Watched],
    pub demands: &'a [Demand],
    pub step: Step,
    pub amplitude: f64,
    /// A further share of the step, at which a quantity may not follow its samples.
    pub hidden: Option<f64>,
}

pub struct Seeker {
    /// The largest fourth difference above zero, over what is allowed; and its x, y and z.
    pub roughest: Option<[f64; 4]>,
    /// The same among the smooth patterns that pass by, as a share of a coefficient.
    pub steepest: Option<[f64; 4]>,
    /// For each of the shares, whether a quantity was not finite, or a coefficient not positive.
    pub suspect: [bool; 6],
    sampler: PointSampler,
    points: Vec<[f64; 3]>,
    /// For each point and quantity: the five samples, and one at the hidden share.
    samples: Vec<[f64; 6]>,
    surroundings: Surroundings,
}

/// The roughest first. Ties go to the first cell, so the result does not depend on how the probes are shared.
pub fn order(&[roughness, x, y, z]: &[f64; 4]) -> (f64, f64, f64, f64) {
    (-roughness, z, y, x)
}

impl Seeker {
    pub fn new(graph: &Graph, quantities: &[Node], isa: Isa) -> Seeker {
        Seeker {
            roughest: None,
            steepest: None,
            suspect: [false; 6],
            sampler: PointSampler::new(graph, quantities, isa),
            points: Vec::with_capacity(BATCH),
            samples: vec![[0.0; 6]; BATCH * quantities.len()],
            surroundings: Surroundings::default(),
        }
    }

    pub fn look(&mut self, mission: &Mission, probes: impl Iterator<Item = [f64; 3]>) {
        let &Mission { quantities, demands, step, amplitude, hidden, .. } = mission;
        let expected = hidden.map(|share| std::array::from_fn::<f64, 5, _>(|k| lagrange(&SHARES, k, share)));
        let Seeker { roughest, steepest, suspect, points, samples, sampler, surroundings } = self;
        (*roughest, *steepest, *suspect) = (None, None, [false; 6]);
        let mut pending = probes.peekable();
        while pending.peek().is_some() {
            points.clear();
            points.extend(pending.by_ref().take(BATCH));
            for (index, share) in SHARES.into_iter().chain(hidden).enumerate() {
                sampler.sample(step.time(share), amplitude, points, |point, quantity, value| {
                    samples[point * quantities.len() + quantity][index] = value
                });
            }
            for (&[x, y, z], samples) in points.iter().zip(samples.chunks(quantities.len())) {
                for ((quantity, demand), samples) in quantities.iter().zip(demands).zip(samples) {
                    let taken = &samples[..5 + usize::from(hidden.is_some())];
                    let least = if quantity.kind == Kind::Signal { f64::NEG_INFINITY } else { 0.0 };
                    if let Some(bad) = taken.iter().position(|&value| !(value > least && value < f64::INFINITY)) {
                        // The medium may be sound all the same, if the field is weaker at this probe.
                        suspect[bad] = true;
                        continue;
                    }
                    let ([regular @ .., extra], size) = match quantity.kind {
                        Kind::Coefficient => (samples.map(f64::recip), samples[2].recip()),
                        Kind::Signal => {
                            (*samples, taken.iter().fold(demand.floor, |size, value| value.abs().max(size)))
                        }
                    };
                    let surprise = expected.map_or(0.0, |weights| (weigh(&weights, &regular) - extra).abs());
                    let miss = roughness(&regular, size).max(surprise / size);
                    let found = [miss / demand.share, x, y, z];
                    if found[0] > 0.0 && roughest.is_none_or(|known| order(&found) < order(&known)) {
                        let cause = (found[0] > 0.5).then(|| surroundings.cause(mission, quantity, [x, y, z], taken));
                        match cause.unwrap_or(Cause::Change) {
                            Cause::Front => {}
                            Cause::PatternAtSurface if miss <= BESIDE_SURFACES => {}
                            Cause::Change | Cause::PatternAtSurface => *roughest = Some(found),
                            Cause::Pattern if quantity.kind == Kind::Signal => {}
                            Cause::Pattern => {
                                *steepest = steepest.filter(|known| known[0] >= miss).or(Some([miss, x, y, z]))
                            }
                        }
                    }
                }
            }
        }
    }
}

/// Why a quantity is rough at a probe.
enum Cause {
    /// It changes there.
    Change,
    /// A jump passes, which cut cells follow.
    Front,
    /// A smooth pattern passes.
    Pattern,
    PatternAtSurface,
}

/// Working memory for a look around a probe.
#[derive(Default)]
struct Surroundings {
    narrowing: Narrowing,
    values: Vec<f64>,
    bounds: Vec<Interval>,
}

impl Surroundings {
    /// Something passes if all that `point` sees during a step was already near it at the start, and is still near it
    /// at the end. What lies beyond a surface at rest does not count, for it cannot come to the point.
    fn cause(&mut self, mission: &Mission, quantity: &Watched, point: [f64; 3], samples: &[f64]) -> Cause {
        if !quantity.travels {
            return Cause::Change;
        }
        let (&Mission { setup, step, amplitude, .. }, [x, y, z]) = (mission, point.map(Interval::at));
        let formula = self.narrowing.of(&quantity.formula, &[x, y, z, Interval::ALL, Interval::ALL]);
        let seen = samples.iter().fold(Interval::at(samples[0]), |range, &value| range.hull(Interval::at(value)));
        let (slack, mut at_surface) = (0.02 * (seen.high - seen.low), false);
        for share in [0.0, 1.0] {
            let centre = [point[0], point[1], point[2], step.time(share), amplitude];
            let mut region = centre.map(Interval::at);
            let mut sampled = Interval::at(formula.evaluate(&centre, &mut self.values));
            for (axis, line) in setup.grid.axes().iter().enumerate() {
                let reach = CELLS_PER_STEP * line.step();
                region[axis] = Interval::new(centre[axis] - reach, centre[axis] + reach);
                // An interpreted closure has no bounds, only values.
                for side in [-1.0, -0.5, 0.5, 1.0].into_iter().filter(|_| formula.is_opaque()) {
                    let mut moved = centre;
                    moved[axis] += side * reach;
                    sampled = sampled.hull(Interval::at(formula.evaluate(&moved, &mut self.values)));
                }
            }
            let near = if formula.is_opaque() { sampled } else { formula.bound(&region, &mut self.bounds) };
            if !(near.low - slack <= seen.low && seen.high <= near.high + slack) {
                return Cause::Change;
            }
            at_surface |= !formula.is_opaque() && quantity.formula.may_switch(&region, &mut self.bounds);
        }
        let during = [x, y, z, Interval::new(step.time(0.0), step.time(1.0)), Interval::at(amplitude)];
        if formula.is_opaque() || formula.may_switch(&during, &mut self.bounds) {
            Cause::Front
        } else if at_surface {
            Cause::PatternAtSurface
        } else {
            Cause::Pattern
        }
    }
}
