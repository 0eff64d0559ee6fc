//! A step as the stages of a Runge-Kutta method.

use super::step::{Speeds, Step, Stepping, Verdict};
use crate::model::{Archive, ReIm};
use crate::numerics::{END, START, Stage};
use crate::problem::Outcome;
use crate::schemes::{Crossing, Curl, Extremes, Setup, State, Update};
use crate::solver::diagnostics::explain;
use crate::solver::parallel::Workforce;

/// A sharp front counts as a wave of this many times its speed, so it crosses about one cell in a step.
const FRONT_WEIGHT: f64 = 2.0;
/// But as no more than this many times the speed of light: where two fronts meet, theirs has no bound.
const FASTEST_FRONT: f64 = 100.0;

/// What steps real fields, or one part of complex ones.
struct Track {
    curl: Box<dyn Curl>,
    /// Those after [`START`].
    registers: [State; 3],
    /// That of the imaginary part, whose sources are its own.
    setup: Option<Setup>,
}

/// A track whose stage has been written.
struct Written<'a> {
    curl: &'a mut dyn Curl,
    from: &'a State,
    to: &'a mut State,
    found: Extremes,
}

impl Track {
    fn write<'a>(
        &'a mut self,
        setup: &Setup,
        crew: &mut Workforce,
        start: &'a mut State,
        stage: &Stage,
        last: bool,
        step: Step,
    ) -> Written<'a> {
        let Track { curl, registers: [first, second, third], setup: own } = self;
        let (t, mut registers) = (step.time(stage.time), [start, first, second, third].map(Some));
        let [from, to] = [stage.from, stage.to]
            .map(|register| registers[register].take().expect("a stage writes another register than it reads"));
        let (registers, dt) =
            ([START, stage.other].map(|index| registers[index].as_deref()), step.length * stage.share);
        let update = Update { to, registers, weights: stage.weights, dt, last };
        let found = curl.apply(own.as_ref().unwrap_or(setup), crew, t, from, update);
        Written { curl: &mut **curl, from, to, found }
    }
}

pub struct RungeKutta {
    tracks: ReIm<Track>,
    crew: Workforce,
}

impl RungeKutta {
    /// `imaginary` is the curl of that part, with its setup.
    pub fn new(
        setup: &Setup,
        curl: Box<dyn Curl>,
        imaginary: Option<(Box<dyn Curl>, Setup)>,
        crew: Workforce,
    ) -> RungeKutta {
        let track = |curl, own| Track { curl, registers: [(); 3].map(|()| setup.empty_state()), setup: own };
        let imaginary = imaginary.map(|(curl, own)| track(curl, Some(own)));
        RungeKutta { tracks: ReIm { real: track(curl, None), imaginary }, crew }
    }

    /// Returns the greatest wave speed that it met.
    fn stage(&mut self, setup: &Setup, start: &mut ReIm<State>, stage: &Stage, last: bool, step: Step) -> Outcome<f64> {
        let RungeKutta { tracks, crew } = self;
        let real = tracks.real.write(setup, crew, &mut start.real, stage, last, step);
        let imaginary = tracks.imaginary.as_mut().zip(start.imaginary.as_mut());
        let mut imaginary = imaginary.map(|(track, start)| track.write(setup, crew, start, stage, last, step));
        let mut found = real.found;
        if let Some(other) = &mut imaginary {
            let dt = step.length * stage.share;
            found = found
                .merge(other.found)
                .merge(real.curl.cross(setup, crew, real.from, Crossing { to: other.to, factor: dt, last }))
                .merge(other.curl.cross(setup, crew, other.from, Crossing { to: real.to, factor: -dt, last }));
        }
        let [speed, front] = setup.part.max([found.sound().unwrap_or(f64::INFINITY), real.curl.front_speed()]);
        if speed == f64::INFINITY {
            let states = [&real].into_iter().chain(&imaginary).flat_map(|part| [part.from, &*part.to]);
            return Err(explain(setup, &Vec::from_iter(states), step.time(stage.time)));
        }
        Ok(speed.max((FRONT_WEIGHT * front).min(FASTEST_FRONT * speed)))
    }
}

impl Stepping for RungeKutta {
    fn step(&mut self, setup: &Setup, states: &mut ReIm<State>, step: Step) -> Outcome<Verdict> {
        for Track { curl, setup: own, .. } in self.tracks.iter_mut() {
            curl.begin_step(own.as_ref().unwrap_or(setup), &mut self.crew, step.start, step.speed_limit);
        }
        let mut speeds = Speeds { first: 0.0, last: 0.0, peak: 0.0 };
        let stages = setup.settings.stepper.stages();
        for (index, stage) in stages.iter().enumerate() {
            let speed = self.stage(setup, states, stage, index + 1 == stages.len(), step)?;
            if speed > step.speed_limit {
                return Ok(Verdict::TooFast(speed));
            }
            let first = if index == 0 { speed } else { speeds.first };
            speeds = Speeds { first, last: speed, peak: speed.max(speeds.peak) };
        }
        for (state, track) in states.iter_mut().zip(self.tracks.iter_mut()) {
            std::mem::swap(state, &mut track.registers[END - 1]);
        }
        Ok(Verdict::Taken(speeds))
    }

    fn spare(&mut self) -> Option<&mut State> {
        Some(&mut self.tracks.real.registers[1])
    }

    fn remember(&self, archive: &mut Archive) {
        self.tracks.real.curl.remember(archive);
    }

    fn recall(&mut self, setup: &Setup, archive: &Archive) {
        for Track { curl, setup: own, .. } in self.tracks.iter_mut() {
            curl.recall(own.as_ref().unwrap_or(setup), &self.crew, archive);
        }
    }
}
