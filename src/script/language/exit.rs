//! How `exit` leaves a script.
//!
//! Rhai's own `exit` ends only the module that calls it, and its value cannot be told from a script's last one.
//! Ours travels as a termination, which `try` does not catch.

use rhai::{Dynamic, EvalAltResult, Position};

use super::diagnostic::Diagnostic;
use crate::model::Problem;

/// The code that a script has asked to end with.
#[derive(Clone, Copy, PartialEq)]
pub struct Exit(pub u8);

impl Exit {
    /// The exit that `error` carries, if it is one.
    pub fn within(error: &EvalAltResult) -> Option<Exit> {
        match error.unwrap_inner() {
            EvalAltResult::ErrorTerminated(payload, _) => payload.clone().try_cast(),
            _ => None,
        }
    }

    /// For where no process ends: any code but 0 is a failure.
    pub fn check(self) -> Result<(), Diagnostic> {
        match self {
            Exit(0) => Ok(()),
            Exit(code) => Err(Problem::new(format!("the script ended with exit({code})")).into()),
        }
    }
}

impl From<Exit> for Box<EvalAltResult> {
    fn from(exit: Exit) -> Self {
        EvalAltResult::ErrorTerminated(Dynamic::from(exit), Position::NONE).into()
    }
}
