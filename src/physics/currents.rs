//! All that drives D and B besides the curls: sources, conduction, poles and the absorbing layers.

use super::auxiliary::Auxiliary;
use super::response::Sampling;
use super::system::{Local, System};
use super::tensor::Vector;
use crate::expr::{CutQuantity, Formula, Graph, Node, Unary};
use crate::model::{Component, Pole, Side};

/// Current densities, each pair J then M: ∂D/∂t = curl H − ΣJ.
pub struct Currents<'g> {
    pub sources: [Vector<'g>; 2],
    pub conduction: [Vector<'g>; 2],
    pub poles: [Vector<'g>; 2],
    pub absorption: [Vector<'g>; 2],
}

/// A pole's [`Pole::coefficients`] in one cell, with ε₀ in its strength.
pub struct Oscillator<'g> {
    pub strength: Node<'g>,
    pub damping: Node<'g>,
    restoring: Node<'g>,
}

impl System {
    fn in_cell<'g>(&self, formula: Node<'g>) -> Node<'g> {
        self.smoothed(formula).or_at_jumps(CutQuantity::Mean, formula, formula.graph.constant(0.0))
    }

    fn oscillator<'g>(&self, graph: &'g Graph, pole: &Pole) -> Oscillator<'g> {
        let [strength, damping, restoring] = pole.coefficients(graph).map(|coefficient| self.in_cell(coefficient));
        Oscillator { strength: strength * self.medium.units.vacuum(Side::Electric), damping, restoring }
    }

    pub fn auxiliary<'g>(&self, graph: &'g Graph, wanted: Auxiliary) -> Node<'g> {
        self.auxiliaries
            .iter()
            .position(|&known| known == wanted)
            .map_or(graph.constant(0.0), |index| graph.input(self.components.len() + index))
    }

    /// Whether a variable is that of a PML which a row does not enter.
    #[inline]
    pub fn stays_zero(&self, variable: usize, row: [usize; 3]) -> bool {
        let auxiliary = variable.checked_sub(self.components.len()).map(|index| self.auxiliaries[index]);
        matches!(auxiliary, Some(Auxiliary::Pml(_, axis @ 1..)) if self.inside(axis).contains(&row[axis]))
    }

    /// The polarisation that Lorentz and Debye poles add to D.
    pub fn polarization<'g>(&self, graph: &'g Graph, axis: usize) -> Node<'g> {
        graph.sum((0..self.medium.poles.len()).map(|index| self.auxiliary(graph, Auxiliary::Polarization(index, axis))))
    }

    fn pole_current<'g>(&self, index: usize, axis: usize, field: Node<'g>) -> Node<'g> {
        let (graph, pole) = (field.graph, &self.medium.poles[index]);
        if pole.kind.has_inertia {
            return self.auxiliary(graph, Auxiliary::Current(index, axis));
        }
        let Oscillator { strength, damping, .. } = self.oscillator(graph, pole);
        strength * field - damping * self.auxiliary(graph, Auxiliary::Polarization(index, axis))
    }

    pub fn currents<'g>(&self, graph: &'g Graph, fields: [Vector<'g>; 2]) -> Currents<'g> {
        let each = |current: &dyn Fn(Component, Node<'g>) -> Node<'g>| {
            Side::BOTH.map(|side| [0, 1, 2].map(|axis| current(Component { side, axis }, fields[side as usize][axis])))
        };
        let given = |formula: &Formula| self.in_cell(graph.import(formula));
        let cushion = graph.sum((0..3).map(|axis| self.pml_absorption(graph, axis).cushion));
        let fluxes = Side::BOTH.map(|side| self.response(graph, side, Sampling::Cell).flux(fields[side as usize]));
        Currents {
            sources: each(&|component, _| {
                graph.sum(
                    self.sources
                        .iter()
                        .flat_map(|source| &source.currents)
                        .filter(|entry| entry.0 == component)
                        .map(|entry| given(&entry.1)),
                )
            }),
            conduction: each(&|component, field| given(&self.medium.conductivities[component.side as usize]) * field),
            poles: each(&|component, field| {
                graph.sum(
                    (0..self.medium.poles.len())
                        .filter(|_| component.side == Side::Electric)
                        .map(|index| self.pole_current(index, component.axis, field)),
                )
            }),
            absorption: each(&|component, _| {
                cushion * fluxes[component.side as usize][component.axis]
                    - self.pml_scale(graph, component.side)
                        * graph.sum((0..3).map(|axis| self.auxiliary(graph, Auxiliary::Pml(component, axis))))
            }),
        }
    }

    /// The rate of each auxiliary variable. `term` gives a component's curl term along an axis.
    pub fn auxiliary_rates<'g>(
        &self,
        graph: &'g Graph,
        electric: Vector<'g>,
        term: &dyn Fn(Component, usize) -> Node<'g>,
    ) -> Vec<Node<'g>> {
        let absorption = [0, 1, 2].map(|axis| self.pml_absorption(graph, axis).stretch);
        let rate = |&auxiliary: &Auxiliary| match auxiliary {
            Auxiliary::Pml(component, axis) => {
                -absorption[axis]
                    * (term(component, axis) / self.pml_scale(graph, component.side) + self.auxiliary(graph, auxiliary))
            }
            Auxiliary::Polarization(index, axis) => self.pole_current(index, axis, electric[axis]),
            Auxiliary::Current(index, axis) => {
                let Oscillator { strength, damping, restoring } = self.oscillator(graph, &self.medium.poles[index]);
                strength * electric[axis]
                    - damping * self.auxiliary(graph, auxiliary)
                    - restoring * self.auxiliary(graph, Auxiliary::Polarization(index, axis))
            }
        };
        self.auxiliaries.iter().map(rate).collect()
    }

    /// J′ of each pole that oscillates, along each axis, with the pole's coefficients.
    pub fn accelerations<'g>(&self, graph: &'g Graph, electric: Vector<'g>) -> Vec<(Node<'g>, Oscillator<'g>)> {
        let rates = self.auxiliary_rates(graph, electric, &|_, _| graph.constant(0.0));
        let of_pole = |(rate, auxiliary): (Node<'g>, &Auxiliary)| match *auxiliary {
            Auxiliary::Current(index, ..) => Some((rate, self.oscillator(graph, &self.medium.poles[index]))),
            _ => None,
        };
        rates.into_iter().zip(&self.auxiliaries).filter_map(of_pole).collect()
    }

    /// A bound on the square of the frequency at which the poles ring, given κₑ.
    pub fn pole_frequency_squared<'g>(&self, stiffness: Node<'g>) -> Node<'g> {
        let oscillating = self.medium.poles.iter().filter(|pole| pole.kind.has_inertia);
        oscillating
            .map(|pole| self.oscillator(stiffness.graph, pole))
            .fold(stiffness.graph.constant(0.0), |sum, pole| {
                sum + pole.strength.apply(Unary::Abs) / stiffness + pole.restoring
            })
    }

    /// The rate that conduction and poles add to that of the curls, given κₑ and κₕ. It shortens the step.
    pub fn urgency<'g>(&self, stiffness: [Node<'g>; 2]) -> Node<'g> {
        let (graph, size) = (stiffness[0].graph, |node: Node<'g>| node.apply(Unary::Abs));
        let [mut damping, magnetic] =
            [0, 1].map(|side| size(self.in_cell(graph.import(&self.medium.conductivities[side]))) / stiffness[side]);
        for pole in &self.medium.poles {
            let oscillator = self.oscillator(graph, pole);
            damping = damping + size(oscillator.damping);
            if !pole.kind.has_inertia {
                damping = damping + size(oscillator.strength) / stiffness[0]
            }
        }
        let weights = self.discretisation.rate_weights;
        (damping + magnetic) * weights[0] + self.pole_frequency_squared(stiffness[0]).sqrt() * weights[1]
    }
}

impl<'g> Local<'g> {
    /// The impedance, and the greatest wave speed, raised to cover conduction and poles.
    /// The speed is positive and finite only if both laws are sound.
    pub fn impedance_and_speed(&self, system: &System) -> [Node<'g>; 2] {
        let [electric, magnetic] = Side::BOTH.map(|side| self.stiffness(side));
        let impedance =
            if electric == magnetic { electric.graph.constant(1.0) } else { (electric.recip() * magnetic).sqrt() };
        let (speed, urgency) = (impedance * magnetic.recip(), system.urgency([electric, magnetic]));
        [
            impedance,
            if urgency.is(0.0) { speed } else { speed + urgency * speed.sign() / system.discretisation.closeness },
        ]
    }
}
