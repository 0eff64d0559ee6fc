//! The currents of a sheet, for a scheme that reads the field on it, and spreads them over the points around it.

use super::auxiliary::Auxiliary;
use super::oscillators::Oscillator;
use super::system::System;
use crate::expr::{Formula, Node, Unary};
use crate::model::{Component, PoleKind, Sheet, Side};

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
        system.in_cell(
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
        own.map(|(index, (pole, _))| (index, pole.kind, system.bare_oscillator(self.field.graph, pole))).collect()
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
