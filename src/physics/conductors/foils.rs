//! The cells that hold a foil: a conductor that passes between two open centres.

use std::sync::Arc;

use foldhash::HashMap;

use super::place::{Place, shifted, wrapped};
use super::shape::Shape;
use crate::expr::{External, Formula, Graph, Point, Var};
use crate::model::Grid;

/// No stencil reaches more cells than this.
const NEAR: isize = 5;

/// 2 in each cell that holds a foil, 1 in those near it along an axis, and else 0.
/// Without bounds, as in an interpreted closure, no foil is found.
pub fn foil_marks(grid: &Grid, conductor: &Formula) -> Formula {
    let is_searched = conductor.as_constant().is_none() && !conductor.is_opaque();
    let holders = if is_searched { holders(&mut Shape::new(grid, conductor)) } else { Vec::new() };
    if holders.is_empty() {
        return Formula::constant(0.0);
    }
    let mut marks = HashMap::default();
    for &holder in &holders {
        for axis in 0..grid.dimensions() {
            marks.extend((-NEAR..=NEAR).map(|cells| (wrapped(grid, shifted(holder, axis, 2 * cells)), 1.0)));
        }
    }
    marks.extend(holders.into_iter().map(|holder| (holder, 2.0)));

    let axes = grid.axes().to_vec();
    let mark = move |point: &Point| {
        let cell = |axis: usize| axes.get(axis).map_or(0.0, |line| ((point[axis] - line.low) / line.step()).floor());
        marks.get(&[0, 1, 2].map(|axis| 2 * cell(axis) as isize + 1)).copied().unwrap_or(0.0)
    };
    let position: Vec<Var> = (0..grid.dimensions()).map(Var::Space).collect();
    Graph::default().call(&External::Opaque(Arc::new(mark)), &position).formula()
}

fn holders(shape: &mut Shape) -> Vec<Place> {
    let mut holders = Vec::new();
    for (edge, axis) in shape.cut_edges(shape.all_cells()) {
        if let [[0.0, entry], .., [exit, 1.0]] = shape.open_along_edge(edge, axis)[..] {
            // One that lies on the face between the cells goes to the lower, however it is rounded.
            let holder = shifted(edge, axis, if entry + exit < 1.0 + 1e-6 { -1 } else { 1 });
            let (line, mut holder) = (&shape.grid.axes()[axis], wrapped(shape.grid, holder));
            holder[axis] = holder[axis].clamp(1, 2 * line.cells as isize - 1);
            holders.push(holder);
        }
    }
    holders
}
