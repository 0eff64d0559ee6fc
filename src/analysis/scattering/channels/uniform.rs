//! The plane waves of one frequency and one wave vector along the planes, in a uniform medium with any tensors and poles.
//!
//! With fields that vary as exp(i(ω/c)(qξ + β·r) − iωt), where ξ runs along the light, Maxwell's equations are
//! Berreman's: q (E, G) = Δ (E, G), for the four parts of a section. Two waves go forward, and two backward. Each
//! pair has an admittance Y, a 2×2 matrix with G = YE.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Scale};
use num_complex::Complex64 as Complex;

use crate::model::{Outcome, Problem};

/// This much loss makes the forward waves those that decay.
const LOSS: f64 = 1e-11;

pub type Pair = [Complex; 2];

pub struct Waves {
    berreman: Mat<Complex>,
    /// The q of the two forward waves.
    indices: Pair,
    /// Of the forward waves, and of the backward ones.
    admittances: [Mat<Complex>; 2],
}

impl Waves {
    /// `tensors` are the relative ε and μ, along the normal and the two tangents. `slant` is β.
    pub fn new(tensors: [[[Complex; 3]; 3]; 2], slant: [f64; 2], heading: f64) -> Outcome<Waves> {
        let berreman = berreman(tensors, slant, heading);
        let found = berreman.as_ref().is_all_finite().then(|| berreman.eigenvalues().ok()).flatten();
        let mut q = found.ok_or_else(|| {
            Problem::new("the medium on the plane `from` has no finite ε and μ at this frequency").about("from")
        })?;
        q.sort_by(|a, b| b.im.total_cmp(&a.im));
        // (Δ − q₃)(Δ − q₄) removes the backward waves from any fields. This needs no eigenvectors, so waves may be degenerate.
        let admittance = |removed: &[Complex]| {
            let [a, b] = [0, 1].map(|wave| &berreman - Mat::<Complex>::identity(4, 4) * Scale(removed[wave]));
            let kept = a * b;
            kept.submatrix(2, 0, 2, 2) * kept.submatrix(0, 0, 2, 2).partial_piv_lu().inverse()
        };
        let admittances = [admittance(&q[2..]), admittance(&q[..2])];
        Ok(Waves { berreman, indices: [q[0], q[1]], admittances })
    }

    /// All four parts of the forward wave with this E.
    pub fn forward(&self, electric: Pair) -> [Complex; 4] {
        let [a, b] = times(&self.admittances[0], electric);
        [electric[0], electric[1], a, b]
    }

    /// The E of the forward wave in some fields. From E = E₊ + E₋ and G = Y₊E₊ + Y₋E₋.
    pub fn forward_part(&self, [a, b, c, d]: [Complex; 4]) -> Pair {
        let ([forward, backward], [e, f]) = (&self.admittances, times(&self.admittances[1], [a, b]));
        times(&(forward - backward).partial_piv_lu().inverse(), [c - e, d - f])
    }

    /// The E of a forward wave further on, by a distance times ω/c. By Sylvester's formula for exp(iΔ distance).
    pub fn carried(&self, electric: Pair, distance: f64) -> Pair {
        let ([first, second], fields) = (self.indices, self.forward(electric));
        let gap = Complex::I * (second - first) * distance;
        let slope = Complex::I * distance * if gap.norm() < 1e-8 { Complex::ONE } else { (gap.exp() - 1.0) / gap };
        [0, 1].map(|row| {
            let turned: Complex = (0..4).map(|column| self.berreman[(row, column)] * fields[column]).sum();
            (Complex::I * first * distance).exp() * (electric[row] + slope * (turned - first * electric[row]))
        })
    }
}

fn times(matrix: &Mat<Complex>, [a, b]: Pair) -> Pair {
    [0, 1].map(|row| matrix[(row, 0)] * a + matrix[(row, 1)] * b)
}

/// Δ, column by column, from κ × E = μH and κ × H = −εE with κ = (±q, β) and H times Z₀.
fn berreman(mut tensors: [[[Complex; 3]; 3]; 2], [b, c]: [f64; 2], heading: f64) -> Mat<Complex> {
    tensors.iter_mut().for_each(|tensor| (0..3).for_each(|axis| tensor[axis][axis].im += LOSS));
    let [eps, mu] = tensors;
    let row = |row: [Complex; 3], vector: [Complex; 3]| (0..3).map(|axis| row[axis] * vector[axis]).sum::<Complex>();
    let column = |part: usize| {
        let unit = |index: usize| Complex::from(f64::from(index == part));
        let (mut e, mut h) =
            ([Complex::ZERO, unit(0), unit(1)], [Complex::ZERO, -heading * unit(3), heading * unit(2)]);
        // The normal components follow from the others.
        e[0] = (c * h[1] - b * h[2] - row(eps[0], e)) / eps[0][0];
        h[0] = (b * e[2] - c * e[1] - row(mu[0], h)) / mu[0][0];
        [
            heading * (b * e[0] + row(mu[2], h)),
            heading * (c * e[0] - row(mu[1], h)),
            c * h[0] + row(eps[1], e),
            row(eps[2], e) - b * h[0],
        ]
    };
    Mat::from_fn(4, 4, |row, part| column(part)[row])
}
