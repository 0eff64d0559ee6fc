//! The terms of a component's curl: differences, which PMLs stretch.

use std::ops::Range;

use super::conductors::{Conductors, Purpose};
use super::rows::{Row, Scratch};
use super::stencils::{Filter, Placement};
use crate::expr::{Graph, PAD};
use crate::model::{Component, Side};
use crate::numerics::Taps;
use crate::numerics::central::{Derivative, Renewal, Stretch};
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
    /// The cells of a row that it skips, in whole vectors.
    gap: Range<usize>,
}

pub struct CurlPart {
    pub filter: Filter,
    /// The component that it differentiates.
    pub partner: usize,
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
        let inside = setup.inside(axis);
        for point in (0..=inside.start).chain(inside.end..line.cells) {
            absorption[point] = formula.at(&[line.position(point); 5]);
        }
        ones.fill(1.0);
        let gap = whole(inside.start)..inside.end / WIDTH * WIDTH;
        let gap = if axis == 0 && gap.len() > SHORT_GAP { gap } else { 0..0 };
        Some(Absorber { memory: setup.components.len() + index, absorption, ones, gap })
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

    /// The cells of each row that lie between its PMLs.
    pub fn gap(&self) -> Range<usize> {
        self.layers.as_ref().map_or(0..0, |layers| layers.gap.clone())
    }

    /// The term over a part of a row that lies wholly within the gap or outside it. It may have been `found` already.
    ///
    /// # Safety
    /// The row is this worker's, and no part of its ψ is alive.
    #[inline(always)]
    pub unsafe fn over<'a>(
        &'a self,
        row: Row,
        fields: &'a State,
        writing: &'a Writing,
        found: Option<&'a [f64]>,
    ) -> Derivative<'a> {
        let (axis, span) = (self.filter.axis, row.span);
        let mut term = Derivative {
            taps: found.map_or_else(|| self.filter.reads(fields, self.partner, span), Taps::of_row),
            stretch: None,
        };
        let Some(Absorber { memory, absorption, ones, gap }) = &self.layers else { return term };
        let (profile, scale) = match axis {
            0 => (&absorption[span.start - PAD..], f64::from(!gap.contains(&(span.start - PAD)))),
            _ => (&ones[..], absorption[span.row[axis]]),
        };
        if scale != 0.0 {
            // SAFETY: the caller's promise.
            let (renewal, memory) =
                (unsafe { renewal(row, writing, *memory) }, writing.from.row_from(*memory, span.row, span.start));
            term.stretch = Some(Stretch { profile, scale: scale * writing.dt, memory, renewal });
        }
        term
    }
}

/// # Safety
/// The row is this worker's, and no other part of this variable's row is alive.
#[inline(always)]
pub unsafe fn renewal<'a>(Row { tile, span }: Row, writing: &'a Writing, variable: usize) -> Renewal<'a> {
    let (base, blend) = writing.base_of(variable, span);
    // SAFETY: the caller's promise.
    Renewal { out: unsafe { tile.part(writing.to, variable, span) }, base, blend }
}

/// Whether the terms are stretched here.
pub fn has_plain_layers(setup: &Setup) -> bool {
    let graph = &Graph::default();
    let is_plain = |axis: usize| {
        let rates = setup.pml_absorption(graph, axis);
        rates.cushion.is(0.0) && rates.shift.is(0.0)
    };
    Side::BOTH.into_iter().all(|side| setup.pml_scale(graph, side).is(1.0)) && (0..3).all(is_plain)
}
