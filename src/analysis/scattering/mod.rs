//! What a structure does to a steady wave: the power and the amplitude that leave in each harmonic and channel.
//!
//! A linear medium of period 2π/Ω answers exp(−iωt) with Σ aₙ exp(−i(ω + nΩ)t). So the transform of its answer to a
//! pulse, at ω + nΩ, is aₙ times the pulse's spectrum at ω, if that spectrum vanishes at every other ω + mΩ. A `plan`
//! finds such `signal`s. A pulse leaves the grid again, which shows plainly when the answer is complete (`steadiness`).
//!
//! Each run takes place on a `bench`, and gathers the `transforms` of the fields on two planes. `channels` tell the
//! incident wave from the rest, so no reference run is needed.

mod bench;
mod channels;
mod experiment;
mod grazing;
mod plan;
mod request;
mod results;
mod section;
mod signal;
mod steadiness;
mod survey;
mod transforms;
mod window;

pub use experiment::{Experiment, Harvest};
pub use plan::{Shot, Volley};
pub use request::{Guided, Light, Polarization, Request};
pub use results::Results;
pub use steadiness::Verdict;
pub use transforms::Transforms;
