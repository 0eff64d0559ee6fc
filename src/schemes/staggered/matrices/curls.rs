//! R and X: the terms of the curl across the guide, and those along it.

use super::points::{Points, Stencil};
use crate::model::Side;
use crate::numerics::{Sparse, midpoint_weights};
use crate::schemes::matrices::Unknown;
use crate::schemes::staggered::conductors::{Conductors, Purpose};
use crate::schemes::staggered::stencils::Placement;

/// Beside conductors, B takes each E with the factor l/A.
fn share(own: &Unknown, partner: &Unknown) -> f64 {
    if own.component.side == Side::Magnetic { partner.open / own.open } else { 1.0 }
}

/// R, of the scheme's own order or of Yee's.
pub fn across(points: &Points, order: usize) -> Sparse {
    let (setup, slopes, mut entries) = (points.setup, midpoint_weights(order)[1], Vec::new());
    let (conductors, is_own) = (Conductors::of(setup), order == setup.settings.order);
    let axes = setup.grid.axes().iter().enumerate().filter(|(_, line)| line.cells > 1 || !line.is_periodic());
    for ((axis, line), variable) in axes.flat_map(|axis| (0..setup.components.len()).map(move |own| (axis, own))) {
        let component = setup.components[variable];
        let Some((partner, handedness)) = component.partner(axis) else { continue };
        let Some(read) = setup.variable(partner) else { continue };
        let exceptions =
            if is_own { conductors.exceptions(Purpose::Curl, component, axis) } else { Default::default() };
        let stencil = Stencil { from: Placement::of(setup, partner), axis, weights: &slopes[..order], exceptions };
        let scale = -handedness * setup.medium.units.light_speed() / line.step();
        for (row, own) in points.of(variable) {
            for (point, weight) in stencil.taps(setup, own.point) {
                let Some(column) = points.number(read, point) else { continue };
                // The exceptions hold the shares already.
                let share = if is_own { 1.0 } else { share(own, &points.unknowns[column]) };
                entries.push(([row, column], scale * weight * share));
            }
        }
    }
    Sparse::new(points.square(), entries)
}

/// X, for the axis of the guide.
pub fn along(points: &Points, axis: usize) -> Sparse {
    let entry = |(row, own): (usize, &Unknown)| {
        let (partner, handedness) = own.component.partner(axis)?;
        let column = points.number(points.setup.variable(partner)?, own.point)?;
        Some(([row, column], -handedness * share(own, &points.unknowns[column])))
    };
    Sparse::new(points.square(), points.unknowns.iter().enumerate().filter_map(entry))
}
