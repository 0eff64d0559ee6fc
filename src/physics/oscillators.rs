//! Conductivities and poles in one cell, and the equations of the poles.
//!
//! Their means across surfaces have positive weights, so a passive medium stays passive. A field across a surface is
//! not the one within the material, which changes their strength; and on a flat face their own charge pushes back.

use super::auxiliary::Auxiliary;
use super::laws::{Interface, Sampling, normal_of};
use super::system::System;
use crate::expr::{Binary, CutQuantity, Deps, Graph, Node, Sides, Unary, Var};
use crate::model::{Component, Pole, PoleKind, Side};

/// A backward wave along a metal grows in a PML, at most at this many times σ times its share of kinetic energy.
const GROWTH_IN_LAYERS: f64 = 2.0;

/// A pole's [`Pole::coefficients`] for one component in one cell, with ε₀ in its strength.
pub struct Oscillator<'g> {
    pub strength: Node<'g>,
    pub damping: Node<'g>,
    pub restoring: Node<'g>,
    /// Its field is E less each of these times the polarisation of that pole.
    depolarisation: Vec<Node<'g>>,
}

impl<'g> Oscillator<'g> {
    /// J′ if it has inertia, or else J, for the pole of this index in a field along an axis.
    pub fn drive(self, system: &System, kind: PoleKind, [index, axis]: [usize; 2], field: Node<'g>) -> Node<'g> {
        let polarization = |pole: usize| system.auxiliary(field.graph, Auxiliary::Polarization(pole, axis));
        let pushed = self.depolarisation.into_iter().enumerate().map(|(other, factor)| factor * polarization(other));
        let driven = self.strength * (field - field.graph.sum(pushed));
        let current = system.auxiliary(field.graph, Auxiliary::Current(index, axis));
        driven
            - self.damping * if kind.has_inertia { current } else { polarization(index) }
            - self.restoring * polarization(index)
    }
}

/// `above / below`, or `otherwise` where `below` is zero.
fn ratio<'g>(above: Node<'g>, below: Node<'g>, otherwise: Node<'g>) -> Node<'g> {
    below.combine(Binary::Equal, below.graph.constant(0.0)).select(otherwise, above / below)
}

impl System {
    pub fn in_cell<'g>(&self, formula: Node<'g>) -> Node<'g> {
        self.mean_past(formula.graph.import(&self.medium.conductor), formula)
    }

    /// The mean of a formula, without what is `hidden`.
    pub fn mean_past<'g>(&self, hidden: Node<'g>, formula: Node<'g>) -> Node<'g> {
        self.smoothed(formula).or_at_surfaces(CutQuantity::Mean, formula, Sides::positive(hidden))
    }

    /// The mean of a conductivity, or of a pole's strength, for one component.
    pub fn felt_by<'g>(&self, Component { side, axis }: Component, formula: Node<'g>) -> Node<'g> {
        let (mean, one) = (self.in_cell(formula), formula.graph.constant(1.0));
        if formula.is(0.0) {
            return mean;
        }
        let Interface { normal, written, compliance } = self.response(formula.graph, side, Sampling::Cell).surface;
        if normal[axis].is(0.0) {
            return mean;
        }
        // D is continuous, so a normal field E is mean(1/ε)⁻¹ E/ε within the material.
        let (size, across) = (formula.apply(Unary::Abs), normal[axis].square());
        let inner =
            ratio(self.in_cell(size / written[axis].square()), self.in_cell(size) * compliance[axis].square(), one);
        mean * inner / (across + (one - across) * inner)
    }

    /// Whether a conductivity jumps at a resting plane across a component, in a scheme that follows the charge there.
    pub fn gathers_charge(&self, Component { side, axis }: Component) -> bool {
        let (graph, across) = (&Graph::default(), Deps::of(Var::Space(axis)));
        let mut switches = graph.import(&self.medium.conductivities[side as usize]).spatial_switches();
        self.discretisation.has_sheets && switches.any(|switch| switch.deps() == across)
    }

    /// The conductivity that a component feels, and the Λ by which the charge on a face pushes back.
    fn conductor<'g>(&self, graph: &'g Graph, component: Component) -> [Node<'g>; 2] {
        let given = graph.import(&self.medium.conductivities[component.side as usize]);
        let felt = self.felt_by(component, given);
        if !self.gathers_charge(component) {
            return [felt, graph.constant(0.0)];
        }
        let pushed = self.depolarisation(component, &[given.apply(Unary::Abs)], 0)[0];
        [felt * self.slowing(felt, pushed, 1), pushed]
    }

    /// σ (E − ΛQ), where Q is the integral of this current.
    pub fn conduction<'g>(&self, component: Component, field: Node<'g>) -> Node<'g> {
        let [conductivity, pushed] = self.conductor(field.graph, component);
        conductivity * (field - pushed * self.auxiliary(field.graph, Auxiliary::Charge(component)))
    }

    /// The charge of a very thin, dense film settles faster than any step, by an equation of this order.
    /// This factor slows it, which no wave can tell.
    fn slowing<'g>(&self, strength: Node<'g>, pushed: Node<'g>, order: i32) -> Node<'g> {
        let fastest = self.discretisation.closeness * self.medium.units.light_speed();
        let allowed = strength.graph.constant(fastest.powi(order));
        allowed / (strength.apply(Unary::Abs) * pushed).combine(Binary::Max, allowed)
    }

    /// In series, the current k feels E − Σ Λₖₗ Pₗ, with Λₖₗ = η² mean(SₖSₗ/ε) / (mean(Sₖ/ε) mean(Sₗ/ε)) − η and η = mean(1/ε).
    /// This is the row `index`, for the `strengths` S.
    fn depolarisation<'g>(
        &self,
        Component { side, axis }: Component,
        strengths: &[Node<'g>],
        index: usize,
    ) -> Vec<Node<'g>> {
        let graph = strengths[index].graph;
        let eps = self.response(graph, side, Sampling::Point).surface.written[axis];
        let sides = Sides::positive(graph.import(&self.medium.conductor));
        let is_flat = graph.constant(0.9).less(normal_of(graph.sum(strengths.iter().copied()), axis, sides).square());
        let mean = |formula: Node<'g>| (formula / eps).or_at_surfaces(CutQuantity::Mean, formula / eps, sides);
        let (own, compliance) = (strengths[index], mean(graph.constant(1.0)));
        let factor = |&other: &Node<'g>| {
            let together = ratio(mean(own * other) * compliance, mean(own) * mean(other), graph.constant(1.0));
            is_flat * compliance * (together - 1.0)
        };
        strengths.iter().map(factor).collect()
    }

    /// With plain means across surfaces.
    pub fn bare_oscillator<'g>(&self, pole: &Pole, hidden: Node<'g>) -> Oscillator<'g> {
        let [strength, damping, restoring] = pole.coefficients(hidden.graph);
        let mean = |formula| self.mean_past(hidden, formula);
        // What the pole is like counts only where it is.
        let size = strength.apply(Unary::Abs);
        let weighted = |formula: Node<'g>| match formula.spatial_switches().next() {
            None => self.smoothed(formula),
            Some(_) => ratio(mean(size * formula), mean(size), mean(formula)),
        };
        Oscillator {
            strength: mean(strength) * self.medium.units.vacuum(Side::Electric),
            damping: weighted(damping) + self.damping_in_layers(pole, size, mean(size)),
            restoring: weighted(restoring),
            depolarisation: Vec::new(),
        }
    }

    /// One of the volume's poles.
    pub fn oscillator<'g>(&self, graph: &'g Graph, index: usize, axis: usize) -> Oscillator<'g> {
        let pole = &self.medium.poles[index];
        let component = Component { side: Side::Electric, axis };
        let sizes = Vec::from_iter(self.medium.poles.iter().map(|pole| pole.coefficients(graph)[0].apply(Unary::Abs)));
        let has_faces = self.medium.has_pole_faces(axis);
        let own = Oscillator {
            strength: self.felt_by(component, pole.coefficients(graph)[0]) * self.medium.units.vacuum(Side::Electric),
            depolarisation: if has_faces { self.depolarisation(component, &sizes, index) } else { Vec::new() },
            ..self.bare_oscillator(pole, graph.import(&self.medium.conductor))
        };
        let Some(&pushed) = own.depolarisation.get(index) else { return own };
        let slowed = self.slowing(own.strength, pushed, 1 + i32::from(pole.kind.has_inertia));
        Oscillator {
            strength: own.strength * slowed,
            damping: own.damping * slowed,
            restoring: own.restoring * slowed,
            ..own
        }
    }

    /// What keeps a pole stable in the PMLs along which it has a structure.
    fn damping_in_layers<'g>(&self, pole: &Pole, strength: Node<'g>, mean: Node<'g>) -> Node<'g> {
        let graph = strength.graph;
        let structured =
            (0..3).filter(|&axis| pole.kind.has_inertia && strength.deps().axes().any(|other| other != axis));
        let absorption = graph.sum(structured.map(|axis| self.pml_absorption(graph, axis).stretch));
        if absorption.is(0.0) { absorption } else { graph.constant(0.0).less(mean) * absorption * GROWTH_IN_LAYERS }
    }

    pub fn auxiliary<'g>(&self, graph: &'g Graph, wanted: Auxiliary) -> Node<'g> {
        self.auxiliaries
            .iter()
            .position(|&known| known == wanted)
            .map_or(graph.constant(0.0), |index| graph.input(self.components.len() + index))
    }

    /// The polarisation that bound charges add to D.
    pub fn polarization<'g>(&self, graph: &'g Graph, axis: usize) -> Node<'g> {
        let bound = (0..self.medium.poles.len()).filter(|&index| self.medium.poles[index].kind.is_bound);
        graph.sum(bound.map(|index| self.auxiliary(graph, Auxiliary::Polarization(index, axis))))
    }

    /// See [`Oscillator::drive`].
    pub fn pole_drive<'g>(&self, index: usize, axis: usize, field: Node<'g>) -> Node<'g> {
        self.oscillator(field.graph, index, axis).drive(self, self.medium.poles[index].kind, [index, axis], field)
    }

    pub fn pole_current<'g>(&self, index: usize, axis: usize, field: Node<'g>) -> Node<'g> {
        match self.medium.poles[index].kind.has_inertia {
            true => self.auxiliary(field.graph, Auxiliary::Current(index, axis)),
            false => self.pole_drive(index, axis, field),
        }
    }

    /// The greatest of a rate over the excited components of one side.
    fn greatest<'g>(&self, graph: &'g Graph, side: Side, rate: impl Fn(usize) -> Node<'g>) -> Node<'g> {
        let rates = self.components.iter().filter(|own| own.side == side).map(|own| rate(own.axis));
        rates.reduce(|a, b| a.combine(Binary::Max, b)).unwrap_or(graph.constant(0.0))
    }

    /// The sum of strength/κₑ and what pushes back, over the poles with or without inertia.
    fn pull<'g>(&self, stiffness: Node<'g>, axis: usize, has_inertia: bool) -> Node<'g> {
        let (graph, poles) = (stiffness.graph, &self.medium.poles);
        graph.sum((0..poles.len()).filter(|&index| poles[index].kind.has_inertia == has_inertia).map(|index| {
            let Oscillator { strength, restoring, depolarisation, .. } = self.oscillator(graph, index, axis);
            let size = strength.apply(Unary::Abs);
            size / stiffness + restoring + size * graph.sum(depolarisation.get(index).copied())
        }))
    }

    /// A bound on the square of the frequency at which the poles ring, given κₑ.
    pub fn pole_frequency_squared<'g>(&self, stiffness: Node<'g>) -> Node<'g> {
        self.greatest(stiffness.graph, Side::Electric, |axis| self.pull(stiffness, axis, true))
    }

    /// The rate that the conduction and the poles of one side add to that of the curls, given its κ. It shortens the step.
    pub fn urgency<'g>(&self, side: Side, stiffness: Node<'g>) -> Node<'g> {
        let (graph, [of_damping, of_ringing]) = (stiffness.graph, self.discretisation.rate_weights);
        self.greatest(graph, side, |axis| {
            let [conductivity, pushed] = self.conductor(graph, Component { side, axis });
            let conduction = conductivity.apply(Unary::Abs) / stiffness + conductivity.apply(Unary::Abs) * pushed;
            if side == Side::Magnetic {
                return conduction * of_damping;
            }
            let dampings =
                (0..self.medium.poles.len()).map(|index| self.oscillator(graph, index, axis).damping.apply(Unary::Abs));
            (conduction + graph.sum(dampings) + self.pull(stiffness, axis, false)) * of_damping
                + self.pull(stiffness, axis, true).sqrt() * of_ringing
        })
    }
}
