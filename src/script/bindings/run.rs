//! `run_until`, `stop` and `exit`.

use std::ops::ControlFlow;

use rhai::{Dynamic, EvalAltResult, Position};

use super::schedule::Due;
use super::solver::Sim;
use crate::model::{Outcome, Problem};
use crate::ranks;
use crate::run::Activity;
use crate::script::language::{Call, Exit, Fallible, Registry, trace};
use crate::solver::{Hardware, Snapshot};
use crate::text::{bytes, number};

pub fn register(registry: &mut Registry) {
    registry.method("run_until", 2..=2, |sim: &Sim, call| {
        let (start, end) = (sim.lock()?.solver.t(), call.argument(1, "the end time").number()?);
        run(sim, call, [start, end, end]).map(drop)
    });
    registry.method("stop", 1..=1, |sim: &Sim, _| {
        let schedule = &mut sim.lock()?.schedule;
        schedule.stopped = true;
        if schedule.running {
            Ok(())
        } else {
            Err(Problem::new("`stop` ends a run from one of its callbacks, and no run is going on").into())
        }
    });
    registry.function("exit", 0..=1, |call| -> Fallible<()> {
        // A trace takes every branch, also those that no run reaches.
        if trace::is_active() {
            return Err(trace::abandon("it calls `exit`"));
        }
        Err(Exit(exit_code(call)?).into())
    });
}

fn exit_code(call: &Call) -> Outcome<u8> {
    let given = call.argument(0, "the exit code");
    let wrong = || given.expected("a whole number from 0 to 255").help("to fail with a message, use `throw \"..\"`");
    match given.any_number() {
        Ok(code) if code.fract() == 0.0 && (0.0..=255.0).contains(&code) => Ok(code as u8),
        Ok(_) => Err(wrong()),
        Err(_) if given.value.is_unit() => Ok(0),
        Err(_) => {
            let warning = wrong();
            let message = format!("{}; 0 is used", warning.message);
            call.session.warn(&Problem { message, ..warning }, call.context.call_position());
            Ok(0)
        }
    }
}

/// Runs to `end`, as part of a run from `first` to `last` at most. Returns whether a callback stopped it.
pub fn run(sim: &Sim, call: &Call, [first, end, last]: [f64; 3]) -> Fallible<bool> {
    {
        let mut run = sim.lock()?;
        let start = run.solver.t();
        if run.schedule.running {
            return Err(Problem::new("a callback cannot run its own solver")
                .help("`sim.stop()` ends the run early")
                .into());
        }
        if end < start - 1e-12 * start {
            return Err(Problem::new(format!("the solver is already at t = {}, past {}", number(start), number(end)))
                .help("`run_until` takes the end time, not a duration; in a script that resumes, test `sim.t` first")
                .into());
        }
        run.schedule.check_intervals(end)?;
        run.retire_records(call);
        run.publish_records(call.session)?;
        run.go_on_with_records()?;
        run.drop_unclaimed(call);
        (run.schedule.running, run.schedule.stopped) = (true, false);
    }
    let saves = !sim.lock()?.schedule.checkpoints().is_empty();
    let go = || run_between(sim, call, [first, end, last], saves);
    let outcome = if saves { call.session.interruption.with_grace(go) } else { go() };
    if end == last || outcome.is_err() {
        call.session.console.end_progress();
    }
    let mut run = sim.lock()?;
    run.schedule.running = false;
    let ended_well = outcome.as_ref().err().is_none_or(|error| Exit::within(error) == Some(Exit(0)));
    let reviewed = if ended_well { run.solver.review().map_err(|problem| run.medium.blame(problem)) } else { Ok(()) };
    run.solver.take_warnings().iter().for_each(|warning| call.session.warn(warning, call.context.call_position()));
    reviewed.and(outcome).map(|()| run.schedule.stopped)
}

/// A run that `saves` has periodic checkpoints, and writes them once more when it is interrupted.
fn run_between(sim: &Sim, call: &Call, [first, end, last]: [f64; 3], saves: bool) -> Fallible<()> {
    let (session, position) = (call.session, call.context.call_position());
    let must_stop = || if saves { session.interruption.is_requested() } else { session.is_interrupted() };
    loop {
        let mut guard = sim.lock()?;
        let run = &mut *guard;
        if run.schedule.stopped || run.solver.t() >= end {
            return Ok(());
        }
        let target = run.schedule.next_stop(end);
        let (monitors, mut held) = (run.monitors.clone(), 0);
        monitors.iter().try_for_each(|monitor| monitor.lock().resume(&run.solver))?;
        let steps = run.solver.steps();
        let advanced = run.solver.advance(target, &mut |snapshot: Snapshot, warnings: &mut Vec<Problem>| {
            warnings.drain(..).for_each(|warning| session.warn(&warning, position));
            session.console.progress(first, snapshot.t, last);
            held = 0;
            for mut monitor in monitors.iter().map(|monitor| monitor.lock()) {
                session.timings.charge(Activity::Monitors, || monitor.sample(snapshot));
                held += monitor.size();
            }
            if ranks::any(must_stop() || is_too_much(held)) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        session.timings.count((run.solver.steps() - steps) as f64 * run.solver.cells() as f64);
        if is_too_much(held) {
            return Err(Problem::new(format!("the probes have grown to {}", bytes(held as f64)))
                .help("probe fewer points, or use `fourier` or `record`")
                .into());
        }
        let (t, medium) = (run.solver.t(), run.medium.clone());
        let interrupted = ranks::any(must_stop());
        advanced.map_err(|problem| medium.blame(problem))?;
        let Due { callbacks, checkpoints } = run.schedule.fire(&run.solver, session)?;
        drop(guard);
        // A checkpoint follows the callbacks of its time, so an interruption lets those finish.
        let callbacks = if interrupted && !saves { Vec::new() } else { callbacks };
        for (callback, takes_solver) in &callbacks {
            let arguments = Vec::from_iter(takes_solver.then(|| Dynamic::from(sim.clone())));
            let _: Dynamic =
                session.timings.charge(Activity::Script, || callback.call_raw(call.context, None, arguments))?;
        }
        let interrupted = interrupted || (saves && ranks::any(must_stop()));
        let checkpoints = if interrupted { sim.lock()?.schedule.checkpoints() } else { checkpoints };
        for path in &checkpoints {
            session.timings.charge(Activity::Files, || sim.lock()?.checkpoint(path, session))?;
        }
        if interrupted {
            let saved =
                checkpoints.first().map_or(String::new(), |path| format!("; the state is in \"{}\"", path.display()));
            return Err(EvalAltResult::ErrorTerminated(
                format!("interrupted at t = {}{saved}", number(t)).into(),
                Position::NONE,
            )
            .into());
        }
    }
}

fn is_too_much(bytes: usize) -> bool {
    bytes > 1 << 28 && Hardware::memory().is_some_and(|memory| bytes as f64 > 0.25 * memory)
}
