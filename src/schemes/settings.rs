//! The choices of numerical scheme.

use super::{Outcome, Problem};
use crate::numerics::{Reconstruction, Stepper};
use crate::text::number;

/// An enum that users spell as a string.
pub trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Wave,
    Fdtd,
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

impl Named for Method {
    const NAMES: &[(&str, Self)] = &[("wave", Self::Wave), ("fdtd", Self::Fdtd)];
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub method: Method,
    pub form: Form,
    pub reconstruction: Reconstruction,
    pub stepper: Stepper,
    pub unknowns: Unknowns,
    /// dt · Σ over the axes of c_max/Δ.
    pub cfl: f64,
    pub max_dt: f64,
}

impl Settings {
    pub fn default_for(method: Method) -> Settings {
        Settings {
            method,
            form: Form::Conservative,
            reconstruction: Reconstruction::Weno5Z,
            stepper: Stepper::Ssprk4,
            unknowns: Unknowns::Points,
            cfl: if method == Method::Wave { 2.4 } else { 0.95 },
            max_dt: f64::INFINITY,
        }
    }

    /// `cfl` over its default. Steps that are chosen for accuracy shrink with it too.
    pub fn refinement(&self) -> f64 {
        self.cfl / Settings::default_for(self.method).cfl
    }

    pub fn stability_limit(&self) -> f64 {
        match self.method {
            Method::Wave => self.stepper.stability_limit(self.reconstruction),
            Method::Fdtd => 1.0,
        }
    }

    pub fn check(&self) -> Outcome<()> {
        if self.cfl <= self.stability_limit() {
            return Ok(());
        }
        let scheme = match self.method {
            Method::Wave => format!("{} with {}", self.reconstruction.name(), self.stepper.name()),
            Method::Fdtd => self.method.name().into(),
        };
        let message = format!("cfl is {}, but {scheme} is unstable above {}", number(self.cfl), self.stability_limit());
        Err(Problem::new(message)
            .help(format!("the default is {}", Settings::default_for(self.method).cfl))
            .about("cfl"))
    }

    /// The options that apply, as scripts write them.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        let mut options = vec![("method", self.method.name().to_owned())];
        if self.method == Method::Wave {
            let choices = [
                ("form", self.form.name()),
                ("reconstruction", self.reconstruction.name()),
                ("stepper", self.stepper.name()),
                ("unknowns", self.unknowns.name()),
            ];
            options.extend(choices.map(|(option, choice)| (option, choice.to_owned())));
        }
        options.push(("cfl", self.cfl.to_string()));
        options.extend(self.max_dt.is_finite().then(|| ("max_dt", self.max_dt.to_string())));
        options
    }
}
