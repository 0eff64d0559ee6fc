//! What a user does to a solver between steps: adds a pulse or a source, or replaces the medium.

use super::setup::Setup;
use super::state::State;
use super::{Solver, breakdown, initial, launch, seams, succession};
use crate::model::{Medium, Outcome, Problem, Pulse, Source};

/// Moving shapes are held against the periodic walls this often in the time that light needs to cross the grid.
const SEAM_LOOKS: f64 = 8.0;

impl Solver {
    /// Adds a pulse's E and H to the present ones. If the medium switches at this instant, it does so first.
    pub fn add(&mut self, pulse: Pulse) -> Outcome<()> {
        let before = self.setup.exciting(pulse.components())?;
        self.engine = None;
        let mut state = initial::relaid(&self.setup, &self.state, &before);
        let setup = match before.switched_at(self.t) {
            Some(after) => {
                breakdown::check_medium(&after, self.t)?;
                initial::carry_across([&before, &after], &mut state, [self.t; 2])?;
                after
            }
            None => before,
        };
        let state = initial::add_pulse(&setup, &state, &pulse, self.t)?;
        self.pulses.push((self.t, pulse));
        self.adopt(setup, state);
        Ok(())
    }

    /// What is doubtful about a pulse that is added now.
    pub fn pulse_warning(&self, pulse: &Pulse) -> Option<Problem> {
        seams::cut_pulse(self.grid(), pulse, self.t)
    }

    /// [`Solver::drive`] for a source that has not been checked. Returns what is doubtful about it.
    pub fn add_source(&mut self, source: Source) -> Outcome<Vec<Problem>> {
        let source = Source { start: self.t, ..source };
        let (warnings, due) = (launch::review(&self.setup, &source)?, launch::held_table(self.grid(), &source));
        self.drive(source)?;
        self.reminders.extend(due);
        Ok(warnings)
    }

    /// Adds a source, which drives the fields from now on. A one-way source is matched to the medium.
    pub fn drive(&mut self, source: Source) -> Outcome<()> {
        let source = launch::matched(&Source { start: self.t, ..source }, self.grid(), self.medium())?;
        let setup = Setup { sources: [&self.setup.sources[..], &[source]].concat(), ..self.setup.clone() }
            .exciting(Vec::new())?;
        breakdown::check_medium(&setup, self.t)?;
        self.engine = None;
        let state = initial::relaid(&self.setup, &self.state, &setup);
        self.adopt(setup, state);
        Ok(())
    }

    /// Replaces the medium at once. D and B are continuous, as at any jump in time.
    pub fn set_medium(&mut self, medium: Medium) -> Outcome<()> {
        let in_new_medium = self.setup.in_medium(medium).exciting(Vec::new())?;
        let setup = with_matched_sources(in_new_medium)?.exciting(Vec::new())?;
        breakdown::check_medium(&setup, self.t)?;
        self.engine = None;
        let predecessors = succession::predecessors(self.medium(), &setup.medium, self.grid(), self.t);
        let state = initial::in_new_medium([&self.setup, &setup], &self.state, &predecessors, self.t)?;
        breakdown::top_speed(&setup, &state, self.t)?;
        self.beyond_pulses = Some("the medium was replaced");
        self.adopt(setup, state);
        Ok(())
    }

    /// What is doubtful about a medium that has just been set.
    pub fn medium_warnings(&mut self) -> Vec<Problem> {
        let cut = seams::cut_shape(self.grid(), self.medium(), self.t, false);
        self.watches_seams = cut.is_none() && self.grid().axes().iter().any(|axis| axis.is_periodic());
        let misfits = self.setup.sources.iter().map(|source| launch::misfit(&self.setup, source).unwrap_or_else(Some));
        misfits.chain([cut]).flatten().collect()
    }

    /// Gives the warnings that have come due since the time `since`.
    pub(super) fn remind(&mut self, since: f64) {
        let t = self.t;
        self.audit.warnings.extend(self.reminders.extract_if(.., |due| due.0 < t).map(|due| due.1));
        let interval = self.grid().crossing_time() / SEAM_LOOKS;
        let looks = (since / interval) as u64 + 1..=(t / interval) as u64;
        let cut = (looks.take(if self.watches_seams { 256 } else { 0 }))
            .find_map(|look| seams::cut_shape(self.grid(), self.medium(), interval * look as f64, true));
        self.watches_seams &= cut.is_none();
        self.audit.warnings.extend(cut);
    }

    fn adopt(&mut self, setup: Setup, state: State) {
        (self.setup, self.state, self.revision) = (setup, state, self.revision + 1);
        self.audit.request();
    }
}

pub fn with_matched_sources(setup: Setup) -> Outcome<Setup> {
    let sources = setup.sources.iter().map(|source| launch::matched(source, &setup.view, &setup.medium));
    Ok(Setup { sources: sources.collect::<Outcome<_>>()?, ..setup })
}
