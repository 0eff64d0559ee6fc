//! Linear least squares with complex columns of very different sizes, by QR.
//! The columns are pivoted, as faer's plain QR leaves zeros on the diagonal of R where they are nearly dependent.

use faer::linalg::solvers::SolveLstsq;
use faer::{Mat, c64};

/// Keeps the matrix invertible when some columns are nearly sums of others.
const RIDGE: f64 = 1e-15;

/// Σ|v|².
pub fn energy(values: &[c64]) -> f64 {
    values.iter().map(c64::norm_sqr).sum()
}

/// The weights with which the columns add up closest to `target`.
pub fn least_squares(columns: &[Vec<c64>], target: &[c64]) -> Vec<c64> {
    let (matrix, lengths) = unit_columns(columns);
    let target = Mat::from_fn(matrix.nrows(), 1, |i, _| target.get(i).copied().unwrap_or_default());
    let solution = matrix.col_piv_qr().solve_lstsq(&target);
    lengths.iter().enumerate().map(|(j, length)| solution[(j, 0)] / length).collect()
}

/// The variances of those weights for a target of unit variance: the diagonal of (AᴴA)⁻¹ = R⁻¹R⁻ᴴ.
pub fn weight_variances(columns: &[Vec<c64>]) -> Vec<f64> {
    let (matrix, lengths) = unit_columns(columns);
    let mut inverse = Mat::<c64>::identity(columns.len(), columns.len());
    let factors = matrix.col_piv_qr();
    factors.thin_R().solve_upper_triangular_in_place(&mut inverse);
    let (_, places) = factors.P().arrays();
    lengths.iter().zip(places).map(|(length, &place)| inverse.row(place).squared_norm_l2() / length.powi(2)).collect()
}

/// The columns scaled to length 1, above a small diagonal; and the lengths that they had.
fn unit_columns(columns: &[Vec<c64>]) -> (Mat<c64>, Vec<f64>) {
    let lengths: Vec<f64> = columns.iter().map(|column| energy(column).sqrt().max(1e-150)).collect();
    let rows = columns[0].len();
    let entry = |i: usize, j: usize| match columns[j].get(i) {
        Some(entry) => entry * lengths[j].recip(),
        None => c64::from(if i == rows + j { RIDGE } else { 0.0 }),
    };
    (Mat::from_fn(rows + columns.len(), columns.len(), entry), lengths)
}
