//! The order of events in a run: steps and monitors up to the next stop, then frames, callbacks and checkpoints.

use std::ops::ControlFlow;

use super::host::{Driver, Host};
use super::schedule::Due;
use super::simulation::{Simulation, SimulationHandle};
use super::timings::Activity;
use crate::model::{Outcome, Problem};
use crate::ranks;
use crate::solver::{Hardware, Snapshot};
use crate::text::{bytes, number};

impl SimulationHandle {
    /// Runs to `end`, as part of a run from `first` to `last` at most. Returns whether a callback stopped it.
    pub fn run<D: Driver>(&self, [first, end, last]: [f64; 3], driver: &D) -> Result<bool, D::Error> {
        let host = driver.host();
        self.lock()?.begin(end, host)?;
        let saves = !self.lock()?.schedule.checkpoints().is_empty();
        let go = || self.run_between([first, end, last], saves, driver);
        let outcome = if saves { host.job().interruption.with_grace(go) } else { go() };
        if end == last || outcome.is_err() {
            host.end_progress();
        }
        let mut run = self.lock()?;
        run.running = false;
        let ended_well = outcome.as_ref().err().is_none_or(D::is_success);
        let reviewed = if ended_well { run.solver.review().map_err(|problem| driver.blame(problem)) } else { Ok(()) };
        run.solver.take_warnings().iter().for_each(|warning| host.warn(warning));
        reviewed.and(outcome).map(|()| run.stopped)
    }

    /// A run that `saves` has periodic checkpoints, and writes them once more when it is interrupted.
    fn run_between<D: Driver>(&self, [first, end, last]: [f64; 3], saves: bool, driver: &D) -> Result<(), D::Error> {
        let (host, job) = (driver.host(), driver.host().job());
        let must_stop = || if saves { job.interruption.is_requested() } else { job.interruption.is_due() };
        loop {
            let mut run = self.lock()?;
            if run.stopped || run.solver.t() >= end {
                return Ok(());
            }
            let advanced = run.advance([first, end, last], &must_stop, host)?;
            let (t, interrupted) = (run.solver.t(), ranks::any(must_stop()));
            advanced.map_err(|problem| driver.blame(problem))?;
            let Simulation { schedule, solver, .. } = &mut *run;
            let Due { callbacks, checkpoints } = schedule.fire(solver, &job.timings)?;
            drop(run);
            // A checkpoint follows the callbacks of its time, so an interruption lets those finish.
            for callback in if interrupted && !saves { Vec::new() } else { callbacks } {
                job.timings.charge(Activity::Script, || driver.call_back(callback))?;
            }
            let interrupted = interrupted || (saves && ranks::any(must_stop()));
            let checkpoints = if interrupted { self.lock()?.schedule.checkpoints() } else { checkpoints };
            for path in &checkpoints {
                job.timings.charge(Activity::Files, || self.lock()?.checkpoint(path, host))?;
            }
            if interrupted {
                let saved = checkpoints.first().map(|path| format!("; the state is in \"{}\"", path.display()));
                return Err(driver.interrupted(format!(
                    "interrupted at t = {}{}",
                    number(t),
                    saved.unwrap_or_default()
                )));
            }
        }
    }
}

impl Simulation {
    fn begin(&mut self, end: f64, host: &dyn Host) -> Outcome<()> {
        let start = self.solver.t();
        if self.running {
            return Err(Problem::new("a callback cannot run its own solver").help("`sim.stop()` ends the run early"));
        }
        if end < start - 1e-12 * start {
            return Err(Problem::new(format!("the solver is already at t = {}, past {}", number(start), number(end)))
                .help("`run_until` takes the end time, not a duration; in a script that resumes, test `sim.t` first"));
        }
        self.schedule.check_intervals(end)?;
        self.schedule.retire_records(host);
        self.schedule.publish_records(host)?;
        self.schedule.watchers_mut().try_for_each(|watcher| watcher.go_on())?;
        self.drop_unclaimed(host);
        (self.running, self.stopped) = (true, false);
        Ok(())
    }

    /// Steps to the next stop. The outer problem is that of a monitor, and the inner one that of the solver.
    fn advance(
        &mut self,
        [first, end, last]: [f64; 3],
        must_stop: &(dyn Fn() -> bool + Sync),
        host: &dyn Host,
    ) -> Outcome<Outcome<()>> {
        let (target, timings, mut held) = (self.schedule.next_stop(end), &host.job().timings, 0);
        self.monitors.iter_mut().try_for_each(|monitor| monitor.look(&self.solver))?;
        let steps = self.solver.steps();
        let advanced = self.solver.advance(target, &mut |snapshot: Snapshot, warnings: &mut Vec<Problem>| {
            warnings.drain(..).for_each(|warning| host.warn(&warning));
            host.progress(first, snapshot.t, last);
            held = 0;
            for monitor in &mut self.monitors {
                held += timings.charge(Activity::Monitors, || monitor.sample(snapshot));
            }
            if ranks::any(must_stop() || is_too_much(held)) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        self.monitors.iter_mut().filter_map(|monitor| monitor.take_warning()).for_each(|warning| host.warn(&warning));
        timings.count((self.solver.steps() - steps) as f64 * self.solver.cells() as f64);
        if is_too_much(held) {
            return Err(Problem::new(format!("the probes have grown to {}", bytes(held as f64)))
                .help("probe fewer points, or use `fourier` or `record`"));
        }
        Ok(advanced)
    }
}

fn is_too_much(bytes: usize) -> bool {
    bytes > 1 << 28 && Hardware::memory().is_some_and(|memory| bytes as f64 > 0.25 * memory)
}
