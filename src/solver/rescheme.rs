//! Takes a run from one scheme to another.

use super::observer::Observer;
use super::parallel::Workforce;
use crate::expr::PAD;
use crate::model::{Form, ReIm};
use crate::physics::{System, with_matched_sources};
use crate::problem::Outcome;
use crate::schemes::{Settings, Setup, State, clear_conductors, convert, on_own_points, rows_of, set_up};

/// The same run with other settings, and with nothing excited but by its sources.
pub fn resettled(before: &Setup, settings: Settings) -> Outcome<Setup> {
    let empty = set_up(before.view.clone(), before.written.clone(), settings, before.hardware.clone())?;
    let system = System { sources: before.sources.clone(), ..empty.system.clone() };
    let system = before.switched.and_then(|t| system.switched_at(t)).unwrap_or(system);
    empty.solving(with_matched_sources(system)?).exciting(Vec::new())
}

/// The two settings must give the same grid.
pub fn rescheme(before: &Setup, states: &ReIm<State>, settings: Settings, t: f64) -> Outcome<(Setup, ReIm<State>)> {
    let after = resettled(before, settings)?.exciting(before.components.clone())?;
    let states = states.as_ref().map(|state| handed_over([before, &after], state, t));
    Ok((after, states))
}

fn handed_over([before, after]: [&Setup; 2], state: &State, t: f64) -> State {
    let mut observer = Observer::of_fields(before, true);
    let fields = convert(before, observer.centred(before, state, t), before.centred_form(), Form::Nonconservative, t);
    let (mut moved, cells) = (after.empty_state(), &after.part.cells);
    for (variable, row) in (0..after.variables().min(before.variables()))
        .flat_map(|variable| rows_of(cells).map(move |row| (variable, row)))
    {
        moved.put(variable, row, &fields.row_from(variable, row, PAD + row[0])[..cells[0].len()]);
    }
    let fluxes = convert(after, &moved, Form::Nonconservative, Form::Conservative, t);
    clear_conductors(after, &on_own_points(after, &mut Workforce::new(after, 1), fluxes))
}
