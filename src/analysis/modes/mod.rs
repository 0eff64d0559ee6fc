//! The guided modes of a plane, as the grid has them.
//!
//! A `guide` is that plane. It has one or two `family`s of components that do not mix, each with a `section` that is put to a
//! `search` for eigenvalues. That gives each `mode`. A source is made of one (`launch`), and a `port` splits the
//! `tangential` fields on the plane among them.

mod degenerate;
mod family;
mod guide;
mod launch;
mod mode;
mod port;
mod search;
mod section;
mod tangential;

pub use guide::Guide;
pub use launch::Launch;
pub use mode::{Mode, Way};
pub use port::Port;
pub use tangential::Tangential;
