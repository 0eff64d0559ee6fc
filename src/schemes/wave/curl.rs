//! The wave scheme as the stepper sees it.

use super::contrast;
use super::contrast::{Common, Contrast};
use super::crossing::Crosser;
use super::equations::Equations;
use super::job::Job;
use super::worker::Worker;
use crate::model::{Archive, Form, Named, Unknowns};
use crate::schemes::centring::Centring;
use crate::schemes::character::Character;
use crate::schemes::curl::{Benches, Crew, Crossing, Curl, Update};
use crate::schemes::settings::Settings;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, State};

pub fn character(settings: &Settings) -> Character {
    let (reconstruction, reach) = (settings.reconstruction, settings.reconstruction.reach());
    let rings = format!("reconstruction \"{}\" rings at shocks", reconstruction.name());
    Character {
        name: reconstruction.name(),
        is_staggered: false,
        reach: Some(reach),
        closeness: |inverse_steps| inverse_steps.iter().sum(),
        rate_weights: settings.stepper.rate_weights(),
        smoothing: (settings.unknowns == Unknowns::Points).then_some([1.3, 1.6, 1.3]),
        registers: 4,
        cheapness: 1,
        cells_needed: [14.0, 9.0, 7.0][reach - 3],
        damping: Some(reach),
        // WENO ends the near field where its nonlinear weights begin. With linear ones it fades slowly.
        near_field: if reconstruction.is_linear() { 32.0 } else { reach as f64 + 5.9 },
        at_shocks: match settings.form {
            Form::Nonconservative => Some((
                "form \"nonconservative\" moves shocks at the wrong speed".into(),
                "use form \"conservative\" with a WENO reconstruction",
            )),
            Form::Conservative => {
                reconstruction.is_linear().then_some((rings, "use a WENO reconstruction, such as \"weno5z\""))
            }
        },
        has_sheets: false,
        clearance: None,
        is_bare: false,
    }
}

pub struct Wave {
    equations: Equations,
    workers: Benches<Worker>,
    crosser: Option<Crosser>,
    /// While the medium may yet need one impedance for all faces: the search for that, and the steps until the next.
    contrast: Option<(Contrast, u32)>,
    common: Option<Common>,
}

impl Wave {
    pub fn new(setup: &Setup, crew: &dyn Crew, speed: f64) -> Wave {
        Wave { contrast: Contrast::of(setup).map(|contrast| (contrast, 0)), ..Wave::with(setup, crew, speed, None) }
    }

    fn with(setup: &Setup, crew: &dyn Crew, speed: f64, common: Option<Common>) -> Wave {
        let equations = Equations::new(setup, speed, common);
        let workers = Benches::new(crew, |tiles| Worker::new(setup, &equations, tiles));
        let crosser = setup.grid.is_oblique().then(|| Crosser::new(setup, crew, &equations));
        Wave { equations, workers, crosser, contrast: None, common }
    }
}

impl Curl for Wave {
    fn apply(&mut self, setup: &Setup, crew: &mut dyn Crew, t: f64, from: &mut State, stage: Update) -> Extremes {
        let (known, equations) = (self.equations.set_time(t), &self.equations);
        known.merge(stage.write(setup, crew, from, None, Some(&equations.line), |member, layers, writing, _| {
            self.workers.of(member).run(&Job { setup, equations, writing }, layers)
        }))
    }

    fn cross(&mut self, setup: &Setup, crew: &mut dyn Crew, from: &State, crossing: Crossing) -> Extremes {
        self.crosser.as_ref().map_or(Extremes::NONE, |own| own.add(setup, crew, &self.equations, from, crossing))
    }

    fn front_speed(&self) -> f64 {
        self.equations.sampler.front_speed()
    }

    fn begin_step(&mut self, setup: &Setup, crew: &mut dyn Crew, t: f64, speed_limit: f64) {
        let Some((contrast, countdown)) = &mut self.contrast else { return };
        if *countdown > 0 && !contrast.threatens(setup, t, speed_limit) {
            return *countdown -= 1;
        }
        *countdown = contrast::INTERVAL;
        match contrast.common(setup, crew, t) {
            Some(common) => *self = Wave::with(setup, crew, f64::NAN, Some(common)),
            None if contrast.is_at_rest() => self.contrast = None,
            None => {}
        }
    }

    fn remember(&self, archive: &mut Archive) {
        archive.put("common_impedance", self.common.iter().flat_map(|common| [common.impedance, common.upwinding]));
        archive.put("contrast_countdown", self.contrast.iter().map(|watch| f64::from(watch.1)));
    }

    fn recall(&mut self, setup: &Setup, crew: &dyn Crew, archive: &Archive) {
        if let Ok([impedance, upwinding]) = archive.get("common_impedance") {
            *self = Wave::with(setup, crew, f64::NAN, Some(Common { impedance, upwinding }));
        } else if let (Some(watch), Ok([countdown])) = (&mut self.contrast, archive.get("contrast_countdown")) {
            watch.1 = countdown as u32;
        }
    }
}

/// Its state needs no centring.
pub struct Collocated;

impl Centring for Collocated {}
