//! The reference run that a spectrum is normalised against.

use super::advance::Solver;
use crate::expr::Formula;
use crate::model::{Grid, Medium, Planes};
use crate::problem::Outcome;

impl Solver {
    /// A solver at t = 0 with the same scheme, sources and first pulses, in another medium and between other walls.
    pub fn twin(&self, grid: Grid, medium: Medium) -> Outcome<Solver> {
        let mut twin = Solver::new(grid, medium, *self.settings(), self.hardware().clone())?;
        self.setup.sources.iter().try_for_each(|source| twin.drive(source.clone()))?;
        self.pulses.iter().filter(|added| added.0 == 0.0).try_for_each(|added| twin.add(added.1.clone()))?;
        Ok(twin)
    }

    /// Each current density of each source, with the planes that it is confined to.
    pub fn source_currents(&self) -> impl Iterator<Item = (&Formula, Planes)> {
        self.setup.sources.iter().flat_map(|source| source.currents.iter().map(|current| (&current.1, source.planes)))
    }
}
