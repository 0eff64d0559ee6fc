//! The medium at one place and time, as weak fields that vary like exp(st) meet it.

use rustfft::num_complex::Complex64 as Complex;

use super::plane_wave::{Crystal, Frame, Pair, tensors};
use crate::expr::{Graph, Node, Point};
use crate::model::{Medium, PoleKind, Side};

/// A pole, with the coefficients of [`crate::model::Pole::coefficients`].
#[derive(Clone, Copy)]
pub struct Resonance {
    pub kind: PoleKind,
    pub strength: f64,
    pub damping: f64,
    pub restoring: f64,
}

impl Resonance {
    /// J/ε₀E as a fraction in lowest terms: its numerator and denominator, each with its derivative in s.
    pub fn fraction(&self, s: Complex) -> [[Complex; 2]; 2] {
        let (one, strength) = (Complex::ONE, Complex::from(self.strength));
        let numerator = if self.kind.is_bound { [strength * s, strength] } else { [strength, Complex::ZERO] };
        match self.order() {
            1 => [numerator, [s + self.damping, one]],
            _ => [numerator, [(s + self.damping) * s + self.restoring, s * 2.0 + self.damping]],
        }
    }

    /// The degree of that denominator.
    pub fn order(&self) -> usize {
        usize::from(self.kind.has_inertia) + usize::from(self.kind.is_bound)
    }

    /// J/ε₀E.
    pub fn current(&self, s: Complex) -> Complex {
        let [above, below] = self.fraction(s);
        if self.strength == 0.0 { Complex::ZERO } else { above[0] / below[0] }
    }
}

#[derive(Clone)]
pub struct Material {
    /// The relative ε and μ.
    tensors: [[[f64; 3]; 3]; 2],
    /// σ/ε₀ and σₘ/μ₀.
    pub losses: [f64; 2],
    pub poles: Vec<Resonance>,
}

impl Material {
    /// The formulas whose values make a material.
    pub fn coefficients<'g>(graph: &'g Graph, medium: &Medium) -> Vec<Node<'g>> {
        let losses =
            Side::BOTH.map(|side| graph.import(&medium.conductivities[side as usize]) / medium.units.vacuum(side));
        let poles = medium.poles.iter().flat_map(|pole| pole.coefficients(graph));
        tensors(graph, medium).into_iter().flatten().flatten().chain(losses).chain(poles).collect()
    }

    pub fn new(medium: &Medium, values: &[f64]) -> Material {
        let poles = medium.poles.iter().zip(values[20..].as_chunks().0);
        Material {
            tensors: [0, 9].map(|side| [0, 3, 6].map(|row| [0, 1, 2].map(|column| values[side + row + column]))),
            losses: [values[18], values[19]],
            poles: poles
                .map(|(pole, &[strength, damping, restoring])| Resonance {
                    kind: pole.kind,
                    strength,
                    damping,
                    restoring,
                })
                .collect(),
        }
    }

    pub fn at(medium: &Medium, point: &Point) -> Material {
        let graph = &Graph::default();
        let values: Vec<f64> = Self::coefficients(graph, medium).iter().map(|node| node.formula().at(point)).collect();
        Material::new(medium, &values)
    }

    pub fn is_positive(&self) -> bool {
        self.tensors.iter().all(|tensor| (0..3).all(|axis| tensor[axis][axis] > 0.0))
    }

    pub fn is_isotropic(&self) -> bool {
        self.tensors.iter().all(|t| (0..9).all(|entry| t[entry / 3][entry % 3] == t[0][0] * f64::from(entry % 4 == 0)))
    }

    /// The relative ε and μ at a frequency, if it is isotropic and lossless.
    pub fn lossless_constants(&self, omega: f64) -> [f64; 2] {
        let s = Complex::new(0.0, omega);
        let of_poles: Complex = self.poles.iter().map(|pole| pole.current(s) / s).sum();
        [self.tensors[0][0][0] + of_poles.re, self.tensors[1][0][0]]
    }

    pub fn is_dispersive(&self) -> bool {
        self.losses != [0.0; 2] || self.poles.iter().any(|pole| pole.strength != 0.0)
    }

    /// The same without free charges, if it has any.
    pub fn insulating(&self) -> Option<Material> {
        let is_free = |pole: &Resonance| !pole.kind.is_bound && pole.strength != 0.0;
        let bound = |pole: &Resonance| Resonance { strength: if is_free(pole) { 0.0 } else { pole.strength }, ..*pole };
        (self.losses != [0.0; 2] || self.poles.iter().any(is_free)).then(|| Material {
            losses: [0.0; 2],
            poles: self.poles.iter().map(bound).collect(),
            ..*self
        })
    }

    /// The relative ε and μ for fields that vary as exp(−iωt), with conduction and poles.
    pub fn complex_tensors(&self, omega: f64) -> [[[Complex; 3]; 3]; 2] {
        let s = Complex::new(0.0, -omega);
        self.dynamic_tensors(s).map(|tensor| tensor.map(|row| row.map(|entry| entry / s)))
    }

    /// Each tensor times `factor`, plus a number.
    fn scaled(&self, factor: Complex, added: [Complex; 2]) -> [[[Complex; 3]; 3]; 2] {
        let entry =
            |side: usize, i: usize, j: usize| factor * self.tensors[side][i][j] + added[side] * f64::from(i == j);
        [0, 1].map(|side| [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(side, i, j))))
    }

    /// Without conduction and poles.
    pub fn instant(&self, frame: Frame) -> Crystal<Complex> {
        Crystal::new(self.scaled(Complex::ONE, [Complex::ZERO; 2]), frame)
    }

    /// With sε(s) and sμ(s) in place of ε and μ, so that its index is the γ of exp(st − γξ/c).
    pub fn responding(&self, frame: Frame, s: Complex) -> Crystal<Complex> {
        Crystal::new(self.dynamic_tensors(s), frame)
    }

    /// sε(s) and sμ(s).
    pub fn dynamic_tensors(&self, s: Complex) -> [[[Complex; 3]; 3]; 2] {
        let currents: Complex = self.poles.iter().map(|pole| pole.current(s)).sum();
        self.scaled(s, [currents + self.losses[0], self.losses[1].into()])
    }

    /// E and Z₀H of the forward wave, without conduction and poles.
    pub fn instant_fields(&self, frame: Frame, share: Pair<f64>) -> [[Complex; 3]; 2] {
        let crystal = self.instant(frame);
        crystal.fields(share.map(Complex::from), crystal.index_times(share))
    }

    /// The frame's polarisation as a sum of one or two modes, each of which has one index.
    pub fn modes(&self, frame: Frame) -> Vec<Pair<f64>> {
        let [[a, b], [c, d]] = self.instant(frame).squared_index().map(|row| row.map(|entry| entry.re));
        if c.abs() > 1e-12 * a {
            // The projectors onto the eigenvectors are 1/2 ± (N² − its mean)/(the gap between its eigenvalues).
            let gap = ((a - d).powi(2) + 4.0 * b * c).sqrt();
            [1.0, -1.0].map(|sign| [0.5 + sign * 0.5 * (a - d) / gap, sign * c / gap]).to_vec()
        } else {
            vec![[1.0, 0.0]]
        }
    }
}
