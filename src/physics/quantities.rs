//! What can be observed, in terms of the variables.

use super::budget_zones::Zone;
use super::laws::{Interface, Vector, dot};
use super::system::{Local, System};
use crate::expr::{CutQuantity, Node, Var};
use crate::model::{Component, Side};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// A component of E or H.
    Field(Component),
    /// The same, but where it jumps within a cell, its mean there. That keeps integrals right, and tells where it jumps.
    InCell(Component),
    /// The same in the smoothed medium, as the scheme has it. Its products are right in integrals across surfaces.
    Smoothed(Component),
    /// A component of D or B.
    Flux(Component),
    /// The relative ε or μ for weak fields, as written, at the cell's centre; of a tensor, the mean of its diagonal.
    Material(Side),
    Entry(Side, [usize; 2]),
    /// √(εμ).
    Index,
    /// √(|E|² + |Z₀H|²), the paper's I.
    Magnitude,
    /// Its square.
    SquaredMagnitude,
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

/// Energy or power for each volume, of which quantities are made.
#[derive(Clone, Copy, PartialEq)]
pub enum Density {
    Energy,
    Sources,
    Modulation,
    Conduction,
    Poles,
    Absorption,
}

impl Density {
    pub const ALL: [Density; 6] =
        [Self::Energy, Self::Sources, Self::Modulation, Self::Conduction, Self::Poles, Self::Absorption];

    pub fn of<'g>(self, local: &Local<'g>, system: &System) -> Node<'g> {
        let (Local { responses, fields: fields @ [e, h], .. }, graph) = (*local, local.fields[0][0].graph);
        let work = |current: [Vector<'g>; 2]| -(dot(e, current[0]) + dot(h, current[1]));
        match self {
            Density::Energy => graph.sum([0, 1].map(|side| responses[side].energy(fields[side]))),
            Density::Modulation => graph.sum([0, 1].map(|side| responses[side].modulation_power(fields[side]))),
            Density::Sources => work(system.currents(local).sources),
            Density::Conduction => work(system.currents(local).conduction),
            Density::Poles => work(system.currents(local).poles),
            Density::Absorption => work(system.currents(local).absorption),
        }
    }
}

/// How a quantity depends on the fields, and so how it follows from the two parts of complex ones.
#[derive(Clone, Copy, PartialEq)]
pub enum Degree {
    /// Both parts have the same.
    Constant,
    /// It is complex itself.
    Linear,
    /// It is the sum over the parts, as |E|² and Re(E × H*) are.
    Quadratic,
}

impl Quantity {
    pub fn degree(self) -> Degree {
        match self {
            Quantity::Material(_) | Quantity::Entry(..) | Quantity::Index => Degree::Constant,
            Quantity::Field(_)
            | Quantity::InCell(_)
            | Quantity::Smoothed(_)
            | Quantity::Flux(_)
            | Quantity::Travelling(..) => Degree::Linear,
            Quantity::Magnitude
            | Quantity::SquaredMagnitude
            | Quantity::EnergyDensity
            | Quantity::Poynting(_)
            | Quantity::Power(_) => Degree::Quadratic,
        }
    }

    /// What is read of each part of complex fields.
    pub fn of_each_part(self) -> Quantity {
        if self == Quantity::Magnitude { Quantity::SquaredMagnitude } else { self }
    }

    /// Its real and imaginary part, from those two readings of the envelope at a point where K·x is `phase`.
    pub fn joined(self, [real, imaginary]: [f64; 2], phase: f64) -> [f64; 2] {
        match self.degree() {
            Degree::Constant => [real, 0.0],
            Degree::Linear => {
                let (sin, cos) = phase.sin_cos();
                [real * cos - imaginary * sin, real * sin + imaginary * cos]
            }
            Degree::Quadratic if self == Quantity::Magnitude => [(real + imaginary).max(0.0).sqrt(), 0.0],
            Degree::Quadratic => [real + imaginary, 0.0],
        }
    }

    /// For fields that all lie at one point.
    pub fn of<'g>(self, local: &Local<'g>, system: &System) -> Node<'g> {
        self.with(local, system, &|density| density.of(local, system))
    }

    pub fn with<'g>(self, local: &Local<'g>, system: &System, density: &dyn Fn(Density) -> Node<'g>) -> Node<'g> {
        let (graph, medium) = (local.fields[0][0].graph, &system.medium);
        let fields @ [e, h] = match self {
            Quantity::Field(_) | Quantity::InCell(_) | Quantity::SquaredMagnitude => system.sharpened(local).fields,
            _ => local.fields,
        };
        let entry = |side: Side, [i, j]: [usize; 2]| {
            medium.tensors[side as usize]
                .as_ref()
                .map_or(medium.relative(graph, side) * f64::from(i == j), |tensor| graph.import(&tensor[i][j]))
        };
        match self {
            Quantity::Field(Component { side, axis }) | Quantity::Smoothed(Component { side, axis }) => {
                fields[side as usize][axis]
            }
            Quantity::InCell(Component { side, axis }) => {
                let Interface { normal, written, .. } = local.responses[side as usize].surface;
                let inverse = written[axis].recip();
                let excess = inverse.or_at_jumps(CutQuantity::CellMean, inverse) - inverse;
                fields[side as usize][axis] + normal[axis] * dot(normal, local.fluxes[side as usize]) * excess
            }
            Quantity::Flux(Component { side: Side::Electric, axis }) => {
                local.fluxes[0][axis] + system.polarization(graph, axis)
            }
            Quantity::Flux(Component { axis, .. }) => local.fluxes[1][axis],
            Quantity::Material(side) => medium.relative(graph, side),
            Quantity::Entry(side, indices) => entry(side, indices),
            Quantity::Index => (medium.relative(graph, Side::Electric) * medium.relative(graph, Side::Magnetic)).sqrt(),
            Quantity::Magnitude => Quantity::SquaredMagnitude.with(local, system, density).sqrt(),
            Quantity::SquaredMagnitude => dot(e, e) + dot(h, h) * medium.units.as_electric(Side::Magnetic).powi(2),
            Quantity::EnergyDensity => density(Density::Energy),
            Quantity::Poynting(axis) => e[(axis + 1) % 3] * h[(axis + 2) % 3] - e[(axis + 2) % 3] * h[(axis + 1) % 3],
            Quantity::Travelling(axis, heading) => {
                let impedance = (entry(Side::Magnetic, [3 - axis; 2]) / entry(Side::Electric, [axis; 2])).sqrt()
                    * medium.units.as_electric(Side::Magnetic);
                (e[axis] + impedance * h[3 - axis] * if axis == 1 { heading } else { -heading }) * 0.5
            }
            Quantity::Power(term) => {
                let terms = [Density::Sources, Density::Modulation, Density::Conduction, Density::Poles];
                let all = || graph.sum(terms.map(density)) + density(Density::Absorption);
                let (value, within) = match term {
                    Term::InZone(_) | Term::IntoZone(_) if system.discretisation.is_lossless => {
                        return graph.constant(0.0);
                    }
                    Term::InZone(zone) => {
                        return zone.weight(graph, system) * density(Density::Energy);
                    }
                    Term::IntoZone(zone) => {
                        let weight = zone.weight(graph, system);
                        let inflow =
                            |axis| weight.derivative(Var::Space(axis)) * Quantity::Poynting(axis).of(local, system);
                        return weight * all() + graph.sum((0..3).map(inflow));
                    }
                    Term::Layers => (all(), false),
                    Term::Stored | Term::StoredInLayers => (density(Density::Energy), term == Term::Stored),
                    Term::Sources => (density(terms[0]), true),
                    Term::Modulation => (density(terms[1]), true),
                    Term::Conduction => (density(terms[2]), true),
                    Term::Poles => (density(terms[3]), true),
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
