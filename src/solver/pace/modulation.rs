//! Shortens a step until it resolves the medium's own variation in time.
//!
//! The watched quantities are 1/κₑ and 1/κₕ at the fields' present amplitude, and like measures of conduction and poles. A step resolves one
//! if its fourth difference over quarters of the step is a small share of its value; the
//! Runge-Kutta weights then integrate it to 3% of that share.

use super::probes::Probes;
use super::scout::{Mission, SHARES, Scout, order};
use crate::expr::{Deps, Formula, Graph, Interval, Node, Unary};
use crate::model::{Form, Method, Outcome, Settings, Side};
use crate::solver::audit::Wave;
use crate::solver::response::{Response, Sampling};
use crate::solver::setup::Setup;
use crate::solver::team::share;
use crate::solver::tiles::Extremes;
use crate::solver::{Step, breakdown};

/// The share allowed at the default CFL number, however coarse the grid.
const COARSEST: f64 = 1e-3;
/// Beyond this many cells per wavelength, the steps that a medium needs shrink with the cells, so
/// that refining the grid or halving `cfl` refines every step and the scheme keeps its order.
const FINE: f64 = 64.0;
/// Below this share, rounding would pass for variation.
const FINEST: f64 = 1e-11;
/// The non-conservative form integrates the medium's rate of change, and its errors do not average out.
const NONCONSERVATIVE: f64 = 0.02;
/// Each step looks at one cell in this many, in turn, and at the worst cell so far.
const STRIDE: usize = 31;
/// A step of FDTD costs a tenth as much, so on a large grid it looks at fewer.
const SPARSE_STRIDE: usize = 251;
/// A thread of its own pays for this many probes in a step.
const PROBES_PER_SCOUT: usize = 1024;

pub struct Modulation {
    /// The longest step that is expected to pass.
    pub limit: f64,
    quantities: Vec<Formula>,
    scouts: Vec<Scout>,
    probes: Probes,
    stride: usize,
    /// The first probe of the next step; `None` to look at all.
    turn: Option<usize>,
    worst: [f64; 3],
    bounds: Vec<Interval>,
}

impl Modulation {
    pub fn of(setup: &Setup) -> Option<Modulation> {
        let graph = &Graph::default();
        let mut slopes = watched(setup, graph);
        slopes.retain(|node| node.deps().meets(Deps::TIME));
        slopes.sort_by_key(|node| node.id);
        slopes.dedup();
        let deps = slopes.iter().map(|node| node.deps()).reduce(|a, b| a | b)?;
        let probes = Probes::new(&setup.grid, deps, &setup.part.cells);
        let sparse = setup.settings.method == Method::Fdtd && probes.count() > 16 * SPARSE_STRIDE;
        let stride = if sparse { SPARSE_STRIDE } else { STRIDE };
        let scouts = (probes.count() / (stride * PROBES_PER_SCOUT)).min(probes.rows()).clamp(1, setup.workers());
        Some(Modulation {
            limit: f64::INFINITY,
            quantities: slopes.iter().map(|node| node.formula()).collect(),
            scouts: (0..scouts).map(|_| Scout::new(graph, &slopes, setup.hardware.isa)).collect(),
            probes,
            stride,
            turn: None,
            worst: setup.grid.centre([0; 3]),
            bounds: Vec::new(),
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

    /// A shorter length to try, no less than `shortest`, unless `step` will do.
    pub fn shorten(&mut self, setup: &Setup, step: Step, wave: Wave, shortest: f64) -> Outcome<Option<f64>> {
        let settings = &setup.settings;
        let refinement =
            settings.cfl / Settings::default_for(settings.method).cfl * (FINE / wave.cells_per_wavelength).min(1.0);
        let tolerance = (COARSEST
            * refinement.powi(4)
            * if settings.form == Form::Nonconservative { NONCONSERVATIVE } else { 1.0 })
        .max(FINEST);
        let excess = self.roughness(setup, step, wave.amplitude, 0.5 * tolerance)? / tolerance;
        let fitting = (0.85 * step.length * excess.powf(-0.25).max(0.2)).max(shortest);
        if excess > 1.0 && step.length > 2.0 * shortest {
            self.limit = fitting;
            return Ok(Some(fitting));
        }
        // The fourth difference of an oscillation passes through zero, so the limit grows only slowly.
        self.limit = if excess > 1e-4 { fitting.min(1.1 * self.limit) } else { 1.5 * self.limit };
        self.turn = Some(self.turn.map_or(0, |turn| (turn + 12) % self.stride));
        Ok(None)
    }

    /// The largest relative fourth difference among this step's probes; see [`Mission::notable`].
    fn roughness(&mut self, setup: &Setup, step: Step, amplitude: f64, notable: f64) -> Outcome<f64> {
        let hidden =
            (0..self.quantities.len()).find_map(|quantity| self.hidden_extreme(setup, quantity, step, amplitude));
        let (stride, first) = self.turn.filter(|_| hidden.is_none()).map_or((1, 0), |turn| (self.stride, turn));
        let Modulation { probes, scouts, quantities, worst, .. } = self;
        let (mission, count) = (Mission { setup, quantities, step, amplitude, notable, hidden }, scouts.len());
        share(scouts, 0, &|scout, part| {
            scout.look(&mission, probes.every(stride, first, [part, count]).chain((part == 0).then_some(*worst)));
            Extremes::NONE
        });
        let suspect: [bool; 6] = std::array::from_fn(|index| scouts.iter().any(|scout| scout.suspect[index]));
        let [x, y, z] = *worst;
        let found = scouts.iter().filter_map(|scout| scout.roughest);
        let own = found.fold([0.0, x, y, z], |best, next| if order(&next) < order(&best) { next } else { best });
        if setup.part.max([suspect.contains(&true).into()]) != [0.0] {
            for (share, suspect) in SHARES.into_iter().chain(hidden).zip(suspect) {
                if setup.part.max([suspect.into()]) != [0.0] {
                    breakdown::check_medium(setup, step.time(share))?;
                }
            }
        }
        let roughest;
        [roughest, worst[0], worst[1], worst[2]] = setup.part.first(own, order);
        Ok(roughest)
    }

    /// The share of the step at which a quantity may go far outside its range at the sampled times.
    /// Interval bounds over the whole grid point the way, so a brief flash is not stepped over.
    fn hidden_extreme(&mut self, setup: &Setup, quantity: usize, step: Step, amplitude: f64) -> Option<f64> {
        let space = |axis: usize| {
            setup.grid.axes().get(axis).map_or(Interval::at(0.0), |axis| Interval::new(axis.low, axis.high))
        };
        let mut bound = |from: f64, to: f64| {
            let region =
                [space(0), space(1), space(2), Interval::new(step.time(from), step.time(to)), Interval::at(amplitude)];
            self.quantities[quantity].bound(&region, &mut self.bounds)
        };
        let (whole, start) = (bound(0.0, 1.0), bound(0.0, 0.0));
        if whole == start {
            return None;
        }
        let sampled = SHARES.map(|share| bound(share, share));
        for sign in [1.0, -1.0] {
            let reach = |range: Interval| if sign > 0.0 { range.high } else { -range.low };
            let (least, most) = sampled.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), &range| {
                (reach(range).min(least), reach(range).max(most))
            });
            let surprising = |range: Interval| reach(range) > most + 0.5 * (most - least) + 1e-6 * most.abs();
            let (mut from, mut to, mut range) = (0.0, 1.0, whole);
            while surprising(range) && to - from > 1e-9 {
                let middle = 0.5 * (from + to);
                if reach(bound(middle, middle)) > 0.5 * (most + reach(range)) {
                    return Some(middle);
                }
                let (early, late) = (bound(from, middle), bound(middle, to));
                (from, to, range) =
                    if reach(early) >= reach(late) { (from, middle, early) } else { (middle, to, late) };
            }
        }
        None
    }
}

/// Positive quantities whose variation a step must resolve. Their input is the amplitude of E.
fn watched<'g>(setup: &Setup, graph: &'g Graph) -> Vec<Node<'g>> {
    let (medium, mut watched) = (&setup.medium, Vec::new());
    // Rates count by what they do in the time that a well resolved wave takes for a radian.
    let moment = 4.0 / (setup.closeness() * medium.units.light_speed());
    let softened = |rate: Node<'g>| {
        ((rate * moment).square() + 1.0).sqrt().recip() * (rate * moment).apply(Unary::Tanh).apply(Unary::Exp)
    };
    for side in Side::BOTH {
        let size = graph.input(0) / medium.units.as_electric(side);
        let response = Response::new(graph, medium, side, [true; 3], Sampling::Point, &|formula| formula);
        let half = std::f64::consts::FRAC_1_SQRT_2;
        let directions = [
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 0.0, 1.0],
            [half, half, 0.0],
            [half, 0.0, half],
            [0.0, half, half],
        ];
        let count = if medium.tensors[side as usize].is_some() { 6 } else { 1 };
        watched.extend(directions[..count].iter().map(|&unit| response.slope_along(unit, size)));
        watched.push(softened(graph.import(&medium.conductivities[side as usize]) / medium.units.vacuum(side)));
    }
    for (name, parameter) in medium.poles.iter().flat_map(|pole| pole.kind.parameters().iter().zip(&pole.parameters)) {
        let value = graph.import(parameter);
        watched.push(softened(if *name == "tau" {
            value.recip()
        } else if *name == "delta_eps" {
            value / moment
        } else {
            value
        }));
    }
    watched
}
