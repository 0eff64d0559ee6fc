//! How a problem travels through Rhai.

use rhai::{Dynamic, EvalAltResult, Position};

use crate::model::Problem;

pub type Fallible<T> = Result<T, Box<EvalAltResult>>;

/// A [`Problem`] on its way through Rhai.
#[derive(Clone)]
pub struct Fault {
    pub problem: Problem,
    /// The call that holds the option at fault, if that is not the call that failed.
    pub origin: Position,
}

impl From<Problem> for Box<EvalAltResult> {
    fn from(problem: Problem) -> Self {
        Fault { problem, origin: Position::NONE }.into()
    }
}

impl From<Fault> for Box<EvalAltResult> {
    fn from(fault: Fault) -> Self {
        EvalAltResult::ErrorRuntime(Dynamic::from(fault), Position::NONE).into()
    }
}
