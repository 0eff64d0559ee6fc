//! The rates of one component and of the variables that lie with it: its curl, and what the physics adds.

use super::conductors::{Conductors, Volumes};
use super::rows::{Row, Scratch};
use super::sheets::{lay_out, stencils_of};
use super::site::Site;
use super::stencils::Placement;
use super::terms::{CurlPart, has_plain_layers, renewal};
use crate::expr::{Graph, Line, PAD, Reuse, Sampler, Span, Var};
use crate::model::{Component, Form};
use crate::numerics::{Difference, accumulate, central};
use crate::physics::{Local, OnSheet};
use crate::schemes::curl::Writing;
use crate::schemes::patches::Patches;
use crate::schemes::setup::Setup;
use crate::schemes::storage::State;
use crate::simd::extremes;

pub struct Rates {
    /// The component, and then the others that the sampler drives.
    variables: Vec<usize>,
    pub counts: [usize; 3],
    pub terms: Vec<CurlPart>,
    /// Whether the sampler reads them.
    keeps_terms: bool,
    /// The entries of a row at which the term along x leaves one PML, and enters the other.
    gap: [usize; 2],
    pub volumes: Volumes,
    /// Gives the rates less the curl, unless there is nothing else.
    /// Its inputs are the state's variables, the field, the fields on the sheets, and the terms.
    pub sampler: Option<Sampler>,
}

/// One stage, as all workers see it.
pub struct Job<'a> {
    pub setup: &'a Setup,
    pub fields: &'a State,
    pub sites: &'a [Site],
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

/// The sheets there, whose fields are the inputs after that.
pub fn sheets_at<'g>(setup: &Setup, graph: &'g Graph, component: Component) -> Vec<OnSheet<'g>> {
    stencils_of(setup, graph, component, setup.variables() + 1).into_iter().map(|own| own.sheet).collect()
}

impl Rates {
    pub fn new(setup: &Setup, variable: usize) -> Rates {
        let (graph, component, is_stretched) = (&Graph::default(), setup.components[variable], has_plain_layers(setup));
        let terms = Vec::from_iter(
            (0..setup.grid.dimensions()).filter_map(|axis| CurlPart::new(setup, component, axis, is_stretched)),
        );
        let (zero, local) = (graph.constant(0.0), at_site(setup, graph, component));
        let sheets = sheets_at(setup, graph, component);
        let term = |_: Component, axis: usize| {
            let index = terms.iter().position(|term| term.filter.axis == axis);
            index.map_or(zero, |index| graph.input(setup.variables() + 1 + sheets.len() + index))
        };
        let mut rate = setup.flux_rates(&local, &|_, _| zero)[component.side as usize][component.axis]
            - graph.sum(sheets.iter().map(|sheet| sheet.conduction(setup) + sheet.pole_current(setup)));
        let (mut variables, mut rates) = (vec![variable], Vec::new());
        for (&own, index) in
            setup.auxiliaries.iter().zip(setup.components.len()..).filter(|own| own.0.component() == component)
        {
            if is_stretched && own.pole().is_none() {
                rate = rate.substitute(Var::Input(index), zero);
            } else {
                variables.push(index);
                let on_sheet = sheets.iter().find_map(|sheet| sheet.auxiliary_rate(setup, own));
                rates.push(on_sheet.unwrap_or_else(|| setup.auxiliary_rate(own, local.fields[0], &term)));
            }
        }
        rates.insert(0, rate);
        let sampler = || Sampler::new(graph, &setup.lattice_of(variable), &[&rates], Reuse::Often, setup.hardware.isa);
        Rates {
            variables,
            counts: Placement::of(setup, component).counts(setup),
            sampler: (rates != [zero]).then(sampler),
            volumes: Conductors::of(setup).volumes(component),
            keeps_terms: !is_stretched,
            gap: terms.first().map_or([0; 2], |term| [PAD + term.gap().start, PAD + term.gap().end]),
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
        let (Job { writing, .. }, Row { tile, span }) = (job, row);
        if !row.exists(self.counts) {
            return true;
        }
        self.add_curl(job, row, scratch);

        match (&self.sampler, job.patches.filter(|patches| !patches.cover(span.row))) {
            (None, _) => {}
            (Some(sampler), None) => self.add_physics(job, sampler, row, span, scratch),
            (Some(sampler), Some(patches)) => {
                for cells in patches.within(span.row, span.start - PAD..span.start - PAD + span.len) {
                    self.add_physics(
                        job,
                        sampler,
                        row,
                        Span { start: PAD + cells.start, len: cells.len(), ..span },
                        scratch,
                    );
                }
            }
        }
        // SAFETY: the row is this worker's, and no other part of it is alive.
        self.volumes.hold_at_zero(span, unsafe { tile.part(writing.to, self.variables[0], span) });

        // Nothing reads the entries past the last point, but once in a step they are kept from drifting.
        let mut is_sound = true;
        for &variable in
            self.variables.iter().filter(|&&variable| writing.last && !job.setup.stays_zero(variable, span.row))
        {
            tile.write(writing.to, variable, span.row, job.line, |out| {
                is_sound &= !extremes(writing.isa, &out[row.points(self.counts)])[0].is_nan();
            });
        }
        is_sound
    }

    /// Writes the row as if nothing but the curl drove it. The terms are left in `scratch` if the sampler reads them.
    #[inline]
    fn add_curl(&self, &Job { fields, writing, .. }: &Job, row @ Row { tile, span }: Row, scratch: &mut Scratch) {
        let Some(first) = self.terms.first() else {
            // SAFETY: the row is this worker's, and no other part of it is alive.
            return writing
                .euler(self.variables[0], span, &[], unsafe { tile.part(writing.to, self.variables[0], span) });
        };
        let goes_ahead = self.keeps_terms || self.terms.iter().any(|term| term.filter.has_exceptions(span));
        for (term, out) in self.terms.iter().zip(scratch.inputs.chunks_mut(Scratch::STRIDE)).filter(|_| goes_ahead) {
            term.filter.apply(writing.isa, fields, term.partner, span, out);
        }
        let (mut start, last) = (span.start, span.start + span.len);
        for end in [self.gap[0].min(last), self.gap[1].min(last), last] {
            if end <= start {
                continue;
            }
            let part = Row { span: Span { start, len: end - start, ..span }, ..row };
            let found =
                |index: usize| goes_ahead.then(|| &scratch.inputs[index * Scratch::STRIDE + start - span.start..]);
            // SAFETY: the row is this worker's, and each of these is of another variable.
            unsafe {
                let mut second = self.terms.get(1).map(|term| term.over(part, fields, writing, found(1)));
                let (own, term) =
                    (&mut renewal(part, writing, self.variables[0]), &mut first.over(part, fields, writing, found(0)));
                central::advance(writing.isa, first.filter.order, writing.dt, own, term, second.as_mut());
            }
            start = end;
        }
    }

    /// In a part of the row, whose terms are in `scratch`.
    fn add_physics(&self, job: &Job, sampler: &Sampler, row: Row, span: Span, scratch: &mut Scratch) {
        let (Scratch { inputs, outputs, zeros, planes, registers }, Job { writing, .. }) = (scratch, job);
        let (count, skipped) = (writing.from.layout.variables, span.start - row.span.start);
        let sheets = &job.sites[self.variables[0]].on_sheets;
        lay_out(sheets, span, planes);
        let input = |index: usize| match index {
            _ if index < count && job.setup.stays_zero(index, span.row) => &zeros[..],
            _ if index < count => writing.from.row_from(index, span.row, span.start),
            _ if index == count => job.fields.row_from(self.variables[0], span.row, span.start),
            _ if index <= count + sheets.len() => &planes[(index - count - 1) * Scratch::STRIDE..],
            _ => &inputs[(index - count - 1 - sheets.len()) * Scratch::STRIDE + skipped..],
        };
        sampler.row(0, span, &input, registers, outputs, Scratch::STRIDE);
        let changing = self.variables.iter().zip(outputs.chunks(Scratch::STRIDE));
        for (&variable, rate) in changing.filter(|entry| !job.setup.stays_zero(*entry.0, span.row)) {
            // SAFETY: the row is this worker's, and no other part of it is alive.
            let (out, rate) = (
                unsafe { row.tile.part(writing.to, variable, span) },
                [Difference { scale: writing.dt, high: rate, low: zeros }],
            );
            match variable == self.variables[0] {
                true => accumulate(writing.isa, out, &rate),
                false => writing.euler(variable, span, &rate, out),
            }
        }
    }
}
