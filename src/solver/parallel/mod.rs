//! Shares a sweep among threads (`team`) and ranks (`halo`). Results do not depend on their number.

mod halo;
mod team;
mod workforce;

pub use halo::Halo;
pub use team::share;
pub use workforce::Workforce;
