//! A solver's whole state, out and in again.

use super::advance::Solver;
use super::diagnostics::Audit;
use super::fingerprint;
use super::rescheme::resettled;
use crate::model::{Archive, Component};
use crate::physics::System;
use crate::problem::{Outcome, Problem};
use crate::schemes::{Cells, Settings, Setup};

/// Gives one variable in some cells, with x fastest.
pub type Reader<'a> = dyn FnMut(usize, &Cells) -> Outcome<Vec<f64>> + 'a;

impl Solver {
    /// The number of variables, and their cells along x, y and z. Those of an imaginary part follow all the real ones.
    pub fn extent(&self) -> (usize, [usize; 3]) {
        (self.setup.variables() * self.states.iter().count(), self.states.real.layout.shape)
    }

    /// One variable in some cells, with x fastest.
    pub fn variable(&self, variable: usize, cells: &Cells) -> Vec<f64> {
        let count = self.setup.variables();
        let state = self.states.imaginary.as_ref().filter(|_| variable >= count).unwrap_or(&self.states.real);
        let mut values = state.copy(variable % count, cells);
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
        archive.put("lean_layers", [self.setup.settings.has_lean_layers.into()]);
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

    /// This run's setup with nothing excited. It has the times at which the remembered one added its sources and
    /// switched its medium, and also that one's scheme if the method was left open.
    fn setup_as_in(&self, archive: &Archive, model: &Archive) -> Outcome<Setup> {
        let mut system = System { switched: archive.get("switched").ok().map(|[t]| t), ..self.setup.system.clone() };
        let starts = archive.list("source_starts").unwrap_or_default();
        system.sources.iter_mut().zip(starts).for_each(|(source, &start)| source.start = start);
        let own = self.setup.settings;
        let settings = fingerprint::method(model).filter(|_| own.is_automatic).map_or(own, |method| Settings {
            has_lean_layers: archive.get("lean_layers").is_ok_and(|[has]| has != 0.0),
            ..own.with_method(method)
        });
        resettled(&self.setup.solving(system), settings)
    }

    /// The solver that was remembered, if it was set up like this one; and warnings. If `strict`, it must also have begun with the same pulses.
    pub fn recalled(&self, archive: &mut Archive, strict: bool, read: &mut Reader) -> Outcome<(Solver, Vec<Problem>)> {
        let [t, steps] = archive.get("clock")?;
        let model = archive.take_part("model").ok_or_else(|| Archive::damaged("model"))?;
        let setup = self.setup_as_in(archive, &model)?;
        let mut warnings = Vec::from_iter(fingerprint::compare(&setup, t, &model)?);
        let begins_alike =
            fingerprint::begin_alike(&fingerprint::beginning(&setup, &self.pulses), archive.list("beginning")?);
        if !begins_alike && self.pulses.iter().any(|added| added.0 == 0.0) {
            let problem = Problem::new("the checkpoint's run began with other pulses than this one");
            if strict {
                return Err(problem.help("remove the checkpoint to start anew"));
            }
            warnings.push(problem.help("the fields are now the checkpoint's"));
        }
        let names = archive.text("variables")?;
        let excited = Component::all().filter(|component| names.split(' ').any(|name| name == component.to_string()));
        let setup = setup.exciting(excited.collect())?;
        let (own, saved) = (setup.variable_names(), Vec::from_iter(names.split_whitespace()));
        // The first release kept no polarisation of free charges. It starts from zero.
        let places = Vec::from_iter(own.split_whitespace().map(|name| saved.iter().position(|&known| known == name)));
        let is_known = |(name, place): (&str, &Option<usize>)| place.is_some() || name.contains("_P");
        if places.iter().flatten().count() != saved.len()
            || !own.split(' ').zip(&places).all(is_known)
            || !(t >= 0.0 && t.is_finite())
        {
            return Err(Archive::damaged("variables"));
        }
        let mut states = setup.view.parts(|| setup.empty_state());
        for (state, first) in states.iter_mut().zip([0, saved.len()]) {
            for (variable, place) in
                places.iter().enumerate().filter_map(|(variable, &place)| Some((variable, first + place?)))
            {
                for cells in state.layout.slabs() {
                    state.paste(variable, &cells, &read(place, &cells)?);
                }
                state.pad(variable, &setup.lattice_of(variable)[0]);
            }
        }
        let follows = begins_alike && self.is_untouched() && archive.get("untouched")? == [1.0];
        let mut solver = Solver {
            setup,
            states,
            t,
            steps: steps as u64,
            engine: None,
            audit: Audit::recalled(archive, t)?,
            pulses: self.pulses.clone(),
            beyond_pulses: (!follows).then_some("the fields come from a checkpoint"),
            replacements: self.replacements,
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
