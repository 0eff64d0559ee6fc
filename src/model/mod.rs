//! What is simulated, as plain data that is checked when it is made.

mod archive;
mod component;
mod grid;
mod medium;
mod pulse;
mod settings;
mod source;
mod units;
mod weak_law;

pub use archive::Archive;
pub use component::{Component, Side};
pub use grid::{AXES, Axis, Boundary, Grid};
pub use medium::{Law, MAGNITUDE, Medium, Pole, PoleKind, Tensor};
pub use pulse::{Pulse, Shape};
pub use settings::{Form, Method, Named, Settings, Unknowns};
pub use source::{Injection, Planes, Source};
pub use units::{EPS0, LIGHT_SPEED, MU0, Units};
pub use weak_law::steadied;

/// Why something cannot be done, in the user's terms.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    pub message: String,
    pub help: Option<String>,
    /// The option at fault, so that the message can point at it.
    pub option: Option<String>,
    /// Where that option's formula gave a bad value.
    pub point: Option<Box<crate::expr::Point>>,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Problem {
        Problem { message: message.into(), help: None, option: None, point: None }
    }

    pub fn help(self, help: impl Into<String>) -> Problem {
        Problem { help: Some(help.into()), ..self }
    }

    pub fn about(self, option: impl Into<String>) -> Problem {
        Problem { option: Some(option.into()), ..self }
    }

    pub fn at(self, [x, y, z]: [f64; 3], t: f64, input: f64) -> Problem {
        Problem { point: Some(Box::new([x, y, z, t, input])), ..self }
    }
}

pub type Outcome<T> = Result<T, Problem>;
