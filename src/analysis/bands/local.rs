//! The equations of a plane wave along x, at one point of a medium.
//!
//! With y = (E, H, then J and P of each pole as far as they are variables), they are
//! ∂(inertia · y)/∂t + ∂(H, E, 0, ..)/∂x = coupling · y, where the inertia is (ε, μ, 1, ..).

use faer::Mat;

use crate::model::PoleKind;

#[derive(Clone)]
pub struct Local {
    /// ε and μ.
    pub constants: [f64; 2],
    /// σ and σₘ.
    pub conductivities: [f64; 2],
    pub poles: Vec<LocalPole>,
}

/// See [`PoleKind::has_inertia`].
#[derive(Clone, Copy)]
pub struct LocalPole {
    pub kind: PoleKind,
    pub strength: f64,
    pub damping: f64,
    pub restoring: f64,
    /// The units of J and P, in which they are about as large as E. They are the same all over the medium.
    pub units: [f64; 2],
}

impl LocalPole {
    pub fn variables(&self) -> usize {
        usize::from(self.kind.has_inertia) + usize::from(self.kind.is_bound)
    }

    /// Whether it oscillates by itself.
    pub fn rings(&self) -> bool {
        self.damping.powi(2) < 4.0 * self.restoring
    }
}

impl Local {
    pub fn variables(&self) -> usize {
        2 + self.poles.iter().map(LocalPole::variables).sum::<usize>()
    }

    pub fn inertia(&self, variable: usize) -> f64 {
        self.constants.get(variable).copied().unwrap_or(1.0)
    }

    /// The refractive index for the shortest waves, which the poles cannot follow.
    pub fn index(&self) -> f64 {
        (self.constants[0] * self.constants[1]).sqrt()
    }

    /// The same for the longest waves, with the bound charges.
    pub fn static_index(&self) -> f64 {
        let bound = self.poles.iter().filter(|pole| pole.kind.is_bound && pole.strength > 0.0);
        let added = bound.map(|pole| pole.strength / if pole.kind.has_inertia { pole.restoring } else { pole.damping });
        ((self.constants[0] + added.sum::<f64>()) * self.constants[1]).sqrt()
    }

    /// σ/ε and σₘ/μ.
    pub fn loss_rates(&self) -> [f64; 2] {
        [0, 1].map(|side| self.conductivities[side] / self.constants[side])
    }

    pub fn coupling(&self) -> Mat<f64> {
        let mut matrix = Mat::zeros(self.variables(), self.variables());
        (0..2).for_each(|side| matrix[(side, side)] = -self.conductivities[side]);
        let mut own = 2;
        for pole @ &LocalPole { kind, strength, damping, restoring, units: [of_j, of_p] } in &self.poles {
            matrix[(own, own)] = -damping;
            if kind.has_inertia {
                // J′ = strength·E − damping·J − restoring·P, and P′ = J.
                (matrix[(0, own)], matrix[(own, 0)]) = (-of_j, strength / of_j);
                if kind.is_bound {
                    (matrix[(own, own + 1)], matrix[(own + 1, own)]) = (-restoring * of_p / of_j, of_j / of_p);
                }
            } else {
                // J = P′ = strength·E − damping·P.
                matrix[(0, 0)] -= strength;
                (matrix[(0, own)], matrix[(own, 0)]) = (damping * of_p, strength / of_p);
            }
            own += pole.variables();
        }
        matrix
    }
}
