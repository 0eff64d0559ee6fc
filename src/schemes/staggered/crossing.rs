//! The cross terms of a grid with k.
//!
//! Along a periodic axis they are the first-order part of the difference of u exp(iKx), so its weights times their
//! offsets. Along an axis that the grid lacks, the two components share their points. Beside a conductor, E drives B
//! with the factor l/A, as in the other terms of the curl. Both kinds conserve the energy.

use super::conductors::{Conductors, Purpose, Volumes};
use super::rows::{Row, Scratch};
use super::stencils::{Filter, Placement};
use crate::expr::Line;
use crate::model::Side;
use crate::numerics::{Difference, accumulate};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{State, Writer};
use crate::simd::{Isa, extremes};

enum Way {
    HalfCell(Filter),
    /// With the volumes of the component that is read.
    InPlace(Volumes),
}

/// Those of one component.
pub struct CrossTerms {
    variable: usize,
    side: Side,
    counts: [usize; 3],
    volumes: Volumes,
    /// Each with the variable that it reads, and its factor.
    terms: Vec<(Way, usize, f64)>,
}

impl CrossTerms {
    /// For each component that has any.
    pub fn all(setup: &Setup) -> Vec<CrossTerms> {
        let all = (0..setup.components.len()).map(|variable| CrossTerms::new(setup, variable));
        all.filter(|own| !own.terms.is_empty()).collect()
    }

    fn new(setup: &Setup, variable: usize) -> CrossTerms {
        let (component, conductors) = (setup.components[variable], Conductors::of(setup));
        let term = |(axis, partner, factor)| {
            let way = match axis < setup.grid.dimensions() {
                true => {
                    let exceptions = conductors.exceptions(Purpose::Curl, component, axis);
                    Way::HalfCell(Filter::moment(setup, Placement::of(setup, partner), axis, exceptions))
                }
                false => Way::InPlace(conductors.volumes(partner)),
            };
            Some((way, setup.variable(partner)?, factor))
        };
        CrossTerms {
            variable,
            side: component.side,
            counts: Placement::of(setup, component).counts(setup),
            volumes: conductors.volumes(component),
            terms: setup.cross_terms(component).into_iter().filter_map(term).collect(),
        }
    }

    /// Adds `scale` times the terms of some `fields` to a row of the other part.
    #[inline]
    pub fn add(&self, isa: Isa, fields: &State, scale: f64, row: Row, scratch: &mut Scratch, to: &Writer) {
        let (Scratch { inputs: term, zeros, .. }, span) = (scratch, row.span);
        if !row.exists(self.counts) {
            return;
        }
        // SAFETY: the row is this worker's, and no other part of it is alive.
        let out = unsafe { row.tile.part(to, self.variable, span) };
        for (way, partner, factor) in &self.terms {
            match way {
                Way::HalfCell(filter) => filter.apply(isa, fields, *partner, span, term),
                Way::InPlace(lengths) => {
                    term[..span.len].copy_from_slice(&fields.row_from(*partner, span.row, span.start)[..span.len]);
                    if self.side == Side::Magnetic {
                        lengths.weigh(span, term, |length| length);
                        self.volumes.weigh(span, term, |area| if area > 0.0 { area.recip() } else { 0.0 });
                    }
                }
            }
            accumulate(isa, out, &[Difference { scale: scale * factor, high: term, low: zeros }]);
        }
        self.volumes.hold_at_zero(span, out);
    }

    /// Pads a row that ends a step, and returns whether it is sound.
    pub fn finish(&self, isa: Isa, row: Row, line: &Line, to: &Writer) -> bool {
        let mut is_sound = true;
        if row.exists(self.counts) {
            let check = |out: &mut [f64]| is_sound = !extremes(isa, &out[row.points(self.counts)])[0].is_nan();
            row.tile.write(to, self.variable, row.span.row, line, check);
        }
        is_sound
    }
}
