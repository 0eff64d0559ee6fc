//! Where perfect conductors lie on the grid.

mod foils;
mod place;
mod shape;

pub use foils::foil_marks;
pub use place::{Place, folded, is_between_centres, shifted, wrapped};
pub use shape::{Shape, Stretch};
