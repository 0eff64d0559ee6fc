//! Pure kernels on rows of numbers: reconstruction, the Riemann solver and Runge-Kutta.
//!
//! Every kernel works on whole vectors, so rows are read and written up to the next multiple of
//! the vector width.

mod coefficients;
mod curl;
mod fetcher;
pub mod quadrature;
mod reconstruction;
mod riemann;
mod runge_kutta;
mod sides;
mod stencil;
#[cfg(test)]
mod tests;

pub use curl::{Drive, Kept, Problems, WIDEST};
pub use reconstruction::Reconstruction;
pub use riemann::Impedance;
pub use runge_kutta::{Blend, Difference, Register, STAGES, accumulate, update};
pub use stencil::Stencil;
