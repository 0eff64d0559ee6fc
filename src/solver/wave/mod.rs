//! The wave-propagation scheme: reconstruction, Riemann problems and SSPRK(10,4).

mod conductors;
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
use crate::model::Outcome;
use crate::numerics::{Register, STAGES, WIDEST};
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
    middle: State,
    even: State,
    odd: State,
}

impl Wave {
    /// `speed` is the greatest wave speed now, and so for good if the medium is linear and at rest.
    pub fn new(setup: &Setup, speed: f64) -> Wave {
        let (equations, (core, rim)) = (Equations::new(setup, speed), core_and_rim(setup));
        let [core, rim] = [&[core][..], &rim].map(|boxes| {
            Team::new(&setup.layout(), boxes, WIDEST, setup.workers(), |tiles| Worker::new(setup, &equations, tiles))
        });
        let [middle, even, odd] = [(); 3].map(|()| setup.empty_state());
        Wave { equations, core, rim, halo: Halo::new(setup), middle, even, odd }
    }

    /// One forward-Euler stage. Returns the greatest wave speed that it met.
    fn stage(&mut self, setup: &Setup, start: &mut State, index: usize, step: Step) -> Outcome<f64> {
        let (stage, Wave { equations, core, rim, halo, middle, even, odd }) = (&STAGES[index], self);
        let t = step.time(stage.time);
        let (from, to, blended) = match (stage.from, stage.to) {
            (Register::Start, _) => (start, even, None),
            (_, Register::Middle) => (odd, middle, Some([&*start; 2])),
            (Register::Middle, _) => (middle, even, None),
            (Register::Even, _) => (even, odd, None),
            (Register::Odd, _) => (odd, even, Some([&*start, &*middle])),
        };
        let (mut found, equations) = (equations.set_time(t), &*equations);
        let blend = stage.blend.zip(blended).map(|(weights, [start, middle])| (weights, start, middle));
        let mut sweep = |team: &mut Team<Worker>, from: &State, after_tile: &(dyn Fn() + Sync)| {
            let job = Job {
                setup,
                equations,
                from,
                to: to.writer(),
                blend,
                dt: step.length / 6.0,
                last: index + 1 == STAGES.len(),
            };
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

impl Scheme for Wave {
    fn spare(&mut self) -> Option<&mut State> {
        Some(&mut self.odd)
    }

    fn step(&mut self, setup: &Setup, state: &mut State, step: Step) -> Outcome<Verdict> {
        let mut speeds = Speeds { first: 0.0, last: 0.0, peak: 0.0 };
        for index in 0..STAGES.len() {
            let speed = self.stage(setup, state, index, step)?;
            if speed > step.speed_limit {
                return Ok(Verdict::TooFast(speed));
            }
            speeds = Speeds {
                first: if index == 0 { speed } else { speeds.first },
                last: speed,
                peak: speed.max(speeds.peak),
            };
        }
        std::mem::swap(state, &mut self.even);
        Ok(Verdict::Taken(speeds))
    }
}
