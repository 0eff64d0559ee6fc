//! Yee's scheme (FDTD) on D and B, for comparison.
//!
//! Each component of D lies on the faces across its own axis, and each of B on the faces across the
//! other two. A step kicks B by half a step, drifts D by a whole one and kicks B again, which is
//! leapfrog for any sequence of step lengths. The closing kick is merged with the next opening one.

mod absorber;
mod staggering;
mod worker;

pub use staggering::{centred_fields, restaggered};

use super::setup::Setup;
use super::state::State;
use super::tiles::{Extremes, Team};
use super::{Scheme, Speeds, Step, Verdict, breakdown};
use crate::expr::{Deps, Graph, Lattice, Reuse, Sampler};
use crate::model::{Component, Outcome, Side};
use crate::simd::FlushDenormals;
use absorber::Absorber;
use worker::{Job, Worker};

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
    next: State,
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
            setup.empty_state().visit(graph, &[compliance], &lattice, 0.0, isa, |_, _, values| {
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
        let next = setup.empty_state();
        let workers = Team::new(next.layout.shape, setup.workers(), |tiles| Worker::new(setup, &sites, tiles));
        Yee { absorber: Absorber::new(setup, &sites), sites, workers, next, lag: 0.0, unchecked: 0 }
    }

    /// Writes one side of `state`, advanced by `dt`, to `self.next`, from the other side's fields at `t`.
    /// D is driven by the B that the pass before left there. Returns the greatest 1/κ of the driving side.
    fn pass(&mut self, setup: &Setup, state: &State, side: Side, t: f64, dt: f64) -> Outcome<f64> {
        let _flush = FlushDenormals::begin();
        let driving = self.sites.iter_mut().filter(|site| site.component.side != side);
        let known = driving.fold(Extremes::NONE, |known, site| known.merge(site.set_time(t)));
        self.unchecked = (self.unchecked + 1) % 15;
        let job =
            Job { setup, sites: &self.sites, side, state, next: self.next.writer(), dt, check: self.unchecked == 0 };
        let found = self.workers.run(|worker, tiles| worker.run(&job, tiles));
        if side == Side::Magnetic {
            self.absorber.apply(state, &mut self.next, t, dt);
        }
        for (variable, site) in self.sites.iter().enumerate().filter(|(_, site)| site.component.side == side) {
            if !self.workers.pads_rows(&state.layout) {
                self.next.pad(variable, &site.lattice[0]);
            }
        }
        let merged = known.merge(found);
        let driven = self.sites.iter().any(|site| site.component.side != side);
        merged
            .sound()
            .map(|most| if driven { most } else { 1.0 })
            .ok_or_else(|| breakdown::explain(setup, &[state, &self.next], t))
    }
}

impl Scheme for Yee {
    fn step(&mut self, setup: &Setup, state: &mut State, step: Step) -> Outcome<Verdict> {
        let electric = self.pass(setup, state, Side::Magnetic, step.start, self.lag + 0.5 * step.length)?;
        let magnetic = self.pass(setup, state, Side::Electric, step.time(0.5), step.length)?;
        let speed = (electric * magnetic).sqrt();
        if speed > step.speed_limit {
            return Ok(Verdict::TooFast(speed));
        }
        std::mem::swap(state, &mut self.next);
        self.lag = 0.5 * step.length;
        Ok(Verdict::Taken(Speeds { first: speed, last: speed, peak: speed }))
    }

    fn settle(&mut self, setup: &Setup, state: &mut State, t: f64) -> Outcome<()> {
        if self.lag > 0.0 {
            self.pass(setup, state, Side::Magnetic, t, self.lag)?;
            self.lag = 0.0;
            for (variable, _) in
                setup.components.iter().enumerate().filter(|(_, component)| component.side == Side::Magnetic)
            {
                state
                    .layout
                    .rows()
                    .for_each(|row| state.row_mut(variable, row).copy_from_slice(self.next.row(variable, row)));
            }
        }
        Ok(())
    }
}
