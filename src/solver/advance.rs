//! Advances the fields in time.
//!
//! The physics at a point is written once, as expression graphs (`response`). A scheme (`wave` or
//! `yee`) adds the curls and takes steps; `pace` chooses their length. A step either completes or
//! leaves the state as it was.

mod audit;
mod breakdown;
mod changes;
mod checkpoint;
mod currents;
mod gauge;
mod halo;
mod hardware;
mod identity;
mod initial;
mod launch;
mod observe;
mod pace;
mod part;
mod pml;
mod response;
mod roughness;
mod seams;
mod setup;
mod state;
mod succession;
mod team;
mod tensor;
#[cfg(test)]
mod tests;
mod tiles;
mod twin;
mod wave;
mod window;
mod yee;
mod zone;

use std::fmt;
use std::ops::ControlFlow;

pub use gauge::{Gauge, Reach, Snapshot};
pub use hardware::Hardware;
pub use observe::{Quantity, Term};
pub use state::{Cells, Layout};
pub use zone::Zone;

use crate::model::{Archive, Component, Grid, Medium, Method, Outcome, Problem, Pulse, Settings};
use crate::text::{list, number};
use audit::Audit;
use pace::Pace;
use setup::Setup;
use state::State;

/// One step, with no jump of the medium inside.
#[derive(Clone, Copy, Debug)]
struct Step {
    start: f64,
    length: f64,
    /// The first and last time at which the medium may be sampled: clear of the jumps that the step lies between.
    earliest: f64,
    latest: f64,
    /// The step is refused if a wave is faster than this.
    speed_limit: f64,
}

impl Step {
    fn time(&self, share: f64) -> f64 {
        if share == 1.0 { self.latest } else { (self.start + share * self.length).max(self.earliest).min(self.latest) }
    }
}

/// The greatest wave speed at the start of a step, at its end, and anywhere in it.
#[derive(Clone, Copy, Debug)]
struct Speeds {
    first: f64,
    last: f64,
    peak: f64,
}

enum Verdict {
    Taken(Speeds),
    TooFast(f64),
}

trait Scheme: Send {
    fn step(&mut self, setup: &Setup, state: &mut State, step: Step) -> Outcome<Verdict>;

    /// A state whose values do not matter between steps. Variables that stay zero must be left so.
    fn spare(&mut self) -> Option<&mut State> {
        None
    }

    /// What it has learnt from the steps so far.
    fn remember(&self, _archive: &mut Archive) {}

    fn recall(&mut self, _setup: &Setup, _archive: &Archive) {}

    /// Brings every variable to time `t`, the end of the last step.
    fn settle(&mut self, _setup: &Setup, _state: &mut State, _t: f64) -> Outcome<()> {
        Ok(())
    }
}

/// What stepping needs besides the state. It is made at the first step, and anew after any change.
struct Engine {
    scheme: Box<dyn Scheme>,
    pace: Pace,
}

pub struct Solver {
    setup: Setup,
    state: State,
    t: f64,
    steps: u64,
    engine: Option<Engine>,
    audit: Audit,
    /// Each pulse that was added, with its time.
    pulses: Vec<(f64, Pulse)>,
    /// What else, if anything, has shaped the fields.
    beyond_pulses: Option<&'static str>,
    revision: u64,
    /// Warnings that are given once the run has passed a time.
    reminders: Vec<(f64, Problem)>,
    /// Whether a moving shape that crosses a periodic wall is still worth a warning.
    watches_seams: bool,
}

/// Sees the fields after each step and each jump, hears any new warnings, and may stop the run there.
pub type Watch<'a> = dyn FnMut(Snapshot, &mut Vec<Problem>) -> ControlFlow<()> + Send + 'a;

impl Solver {
    pub fn new(grid: Grid, medium: Medium, settings: Settings, hardware: Hardware) -> Outcome<Solver> {
        let setup = Setup::new(grid, medium, settings, hardware)?;
        let state = setup.empty_state();
        breakdown::check_medium(&setup, 0.0)?;
        Ok(Solver {
            setup,
            state,
            t: 0.0,
            steps: 0,
            engine: None,
            audit: Audit::default(),
            pulses: Vec::new(),
            beyond_pulses: None,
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

    /// Steps to `target` exactly, unless `watch` stops it first.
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
            stepped.and(engine.scheme.settle(&self.setup, &mut self.state, self.t))
        });
        self.engine = Some(engine);
        self.remind(since);
        outcome
    }

    /// Looks at the fields for signs of trouble, unless that was done a few steps ago.
    pub fn review(&mut self) -> Outcome<()> {
        if self.audit.is_stale(self.steps) {
            let spare = self.engine.as_mut().and_then(|engine| engine.scheme.spare());
            self.audit.run(&self.setup, &self.state, spare, self.t, self.steps)
        } else {
            Ok(())
        }
    }

    /// The warnings since the last call. Each kind is given once.
    pub fn take_warnings(&mut self) -> Vec<Problem> {
        std::mem::take(&mut self.audit.warnings)
    }

    fn prepare(&mut self) -> Outcome<Engine> {
        let speed = breakdown::top_speed(&self.setup, &self.state, self.t)?;
        let scheme: Box<dyn Scheme> = match self.setup.settings.method {
            Method::Wave => Box::new(wave::Wave::new(&self.setup, speed)),
            Method::Fdtd => Box::new(yee::Yee::new(&self.setup)),
        };
        Ok(Engine { scheme, pace: Pace::new(&self.setup, speed) })
    }

    fn step_to(&mut self, Engine { scheme, pace }: &mut Engine, target: f64, watch: &mut Watch) -> Outcome<()> {
        let (setup, state, audit) = (&self.setup, &mut self.state, &mut self.audit);
        while self.t < target {
            if audit.is_due(setup, self.steps) {
                scheme.settle(setup, state, self.t)?;
                audit.run(setup, state, scheme.spare(), self.t, self.steps)?;
            }
            let plan = pace.plan(setup, state, self.t, target, audit.wave)?;
            audit.note_step(setup, plan.stable, plan.end - self.t);
            audit.note_pattern(setup, pace.steepest(), self.t);
            if let Some(step) = plan.step {
                let [longest, shortest] = setup.part.max([step.length, -step.length]);
                if longest != -shortest {
                    return Err(Problem::new(format!("the ranks choose different steps at t = {}", number(self.t)))
                        .help("on machines of different kinds, give every rank the same --simd"));
                }
                let verdict = scheme.step(setup, state, step)?;
                pace.learn(&verdict);
                if let Verdict::TooFast(_) = verdict {
                    continue;
                }
                self.steps += 1;
            }
            self.t = plan.jump.unwrap_or(plan.end);
            let mut stop = watch(Snapshot { t: self.t, after_jump: false, state }, &mut audit.warnings).is_break();
            if let Some(before) = plan.jump {
                scheme.settle(setup, state, before)?;
                initial::carry_across([setup; 2], state, [before, plan.end])?;
                self.t = plan.end;
                stop |= watch(Snapshot { t: self.t, after_jump: true, state }, &mut audit.warnings).is_break();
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
