//! Reconstruction coefficients, derived at compile time from the polynomials that define them.

/// The widest stencil, in cells.
const MOST: usize = 9;

/// `[j][a]` is the coefficient of ξᵃ in the polynomial whose mean is 1 over cell j of `cells`, and 0
/// over the others. ξ runs from 0 to 1 across cell `home`.
///
/// It is the derivative of the interpolant of the running sum (Shu, SIAM Review 51, 2009).
const fn basis(cells: usize, home: usize) -> [[f64; MOST]; MOST] {
    let mut basis = [[0.0; MOST]; MOST];
    let mut face = 1;
    while face <= cells {
        // The Lagrange polynomial of this face, as whole numbers over `denominator`.
        let (mut lagrange, mut denominator, mut other) = ([0.0; MOST + 1], 1.0, 0);
        lagrange[0] = 1.0;
        while other <= cells {
            if other != face {
                let root = other as f64 - home as f64;
                let mut power = cells;
                while power > 0 {
                    lagrange[power] = lagrange[power - 1] - root * lagrange[power];
                    power -= 1;
                }
                lagrange[0] *= -root;
                denominator *= face as f64 - other as f64;
            }
            other += 1;
        }
        let mut entry = 0;
        while entry < face * cells {
            let (cell, power) = (entry / cells, entry % cells);
            basis[cell][power] += (power + 1) as f64 * lagrange[power + 1] / denominator;
            entry += 1;
        }
        face += 1;
    }
    basis
}

/// The weight of each of 2R − 1 cells in the value at the low face of the middle one.
pub const fn linear<const R: usize>() -> [f64; MOST] {
    let (basis, mut weights, mut cell) = (basis(2 * R - 1, R - 1), [0.0; MOST], 0);
    while cell < 2 * R - 1 {
        weights[cell] = basis[cell][0];
        cell += 1;
    }
    weights
}

/// WENO of order 2R − 1. Candidate k covers R cells from the k-th on; all forms act on the R − 1
/// differences of those cells.
pub struct Weno<const R: usize> {
    /// The value at the low face, less the middle cell's.
    pub low_face: [[f64; R]; R],
    /// The candidates' linear weights at the low face, not normalised.
    pub weights: [f64; R],
    /// Jiang and Shu's smoothness indicator of a candidate is the sum of the squares of its R − 1 forms.
    pub smoothness: [[[f64; R]; R]; R],
}

const fn choose(n: usize, k: usize) -> f64 {
    if k == 0 { 1.0 } else { choose(n - 1, k - 1) * n as f64 / k as f64 }
}

const fn root(square: f64) -> f64 {
    let (mut root, mut round) = (square + 1.0, 0);
    while round < 60 {
        root = 0.5 * (root + square / root);
        round += 1;
    }
    root
}

/// The Cholesky factor of Σₗ ∫ (dˡξᵃ/dξˡ)(dˡξᵇ/dξˡ) dξ, for powers a and b from 1 to R − 1.
const fn smoothness_factor<const R: usize>() -> [[f64; R]; R] {
    let (mut factor, mut entry) = ([[0.0; R]; R], R);
    while entry < R * R {
        let (a, b) = (entry / R, entry % R);
        if 1 <= b && b <= a {
            let (mut sum, mut falling, mut order) = (0.0, 1.0, 1);
            while order <= b {
                falling *= ((a + 1 - order) * (b + 1 - order)) as f64;
                sum += falling / (a + b + 1 - 2 * order) as f64;
                sum -= if order < b { factor[a][order] * factor[b][order] } else { 0.0 };
                order += 1;
            }
            factor[a][b] = if a == b { root(sum) } else { sum / factor[b][b] };
        }
        entry += 1;
    }
    factor
}

impl<const R: usize> Weno<R> {
    pub const TABLES: Weno<R> = {
        let mut weno = Weno { low_face: [[0.0; R]; R], weights: [0.0; R], smoothness: [[[0.0; R]; R]; R] };
        let (factor, mut k) = (smoothness_factor::<R>(), 0);
        while k < R {
            let (home, mut gap) = (R - 1 - k, 0);
            let basis = basis(R, home);
            weno.weights[k] = choose(R - 1, home) * choose(R, home);
            while gap < R - 1 {
                // A difference raises all the cells after it.
                weno.low_face[k][gap] = if gap < home { -1.0 } else { 0.0 };
                let mut cell = gap + 1;
                while cell < R {
                    weno.low_face[k][gap] += basis[cell][0];
                    let mut entry = R;
                    while entry < R * R {
                        let (form, power) = (entry / R, entry % R);
                        weno.smoothness[k][form - 1][gap] += factor[power][form] * basis[cell][power];
                        entry += 1;
                    }
                    cell += 1;
                }
                gap += 1;
            }
            k += 1;
        }
        weno
    };
}
