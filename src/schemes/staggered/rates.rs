//! The rates of one component and of the variables that lie with it: its curl, and what the physics adds.

use std::ops::Range;

use super::rows::{Row, Scratch};
use super::stencils::{Filter, Placement};
use crate::expr::{Graph, Line, Node, PAD, Reuse, Sampler, Span};
use crate::model::{Component, Form};
use crate::numerics::Difference;
use crate::physics::Local;
use crate::schemes::curl::Writing;
use crate::schemes::patches::Patches;
use crate::schemes::setup::Setup;
use crate::schemes::storage::State;
use crate::simd::extremes;

/// A row of no more points than this is not worth splitting into patches.
const SHORT_ROW: usize = 128;

pub struct Rates {
    /// The component, and then the others.
    variables: Vec<usize>,
    counts: [usize; 3],
    /// Each term of the curl, with the component that it differentiates.
    terms: Vec<(Filter, usize)>,
    /// Unless the curl is all. Its inputs are the state's variables, the field, and the terms.
    pub sampler: Option<Sampler>,
}

/// One stage, as all workers see it.
pub struct Job<'a> {
    pub setup: &'a Setup,
    pub fields: &'a State,
    pub writing: &'a Writing<'a>,
    /// If the rates differ from the curls only in places.
    pub patches: Option<&'a Patches>,
    pub line: &'a Line,
}

/// The physics at the points of one component, whose field is the input after the state's variables.
pub fn at_site<'g>(setup: &Setup, graph: &'g Graph, component: Component) -> Local<'g> {
    let field = [[graph.input(setup.variables()); 3]; 2];
    Local { fields: field, ..setup.local(graph, Form::Conservative) }.only(component)
}

impl Rates {
    pub fn new(setup: &Setup, variable: usize) -> Rates {
        let (graph, component) = (&Graph::default(), setup.components[variable]);
        let term = |axis: usize| {
            let (partner, handedness) = component.partner(axis)?;
            Some((
                Filter::difference(setup, Placement::of(setup, partner), axis, -handedness),
                setup.variable(partner)?,
            ))
        };
        let terms: Vec<(Filter, usize)> = (0..setup.grid.dimensions()).filter_map(term).collect();
        let input = |of: Component, axis: usize| {
            let index = terms.iter().position(|term| term.0.axis == axis && of == component);
            index.map_or(graph.constant(0.0), |index| graph.input(setup.variables() + 1 + index))
        };
        let local = at_site(setup, graph, component);
        let rate = setup.flux_rates(&local, &input)[component.side as usize][component.axis];
        let others = setup.auxiliaries.iter().filter(|own| own.component() == component);
        let others = others.map(|&own| setup.auxiliary_rate(own, local.fields[0], &input));
        let rates: Vec<Node> = [setup.outside_conductors(rate)].into_iter().chain(others).collect();
        let (curl, placement) = (graph.sum((0..3).map(|axis| input(component, axis))), Placement::of(setup, component));
        let sampler =
            || Sampler::new(graph, &setup.lattice(placement.staggering), &[&rates], Reuse::Often, setup.hardware.isa);
        Rates {
            variables: (0..setup.variables()).filter(|&own| setup.component_of(own) == component).collect(),
            counts: placement.counts(setup),
            sampler: (rates != [curl]).then(sampler),
            terms,
        }
    }

    /// The rows of [`Scratch`] that it needs.
    pub fn rows(&self) -> usize {
        self.variables.len().max(2)
    }

    /// Writes one row of the new state. Returns whether it is sound, as far as that is asked.
    #[inline]
    pub fn advance(&self, job: &Job, row: Row, scratch: &mut Scratch) -> bool {
        let (Job { setup, writing, .. }, Row { tile, span }) = (job, row);
        if !row.exists(self.counts) {
            return true;
        }
        for ((filter, partner), out) in self.terms.iter().zip(scratch.inputs.chunks_mut(Scratch::STRIDE)) {
            filter.apply(writing.isa, job.fields, *partner, span, out);
        }
        let cells = span.start - PAD..span.start - PAD + span.len;
        let mut done = cells.start;
        match (&self.sampler, job.patches.filter(|patches| !patches.cover(span.row))) {
            (None, _) => {}
            (Some(sampler), Some(patches))
                if span.len > SHORT_ROW || patches.within(span.row, cells.clone()).count() < 2 =>
            {
                for patch in patches.within(span.row, cells.clone()) {
                    self.by_curl(job, row, done..patch.start, scratch);
                    done = patch.end;
                    self.by_physics(job, sampler, row, patch, scratch);
                }
            }
            (Some(sampler), _) => {
                self.by_physics(job, sampler, row, cells.clone(), scratch);
                done = cells.end;
            }
        }
        self.by_curl(job, row, done..cells.end, scratch);

        let mut is_sound = true;
        for &variable in self.variables.iter().filter(|&&variable| !setup.stays_zero(variable, span.row)) {
            tile.write(writing.to, variable, span.row, job.line, |out| {
                is_sound &= !(writing.last && extremes(writing.isa, &out[row.points(self.counts)])[0].is_nan());
            });
        }
        is_sound
    }

    #[inline]
    fn by_curl(&self, job: &Job, row: Row, cells: Range<usize>, scratch: &Scratch) {
        if cells.is_empty() {
            return;
        }
        let (span, skipped) =
            (Span { start: PAD + cells.start, len: cells.len(), ..row.span }, PAD + cells.start - row.span.start);
        let term = |index: usize| Difference {
            scale: job.writing.dt,
            high: &scratch.inputs[index * Scratch::STRIDE + skipped..],
            low: &scratch.zeros,
        };
        // SAFETY: the row is this worker's, and no other part of it is alive.
        let out = unsafe { row.tile.part(job.writing.to, self.variables[0], span) };
        job.writing.euler(self.variables[0], span, &[term(0), term(1)][..self.terms.len()], out);
    }

    #[inline]
    fn by_physics(&self, job: &Job, sampler: &Sampler, row: Row, cells: Range<usize>, scratch: &mut Scratch) {
        let (Scratch { inputs, outputs, zeros, registers }, count) = (scratch, job.writing.from.layout.variables);
        let (span, skipped) =
            (Span { start: PAD + cells.start, len: cells.len(), ..row.span }, PAD + cells.start - row.span.start);
        let input = |index: usize| match index {
            _ if index < count && job.setup.stays_zero(index, span.row) => &zeros[..],
            _ if index < count => job.writing.from.row_from(index, span.row, span.start),
            _ if index == count => job.fields.row_from(self.variables[0], span.row, span.start),
            _ => &inputs[(index - count - 1) * Scratch::STRIDE + skipped..],
        };
        sampler.row(0, span, &input, registers, outputs, Scratch::STRIDE);
        for (&variable, rate) in self.variables.iter().zip(outputs.chunks(Scratch::STRIDE)) {
            if !job.setup.stays_zero(variable, span.row) {
                // SAFETY: the row is this worker's, and no other part of it is alive.
                let out = unsafe { row.tile.part(job.writing.to, variable, span) };
                job.writing.euler(variable, span, &[Difference { scale: job.writing.dt, high: rate, low: zeros }], out);
            }
        }
    }
}
