//! The wave-propagation scheme: reconstruction, Riemann problems and Runge-Kutta stages.

mod conductors;
mod contrast;
mod equations;
mod fields;
mod job;
mod patches;
mod rates;
mod sweeps;
mod upcoming;
mod worker;

use super::halo::{Halo, core_and_rim};
use super::setup::Setup;
use super::state::State;
use super::team::Team;
use super::{Scheme, Speeds, Step, Verdict, breakdown};
use crate::model::{Archive, Outcome};
use crate::numerics::{END, START, Stage, WIDEST};
use contrast::{Common, Contrast};
use equations::Equations;
use job::Job;
use worker::Worker;

/// A sharp front counts as a wave of this many times its speed, so it crosses about one cell in a step.
const FRONT_WEIGHT: f64 = 2.0;
/// But as no more than this many times the speed of light: where two fronts meet, theirs has no bound.
const FASTEST_FRONT: f64 = 100.0;

pub struct Wave {
    equations: Equations,
    /// For the cells whose stencils stay within this rank's part, and for the others.
    core: Team<Worker>,
    rim: Team<Worker>,
    halo: Halo,
    /// Those after [`START`].
    registers: [State; 3],
    /// While the medium may yet need one impedance for all faces: the search for that, and the steps until the next.
    contrast: Option<(Contrast, u32)>,
    common: Option<Common>,
}

impl Wave {
    /// `speed` is the greatest wave speed now, and so for good if the medium is linear and at rest.
    pub fn new(setup: &Setup, speed: f64) -> Wave {
        let equations = Equations::new(setup, speed, None);
        let [core, rim] = teams(setup, &equations);
        Wave {
            equations,
            core,
            rim,
            halo: Halo::new(setup),
            registers: [(); 3].map(|()| setup.empty_state()),
            contrast: Contrast::of(setup).map(|contrast| (contrast, 0)),
            common: None,
        }
    }

    fn share_impedance(&mut self, setup: &Setup, common: Common) {
        (self.contrast, self.common) = (None, Some(common));
        self.equations = Equations::new(setup, f64::NAN, self.common);
        [self.core, self.rim] = teams(setup, &self.equations);
    }

    fn watch_contrast(&mut self, setup: &Setup, step: Step) {
        let Some((contrast, countdown)) = &mut self.contrast else { return };
        if *countdown > 0 && !contrast.threatens(setup, step) {
            return *countdown -= 1;
        }
        *countdown = contrast::INTERVAL;
        match contrast.common(setup, step.start) {
            Some(common) => self.share_impedance(setup, common),
            None if contrast.is_at_rest() => self.contrast = None,
            None => {}
        }
    }

    /// Returns the greatest wave speed that it met.
    fn stage(&mut self, setup: &Setup, start: &mut State, stage: &Stage, last: bool, step: Step) -> Outcome<f64> {
        let Wave { equations, core, rim, halo, registers: [first, second, third], .. } = self;
        let (t, mut registers) = (step.time(stage.time), [start, first, second, third].map(Some));
        let [from, to] = [stage.from, stage.to]
            .map(|register| registers[register].take().expect("a stage writes another register than it reads"));
        let [start, other] = [START, stage.other].map(|register| registers[register].as_deref());
        let (mut found, equations) = (equations.set_time(t), &*equations);
        let mut sweep = |team: &mut Team<Worker>, from: &State, after_tile: &(dyn Fn() + Sync)| {
            let [start, other] = [start, other].map(|register| register.unwrap_or(from));
            let (base, blend) = match stage.weights {
                [0.0, 0.0] => (start, None),
                [1.0, 0.0] => (from, None),
                weights => (from, Some((weights, start, other))),
            };
            let job = Job { setup, equations, from, to: to.writer(), base, blend, dt: step.length * stage.share, last };
            found = found.merge(team.run(|worker, layers| (worker.run(&job, layers), after_tile()).0));
        };
        halo.send(from, |keep_moving| sweep(core, from, keep_moving));
        halo.receive(from);
        sweep(rim, from, &|| {});
        if !(core.pads_rows(&to.layout) && rim.pads_rows(&to.layout)) {
            to.pad_all(&equations.line, setup.workers());
        }
        let [speed, front] = setup.part.max([found.sound().unwrap_or(f64::INFINITY), equations.sampler.front_speed()]);
        if speed == f64::INFINITY {
            return Err(breakdown::explain(setup, &[from, to], t));
        }
        Ok(speed.max((FRONT_WEIGHT * front).min(FASTEST_FRONT * speed)))
    }
}

fn teams(setup: &Setup, equations: &Equations) -> [Team<Worker>; 2] {
    let (core, rim) = core_and_rim(setup);
    [&[core][..], &rim].map(|boxes| {
        Team::new(&setup.layout(), boxes, WIDEST, setup.workers(), |tiles| Worker::new(setup, equations, tiles))
    })
}

impl Scheme for Wave {
    fn remember(&self, archive: &mut Archive) {
        archive.put("common_impedance", self.common.iter().flat_map(|common| [common.impedance, common.upwinding]));
        archive.put("contrast_countdown", self.contrast.iter().map(|watch| f64::from(watch.1)));
    }

    fn recall(&mut self, setup: &Setup, archive: &Archive) {
        if let Ok([impedance, upwinding]) = archive.get("common_impedance") {
            self.share_impedance(setup, Common { impedance, upwinding });
        } else if let (Some(watch), Ok([countdown])) = (&mut self.contrast, archive.get("contrast_countdown")) {
            watch.1 = countdown as u32;
        }
    }

    fn spare(&mut self) -> Option<&mut State> {
        Some(&mut self.registers[1])
    }

    fn step(&mut self, setup: &Setup, state: &mut State, step: Step) -> Outcome<Verdict> {
        self.watch_contrast(setup, step);
        let mut speeds = Speeds { first: 0.0, last: 0.0, peak: 0.0 };
        let stages = setup.settings.stepper.stages();
        for (index, stage) in stages.iter().enumerate() {
            let speed = self.stage(setup, state, stage, index + 1 == stages.len(), step)?;
            if speed > step.speed_limit {
                return Ok(Verdict::TooFast(speed));
            }
            speeds = Speeds {
                first: if index == 0 { speed } else { speeds.first },
                last: speed,
                peak: speed.max(speeds.peak),
            };
        }
        std::mem::swap(state, &mut self.registers[END - 1]);
        Ok(Verdict::Taken(speeds))
    }
}
