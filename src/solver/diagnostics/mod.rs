//! Why a run cannot go on (`breakdown`), and what is doubtful about one that can (`audit`).

mod audit;
mod breakdown;
mod damping;
mod narrowing;
mod roughness;
mod shocks;
mod skin;

pub use audit::{Audit, Light};
pub use breakdown::{check_medium, check_state, explain, not_monotone, runaway, top_speed};
pub use skin::Skin;
