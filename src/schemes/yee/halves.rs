//! Yee's scheme as the stepper sees it.

use std::sync::Mutex;

use super::absorber::Absorber;
use super::site::{Compliance, Site};
use super::worker::{Job, Worker};
use crate::model::Side;
use crate::schemes::character::Character;
use crate::schemes::curl::{Benches, Crew, Halves, Pass};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Tile};
use crate::simd::FlushDenormals;

/// Long rows let the processor see which memory comes next.
pub const WIDEST_ROW: usize = 8192;
/// The rows of B that are advanced before D follows.
const BAND: usize = 6;

pub fn character() -> Character {
    let remedy = "use method \"wave\" with the conservative form and a WENO reconstruction";
    Character {
        name: "fdtd",
        is_staggered: true,
        reach: None,
        closeness: |inverse_steps| inverse_steps.iter().copied().fold(0.0, f64::hypot),
        rate_weights: [1.0; 2],
        smoothing: None,
        registers: 2,
        cheapness: 8,
        cells_needed: 14.0,
        damping: None,
        near_field: 0.0,
        at_shocks: Some(("method \"fdtd\" rings at shocks".into(), remedy)),
        has_sheets: false,
        clearance: None,
        is_bare: true,
    }
}

pub struct Yee {
    sites: Vec<Site>,
    workers: Benches<Worker>,
    absorber: Absorber,
    /// Passes since the fields were last checked for overflow.
    unchecked: usize,
}

impl Yee {
    pub fn new(setup: &Setup, crew: &dyn Crew) -> Yee {
        let sites: Vec<Site> = setup.components.iter().map(|&component| Site::new(setup, component)).collect();
        let workers = Benches::new(crew, |tiles| Worker::new(setup, &sites, tiles));
        Yee { absorber: Absorber::new(setup, &sites), sites, workers, unchecked: 0 }
    }
}

impl Halves for Yee {
    fn works_in_place(&self) -> bool {
        !self.sites.iter().any(|site| matches!(site.compliance, Compliance::InRows))
    }

    fn set_time(&mut self, side: Side, t: f64) -> Extremes {
        let _flush = FlushDenormals::begin();
        let driving = self.sites.iter_mut().filter(|site| site.component.side != side);
        driving.map(|site| site.set_time(t)).reduce(Extremes::merge).unwrap_or(Extremes([1.0; 2]))
    }

    fn advance(&mut self, setup: &Setup, crew: &mut dyn Crew, side: Side, states: Pass, t: f64, dt: f64) -> Extremes {
        let (Pass { from, to }, _flush) = (states, FlushDenormals::begin());
        self.unchecked = (self.unchecked + 1) % 15;
        if side == Side::Magnetic {
            self.absorber.remember(from.unwrap_or(to));
        }
        let job =
            Job { setup, sites: &self.sites, side, state: from, next: &to.writer(), dt, check: self.unchecked == 0 };
        let found = crew.sweep(&|member, layers| {
            let mut worker = self.workers.of(member);
            worker.begin(layers.tile());
            std::iter::from_fn(|| layers.take(BAND))
                .fold(Extremes::NONE, |found, band| found.merge(worker.run(&job, &band)))
        });
        if side == Side::Magnetic {
            self.absorber.apply(to, t, dt);
        }
        let written =
            self.sites.iter().enumerate().filter(|(_, site)| site.component.side == side && !crew.pads_rows());
        written.for_each(|(variable, site)| to.pad(variable, &site.lattice[0]));
        found
    }

    /// D follows B down the rows.
    fn advance_both(
        &mut self,
        setup: &Setup,
        crew: &mut dyn Crew,
        states: Pass,
        lengths: [f64; 2],
    ) -> Option<[Extremes; 2]> {
        // A nonlinear H reads B in the row before, which the first pass may not have reached.
        let is_simple = setup.grid.dimensions() == 2 && setup.medium.is_linear(Side::Magnetic);
        if !(is_simple && crew.pads_rows() && self.absorber.is_idle()) {
            return None;
        }
        self.unchecked = (self.unchecked + 1) % 15;
        let (state, next) = (states.from, &states.to.writer());
        let job = |side, dt| Job { setup, sites: &self.sites, side, state, next, dt, check: self.unchecked == 0 };
        let (kick, drift) = (job(Side::Magnetic, lengths[0]), job(Side::Electric, lengths[1]));
        let rows = |tile: &Tile, rows| Tile([tile.0[0].clone(), rows, 0..1]);
        let driving_d = Mutex::new(Extremes::NONE);
        let driving_b = crew.sweep(&|member, layers| {
            let mut worker = self.workers.of(member);
            let (mut found, mut waiting) = ([Extremes::NONE; 2], None);
            worker.begin(layers.tile());
            while let Some(band) = layers.take(BAND) {
                let last = band.0[1].end - 1;
                let behind = waiting.replace(last).unwrap_or(band.0[1].start);
                found[0] = found[0].merge(worker.run(&kick, &band));
                found[1] = found[1].merge(worker.run(&drift, &rows(&band, behind..last)));
            }
            worker.waiting.extend(waiting.map(|last| rows(layers.tile(), last..last + 1)));
            driving_d.lock().iter_mut().for_each(|all| **all = all.merge(found[1]));
            found[0]
        });
        let edges = crew.each(&|member| {
            let (mut worker, mut found) = (self.workers.of(member), Extremes::NONE);
            while let Some(row) = worker.waiting.pop() {
                worker.begin(&row);
                found = found.merge(worker.run(&drift, &row));
            }
            found
        });
        Some([driving_b, driving_d.into_inner().map_or(edges, |body| body.merge(edges))])
    }
}
