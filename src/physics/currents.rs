//! All that drives D and B besides the curls: sources, conduction, poles and the absorbing layers.

use super::auxiliary::Auxiliary;
use super::laws::Vector;
use super::system::{Local, System};
use crate::expr::Node;
use crate::model::{Component, Side};

/// Current densities, each pair J then M: ∂D/∂t = curl H − ΣJ.
pub struct Currents<'g> {
    pub sources: [Vector<'g>; 2],
    pub conduction: [Vector<'g>; 2],
    pub poles: [Vector<'g>; 2],
    pub absorption: [Vector<'g>; 2],
}

impl System {
    /// Whether a variable is that of a PML which a row does not enter.
    #[inline]
    pub fn stays_zero(&self, variable: usize, row: [usize; 3]) -> bool {
        let auxiliary = variable.checked_sub(self.components.len()).map(|index| self.auxiliaries[index]);
        matches!(auxiliary, Some(Auxiliary::Pml(_, axis @ 1..)) if self.inside(axis).contains(&row[axis]))
    }

    pub fn currents<'g>(&self, local: &Local<'g>) -> Currents<'g> {
        let graph = local.fields[0][0].graph;
        let each = |current: &dyn Fn(Component, Node<'g>) -> Node<'g>| {
            let of = |own: Component| match local.fields[own.side as usize][own.axis] {
                absent if absent.is(0.0) => absent,
                field => current(own, field),
            };
            Side::BOTH.map(|side| [0, 1, 2].map(|axis| of(Component { side, axis })))
        };
        let cushion = graph.sum((0..3).map(|axis| self.pml_absorption(graph, axis).cushion));
        Currents {
            sources: each(&|component, _| {
                let own = self.source_currents().filter(|entry| entry.0 == component);
                graph.sum(own.map(|entry| self.in_cell(graph.import(&entry.1))))
            }),
            conduction: each(&|own, field| self.conduction(own, field)),
            poles: each(&|Component { side, axis }, field| {
                let poles = (0..self.medium.poles.len()).filter(|_| side == Side::Electric);
                graph.sum(poles.map(|index| self.pole_current(index, axis, field)))
            }),
            absorption: each(&|component, _| {
                cushion * local.fluxes[component.side as usize][component.axis]
                    - self.pml_scale(graph, component.side)
                        * graph.sum((0..3).map(|axis| self.auxiliary(graph, Auxiliary::Pml(component, axis))))
            }),
        }
    }

    /// ∂D/∂t = curl H − ΣJ, and ∂B/∂t alike.
    pub fn flux_rates<'g>(&self, local: &Local<'g>, term: CurlTerm<'_, 'g>) -> [Vector<'g>; 2] {
        let (graph, Currents { sources, conduction, poles, absorption }) =
            (local.fields[0][0].graph, self.currents(local));
        let rate = |side: Side, axis: usize| {
            graph.sum((0..3).map(|along| term(Component { side, axis }, along)))
                - graph.sum([sources, conduction, poles, absorption].map(|kind| kind[side as usize][axis]))
        };
        Side::BOTH.map(|side| [0, 1, 2].map(|axis| rate(side, axis)))
    }

    pub fn auxiliary_rate<'g>(&self, auxiliary: Auxiliary, field: Vector<'g>, term: CurlTerm<'_, 'g>) -> Node<'g> {
        let graph = field[0].graph;
        match auxiliary {
            Auxiliary::Pml(component, axis) => {
                let (rates, memory) = (self.pml_absorption(graph, axis), self.auxiliary(graph, auxiliary));
                -rates.stretch * (term(component, axis) / self.pml_scale(graph, component.side) + memory)
                    - rates.shift * memory
            }
            Auxiliary::Polarization(index, axis) => self.pole_current(index, axis, field[axis]),
            Auxiliary::Current(index, axis) => self.pole_drive(index, axis, field[axis]),
            Auxiliary::Charge(component) => self.conduction(component, field[component.axis]),
        }
    }
}

/// Gives a component's curl term along an axis.
pub type CurlTerm<'a, 'g> = &'a dyn Fn(Component, usize) -> Node<'g>;

impl<'g> Local<'g> {
    /// The impedance, and the greatest wave speed, raised to cover conduction and poles.
    /// The speed is positive and finite only if both laws are sound.
    pub fn impedance_and_speed(&self, system: &System) -> [Node<'g>; 2] {
        let [electric, magnetic] = Side::BOTH.map(|side| self.stiffness(side));
        let impedance =
            if electric == magnetic { electric.graph.constant(1.0) } else { (electric.recip() * magnetic).sqrt() };
        let (speed, urgency) = (
            impedance * magnetic.recip(),
            system.urgency(Side::Electric, electric) + system.urgency(Side::Magnetic, magnetic),
        );
        [
            impedance,
            if urgency.is(0.0) { speed } else { speed + urgency * speed.sign() / system.discretisation.closeness },
        ]
    }
}
