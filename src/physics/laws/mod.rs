//! The constitutive laws: their `coefficients`, smoothed across surfaces, and the `response` that follows from those.

mod coefficients;
mod response;
mod tensor;

pub use coefficients::{Interface, jump_axes, normal_of};
pub use response::{Response, Sampling};
pub use tensor::{Vector, dot, least_eigenvalue, matrix};
