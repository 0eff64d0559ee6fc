//! Chooses each step: stable for the fastest wave, short enough for the variation of the medium and the sources
//! and for poles that ring, and ending on the target time or on a jump of the medium.

use super::jumps::Jumps;
use super::modulation::Modulation;
use super::moving_jumps::MovingJumps;
use super::ringing::Ringing;
use crate::expr::{Deps, Formula, Graph, Node};
use crate::model::{Archive, Form, ReIm};
use crate::numerics::Stepper;
use crate::physics::PML_STRONGEST;
use crate::problem::{Outcome, Problem};
use crate::schemes::{Setup, State};
use crate::solver::diagnostics::{Light, runaway};
use crate::solver::stepping::{Step, Verdict};
use crate::text::number;

/// A step may exceed the chosen CFL number by this factor, within the stability limit, before it is redone.
const SLACK: f64 = 1.1;
/// Waves this many times faster than at their slowest mean that ε or μ is on its way to zero.
const RUNAWAY: f64 = 1e5;

pub struct Plan {
    /// `None` if the time only moves by a rounding error.
    pub step: Option<Step>,
    pub end: f64,
    /// The longest stable step.
    pub stable: f64,
    /// If the medium jumps at `end`, the last time before the jump.
    pub jump: Option<f64>,
}

pub struct Planner {
    closeness: f64,
    /// The greatest wave speed expected in the next step.
    speed: f64,
    slowest: f64,
    /// The greatest rate of the PMLs.
    absorption: Formula,
    /// A bound on the wave speed within them.
    speed_in_layers: f64,
    values: Vec<f64>,
    jumps: Option<Jumps>,
    modulation: Option<Modulation>,
    moving_jumps: Option<MovingJumps>,
    ringing: Option<Ringing>,
}

impl Planner {
    pub fn new(setup: &Setup, speed: f64) -> Planner {
        let graph = &Graph::default();
        let changing = |(option, formula): (&'static str, &Formula)| {
            formula.deps().meets(Deps::TIME).then(|| (option, graph.import(formula)))
        };
        let laws: Vec<(&'static str, Node)> = setup.laws().filter_map(changing).collect();
        Planner {
            closeness: setup.closeness(),
            speed,
            slowest: speed,
            absorption: setup.strongest_absorption(),
            speed_in_layers: setup.speed_in_layers().unwrap_or(f64::INFINITY),
            values: Vec::new(),
            jumps: Jumps::of(graph, setup.formulas().into_iter().filter_map(changing).map(|entry| entry.1)),
            modulation: Modulation::of(setup),
            moving_jumps: MovingJumps::of(setup, graph, &laws),
            ringing: Ringing::of(setup),
        }
    }

    /// What it has learnt from the steps so far.
    pub fn remember(&self, archive: &mut Archive) {
        let modulation = self.modulation.as_ref().map_or([0.0; 5], Modulation::memory);
        archive.put("pace", [self.speed, self.slowest].into_iter().chain(modulation));
        archive.put("ringing", self.ringing.iter().flat_map(Ringing::memory));
    }

    pub fn recall(&mut self, archive: &Archive) -> Outcome<()> {
        let [speed, slowest, modulation @ ..] = archive.get::<7>("pace")?;
        (self.speed, self.slowest) = (speed, slowest);
        // A limit of zero means that nothing was watched.
        self.modulation.iter_mut().filter(|_| modulation[0] > 0.0).for_each(|own| own.recall(modulation));
        self.ringing.iter_mut().zip(archive.get("ringing")).for_each(|(own, memory)| own.recall(memory));
        Ok(())
    }

    /// Of the smooth patterns that passed in the last step, the largest relative fourth difference and its place.
    pub fn steepest(&self) -> [f64; 4] {
        self.modulation.as_ref().map_or([0.0; 4], |modulation| modulation.steepest)
    }

    /// The next step from `t` toward `target`.
    pub fn plan(&mut self, setup: &Setup, states: &ReIm<State>, t: f64, target: f64, wave: Light) -> Outcome<Plan> {
        if self.speed > RUNAWAY * self.slowest {
            self.slowest = self.speed;
            runaway(setup, &states.real, t).map_or(Ok(()), Err)?;
        }
        let settings = &setup.settings;
        let (waves, absorption) =
            (self.speed * self.closeness, self.absorption.evaluate(&[0.0, 0.0, 0.0, t, 0.0], &mut self.values));
        // SSPRK(10,4) has room for a PML beside the waves that it was made for, but those may have slowed since.
        let (waves, layers) = match settings.stepper {
            Stepper::Ssprk4 => (waves.max(absorption / PML_STRONGEST), 0.0),
            // Waves that are not damped otherwise leave room for the PML at a right angle.
            _ if setup.discretisation.is_lossless => {
                (waves, (waves.min(self.speed_in_layers * self.closeness).hypot(0.5 * absorption) - waves).max(0.0))
            }
            stepper => (waves, absorption * stepper.rate_weights()[0]),
        };
        let allowed = settings.cfl / (waves + layers);
        let stable = allowed.min(settings.max_dt);
        let grain = 4.0 * f64::EPSILON * t.abs().max(stable.min(target));
        if stable < 1e3 * f64::EPSILON * target {
            let message = format!(
                "reaching t = {} would take {:.0e} steps of {}",
                number(target),
                (target - t) / stable,
                number(stable)
            );
            return Err(Problem::new(message).help("check the end time, the size of the cells, `cfl` and `max_dt`"));
        }
        // What is still rough in a step this short is a jump that no condition shows.
        let shortest = (1e-9 * stable).max(64.0 * grain);
        let ringing = self.ringing.as_mut().map_or(stable, |ringing| ringing.limit(setup, states, t, stable));
        let mut longest = self.modulation.as_ref().map_or(stable, |modulation| modulation.limit.max(shortest));
        longest = longest.min(stable).min(ringing);
        loop {
            // Equal steps reach the target, so that the last is no sliver.
            let count = ((target - t) / longest * (1.0 - 1e-10)).ceil();
            let reach = if count <= 1.0 { target } else { t + (target - t) / count };
            let crossing = self.jumps.as_mut().and_then(|jumps| jumps.first(t, reach, grain));
            let (latest, end) = crossing.unwrap_or((reach, reach));
            let most = (SLACK * settings.cfl).min(settings.stability_limit() * (1.0 + 1e-9));
            let speed_limit = (most / (end - t) - layers) / self.closeness;
            let clear = self.jumps.as_ref().map_or(0.0, |jumps| jumps.clearance(settings.form) * (latest - t));
            let step = Step { start: t, length: end - t, earliest: t + clear, latest: latest - clear, speed_limit };
            let step = (latest - t > 4.0 * grain).then_some(step);
            if let (Some(step), Some(modulation)) = (step, &mut self.modulation)
                && let Some(shorter) = modulation.shorten(setup, step, stable, wave)?
            {
                if shorter < 0.5 * ringing.min(stable) {
                    self.ringing.iter_mut().for_each(Ringing::forget);
                }
                if step.length > 2.0 * shortest {
                    longest = shorter.max(shortest);
                    continue;
                }
                // The conservative form steps across it without harm. The other would take it for a rate.
                if settings.form == Form::Nonconservative {
                    return Ok(Plan { step: None, end, stable: allowed, jump: Some(t) });
                }
            }
            if let (Some(step), Some(moving_jumps)) = (step, &mut self.moving_jumps) {
                moving_jumps.refuse_jumps(setup, step, wave.amplitude)?;
            }
            if crossing.is_some() {
                self.modulation.iter_mut().for_each(Modulation::forget);
                self.ringing.iter_mut().for_each(Ringing::forget);
            }
            return Ok(Plan { step, end, stable: allowed, jump: crossing.map(|_| latest) });
        }
    }

    pub fn learn(&mut self, verdict: &Verdict) {
        self.speed = match *verdict {
            Verdict::Taken(speeds) => {
                self.slowest = self.slowest.min(speeds.peak);
                speeds.peak.max(speeds.last * (speeds.last / speeds.first).min(2.0))
            }
            Verdict::TooFast(speed) => speed.min(16.0 * self.speed),
        };
    }
}
