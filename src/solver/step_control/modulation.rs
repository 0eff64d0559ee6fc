//! Shortens a step until it resolves the variation in time of the medium and the sources.
//!
//! A step resolves a quantity if its fourth difference over quarters of the step is a small share of its value; the
//! Runge-Kutta weights then integrate it to 3% of that share. Each step looks at the landmarks and at some other
//! cells, and at all cells if bounds show something sudden.

use super::flashes::{Bounds, Lookout, Surprises};
use super::landmarks::landmarks;
use super::probes::Probes;
use super::roughest::{Demand, Mission, SHARES, Seeker, order};
use super::watched::{Kind, Watched, watched};
use crate::expr::{Graph, Interval, Node};
use crate::model::Form;
use crate::problem::Outcome;
use crate::schemes::{Extremes, Setup};
use crate::solver::diagnostics::{Light, check_medium};
use crate::solver::parallel::share;
use crate::solver::stepping::Step;

/// The share allowed at the default CFL number, however coarse the grid.
const COARSEST: f64 = 1e-3;
/// Beyond this many cells per wavelength, the steps that a medium needs shrink with the cells, so
/// that refining the grid or halving `cfl` refines every step and the scheme keeps its order.
const FINE: f64 = 64.0;
/// Below this share, rounding would pass for variation.
const FINEST: f64 = 1e-11;
/// The non-conservative form integrates the medium's rate of change, and its errors do not average out.
const NONCONSERVATIVE: f64 = 0.02;
/// The share allowed of a signal. One whose wave the grid resolves needs no shorter step than that wave.
const SIGNAL: f64 = 2e-2;
/// A signal counts as no smaller than this share of the most that it reaches within so many stable steps.
const QUIET: (f64, f64) = (1e-2, 8.0);
/// Each step looks at one cell in this many, in turn, and at the worst cell so far.
const STRIDE: usize = 31;
/// Where a step costs a tenth as much, it looks at fewer on a large grid.
const SPARSE_STRIDE: usize = 251;
/// A thread of its own pays for this many probes in a step.
const PROBES_PER_SEEKER: usize = 1024;

pub struct Modulation {
    /// The longest step that is expected to pass.
    pub limit: f64,
    /// Of the patterns that this rank saw pass in the last step: the largest relative fourth difference, and its place.
    pub steepest: [f64; 4],
    quantities: Vec<Watched>,
    demands: Vec<Demand>,
    seekers: Vec<Seeker>,
    probes: Probes,
    landmarks: Vec<[f64; 3]>,
    lookouts: Vec<Lookout>,
    stride: usize,
    /// The first probe of the next step; `None` to look at all.
    turn: Option<usize>,
    worst: [f64; 3],
    surprises: Surprises,
    memory: (Bounds, Vec<Interval>),
}

impl Modulation {
    pub fn of(setup: &Setup) -> Option<Modulation> {
        let (graph, quantities) = (&Graph::default(), watched(setup));
        let nodes: Vec<Node> = quantities.iter().map(|quantity| graph.import(&quantity.formula)).collect();
        let deps = nodes.iter().map(|node| node.deps()).reduce(|a, b| a | b)?;
        let (probes, landmarks) = (Probes::new(&setup.grid, deps, &setup.part.cells), landmarks(setup, graph, &nodes));
        let sparse = setup.character.is_bare && probes.count() > 16 * SPARSE_STRIDE;
        let stride = if sparse { SPARSE_STRIDE } else { STRIDE };
        let seekers = (probes.count() / (stride * PROBES_PER_SEEKER)).min(probes.rows()).clamp(1, setup.workers());
        Some(Modulation {
            limit: f64::INFINITY,
            steepest: [0.0; 4],
            demands: vec![Demand::default(); quantities.len()],
            seekers: (0..seekers).map(|_| Seeker::new(graph, &nodes, setup.hardware.isa)).collect(),
            lookouts: quantities
                .iter()
                .flat_map(|quantity| Lookout::all(setup, &quantity.formula, &landmarks))
                .collect(),
            quantities,
            probes,
            landmarks,
            stride,
            turn: None,
            worst: setup.grid.centre([0; 3]),
            surprises: Surprises { flashes: Vec::with_capacity(8), abrupt: false },
            memory: Default::default(),
        })
    }

    pub fn memory(&self) -> [f64; 5] {
        let [x, y, z] = self.worst;
        [self.limit, self.turn.map_or(-1.0, |turn| turn as f64), x, y, z]
    }

    pub fn recall(&mut self, [limit, turn, worst @ ..]: [f64; 5]) {
        (self.limit, self.turn, self.worst) = (limit, (turn >= 0.0).then_some(turn as usize % self.stride), worst);
    }

    /// After a jump, what was learnt about the medium no longer holds.
    pub fn forget(&mut self) {
        self.turn = None;
    }

    /// A shorter length to try, unless `step` will do. `stable` is the longest that could.
    pub fn shorten(&mut self, setup: &Setup, step: Step, stable: f64, wave: Light) -> Outcome<Option<f64>> {
        self.set_demands(setup, step.start, stable, wave);
        self.surprises.abrupt = false;
        self.surprises.flashes.clear();
        for lookout in &self.lookouts {
            lookout.look(step, wave.amplitude, &mut self.memory.0, &mut self.surprises);
        }
        let mut excess = 0.0;
        for flash in 0..self.surprises.flashes.len().max(1) {
            if excess <= 1.0 {
                excess =
                    self.excess(setup, step, wave.amplitude, self.surprises.flashes.get(flash).copied())?.max(excess);
            }
        }
        let fitting = 0.85 * step.length * excess.powf(-0.25).max(0.2);
        if excess > 1.0 {
            self.limit = fitting;
            return Ok(Some(fitting));
        }
        // The fourth difference of an oscillation passes through zero, so the limit grows only slowly.
        self.limit = if excess > 1e-4 { fitting.min(1.1 * self.limit) } else { 1.5 * self.limit };
        self.turn = Some(self.turn.map_or(0, |turn| (turn + 12) % self.stride));
        Ok(None)
    }

    fn set_demands(&mut self, setup: &Setup, t: f64, stable: f64, wave: Light) {
        let (settings, refinement) = (&setup.settings, setup.settings.refinement());
        let coefficient = COARSEST
            * (refinement * (FINE / wave.cells_per_wavelength).min(1.0)).powi(4)
            * if settings.form == Form::Nonconservative { NONCONSERVATIVE } else { 1.0 };
        let ([x, y, z], around) = (setup.everywhere(), QUIET.1 * stable);
        let region = [x, y, z, Interval::new((t - around).max(0.0), t + around), Interval::at(wave.amplitude)];
        for (quantity, demand) in self.quantities.iter().zip(&mut self.demands) {
            *demand = match quantity.kind {
                Kind::Coefficient => Demand { share: coefficient.max(FINEST), floor: 0.0 },
                Kind::Signal => {
                    let most = Some(quantity.formula.bound(&region, &mut self.memory.1).size());
                    let floor = QUIET.0 * most.filter(|most| most.is_finite()).unwrap_or(0.0);
                    Demand { share: (SIGNAL * refinement.powi(4)).max(FINEST), floor: floor.max(1e-280) }
                }
            };
        }
    }

    /// The largest fourth difference among this step's probes, over what is allowed.
    fn excess(&mut self, setup: &Setup, step: Step, amplitude: f64, hidden: Option<f64>) -> Outcome<f64> {
        let is_calm = hidden.is_none() && !self.surprises.abrupt;
        let (stride, first) = self.turn.filter(|_| is_calm).map_or((1, 0), |turn| (self.stride, turn));
        let Modulation { probes, seekers, quantities, demands, landmarks, worst, .. } = self;
        let (mission, count) = (Mission { setup, quantities, demands, step, amplitude, hidden }, seekers.len());
        share(seekers, 0, &|seeker, part| {
            let always = landmarks.iter().chain([&*worst]).copied().filter(|_| part == 0);
            seeker.look(&mission, probes.every(stride, first, [part, count]).chain(always));
            Extremes::NONE
        });
        let suspect: [bool; 6] = std::array::from_fn(|index| seekers.iter().any(|seeker| seeker.suspect[index]));
        if setup.part.max([suspect.contains(&true).into()]) != [0.0] {
            for (share, suspect) in SHARES.into_iter().chain(hidden).zip(suspect) {
                if setup.part.max([suspect.into()]) != [0.0] {
                    check_medium(setup, step.time(share))?;
                }
            }
        }
        let [x, y, z] = *worst;
        let first = |finding: fn(&Seeker) -> Option<[f64; 4]>| {
            let found = seekers.iter().filter_map(finding);
            found.fold([0.0, x, y, z], |best, next| if order(&next) < order(&best) { next } else { best })
        };
        self.steepest = first(|seeker| seeker.steepest);
        let excess;
        [excess, worst[0], worst[1], worst[2]] = setup.part.first(first(|seeker| seeker.roughest), order);
        Ok(excess)
    }
}
