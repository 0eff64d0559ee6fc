//! The eigenvalues λ of A x = λ B x that lie nearest to a shift σ, by Davidson's method.
//!
//! They are the greatest eigenvalues θ = 1/(λ − σ) of B (A − σB)⁻¹. A basis V is kept whose images Q = (A − σB) V are
//! orthonormal, so Qᴴ B V is that operator within the span of Q. The basis grows by a rough inverse of A − σB, applied
//! to the residuals. With an exact inverse this is Arnoldi's method.

use faer::{Col, Mat, Scale, c64};

use super::matrix::Vector;

/// The residual, as a share of θ, of a pair that has converged.
const CONVERGED: f64 = 1e-9;
/// Rounding keeps it higher in a stiff problem. So after this many rounds, it may rise tenfold in each as many more.
const PATIENCE: usize = 100;
/// An estimate with the first residual tells roughly where its eigenvalue lies, and one with the second well enough.
/// The first grows with the rounds, for an estimate within a crowd of eigenvalues never settles.
const TELLING: [f64; 2] = [2e-2, 3e-4];
/// Values of θ that are closer than this share are found together.
const CLUSTER: f64 = 1e-5;
const MOST_ROUNDS: usize = 400;
/// The basis is cut back once it has this many vectors, and so many for each estimate in work.
const ROOM: [usize; 2] = [24, 4];

type Operator<'a> = &'a dyn Fn(&Vector) -> Vector;

pub struct Pencil<'a> {
    pub size: usize,
    pub shift: f64,
    /// A − σB.
    pub shifted: Operator<'a>,
    pub rough_inverse: Operator<'a>,
    /// B.
    pub weight: Operator<'a>,
}

#[derive(Clone)]
pub struct Eigenpair {
    pub value: c64,
    pub vector: Vector,
}

pub struct Davidson<'a> {
    pencil: Pencil<'a>,
    /// It tells apart as many vectors of one eigenvalue.
    block: usize,
    /// V, Q and B V.
    basis: Mat<c64>,
    images: Mat<c64>,
    weighted: Mat<c64>,
    /// Qᴴ B V.
    projection: Mat<c64>,
    /// The best estimates, as columns of weights in the basis.
    best: Mat<c64>,
}

impl<'a> Davidson<'a> {
    /// Irregular vectors make up for any `guesses` that are lacking.
    pub fn new(pencil: Pencil<'a>, block: usize, guesses: &[Vector]) -> Davidson<'a> {
        let [basis, images, weighted] = [(); 3].map(|()| Mat::zeros(pencil.size, 0));
        let [projection, best] = [(); 2].map(|()| Mat::new());
        let mut search = Davidson { pencil, block, basis, images, weighted, projection, best };
        guesses.iter().for_each(|guess| search.extend(guess.clone()));
        for seed in guesses.len()..block {
            let Pencil { size, rough_inverse, weight, .. } = search.pencil;
            let noise = Col::from_fn(size, |index| c64::from(scattered(seed * size + index)));
            search.extend((0..3).fold(noise, |rough, _| rough_inverse(&weight(&rough))));
        }
        search
    }

    /// The `count` nearest pairs, and any that share the last one's value. They end before the first value that is
    /// not `wanted`. `None` if they do not converge.
    pub fn nearest(&mut self, count: usize, wanted: impl Fn(c64) -> bool) -> Option<Vec<Eigenpair>> {
        let shift = self.pencil.shift;
        let is_wanted = |theta: c64| wanted(shift + theta.inv());
        for round in 0..MOST_ROUNDS {
            let tolerance = CONVERGED * 10_f64.powi((round / PATIENCE) as i32);
            let (thetas, weights) = self.estimates()?;
            let is_twin = |index: usize| (thetas[index] - thetas[index - 1]).norm() < CLUSTER * thetas[index].norm();
            let is_due = |&index: &usize| is_wanted(thetas[index]) && (index < count || is_twin(index));
            let due = (0..thetas.len()).take_while(is_due).count();
            let active = (due + 1).max(self.block).min(thetas.len());
            let residuals = Vec::from_iter((0..active).map(|index| self.residual(thetas[index], &weights, index)));
            let errors = Vec::from_iter(residuals.iter().zip(&thetas).map(|(own, theta)| own.norm_l2() / theta.norm()));

            // Fewer than `count` are all there are, if the next is sure to stay unwanted as it converges.
            let rough = (TELLING[0] * (1.0 + (round / 10) as f64)).min(0.2);
            let is_past =
                |error: f64| error < TELLING[1] || (error < rough && !is_wanted(thetas[due] * (1.0 + 3.0 * error)));
            let is_complete = due >= count || errors.get(due).is_none_or(|&error| is_past(error));
            if is_complete && errors[..due].iter().all(|&error| error < tolerance) {
                self.best = weights.subcols(0, active).to_owned();
                let pair = |index: usize| Eigenpair {
                    value: shift + thetas[index].inv(),
                    vector: &self.basis * weights.col(index),
                };
                return Some((0..due).map(pair).collect());
            }
            if thetas.len() > ROOM[0] + ROOM[1] * active {
                self.cut_back(weights.subcols(0, ROOM[0] / 3 + 2 * active).to_owned());
            }
            for (residual, _) in residuals.iter().zip(errors).filter(|own| own.1 >= tolerance) {
                self.extend((self.pencil.rough_inverse)(residual));
            }
        }
        None
    }

    /// The best vectors of the last search, from which one of a like problem can start.
    pub fn guesses(&self) -> Vec<Vector> {
        self.best.col_iter().map(|weights| &self.basis * weights).collect()
    }

    /// The values of θ by falling size, and their vectors' weights in the basis.
    fn estimates(&self) -> Option<(Vec<c64>, Mat<c64>)> {
        let size = self.projection.nrows();
        let eigen = (size > 0 && self.projection.is_all_finite()).then(|| self.projection.eigen().ok())??;
        let mut order = Vec::from_iter(0..size);
        order.sort_by(|&a, &b| eigen.S()[b].norm().total_cmp(&eigen.S()[a].norm()));
        let lengths = Vec::from_iter(eigen.U().col_iter().map(|column| column.norm_l2()));
        let weights = Mat::from_fn(size, size, |row, index| eigen.U()[(row, order[index])] / lengths[order[index]]);
        Some((order.iter().map(|&index| eigen.S()[index]).collect(), weights))
    }

    /// B x − θ (A − σB) x.
    fn residual(&self, theta: c64, weights: &Mat<c64>, index: usize) -> Vector {
        &self.weighted * weights.col(index) - Scale(theta) * (&self.images * weights.col(index))
    }

    /// Adds what is new in a vector. Where much of it cancels, the image is taken anew.
    fn extend(&mut self, mut vector: Vector) {
        let mut left = 1.0;
        for _ in 0..4 {
            let image = (self.pencil.shifted)(&vector);
            let overlaps: Vector = self.images.adjoint() * &image;
            let rest: Vector = &image - &self.images * &overlaps;
            vector -= &self.basis * &overlaps;
            let share = rest.norm_l2() / image.norm_l2();
            left *= share;
            if left.is_nan() || left < 1e-11 {
                return;
            }
            if share > 0.5 {
                let scale = Scale(c64::from(rest.norm_l2().recip()));
                return self.push(scale * vector, scale * rest);
            }
        }
    }

    fn push(&mut self, vector: Vector, image: Vector) {
        let (known, weighted) = (self.basis.ncols(), (self.pencil.weight)(&vector));
        let row = image.adjoint() * &self.weighted;
        for (all, new) in [(&mut self.basis, &vector), (&mut self.images, &image), (&mut self.weighted, &weighted)] {
            all.reserve(new.nrows(), (known + 1).next_multiple_of(16));
            all.push_col(new.as_ref());
        }
        let column: Vector = self.images.adjoint() * &weighted;
        self.projection.resize_with(known + 1, known + 1, |i, j| if j == known { column[i] } else { row[j] });
    }

    /// Keeps only the span of some vectors, which are given by their weights.
    fn cut_back(&mut self, kept: Mat<c64>) {
        let rotation = kept.col_piv_qr().compute_thin_Q();
        for all in [&mut self.basis, &mut self.images, &mut self.weighted] {
            *all = &*all * &rotation;
        }
        self.projection = rotation.adjoint() * &self.projection * &rotation;
    }
}

/// A number between −1/2 and 1/2 that follows no pattern.
fn scattered(index: usize) -> f64 {
    (43_758.545_3 * libm::sin(1.0 + index as f64)).abs().fract() - 0.5
}
