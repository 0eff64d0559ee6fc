//! `source`, `wave_source` and `beam_source`.

use std::sync::Arc;

use super::formula_options::FormulaOptions;
use super::monitor::place;
use super::pulse::{direction, polarization};
use crate::analysis::Extent;
use crate::expr::Formula;
use crate::model::{AXES, Component, Focus, Grid, Injection, Medium, Outcome, Planes, Problem, Shape, Source};
use crate::physics::focused;
use crate::script::language::{Argument, Call, Fallible, Object, Options, Region, Registry};
use crate::text::number;

#[derive(Clone)]
pub struct SourceHandle {
    pub given: Arc<FormulaOptions>,
    planes: Planes,
    /// For a one-way wave: its direction and polarization, and its centre.
    wave: Option<(Shape, Option<[f64; 3]>)>,
    /// For a focused beam.
    focus: Option<Focus>,
}

impl Object for SourceHandle {
    const NAME: &str = "source";

    fn summary(&self) -> String {
        let place: Vec<String> = AXES
            .iter()
            .zip(self.planes)
            .filter_map(|(name, position)| Some(format!(" {name} = {}", number(position?))))
            .collect();
        self.given.summary(&format!(
            "{}{}{}",
            if self.focus.is_some() {
                "beam source"
            } else if self.wave.is_some() {
                "wave source"
            } else {
                "source"
            },
            if place.is_empty() { "" } else { " at" },
            place.join(",")
        ))
    }
}

impl SourceHandle {
    pub fn on(&self, grid: &Grid, medium: &Medium, t: f64) -> Fallible<Source> {
        let region = Region::of(grid, t, true);
        grid.require_inside(self.planes).map_err(|problem| self.given.blame(problem))?;
        let made = match (&self.wave, (0..3).find_map(|axis| Some((axis, self.planes[axis]?)))) {
            (Some((shape, center)), Some((axis, position))) => {
                let parts = |name: &str| -> Fallible<[Formula; 2]> {
                    Ok(self.given.compile_on(grid, name, &region)?.unwrap_or([1.0, 0.0].map(Formula::constant)))
                };
                let ([signal, imaginary_signal], [profile, imaginary_profile]) = (parts("signal")?, parts("profile")?);
                let wave = Injection {
                    axis,
                    position,
                    direction: shape.direction,
                    polarization: shape.polarization(),
                    center: *center,
                    signal,
                    profile,
                    imaginary: Some([imaginary_signal, imaginary_profile])
                        .filter(|parts| !parts.iter().all(Formula::is_zero)),
                    first_medium: medium.clone(),
                    beam: None,
                };
                let plane_wave = Source::injecting(grid, wave.clone());
                match &self.focus {
                    Some(focus) => plane_wave.and_then(|_| focused(&wave, focus, grid, t)),
                    None => plane_wave,
                }
            }
            _ => {
                let (mut real, mut imaginary) = (Vec::new(), Vec::new());
                for component in Component::all() {
                    let Some([re, im]) = self.given.compile_on(grid, component.current(), &region)? else { continue };
                    real.push((component, re));
                    imaginary.extend((!im.is_zero()).then_some((component, im)));
                }
                Source::of_terms(grid, vec![(real, 0), (imaginary, 1)], self.planes, [0.0; 3])
            }
        };
        made.map_err(|problem| self.given.blame(problem))
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<SourceHandle>();
    registry.function("source", 1..=1, source);
    registry.function("wave_source", 1..=1, wave_source);
    registry.function("beam_source", 1..=1, beam_source);
}

fn planes(given: Argument) -> Outcome<Planes> {
    let extents = place(given)?;
    match extents.iter().any(|extent| matches!(extent, Extent::Range(_))) {
        true => Err(given
            .problem("of a source takes positions, not ranges")
            .help("limit the source inside its closure, or with a `profile`")),
        false => Ok(extents.map(|extent| if let Extent::At(position) = extent { Some(position) } else { None })),
    }
}

fn source(call: &Call) -> Fallible<SourceHandle> {
    let (options, mut given) = (call.options(0, "source")?, FormulaOptions::new(call));
    Component::all().try_for_each(|component| given.read(&options, component.current(), ""))?;
    if given.functions.is_empty() {
        return Err(Problem::new("`source` needs a current, such as `Jy`")
            .help("for example: `source(#{ at: 5, Jy: |t| sin(t) })`")
            .into());
    }
    Ok(SourceHandle {
        given: Arc::new(given),
        planes: options.read("at", planes)?.unwrap_or_default(),
        wave: None,
        focus: None,
    })
}

fn wave_source(call: &Call) -> Fallible<SourceHandle> {
    one_way(call, &call.options(0, "wave_source")?)
}

fn beam_source(call: &Call) -> Fallible<SourceHandle> {
    let options = call.options(0, "beam_source")?;
    let focus = Focus {
        point: options.require("focus")?.each(Argument::number)?,
        waist: options.require("waist")?.positive()?,
        delay: options.read("delay", Argument::number)?,
    };
    Ok(SourceHandle { focus: Some(focus), ..one_way(call, &options)? })
}

fn one_way(call: &Call, options: &Options) -> Fallible<SourceHandle> {
    let mut given = FormulaOptions::new(call);
    let (at, planes) = options.require("at").and_then(|at| Ok((at, planes(at)?)))?;
    if planes.iter().flatten().count() != 1 {
        return Err(at.problem("must name one plane, such as `#{ x: 2 }`").into());
    }
    options.require("signal")?;
    ["signal", "profile"].into_iter().try_for_each(|name| given.read(options, name, ""))?;
    let direction =
        options.read("direction", direction)?.unwrap_or(planes.map(|position| f64::from(position.is_some())));
    let shape = Shape {
        center: Vec::new(),
        width: Vec::new(),
        amplitude: 1.0,
        wavelength: None,
        phase: 0.0,
        direction,
        polarization: options.read("polarization", polarization)?,
    };
    shape.check()?;
    let center = options.read("center", self::planes)?.map(|center| center.map(|position| position.unwrap_or(0.0)));
    Ok(SourceHandle { given: Arc::new(given), planes, wave: Some((shape, center)), focus: None })
}
