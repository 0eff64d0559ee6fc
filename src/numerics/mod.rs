//! Pure kernels on rows of numbers: reconstruction, the Riemann solver and Runge-Kutta; and `sparse` matrices.
//!
//! Every kernel works on whole vectors, so rows are read and written up to the next multiple of
//! the vector width.

mod block;
pub mod central;
mod coefficients;
mod curl;
mod fetcher;
mod filter;
mod reconstruction;
mod riemann;
mod sides;
mod sparse;
mod stencil;
mod stepper;
#[cfg(test)]
mod tests;
mod update;

pub use crate::expr::quadrature;
pub use block::{Block, BlockMut, multiply, multiply_add};
pub use curl::{Drive, Kept, Problems, WIDEST};
pub use filter::{TAPS, Taps, Weighting, filter, midpoint_weights};
pub use reconstruction::Reconstruction;
pub use riemann::Impedance;
pub use sparse::{Davidson, Eigenpair, Factors, Pencil, Sparse, Vector};
pub use stencil::Stencil;
pub use stepper::{END, START, Stage, Stepper};
pub use update::{Blend, Difference, accumulate, update};
