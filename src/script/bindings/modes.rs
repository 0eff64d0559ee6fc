//! `modes`, `mode_source` and `port`.

use std::f64::consts::TAU;
use std::sync::Arc;

use rhai::{Array, Dynamic};

use super::field::value;
use super::formula_options::FormulaOptions;
use super::monitor::{frequencies, one_scale, place};
use super::pulse::{direction, polarization};
use crate::analysis::{ComplexField, Field, Guide, Launch, Mode, Part, Place, Port, Way, describe_place};
use crate::model::{AXES, Outcome, Problem, Units};
use crate::run::{PortHandle, SimulationHandle};
use crate::script::language::{Argument, Call, Fallible, Object, Options, Region, Registry};

#[derive(Clone)]
pub struct ModeHandle(pub Arc<Mode>);

#[derive(Clone)]
pub struct ModeSourceHandle {
    given: Arc<FormulaOptions>,
    plane: Plane,
    pitch: Pitch,
    mode: usize,
    way: Way,
}

/// Where modes are looked for, and which.
#[derive(Clone, Copy)]
struct Plane {
    place: Place,
    axis: usize,
    polarization: Option<usize>,
}

/// One frequency, in a grid's units once those are known.
#[derive(Clone, Copy)]
enum Pitch {
    Omega(f64),
    Wavelength(f64),
}

impl Object for ModeHandle {
    const NAME: &str = "mode";

    fn summary(&self) -> String {
        self.0.to_string()
    }
}

impl Object for ModeSourceHandle {
    const NAME: &str = "mode source";

    fn summary(&self) -> String {
        self.given.summary(&format!("source of mode {}{}", self.mode, describe_place(&self.plane.place)))
    }
}

impl Object for PortHandle {
    const NAME: &str = "port";

    fn summary(&self) -> String {
        let port = self.lock();
        let modes = if port.count == 1 { "mode 0".into() } else { format!("modes 0 to {}", port.count - 1) };
        format!("port for {modes}{}", describe_place(&port.monitor.plan.place))
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<ModeHandle>();
    registry.property("n_eff", |ModeHandle(mode): &ModeHandle| {
        Ok(if mode.is_lossless { Dynamic::from(mode.n_eff.re) } else { Dynamic::from(mode.n_eff) })
    });
    registry.property("n_group", |mode: &ModeHandle| Ok(mode.0.n_group));
    registry.method("field", 2..=2, |ModeHandle(mode): &ModeHandle, call| {
        let field = mode.complex(&call.argument(1, "the field's name").text()?)?;
        Ok(if mode.is_real(&field) { value(field.re) } else { field.into() })
    });
    registry.method("complex", 2..=2, |mode: &ModeHandle, call| {
        Ok(Into::<Dynamic>::into(mode.0.complex(&call.argument(1, "the field's name").text()?)?))
    });

    registry.object::<ModeSourceHandle>();
    registry.function("mode_source", 1..=1, mode_source);

    registry.object::<PortHandle>();
    registry.function("port", 1..=1, port);
    for (name, way) in [("forward", Way::Forward), ("backward", Way::Backward)] {
        registry.method(name, 1..=2, move |port: &PortHandle, call| {
            let mode = if call.arguments.len() > 1 { index(call.argument(1, "the mode"))? } else { 0 };
            let (field, missing) = port.lock().amplitude(way, mode)?;
            call.warn_each(missing);
            Ok(Into::<Dynamic>::into(field))
        });
    }
    registry.method("field", 2..=2, |port: &PortHandle, call| {
        Ok(value(port.lock().monitor.field(&call.argument(1, "the field's name").text()?, Part::Magnitude)?))
    });
}

/// A mode's place among the others.
fn index(given: Argument) -> Outcome<usize> {
    let whole = given.number().ok().filter(|number| (0.0..1e9).contains(number) && number.fract() == 0.0);
    whole.map(|number| number as usize).ok_or_else(|| given.expected("a whole number, 0 or more"))
}

/// The axis that a vector lies along, and its sign there.
fn along_axis(given: Argument, vector: [f64; 3]) -> Outcome<(usize, f64)> {
    let axis = (0..3).find(|&axis| vector[axis].abs() == 1.0);
    axis.map(|axis| (axis, vector[axis])).ok_or_else(|| given.problem("of a mode must lie along an axis"))
}

/// The axis that a mode's `polarization` names.
pub fn family(given: Argument) -> Outcome<usize> {
    Ok(along_axis(given, polarization(given)?)?.0)
}

impl Plane {
    fn read(options: &Options) -> Outcome<Plane> {
        let place = place(options.require("at")?)?;
        let polarization = options.read("polarization", family)?;
        Ok(Plane { place, axis: Guide::axis_of(place)?, polarization })
    }

    /// In the medium of the solver's present time.
    fn guide(self, simulation: &SimulationHandle) -> Outcome<Guide> {
        let solver = &simulation.lock()?.solver;
        Guide::new(solver, self.place, self.polarization, solver.t())
    }
}

impl Pitch {
    fn read(options: &Options, function: &str) -> Outcome<Pitch> {
        let given = one_scale(options)?.ok_or_else(|| needs_frequency(function))?;
        Ok(match (given.name, given.positive()?) {
            ("wavelength", length) => Pitch::Wavelength(length),
            ("frequency", frequency) => Pitch::Omega(TAU * frequency),
            (_, omega) => Pitch::Omega(omega),
        })
    }

    fn omega(self, units: Units) -> f64 {
        match self {
            Pitch::Omega(omega) => omega,
            Pitch::Wavelength(length) => TAU * units.light_speed() / length,
        }
    }
}

fn needs_frequency(function: &str) -> Problem {
    Problem::new(format!("`{function}` needs `omega`, `frequency` or `wavelength`"))
}

pub fn modes(simulation: &SimulationHandle, call: &Call) -> Fallible<Array> {
    let options = call.options(1, "modes")?;
    let (plane, pitch) = (Plane::read(&options)?, Pitch::read(&options, "modes")?);
    let (count, units) = (options.read("count", Argument::count)?.unwrap_or(1), simulation.lock()?.solver.grid().units);
    let modes = plane.guide(simulation)?.some_modes(pitch.omega(units), count)?;
    call.warn_each(modes.iter().enumerate().find_map(|(index, mode)| mode.doubt(index)));
    Ok(modes.into_iter().map(|mode| Dynamic::from(ModeHandle(Arc::new(mode)))).collect())
}

fn mode_source(call: &Call) -> Fallible<ModeSourceHandle> {
    let (options, mut given) = (call.options(0, "mode_source")?, FormulaOptions::new(call));
    let (plane, pitch) = (Plane::read(&options)?, Pitch::read(&options, "mode_source")?);
    options.require("signal")?;
    given.read(&options, "signal", "")?;
    let way = options.read("direction", |given| {
        // A bare sign is along the guide, whichever axis that is.
        let (axis, sign) = along_axis(given, direction(given)?)?;
        if axis != plane.axis && given.any_number().is_err() {
            return Err(given.problem(&format!("must be \"{0}\" or \"-{0}\", across the plane", AXES[plane.axis])));
        }
        Ok(if sign > 0.0 { Way::Forward } else { Way::Backward })
    })?;
    let (mode, way) = (options.read("mode", index)?.unwrap_or(0), way.unwrap_or(Way::Forward));
    Ok(ModeSourceHandle { given: Arc::new(given), plane, pitch, mode, way })
}

impl ModeSourceHandle {
    pub fn add_to(&self, simulation: &SimulationHandle, call: &Call) -> Fallible<()> {
        let (grid, t) = simulation.lock().map(|run| (run.solver.grid().clone(), run.solver.t()))?;
        Guide::require_real(&grid, "mode_source")?;
        let signal = self.given.compile_or("signal", &Region::of(&grid, t, true), 0.0)?;
        let launch = Launch { omega: self.pitch.omega(grid.units), mode: self.mode, way: self.way };
        let added = self.plane.guide(simulation).and_then(|mut guide| {
            let (source, doubts) = launch.source(&mut guide, &grid, &signal, t)?;
            let mut run = simulation.lock()?;
            call.warn_each(doubts.into_iter().chain(run.solver.add_source(source)?));
            run.amend_frames()
        });
        added.map_err(|problem| self.given.blame(problem))
    }
}

fn port(call: &Call) -> Fallible<PortHandle> {
    let options = call.options(0, "port")?;
    let (plane, count) = (Plane::read(&options)?, options.read("count", Argument::count)?.unwrap_or(1));
    one_scale(&options)?.ok_or_else(|| needs_frequency("port"))?.each(Argument::positive)?;
    let frequencies = frequencies(&options)?.ok_or_else(|| needs_frequency("port"))?;
    Ok(PortHandle::new(Port::new(plane.place, frequencies, count, plane.polarization)))
}

/// A mode, or an array of them, each with what begins the names of its fields.
fn modes_in(what: Argument) -> Option<Vec<(String, Arc<Mode>)>> {
    let Some(items) = what.array() else {
        return Some(vec![(String::new(), what.as_object::<ModeHandle>()?.0.clone())]);
    };
    let named =
        |(index, item): (usize, Argument)| Some((format!("mode {index}: "), item.as_object::<ModeHandle>()?.0.clone()));
    items.into_iter().enumerate().map(named).collect::<Option<Vec<_>>>().filter(|modes| !modes.is_empty())
}

/// What is saved of a port, or of modes.
pub fn saved_fields(what: Argument) -> Outcome<Option<Vec<ComplexField>>> {
    if let Some(port) = what.as_object::<PortHandle>() {
        return port.lock().all().map(Some);
    }
    let Some(modes) = modes_in(what) else { return Ok(None) };
    let mut fields = Vec::new();
    for (prefix, mode) in modes {
        for name in mode.components().iter().map(ToString::to_string) {
            let ComplexField { re, im } = mode.complex(&name)?;
            fields.push(ComplexField::new(&format!("{prefix}{name}"), re, im));
        }
    }
    Ok(Some(fields))
}

/// What is drawn of those: the powers at a port, and each mode's strongest E; and what to call them together.
pub fn drawn_fields(what: Argument) -> Outcome<Option<(Vec<Field>, &'static str)>> {
    if let Some(port) = what.as_object::<PortHandle>() {
        return Ok(Some((port.lock().powers()?, "power")));
    }
    let picture = |(prefix, mode): (String, Arc<Mode>)| {
        let field = mode.picture(&mode.principal.to_string())?;
        Ok(Field { name: format!("{prefix}{}", field.name), ..field })
    };
    modes_in(what).map(|modes| Ok((modes.into_iter().map(picture).collect::<Outcome<_>>()?, "E"))).transpose()
}
