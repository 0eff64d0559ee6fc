//! Runge-Kutta methods, as stages on four registers.
//!
//! No stage writes a register that it reads, so threads need no ordering within a stage, and the
//! step's start survives until the step is accepted, so a step can be refused or fail without loss.

use super::Reconstruction;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stepper {
    /// Ketcheson's SSPRK(10,4) (SIAM J. Sci. Comput. 30, 2008).
    Ssprk4,
    /// Nine stages of fifth order, and of eighth for a linear medium at rest.
    Rk5,
}

/// The register of the state at the start of the step.
pub const START: usize = 0;
/// The register that the last stage writes.
pub const END: usize = 1;

/// `to = start + a (from − start) + b (other − start) + share · dt · rate(from)`.
pub struct Stage {
    /// As a share of the step.
    pub time: f64,
    pub from: usize,
    pub other: usize,
    pub to: usize,
    /// a and b.
    pub weights: [f64; 2],
    pub share: f64,
}

const fn stage(time: f64, [from, other, to]: [usize; 3], weights: [f64; 2], share: f64) -> Stage {
    Stage { time, from, other, to, weights, share }
}

const SSPRK4: [Stage; 10] = {
    const fn euler(sixths: u8, from: usize, to: usize) -> Stage {
        stage(sixths as f64 / 6.0, [from, START, to], [1.0, 0.0], 1.0 / 6.0)
    }
    [
        euler(0, START, 1),
        euler(1, 1, 2),
        euler(2, 2, 1),
        euler(3, 1, 2),
        stage(4.0 / 6.0, [2, START, 3], [0.4, 0.0], 0.4 / 6.0),
        euler(2, 3, 1),
        euler(3, 1, 2),
        euler(4, 2, 1),
        euler(5, 1, 2),
        stage(1.0, [2, 3, END], [0.6, 0.9], 0.1),
    ]
};

/// A numerical solution of the 17 conditions for fifth order, and of four that make the stability polynomial
/// 1 + z + … + z⁸/8! + 0.88 z⁹/9!, whose last term gives the longest stable step with the upwind stencils.
/// Among the solutions in which three stages need no blend, it has small coefficients and errors, and times within the step.
const RK5: [Stage; 9] = [
    stage(0.0, [START, START, 1], [0.0, 0.0], 0.27078380446175404),
    stage(0.27078380446175404, [1, START, 2], [0.0, 0.0], 0.5045168422687989),
    stage(0.5045168422687989, [2, 1, 3], [-0.17562599055830636, 0.611988843793201], 0.06009220658549355),
    stage(0.13720260381916, [3, START, 1], [0.0, 0.0], 0.27788280354641764),
    stage(0.27788280354641764, [1, 3, 2], [0.44932582662877996, 0.5106565082945073], 0.26086895211100125),
    stage(0.4557922751156251, [2, 3, 1], [0.7776665967417158, -0.11344637306843393], 0.29683664022564726),
    stage(0.6357259298571503, [1, 2, 3], [-0.6800055353062077, 1.5764476082644368], 0.6123002841137501),
    stage(0.8985357748446353, [3, 1, 2], [0.039801849490378814, 1.0376558669349196], 0.1854641479670529),
    stage(0.8808922745180692, [2, 3, END], [0.7265992578235564, 0.2660528619504811], 0.1208863126503581),
];

impl Stepper {
    pub fn stages(self) -> &'static [Stage] {
        match self {
            Self::Ssprk4 => &SSPRK4,
            Self::Rk5 => &RK5,
        }
    }

    /// The CFL number at which linear stability ends.
    pub fn stability_limit(self, reconstruction: Reconstruction) -> f64 {
        let limits = match self {
            Self::Ssprk4 => [3.08, 2.84, 2.68],
            Self::Rk5 => [2.87, 2.75, 2.61],
        };
        limits[reconstruction.reach() - 3]
    }

    /// How a rate of damping, and one of oscillation, count toward the CFL number. Along the negative real axis and
    /// the imaginary one, SSPRK(10,4) is stable to 13.9 and 4.9, and the other method to 4.9 and 4.4.
    pub fn rate_weights(self) -> [f64; 2] {
        match self {
            Self::Ssprk4 => [0.4, 0.7],
            Self::Rk5 => [0.6, 0.7],
        }
    }
}
