//! The terms of a component's curl: differences, which PMLs stretch.

use std::ops::Range;

use super::conductors::{Conductors, Purpose};
use super::rows::{Rows, Scratch};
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
        let gap = if axis == 0 && !gap.is_empty() { gap } else { 0..0 };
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

    /// The term over some rows. It may have been `found` already.
    ///
    /// # Safety
    /// The rows are this worker's, and no part of their ψ is alive.
    #[inline(always)]
    pub unsafe fn over<'a>(
        &'a self,
        rows: &Rows,
        fields: &'a State,
        writing: &'a Writing,
        found: Option<&'a [f64]>,
    ) -> Derivative<'a> {
        let taps = match found {
            Some(values) => Taps::of_block(rows.packed(values)),
            None => self.filter.reads(fields, self.partner, &rows.span),
        };
        let Some(Absorber { memory, absorption, ones, gap }) = &self.layers else {
            return Derivative { taps, stretch: None };
        };
        let (first, [_, y, z]) = (rows.span.start - PAD, rows.span.row);
        let (along, across) = match self.filter.axis {
            0 => (&absorption[first..], &ones[..1]),
            1 => (&ones[..], &absorption[y..]),
            _ => (&ones[..], &absorption[z..=z]),
        };
        let stretch = Stretch {
            along,
            across,
            gap: gap.start.saturating_sub(first)..gap.end.saturating_sub(first),
            memory: rows.of(writing.from, *memory),
            // SAFETY: the caller's promise.
            renewal: unsafe { renewal(rows, writing, *memory) },
        };
        Derivative { taps, stretch: Some(stretch) }
    }
}

/// # Safety
/// The rows are this worker's, and no other part of this variable's is alive.
#[inline(always)]
pub unsafe fn renewal<'a>(rows: &Rows, writing: &'a Writing, variable: usize) -> Renewal<'a> {
    let mut blend = None;
    if let Some((weights, start, other)) = writing.blend {
        blend = Some((weights, rows.of(start, variable), rows.of(other, variable)));
    }
    // SAFETY: the caller's promise.
    let out = unsafe { writing.to.block(variable, &rows.span, rows.count) };
    Renewal { out, base: rows.of(writing.base, variable), blend }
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
