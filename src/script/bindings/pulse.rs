//! `pulse`.

use std::sync::Arc;

use super::formula_options::FormulaOptions;
use crate::expr::Formula;
use crate::model::{ALIASES, AXES, Component, Grid, Outcome, Problem, Pulse, Shape};
use crate::script::language::{Argument, Call, Fallible, Object, Options, Region, Registry};
use crate::text::number;

const SHAPE: [&str; 8] =
    ["center", "width", "amplitude", "wavelength", "phase", "direction", "polarization", "profile"];

#[derive(Clone)]
pub struct PulseHandle {
    shape: Option<Shape>,
    pub given: Arc<FormulaOptions>,
}

impl Object for PulseHandle {
    const NAME: &str = "pulse";

    fn summary(&self) -> String {
        let Some(shape) = &self.shape else { return self.given.summary("pulse") };
        let numbers = |values: &[f64]| match values {
            [one] => number(*one),
            _ => format!("[{}]", values.iter().map(|&value| number(value)).collect::<Vec<_>>().join(", ")),
        };
        let parts = [
            ("center", &shape.center[..]),
            ("width", &shape.width),
            ("wavelength", shape.wavelength.as_slice()),
            ("amplitude", &[shape.amplitude]),
            ("direction", &shape.direction),
            ("polarization", &shape.polarization()),
        ];
        let parts: Vec<String> = parts
            .iter()
            .filter(|part| !part.1.is_empty())
            .map(|(name, values)| format!("{name} {}", numbers(values)))
            .collect();
        self.given.summary(&format!("pulse: {}", parts.join(", ")))
    }
}

impl PulseHandle {
    pub fn on(&self, grid: &Grid, t: f64) -> Fallible<Pulse> {
        let region = Region::of(grid, t, false);
        if let Some(shape) = &self.shape {
            let shaped =
                |profile: Option<&Formula>| shape.on(grid, profile).map_err(|problem| self.given.blame(problem));
            return match self.given.compile_on(grid, "profile", &region)? {
                Some([re, im]) if !im.is_zero() => {
                    Ok(Pulse::Complex(Box::new([shaped(Some(&re))?, shaped(Some(&im))?])))
                }
                profile => shaped(profile.as_ref().map(|parts| &parts[0])),
            };
        }
        let mut parts = [Vec::new(), Vec::new()];
        for (name, _) in &self.given.functions {
            let alias = ALIASES.iter().map(|side| side[0]).find(|alias| alias.0 == name);
            if alias.is_some() && grid.dimensions() > 1 {
                return Err(self.given.blame(
                    Problem::new(format!("`{name}` names a component only in 1D"))
                        .help(format!("write `{name}x`, `{name}y` or `{name}z`"))
                        .about(name),
                ));
            }
            let full = alias.map_or(name.as_str(), |alias| alias.1);
            let component = Component::all().find(|component| component.to_string() == full);
            for (part, formula) in
                parts.iter_mut().zip(self.given.compile_on(grid, name, &region)?.into_iter().flatten())
            {
                part.extend(component.map(|component| (component, formula)));
            }
        }
        let [real, imaginary] = parts.map(Pulse::Components);
        Ok(if grid.is_complex() { Pulse::Complex(Box::new([real, imaginary])) } else { real })
    }

    /// A problem that came up as the pulse was added.
    pub fn blame(&self, problem: Problem) -> Box<rhai::EvalAltResult> {
        let own_error = |point| self.given.functions.iter().find_map(|(name, function)| function.error_at(name, point));
        problem.point.as_deref().and_then(own_error).unwrap_or_else(|| problem.into())
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<PulseHandle>();
    registry.function("pulse", 1..=1, pulse);
    registry.function("__unit_vector", 1..=1, |call| {
        Ok(rhai::Dynamic::from_iter(direction(call.argument(0, "`direction`"))?))
    });
}

fn pulse(call: &Call) -> Fallible<PulseHandle> {
    let (options, mut given) = (call.options(0, "pulse")?, FormulaOptions::new(call));
    let components: Vec<&str> = options.map.keys().map(|key| key.as_str()).filter(|key| !SHAPE.contains(key)).collect();
    let Some(first) = components.first() else {
        given.read(&options, "profile", "")?;
        return Ok(PulseHandle { shape: Some(shape(&options)?), given: Arc::new(given) });
    };
    options.refuse(&SHAPE, &format!("beside `{first}`: a pulse is either a shape or a set of components"))?;
    for (alias, full) in ALIASES.map(|side| side[0]).into_iter().filter(|alias| options.has(alias.1)) {
        options.refuse(&[alias], &format!("beside `{full}`, which is the same component"))?;
    }
    components.into_iter().try_for_each(|name| given.read(&options, name, ""))?;
    Ok(PulseHandle { shape: None, given: Arc::new(given) })
}

fn shape(options: &Options) -> Outcome<Shape> {
    if !["width", "wavelength", "profile"].iter().any(|name| options.has(name)) {
        return Err(Problem::new(
            "`pulse` needs a `width`, a `wavelength` or a `profile`, or else components such as `Ey`",
        )
        .help("for example: `pulse(#{ center: 10, width: 2 })`"));
    }
    if options.has("width") {
        options.require("center")?;
    } else if !options.has("wavelength") {
        options.refuse(&["center"], "without a `width` or a `wavelength`")?;
    }
    if !options.has("wavelength") {
        options.refuse(&["phase"], "without a `wavelength`")?;
    }
    let shape = Shape {
        center: options.read("center", |center| center.each(Argument::number))?.unwrap_or_default(),
        width: options.read("width", |width| width.each(Argument::positive))?.unwrap_or_default(),
        amplitude: options.read("amplitude", Argument::number)?.unwrap_or(1.0),
        wavelength: options.read("wavelength", Argument::positive)?,
        phase: options.read("phase", Argument::number)?.unwrap_or(0.0),
        direction: options.read("direction", direction)?.unwrap_or([1.0, 0.0, 0.0]),
        polarization: options.read("polarization", polarization)?,
    };
    shape.check().map(|()| shape)
}

/// A unit vector from "x", "-y", 1, −1 or up to three numbers.
pub fn direction(given: Argument) -> Outcome<[f64; 3]> {
    let wrong = || given.expected("an axis such as \"x\" or \"-y\", or a vector such as [1, 1]");
    let mut vector = [0.0; 3];
    if let Ok(text) = given.text() {
        let name = text.strip_prefix(['+', '-']).unwrap_or(&text);
        vector[AXES.iter().position(|&axis| axis == name).ok_or_else(wrong)?] =
            if text.starts_with('-') { -1.0 } else { 1.0 };
    } else if given.array().is_some() || given.number().is_ok_and(|sign| sign.abs() == 1.0) {
        let parts = given.each(Argument::number)?;
        vector.get_mut(..parts.len()).ok_or_else(wrong)?.copy_from_slice(&parts);
    } else {
        return Err(wrong());
    }
    // cos(π/2) should excite nothing.
    let length = vector.into_iter().fold(0.0, f64::hypot);
    if length > 0.0 {
        Ok(vector.map(|part| if part.abs() < 1e-15 * length { 0.0 } else { part / length }))
    } else {
        Err(given.problem("is a vector of length zero"))
    }
}

pub fn polarization(given: Argument) -> Outcome<[f64; 3]> {
    match given.text().ok().and_then(|text| AXES.iter().position(|axis| text == format!("E{axis}"))) {
        Some(axis) => Ok([0, 1, 2].map(|other| f64::from(other == axis))),
        None if given.any_number().is_ok() => Err(given.expected("an axis such as \"z\", or a vector")),
        None => direction(given).map_err(|problem| {
            problem.help("it is the direction of E; the names TE and TM mean opposite things in different books")
        }),
    }
}
