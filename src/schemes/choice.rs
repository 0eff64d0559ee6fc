//! The one place that knows which scheme runs.

use std::borrow::Cow;

use super::centring::{Centring, Wanted};
use super::character::Character;
use super::curl::{Crew, Operator};
use super::forms::clear_points_inside;
use super::matrices::Matrices;
use super::settings::{Method, Settings};
use super::setup::Setup;
use super::storage::State;
use super::{staggered, wave, yee};
use crate::expr::{Deps, Graph};
use crate::expr::{Node, Var};
use crate::model::{Boundary, Component, Grid, Medium, Side};
use crate::numerics::WIDEST;
use crate::physics::{has_gain, has_resting_surfaces};
use crate::problem::{Outcome, Problem};
use crate::ranks::Hardware;

pub fn set_up(view: Grid, medium: Medium, settings: Settings, hardware: Hardware) -> Outcome<Setup> {
    let character = match settings.method {
        Method::Wave => wave::character(&settings),
        Method::Staggered => staggered::character(&settings),
        Method::Fdtd => yee::character(),
    };
    Setup::new(view, medium, settings, character, hardware)
}

/// The staggered scheme on a small grid that every rank holds whole, of the same order as a run if that has one.
pub fn set_up_alone(like: &Setup, grid: Grid, medium: Medium) -> Outcome<Setup> {
    let settings = Settings { order: like.settings.order, ..Settings::default_for(Method::Staggered) };
    let character = Character { reach: None, ..staggered::character(&settings) };
    Setup::new(grid, medium, settings, character, like.hardware.clone())
}

/// For such a setup, with the medium at the time `t`, and a guide along an axis.
pub fn matrices_of(setup: &Setup, axis: usize, t: f64) -> Matrices {
    staggered::matrices(setup, axis, t)
}

/// The most cells of a tile along x.
pub fn widest_tile(setup: &Setup) -> usize {
    if setup.settings.method == Method::Fdtd && setup.grid.dimensions() == 2 { yee::WIDEST_ROW } else { WIDEST }
}

/// `speed` is the greatest wave speed now, and so for good if the medium is linear and at rest.
pub fn operator(setup: &Setup, crew: &dyn Crew, speed: f64) -> Operator {
    match setup.settings.method {
        Method::Wave => Operator::Curl(Box::new(wave::Wave::new(setup, crew, speed))),
        Method::Staggered => Operator::Curl(Box::new(staggered::Staggered::new(setup, crew))),
        Method::Fdtd => Operator::Halves(Box::new(yee::Yee::new(setup, crew))),
    }
}

pub fn centring(setup: &Setup, crew: &dyn Crew, wanted: &Wanted) -> Box<dyn Centring> {
    match setup.settings.method {
        Method::Wave => Box::new(wave::Collocated),
        Method::Staggered => Box::new(staggered::Centres::new(setup, crew, wanted)),
        Method::Fdtd => Box::new(yee::Averaged::default()),
    }
}

/// The state's own unknowns of the components, all on the points with the staggering `to`.
pub fn on_points<'a>(setup: &Setup, crew: &mut dyn Crew, state: &'a State, to: [bool; 3]) -> Cow<'a, State> {
    match setup.settings.method {
        Method::Wave => Cow::Borrowed(state),
        Method::Staggered => {
            Cow::Owned(staggered::moved(setup, crew, state, setup.components.len(), |own| [setup.staggering(own), to]))
        }
        Method::Fdtd => Cow::Owned(yee::restaggered(setup, state, to)),
    }
}

/// Every variable of a state at the centres, on its own points.
pub fn on_own_points(setup: &Setup, crew: &mut dyn Crew, state: State) -> State {
    match setup.character.is_staggered {
        true => staggered::moved(setup, crew, &state, setup.variables(), |own| [[false; 3], setup.staggering(own)]),
        false => state,
    }
}

/// Removes the fields inside conductors.
pub fn clear_conductors(setup: &Setup, state: &State) -> State {
    match setup.settings.method {
        Method::Staggered => staggered::cleared(setup, state.clone()),
        Method::Wave | Method::Fdtd => clear_points_inside(setup, state),
    }
}

/// The settings for a medium, if the method was left open: the staggered scheme for surfaces at rest, whose light the
/// wave scheme would damp, and else the wave scheme. Gain at all frequencies needs that damping.
pub fn suited(settings: Settings, grid: &Grid, medium: &Medium) -> Settings {
    if settings.is_automatic && has_resting_surfaces(grid, medium) && !has_gain(grid, medium) {
        settings.with_method(Method::Staggered)
    } else {
        settings
    }
}

/// The settings for the runs of `scattering`. If the method was left open, weak light takes the scheme that damps
/// nothing, unless a sharp front moves.
pub fn for_weak_light(settings: Settings, medium: &Medium) -> Outcome<Settings> {
    if settings.method == Method::Fdtd {
        return Err(Problem::new("method \"fdtd\" does not take `scattering`").help("leave `method` out"));
    }
    let (graph, formulas) = (&Graph::default(), medium.formulas());
    let mut switches = formulas.iter().flat_map(|entry| graph.import(entry.1).spatial_switches());
    let is_gentle = medium.is_wholly_linear() && !switches.any(|switch| switch.deps().meets(Deps::TIME));
    Ok(if settings.is_automatic && is_gentle { settings.with_method(Method::Staggered) } else { settings })
}

/// The settings for a run in which a shock forms, if the method was left open. The grid stays as it is.
pub fn for_shocks(setup: &Setup) -> Option<Settings> {
    let own = setup.settings;
    let wave = Settings { has_lean_layers: own.has_lean_layers, ..own.with_method(Method::Wave) };
    (own.is_automatic && own != wave && has_same_variables(setup)).then_some(wave)
}

/// The poles of sheets have other variables in each scheme.
fn has_same_variables(setup: &Setup) -> bool {
    setup.written.sheets.iter().all(|sheet| sheet.poles.is_empty())
}

/// The centres and the weights by which the scheme reads E on a sheet, if one lies at a position along an axis.
pub fn taps_on_sheet(setup: &Setup, axis: usize, position: f64) -> Option<Vec<(usize, f64)>> {
    let line = &setup.grid.axes()[axis];
    let sheet = setup
        .medium
        .sheets
        .iter()
        .find(|own| own.axis == axis && (own.position - position).abs() < 1e-6 * line.step())?;
    let (first, weights) = staggered::sheet_weights(setup, sheet, Side::Electric);
    let inside = |cell: isize| (line.is_periodic() || (cell as usize) < line.cells).then(|| line.image(cell).cell);
    (first..).zip(weights).map(|(cell, weight)| Some((inside(cell)?, weight))).collect()
}

/// What the sheets' polarisations add to a component of D or B, in a `field`.
pub fn held_by_sheets<'g>(setup: &Setup, component: Component, field: Node<'g>) -> Node<'g> {
    let held = |own: staggered::SheetStencil<'g>| {
        let sheet = &setup.medium.sheets[own.sheet.index];
        let on_sheet = field.substitute(Var::Space(sheet.axis), field.graph.constant(sheet.position));
        own.sheet.spread * own.sheet.capacity(setup) * on_sheet
    };
    field.graph.sum(staggered::stencils_of(setup, field.graph, component, 0).into_iter().map(held))
}

/// The settings for a run that is given a medium with surfaces, if the method was left open. The grid stays as it is,
/// which it cannot with open walls.
pub fn for_surfaces(setup: &Setup, medium: &Medium) -> Option<Settings> {
    let (own, is_open) = (setup.settings, setup.grid.axes().iter().any(|axis| axis.boundary.contains(&Boundary::Open)));
    let settings = Settings { has_lean_layers: own.has_lean_layers, ..suited(own, &setup.view, medium) };
    (settings != own && !is_open && has_same_variables(setup)).then_some(settings)
}
