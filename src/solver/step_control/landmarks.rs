//! One point for each kind of place, so that no film is too thin to be looked at.
//!
//! A formula sees the position only through its profiles: its largest parts that are at rest. Places at which all
//! profiles have about the same values are of one kind. They are sought at every centre, and in every piece of a cut cell.

use std::collections::HashMap;

use super::probes::Probes;
use super::watched::parts_in;
use crate::expr::{Deps, Graph, Node, PointSampler, pieces_of_cut_cells};
use crate::schemes::Setup;

/// Into how many ranges a profile's values are sorted. A smooth profile gets the first that gives few enough kinds.
const BINS: [f64; 3] = [4.0, 2.0, 1.0];
const MOST_KINDS: usize = 256;
const BATCH: usize = 1024;

/// A kind's key, and its most pronounced place: how far its profiles are from their middles, then x, y and z.
type Landmark = [f64; 5];

/// The same on every rank.
pub fn landmarks(setup: &Setup, graph: &Graph, nodes: &[Node]) -> Vec<[f64; 3]> {
    let mut profiles: Vec<Node> = nodes.iter().flat_map(|&node| parts_in(node, Deps::SPACE)).collect();
    profiles.sort_by_key(|profile| profile.id);
    profiles.dedup();
    let Some(deps) = profiles.iter().map(|profile| profile.deps()).reduce(|a, b| a | b) else { return Vec::new() };
    let mut survey = Survey {
        centres: Probes::new(&setup.grid, deps, &setup.part.cells),
        pieces: pieces_of_cut_cells(&graph.extract(&profiles), &setup.centres()),
        sampler: PointSampler::new(graph, &profiles, setup.hardware.isa),
    };
    let ranges = survey.ranges(setup, profiles.len());
    let stepped: Vec<bool> = profiles.iter().map(|profile| profile.formula().is_uniform_between_jumps()).collect();
    let mut kinds = Vec::new();
    for smooth in BINS {
        let bins: Vec<f64> = stepped.iter().map(|&stepped| if stepped { BINS[0] } else { smooth }).collect();
        kinds = best_of_each_kind(setup.part.pool(survey.kinds(&ranges, &bins)));
        if kinds.len() <= MOST_KINDS {
            break;
        }
    }
    kinds.into_iter().map(|[_, _, x, y, z]| [x, y, z]).collect()
}

/// Ties go to the first place, however the grid is shared.
fn precedes([_, a, ax, ay, az]: Landmark, [_, b, bx, by, bz]: Landmark) -> bool {
    a > b || (a == b && (az, ay, ax) < (bz, by, bx))
}

fn best_of_each_kind(mut found: Vec<Landmark>) -> Vec<Landmark> {
    found.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let best =
        |kind: &[Landmark]| kind.iter().fold(kind[0], |best, &next| if precedes(next, best) { next } else { best });
    found.chunk_by(|a, b| a[0] == b[0]).map(best).collect()
}

/// This rank's places, and the profiles there.
struct Survey {
    centres: Probes,
    pieces: Vec<[f64; 3]>,
    sampler: PointSampler,
}

impl Survey {
    fn in_batches(&mut self, mut take: impl FnMut(&mut PointSampler, &[[f64; 3]])) {
        let mut batch = Vec::with_capacity(BATCH);
        self.centres.every(1, 0, [0, 1]).chain(self.pieces.iter().copied()).for_each(|point| {
            batch.push(point);
            if batch.len() == BATCH {
                take(&mut self.sampler, &batch);
                batch.clear();
            }
        });
        take(&mut self.sampler, &batch);
    }

    /// The least and the greatest value of each profile, on all ranks.
    fn ranges(&mut self, setup: &Setup, count: usize) -> Vec<[f64; 2]> {
        let widen = |[low, high]: [f64; 2], other: [f64; 2]| [low.min(other[0]), high.max(other[1])];
        let mut own = vec![[f64::MAX, f64::MIN]; count];
        self.in_batches(|sampler, points| {
            sampler.sample(0.0, 0.0, points, |_, profile, value| {
                if value.is_finite() && (value < own[profile][0] || value > own[profile][1]) {
                    own[profile] = widen(own[profile], [value; 2]);
                }
            })
        });
        let all = setup.part.pool(own);
        (0..count).map(|profile| all.iter().copied().skip(profile).step_by(count).fold(all[profile], widen)).collect()
    }

    fn kinds(&mut self, ranges: &[[f64; 2]], bins: &[f64]) -> Vec<Landmark> {
        let scales: Vec<f64> =
            ranges.iter().map(|[low, high]| if high > low { 1.0 / (high - low) } else { 0.0 }).collect();
        let (mut kinds, mut marks) = (HashMap::<u64, Landmark>::new(), Vec::new());
        self.in_batches(|sampler, points| {
            marks.clear();
            marks.resize(points.len(), (0_u64, 0.0));
            sampler.sample(0.0, 0.0, points, |point, profile, value| {
                let share = (value - ranges[profile][0]) * scales[profile];
                let (share, (key, prominence)) = (if share.is_finite() { share } else { 0.5 }, &mut marks[point]);
                let bin = (share * (bins[profile] - 1e-9)) as u64;
                *key = (key.rotate_left(23) ^ (bin + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                *prominence += (share - 0.5).abs();
            });
            let mut places = points.iter();
            for run in marks.chunk_by(|a, b| a.0 == b.0) {
                // 52 bits of the key fit a float, in which form it travels between ranks.
                let key = run[0].0 >> 12;
                let best = kinds.entry(key).or_insert([key as f64, -1.0, 0.0, 0.0, 0.0]);
                for (&(_, prominence), &[x, y, z]) in run.iter().zip(&mut places) {
                    let next = [best[0], prominence, x, y, z];
                    *best = if precedes(next, *best) { next } else { *best };
                }
            }
        });
        kinds.into_values().collect()
    }
}
