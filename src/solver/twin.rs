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

    /// The cells of the thicker PML across an axis.
    pub fn layer_cells(&self, axis: usize) -> usize {
        self.setup.layers[axis].into_iter().fold(0, usize::max)
    }

    /// How many cells a wavelength needs in this scheme.
    pub fn cells_needed(&self) -> f64 {
        self.setup.character.cells_needed
    }

    /// See [`System::plain_currents`].
    pub fn source_currents(&self) -> Vec<(Formula, Planes)> {
        self.setup.plain_currents()
    }

    /// The least k across an axis that the incident light has: the grid's own for one-way sources, and else K.
    pub fn incident_k(&self, across: usize) -> [f64; 3] {
        let (given, least) = (self.grid().k.unwrap_or_default(), self.grid().envelope_k());
        let is_followed = |axis: usize| {
            self.pulses.is_empty() && self.setup.sources.iter().all(|own| own.carried[axis] == given[axis])
        };
        [0, 1, 2].map(|axis| f64::from(axis != across) * if is_followed(axis) { given[axis] } else { least[axis] })
    }

    /// See [`System::oblique_attenuation`].
    pub fn oblique_attenuation(&self, axis: usize) -> Option<f64> {
        self.setup.oblique_attenuation(axis)
    }

    /// How often the medium was replaced, and how many pulses had been added by the last time.
    pub fn replacements(&self) -> [usize; 2] {
        self.replacements
    }
}
