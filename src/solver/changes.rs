//! What a user does to a solver between steps: adds a pulse or a source, or replaces the medium.

use super::advance::Solver;
use super::diagnostics::{check_medium, top_speed};
use super::initial;
use super::rescheme::rescheme;
use crate::model::{Boundary, Medium, Pulse, ReIm, Source};
use crate::physics::{
    System, cut_pulse, cut_shape, held_table, matched, misfit, predecessors, review, with_matched_sources,
};
use crate::problem::{Outcome, Problem};
use crate::schemes::{Setup, State, for_surfaces};

impl Solver {
    /// Adds a pulse's E and H to the present ones. If the medium switches at this instant, it does so first.
    pub fn add(&mut self, pulse: Pulse) -> Outcome<()> {
        let before = self.setup.exciting(pulse.components())?;
        self.engine = None;
        let mut states = self.relaid(&before);
        let setup = match before.switched_at(self.t).map(|system| before.solving(system)) {
            Some(after) => {
                check_medium(&after, self.t)?;
                states.iter_mut().try_for_each(|state| initial::carry_across([&before, &after], state, [self.t; 2]))?;
                after
            }
            None => before,
        };
        let states = initial::add_pulse(&setup, &states, &pulse, self.t)?;
        self.pulses.push((self.t, pulse));
        self.adopt(setup, states);
        Ok(())
    }

    /// What is doubtful about a pulse that is added now.
    pub fn pulse_warning(&self, pulse: &Pulse) -> Option<Problem> {
        cut_pulse(self.grid(), pulse, self.t)
    }

    /// [`Solver::drive`] for a source that has not been checked. Returns what is doubtful about it.
    pub fn add_source(&mut self, source: Source) -> Outcome<Vec<Problem>> {
        let source = Source { start: self.t, ..source };
        let (warnings, due) =
            (review(&self.setup, &source, self.setup.character.near_field)?, held_table(self.grid(), &source));
        self.drive(source)?;
        self.reminders.extend(due);
        Ok(warnings)
    }

    /// Adds a source, which drives the fields from now on. A one-way source is matched to the medium.
    pub fn drive(&mut self, source: Source) -> Outcome<()> {
        let source = self.setup.spread(matched(&Source { start: self.t, ..source }, self.grid(), self.medium())?);
        let sources = [&self.setup.sources[..], &[source]].concat();
        let setup = self.setup.solving(System { sources, ..self.setup.system.clone() }).exciting(Vec::new())?;
        check_medium(&setup, self.t)?;
        self.engine = None;
        let states = self.relaid(&setup);
        self.adopt(setup, states);
        Ok(())
    }

    /// Replaces the medium at once. D and B are continuous, as at any jump in time.
    pub fn set_medium(&mut self, medium: Medium) -> Outcome<()> {
        // Surfaces that appear call for their scheme.
        let changed = for_surfaces(&self.setup, &medium).filter(|_| !self.audit.shocks.is_forming);
        let changed = changed.map(|settings| rescheme(&self.setup, &self.states, settings, self.t)).transpose()?;
        let (before, states) = changed.as_ref().map_or((&self.setup, &self.states), |(setup, states)| (setup, states));
        let in_new_medium = before.solving(before.in_medium(medium)).exciting(Vec::new())?;
        let setup = before.solving(with_matched_sources(in_new_medium.system)?).exciting(Vec::new())?;
        check_medium(&setup, self.t)?;
        self.engine = None;
        let continued = predecessors(&before.medium, &setup.medium, &setup.view, self.t);
        let states =
            states.as_ref().try_map(|state| initial::in_new_medium([before, &setup], state, &continued, self.t))?;
        top_speed(&setup, &states.real, self.t)?;
        self.replacements = [self.replacements[0] + 1, self.pulses.len()];
        self.beyond_pulses = Some("the medium was replaced");
        self.adopt(setup, states);
        Ok(())
    }

    /// What is doubtful about a medium that has just been set.
    pub fn medium_warnings(&mut self) -> Vec<Problem> {
        let cut = cut_shape(self.grid(), self.medium(), self.t, false);
        self.watches_seams = cut.is_none() && self.grid().axes().iter().any(|axis| axis.is_periodic());
        let misfits = self.setup.sources.iter().map(|source| misfit(&self.setup, source).unwrap_or_else(Some));
        misfits.chain([cut, self.open_wall_warning()]).flatten().chain(self.setup.doubts_about_medium()).collect()
    }

    /// With a k along an open wall, no light meets it head on.
    fn open_wall_warning(&self) -> Option<Problem> {
        let is_open = self.setup.grid.axes().iter().any(|axis| axis.boundary.contains(&Boundary::Open));
        let message = "an \"open\" wall reflects a part of the slanted light of a grid with `k`";
        (is_open && self.grid().is_oblique()).then(|| Problem::new(message).help("use \"pml\""))
    }

    fn relaid(&self, after: &Setup) -> ReIm<State> {
        self.states.as_ref().map(|state| initial::relaid(&self.setup, state, after))
    }

    fn adopt(&mut self, setup: Setup, states: ReIm<State>) {
        (self.setup, self.states, self.revision) = (setup, states, self.revision + 1);
        self.audit.request();
    }
}
