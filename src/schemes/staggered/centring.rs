//! Brings the fields to the cell centres, for monitors.
//!
//! Across a surface only what is continuous is interpolated: tangential E and H, and normal D and B. Energy and work
//! are found at each component's own points, and interpolated after that, which keeps their sums exact.

use std::cell::RefCell;
use std::cmp::Ordering;

use super::conductors::{Conductors, Purpose, Volumes};
use super::fields::Fields;
use super::moves::{Move, Mover};
use super::rates::{at_site, sheets_at};
use super::rows::{Row, Scratch, each_row};
use super::sheets::lay_out;
use super::stencils::{Placement, REACH};
use crate::expr::{CutQuantity, Graph, Node, Op, Reuse, Sampler, Var};
use crate::model::{Component, Form, Side};
use crate::physics::{Density, Local, OnSheet, Quantity, Response, Sampling, dot, jump_axes};
use crate::schemes::centring::{Centring, Wanted};
use crate::schemes::curl::{Benches, Crew};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Layout, Region, State};

/// What is taken from the points of one component.
#[derive(Clone, Copy, PartialEq)]
enum Carried {
    Field,
    /// The field, by the shortest stencil.
    NearestField,
    /// One of the state's variables.
    Variable(usize),
    Density(Density),
}

pub struct Centres {
    fields: Fields,
    /// Each with its component.
    carried: Vec<(usize, Carried)>,
    /// For each component: its points, and a sampler with a group for each of `carried`.
    sites: Vec<([usize; 3], Sampler)>,
    volumes: Vec<Volumes>,
    mover: Mover,
    /// Gives `result` from what was carried.
    sampler: Sampler,
    result: State,
    /// The variables of `result`: so many of the state's, with E and H for D and B; and then the densities.
    kept: usize,
    densities: Vec<Density>,
    /// The cells that are wanted, and those that they are interpolated from.
    regions: [Region; 2],
    benches: Benches<Scratch>,
}

/// The inputs that some formulas read.
fn inputs_of(graph: &Graph, nodes: &[Node]) -> Vec<usize> {
    let input = |id| if let Op::Var(Var::Input(index)) = graph.node(id).op() { Some(index) } else { None };
    graph.reachable(nodes).into_iter().filter_map(input).collect()
}

impl Centres {
    pub fn new(setup: &Setup, crew: &dyn Crew, wanted: &Wanted) -> Centres {
        let (graph, count, reuse) = (&Graph::default(), setup.components.len(), wanted.reuse(setup));
        let all = wanted.quantities.iter().map(|&own| observed(setup, graph, own, setup.variables(), &Density::ALL));
        let read = inputs_of(graph, &all.collect::<Vec<_>>());
        let densities =
            Vec::from_iter(read.iter().filter_map(|input| Some(Density::ALL[input.checked_sub(setup.variables())?])));
        let is_kept = |variable: usize| variable < count || wanted.all_variables || read.contains(&variable);
        let kept = (0..setup.variables()).rfind(|&variable| is_kept(variable)).map_or(0, |last| last + 1);

        let carried = RefCell::new(Vec::new());
        let carry = |variable: usize, what: Carried| {
            let known = &mut *carried.borrow_mut();
            known.extend((!known.contains(&(variable, what))).then_some((variable, what)));
            graph.input(known.iter().position(|&own| own == (variable, what)).unwrap_or(0))
        };
        let local = centred_local(setup, graph, &carry);
        let auxiliary =
            |variable: usize| match setup.variable(setup.component_of(variable)).filter(|_| is_kept(variable)) {
                Some(component) => carry(component, Carried::Variable(variable)),
                None => graph.constant(0.0),
            };
        let density = |&own: &Density| {
            let parts = (0..count).filter(|&variable| !on_site(setup, graph, variable, Carried::Density(own)).is(0.0));
            graph.sum(parts.map(|variable| carry(variable, Carried::Density(own))))
                + left_to_centres(setup, &local, own)
        };
        let fields = setup.pick(local.fields).into_iter();
        let outputs: Vec<Node> =
            fields.chain((count..kept).map(auxiliary)).chain(densities.iter().map(density)).collect();
        let sampler = Sampler::new(graph, &setup.centres(), &[&outputs], reuse, setup.hardware.isa);

        let (carried, wide) = (carried.take(), wanted.region.widened(&setup.grid, REACH));
        let sites: Vec<_> = (0..count).map(|variable| site(setup, variable, &carried)).collect();
        Centres {
            fields: Fields::new(setup, crew, Some(wide.clone()), reuse),
            mover: Mover::new(setup, crew, carried.iter().map(|&own| way(setup, own)).collect()),
            result: State::zeros(Layout { variables: outputs.len(), ..setup.layout() }),
            benches: Scratch::for_crew(setup, crew, outputs.len(), sites.iter().map(|site| &site.1).chain([&sampler])),
            volumes: setup.components.iter().map(|&own| Conductors::of(setup).volumes(own)).collect(),
            regions: [wanted.region.clone(), wide],
            carried,
            sites,
            sampler,
            kept,
            densities,
        }
    }

    fn gather(&mut self, crew: &mut dyn Crew, state: &State, t: f64) {
        self.sites.iter_mut().for_each(|site| site.1.set_time(t));
        let (to, ghosts, fields) = (&self.mover.values.writer(), &self.mover.ghosts, &self.fields.values);
        each_row(crew, &self.benches, &self.regions[1], |scratch, row @ Row { span, .. }| {
            for (index, &(own, what)) in
                self.carried.iter().enumerate().filter(|entry| row.exists(self.sites[entry.1.0].0))
            {
                lay_out(&self.fields.sites[own].on_sheets, span, &mut scratch.planes);
                let (count, planes) = (state.layout.variables, &scratch.planes);
                let input = |index: usize| match index.cmp(&count) {
                    Ordering::Less => state.row_from(index, span.row, span.start),
                    Ordering::Equal => fields.row_from(own, span.row, span.start),
                    Ordering::Greater => &planes[(index - count - 1) * Scratch::STRIDE..],
                };
                row.write(to, index, &ghosts[index], |out| {
                    self.sites[own].1.row(index, span, &input, &mut scratch.registers, out, span.len);
                    if let Carried::Density(_) = what {
                        self.volumes[own].weigh(span, out, |volume| volume);
                    }
                });
            }
        });
    }
}

impl Centring for Centres {
    fn node<'g>(&self, setup: &Setup, graph: &'g Graph, quantity: Quantity) -> Node<'g> {
        observed(setup, graph, quantity, self.kept, &self.densities)
    }

    fn centre(&mut self, setup: &Setup, crew: &mut dyn Crew, state: &State, t: f64) -> Option<&mut State> {
        setup.part.meet();
        self.fields.find(setup, crew, state, t);
        self.gather(crew, state, t);
        self.mover.run(setup.hardware.isa, crew, &self.regions[1]);
        self.sampler.set_time(t);
        let (to, moved, cells) = (&self.result.writer(), &self.mover.values, setup.grid.shape());
        each_row(
            crew,
            &self.benches,
            &self.regions[0],
            |Scratch { outputs, registers, .. }, row @ Row { tile, span }| {
                if row.exists(cells) {
                    self.sampler.row(
                        0,
                        span,
                        &|index| moved.row_from(index, span.row, span.start),
                        registers,
                        outputs,
                        Scratch::STRIDE,
                    );
                    for (variable, values) in outputs.chunks(Scratch::STRIDE).enumerate() {
                        // SAFETY: the row is this worker's, and no other part of it is alive.
                        unsafe { tile.part(to, variable, span) }.copy_from_slice(&values[..span.len]);
                    }
                }
            },
        );
        Some(&mut self.result)
    }
}

/// A quantity, for a state that holds some `densities` from its variable `first` on.
fn observed<'g>(setup: &Setup, graph: &'g Graph, quantity: Quantity, first: usize, densities: &[Density]) -> Node<'g> {
    let density = |wanted: Density| graph.input(first + densities.iter().position(|&own| own == wanted).unwrap_or(0));
    quantity.with(&setup.local(graph, Form::Nonconservative), setup, &density)
}

/// The fields at the centres. `carry` gives what is interpolated from the points of a component.
fn centred_local<'g>(setup: &Setup, graph: &'g Graph, carry: &dyn Fn(usize, Carried) -> Node<'g>) -> Local<'g> {
    let (medium, zero) = (&setup.medium, graph.constant(0.0));
    let responses = Side::BOTH.map(|side| setup.response(graph, side, Sampling::Cell));
    // Where charge gathers, nothing normal is continuous.
    let strengths = medium.poles.iter().map(|pole| pole.coefficients(graph)[0]);
    let carriers = graph.sum(strengths.chain([graph.import(&medium.conductivities[0])]));
    let is_charged = zero.or_at_jumps(CutQuantity::Near(REACH as u8 - 1), carriers);
    let fields = Side::BOTH.map(|side| {
        let each = |value: &dyn Fn(usize, usize) -> Node<'g>| {
            [0, 1, 2]
                .map(|axis| setup.variable(Component { side, axis }).map_or(zero, |variable| value(variable, axis)))
        };
        let (response, field) = (&responses[side as usize], each(&|variable, _| carry(variable, Carried::Field)));
        let is_crossed = response.surface.normal != [zero; 3];
        let flux = each(&|variable, _| if is_crossed { carry(variable, Carried::Variable(variable)) } else { zero });
        let matched = response.matched(field, flux, response.surface.normal);
        each(&|variable, axis| match side == Side::Electric
            && jump_axes(carriers).has_axis(axis)
            && !(is_crossed && medium.poles.is_empty())
        {
            true => is_charged.select(carry(variable, Carried::NearestField), matched[axis]),
            false => matched[axis],
        })
    });
    Local { responses, fields, fluxes: [0, 1].map(|side| responses[side].flux(fields[side])) }
}

fn on_site<'g>(setup: &Setup, graph: &'g Graph, variable: usize, what: Carried) -> Node<'g> {
    let field = graph.input(setup.variables());
    match what {
        Carried::Field | Carried::NearestField => field,
        Carried::Variable(variable) => graph.input(variable),
        Carried::Density(Density::Energy) => field * graph.input(variable) * 0.5,
        Carried::Density(density) => {
            let of_sheet = |sheet: OnSheet<'g>| match density {
                Density::Conduction => -field * sheet.conduction(setup),
                Density::Poles => -field * sheet.pole_current(setup),
                Density::Modulation => {
                    -field * sheet.spread * sheet.field * sheet.capacity(setup).derivative(Var::Time) * 0.5
                }
                Density::Energy | Density::Sources | Density::Absorption => graph.constant(0.0),
            };
            let component = setup.components[variable];
            density.of(&at_site(setup, graph, component), setup)
                + graph.sum(sheets_at(setup, graph, component).into_iter().map(of_sheet))
        }
    }
}

/// What the components' own points leave out of a density.
fn left_to_centres<'g>(setup: &Setup, local: &Local<'g>, density: Density) -> Node<'g> {
    let graph = local.fields[0][0].graph;
    let is_joint = |own: &Response| {
        !own.is_linear() || own.tensor.is_some() || own.surface.normal.iter().any(|part| part.value().is_none())
    };
    match density {
        Density::Energy => graph.sum((0..2).filter(|&side| !local.responses[side].is_linear()).map(|side| {
            local.responses[side].energy(local.fields[side]) - dot(local.fields[side], local.fluxes[side]) * 0.5
        })),
        Density::Modulation if local.responses.iter().any(is_joint) => {
            density.of(local, setup)
                - graph.sum(setup.components.iter().map(|&own| density.of(&local.only(own), setup)))
        }
        _ => graph.constant(0.0),
    }
}

fn site(setup: &Setup, variable: usize, carried: &[(usize, Carried)]) -> ([usize; 3], Sampler) {
    let (graph, placement) = (&Graph::default(), Placement::of(setup, setup.components[variable]));
    let group =
        |&(own, what): &(usize, Carried)| Vec::from_iter((own == variable).then(|| on_site(setup, graph, own, what)));
    let groups: Vec<Vec<Node>> = carried.iter().map(group).collect();
    let (groups, lattice) = (Vec::from_iter(groups.iter().map(Vec::as_slice)), setup.lattice_of(variable));
    (placement.counts(setup), Sampler::new(graph, &lattice, &groups, Reuse::Once, setup.hardware.isa))
}

fn way(setup: &Setup, (variable, what): (usize, Carried)) -> Move {
    let own = Placement::of(setup, setup.components[variable]);
    let (from, purpose) = match what {
        Carried::Density(_) => (Placement { parity: None, ..own }, Purpose::Amount),
        _ => (own, Purpose::Field),
    };
    let order = if what == Carried::NearestField { 2 } else { setup.settings.order };
    Move { from, to: [false; 3], order, centring: Some((purpose, setup.components[variable])) }
}
