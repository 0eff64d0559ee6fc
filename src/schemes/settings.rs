//! The choices of numerical scheme.

use crate::model::{Form, Named, Unknowns};
use crate::numerics::{Reconstruction, Stepper};
use crate::problem::{Outcome, Problem};
use crate::text::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Wave,
    Fdtd,
}

impl Named for Method {
    const NAMES: &[(&str, Self)] = &[("wave", Self::Wave), ("fdtd", Self::Fdtd)];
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

    /// The options that this method does not take as they are set, and why.
    pub fn foreign_options(&self) -> (Vec<&'static str>, &'static str) {
        let changed = [("form", self.form != Form::Conservative), ("unknowns", self.unknowns != Unknowns::Points)];
        let changed = changed.into_iter().filter(|option| option.1).map(|option| option.0);
        match self.method {
            Method::Wave => (Vec::new(), ""),
            Method::Fdtd => (
                ["reconstruction", "stepper"].into_iter().chain(changed).collect(),
                "with method \"fdtd\", which steps point values of D and B by central differences",
            ),
        }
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
