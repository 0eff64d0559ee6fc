//! Where the unknowns are kept: a rank's `part` of the grid, its `state`, the `tiles` of that, and a `window` of rows.

mod part;
mod region;
mod state;
mod tiles;
mod window;

pub use part::Part;
pub use region::Region;
pub use state::{Cells, Layout, State, Writer, common, index_in, rows_of};
pub use tiles::{Extremes, Tile};
pub use window::{Mirror, RowIndex, Window, shifted, source_row};
