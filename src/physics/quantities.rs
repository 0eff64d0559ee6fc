//! What can be observed, in terms of the variables.

use super::budget_zones::Zone;
use super::system::{Local, System};
use super::tensor::{Vector, dot};
use crate::expr::{Graph, Node, Var};
use crate::model::{Component, Form, Side};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// A component of E or H.
    Field(Component),
    /// A component of D or B.
    Flux(Component),
    /// The relative ε or μ for weak fields, as written, at the cell's centre; of a tensor, the mean of its diagonal.
    Material(Side),
    Entry(Side, [usize; 2]),
    /// √(εμ).
    Index,
    /// √(|E|² + |Z₀H|²), the paper's I.
    Magnitude,
    /// ∫E·dD + ∫H·dB.
    EnergyDensity,
    /// A component of E × H.
    Poynting(usize),
    /// (E ± ZH)/2 for E along an axis: the wave that travels along x, with the sign.
    Travelling(usize, f64),
    /// A term of the energy budget.
    Power(Term),
}

/// Power densities within the view, positive for a gain of the fields, unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Sources,
    Modulation,
    Conduction,
    Poles,
    /// All of these and the absorption, within the PMLs.
    Layers,
    /// The energy density within the view.
    Stored,
    /// The energy density within the PMLs.
    StoredInLayers,
    /// The energy density in a zone.
    InZone(Zone),
    /// All that flows or is worked into it. The two differ by what the scheme damps there, and what leaves by open walls.
    IntoZone(Zone),
}

impl Quantity {
    pub fn node<'g>(self, graph: &'g Graph, system: &System, form: Form) -> Node<'g> {
        self.of(&system.local(graph, form), system)
    }

    pub fn of<'g>(self, local: &Local<'g>, system: &System) -> Node<'g> {
        let (graph, medium) = (local.fields[0][0].graph, &system.medium);
        let [e, h] = local.fields;
        let entry = |side: Side, [i, j]: [usize; 2]| {
            medium.tensors[side as usize]
                .as_ref()
                .map_or(medium.relative(graph, side) * f64::from(i == j), |tensor| graph.import(&tensor[i][j]))
        };
        match self {
            Quantity::Field(Component { side, axis }) => local.fields[side as usize][axis],
            Quantity::Flux(Component { side: Side::Electric, axis }) => {
                local.fluxes[0][axis] + system.polarization(graph, axis)
            }
            Quantity::Flux(Component { axis, .. }) => local.fluxes[1][axis],
            Quantity::Material(side) => medium.relative(graph, side),
            Quantity::Entry(side, indices) => entry(side, indices),
            Quantity::Index => (medium.relative(graph, Side::Electric) * medium.relative(graph, Side::Magnetic)).sqrt(),
            Quantity::Magnitude => (dot(e, e) + dot(h, h) * medium.units.as_electric(Side::Magnetic).powi(2)).sqrt(),
            Quantity::EnergyDensity => graph.sum([0, 1].map(|side| local.responses[side].energy(local.fields[side]))),
            Quantity::Poynting(axis) => e[(axis + 1) % 3] * h[(axis + 2) % 3] - e[(axis + 2) % 3] * h[(axis + 1) % 3],
            Quantity::Travelling(axis, heading) => {
                let impedance = (entry(Side::Magnetic, [3 - axis; 2]) / entry(Side::Electric, [axis; 2])).sqrt()
                    * medium.units.as_electric(Side::Magnetic);
                (e[axis] + impedance * h[3 - axis] * if axis == 1 { heading } else { -heading }) * 0.5
            }
            Quantity::Power(term) => {
                let currents = system.currents(graph, local.fields);
                let work = |current: [Vector<'g>; 2]| -(dot(e, current[0]) + dot(h, current[1]));
                let modulation =
                    graph.sum([0, 1].map(|side| local.responses[side].modulation_power(local.fields[side])));
                let terms = [work(currents.sources), modulation, work(currents.conduction), work(currents.poles)];
                let (value, within) = match term {
                    Term::InZone(zone) => {
                        return zone.weight(graph, system) * Quantity::EnergyDensity.of(local, system);
                    }
                    Term::IntoZone(zone) => {
                        let weight = zone.weight(graph, system);
                        let inflow =
                            |axis| weight.derivative(Var::Space(axis)) * Quantity::Poynting(axis).of(local, system);
                        return weight * (graph.sum(terms) + work(currents.absorption)) + graph.sum((0..3).map(inflow));
                    }
                    Term::Layers => (graph.sum(terms) + work(currents.absorption), false),
                    Term::Stored | Term::StoredInLayers => {
                        (Quantity::EnergyDensity.of(local, system), term == Term::Stored)
                    }
                    Term::Sources => (terms[0], true),
                    Term::Modulation => (terms[1], true),
                    Term::Conduction => (terms[2], true),
                    Term::Poles => (terms[3], true),
                };
                let between = |(axis, line): (usize, &crate::model::Axis)| {
                    graph
                        .constant(line.low)
                        .less(graph.var(Var::Space(axis)))
                        .and(graph.var(Var::Space(axis)).less(graph.constant(line.high)))
                };
                let in_view = system
                    .view
                    .axes()
                    .iter()
                    .enumerate()
                    .filter(|(axis, _)| system.layers[*axis] != [0; 2])
                    .map(between)
                    .fold(graph.constant(1.0), Node::and);
                if within { in_view * value } else { in_view.select(graph.constant(0.0), value) }
            }
        }
    }
}
