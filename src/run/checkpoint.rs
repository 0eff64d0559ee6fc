//! The whole state of a simulation, into a file and back.

use std::path::Path;

use super::host::Host;
use super::simulation::{Simulation, SimulationHandle};
use super::watcher::{shortened, take, unmatched};
use crate::files::{Checkpoint, write_checkpoint};
use crate::model::{Archive, Outcome, Problem};

impl Simulation {
    pub fn checkpoint(&self, path: &Path, host: &dyn Host) -> Outcome<()> {
        let mut archive = Archive::default();
        // This samples the formulas, and an interpreted one that is cut short would give NaN.
        archive.put_part("solver", host.job().interruption.with_grace(|| self.solver.remember()));
        let monitors = self.monitors.iter().map(|monitor| monitor.remember(&self.solver));
        let scheduled = self.schedule.watchers().map(|watcher| watcher.remember(&self.solver));
        for (index, part) in monitors.chain(scheduled).chain(self.unclaimed.iter().cloned()).enumerate() {
            archive.put_part(&format!("watcher{index}"), part);
        }
        self.schedule.publish_records(host)?;
        write_checkpoint(path, &self.solver, &archive, &host.provenance())?;
        host.job().outputs().claim(path);
        Ok(())
    }

    /// Warns of what the last checkpoint held, and no monitor, history or record has taken over.
    pub(super) fn drop_unclaimed(&mut self, host: &dyn Host) {
        for saved in std::mem::take(&mut self.unclaimed) {
            let what = shortened(saved.text("identity").unwrap_or(""));
            let warning = Problem::new(format!("the checkpoint has a {what}, which does not go on here"));
            host.warn(&warning.help("to continue it, add it before the run"));
        }
    }

    /// Changes the solver only once all of the checkpoint has been read and found to fit. Returns warnings.
    fn recall(
        &mut self,
        file: &Checkpoint,
        archive: &mut Archive,
        resumes: bool,
        host: &dyn Host,
    ) -> Outcome<Vec<Problem>> {
        let mut saved = archive.take_part("solver").unwrap_or_default();
        let (solver, mut warnings) =
            self.solver.recalled(&mut saved, resumes, &mut |variable, cells| file.read(variable, cells))?;
        let mut parts: Vec<Archive> = (0..).map_while(|index| archive.take_part(&format!("watcher{index}"))).collect();
        let (mut on_disk, mut in_memory) = (Vec::new(), Vec::new());
        for watcher in self.monitors.iter_mut().chain(self.schedule.watchers_mut()) {
            let own = take(&mut parts, |saved| watcher.continues(saved));
            let own = own.ok_or_else(|| unmatched(&watcher.identity(), &parts))?;
            let takeovers = if watcher.file().is_some() { &mut on_disk } else { &mut in_memory };
            takeovers.push(watcher.recall(own, &solver)?);
        }
        for takeover in on_disk.into_iter().chain(in_memory) {
            warnings.extend(takeover(host)?);
        }
        self.schedule.restart_at(solver.t());
        (self.solver, self.unclaimed) = (solver, parts);
        Ok(warnings)
    }
}

impl SimulationHandle {
    pub fn restore(&self, path: &Path, resumes: bool, host: &dyn Host) -> Outcome<()> {
        let ((file, mut archive), mut run) = (Checkpoint::open(path)?, self.lock()?);
        if run.running {
            return Err(Problem::new("a callback cannot restore its own solver").help("`sim.stop()` first"));
        }
        let warnings = run.recall(&file, &mut archive, resumes, host).map_err(|problem| Problem {
            message: format!("cannot restore \"{}\": {}", path.display(), problem.message),
            option: None,
            ..problem
        })?;
        warnings.iter().for_each(|warning| host.warn(warning));
        Ok(())
    }
}
