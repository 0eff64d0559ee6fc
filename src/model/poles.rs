//! The kinds of pole. A new one is an entry of [`PoleKind::ALL`], and a help record.

use crate::expr::{Formula, Graph, Node};

/// What a parameter stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Frequency,
    PlasmaFrequency,
    /// A rate, which is zero unless it is given.
    Damping,
    /// It must be positive.
    Time,
    /// A part of the relative permittivity.
    Susceptibility,
}

impl Role {
    /// Whether it is zero where the pole is absent.
    pub fn is_strength(self) -> bool {
        matches!(self, Role::PlasmaFrequency | Role::Susceptibility)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PoleKind {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Role)],
    /// Whether its current J is a variable: J′ = ε₀ strength·E − damping·J − restoring·P, and P′ = J.
    /// Without inertia, P′ = ε₀ strength·E − damping·P.
    pub has_inertia: bool,
    /// Whether its polarisation P is a variable. That of free charges acts on nothing.
    pub is_bound: bool,
    /// Strength, damping and restoring force, from the parameters.
    coefficients: for<'g> fn(&[Node<'g>]) -> [Node<'g>; 3],
}

impl PartialEq for PoleKind {
    fn eq(&self, other: &PoleKind) -> bool {
        self.name == other.name
    }
}

impl PoleKind {
    pub const ALL: [PoleKind; 3] = [
        // ∂J/∂t + γJ = ε₀ωp²E.
        PoleKind {
            name: "drude",
            parameters: &[("wp", Role::PlasmaFrequency), ("gamma", Role::Damping)],
            has_inertia: true,
            is_bound: false,
            coefficients: |given| [given[0].square(), given[1], given[0].graph.constant(0.0)],
        },
        // P″ + γP′ + ω0²P = ε₀Δε ω0²E.
        PoleKind {
            name: "lorentz",
            parameters: &[("w0", Role::Frequency), ("gamma", Role::Damping), ("delta_eps", Role::Susceptibility)],
            has_inertia: true,
            is_bound: true,
            coefficients: |given| [given[2] * given[0].square(), given[1], given[0].square()],
        },
        // τP′ + P = ε₀Δε E.
        PoleKind {
            name: "debye",
            parameters: &[("tau", Role::Time), ("delta_eps", Role::Susceptibility)],
            has_inertia: false,
            is_bound: true,
            coefficients: |given| {
                let [zero, undefined] = [0.0, f64::NAN].map(|value| given[0].graph.constant(value));
                [given[1] / given[0], zero.less(given[0]).select(given[0].recip(), undefined), zero]
            },
        },
    ];

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.parameters.iter().map(|parameter| parameter.0)
    }

    /// The role of an option, if it is a pole's.
    pub fn role_of(option: &str) -> Option<Role> {
        PoleKind::ALL.iter().flat_map(|kind| kind.parameters).find(|known| known.0 == option).map(|known| known.1)
    }
}

#[derive(Clone)]
pub struct Pole {
    pub kind: PoleKind,
    /// In the order of [`PoleKind::parameters`].
    pub parameters: Vec<Formula>,
}

impl Pole {
    /// Its strength, damping and restoring force; see [`PoleKind::has_inertia`].
    pub fn coefficients<'g>(&self, graph: &'g Graph) -> [Node<'g>; 3] {
        (self.kind.coefficients)(&self.parameters.iter().map(|given| graph.import(given)).collect::<Vec<_>>())
    }
}
