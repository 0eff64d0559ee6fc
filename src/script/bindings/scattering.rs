//! `scattering`.

use num_complex::Complex64 as Complex;
use rhai::Map;

use super::field::value;
use super::monitor::{frequencies, place};
use super::run::Runner;
use super::solver::Sim;
use crate::analysis::Extent;
use crate::analysis::scattering::{Experiment, Guided, Light, Polarization, Request, Results};
use crate::model::{AXES, Outcome, Problem};
use crate::run::scatter;
use crate::script::language::{Argument, Call, Fallible, Options, Registry};

const HARMONICS: usize = 3;
const TOLERANCE: f64 = 1e-6;

pub fn register(registry: &mut Registry) {
    registry.method("scattering", 2..=2, scattering);
}

fn scattering(sim: &Sim, call: &Call) -> Fallible<Map> {
    let request = request(&call.options(1, "scattering")?)?;
    let experiment = Experiment::new(&sim.lock()?.solver, request)?;
    let Results { powers, amplitudes } = scatter(experiment, &Runner { sim, call })?;
    let amplitudes = amplitudes.map(|field| (field.name().into(), field.into()));
    Ok(powers.map(|field| (field.name.as_str().into(), value(field))).into_iter().chain(amplitudes).collect())
}

fn request(options: &Options) -> Outcome<Request> {
    let ((axis, from), (other, to)) = (plane(options.require("from")?)?, plane(options.require("to")?)?);
    if other != axis {
        return Err(options.require("to")?.problem(&format!("must lie across {}, as `from` does", AXES[axis])));
    }
    let (period, harmonics) = (options.read("period", Argument::positive)?, options.read("harmonics", highest)?);
    if period.is_none() && harmonics.is_some_and(|highest| highest > 0) {
        return Err(options.require("harmonics")?.problem("needs a `period`, which sets their spacing"));
    }
    let tolerance = |given: Argument| {
        given
            .positive()
            .ok()
            .filter(|share| (1e-9..=0.1).contains(share))
            .ok_or_else(|| given.expected("from 1e-9 to 0.1"))
    };
    let no_frequency = || Problem::new("`scattering` needs `omega`, `frequency` or `wavelength`");
    Ok(Request {
        axis,
        planes: [from, to],
        frequencies: frequencies(options)?.ok_or_else(no_frequency)?,
        period,
        harmonics: period.map_or(0, |_| harmonics.unwrap_or(HARMONICS)),
        light: light(options)?,
        amplitude: options.read("amplitude", Argument::positive)?,
        tolerance: options.read("tolerance", tolerance)?.unwrap_or(TOLERANCE),
        max_time: options.read("max_time", Argument::positive)?,
    })
}

fn light(options: &Options) -> Outcome<Light> {
    if !options.has("mode") && !options.has("count") {
        let (polarization, orders) = (options.read("polarization", polarization)?, options.read("orders", highest)?);
        return Ok(Light::Plane { polarization, orders });
    }
    options.refuse(&["orders"], "with `mode` or `count`: a guide has modes, and a grating orders")?;
    Ok(Light::Guided(Guided {
        mode: options.read("mode", highest)?.unwrap_or(0),
        count: options.read("count", |given| given.count().and(highest(given)))?,
        polarization: options.read("polarization", super::modes::family)?,
    }))
}

/// The axis that a whole plane lies across, and its position.
fn plane(given: Argument) -> Outcome<(usize, f64)> {
    let named: Vec<(usize, Extent)> =
        place(given)?.into_iter().enumerate().filter(|own| own.1 != Extent::All).collect();
    match named[..] {
        [(axis, Extent::At(position))] => Ok((axis, position)),
        _ => Err(given.problem("must be a whole plane, such as 5 or `#{ y: 5 }`")),
    }
}

/// A whole number that may be zero.
fn highest(given: Argument) -> Outcome<usize> {
    match given.number() {
        Ok(0.0) => Ok(0),
        _ => given
            .count()
            .ok()
            .filter(|&count| count <= 1 << 16)
            .ok_or_else(|| given.expected("a whole number from 0 to 65536")),
    }
}

fn polarization(given: Argument) -> Outcome<Polarization> {
    match (given.text().as_deref(), given.array()) {
        (Ok("s"), _) => Ok(Polarization::S),
        (Ok("p"), _) => Ok(Polarization::P),
        (_, Some(parts)) if parts.len() <= 3 && parts.iter().any(|part| part.as_object::<Complex>().is_some()) => {
            let parts = given.each(Argument::complex)?;
            Ok(Polarization::Along([0, 1, 2].map(|axis| parts.get(axis).copied().unwrap_or_default())))
        }
        _ => Ok(Polarization::Along(super::pulse::polarization(given)?.map(Complex::from))),
    }
}
