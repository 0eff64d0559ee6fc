//! Makes pulses and sources travel one way in the medium that is there.
//!
//! What ε and μ do at once is a formula of place and time (`plane_wave`). Conduction and poles add a part that depends
//! on the frequency. It is found for a few uniform materials (`material`), and blended between them (`palette`).
//!
//! - A source's sheets (`sheets`) get it by filtering the signal in time (`filter`).
//! - A pulse (`packet`) gets it for each wavenumber, from the material's own modes (`branches`).
//! - `review` says what is wrong with a source, from a survey of its signal (`signal`).

mod branches;
mod filter;
mod material;
mod packet;
mod palette;
mod plane_wave;
mod review;
mod sheets;
mod signal;

pub use packet::disperse;
pub use plane_wave::{Frame, instant_wave};
pub use review::{held_table, misfit, review};
pub use sheets::matched;

use rustfft::num_complex::Complex64 as Complex;

/// Rises from 0 at 0 to 1 at 1, to within 1e-12, with as narrow a spectrum as that allows.
fn ramp(share: f64) -> f64 {
    0.5 * libm::erfc(10.0 * (0.5 - share))
}
