//! The light that leaves a box, far away. The monitor gathers what a flux monitor does on the box's faces.
//!
//! `surroundings` makes sure that all outside the box is uniform, `radiation` carries the fields on the faces to
//! infinity, and `pattern` has the directions and the results.

mod pattern;
mod radiation;
mod surroundings;

use std::sync::OnceLock;

use crate::model::Problem;
pub use pattern::{Pattern, field_names};
pub use radiation::Face;
pub use surroundings::Surroundings;

/// What such a monitor keeps besides.
pub struct Distant {
    pub surroundings: Surroundings,
    /// It is costly, and so is kept until the next sample.
    pub pattern: OnceLock<Pattern>,
    pub doubt: Option<Problem>,
}
