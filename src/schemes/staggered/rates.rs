//! The rates of one component and of the variables that lie with it: its curl, and what the physics adds.

use super::conductors::{Conductors, Volumes};
use super::rows::{Row, Rows, Scratch};
use super::sheets::{lay_out, stencils_of};
use super::site::Site;
use super::stencils::Placement;
use super::terms::{CurlPart, has_plain_layers, renewal};
use crate::expr::{Graph, Line, Node, PAD, Reuse, Sampler, Span, Var};
use crate::model::{Component, Form};
use crate::numerics::central::{self, Derivative};
use crate::numerics::{Difference, accumulate};
use crate::physics::{Auxiliary, Local, OnSheet};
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

/// A component's variable and the others that lie with it, and their rates but for the curl. PMLs are left out if the
/// curl `is_stretched` already.
pub fn physics_at<'g>(
    setup: &Setup,
    graph: &'g Graph,
    variable: usize,
    term: &dyn Fn(Component, usize) -> Node<'g>,
    is_stretched: bool,
) -> (Vec<usize>, Vec<Node<'g>>) {
    let (component, zero) = (setup.components[variable], graph.constant(0.0));
    let (local, sheets) = (at_site(setup, graph, component), sheets_at(setup, graph, component));
    let mut rate = setup.flux_rates(&local, &|_, _| zero)[component.side as usize][component.axis]
        - graph.sum(sheets.iter().map(|sheet| sheet.conduction(setup) + sheet.pole_current(setup)));
    let (mut variables, mut rates) = (vec![variable], Vec::new());
    for (&own, index) in
        setup.auxiliaries.iter().zip(setup.components.len()..).filter(|own| own.0.component() == component)
    {
        if is_stretched && matches!(own, Auxiliary::Pml(..)) {
            rate = rate.substitute(Var::Input(index), zero);
        } else {
            variables.push(index);
            let on_sheet = sheets.iter().find_map(|sheet| sheet.auxiliary_rate(setup, own));
            rates.push(
                on_sheet.unwrap_or_else(|| setup.auxiliary_rate(own, local.fields[component.side as usize], term)),
            );
        }
    }
    rates.insert(0, rate);
    (variables, rates)
}

impl Rates {
    pub fn new(setup: &Setup, variable: usize) -> Rates {
        let (graph, component, is_stretched) = (&Graph::default(), setup.components[variable], has_plain_layers(setup));
        let terms = Vec::from_iter(
            (0..setup.grid.dimensions()).filter_map(|axis| CurlPart::new(setup, component, axis, is_stretched)),
        );
        let (zero, sheets) = (graph.constant(0.0), sheets_at(setup, graph, component));
        let term = |_: Component, axis: usize| {
            let index = terms.iter().position(|term| term.filter.axis == axis);
            index.map_or(zero, |index| graph.input(setup.variables() + 1 + sheets.len() + index))
        };
        let (variables, rates) = physics_at(setup, graph, variable, &term, is_stretched);
        let sampler = || Sampler::new(graph, &setup.lattice_of(variable), &[&rates], Reuse::Often, setup.hardware.isa);
        Rates {
            variables,
            counts: Placement::of(setup, component).counts(setup),
            sampler: (rates != [zero]).then(sampler),
            volumes: Conductors::of(setup).volumes(component),
            keeps_terms: !is_stretched,
            terms,
        }
    }

    /// The rows of [`Scratch`] that it needs.
    pub fn rows(&self) -> usize {
        self.variables.len().max(2)
    }

    /// Writes some rows of the new state. Returns whether they are sound, as far as that is asked.
    #[inline]
    pub fn advance(&self, job: &Job, rows: &Rows, scratch: &mut Scratch) -> bool {
        let Some(rows) = &rows.among(&self.counts) else { return true };
        self.add_curl(job, rows, scratch);
        if let Some(sampler) = &self.sampler {
            for (index, row @ Row { span, .. }) in rows.each().enumerate() {
                let mut add = |part: Span| {
                    let skipped = index * span.len + part.start - span.start;
                    self.add_physics(job, sampler, Row { span: part, ..row }, skipped, scratch)
                };
                match job.patches.filter(|patches| !patches.cover(span.row)) {
                    None => add(span),
                    Some(patches) => patches
                        .within(span.row, span.start - PAD..span.start - PAD + span.len)
                        .for_each(|cells| add(Span { start: PAD + cells.start, len: cells.len(), ..span })),
                }
            }
        }
        if !self.volumes.are_whole() {
            for Row { tile, span } in rows.each() {
                // SAFETY: the row is this worker's, and no other part of it is alive.
                self.volumes.hold_at_zero(span, unsafe { tile.part(job.writing.to, self.variables[0], span) });
            }
        }
        !job.writing.last || rows.each().filter(|&row| !self.finish(job, row)).count() == 0
    }

    /// Returns whether the row is sound. Nothing reads the entries past its last point, but they are kept from drifting.
    fn finish(&self, &Job { setup, writing, line, .. }: &Job, row: Row) -> bool {
        let mut is_sound = true;
        for &variable in self.variables.iter().filter(|&&variable| !setup.stays_zero(variable, row.span.row)) {
            row.tile.write(writing.to, variable, row.span.row, line, |out| {
                is_sound &= !extremes(writing.isa, &out[row.points(self.counts)])[0].is_nan();
            });
        }
        is_sound
    }

    /// Writes the rows as if nothing but the curl drove them. The terms are left in `scratch` if the sampler reads them.
    #[inline(always)]
    fn add_curl(&self, &Job { fields, writing, .. }: &Job, rows: &Rows, scratch: &mut Scratch) {
        let (variable, Rows { span, count, .. }) = (self.variables[0], rows);
        let Some(first) = self.terms.first() else {
            return rows.each().for_each(|Row { tile, span }| {
                // SAFETY: the row is this worker's, and no other part of it is alive.
                writing.euler(variable, span, &[], unsafe { tile.part(writing.to, variable, span) })
            });
        };
        let mut found = [None; 2];
        if self.keeps_terms || self.terms.iter().any(|term| term.filter.has_exceptions(span, *count)) {
            let places = scratch.inputs.chunks_mut(Scratch::STRIDE);
            for ((term, out), found) in self.terms.iter().zip(places).zip(&mut found) {
                term.filter.apply_to_rows(writing.isa, fields, term.partner, span, *count, out);
                *found = Some(&*out);
            }
        }
        // SAFETY: the rows are this worker's, and each of these is of another variable.
        unsafe {
            let (own, term) = (&mut renewal(rows, writing, variable), &mut first.over(rows, fields, writing, found[0]));
            let mut advance = |second: Option<&mut Derivative>| {
                central::advance(writing.isa, first.filter.order, writing.dt, own, term, second)
            };
            match self.terms.get(1) {
                Some(second) => advance(Some(&mut second.over(rows, fields, writing, found[1]))),
                None => advance(None),
            }
        }
    }

    /// In a part of a row, whose terms are in `scratch` after so many `skipped` entries.
    fn add_physics(
        &self,
        job: &Job,
        sampler: &Sampler,
        row @ Row { span, .. }: Row,
        skipped: usize,
        scratch: &mut Scratch,
    ) {
        let (Scratch { inputs, outputs, zeros, planes, registers }, Job { writing, .. }) = (scratch, job);
        let count = writing.from.layout.variables;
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
