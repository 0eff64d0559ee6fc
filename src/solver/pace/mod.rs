//! Chooses each step: stable for the fastest wave, short enough for the medium's own variation,
//! and ending on the target time or on a jump of the medium.

mod fronts;
mod jumps;
mod modulation;
mod probes;

use super::audit::Wave;
use super::setup::Setup;
use super::state::State;
use super::{Step, Verdict, breakdown};
use crate::expr::{Deps, Graph, Node};
use crate::model::{Method, Outcome, Problem};
use crate::text::number;
use fronts::Fronts;
use jumps::Jumps;
use modulation::Modulation;

/// A step may exceed the chosen CFL number by this factor, within the stability limit, before it is redone.
const SLACK: f64 = 1.1;
/// Waves this many times faster than at their slowest mean that ε or μ is on its way to zero.
const RUNAWAY: f64 = 1e5;

pub struct Plan {
    /// `None` if the time only moves by a rounding error.
    pub step: Option<Step>,
    pub end: f64,
    /// If the medium jumps at `end`, the last time before the jump.
    pub jump: Option<f64>,
}

pub struct Pace {
    /// The CFL number of a step is its length times the speed times this.
    stiffness: f64,
    /// The greatest wave speed expected in the next step.
    speed: f64,
    slowest: f64,
    jumps: Option<Jumps>,
    modulation: Option<Modulation>,
    fronts: Option<Fronts>,
}

impl Pace {
    pub fn new(setup: &Setup, speed: f64) -> Pace {
        let inverse_steps = setup.grid.axes().iter().map(|axis| 1.0 / axis.step());
        let graph = &Graph::default();
        let formulas = setup.medium.formulas().into_iter().map(|(option, formula)| (option, graph.import(formula)));
        let changing: Vec<(&'static str, Node)> = formulas.filter(|(_, node)| node.deps().meets(Deps::TIME)).collect();
        Pace {
            stiffness: if setup.settings.method == Method::Wave {
                inverse_steps.sum()
            } else {
                inverse_steps.fold(0.0, f64::hypot)
            },
            speed,
            slowest: speed,
            jumps: Jumps::of(graph, changing.iter().map(|entry| entry.1)),
            modulation: Modulation::of(setup),
            fronts: Fronts::of(setup, graph, &changing),
        }
    }

    /// The next step from `t` toward `target`.
    pub fn plan(&mut self, setup: &Setup, state: &State, t: f64, target: f64, wave: Wave) -> Outcome<Plan> {
        if self.speed > RUNAWAY * self.slowest {
            let problem = breakdown::runaway(setup, state, t);
            self.speed = self.slowest;
            return Err(problem);
        }
        let settings = &setup.settings;
        let stable = (settings.cfl / (self.speed * self.stiffness)).min(settings.max_dt);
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
        let mut longest = self.modulation.as_ref().map_or(stable, |modulation| stable.min(modulation.limit));
        loop {
            // Equal steps reach the target, so that the last is no sliver.
            let count = ((target - t) / longest * (1.0 - 1e-10)).ceil();
            let reach = if count <= 1.0 { target } else { t + (target - t) / count };
            let crossing = self.jumps.as_mut().and_then(|jumps| jumps.first(t, reach, grain));
            let (latest, end) = crossing.unwrap_or((reach, reach));
            let speed_limit =
                (SLACK * settings.cfl).min(settings.stability_limit() * (1.0 + 1e-9)) / ((end - t) * self.stiffness);
            let step = (latest - t > 4.0 * grain).then_some(Step { start: t, length: end - t, latest, speed_limit });
            if let (Some(step), Some(modulation)) = (step, &mut self.modulation) {
                // An unseen jump can never be resolved; a step this short crosses it without harm.
                let shortest = (1e-9 * stable).max(64.0 * grain);
                if let Some(shorter) = modulation.shorten(setup, step, wave, shortest)? {
                    longest = shorter;
                    continue;
                }
            }
            if let (Some(step), Some(fronts)) = (step, &mut self.fronts) {
                fronts.refuse_jumps(setup, step, wave.amplitude)?;
            }
            if let (Some(_), Some(modulation)) = (crossing, &mut self.modulation) {
                modulation.forget();
            }
            return Ok(Plan { step, end, jump: crossing.map(|_| latest) });
        }
    }

    pub fn learn(&mut self, verdict: &Verdict) {
        self.speed = match *verdict {
            Verdict::Taken(speeds) => {
                self.slowest = self.slowest.min(speeds.peak);
                speeds.peak.max(speeds.last * (speeds.last / speeds.first).min(2.0))
            }
            Verdict::TooFast(speed) => speed.min(4.0 * self.speed),
        };
    }
}
