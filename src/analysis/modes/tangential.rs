//! The fields along a plane at one frequency, and their split among modes.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat};
use num_complex::Complex64 as Complex;

use crate::model::{Component, Side};

/// The [`Tangential::components`] at the centres of the plane's cells, with x fastest.
#[derive(Clone)]
pub struct Tangential(pub Vec<Vec<Complex>>);

impl Tangential {
    /// In the order in which a flux monitor keeps them: (E × H)·n is the product of the first two less that of the others.
    pub fn components(axis: usize) -> [Component; 4] {
        let [b, c] = [(axis + 1) % 3, (axis + 2) % 3];
        [(Side::Electric, b), (Side::Magnetic, c), (Side::Electric, c), (Side::Magnetic, b)]
            .map(|(side, axis)| Component { side, axis })
    }

    /// With E and H each times its factor.
    pub fn scaled(&self, factors: [Complex; 2]) -> Tangential {
        let part =
            |(index, values): (usize, &Vec<Complex>)| values.iter().map(|own| own * factors[index % 2]).collect();
        Tangential(self.0.iter().enumerate().map(part).collect())
    }

    /// ∫(E × H)·n, with the H of other fields, to which something is done first. `areas` are those of the cells.
    fn cross(&self, other: &Tangential, areas: &[f64], done: fn(Complex) -> Complex) -> Complex {
        let sum = |e: usize| -> Complex {
            self.0[e].iter().zip(&other.0[e + 1]).zip(areas).map(|((e, &h), area)| e * done(h) * area).sum()
        };
        sum(0) - sum(2)
    }

    /// ∫(E × H₂*)·n / 2. With its own H, the real part is the mean power.
    pub fn overlap(&self, other: &Tangential, areas: &[f64]) -> Complex {
        0.5 * self.cross(other, areas, |value| value.conj())
    }

    /// ∫(E × H₂ − E₂ × H)·n. By reciprocity it vanishes between any two modes, lossy or not, except for a mode and its
    /// counterpart that goes the other way.
    fn reaction(&self, other: &Tangential, areas: &[f64]) -> Complex {
        self.cross(other, areas, |value| value) - other.cross(self, areas, |value| value)
    }

    /// The amplitudes of some modes in these fields, each forward and backward. Tails beyond the plane's edges leave
    /// the modes not quite orthogonal, so all are solved for together.
    pub fn amplitudes(&self, modes: &[[Tangential; 2]], areas: &[f64]) -> Vec<[Complex; 2]> {
        let all = modes.as_flattened();
        if all.is_empty() {
            return Vec::new();
        }
        let mutual = Mat::from_fn(all.len(), all.len(), |row, column| all[row].reaction(&all[column], areas));
        let solution = mutual.partial_piv_lu().solve(Col::from_fn(all.len(), |row| all[row].reaction(self, areas)));
        (0..modes.len()).map(|mode| [solution[2 * mode], solution[2 * mode + 1]]).collect()
    }
}
