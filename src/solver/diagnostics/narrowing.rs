//! Tells a shock, which the wave scheme is made for, from a beam that has narrowed below the grid.
//! The first is steep along the flow of energy, and the second across it.

use super::roughness::NEAR_FIELD;
use crate::expr::{Graph, Var};
use crate::model::{Component, Side};
use crate::physics::dot;
use crate::schemes::{Setup, State, lowest};

/// The flow runs along an axis if this share of its square does.
const ALONG: f64 = 0.25;

/// E and H in one cell, on every rank.
fn fields_at(setup: &Setup, fields: &State, cell: [usize; 3]) -> [[f64; 3]; 2] {
    let cells = cell.map(|index| index..index + 1);
    let value =
        |side, axis| setup.variable(Component { side, axis }).map_or(0.0, |variable| fields.copy(variable, &cells)[0]);
    let mut values = Side::BOTH.map(|side| [0, 1, 2].map(|axis| value(side, axis)));
    setup.part.sum(values.as_flattened_mut());
    values
}

fn shifted(setup: &Setup, mut cell: [usize; 3], axis: usize, shift: isize) -> [usize; 3] {
    cell[axis] = setup.grid.axes()[axis].image(cell[axis] as isize + shift).cell;
    cell
}

/// Whether energy flows along an axis around a cell.
pub fn flows_along(setup: &Setup, fields: &State, cell: [usize; 3], axis: usize) -> bool {
    let mut squares = [0.0; 3];
    for shift in [-2, 0, 2] {
        let [e, h] = fields_at(setup, fields, shifted(setup, cell, axis, shift));
        (0..3).for_each(|a| squares[a] += (e[(a + 1) % 3] * h[(a + 2) % 3] - e[(a + 2) % 3] * h[(a + 1) % 3]).powi(2));
    }
    squares[axis] >= ALONG * squares.iter().sum::<f64>()
}

/// The brightest cell and an axis across the flow there, if the beam is narrower than a crest of `cells` per wavelength.
/// H is read, since it has no jumps at the surfaces of a dielectric.
pub fn narrow_beam(setup: &Setup, fields: &State, amplitude: f64, cells: f64, t: f64) -> Option<([usize; 3], usize)> {
    let graph = &Graph::default();
    let scale = setup.medium.units.as_electric(Side::Magnetic) / amplitude;
    let magnetic = setup.inputs(graph, Side::Magnetic, 0).map(|part| part * scale);
    let near = |(axis, plane): (usize, Option<f64>)| {
        let reach = NEAR_FIELD * setup.grid.axes().get(axis)?.step();
        Some((graph.var(Var::Space(axis)) - plane?).square().less(graph.constant(reach * reach)))
    };
    let near_fields = setup
        .sources
        .iter()
        .filter_map(|source| source.planes.into_iter().enumerate().filter_map(near).reduce(|a, b| a.and(b)));
    let dimmed = near_fields.fold(-dot(magnetic, magnetic), |value, near| near.select(graph.constant(0.0), value));
    let brightest = lowest(setup, fields, &[dimmed], t)[0];
    let intensity = |cell| fields_at(setup, fields, cell)[1].iter().map(|part| (part * scale).powi(2)).sum::<f64>();
    // A crest of N cells per wavelength has fallen to cos²(4π/N) two cells away.
    let least = -brightest.value * (2.0 * std::f64::consts::TAU / cells).min(1.2).cos().powi(2);
    let is_narrow = |&axis: &usize| {
        [-2, 2].into_iter().all(|shift| intensity(shifted(setup, brightest.cell, axis, shift)) < least)
            && !flows_along(setup, fields, brightest.cell, axis)
    };
    (0..setup.grid.dimensions()).filter(|_| brightest.value < -0.25).find(is_narrow).map(|axis| (brightest.cell, axis))
}
