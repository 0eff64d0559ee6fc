//! Large, sparse systems of complex equations: their `matrix`, and a few of their eigenvalues by `davidson`'s method.

mod davidson;
mod matrix;

pub use davidson::{Davidson, Eigenpair, Pencil};
pub use matrix::{Factors, Sparse, Vector};
