//! A solver's whole state, out and in again.

use super::advance::Solver;
use super::diagnostics::Audit;
use super::fingerprint;
use crate::model::{Archive, Component};
use crate::physics::{System, with_matched_sources};
use crate::problem::{Outcome, Problem};
use crate::schemes::Cells;

/// Gives one variable in some cells, with x fastest.
pub type Reader<'a> = dyn FnMut(usize, &Cells) -> Outcome<Vec<f64>> + 'a;

impl Solver {
    /// The number of variables, and their cells along x, y and z.
    pub fn extent(&self) -> (usize, [usize; 3]) {
        (self.setup.variables(), self.state.layout.shape)
    }

    /// One variable in some cells, with x fastest.
    pub fn variable(&self, variable: usize, cells: &Cells) -> Vec<f64> {
        let mut values = self.state.copy(variable, cells);
        self.setup.part.sum(&mut values);
        values
    }

    /// Whether the fields follow from the pulses at t = 0 alone.
    fn is_untouched(&self) -> bool {
        self.beyond_pulses.is_none() && self.pulses.iter().all(|added| added.0 == 0.0)
    }

    /// All but the variables.
    pub fn remember(&self) -> Archive {
        let mut archive = Archive::default();
        archive.put("clock", [self.t, self.steps as f64]);
        archive.put_text("variables", self.setup.variable_names());
        archive.put("beginning", fingerprint::beginning(&self.setup, &self.pulses));
        archive.put("untouched", [self.is_untouched().into()]);
        archive.put("source_starts", self.setup.sources.iter().map(|source| source.start));
        archive.put("switched", self.setup.switched);
        self.audit.remember(&mut archive);
        archive.put("pace", []);
        if let Some(engine) = &self.engine {
            engine.planner.remember(&mut archive);
            engine.stepping.remember(&mut archive);
        }
        archive.put_part("model", fingerprint::describe(&self.setup, self.t));
        archive
    }

    /// This run's system, with the times at which the remembered one added its sources and switched its medium.
    fn system_as_in(&self, archive: &Archive) -> Outcome<System> {
        let mut system = self.setup.in_medium(self.setup.written.clone());
        let starts = archive.list("source_starts").unwrap_or_default();
        system.sources.iter_mut().zip(starts).for_each(|(source, &start)| source.start = start);
        let switched = archive.get("switched").ok().and_then(|[t]| system.switched_at(t));
        with_matched_sources(switched.unwrap_or(system))
    }

    /// The solver that was remembered, if it was set up like this one; and warnings. If `strict`, it must also have begun with the same pulses.
    pub fn recalled(&self, archive: &mut Archive, strict: bool, read: &mut Reader) -> Outcome<(Solver, Vec<Problem>)> {
        let [t, steps] = archive.get("clock")?;
        let model = archive.take_part("model").ok_or_else(|| Archive::damaged("model"))?;
        let mut warnings = Vec::from_iter(fingerprint::compare(&self.setup, t, &model)?);
        let begins_alike =
            fingerprint::begin_alike(&fingerprint::beginning(&self.setup, &self.pulses), archive.list("beginning")?);
        if !begins_alike && self.pulses.iter().any(|added| added.0 == 0.0) {
            let problem = Problem::new("the checkpoint's run began with other pulses than this one");
            if strict {
                return Err(problem.help("remove the checkpoint to start anew"));
            }
            warnings.push(problem.help("the fields are now the checkpoint's"));
        }
        let names = archive.text("variables")?;
        let excited = Component::all().filter(|component| names.split(' ').any(|name| name == component.to_string()));
        let setup = self
            .setup
            .solving(System { components: Vec::new(), ..self.system_as_in(archive)? })
            .exciting(excited.collect())?;
        if setup.variable_names() != names || !(t >= 0.0 && t.is_finite()) {
            return Err(Archive::damaged("variables"));
        }
        let mut state = setup.empty_state();
        for variable in 0..setup.variables() {
            for cells in state.layout.slabs() {
                state.paste(variable, &cells, &read(variable, &cells)?);
            }
            let staggering =
                setup.components.get(variable).map_or([false; 3], |&component| setup.staggering(component));
            state.pad(variable, &setup.lattice(staggering)[0]);
        }
        let follows = begins_alike && self.is_untouched() && archive.get("untouched")? == [1.0];
        let mut solver = Solver {
            setup,
            state,
            t,
            steps: steps as u64,
            engine: None,
            audit: Audit::recalled(archive, t)?,
            pulses: self.pulses.clone(),
            beyond_pulses: (!follows).then_some("the fields come from a checkpoint"),
            revision: self.revision + 1,
            reminders: self.reminders.clone(),
            watches_seams: self.watches_seams,
        };
        if !archive.list("pace")?.is_empty() {
            let mut engine = solver.prepare()?;
            engine.planner.recall(archive)?;
            engine.stepping.recall(&solver.setup, archive);
            solver.engine = Some(engine);
        }
        Ok((solver, warnings))
    }
}
