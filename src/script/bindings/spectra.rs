//! `run_until_decayed`, and `spectra`, which runs twice that way.

use rhai::Map;

use super::field::value;
use super::medium::MediumHandle;
use super::monitor::{MonitorHandle, frequencies, place};
use super::run::run;
use super::solver::Sim;
use crate::analysis::{Decay, Ending, Spectra};
use crate::model::Problem;
use crate::script::language::{Argument, Call, Fallible, Options, Registry};

pub fn register(registry: &mut Registry) {
    registry.method("run_until_decayed", 1..=2, |sim: &Sim, call| {
        Ok(decay(sim, call, &call.options(1, "run_until_decayed")?)?.is_quiet())
    });
    registry.method("spectra", 2..=2, spectra);
}

/// Runs until the rule ends the run, or a callback does.
fn decay(sim: &Sim, call: &Call, options: &Options) -> Fallible<Decay> {
    let (level, latest) = (options.read("to", Argument::positive)?, options.read("max_time", Argument::positive)?);
    let mut rule = Decay::new(&sim.lock()?.solver, level, latest);
    loop {
        let stopped = run(sim, call, [rule.start, rule.next_look(), rule.latest])?;
        let ending = rule.look(&sim.lock()?.solver);
        if stopped || ending.is_some() {
            call.session.console.end_progress();
            if let (false, Some(Ending::Early(warning))) = (stopped, ending) {
                call.session.warn(&warning, call.context.call_position());
            }
            return Ok(rule);
        }
    }
}

fn spectra(sim: &Sim, call: &Call) -> Fallible<Map> {
    let options = call.options(1, "spectra")?;
    let frequencies =
        frequencies(&options)?.ok_or_else(|| Problem::new("`spectra` needs `omega`, `frequency` or `wavelength`"))?;
    let places = [place(options.require("reflection")?)?, place(options.require("transmission")?)?];
    let (grid, handle) = sim.lock().map(|run| (run.solver.grid().clone(), run.medium.clone()))?;
    let reference = options.read("reference", Argument::object::<MediumHandle>)?;
    let reference = reference.map(|reference| reference.on(&grid, 0.0)).transpose()?;
    let spectra = Spectra::new(&sim.lock()?.solver, places, frequencies, reference)?;

    let empty = Sim::new(spectra.reference_run(&sim.lock()?.solver)?, handle);
    let [incident, before, after] = spectra.plans().map(MonitorHandle::new);
    empty.lock()?.attach(&incident)?;
    [&before, &after].into_iter().try_for_each(|monitor| sim.lock()?.attach(monitor))?;
    let peak = decay(&empty, call, &options)?.peak;
    spectra.check_arrival(&incident.lock(), peak)?;
    decay(sim, call, &options)?;

    let (shares, warnings) = spectra.shares([&incident.lock(), &before.lock(), &after.lock()])?;
    warnings.iter().for_each(|warning| call.session.warn(warning, call.context.call_position()));
    Ok(shares.into_iter().map(|share| (share.name.as_str().into(), value(share))).collect())
}
