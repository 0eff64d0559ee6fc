//! Errors and warnings, as data.

/// Why something cannot be done, in the user's terms.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    pub message: String,
    pub help: Option<String>,
    /// The option at fault, so that the message can point at it.
    pub option: Option<String>,
    /// Where that option's formula gave a bad value: x, y, z, t and its input.
    pub point: Option<Box<[f64; 5]>>,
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
