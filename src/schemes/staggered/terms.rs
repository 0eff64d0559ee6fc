//! The terms of a component's curl: differences, which PMLs stretch.

use std::ops::Range;

use super::conductors::{Conductors, Purpose};
use super::rows::{Row, Scratch};
use super::stencils::{Filter, Placement};
use crate::expr::{Graph, PAD, Span};
use crate::model::{Component, Side};
use crate::numerics::{Stretch, stretch};
use crate::physics::Auxiliary;
use crate::schemes::curl::Writing;
use crate::schemes::setup::Setup;
use crate::schemes::storage::State;
use crate::simd::{Buffer, WIDTH, whole};

/// So few cells between the two PMLs of a row are not worth skipping.
const SHORT_GAP: usize = 64;

/// The PMLs across a term's axis, where the medium in them is at rest. Otherwise the physics' graphs stretch the term.
struct Absorber {
    /// The variable ψ.
    memory: usize,
    /// σ at each point along the axis.
    absorption: Buffer,
    ones: Buffer,
    /// The cells of a row that it acts in, in whole vectors.
    stretches: Vec<Range<usize>>,
}

pub struct CurlPart {
    pub filter: Filter,
    /// The component that it differentiates.
    partner: usize,
    layers: Option<Absorber>,
}

impl Absorber {
    fn new(setup: &Setup, component: Component, axis: usize) -> Option<Absorber> {
        let index = setup.auxiliaries.iter().position(|&own| own == Auxiliary::Pml(component, axis))?;
        let (formula, line) = (
            setup.pml_absorption(&Graph::default(), axis).stretch.formula(),
            &setup.lattice(setup.staggering(component))[axis],
        );
        let (mut absorption, mut ones) = (Buffer::zeros(line.padded()), Buffer::zeros(Scratch::STRIDE));
        let (inside, end) = (setup.inside(axis), whole(setup.layout().shape[0]));
        for point in (0..=inside.start).chain(inside.end..line.cells) {
            absorption[point] = formula.at(&[line.position(point); 5]);
        }
        ones.fill(1.0);
        let gap = whole(inside.start)..inside.end / WIDTH * WIDTH;
        let stretches =
            if axis == 0 && gap.len() > SHORT_GAP { vec![0..gap.start, gap.end..end] } else { Vec::from([0..end; 1]) };
        Some(Absorber { memory: setup.components.len() + index, absorption, ones, stretches })
    }
}

impl CurlPart {
    pub fn new(setup: &Setup, component: Component, axis: usize, is_stretched: bool) -> Option<CurlPart> {
        let (partner, handedness) = component.partner(axis)?;
        let (from, scale) = (Placement::of(setup, partner), -handedness / setup.grid.axes()[axis].step());
        let exceptions = Conductors::of(setup).exceptions(Purpose::Curl, component, axis);
        Some(CurlPart {
            filter: Filter::difference(setup, from, axis, -handedness).except(setup, from, exceptions, scale),
            partner: setup.variable(partner)?,
            layers: Absorber::new(setup, component, axis).filter(|_| is_stretched),
        })
    }

    /// Leaves a row of the term in `out`, and writes the new ψ.
    #[inline]
    pub fn take(&self, fields: &State, writing: &Writing, Row { tile, span }: Row, out: &mut [f64]) {
        self.filter.apply(writing.isa, fields, self.partner, span, out);
        let Some(Absorber { memory, absorption, ones, stretches }) = &self.layers else { return };
        let (axis, first) = (self.filter.axis, span.start - PAD);
        let scale = writing.dt * if axis == 0 { 1.0 } else { absorption[span.row[axis]] };
        for cells in stretches.iter().map(|own| own.start.max(first)..own.end.min(first + span.len)) {
            if cells.is_empty() || (axis > 0 && absorption[span.row[axis]] == 0.0) {
                continue;
            }
            let (span, profile) = (
                Span { start: PAD + cells.start, len: cells.len(), ..span },
                if axis == 0 { &absorption[cells.start..] } else { ones },
            );
            let layer = Stretch { profile, scale, memory: writing.from.row_from(*memory, span.row, span.start) };
            // SAFETY: the row is this worker's, and no other part of it is alive.
            let (new, (base, blend)) =
                (unsafe { tile.part(writing.to, *memory, span) }, writing.base_of(*memory, span));
            stretch(writing.isa, &mut out[cells.start - first..], &layer, new, base, blend.as_ref());
        }
    }
}

/// Whether the terms are stretched here.
pub fn has_plain_layers(setup: &Setup) -> bool {
    let graph = &Graph::default();
    let is_plain = |axis: usize| setup.pml_absorption(graph, axis).cushion.is(0.0);
    Side::BOTH.into_iter().all(|side| setup.pml_scale(graph, side).is(1.0)) && (0..3).all(is_plain)
}
