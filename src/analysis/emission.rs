//! When and where the sources are strong, by interval bounds on their formulas, which miss no pulse however short or late.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::expr::{Formula, Interval, Point};
use crate::model::Planes;
use crate::solver::Solver;

/// The boxes that one search may split.
const MOST_SPLITS: usize = 4096;
/// No box is split below a cell, nor below this share of the time that light needs to cross one.
const BRIEFEST: f64 = 1e-6;
const TIME: usize = 3;

/// One current density of a source.
pub struct Emission {
    formula: Formula,
    pub planes: Planes,
    /// The part of the grid in which it can be strongest.
    space: [Interval; 3],
    /// A cell's size along each axis, and the time that light needs to cross one.
    grain: [f64; 4],
}

/// The greatest magnitude that a search has found.
pub struct Peak {
    pub size: f64,
    pub point: Point,
    /// Whether the bounds prove that nothing is more than twice as great, or above the floor of the search.
    is_sure: bool,
}

/// A box in space and time that may hold more than has been found.
struct Candidate {
    region: [Interval; 5],
    bound: f64,
    depth: i32,
}

impl Ord for Candidate {
    /// The highest bound comes first. Among equals the search goes deeper, or without any bound, wider.
    fn cmp(&self, other: &Self) -> Ordering {
        let deeper = self.depth.cmp(&other.depth);
        self.bound.total_cmp(&other.bound).then(if self.bound.is_finite() { deeper } else { deeper.reverse() })
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

impl Emission {
    pub fn all(solver: &Solver) -> Vec<Emission> {
        let grid = solver.grid();
        let [dx, dy, dz] = [0, 1, 2].map(|axis| grid.axes().get(axis).map_or(f64::INFINITY, |line| line.step()));
        let grain = [dx, dy, dz, dx.min(dy).min(dz) / grid.units.light_speed()];
        let emission = |(formula, planes): (Formula, Planes)| {
            let extent = |axis: usize| match (planes[axis], grid.axes().get(axis)) {
                (None, Some(line)) if formula.deps().has_axis(axis) => Interval::new(line.low, line.high),
                (None, Some(line)) => Interval::at(0.5 * (line.low + line.high)),
                (plane, _) => Interval::at(plane.unwrap_or(0.0)),
            };
            Emission { space: [0, 1, 2].map(extent), formula, planes, grain }
        };
        solver.source_currents().into_iter().map(emission).collect()
    }

    /// Its part within a box, if it has any.
    pub fn within(&self, ranges: [Interval; 3]) -> Option<Emission> {
        let mut space = self.space;
        for (axis, Interval { low, high }) in ranges.into_iter().enumerate() {
            match self.planes[axis] {
                Some(position) if !(low..=high).contains(&position) => return None,
                None if self.formula.deps().has_axis(axis) => space[axis] = ranges[axis],
                _ => {}
            }
        }
        Some(Emission { formula: self.formula.clone(), space, ..*self })
    }

    /// Its greatest magnitude between two times, within a factor of 2. What stays below `floor` is not looked for.
    pub fn peak(&self, [from, to]: [f64; 2], floor: f64) -> Peak {
        let ([x, y, z], mut bounds) = (self.space, Vec::new());
        let mut candidate = |region: [Interval; 5], depth: i32| {
            let bound = self.formula.bound(&region, &mut bounds);
            Candidate { region, bound: bound.low.abs().max(bound.high.abs()), depth }
        };
        let whole = [x, y, z, Interval::new(from, to), Interval::at(0.0)];
        let (mut heap, mut peak) =
            (BinaryHeap::from([candidate(whole, 0)]), Peak { size: 0.0, point: inner_point(&whole), is_sure: false });
        for _ in 0..MOST_SPLITS {
            let Some(Candidate { region, bound, depth }) =
                heap.pop().filter(|next| next.bound > floor.max(2.0 * peak.size))
            else {
                return Peak { is_sure: true, ..peak };
            };
            let (point, slot) = (inner_point(&region), self.slot_to_split(&region));
            // In the smallest boxes, a bound counts as reached.
            let size = if slot.is_none() && bound.is_finite() { bound } else { self.formula.at(&point).abs() };
            if size > peak.size && size.is_finite() {
                (peak.size, peak.point) = (size, point);
            }
            for (slot, end) in slot.into_iter().flat_map(|slot| [(slot, region[slot].low), (slot, region[slot].high)]) {
                let mut part = region;
                part[slot] = Interval::new(point[slot], end);
                heap.push(candidate(part, depth + 1));
            }
        }
        peak
    }

    fn slot_to_split(&self, region: &[Interval; 5]) -> Option<usize> {
        let grains = |slot: usize| (region[slot].high - region[slot].low) / self.grain[slot];
        let can_split = |&slot: &usize| match slot {
            TIME => grains(TIME) > BRIEFEST.max(8.0 * f64::EPSILON * region[TIME].high / self.grain[TIME]),
            _ => grains(slot) > 1.0,
        };
        (0..=TIME).filter(can_split).max_by(|&a, &b| grains(a).total_cmp(&grains(b)))
    }

    /// A time in a range at which it exceeds `floor`, if there is one.
    pub fn exceeds(&self, times: [f64; 2], floor: f64) -> Option<f64> {
        let peak = self.peak(times, floor);
        (peak.size > floor).then_some(peak.point[TIME])
    }

    /// A time from `now` to `latest` at which it exceeds `floor`. Where bounds cannot tell, as for a closure that the
    /// interpreter runs, it is read as often as the solver would read it, at the place of its `past` peak.
    pub fn returns(&self, [now, latest]: [f64; 2], past: &Peak, floor: f64) -> Option<f64> {
        let (peak, [x, y, z, ..]) = (self.peak([now, latest], floor), past.point);
        let mut times =
            (0..).map(|step: u64| now + step as f64 * self.grain[TIME]).take_while(|&t| t <= latest && !peak.is_sure);
        (peak.size > floor)
            .then_some(peak.point[TIME])
            .or_else(|| times.find(|&t| self.formula.at(&[x, y, z, t, 0.0]).abs() > floor))
    }
}

/// A little off the middle, where signals and profiles like to have their zeros.
fn inner_point(region: &[Interval; 5]) -> Point {
    region.map(|range| range.low + 0.487_3 * (range.high - range.low))
}
