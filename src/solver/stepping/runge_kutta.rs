//! A step as the stages of a Runge-Kutta method.

use super::step::{Speeds, Step, Stepping, Verdict};
use crate::model::Archive;
use crate::numerics::{END, START, Stage};
use crate::problem::Outcome;
use crate::schemes::{Curl, Setup, State, Update};
use crate::solver::diagnostics::explain;
use crate::solver::parallel::Workforce;

/// A sharp front counts as a wave of this many times its speed, so it crosses about one cell in a step.
const FRONT_WEIGHT: f64 = 2.0;
/// But as no more than this many times the speed of light: where two fronts meet, theirs has no bound.
const FASTEST_FRONT: f64 = 100.0;

pub struct RungeKutta {
    curl: Box<dyn Curl>,
    crew: Workforce,
    /// Those after [`START`].
    registers: [State; 3],
}

impl RungeKutta {
    pub fn new(setup: &Setup, curl: Box<dyn Curl>, crew: Workforce) -> RungeKutta {
        RungeKutta { curl, crew, registers: [(); 3].map(|()| setup.empty_state()) }
    }

    /// Returns the greatest wave speed that it met.
    fn stage(&mut self, setup: &Setup, start: &mut State, stage: &Stage, last: bool, step: Step) -> Outcome<f64> {
        let RungeKutta { curl, crew, registers: [first, second, third] } = self;
        let (t, mut registers) = (step.time(stage.time), [start, first, second, third].map(Some));
        let [from, to] = [stage.from, stage.to]
            .map(|register| registers[register].take().expect("a stage writes another register than it reads"));
        let (registers, dt) =
            ([START, stage.other].map(|index| registers[index].as_deref()), step.length * stage.share);
        let found = curl.apply(setup, crew, t, from, Update { to, registers, weights: stage.weights, dt, last });
        let [speed, front] = setup.part.max([found.sound().unwrap_or(f64::INFINITY), curl.front_speed()]);
        if speed == f64::INFINITY {
            return Err(explain(setup, &[from, to], t));
        }
        Ok(speed.max((FRONT_WEIGHT * front).min(FASTEST_FRONT * speed)))
    }
}

impl Stepping for RungeKutta {
    fn step(&mut self, setup: &Setup, state: &mut State, step: Step) -> Outcome<Verdict> {
        self.curl.begin_step(setup, &mut self.crew, step.start, step.speed_limit);
        let mut speeds = Speeds { first: 0.0, last: 0.0, peak: 0.0 };
        let stages = setup.settings.stepper.stages();
        for (index, stage) in stages.iter().enumerate() {
            let speed = self.stage(setup, state, stage, index + 1 == stages.len(), step)?;
            if speed > step.speed_limit {
                return Ok(Verdict::TooFast(speed));
            }
            let first = if index == 0 { speed } else { speeds.first };
            speeds = Speeds { first, last: speed, peak: speed.max(speeds.peak) };
        }
        std::mem::swap(state, &mut self.registers[END - 1]);
        Ok(Verdict::Taken(speeds))
    }

    fn spare(&mut self) -> Option<&mut State> {
        Some(&mut self.registers[1])
    }

    fn remember(&self, archive: &mut Archive) {
        self.curl.remember(archive);
    }

    fn recall(&mut self, setup: &Setup, archive: &Archive) {
        self.curl.recall(setup, &self.crew, archive);
    }
}
