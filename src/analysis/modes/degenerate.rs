//! Any mixture of modes with one index is a mode. These are the mixtures that are taken.

use faer::linalg::solvers::Solve;
use faer::{Mat, Scale};
use num_complex::Complex64 as Complex;

use crate::model::Side;
use crate::numerics::{Eigenpair, Vector};
use crate::schemes::{Matrices, Unknown};

/// Indices that differ by less than this share are the same.
const SAME: f64 = 1e-7;
/// How much a point's place counts beside the direction of its E, for each cell along each axis.
const LEANING: [f64; 3] = [-1.0e-5, -0.731e-5, -0.477e-5];

/// The pairs, by falling index. Those of one index carry their power apart from each other, and are as purely
/// polarised as they can be, or else as far to one side.
pub fn separated(mut pairs: Vec<Eigenpair>, matrices: &Matrices, axis: usize) -> Vec<Eigenpair> {
    pairs.sort_by(|a, b| b.value.re.total_cmp(&a.value.re));
    let groups = pairs.chunk_by(|a, b| (a.value - b.value).norm() < SAME * a.value.norm());
    let unmixed = |group: &[Eigenpair]| (group.len() > 1).then(|| unmixed(group, matrices, axis)).flatten();
    groups.flat_map(|group| unmixed(group).unwrap_or_else(|| group.to_vec())).collect()
}

/// The mixtures for which a weighted ∫|E|² over the power is stationary.
fn unmixed(group: &[Eigenpair], matrices: &Matrices, axis: usize) -> Option<Vec<Eigenpair>> {
    let fields = Vec::from_iter(group.iter().map(|pair| matrices.own.law.times(&pair.vector)));
    let turned = Vec::from_iter(fields.iter().map(|own| matrices.along.times(own)));
    let first_across = usize::from(axis == 0);
    let preference = |own: &Unknown| {
        let place: f64 = (0..3).map(|axis| LEANING[axis] * own.point[axis] as f64).sum();
        let is_counted = own.component.side == Side::Electric && own.component.axis != axis;
        f64::from(is_counted) * (f64::from(own.component.axis == first_across) + place)
    };
    let form = |right: &[Vector], weight: &dyn Fn(&Unknown) -> f64| {
        Mat::from_fn(group.len(), group.len(), |i, j| {
            let terms = matrices.unknowns.iter().zip(fields[i].iter().zip(right[j].iter()));
            terms.map(|(own, (a, b))| a.conj() * b * own.volume * weight(own)).sum::<Complex>()
        })
    };
    let ratio = form(&turned, &|_| -1.0).partial_piv_lu().solve(form(&fields, &preference));
    let eigen = ratio.is_all_finite().then(|| ratio.eigen().ok())??;
    // The power of a mode that goes backward is negative.
    let heading = form(&turned, &|_| -1.0)[(0, 0)].re.signum();
    let mut order = Vec::from_iter(0..group.len());
    order.sort_by(|&a, &b| (heading * eigen.S()[b].re).total_cmp(&(heading * eigen.S()[a].re)));
    let mixture = |column: usize| {
        let parts = group.iter().enumerate().map(|(row, pair)| Scale(eigen.U()[(row, column)]) * &pair.vector);
        Some(Eigenpair { value: group[0].value, vector: parts.reduce(|sum, part| sum + part)? })
    };
    order.into_iter().map(mixture).collect()
}
