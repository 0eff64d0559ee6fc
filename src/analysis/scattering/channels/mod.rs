//! The ways in which light can enter and leave: plane waves with their diffraction orders, or a guide's modes.

mod interface;
mod modes;
mod plane_waves;
mod uniform;

pub use interface::{Channels, Share};
pub use modes::Modes;
pub use plane_waves::PlaneWaves;
