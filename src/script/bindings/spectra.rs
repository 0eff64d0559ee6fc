//! `run_until_decayed`, and `spectra`, which runs twice that way.

use rhai::Map;

use super::field::value;
use super::medium::MediumHandle;
use super::monitor::{frequencies, place};
use super::run::Runner;
use super::solver::Sim;
use crate::analysis::Spectra;
use crate::model::{Outcome, Problem};
use crate::run::{Limits, SpectraRuns};
use crate::script::language::{Argument, Call, Fallible, Options, Registry};

pub fn register(registry: &mut Registry) {
    registry.method("run_until_decayed", 1..=2, |sim: &Sim, call| {
        let limits = limits(&call.options(1, "run_until_decayed")?)?;
        Ok(sim.simulation.run_until_decayed(limits, &Runner { sim, call })?.is_quiet())
    });
    registry.method("spectra", 2..=2, spectra);
}

fn limits(options: &Options) -> Outcome<Limits> {
    Ok([options.read("to", Argument::positive)?, options.read("max_time", Argument::positive)?])
}

fn spectra(sim: &Sim, call: &Call) -> Fallible<Map> {
    let options = call.options(1, "spectra")?;
    let frequencies =
        frequencies(&options)?.ok_or_else(|| Problem::new("`spectra` needs `omega`, `frequency` or `wavelength`"))?;
    let places = [place(options.require("reflection")?)?, place(options.require("transmission")?)?];
    let grid = sim.lock()?.solver.grid().clone();
    let reference = options.read("reference", Argument::object::<MediumHandle>)?;
    let reference = reference.map(|reference| reference.on(&grid, 0.0)).transpose()?;
    let spectra = Spectra::new(&sim.lock()?.solver, places, frequencies, reference)?;
    let runs = SpectraRuns::prepare(spectra, &mut *sim.lock()?)?;
    let shares = runs.run(&sim.simulation, limits(&options)?, &Runner { sim, call })?;
    Ok(shares.into_iter().map(|share| (share.name.as_str().into(), value(share))).collect())
}
