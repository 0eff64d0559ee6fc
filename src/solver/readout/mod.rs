//! Reads quantities at chosen points after every step, touching only the cells that those need.

mod beside;
mod matching;
mod openings;
mod parts;
mod points;
mod reach;
mod rows;
mod stencils;

pub use parts::Readout;
pub use reach::Reach;
