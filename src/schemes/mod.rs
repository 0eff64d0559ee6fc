//! How it is solved: the curl on a grid.
//!
//! A scheme is a `character`, which says where its components lie and what it needs, and a `curl`. Only `choice` and
//! `settings` know which schemes there are. All share one `setup` and one kind of `storage`.

mod centring;
mod character;
mod choice;
mod curl;
mod forms;
mod lowest;
mod matrices;
mod patches;
mod settings;
mod setup;
mod staggered;
mod storage;
mod wave;
mod yee;

pub use centring::{Centring, Wanted};
pub use character::Character;
pub use choice::{
    centring, clear_conductors, for_shocks, for_surfaces, for_weak_light, held_by_sheets, matrices_of, on_own_points,
    on_points, operator, set_up, set_up_alone, suited, taps_on_sheet, widest_tile,
};
pub use curl::{Crew, Crossing, Curl, Halves, Layers, Operator, Pass, Reading, Update};
pub use forms::{convert, convert_into};
pub use lowest::{Lowest, lowest};
pub use matrices::{Matrices, Unknown};
pub use settings::{Method, Settings};
pub use setup::Setup;
pub use storage::{Cells, Extremes, Layout, Part, Region, State, Tile, common, index_in, rows_of};
