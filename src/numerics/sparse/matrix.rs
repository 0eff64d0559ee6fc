//! faer's sparse matrices, as far as they are needed.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Col, c64};

pub type Vector = Col<c64>;

#[derive(Clone)]
pub struct Sparse(SparseColMat<usize, c64>);

/// The LU factors of a matrix.
pub struct Factors(Lu<usize, c64>);

impl Sparse {
    /// Each entry has its row and its column. Those in one place add up.
    pub fn new<T: Into<c64>>(
        [rows, columns]: [usize; 2],
        entries: impl IntoIterator<Item = ([usize; 2], T)>,
    ) -> Sparse {
        let triplets = entries.into_iter().map(|([row, column], value)| Triplet::new(row, column, value.into()));
        let triplets = Vec::from_iter(triplets.filter(|entry| entry.val != c64::ZERO));
        Sparse(SparseColMat::try_new_from_triplets(rows, columns, &triplets).expect("the entries lie in the matrix"))
    }

    pub fn entries(&self) -> impl Iterator<Item = ([usize; 2], c64)> {
        self.0.triplet_iter().map(|entry| ([entry.row, entry.col], *entry.val))
    }

    /// Its entries times a factor.
    pub fn scaled(&self, factor: c64) -> impl Iterator<Item = ([usize; 2], c64)> {
        self.entries().map(move |(place, value)| (place, factor * value))
    }

    pub fn times(&self, vector: &Vector) -> Vector {
        &self.0 * vector
    }

    pub fn product(&self, right: &Sparse) -> Sparse {
        Sparse(&self.0 * &right.0)
    }

    /// `None` if it is singular by its very pattern, or memory runs out.
    pub fn factorised(&self) -> Option<Factors> {
        self.0.sp_lu().ok().map(Factors)
    }
}

impl Factors {
    pub fn solve(&self, right: &Vector) -> Vector {
        self.0.solve(right)
    }
}
