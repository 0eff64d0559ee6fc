//! The scheme's [`Matrices`].
//!
//! `laws` gives L, `curls` R and X, and `currents` G. They take the formulas and the weights that a step takes, at the
//! same `points`.

mod curls;
mod currents;
mod laws;
mod points;

use crate::schemes::matrices::{Matrices, Operators};
use crate::schemes::setup::Setup;
use curls::{across, along};
use currents::Currents;
use laws::Laws;
use points::Points;

pub fn matrices(setup: &Setup, axis: usize, t: f64) -> Matrices {
    let points = Points::new(setup, t);
    let (laws, currents) = (Laws::new(&points), Currents::new(&points));
    let operators = |order: usize| Operators { law: laws.matrix(&points, order), curl: across(&points, order) };
    let is_wide = setup.grid.axes().iter().filter(|line| line.cells > 1).count() > 1;
    Matrices {
        own: operators(setup.settings.order),
        narrow: is_wide.then(|| operators(2)),
        along: along(&points, axis),
        polarization: currents.polarization.clone(),
        currents: Box::new(move |omega| currents.at(omega)),
        bounds: laws.bounds,
        unknowns: points.unknowns,
    }
}
