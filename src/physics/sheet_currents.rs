//! The currents of a sheet, for a scheme that reads the field on it, and spreads them over the points around it.

use super::auxiliary::Auxiliary;
use super::laws::jump_axes;
use super::oscillators::Oscillator;
use super::surfaces::HAIR;
use super::system::System;
use crate::expr::{Binary, Formula, Node, Unary, Var};
use crate::model::{Component, Pole, PoleKind, Sheet, Side};

/// In cells: a point carries current toward an edge only if it lies this far within.
const EDGE: f64 = 0.41;

/// One sheet, as the points of one tangential component see it.
#[derive(Clone, Copy)]
pub struct OnSheet<'g> {
    /// Its place in the medium's list.
    pub index: usize,
    pub component: Component,
    /// A point's share of the delta function.
    pub spread: Node<'g>,
    /// The field on the sheet.
    pub field: Node<'g>,
}

impl<'g> OnSheet<'g> {
    fn given(self, system: &System, formulas: impl Fn(&Sheet) -> &[Formula; 2]) -> Node<'g> {
        system.mean_past(
            self.field.graph.constant(0.0),
            self.field.graph.import(&formulas(&system.medium.sheets[self.index])[self.component.side as usize]),
        )
    }

    /// ε₀χ or μ₀χ.
    pub fn capacity(self, system: &System) -> Node<'g> {
        self.given(system, |sheet| &sheet.susceptibilities) * system.medium.units.vacuum(self.component.side)
    }

    pub fn conduction(self, system: &System) -> Node<'g> {
        self.given(system, |sheet| &sheet.conductances) * self.spread * self.field
    }

    /// Its own among [`Medium::all_poles`], with their kinds and their coefficients.
    fn poles(self, system: &System) -> Vec<(usize, PoleKind, Oscillator<'g>)> {
        let all = system.medium.all_poles().into_iter().enumerate().filter(|_| self.component.side == Side::Electric);
        let own = all.filter(|(_, (_, sheet))| *sheet == Some(self.index));
        let oscillator = |pole: &Pole| {
            let mut own = system.bare_oscillator(pole, self.field.graph.constant(0.0));
            own.strength = own.strength * self.is_within_edges(system, pole);
            own
        };
        own.map(|(index, (pole, _))| (index, pole.kind, oscillator(pole))).collect()
    }

    /// 0 at the points whose current would cross an edge of the pole, and else 1. A share of the strength there would
    /// give the edge a resonance of its own, at a frequency that falls with that share.
    fn is_within_edges(self, system: &System, pole: &Pole) -> Node<'g> {
        let (graph, axis, sheet) = (self.field.graph, self.component.axis, &system.medium.sheets[self.index]);
        let (strength, one) = (pole.coefficients(graph)[0], graph.constant(1.0));
        if !pole.kind.has_inertia || !jump_axes(strength).has_axis(axis) {
            return one;
        }
        let contact = graph.import(&system.medium.conductor);
        let contact = contact.substitute(Var::Space(sheet.axis), graph.constant(sheet.position));
        let (carries, line) =
            (graph.constant(0.0).less(strength.apply(Unary::Abs)).or(contact), &system.grid.axes()[axis]);
        let at = |cells: f64| {
            let (place, hair) = (graph.var(Var::Space(axis)) + cells * line.step(), HAIR * line.step());
            let place = match line.is_periodic() {
                true => place - ((place - line.low) / line.length()).apply(Unary::Floor) * line.length(),
                false => {
                    place.combine(Binary::Max, graph.constant(line.low + hair)).min(graph.constant(line.high - hair))
                }
            };
            carries.substitute(Var::Space(axis), place)
        };
        [-1.0, -0.3, 0.3, 1.0].into_iter().fold(one, |all, share| all.and(at(share * EDGE)))
    }

    /// A pole's current, and the rate of that if it is a variable. The variables at each point are its share of the sheet's.
    fn motion(self, system: &System, (index, kind, oscillator): (usize, PoleKind, Oscillator<'g>)) -> [Node<'g>; 2] {
        let drive = oscillator.drive(system, kind, [index, self.component.axis], self.spread * self.field);
        [
            if kind.has_inertia {
                system.auxiliary(drive.graph, Auxiliary::Current(index, self.component.axis))
            } else {
                drive
            },
            drive,
        ]
    }

    pub fn pole_current(self, system: &System) -> Node<'g> {
        self.field.graph.sum(self.poles(system).into_iter().map(|pole| self.motion(system, pole)[0]))
    }

    /// `None` for a variable that is not this sheet's.
    pub fn auxiliary_rate(self, system: &System, auxiliary: Auxiliary) -> Option<Node<'g>> {
        let pole = self.poles(system).into_iter().find(|pole| Some(pole.0) == auxiliary.pole())?;
        Some(self.motion(system, pole)[usize::from(matches!(auxiliary, Auxiliary::Current(..)))])
    }

    /// See [`System::urgency`]. `response` is the field on the sheet for each unit of charge on it.
    pub fn urgency(self, system: &System, response: Node<'g>) -> Node<'g> {
        let size = |node: Node<'g>| node.apply(Unary::Abs);
        let mut rates =
            [size(self.given(system, |sheet| &sheet.conductances)) * response, response.graph.constant(0.0)];
        for (_, kind, Oscillator { strength, damping, restoring, .. }) in self.poles(system) {
            rates[0] = rates[0] + size(damping);
            rates[usize::from(kind.has_inertia)] =
                rates[usize::from(kind.has_inertia)] + size(strength) * response + restoring;
        }
        rates[0] * system.discretisation.rate_weights[0] + rates[1].sqrt() * system.discretisation.rate_weights[1]
    }
}
