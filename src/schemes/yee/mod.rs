//! Yee's scheme (FDTD) on D and B, for comparison.

mod absorber;
mod halves;
mod site;
mod staggering;
mod worker;

pub use halves::{WIDEST_ROW, Yee, character};
pub use staggering::{Averaged, restaggered};
