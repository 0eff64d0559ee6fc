//! What monitors see.

use crate::schemes::{Setup, State};

/// The fields between two steps.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub t: f64,
    /// Whether the fields or the medium have jumped since the snapshot before.
    pub after_jump: bool,
    pub setup: &'a Setup,
    pub state: &'a State,
}
