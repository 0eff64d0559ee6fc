//! Where PMLs and confined sources act. Elsewhere the curls alone drive the fields, at a fraction of the cost.

use std::ops::Range;

use super::setup::Setup;
use super::storage::Cells;
use crate::model::Source;
use crate::simd::{WIDTH, whole};

pub struct Patches {
    /// Those that take up whole rows.
    bands: Vec<Cells>,
    /// The others, in order along x. They are whole vectors long, and no two share an x.
    spots: Vec<Cells>,
}

impl Patches {
    /// Whether nothing else drives D and B besides the curls.
    pub fn suffice(setup: &Setup) -> bool {
        !setup.medium.conducts()
            && setup.medium.sheets.is_empty()
            && (setup.medium.conductor.is_zero() || setup.character.clearance.is_some())
            && setup.sources.iter().all(|source| source.planes != [None; 3])
    }

    /// Those of the sources, and those of the PMLs if they are wanted.
    pub fn new(setup: &Setup, with_layers: bool) -> Patches {
        let all = setup.layout().shape.map(|cells| 0..cells);
        let (mut bands, mut spots) = (Vec::new(), Vec::new());
        for axis in 0..3 {
            for layer in [0..setup.inside(axis).start, setup.inside(axis).end..all[axis].end] {
                let mut cells = all.clone();
                cells[axis] = layer;
                if with_layers && setup.layers[axis] != [0; 2] {
                    if axis == 0 { &mut spots } else { &mut bands }.push(cells);
                }
            }
        }
        for source in &setup.sources {
            let [along_x, along_y, along_z] = [0, 1, 2].map(|axis| reach(setup, source, axis));
            for (y, z) in along_y.iter().flat_map(|y| along_z.iter().map(move |z| (y, z))) {
                let boxes = along_x.iter().map(|x| [x.clone(), y.clone(), z.clone()]);
                if source.planes[0].is_some() { &mut spots } else { &mut bands }.extend(boxes);
            }
        }
        [&mut bands, &mut spots].into_iter().for_each(|boxes| boxes.retain(|cells| !cells.iter().any(Range::is_empty)));
        spots.iter_mut().for_each(|[x, ..]| *x = x.start / WIDTH * WIDTH..whole(x.end));
        spots.sort_by_key(|[x, ..]| x.start);
        spots.dedup_by(|next, kept| {
            let overlap = next[0].start < kept[0].end;
            if overlap {
                kept.iter_mut().zip(next).for_each(|(a, b)| *a = a.start.min(b.start)..a.end.max(b.end));
            }
            overlap
        });
        Patches { bands, spots }
    }

    #[inline]
    pub fn cover(&self, row: [usize; 3]) -> bool {
        self.bands.iter().any(|band| crosses(band, row))
    }

    /// The parts of a row that is not covered whole, as far as they lie among `cells`.
    #[inline]
    pub fn within(&self, row: [usize; 3], cells: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let parts = self.spots.iter().filter(move |spot| crosses(spot, row));
        parts.map(move |[x, ..]| x.start.max(cells.start)..x.end.min(cells.end)).filter(|part| !part.is_empty())
    }
}

#[inline]
fn crosses([_, y, z]: &Cells, row: [usize; 3]) -> bool {
    y.contains(&row[1]) && z.contains(&row[2])
}

/// The cells along an axis in which a source is above rounding, those beyond periodic walls too.
fn reach(setup: &Setup, source: &Source, axis: usize) -> Vec<Range<usize>> {
    let cells = setup.layout().shape[axis];
    let Some(position) = source.planes[axis] else { return Vec::from([0..cells; 1]) };
    let line = &setup.grid.axes()[axis];
    let turns: &[f64] = if line.is_periodic() { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let around = |turn: &f64| {
        let centre = (position - line.low) / line.step() + turn * cells as f64;
        ((centre - Source::RADIUS) as usize).min(cells)..((centre + Source::RADIUS).ceil() as usize).min(cells)
    };
    turns.iter().map(around).collect()
}
