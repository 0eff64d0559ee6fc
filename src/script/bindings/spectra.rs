//! `run_until_decayed`, and `spectra`, which runs twice that way.

use rhai::{Dynamic, Map};

use super::field::value;
use super::medium::MediumHandle;
use super::monitor::{MonitorHandle, frequencies, place};
use super::run::run;
use super::solver::Sim;
use crate::analysis::{Extent, Field, MonitorKind, Plan};
use crate::model::Problem;
use crate::script::call::{Argument, Call, Fallible, Options, Registry};
use crate::text::number;

/// The energy is looked at this often in the time that light needs to cross the grid.
const LOOKS: f64 = 8.0;
/// Unless told otherwise, a run ends after this many crossings.
const MOST_CROSSINGS: f64 = 200.0;

pub fn register(registry: &mut Registry) {
    registry.method("run_until_decayed", 1..=2, |sim: &Sim, call| {
        Ok(decay(sim, call, &call.options(1, "run_until_decayed")?)?.0)
    });
    registry.method("spectra", 2..=2, spectra);
}

/// Returns whether the energy fell far enough before the latest time, and its peak.
fn decay(sim: &Sim, call: &Call, options: &Options) -> Fallible<(bool, f64)> {
    let state = || sim.lock().map(|run| (run.solver.t(), run.solver.energy()));
    let crossing = sim.lock()?.solver.grid().crossing_time();
    let (start, mut peak) = state()?;
    let level = options.read("to", Argument::positive)?.unwrap_or(1e-10);
    let latest = options.read("max_time", Argument::positive)?.unwrap_or(start + MOST_CROSSINGS * crossing);
    let mut quiet_looks = 0;
    for look in 1.. {
        let target = (start + f64::from(look) * crossing / LOOKS).min(latest);
        let stopped = run(sim, call, [start, target, latest])?;
        let (_, energy) = state()?;
        peak = peak.max(energy);
        // The energy may be parked in a pole for a moment, so one look is not enough.
        quiet_looks = if peak > 0.0 && energy <= level * peak { quiet_looks + 1 } else { 0 };
        if quiet_looks == 2 || stopped || target >= latest {
            call.session.console.end_progress();
            if quiet_looks == 0 && !stopped {
                let cause = if peak > 0.0 {
                    format!("the energy is still {:.1e} of its peak", energy / peak)
                } else {
                    "there has been no field".into()
                };
                let warning = Problem::new(format!("the run ends at t = {}, but {cause}", number(latest)));
                call.session.warn(
                    &warning
                        .help("raise `max_time` or `to`; a signal with a nonzero mean can leave a static field behind"),
                    call.context.call_position(),
                );
            }
            break;
        }
    }
    Ok((quiet_looks > 0, peak))
}

fn spectra(sim: &Sim, call: &Call) -> Fallible<Map> {
    let options = call.options(1, "spectra")?;
    let frequencies =
        frequencies(&options)?.ok_or_else(|| Problem::new("`spectra` needs `omega`, `frequency` or `wavelength`"))?;
    let places = [place(options.require("reflection")?)?, place(options.require("transmission")?)?];
    let monitor = |plane: usize| {
        MonitorHandle::new(Plan {
            kind: MonitorKind::Flux,
            place: places[plane],
            names: None,
            frequencies: Some(frequencies.clone()),
        })
    };
    let Some((axis, position)) =
        (0..3).find_map(|axis| if let Extent::At(position) = places[0][axis] { Some((axis, position)) } else { None })
    else {
        return Err(options.require("reflection")?.problem("must be a plane, such as 5 or `#{ y: 5 }`").into());
    };
    let (grid, t) = sim.lock().map(|run| (run.solver.grid().clone(), run.solver.t()))?;
    if t > 0.0 {
        return Err(Problem::new(format!(
            "`spectra` runs a solver from the start, but this one is at t = {}",
            number(t)
        ))
        .into());
    }
    let own = options
        .read("reference", Argument::object::<MediumHandle>)?
        .map(|reference| reference.on(&grid, 0.0))
        .transpose()?;
    let empty = {
        let run = sim.lock()?;
        Sim::new(
            run.solver.twin(own.unwrap_or_else(|| run.solver.medium().extruded(axis, position)))?,
            run.medium.clone(),
        )
    };
    if options.get("reference").is_none() && sim.lock()?.solver.changes_after_sources(axis, position) {
        let problem = options.require("reflection")?.problem("lies in another medium than the source");
        return Err(problem.help("put it between the source and the structure, or give a `reference`").into());
    }
    let (incident, before, after) = (monitor(0), monitor(0), monitor(1));
    empty.lock()?.attach(&incident)?;
    [&before, &after].into_iter().try_for_each(|monitor| sim.lock()?.attach(monitor))?;
    let (_, peak) = decay(&empty, call, &options)?;

    let sent = incident.lock().flux_spectrum(&frequencies, None)?;
    let arrived = incident.lock().field("energy", crate::analysis::Part::Magnitude)?.norm(f64::INFINITY);
    if arrived <= 1e-4 * peak {
        let problem = options.require("reflection")?.problem("is a plane that no incident light crosses");
        return Err(problem.help("put it between the source or pulse and the structure").into());
    }
    decay(sim, call, &options)?;
    if !sent.values.iter().all(|value| value.abs() > 1e-7 * arrived * grid.crossing_time()) {
        let warning =
            Problem::new("almost no light arrives at some of these frequencies, so R and T mean little there");
        call.session.warn(
            &warning.help("use a shorter signal, or one centred on these frequencies"),
            call.context.call_position(),
        );
    }
    let share = |name: &str, flux: Field, sign: f64| -> Fallible<_> {
        let ratio = flux.combine(&sent, name.into(), |flux, sent| sign * flux / sent)?;
        Ok((name.into(), value(Field { fixed: Vec::new(), ..ratio })))
    };
    let reflected = before.lock().flux_spectrum(&frequencies, Some(&incident.lock()))?;
    let shares: [(_, Dynamic); 2] =
        [share("R", reflected, -1.0)?, share("T", after.lock().flux_spectrum(&frequencies, None)?, 1.0)?];
    Ok(shares.into())
}
