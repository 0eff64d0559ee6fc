//! Yee's scheme (FDTD) on D and B, for comparison.
//!
//! Each component of D lies on the faces across its own axis, and each of B on the faces across the
//! other two. A step kicks B by half a step, drifts D by a whole one and kicks B again, which is
//! leapfrog for any sequence of step lengths. The closing kick is merged with the next opening one.

mod absorber;
mod staggering;
mod worker;

pub use staggering::{centred_fields, restaggered};

use std::sync::Mutex;

use super::setup::Setup;
use super::state::State;
use super::team::Team;
use super::tiles::{Extremes, Tile};
use super::{Scheme, Speeds, Step, Verdict, breakdown};
use crate::expr::{Deps, Graph, Lattice, Reuse, Sampler};
use crate::model::{Component, Outcome, Side};
use crate::numerics::WIDEST;
use crate::simd::FlushDenormals;
use absorber::Absorber;
use worker::{Job, Worker};

/// Long rows let the processor see which memory comes next.
const WIDEST_ROW: usize = 8192;
/// The rows of B that are advanced before D follows.
const BAND: usize = 6;

/// The law of one component, on that component's own points.
struct Site {
    component: Component,
    lattice: Lattice,
    /// Group 0 gives the field, then 1/κ if no table holds it; group 1 is 1/κ if one does.
    sampler: Sampler,
    /// Whether the law reads the other components of its side.
    coupled: bool,
    compliance: Compliance,
}

/// Where 1/κ, which bounds the wave speed, comes from.
#[derive(Clone, Copy)]
enum Compliance {
    Fixed(Extremes),
    Tabled,
    InRows,
}

pub struct Yee {
    sites: Vec<Site>,
    workers: Team<Worker>,
    absorber: Absorber,
    /// A pass is bound by memory, so it works in place if it cannot fail. Where only the pass itself
    /// finds the wave speed, it writes here instead.
    next: Option<State>,
    /// How far B lags behind D.
    lag: f64,
    /// Passes since the fields were last checked for overflow.
    unchecked: usize,
}

impl Site {
    fn new(setup: &Setup, component: Component) -> Site {
        let (graph, isa) = (&Graph::default(), setup.hardware.isa);
        let (side, lattice) = (component.side as usize, setup.lattice(setup.staggering(component)));
        let (field, compliance) = staggering::law(setup, graph, component);
        let kind = if !compliance.deps().meets(Deps::TIME | Deps::INPUT) {
            let mut found = Extremes::NONE;
            setup.empty_state().visit(setup, graph, &[compliance], &lattice, 0.0, |_, _, values| {
                found = found.merge(Extremes(crate::simd::extremes(isa, values)))
            });
            Compliance::Fixed(found)
        } else if Sampler::tabulates(&lattice, compliance) {
            Compliance::Tabled
        } else {
            Compliance::InRows
        };
        let both = [field, compliance];
        let groups: [&[_]; 2] = match kind {
            Compliance::Fixed(_) => [&both[..1], &[]],
            Compliance::Tabled => [&both[..1], &both[1..]],
            Compliance::InRows => [&both, &[]],
        };
        let coupled = !setup.medium.is_linear(Side::BOTH[side]);
        Site {
            component,
            sampler: Sampler::new(graph, &lattice, &groups, Reuse::Often, isa),
            lattice,
            coupled,
            compliance: kind,
        }
    }

    fn set_time(&mut self, t: f64) -> Extremes {
        self.sampler.set_time(t);
        match self.compliance {
            Compliance::Fixed(found) => found,
            _ => self.sampler.tabled_extremes(1).map_or(Extremes::NONE, Extremes),
        }
    }
}

impl Yee {
    pub fn new(setup: &Setup) -> Yee {
        let sites: Vec<Site> = setup.components.iter().map(|&component| Site::new(setup, component)).collect();
        let next = sites.iter().any(|site| matches!(site.compliance, Compliance::InRows)).then(|| setup.empty_state());
        let widest = if setup.grid.dimensions() == 2 { WIDEST_ROW } else { WIDEST };
        let workers = Team::new(&setup.layout(), &[setup.layout().cells()], widest, setup.workers(), |tiles| {
            Worker::new(setup, &sites, tiles)
        });
        Yee { absorber: Absorber::new(setup, &sites), sites, workers, next, lag: 0.0, unchecked: 0 }
    }

    /// Samples the laws that drive `side` at `t`. Returns their 1/κ, as far as it is known before a pass.
    fn set_time(&mut self, side: Side, t: f64) -> Extremes {
        let _flush = FlushDenormals::begin();
        let driving = self.sites.iter_mut().filter(|site| site.component.side != side);
        driving.map(|site| site.set_time(t)).reduce(Extremes::merge).unwrap_or(Extremes([1.0; 2]))
    }

    /// Advances one side by `dt`, from the other side's fields at `t`. D is driven by the B that the
    /// pass before wrote. Returns the greatest 1/κ of the driving side.
    fn pass(&mut self, setup: &Setup, state: &mut State, side: Side, t: f64, dt: f64) -> Outcome<f64> {
        let (known, _flush) = (self.set_time(side, t), FlushDenormals::begin());
        known.sound().ok_or_else(|| breakdown::explain(setup, &[state], t))?;
        self.unchecked = (self.unchecked + 1) % 15;
        if side == Side::Magnetic {
            self.absorber.remember(state);
        }
        let (from, to) = match &mut self.next {
            Some(next) => (Some(&*state), next),
            None => (None, state),
        };
        let job =
            Job { setup, sites: &self.sites, side, state: from, next: &to.writer(), dt, check: self.unchecked == 0 };
        let found = self.workers.run(|worker, mut layers| {
            worker.begin(layers.tile);
            std::iter::from_fn(|| layers.take(BAND))
                .fold(Extremes::NONE, |found, band| found.merge(worker.run(&job, &band)))
        });
        if side == Side::Magnetic {
            self.absorber.apply(to, t, dt);
        }
        for (variable, site) in self.sites.iter().enumerate().filter(|(_, site)| site.component.side == side) {
            if !self.workers.pads_rows(&to.layout) {
                to.pad(variable, &site.lattice[0]);
            }
        }
        known.merge(found).sound().ok_or_else(|| breakdown::explain(setup, &[from.unwrap_or(to), to], t))
    }

    /// Both passes of a step, with D following B down the rows, so that memory is crossed once. The laws have
    /// been sampled, and each tile spans whole rows. Returns the 1/κ that the pass of B met, and that of D.
    fn both_passes(&mut self, setup: &Setup, state: &mut State, step: Step) -> [Extremes; 2] {
        self.unchecked = (self.unchecked + 1) % 15;
        let (state, next) = match &mut self.next {
            Some(next) => (Some(&*state), &next.writer()),
            None => (None, &state.writer()),
        };
        let job = |side, dt| Job { setup, sites: &self.sites, side, state, next, dt, check: self.unchecked == 0 };
        let (kick, drift) = (job(Side::Magnetic, self.lag + 0.5 * step.length), job(Side::Electric, step.length));
        let rows = |tile: &Tile, rows| Tile([tile.0[0].clone(), rows, 0..1]);
        let driving_d = Mutex::new(Extremes::NONE);
        let driving_b = self.workers.run(|worker, mut layers| {
            let (mut found, mut waiting) = ([Extremes::NONE; 2], None);
            worker.begin(layers.tile);
            while let Some(band) = layers.take(BAND) {
                let last = band.0[1].end - 1;
                let behind = waiting.replace(last).unwrap_or(band.0[1].start);
                found[0] = found[0].merge(worker.run(&kick, &band));
                found[1] = found[1].merge(worker.run(&drift, &rows(&band, behind..last)));
            }
            worker.waiting.extend(waiting.map(|last| rows(layers.tile, last..last + 1)));
            driving_d.lock().iter_mut().for_each(|all| **all = all.merge(found[1]));
            found[0]
        });
        let edges = self.workers.each(|worker| {
            let mut found = Extremes::NONE;
            while let Some(row) = worker.waiting.pop() {
                worker.begin(&row);
                found = found.merge(worker.run(&drift, &row));
            }
            found
        });
        [driving_b, driving_d.into_inner().map_or(edges, |body| body.merge(edges))]
    }
}

impl Scheme for Yee {
    fn step(&mut self, setup: &Setup, state: &mut State, step: Step) -> Outcome<Verdict> {
        let times = [step.start, step.time(0.5)];
        let known = [self.set_time(Side::Magnetic, times[0]), self.set_time(Side::Electric, times[1])];
        let speed_of = |found: [Extremes; 2], states: &[&State]| -> Outcome<f64> {
            let most = |pass: usize| found[pass].sound().ok_or_else(|| breakdown::explain(setup, states, times[pass]));
            Ok((most(0)? * most(1)?).sqrt())
        };
        if self.next.is_none() && speed_of(known, &[state])? > step.speed_limit {
            return speed_of(known, &[state]).map(Verdict::TooFast);
        }
        // A nonlinear H reads B in the row before, which the first pass may not have reached.
        let in_one_go = setup.grid.dimensions() == 2 && setup.medium.is_linear(Side::Magnetic);
        let speed = if in_one_go && self.workers.pads_rows(&state.layout) && self.absorber.is_idle() {
            let found = self.both_passes(setup, state, step);
            speed_of([0, 1].map(|pass| known[pass].merge(found[pass])), &[state, self.next.as_ref().unwrap_or(state)])?
        } else {
            let electric = self.pass(setup, state, Side::Magnetic, times[0], self.lag + 0.5 * step.length)?;
            (electric * self.pass(setup, state, Side::Electric, times[1], step.length)?).sqrt()
        };
        if speed > step.speed_limit {
            return Ok(Verdict::TooFast(speed));
        }
        self.next.iter_mut().for_each(|next| std::mem::swap(state, next));
        self.lag = 0.5 * step.length;
        Ok(Verdict::Taken(Speeds { first: speed, last: speed, peak: speed }))
    }

    fn settle(&mut self, setup: &Setup, state: &mut State, t: f64) -> Outcome<()> {
        if self.lag > 0.0 {
            self.pass(setup, state, Side::Magnetic, t, self.lag)?;
            self.lag = 0.0;
            let Some(next) = &self.next else { return Ok(()) };
            for variable in
                (0..setup.components.len()).filter(|&variable| setup.components[variable].side == Side::Magnetic)
            {
                state
                    .layout
                    .rows()
                    .for_each(|row| state.row_mut(variable, row).copy_from_slice(next.row(variable, row)));
            }
        }
        Ok(())
    }
}
