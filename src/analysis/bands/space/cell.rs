//! The eigenvalue problem of one cell, by Gauss's collocation.
//!
//! Along ξ = x − vt, a solution exp(λt) y(ξ) obeys dw/dξ = (coupling − λ · inertia) y. Its fluxes
//! w = (H − vD, E − vB, −vJ, −vP, ..) are continuous, and gain the factor z = exp(ik) in each cell. The unknowns are y
//! at the nodes, and w where the cell begins. The method loses no energy, and the phase that it gives a wave rises with
//! the frequency however few the nodes are, so it has no false waves of low frequency.

use std::f64::consts::TAU;

use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Mat, c64};

use super::mesh::Element;
use crate::analysis::bands::local::Local;
use crate::analysis::bands::pieces::integration_matrix;
use crate::analysis::bands::wave::Wave;

/// The like of k in the first zone, from −π to π.
pub fn reduced(k: f64) -> f64 {
    k - TAU * (k / TAU).round()
}

/// (fixed + λ · per_rate + i · carrier · per_carrier + z on the last `fluxes` of the diagonal) · unknowns = 0.
///
/// A carrier is a wavenumber 2πn that is taken out of the fields, as exp(i · carrier · x).
pub struct Cell {
    pub elements: Vec<Element>,
    velocity: f64,
    /// At rest, the poles have none.
    pub fluxes: usize,
    fixed: Mat<f64>,
    per_rate: Mat<f64>,
    per_carrier: Mat<f64>,
    /// A rate of growth that is near the wanted λ, but is none of them.
    shift: f64,
}

/// All solutions for one k.
pub struct Spectrum {
    /// Each is shift/(shift − λ), which is finite even where λ is not, and is most accurate for the lowest bands.
    pub roots: Vec<c64>,
    /// The last block of the matrix's inverse at λ = shift. It tells how the determinant changes with z.
    pub corner: Mat<c64>,
}

impl Cell {
    pub fn new(elements: Vec<Element>, velocity: f64, scale: f64) -> Cell {
        let fluxes = if velocity == 0.0 { 2 } else { elements[0].locals[0].variables() };
        let size = fluxes + elements.iter().flat_map(|element| &element.locals).map(Local::variables).sum::<usize>();
        let [fixed, per_rate, per_carrier] = [(); 3].map(|()| Mat::zeros(size, size));
        let mut cell =
            Cell { elements: Vec::new(), velocity, fluxes, fixed, per_rate, per_carrier, shift: 0.37 * scale };

        // The first unknown of each node, and then that of w. A node's equations have the same numbers.
        let mut firsts = vec![0];
        for local in elements.iter().flat_map(|element| &element.locals) {
            firsts.push(firsts[firsts.len() - 1] + local.variables());
        }
        let mut passed = 0;
        for element in &elements {
            let (count, partial) = (element.rule.len(), integration_matrix(&element.places()));
            for (node, local) in element.locals.iter().enumerate() {
                let within = (0..count).map(|end| partial[(end, node)]);
                let weights =
                    within.chain(std::iter::repeat(element.rule[node].1)).map(|weight| weight * element.width);
                cell.add_node(local, firsts[passed + node], firsts[passed..].iter().copied().zip(weights));
            }
            passed += count;
        }
        (size - fluxes..size).for_each(|own| cell.fixed[(own, own)] = -1.0);
        Cell { elements, ..cell }
    }

    /// The equations are w(node) − w(0) − ∫ dw/dξ = 0 up to each node, and up to the end, where w is z · w(0).
    /// `integrals` has the first row of each that takes this node in, with the node's weight there.
    fn add_node(&mut self, local: &Local, first: usize, integrals: impl Iterator<Item = (usize, f64)>) {
        let (coupling, start) = (local.coupling(), self.fixed.nrows() - self.fluxes);
        let mut add = |row: usize, variable: usize, weight: f64| {
            (0..local.variables())
                .for_each(|other| self.fixed[(row, first + other)] -= weight * coupling[(variable, other)]);
            self.per_rate[(row, first + variable)] += weight * local.inertia(variable);
            if variable < 2 {
                self.per_carrier[(row, first + 1 - variable)] += weight;
            }
        };
        for (row, weight) in integrals {
            (0..self.fluxes).for_each(|variable| add(row + variable, variable, weight));
        }
        (self.fluxes..local.variables()).for_each(|variable| add(first + variable, variable, 1.0));
        for variable in 0..self.fluxes {
            self.fixed[(first + variable, first + variable)] -= self.velocity * local.inertia(variable);
            self.fixed[(first + variable, start + variable)] = -1.0;
        }
        self.fixed[(first, first + 1)] += 1.0;
        self.fixed[(first + 1, first)] += 1.0;
    }

    fn matrix(&self, rate: c64, z: c64, carrier: f64) -> Mat<c64> {
        let size = self.fixed.nrows();
        let mut matrix = Mat::from_fn(size, size, |i, j| {
            c64::new(self.fixed[(i, j)], carrier * self.per_carrier[(i, j)]) + rate * self.per_rate[(i, j)]
        });
        (size - self.fluxes..size).for_each(|own| matrix[(own, own)] += z);
        matrix
    }

    pub fn spectrum(&self, z: c64, carrier: f64) -> Option<Spectrum> {
        let inner = self.fixed.nrows() - self.fluxes;
        // Pivoting by rows would follow the solutions that grow along the cell, and lose the others. Nor will
        // `full_piv_lu` do: in faer 0.24 it picks poor pivots in a complex matrix.
        let inverse = self.matrix(self.shift.into(), z, carrier).qr().inverse();
        let weights = Mat::from_fn(inverse.nrows(), inner, |i, j| c64::from(self.shift * self.per_rate[(i, j)]));
        let map = inverse.subrows(0, inner) * &weights;
        let roots = match z.im == 0.0 && carrier == 0.0 {
            _ if !map.is_all_finite() => return None,
            true => Mat::from_fn(inner, inner, |i, j| map[(i, j)].re).eigenvalues(),
            false => map.eigenvalues(),
        };
        Some(Spectrum {
            roots: roots.ok()?,
            corner: inverse.submatrix(inner, inner, self.fluxes, self.fluxes).to_owned(),
        })
    }

    /// The solutions that some roots stand for, as seen from the pattern.
    pub fn waves(&self, roots: &[c64]) -> Vec<Wave> {
        let wave = |&root: &c64| if root.norm() < 1e-100 { c64::from(-1e100) } else { self.shift * (1.0 - root.inv()) };
        roots.iter().map(wave).map(Wave::of).collect()
    }

    /// The two continuous fields of a solution at each node, by one step of inverse iteration.
    pub fn fields(&self, wave: Wave, z: c64, carrier: f64) -> Vec<[c64; 2]> {
        let matrix = self.matrix(wave.rate() + 1e-13 * self.shift, z, carrier);
        let arbitrary = Mat::from_fn(matrix.nrows(), 1, |row, _| c64::cis((row * row) as f64));
        let mut shape = matrix.partial_piv_lu().solve(&arbitrary);
        let is_sound = (&matrix * &shape).norm_max() < 1e-8 * matrix.norm_max() * shape.norm_max();
        if !is_sound {
            shape = matrix.qr().solve(&arbitrary);
        }
        let at_node = |(node, local): (usize, &Local)| {
            let fields = [0, 1].map(|side| shape[(node * self.fluxes + side, 0)]);
            [0, 1].map(|side| fields[1 - side] - self.velocity * local.constants[side] * fields[side])
        };
        self.elements.iter().flat_map(|element| &element.locals).enumerate().map(at_node).collect()
    }
}
