//! Arrays in binary files, and the positions of their values.

mod chosen;
mod dimensions;
mod hdf5_file;
mod links;
mod mat;
mod npy;
mod packing;
mod place;
mod variables;

pub use hdf5_file::read_hdf5;
pub use mat::read_mat;
pub use npy::read_npy;
pub use place::{Known, place};
