//! Runs that measure something: when one may end, and the reference run that a spectrum is normalised against.

mod decay;
mod emission;
mod origin;
mod spectra;

pub use decay::{Decay, Ending};
pub use spectra::Spectra;
