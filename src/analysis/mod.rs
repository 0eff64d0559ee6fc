//! What is measured: fields as arrays with coordinates, their errors, and exact solutions.

mod characteristics;
mod compare;
mod coordinate;
mod field;
mod frames;
mod reduce;
mod study;

pub use characteristics::exact;
pub use compare::Errors;
pub use coordinate::{Cells, Coordinate};
pub use field::Field;
pub use frames::{Frames, field_named, field_names, observe};
pub use reduce::Reduction;
pub use study::Study;
