//! The variables besides the fields.

use crate::model::{AXES, Component, Medium, Pole, Side};

/// A variable of the state that is no field component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Auxiliary {
    /// ψ for a component's derivative along an axis with a PML. The derivative T becomes T + rψ, with ψ′ = −σ(T/r + ψ).
    Pml(Component, usize),
    /// A pole's current, for one axis.
    Current(usize, usize),
    /// A pole's polarisation, for one axis.
    Polarization(usize, usize),
    /// The charge that conduction along a component has brought to the faces across it.
    Charge(Component),
}

impl std::fmt::Display for Auxiliary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Auxiliary::Pml(component, axis) => write!(f, "pml_{component}_{}", AXES[axis]),
            Auxiliary::Current(pole, axis) => write!(f, "pole{pole}_J{}", AXES[axis]),
            Auxiliary::Polarization(pole, axis) => write!(f, "pole{pole}_P{}", AXES[axis]),
            Auxiliary::Charge(component) => write!(f, "charge_{component}"),
        }
    }
}

impl Auxiliary {
    /// The pole that it belongs to.
    pub fn pole(self) -> Option<usize> {
        match self {
            Auxiliary::Pml(..) | Auxiliary::Charge(_) => None,
            Auxiliary::Current(pole, ..) | Auxiliary::Polarization(pole, ..) => Some(pole),
        }
    }

    /// The component that it serves, and lies with.
    pub fn component(self) -> Component {
        match self {
            Auxiliary::Pml(component, _) | Auxiliary::Charge(component) => component,
            Auxiliary::Current(_, axis) | Auxiliary::Polarization(_, axis) => Component { side: Side::Electric, axis },
        }
    }

    /// The same variable of the pole in another place of the list.
    pub fn of_pole(self, pole: usize) -> Auxiliary {
        match self {
            Auxiliary::Pml(..) | Auxiliary::Charge(_) => self,
            Auxiliary::Current(_, axis) => Auxiliary::Current(pole, axis),
            Auxiliary::Polarization(_, axis) => Auxiliary::Polarization(pole, axis),
        }
    }

    /// Those of one component, in a medium with PMLs of so many cells.
    pub fn of(component: Component, medium: &Medium, layers: [[usize; 2]; 3]) -> Vec<Auxiliary> {
        let absorbed = (0..3).filter(|&axis| layers[axis] != [0; 2] && axis != component.axis);
        let mut all: Vec<Auxiliary> = absorbed.map(|axis| Auxiliary::Pml(component, axis)).collect();
        let poles = medium.all_poles().into_iter().enumerate().filter(|_| component.side == Side::Electric);
        for (index, (Pole { kind, .. }, sheet)) in poles {
            if sheet.is_none_or(|sheet| medium.sheets[sheet].acts_on(component)) {
                // Free charges gather on a face, and push back.
                let gathers = sheet.is_none() && medium.has_pole_faces(component.axis);
                all.extend(kind.has_inertia.then_some(Auxiliary::Current(index, component.axis)));
                all.extend((kind.is_bound || gathers).then_some(Auxiliary::Polarization(index, component.axis)));
            }
        }
        all
    }
}
