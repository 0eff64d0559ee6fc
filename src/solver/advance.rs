//! A solver, and the loop that steps it.

use std::fmt;
use std::ops::ControlFlow;

use super::diagnostics::{Audit, check_medium, top_speed};
use super::initial;
use super::parallel::Workforce;
use super::rescheme::rescheme;
use super::snapshot::Snapshot;
use super::step_control::Planner;
use super::stepping::{Leapfrog, RungeKutta, Stepping, Verdict};
use crate::model::{Component, Grid, Medium, Pulse, ReIm};
use crate::physics::cut_shape;
use crate::problem::{Outcome, Problem};
use crate::ranks;
use crate::ranks::Hardware;
use crate::schemes::{Character, Operator, Settings, Setup, State, for_shocks, operator, set_up, suited};
use crate::text::{list, number};

/// Moving shapes are held against the periodic walls this often in the time that light needs to cross the grid.
const SEAM_LOOKS: f64 = 8.0;

/// What stepping needs besides the state. It is made at the first step, and anew after any change.
pub struct Engine {
    pub(super) stepping: Box<dyn Stepping>,
    pub(super) planner: Planner,
}

pub struct Solver {
    pub(super) setup: Setup,
    pub(super) states: ReIm<State>,
    pub(super) t: f64,
    pub(super) steps: u64,
    pub(super) engine: Option<Engine>,
    pub(super) audit: Audit,
    /// Each pulse that was added, with its time.
    pub(super) pulses: Vec<(f64, Pulse)>,
    /// What else, if anything, has shaped the fields.
    pub(super) beyond_pulses: Option<&'static str>,
    pub(super) replacements: [usize; 2],
    pub(super) revision: u64,
    /// Warnings that are given once the run has passed a time.
    pub(super) reminders: Vec<(f64, Problem)>,
    /// Whether a moving shape that crosses a periodic wall is still worth a warning.
    pub(super) watches_seams: bool,
}

/// Sees the fields after each step and each jump, hears any new warnings, and may stop the run there.
pub type Watch<'a> = dyn FnMut(Snapshot, &mut Vec<Problem>) -> ControlFlow<()> + Send + 'a;

impl Solver {
    /// If the settings leave the method open, it is the one that suits the medium.
    pub fn new(grid: Grid, medium: Medium, settings: Settings, hardware: Hardware) -> Outcome<Solver> {
        Solver::with_method(suited(settings, &grid, &medium), grid, medium, hardware)
    }

    pub(super) fn with_method(settings: Settings, grid: Grid, medium: Medium, hardware: Hardware) -> Outcome<Solver> {
        let setup = set_up(grid, medium, settings, hardware)?;
        let states = setup.view.parts(|| setup.empty_state());
        check_medium(&setup, 0.0)?;
        Ok(Solver {
            setup,
            states,
            t: 0.0,
            steps: 0,
            engine: None,
            audit: Audit::default(),
            pulses: Vec::new(),
            beyond_pulses: None,
            replacements: [0; 2],
            revision: 0,
            reminders: Vec::new(),
            watches_seams: false,
        })
    }

    pub fn t(&self) -> f64 {
        self.t
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The ranks that share each axis.
    pub fn split(&self) -> [usize; 3] {
        self.setup.part.split
    }

    pub fn unsplit_warning(&self) -> Option<Problem> {
        let Character { name, reach, .. } = self.setup.character;
        let message = format!("method \"{name}\" is not split among the ranks; each of them solves the whole grid");
        (reach.is_none() && ranks::count() > 1).then(|| Problem::new(message).help("leave `method` out"))
    }

    /// How many cells a step updates, those of the PMLs too.
    pub fn cells(&self) -> usize {
        self.setup.grid.cells()
    }

    #[expect(clippy::misnamed_getters, reason = "callers see the grid without its PMLs")]
    pub fn grid(&self) -> &Grid {
        &self.setup.view
    }

    pub fn medium(&self) -> &Medium {
        &self.setup.medium
    }

    /// The medium exactly as it was given.
    pub fn written_medium(&self) -> &Medium {
        &self.setup.written
    }

    pub fn settings(&self) -> &Settings {
        &self.setup.settings
    }

    pub fn hardware(&self) -> &Hardware {
        &self.setup.hardware
    }

    pub fn pulses(&self) -> &[(f64, Pulse)] {
        &self.pulses
    }

    /// Why the fields do not follow from the pulses and the present medium alone, if they do not.
    pub fn beyond_pulses(&self) -> Option<&'static str> {
        self.beyond_pulses.or((!self.setup.sources.is_empty()).then_some("the solver has a source"))
    }

    /// Counts the changes made between steps.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The components that are excited. The others are zero, and cost nothing.
    pub fn components(&self) -> &[Component] {
        &self.setup.components
    }

    /// Steps to `target` exactly, unless `watch` stops it first, or a shock makes it change its scheme.
    pub fn advance(&mut self, target: f64, watch: &mut Watch) -> Outcome<()> {
        if self.t >= target {
            return Ok(());
        }
        let mut engine = match self.engine.take() {
            Some(engine) => engine,
            None => self.prepare()?,
        };
        let (hardware, since) = (self.setup.hardware.clone(), self.t);
        let outcome = hardware.enter(self.setup.workers(), || {
            let stepped = self.step_to(&mut engine, target, watch);
            stepped.and(engine.stepping.settle(&self.setup, &mut self.states.real, self.t))
        });
        self.engine = Some(engine);
        self.remind(since);
        outcome?;
        match for_shocks(&self.setup).filter(|_| self.audit.shocks.is_forming) {
            Some(settings) => {
                (self.setup, self.states) = rescheme(&self.setup, &self.states, settings, self.t)?;
                (self.engine, self.revision) = (None, self.revision + 1);
                Ok(())
            }
            None => Ok(()),
        }
    }

    /// Gives the warnings that have come due since the time `since`.
    fn remind(&mut self, since: f64) {
        let t = self.t;
        self.audit.warnings.extend(self.reminders.extract_if(.., |due| due.0 < t).map(|due| due.1));
        let interval = self.grid().crossing_time() / SEAM_LOOKS;
        let looks = (since / interval) as u64 + 1..=(t / interval) as u64;
        let cut = (looks.take(if self.watches_seams { 256 } else { 0 }))
            .find_map(|look| cut_shape(self.grid(), self.medium(), interval * look as f64, true));
        self.watches_seams &= cut.is_none();
        self.audit.warnings.extend(cut);
    }

    /// Looks at the fields for signs of trouble, unless that was done a few steps ago.
    pub fn review(&mut self) -> Outcome<()> {
        if self.audit.is_stale(self.steps) {
            let spare = self.engine.as_mut().and_then(|engine| engine.stepping.spare());
            self.audit.run(&self.setup, &self.states, spare, self.t, self.steps)
        } else {
            Ok(())
        }
    }

    /// The warnings since the last call. Each kind is given once.
    pub fn take_warnings(&mut self) -> Vec<Problem> {
        std::mem::take(&mut self.audit.warnings)
    }

    pub(super) fn prepare(&mut self) -> Outcome<Engine> {
        let speed = top_speed(&self.setup, &self.states.real, self.t)?;
        let (setup, crew) = (&self.setup, Workforce::new(&self.setup, self.setup.workers()));
        let stepping: Box<dyn Stepping> = match operator(setup, &crew, speed) {
            Operator::Curl(curl) => {
                let imaginary = setup.view.is_complex().then(|| setup.solving(setup.imaginary_part()));
                let imaginary = imaginary.and_then(|own| match operator(&own, &crew, speed) {
                    Operator::Curl(curl) => Some((curl, own)),
                    Operator::Halves(_) => None,
                });
                Box::new(RungeKutta::new(setup, curl, imaginary, crew))
            }
            Operator::Halves(halves) => Box::new(Leapfrog::new(setup, halves, crew)),
        };
        Ok(Engine { stepping, planner: Planner::new(&self.setup, speed) })
    }

    fn step_to(&mut self, Engine { stepping, planner }: &mut Engine, target: f64, watch: &mut Watch) -> Outcome<()> {
        let (setup, states, audit) = (&self.setup, &mut self.states, &mut self.audit);
        while self.t < target {
            if audit.is_due(setup, self.steps) {
                stepping.settle(setup, &mut states.real, self.t)?;
                audit.run(setup, states, stepping.spare(), self.t, self.steps)?;
                if audit.shocks.is_forming && for_shocks(setup).is_some() {
                    break;
                }
            }
            let plan = planner.plan(setup, states, self.t, target, audit.wave)?;
            audit.note_step(setup, plan.stable, plan.end - self.t);
            audit.note_pattern(setup, planner.steepest(), self.t);
            if let Some(step) = plan.step {
                let [longest, shortest] = setup.part.max([step.length, -step.length]);
                if longest != -shortest {
                    return Err(Problem::new(format!("the ranks choose different steps at t = {}", number(self.t)))
                        .help("on machines of different kinds, give every rank the same --simd"));
                }
                let verdict = stepping.step(setup, states, step)?;
                planner.learn(&verdict);
                if let Verdict::TooFast(_) = verdict {
                    continue;
                }
                self.steps += 1;
            }
            self.t = plan.jump.unwrap_or(plan.end);
            let mut stop = watch(Snapshot::new(self.t, false, setup, states), &mut audit.warnings).is_break();
            if let Some(before) = plan.jump {
                stepping.settle(setup, &mut states.real, before)?;
                states.iter_mut().try_for_each(|state| initial::carry_across([setup; 2], state, [before, plan.end]))?;
                self.t = plan.end;
                stop |= watch(Snapshot::new(self.t, true, setup, states), &mut audit.warnings).is_break();
            }
            if stop {
                break;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options: Vec<String> =
            self.settings().options().iter().map(|(name, value)| format!("{name} {value}")).collect();
        let fields = match self.components() {
            [] => "none yet; add a pulse or a source".into(),
            components => list(components.iter().map(Component::to_string), "and"),
        };
        writeln!(f, "solver at t = {} after {} steps", number(self.t), self.steps)?;
        write!(f, "  {}\n  scheme: {}\n  fields: {fields}", self.grid(), options.join(", "))?;
        let split: Vec<String> = self.split()[..self.grid().dimensions()].iter().map(usize::to_string).collect();
        if self.setup.part.is_split() { write!(f, "\n  ranks: {}", split.join(" × ")) } else { Ok(()) }
    }
}
