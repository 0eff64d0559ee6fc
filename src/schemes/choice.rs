//! The one place that knows which scheme runs.

use std::borrow::Cow;

use super::curl::{Crew, Operator};
use super::settings::{Method, Settings};
use super::setup::Setup;
use super::storage::State;
use super::{wave, yee};
use crate::model::{Form, Grid, Medium};
use crate::numerics::WIDEST;
use crate::problem::Outcome;
use crate::ranks::Hardware;

pub fn set_up(view: Grid, medium: Medium, settings: Settings, hardware: Hardware) -> Outcome<Setup> {
    let character = match settings.method {
        Method::Wave => wave::character(&settings),
        Method::Fdtd => yee::character(),
    };
    Setup::new(view, medium, settings, character, hardware)
}

/// The most cells of a tile along x.
pub fn widest_tile(setup: &Setup) -> usize {
    if setup.settings.method == Method::Fdtd && setup.grid.dimensions() == 2 { yee::WIDEST_ROW } else { WIDEST }
}

/// `speed` is the greatest wave speed now, and so for good if the medium is linear and at rest.
pub fn operator(setup: &Setup, crew: &dyn Crew, speed: f64) -> Operator {
    match setup.settings.method {
        Method::Wave => Operator::Curl(Box::new(wave::Wave::new(setup, crew, speed))),
        Method::Fdtd => Operator::Halves(Box::new(yee::Yee::new(setup, crew))),
    }
}

/// The state at the cell centres, and the form whose unknowns it holds.
pub fn centred<'a>(setup: &Setup, state: &'a State, t: f64) -> (Cow<'a, State>, Form) {
    match setup.settings.method {
        Method::Wave => (Cow::Borrowed(state), setup.settings.form),
        Method::Fdtd => (Cow::Owned(yee::centred_fields(setup, state, t)), Form::Nonconservative),
    }
}

/// The state's own unknowns, all on the points with the staggering `to`.
pub fn on_points<'a>(setup: &Setup, state: &'a State, to: [bool; 3]) -> Cow<'a, State> {
    match setup.settings.method {
        Method::Wave => Cow::Borrowed(state),
        Method::Fdtd => Cow::Owned(yee::restaggered(setup, state, to)),
    }
}
