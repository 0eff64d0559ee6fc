//! One thread's search for the probe at which the medium varies most roughly within a step.

use crate::expr::{Formula, Graph, Interval, Node, PointSampler};
use crate::numerics::quadrature::lagrange;
use crate::simd::Isa;
use crate::solver::Step;
use crate::solver::setup::Setup;

/// Where a step is sampled. The spacing is uneven, so that no period hides between the samples.
pub const SHARES: [f64; 5] = [0.0, 0.19, 0.53, 0.83, 1.0];
/// A pattern that moves by no more cells than this in a step is resolved as well in time as in space.
const CELLS_PER_STEP: f64 = 3.0;
const BATCH: usize = 256;

pub struct Mission<'a> {
    pub setup: &'a Setup,
    pub quantities: &'a [Formula],
    pub step: Step,
    pub amplitude: f64,
    /// A roughness above this counts only if it is more than the passing of a pattern that the grid itself
    /// barely resolves.
    pub notable: f64,
    /// A further share of the step, at which a quantity may not follow its samples.
    pub hidden: Option<f64>,
}

pub struct Scout {
    /// The largest relative fourth difference above zero, and its x, y and z.
    pub roughest: Option<[f64; 4]>,
    /// For each of the shares, whether a quantity was not positive and finite.
    pub suspect: [bool; 6],
    sampler: PointSampler,
    points: Vec<[f64; 3]>,
    /// For each point and quantity: the five samples, and one at the hidden share.
    samples: Vec<[f64; 6]>,
    values: Vec<f64>,
    bounds: Vec<Interval>,
}

/// The roughest first. Ties go to the first cell, so the result does not depend on how the probes are shared.
pub fn order(&[roughness, x, y, z]: &[f64; 4]) -> (f64, f64, f64, f64) {
    (-roughness, z, y, x)
}

impl Scout {
    pub fn new(graph: &Graph, quantities: &[Node], isa: Isa) -> Scout {
        Scout {
            roughest: None,
            suspect: [false; 6],
            sampler: PointSampler::new(graph, quantities, isa),
            points: Vec::with_capacity(BATCH),
            samples: vec![[0.0; 6]; BATCH * quantities.len()],
            values: Vec::new(),
            bounds: Vec::new(),
        }
    }

    pub fn look(&mut self, mission: &Mission, probes: impl Iterator<Item = [f64; 3]>) {
        let &Mission { setup, quantities, step, amplitude, notable, hidden } = mission;
        let fourth = std::array::from_fn::<f64, 5, _>(|k| {
            24.0 / 256.0 / (0..5).filter(|&j| j != k).map(|j| SHARES[k] - SHARES[j]).product::<f64>()
        });
        let expected = hidden.map(|share| std::array::from_fn::<f64, 5, _>(|k| lagrange(&SHARES, k, share)));
        let weigh = |weights: &[f64; 5], values: &[f64; 6]| {
            weights.iter().zip(values).map(|(weight, value)| weight * value).sum::<f64>()
        };

        let Scout { roughest, suspect, points, samples, sampler, values, bounds } = self;
        (*roughest, *suspect) = (None, [false; 6]);
        let mut pending = probes.peekable();
        while pending.peek().is_some() {
            points.clear();
            points.extend(pending.by_ref().take(BATCH));
            for (index, share) in SHARES.into_iter().chain(hidden).enumerate() {
                sampler.sample(step.time(share), amplitude, points, |point, quantity, value| {
                    samples[point * quantities.len() + quantity][index] = 1.0 / value
                });
            }
            for (index, samples) in samples[..points.len() * quantities.len()].iter().enumerate() {
                let taken = &samples[..5 + usize::from(hidden.is_some())];
                if let Some(bad) = taken.iter().position(|&value| !(value > 0.0 && value < f64::INFINITY)) {
                    // The medium may be sound all the same, if the field is weaker at this probe.
                    suspect[bad] = true;
                    continue;
                }
                let surprise = expected.map_or(0.0, |weights| (weigh(&weights, samples) - samples[5]).abs());
                let miss = weigh(&fourth, samples).abs().max(surprise) / samples[2];
                if miss > 0.0 && roughest.is_none_or(|known| miss >= known[0]) {
                    let (point, quantity) = (points[index / quantities.len()], &quantities[index % quantities.len()]);
                    let found = [miss, point[0], point[1], point[2]];
                    if roughest.is_none_or(|known| order(&found) < order(&known))
                        && (miss <= notable
                            || !is_passing_pattern(setup, quantity, point, step, amplitude, taken, (values, bounds)))
                    {
                        *roughest = Some(found);
                    }
                }
            }
        }
    }
}

/// Whether all that `point` sees during a step was already near it at the start, and is still near it at the end.
fn is_passing_pattern(
    setup: &Setup,
    quantity: &Formula,
    point: [f64; 3],
    step: Step,
    amplitude: f64,
    samples: &[f64],
    (values, bounds): (&mut Vec<f64>, &mut Vec<Interval>),
) -> bool {
    let seen =
        samples.iter().fold(Interval::at(1.0 / samples[0]), |range, &value| range.hull(Interval::at(1.0 / value)));
    let slack = 0.02 * (seen.high - seen.low);
    [0.0, 1.0].into_iter().all(|share| {
        let centre = [point[0], point[1], point[2], step.time(share), amplitude];
        let (mut region, mut sampled) = (centre.map(Interval::at), Interval::at(quantity.evaluate(&centre, values)));
        for (axis, line) in setup.grid.axes().iter().enumerate() {
            let reach = CELLS_PER_STEP * line.step();
            region[axis] = Interval::new(centre[axis] - reach, centre[axis] + reach);
            // An interpreted closure has no bounds, only values.
            for side in [-1.0, -0.5, 0.5, 1.0].into_iter().filter(|_| quantity.is_opaque()) {
                let mut moved = centre;
                moved[axis] += side * reach;
                sampled = sampled.hull(Interval::at(quantity.evaluate(&moved, values)));
            }
        }
        let near = if quantity.is_opaque() { sampled } else { quantity.bound(&region, bounds) };
        near.low - slack <= seen.low && seen.high <= near.high + slack
    })
}
