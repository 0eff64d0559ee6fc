//! Finds, by interval bounds, what happens between the times at which a step is sampled.
//!
//! Every part of a formula is bounded, so a faint flash shows beside a strong and steady change.

use super::roughest::{SHARES, fourth_difference};
use super::watched::bends;
use crate::expr::{Deps, Formula, Graph, Interval, Narrowing, Node};
use crate::schemes::Setup;
use crate::solver::stepping::Step;

/// The most halvings of a step in the search for one extreme.
const MOST_HALVINGS: usize = 200;
/// A step with more flashes than this is sampled at no further ones.
const MOST_FLASHES: usize = 4;
/// After so many searches that found nothing, no further sum or product is searched in that step.
const MOST_FUTILE: usize = 32;
/// A function of time whose fourth difference is this share of its change in a step is abrupt.
const ABRUPT: f64 = 0.05;
/// Changes below this share of a value do not count.
const FAINT: f64 = 1e-6;

/// A formula, and where in space it is bounded: on the whole grid, or at one landmark.
pub struct Lookout {
    formula: Formula,
    space: [Interval; 3],
    /// For each part, whether it is more than a sum, a product or a choice.
    bent: Vec<bool>,
    /// The functions of time alone, each with the least change that counts.
    clocks: Vec<(usize, f64)>,
}

/// Working memory: bounds on every part of a formula.
#[derive(Default)]
pub struct Bounds {
    whole: Vec<Interval>,
    instants: [Vec<Interval>; SHARES.len()],
    /// The hull of those at the instants.
    seen: Vec<Interval>,
    trial: Vec<Interval>,
    /// Spans of the step, each with how far a part may go outside of what was seen.
    pending: Vec<([f64; 2], f64)>,
}

/// What the samples of a step may have missed.
#[derive(Default)]
pub struct Surprises {
    /// Shares of the step at which something goes far outside its range at the sampled times.
    pub flashes: Vec<f64>,
    /// Whether a function of time changes abruptly.
    pub abrupt: bool,
}

impl Lookout {
    fn new(root: Node, space: [Interval; 3], clocks: Vec<(usize, f64)>) -> Lookout {
        Lookout { formula: root.formula(), space, bent: root.parts().map(bends).collect(), clocks }
    }

    /// One for the whole grid, and one for each landmark at which the formula changes.
    pub fn all(setup: &Setup, formula: &Formula, landmarks: &[[f64; 3]]) -> Vec<Lookout> {
        let graph = &Graph::default();
        let root = graph.import(formula);
        let (formula, [x, y, z], mut ever) = (root.formula(), setup.everywhere(), Vec::new());
        formula.bound(&[x, y, z, Interval::new(0.0, f64::MAX), Interval::ALL], &mut ever);
        let least = |range: Interval| Some(FAINT * range.size()).filter(|least| least.is_finite()).unwrap_or(0.0);
        let clocks = root.parts().enumerate().filter(|&(_, part)| part.deps() == Deps::TIME && bends(part));
        let clocks = clocks.map(|(index, _)| (index, least(ever[index]))).collect();
        let mut narrowing = Narrowing::default();
        let local = |point: &[f64; 3]| {
            let space @ [x, y, z] = point.map(Interval::at);
            let own = narrowing.of(&formula, &[x, y, z, Interval::ALL, Interval::ALL]);
            own.deps().meets(Deps::TIME).then(|| Lookout::new(Graph::default().import(own), space, Vec::new()))
        };
        let mut all: Vec<Lookout> =
            landmarks.iter().filter(|_| root.deps().meets(Deps::SPACE)).filter_map(local).collect();
        all.push(Lookout::new(root, [x, y, z], clocks));
        all
    }

    pub fn look(&self, step: Step, amplitude: f64, memory: &mut Bounds, surprises: &mut Surprises) {
        let [x, y, z] = self.space;
        let bound = |[from, to]: [f64; 2], bounds: &mut Vec<Interval>| {
            self.formula
                .bound(&[x, y, z, Interval::new(step.time(from), step.time(to)), Interval::at(amplitude)], bounds)
        };
        let Bounds { whole, instants, seen, trial, pending } = memory;
        let range = bound([0.0, 1.0], whole);
        if range.high - range.low <= 1e-12 * range.size() && range.size().is_finite() {
            return;
        }
        // Most parts are monotonic within a step, and their ends show it.
        seen.clear();
        for index in [0, 4, 2, 1, 3] {
            bound([SHARES[index]; 2], &mut instants[index]);
            widen(seen, &instants[index]);
            if self.clocks.is_empty() && !whole.iter().zip(&*seen).any(|(&whole, &seen)| is_beyond(whole, seen)) {
                return;
            }
        }
        let is_abrupt = |part: usize, least: f64| {
            let (change, at) = (seen[part].high - seen[part].low, |index: usize| instants[index][part]);
            let ends = [std::array::from_fn(|index| at(index).low), std::array::from_fn(|index| at(index).high)];
            change > least.max(FAINT * seen[part].size())
                && ends.iter().any(|samples| fourth_difference(samples).abs() > ABRUPT * change)
        };
        surprises.abrupt |= self.clocks.iter().any(|&(part, least)| is_abrupt(part, least));
        // Sums and products of gentle functions hide nothing, however wide their bounds are where terms cancel.
        let mut futile = if (0..whole.len()).any(|part| is_abrupt(part, 0.0)) { 0 } else { MOST_FUTILE };
        for &share in &surprises.flashes {
            bound([share; 2], trial);
            widen(seen, trial);
        }
        for part in 0..whole.len() {
            let is_wanted = surprises.flashes.len() < MOST_FLASHES && (self.bent[part] || futile < MOST_FUTILE);
            if is_wanted && is_beyond(whole[part], seen[part]) {
                match extreme(seen[part], pending, |span| (bound(span, trial), trial[part]).1) {
                    Some(share) => {
                        surprises.flashes.push(share);
                        widen(seen, trial);
                    }
                    None => futile += 1,
                }
            }
        }
    }
}

/// The share of a step at which a part is at least half as far outside of what was `seen` as it ever gets.
/// The last call of `bound` is for that instant.
fn extreme(
    seen: Interval,
    pending: &mut Vec<([f64; 2], f64)>,
    mut bound: impl FnMut([f64; 2]) -> Interval,
) -> Option<f64> {
    pending.clear();
    pending.push(([0.0, 1.0], excess(bound([0.0, 1.0]), seen)));
    for _ in 0..MOST_HALVINGS {
        let furthest = (0..pending.len()).max_by(|&a, &b| pending[a].1.total_cmp(&pending[b].1))?;
        let ([from, to], reach) = pending.swap_remove(furthest);
        let middle = 0.5 * (from + to);
        if excess(bound([middle; 2]), seen) > 0.5 * reach {
            return Some(middle);
        }
        for half in [[from, middle], [middle, to]].into_iter().filter(|_| to - from > 1e-9) {
            let range = bound(half);
            pending.extend(is_beyond(range, seen).then(|| (half, excess(range, seen))));
        }
    }
    None
}

fn excess(range: Interval, seen: Interval) -> f64 {
    (range.high - seen.high).max(seen.low - range.low)
}

fn is_beyond(range: Interval, seen: Interval) -> bool {
    excess(range, seen) > 0.5 * (seen.high - seen.low) + FAINT * seen.size()
}

fn widen(seen: &mut Vec<Interval>, bounds: &[Interval]) {
    if seen.is_empty() {
        seen.extend_from_slice(bounds);
    }
    seen.iter_mut().zip(bounds).for_each(|(seen, &bounds)| *seen = seen.hull(bounds));
}
