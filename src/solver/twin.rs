//! The reference run that a spectrum is normalised against.

use super::Solver;
use crate::model::{Medium, Outcome};

impl Solver {
    /// A solver at t = 0 with the same grid, scheme, sources and first pulses, in another medium.
    pub fn twin(&self, medium: Medium) -> Outcome<Solver> {
        let mut twin = Solver::new(self.grid().clone(), medium, *self.settings(), self.hardware().clone())?;
        self.setup.sources.iter().try_for_each(|source| twin.drive(source.clone()))?;
        self.pulses.iter().filter(|added| added.0 == 0.0).try_for_each(|added| twin.add(added.1.clone()))?;
        Ok(twin)
    }

    /// Whether the medium on the plane of a source differs from that on a parallel plane at `position`.
    pub fn changes_after_sources(&self, axis: usize, position: f64) -> bool {
        let formulas = self.medium().formulas();
        let differs = |(plane, index): (f64, usize)| {
            let [x, y, z] = self.grid().scattered(index);
            formulas.iter().any(|(_, formula)| {
                let [a, b] = [plane, position].map(|along| {
                    let mut point = [x, y, z, self.t, 0.0];
                    point[axis] = along;
                    formula.at(&point)
                });
                (a - b).abs() > 1e-3 * a.abs().max(b.abs()).max(1.0)
            })
        };
        let planes = self.setup.sources.iter().filter_map(|source| source.planes[axis]);
        planes.flat_map(|plane| (0..32).map(move |index| (plane, index))).any(differs)
    }
}
