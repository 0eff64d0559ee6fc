//! Frames that go into a file.

use std::path::{Path, PathBuf};

use crate::analysis::Selection;
use crate::files::{Progress, ResultFile, exists};
use crate::model::{Archive, Outcome, Problem};
use crate::run::host::Host;
use crate::run::outputs::{Claim, key};
use crate::run::schedule::Action;
use crate::run::simulation::Simulation;
use crate::run::wanted::Wanted;
use crate::run::watcher::{Takeover, Watcher, has_identity, take, unmatched};
use crate::solver::Solver;
use crate::text::number;

struct Record {
    path: PathBuf,
    every: f64,
    wanted: Wanted,
    file: ResultFile,
    claim: Claim,
}

impl Simulation {
    /// Writes a file of one frame.
    pub fn save(&self, path: &Path, selection: &Selection, host: &dyn Host) -> Outcome<()> {
        ResultFile::create(path, &self.solver, selection, &host.provenance())?.1.publish()?;
        host.job().outputs().claim(path);
        Ok(())
    }

    pub fn record(&mut self, path: PathBuf, every: f64, wanted: Wanted, host: &dyn Host) -> Outcome<()> {
        let identity = wanted.identity(Some(&path), every);
        let same_file = |saved: &Archive| {
            saved.text("identity").is_ok_and(|other| other.split('"').take(2).eq(identity.split('"').take(2)))
        };
        let saved = take(&mut self.unclaimed, has_identity(&identity));
        if saved.is_none() && self.unclaimed.iter().any(same_file) {
            return Err(unmatched(&identity, &self.unclaimed));
        }
        let (file, claim, warning) = start(&path, &self.solver, &wanted, saved.as_ref(), host)?;
        warning.iter().for_each(|warning| host.warn(warning));
        self.every(every, Action::Frame(Box::new(Record { path, every, wanted, file, claim })));
        Ok(())
    }
}

/// Goes on with the record that a checkpoint has `saved`, or else begins one. A file that is in the way stays
/// until the run begins, since a checkpoint that is restored before then may want to go on with it.
fn start(
    path: &Path,
    solver: &Solver,
    wanted: &Wanted,
    saved: Option<&Archive>,
    host: &dyn Host,
) -> Outcome<(ResultFile, Claim, Option<Problem>)> {
    // A file that holds only this script's own first frame is no loss.
    let replaces = exists(path) && !host.job().outputs().fresh.contains(&key(path));
    if let Some(saved) = saved {
        let [frames, last] = saved.get("frames")?;
        if replaces {
            let progress = Progress { author: saved.text("author")?.into(), frames: frames as usize, last };
            let advice = "if that file is moved away, a new record begins at the checkpoint's time";
            let file = ResultFile::resume(path, progress).map_err(|problem| problem.help(advice))?;
            return Ok((file, host.job().outputs().claim(path), None));
        }
    }
    let (file, draft) = ResultFile::create(path, solver, &wanted.of(solver)?, &host.provenance())?;
    let draft = if replaces { Some(draft) } else { draft.publish().map(|()| None)? };
    let mut outputs = host.job().outputs();
    let claim = outputs.claim(path);
    match draft {
        Some(draft) => drop(outputs.waiting.insert(claim.key.clone(), draft)),
        None => drop(outputs.fresh.insert(claim.key.clone())),
    }
    let message = format!("\"{}\" is gone, so the record begins anew at t = {}", path.display(), number(solver.t()));
    Ok((file, claim, saved.map(|_| Problem::new(message))))
}

impl Watcher for Record {
    fn identity(&self) -> String {
        self.wanted.identity(Some(&self.path), self.every)
    }

    /// Takes a frame; if one of this very time is there, anew.
    fn look(&mut self, solver: &Solver) -> Outcome<()> {
        let (file, selection) = (&mut self.file, self.wanted.of(solver)?);
        if file.progress.last == solver.t() { file.amend(solver, &selection) } else { file.append(solver, &selection) }
    }

    fn remember(&self, _: &Solver) -> Archive {
        let (mut archive, progress) = (Archive::default(), &self.file.progress);
        archive.put_text("identity", self.identity());
        archive.put("frames", [progress.frames as f64, progress.last]);
        archive.put_text("author", &progress.author);
        archive
    }

    fn recall<'a>(&'a mut self, saved: Archive, solver: &'a Solver) -> Outcome<Takeover<'a>> {
        Ok(Box::new(move |host| {
            let warning;
            (self.file, self.claim, warning) = start(&self.path, solver, &self.wanted, Some(&saved), host)?;
            Ok(warning)
        }))
    }

    fn last_frame(&self) -> Option<f64> {
        Some(self.file.progress.last)
    }

    fn file(&self) -> Option<&Claim> {
        Some(&self.claim)
    }

    /// Cuts a record that was resumed back to the present time.
    fn go_on(&mut self) -> Outcome<()> {
        self.file.go_on()
    }
}
