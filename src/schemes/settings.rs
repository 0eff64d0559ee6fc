//! The choices of numerical scheme.

use crate::model::{Form, Named, Unknowns};
use crate::numerics::{Reconstruction, Stepper};
use crate::problem::{Outcome, Problem};
use crate::text::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Wave,
    Staggered,
    Fdtd,
}

impl Method {
    /// Those that may be chosen when none is named.
    pub const AUTOMATIC: [Method; 2] = [Method::Wave, Method::Staggered];
}

impl Named for Method {
    const NAMES: &[(&str, Self)] = &[("wave", Self::Wave), ("staggered", Self::Staggered), ("fdtd", Self::Fdtd)];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub method: Method,
    pub form: Form,
    pub reconstruction: Reconstruction,
    pub stepper: Stepper,
    pub unknowns: Unknowns,
    /// That of the staggered scheme.
    pub order: usize,
    /// The step, times the greatest wave speed, times [`Discretisation::closeness`].
    pub cfl: f64,
    pub max_dt: f64,
    /// Whether the method was left open.
    pub is_automatic: bool,
    /// See [`Discretisation::has_lean_layers`].
    pub has_lean_layers: bool,
}

impl Settings {
    /// Any of these options keeps the wave scheme, unless another is named.
    pub const OF_WAVE: [&str; 5] = ["reconstruction", "stepper", "form", "unknowns", "cfl"];

    pub fn default_for(method: Method) -> Settings {
        let (stepper, cfl) = match method {
            Method::Wave => (Stepper::Ssprk4, 2.4),
            Method::Staggered => (Stepper::Rk5, 2.0),
            Method::Fdtd => (Stepper::Ssprk4, 0.95),
        };
        Settings {
            method,
            form: Form::Conservative,
            reconstruction: Reconstruction::Weno5Z,
            stepper,
            unknowns: Unknowns::Points,
            order: 8,
            cfl,
            max_dt: f64::INFINITY,
            is_automatic: false,
            has_lean_layers: method == Method::Staggered,
        }
    }

    /// The defaults for a script that names no method, by which options it gives.
    pub fn implied(is_given: impl Fn(&str) -> bool) -> Settings {
        match (Settings::OF_WAVE.into_iter().any(&is_given), is_given("order")) {
            (_, true) => Settings::default_for(Method::Staggered),
            (is_wave, false) => Settings { is_automatic: !is_wave, ..Settings::default_for(Method::Wave) },
        }
    }

    /// For settings whose method was left open.
    pub fn with_method(self, method: Method) -> Settings {
        Settings { max_dt: self.max_dt, is_automatic: self.is_automatic, ..Settings::default_for(method) }
    }

    pub fn is_upwind(&self) -> bool {
        self.method == Method::Wave
    }

    /// `cfl` over its default. Steps that are chosen for accuracy shrink with it too.
    pub fn refinement(&self) -> f64 {
        self.cfl / Settings::default_for(self.method).cfl
    }

    pub fn stability_limit(&self) -> f64 {
        match self.method {
            Method::Wave => self.stepper.stability_limit(self.reconstruction),
            Method::Staggered => 2.2,
            Method::Fdtd => 1.0,
        }
    }

    pub fn check(&self) -> Outcome<()> {
        if ![4, 6, 8].contains(&self.order) {
            return Err(Problem::new(format!("`order` is {}, but must be 4, 6 or 8", self.order)).about("order"));
        }
        if self.cfl <= self.stability_limit() {
            return Ok(());
        }
        let scheme = match self.method {
            Method::Wave => format!("{} with {}", self.reconstruction.name(), self.stepper.name()),
            Method::Staggered | Method::Fdtd => self.method.name().into(),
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
            Method::Wave => (vec!["order"], "with method \"wave\", whose order is that of its `reconstruction`"),
            Method::Staggered => (
                ["reconstruction"]
                    .into_iter()
                    .chain((self.stepper != Stepper::Rk5).then_some("stepper"))
                    .chain(changed)
                    .collect(),
                "with method \"staggered\", which steps point values of D and B by central differences and \"rk5\"",
            ),
            Method::Fdtd => (
                ["reconstruction", "stepper", "order"].into_iter().chain(changed).collect(),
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
        options.extend((self.method == Method::Staggered).then(|| ("order", self.order.to_string())));
        options.push(("cfl", self.cfl.to_string()));
        options.extend(self.max_dt.is_finite().then(|| ("max_dt", self.max_dt.to_string())));
        options
    }
}
