//! What monitors see.

use crate::model::ReIm;
use crate::schemes::{Setup, State};

/// The fields between two steps.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub t: f64,
    /// Whether the fields or the medium have jumped since the snapshot before.
    pub after_jump: bool,
    pub setup: &'a Setup,
    /// On a grid with k, the real part of their envelope.
    pub state: &'a State,
    pub imaginary: Option<&'a State>,
}

impl<'a> Snapshot<'a> {
    pub(super) fn new(t: f64, after_jump: bool, setup: &'a Setup, states: &'a ReIm<State>) -> Snapshot<'a> {
        Snapshot { t, after_jump, setup, state: &states.real, imaginary: states.imaginary.as_ref() }
    }

    /// Each part as real fields of its own.
    pub fn parts(self) -> ReIm<Snapshot<'a>> {
        ReIm { real: self.state, imaginary: self.imaginary }.map(|state| Snapshot { state, imaginary: None, ..self })
    }
}
