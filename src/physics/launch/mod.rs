//! Makes pulses and sources travel one way in the medium that is there.
//!
//! What ε and μ do at once is a formula of place and time (`plane_wave`). Conduction and poles add a part that depends
//! on the frequency. It is found for a few uniform materials (`material`), and blended between them (`palette`).
//!
//! - A source's sheets (`sheets`) get it by filtering the signal in time (`filter`).
//! - A pulse gets it for each wavenumber, from the material's own modes (`branches`).
//! - A focused `beam` is summed from plane waves, in a uniform `background`.
//! - On a grid with k both are turned, by an angle that depends on the frequency (`oblique`).
//! - `review` says what is wrong with a source, from a survey of its signal (`signal`).

mod background;
mod beam;
mod branches;
mod filter;
mod material;
mod oblique;
mod palette;
mod plane_wave;
mod ramp;
mod review;
mod sheets;
mod signal;

pub use background::{Background, Span};
pub use beam::focused;
pub use branches::{Additions, additions};
pub use material::Material;
pub use oblique::{Incidence, oblique_additions, squared_cosines};
pub use palette::palette;
pub use plane_wave::{Frame, instant_wave};
pub use ramp::ramp;
pub use review::{held_table, misfit, review};
pub use sheets::{matched, with_matched_sources};
pub use signal::Signal;
