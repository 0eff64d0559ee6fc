//! The eigenvalues of a long product of matrices, also where they differ by more than any number can hold.
//!
//! Multiplied out, the product would keep only its greatest eigenvalues. So an orthonormal basis is carried through
//! the factors instead. Passes of that kind part the slow solutions from the fast, as blocks of a triangular matrix.

use std::ops::Range;

use faer::{Mat, c64};

const MOST_PASSES: usize = 40;
/// The logarithms of the eigenvalues of one block may be this far apart.
const SPREAD: f64 = 9.0;

/// The logarithms of the eigenvalues of Fₙ ⋯ F₂F₁.
pub fn logarithms(factors: &[Mat<f64>]) -> Option<Vec<c64>> {
    let size = factors[0].nrows();
    let mut basis = Mat::<f64>::identity(size, size);
    let all = block_logarithms(factors, &basis, 0..size)?;
    if are_comparable(&all) {
        return Some(all);
    }
    for pass in 1.. {
        let start = basis.clone();
        let carry = |factor: &Mat<f64>| {
            basis = factor * &basis;
            orthonormalise(&mut basis)
        };
        // In the basis at the start, the product is the turn times that of the triangles.
        let triangles = Vec::from_iter(factors.iter().map(carry));
        let turn = start.transpose() * &basis;
        let is_parted = |&at: &usize| at == 0 || at == size || turn.submatrix(at, 0, size - at, at).norm_max() < 1e-12;
        let ends = Vec::from_iter((0..=size).filter(is_parted));
        let blocks: Vec<Vec<c64>> =
            ends.windows(2).map(|ends| block_logarithms(&triangles, &turn, ends[0]..ends[1])).collect::<Option<_>>()?;
        if pass == MOST_PASSES || blocks.iter().all(|block| are_comparable(block)) {
            return Some(blocks.concat());
        }
    }
    None
}

fn are_comparable(logarithms: &[c64]) -> bool {
    logarithms.iter().all(|a| logarithms.iter().all(|b| a.re - b.re < SPREAD))
}

/// Those of one diagonal block of `last` times the product.
fn block_logarithms(factors: &[Mat<f64>], last: &Mat<f64>, block: Range<usize>) -> Option<Vec<c64>> {
    let (mut product, mut gain) = (Mat::<f64>::identity(block.len(), block.len()), 0.0);
    for factor in factors.iter().chain([last]) {
        product = factor.submatrix(block.start, block.start, block.len(), block.len()) * &product;
        let size = product.norm_max().max(f64::MIN_POSITIVE);
        product *= faer::Scale(size.recip());
        gain += size.ln();
    }
    let eigenvalues = product.is_all_finite().then(|| product.eigenvalues().ok())??;
    Some(eigenvalues.iter().map(|value| c64::new(gain + value.norm().max(1e-300).ln(), value.arg())).collect())
}

/// Leaves Q of the QR decomposition, and gives R. By Gram and Schmidt, twice over: faer's would drop the small parts.
fn orthonormalise(matrix: &mut Mat<f64>) -> Mat<f64> {
    let size = matrix.nrows();
    let mut triangle = Mat::zeros(size, size);
    for column in 0..size {
        for earlier in (0..column).chain(0..column) {
            let overlap: f64 = (0..size).map(|row| matrix[(row, earlier)] * matrix[(row, column)]).sum();
            (0..size).for_each(|row| matrix[(row, column)] -= overlap * matrix[(row, earlier)]);
            triangle[(earlier, column)] += overlap;
        }
        let length = matrix.col(column).norm_l2().max(f64::MIN_POSITIVE);
        (0..size).for_each(|row| matrix[(row, column)] /= length);
        triangle[(column, column)] = length;
    }
    triangle
}
