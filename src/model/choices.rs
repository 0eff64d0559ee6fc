//! Choices that scripts make by name.

use crate::numerics::{Reconstruction, Stepper};

/// An enum that users spell as a string.
pub trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// Steps D and B.
    Conservative,
    /// Steps E and H.
    Nonconservative,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknowns {
    Points,
    Averages,
}

impl Named for Form {
    const NAMES: &[(&str, Self)] = &[("conservative", Self::Conservative), ("nonconservative", Self::Nonconservative)];
}

impl Named for Unknowns {
    const NAMES: &[(&str, Self)] = &[("points", Self::Points), ("averages", Self::Averages)];
}

impl Named for Stepper {
    const NAMES: &[(&str, Self)] = &[("ssprk4", Self::Ssprk4), ("rk5", Self::Rk5)];
}

impl Named for Reconstruction {
    const NAMES: &[(&str, Self)] = &[
        ("weno5z", Self::Weno5Z),
        ("weno5", Self::Weno5),
        ("weno7z", Self::Weno7Z),
        ("weno9z", Self::Weno9Z),
        ("upwind5", Self::Upwind5),
        ("upwind7", Self::Upwind7),
        ("upwind9", Self::Upwind9),
    ];
}
