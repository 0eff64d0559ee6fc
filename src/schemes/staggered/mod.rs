//! The staggered scheme: Yee's points, and central differences of order 4, 6 or 8. It damps nothing.
//!
//! A stage finds the `fields` from D and B at each component's own points, with the `coupling` between components,
//! and then the `rates`. For monitors, `centring` brings them to the cell centres. All of these are passes over
//! `rows`, with the differences and interpolations of `stencils`, to which `conductors` make exceptions.
//! For the modes of a guide, `matrices` has the same scheme at one frequency.

mod centring;
mod conductors;
mod coupling;
mod crossing;
mod curl;
mod fields;
mod matrices;
mod moves;
mod rates;
mod rows;
mod sheets;
mod site;
mod spectrum;
mod split;
mod stencils;
mod tables;
mod terms;

pub use centring::Centres;
pub use conductors::cleared;
pub use curl::{Staggered, character};
pub use matrices::matrices;
pub use moves::moved;
pub use sheets::sheet_weights;
pub use sheets::{SheetStencil, stencils_of};
