//! Runs that measure something: when one may end, and the reference run that a spectrum is normalised against.

mod decay;
mod light_line;
mod origin;
mod settling;
mod spectra;

pub use decay::{Decay, Ending};
pub use origin::typical;
pub use spectra::Spectra;
