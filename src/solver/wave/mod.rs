//! The wave-propagation scheme: reconstruction, Riemann problems and SSPRK(10,4).

mod conductors;
mod equations;
mod fluxes;
mod worker;

use super::setup::Setup;
use super::state::State;
use super::tiles::{Extremes, Team, WIDEST};
use super::{Scheme, Speeds, Step, Verdict, breakdown};
use crate::model::Outcome;
use crate::numerics::{Register, STAGES};
use equations::Equations;
use worker::{Job, Worker};

/// A sharp front counts as a wave of this many times its speed, so it crosses about one cell in a step.
const FRONT_WEIGHT: f64 = 2.0;
/// But as no more than this many times the speed of light: where two fronts meet, theirs has no bound.
const FASTEST_FRONT: f64 = 100.0;

pub struct Wave {
    equations: Equations,
    workers: Team<Worker>,
    middle: State,
    even: State,
    odd: State,
}

impl Wave {
    /// `speed` is the greatest wave speed now, and so for good if the medium is linear and at rest.
    pub fn new(setup: &Setup, speed: f64) -> Wave {
        let equations = Equations::new(setup, speed);
        let workers =
            Team::new(setup.grid.shape(), WIDEST, setup.workers(), |tiles| Worker::new(setup, &equations, tiles));
        let [middle, even, odd] = [(); 3].map(|()| setup.empty_state());
        Wave { equations, workers, middle, even, odd }
    }

    /// One forward-Euler stage. Returns the greatest wave speed that it met.
    fn stage(&mut self, setup: &Setup, start: &State, index: usize, step: Step) -> Outcome<f64> {
        let (stage, Wave { equations, workers, middle, even, odd }) = (&STAGES[index], self);
        let t = step.time(stage.time);
        let (from, to, middle) = match (stage.from, stage.to) {
            (Register::Start, _) => (start, even, start),
            (_, Register::Middle) => (&*odd, middle, start),
            (Register::Middle, _) => (&*middle, even, start),
            (Register::Even, _) => (&*even, odd, start),
            (Register::Odd, _) => (&*odd, even, &*middle),
        };
        let known = equations.set_time(t);
        let blend = stage.blend.map(|weights| (weights, start, middle));
        let job = Job {
            setup,
            equations,
            from,
            to: to.writer(),
            blend,
            dt: step.length / 6.0,
            last: index + 1 == STAGES.len(),
        };
        let found = workers.run(|worker, tile| worker.run(&job, tile));
        if !workers.pads_rows(&from.layout) {
            (0..to.layout.variables).for_each(|variable| to.pad(variable, &equations.line));
        }
        let speed = Extremes::merge(known, found).sound().ok_or_else(|| breakdown::explain(setup, &[from, to], t))?;
        Ok(speed.max((FRONT_WEIGHT * equations.sampler.front_speed()).min(FASTEST_FRONT * speed)))
    }
}

impl Scheme for Wave {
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
