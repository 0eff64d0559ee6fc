//! Reads quantities at chosen points after every step, touching only the cells that those need.

mod beside;
mod matching;
mod openings;
mod points;
mod reach;
mod rows;
mod stencils;

pub use points::Readout;
pub use reach::Reach;
