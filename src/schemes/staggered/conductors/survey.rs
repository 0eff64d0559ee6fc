//! Finds the places at which a surface makes a difference, among this rank's cells and those around them.

use std::ops::Range;

use foldhash::HashSet;

use super::sizes::{Sizes, lies_at};
use crate::model::Component;
use crate::physics::conductors::{Place, is_between_centres, shifted, wrapped};
use crate::schemes::storage::Part;

/// A cut edge changes sizes up to three cells away. Stencils read those from five more, in the margin too.
const MARGIN: isize = 12;

/// Every place that is cut or whose size is changed, and those within a cell of one.
pub fn places_near_surfaces(sizes: &mut Sizes, part: &Part) -> HashSet<Place> {
    let (mut pending, mut near) = (cut_edges(sizes, part), HashSet::default());
    let mut disturbed: HashSet<Place> = pending.iter().copied().collect();
    let steps = steps_within_a_cell(sizes.grid.dimensions());
    while let Some(place) = pending.pop() {
        for step in &steps {
            let other = wrapped(sizes.grid, [0, 1, 2].map(|axis| place[axis] + step[axis]));
            if !sizes.is_beyond(other) && near.insert(other) && is_disturbed(sizes, other) && disturbed.insert(other) {
                pending.push(other);
            }
        }
    }
    sizes.pieces.is_surveyed = true;
    near
}

/// Whether a place is wholly open, and its unknowns stand for just that.
pub fn is_plain(sizes: &mut Sizes, place: Place) -> bool {
    !is_disturbed(sizes, place) && (is_cell_corner(place) || !sizes.pieces.of(place).is_empty())
}

fn is_disturbed(sizes: &mut Sizes, place: Place) -> bool {
    if is_cell_corner(place) {
        return false;
    }
    if sizes.pieces.is_whole(place) {
        Component::all().any(|own| lies_at(sizes.grid, own, place) && sizes.of(own, place) != 1.0)
    } else {
        !sizes.pieces.of(place).is_empty()
    }
}

/// Nothing lies there.
fn is_cell_corner(place: Place) -> bool {
    (0..3).all(|axis| is_between_centres(place, axis))
}

fn cut_edges(sizes: &mut Sizes, part: &Part) -> Vec<Place> {
    let all = sizes.pieces.shape.all_cells();
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let (own, all) = (&part.cells[axis], &all[axis]);
        let is_periodic = sizes.grid.axes().get(axis).is_some_and(|line| line.is_periodic());
        around(own.start as isize - MARGIN..own.end as isize + MARGIN, all, is_periodic)
    });
    let mut edges = Vec::new();
    for (x, y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
        for z in &zs {
            edges.extend(sizes.pieces.shape.cut_edges([x, y, z].map(Range::clone)).into_iter().map(|(edge, _)| edge));
        }
    }
    edges
}

/// Those of `all` the cells that are `wanted`, in this period or another.
fn around(wanted: Range<isize>, all: &Range<isize>, is_periodic: bool) -> Vec<Range<isize>> {
    if is_periodic && wanted.len() >= all.len() {
        return vec![all.clone()];
    }
    let shifts = if is_periodic { vec![-all.end, 0, all.end] } else { vec![0] };
    let within = |shift: isize| (wanted.start + shift).max(all.start)..(wanted.end + shift).min(all.end);
    shifts.into_iter().map(within).filter(|cells| !cells.is_empty()).collect()
}

/// All that two steps of half a cell along the axes can add up to.
fn steps_within_a_cell(dimensions: usize) -> HashSet<Place> {
    let from = |place: Place| (0..dimensions).flat_map(move |axis| [-1, 0, 1].map(|step| shifted(place, axis, step)));
    from([0; 3]).flat_map(from).collect()
}
