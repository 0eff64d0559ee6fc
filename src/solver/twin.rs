//! The reference run that a spectrum is normalised against.

use super::advance::Solver;
use crate::expr::Formula;
use crate::model::{Grid, Medium, Planes};
use crate::problem::Outcome;

impl Solver {
    /// A solver at t = 0 with the same scheme, sources and first pulses, in another medium and between other walls.
    pub fn twin(&self, grid: Grid, medium: Medium) -> Outcome<Solver> {
        let mut twin = Solver::with_method(*self.settings(), grid, medium, self.hardware().clone())?;
        self.setup.sources.iter().try_for_each(|source| twin.drive(source.clone()))?;
        self.pulses.iter().filter(|added| added.0 == 0.0).try_for_each(|added| twin.add(added.1.clone()))?;
        Ok(twin)
    }

    /// See [`System::plain_currents`].
    pub fn source_currents(&self) -> Vec<(Formula, Planes)> {
        self.setup.plain_currents()
    }

    /// How often the medium was replaced, and how many pulses had been added by the last time.
    pub fn replacements(&self) -> [usize; 2] {
        self.replacements
    }
}
