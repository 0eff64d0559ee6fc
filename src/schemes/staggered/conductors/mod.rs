//! Perfect conductors inside the grid, as exceptions to the plain scheme.
//!
//! Each E lies on an edge that joins two cell centres, and each H on a face that four span. `pieces` measures what
//! is open of those, and `sizes` gives each unknown its share. The weights of the `curl` and of the `centring`
//! follow from that. The `lister` works them out once for a medium, wherever the `survey` finds a surface near.

mod centring;
mod curl;
mod exceptions;
mod line;
mod lister;
mod pieces;
mod rows;
mod sizes;
mod survey;

pub use exceptions::{Conductors, cleared};
pub use lister::Purpose;
pub use rows::{Exceptions, Volumes};
pub use sizes::SLIVER;
