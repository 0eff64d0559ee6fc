//! What a scheme cannot get right about a medium, or near its sheets, however smooth the light is.

use super::surfaces::moved;
use super::system::System;
use crate::expr::{Deps, Formula};
use crate::model::{Component, Grid, Medium, Planes, Sheet, Side};
use crate::problem::Problem;

/// A sheet's current is spread over the points around it. Within so many cells, a field that jumps at it rings.
const RINGING: f64 = 6.0;
/// A conductor within so many cells takes a part of that current.
const SPREAD: f64 = 3.0;
const PLACES: usize = 256;

/// Whether a conductivity is negative somewhere, on average over time.
pub fn has_gain(grid: &Grid, medium: &Medium) -> bool {
    let amplifies = |formula: &Formula| {
        let at = |index: usize| {
            let ([x, y, z], times) =
                (grid.scattered(index), (0..64).map(|time| time as f64 * grid.crossing_time() / 17.3));
            times.map(|t| formula.at(&[x, y, z, t, 0.0])).map(|value| value + 0.5 * value.abs()).sum::<f64>() < 0.0
        };
        let is_plain = formula.is_uniform_between_jumps() && !formula.deps().meets(Deps::TIME);
        formula.bound(&grid.at_all_times(), &mut Vec::new()).low < 0.0 && (is_plain || (0..PLACES).any(at))
    };
    medium.conductivities.iter().chain(medium.sheets.iter().flat_map(|sheet| &sheet.conductances)).any(amplifies)
}

impl System {
    pub fn doubts_about_medium(&self) -> Vec<Problem> {
        if !self.discretisation.has_sheets {
            return Vec::from_iter(self.written.sheets.iter().find_map(damped_sheet));
        }
        let gain = has_gain(&self.view, &self.medium).then(|| {
            Problem::new("a negative conductivity also amplifies the shortest waves of the grid, which this scheme does not damp")
                .help("use method \"wave\", or write the gain as a `lorentz` pole with a negative `delta_eps`")
        });
        gain.into_iter().chain(self.medium.sheets.iter().find_map(|sheet| self.sheet_beside_conductor(sheet))).collect()
    }

    fn sheet_beside_conductor(&self, sheet: &Sheet) -> Option<Problem> {
        let step = self.view.axes()[sheet.axis].step();
        let is_parted = |index: &usize| {
            let conducts = |cells: f64| {
                let [x, y, z] = moved(self.view.scattered(*index), sheet.axis, sheet.position + cells * step);
                self.medium.conductor.at(&[x, y, z, 0.0, 0.0]) != 0.0
            };
            (-3..=3).any(|third| conducts(f64::from(third) * SPREAD / 3.0) != conducts(0.0))
        };
        // A sheet may well end on a conductor.
        (2 * (0..PLACES).filter(is_parted).count() > PLACES).then(|| {
            Problem::new(format!(
                "the sheet at {sheet} lies within {SPREAD} cells of a `pec` region, so it has only first order"
            ))
            .help("add cells, or end the grid there with a \"pec\" wall")
        })
    }

    /// For a source or a monitor, as `what` names it, of some components on these planes.
    pub fn doubt_beside_sheets(&self, what: &str, planes: Planes, components: &[Component]) -> Option<Problem> {
        let is_near = |sheet: &&Sheet| {
            let cells = planes[sheet.axis].map(|at| (at - sheet.position).abs() / self.view.axes()[sheet.axis].step());
            // A current of one side makes the other side's tangential field jump.
            let jumps = |own: &Component| own.axis != sheet.axis && sheet.has_side(own.side.other());
            cells.is_some_and(|cells| (1e-6..RINGING).contains(&cells)) && components.iter().any(jumps)
        };
        let sheet = self.medium.sheets.iter().find(is_near)?;
        let field = if sheet.has_side(Side::Electric) { "H" } else { "E" };
        let message = format!(
            "the {what} lies within {RINGING} cells of the sheet or film at {sheet}, where the grid's {field} rings"
        );
        Some(Problem::new(message).help("move it away, or add cells"))
    }
}

fn damped_sheet(sheet: &Sheet) -> Option<Problem> {
    (!sheet.poles.is_empty() || sheet.susceptibilities.iter().any(|own| !own.is_zero())).then(|| {
        Problem::new(format!("the wave scheme damps the light at the sheet at {sheet}, by up to a tenth as it passes"))
            .help("use method \"staggered\", which loses none")
    })
}
