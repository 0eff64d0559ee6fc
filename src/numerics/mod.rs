//! Pure kernels on rows of numbers: reconstruction, the Riemann solver and Runge-Kutta.
//!
//! Every kernel works on whole vectors, so rows are read and written up to the next multiple of
//! the vector width. A stencil is a list of rows: shifted views of one row for a sweep along it,
//! or neighbouring rows for a sweep across.

pub mod quadrature;
mod reconstruction;
mod riemann;
mod runge_kutta;
mod stencils;
#[cfg(test)]
mod tests;

pub use reconstruction::{Reconstruction, Stencil};
pub use riemann::{Faces, Impedance};
pub use runge_kutta::{Blend, Difference, Register, STAGES, update};
