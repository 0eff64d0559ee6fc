//! `checkpoint`, `restore` and `resume`.

use std::path::Path;

use super::save::require_hdf5;
use super::schedule::{Action, Wanted, claim};
use super::solver::{Run, Sim};
use crate::files::{Checkpoint, check_writable, exists, write_checkpoint};
use crate::model::{Archive, Outcome, Problem};
use crate::script::language::{Argument, Call, Fallible, Registry, Session};

pub fn register(registry: &mut Registry) {
    registry.method("checkpoint", 2..=3, |sim: &Sim, call| {
        let (path, options, mut run) =
            (call.argument(1, "the path").path()?, call.options(2, "checkpoint")?, sim.lock()?);
        require_hdf5(&path)?;
        match options.read("every", Argument::positive)? {
            Some(every) => {
                check_writable(&path).map(|()| run.schedule(Action::Checkpoint(path), every, Wanted::ALL))?
            }
            None => run.checkpoint(&path, call.session)?,
        }
        Ok(())
    });
    registry.method("restore", 2..=2, |sim: &Sim, call| {
        restore(sim, call, &call.argument(1, "the path").input_path()?, false)
    });
    registry.method("resume", 2..=2, |sim: &Sim, call| {
        let path = call.argument(1, "the path").path()?;
        if exists(&path) { restore(sim, call, &path, true).map(|()| true) } else { Ok(false) }
    });
}

impl Run {
    pub fn checkpoint(&self, path: &Path, session: &Session) -> Outcome<()> {
        let mut archive = Archive::default();
        // This samples the formulas, and an interpreted one that is cut short would give NaN.
        archive.put_part("solver", session.interruption.with_grace(|| self.solver.remember()));
        let monitors = self.monitors.iter().map(|monitor| monitor.lock().remember(&self.solver));
        for (index, part) in monitors.chain(self.schedule.remember()).chain(self.unclaimed.iter().cloned()).enumerate()
        {
            archive.put_part(&format!("watcher{index}"), part);
        }
        self.publish_records(session)?;
        write_checkpoint(path, &self.solver, &archive, &session.provenance()).map(|()| drop(claim(session, path)))
    }

    /// Warns of what the last checkpoint held, and no monitor, history or record has taken over.
    pub fn drop_unclaimed(&mut self, call: &Call) {
        for saved in std::mem::take(&mut self.unclaimed) {
            let message = format!(
                "the checkpoint has a {}, which does not go on here",
                shortened(saved.text("identity").unwrap_or(""))
            );
            call.session.warn(
                &Problem::new(message).help("to continue it, add it before the run"),
                call.context.call_position(),
            );
        }
    }
}

/// Takes the first of `saved` that `fits`.
pub fn take(saved: &mut Vec<Archive>, fits: impl Fn(&Archive) -> bool) -> Option<Archive> {
    saved.iter().position(fits).map(|index| saved.remove(index))
}

/// Why `own`, which the solver has, finds nothing to continue.
pub fn unmatched(own: &str, saved: &[Archive]) -> Problem {
    let problem = Problem::new(format!("the checkpoint has no {}", shortened(own)));
    let same_kind = |other: &&str| other.split(' ').next() == own.split(' ').next();
    match saved.iter().filter_map(|saved| saved.text("identity").ok()).find(same_kind) {
        Some(other) if other == own => problem.help("it has one of other fields"),
        Some(other) => problem.help(format!("it has a {}", shortened(other))),
        None => problem.help("add new monitors after the checkpoint is restored"),
    }
}

fn shortened(text: &str) -> String {
    if text.chars().count() > 120 { text.chars().take(117).chain("...".chars()).collect() } else { text.into() }
}

/// Changes the solver only once all of the checkpoint has been read and found to fit.
fn restore(sim: &Sim, call: &Call, path: &Path, resumes: bool) -> Fallible<()> {
    let ((file, mut archive), mut run) = (Checkpoint::open(path)?, sim.lock()?);
    if run.schedule.running {
        return Err(Problem::new("a callback cannot restore its own solver").help("`sim.stop()` first").into());
    }
    let refusal = |problem: Problem| Problem {
        message: format!("cannot restore \"{}\": {}", path.display(), problem.message),
        option: None,
        ..problem
    };
    let mut saved = archive.take_part("solver").unwrap_or_default();
    let (solver, mut warnings) =
        run.solver.recalled(&mut saved, resumes, &mut |variable, cells| file.read(variable, cells)).map_err(refusal)?;
    let mut watchers: Vec<Archive> = (0..).map_while(|index| archive.take_part(&format!("watcher{index}"))).collect();
    let recall = |handle: &super::monitor::MonitorHandle| {
        let monitor = handle.lock();
        let saved = take(&mut watchers, |saved| monitor.continues(saved));
        monitor.recalled(saved.ok_or_else(|| unmatched(&monitor.identity(), &watchers))?, &solver)
    };
    let monitors = run.monitors.iter().map(recall).collect::<Outcome<Vec<_>>>().map_err(refusal)?;
    warnings.extend(run.schedule.recall(&solver, &mut watchers, call.session).map_err(refusal)?);
    run.monitors.iter().zip(monitors).for_each(|(handle, monitor)| *handle.lock() = monitor);
    (run.solver, run.unclaimed) = (solver, watchers);
    warnings.iter().for_each(|warning| call.session.warn(warning, call.context.call_position()));
    Ok(())
}
