//! The run that ends once its fields have decayed, and the two such runs that give R and T.

use super::host::Driver;
use super::simulation::{Simulation, SimulationHandle};
use super::watchers::monitor::MonitorHandle;
use crate::analysis::{Decay, Ending, Field, Monitor, Spectra};
use crate::model::{Outcome, Problem};
use crate::solver::Solver;

/// The share of its peak that the energy must fall to, and the latest time; `None` for the default.
pub type Limits = [Option<f64>; 2];

impl SimulationHandle {
    /// Runs until the rule ends the run, or a callback does.
    pub fn run_until_decayed<D: Driver>(&self, limits: Limits, driver: &D) -> Result<Decay, D::Error> {
        self.run_judged(limits, driver, |_, _, ending| Ok(ending))
    }

    /// The same, but after each look `judge` says how the run ends, given what the rule says.
    fn run_judged<D: Driver>(
        &self,
        [level, latest]: Limits,
        driver: &D,
        mut judge: impl FnMut(&Decay, &Solver, Option<Ending>) -> Outcome<Option<Ending>>,
    ) -> Result<Decay, D::Error> {
        let mut rule = Decay::new(&self.lock()?.solver, level, latest);
        loop {
            let stopped = self.run([rule.start, rule.next_look(), rule.latest], driver)?;
            let ending = rule.look(&self.lock()?.solver);
            let ending = judge(&rule, &self.lock()?.solver, ending)?;
            if stopped || ending.is_some() {
                driver.host().end_progress();
                if let (false, Some(Ending::Early(warning))) = (stopped, ending) {
                    driver.host().warn(&warning);
                }
                return Ok(rule);
            }
        }
    }
}

pub struct SpectraRuns {
    spectra: Spectra,
    reference: SimulationHandle,
    /// That of the reference run, and the two of the real one.
    monitors: [MonitorHandle; 3],
}

impl SpectraRuns {
    pub fn prepare(spectra: Spectra, real: &mut Simulation) -> Outcome<SpectraRuns> {
        let reference = SimulationHandle::new(spectra.reference_run(&real.solver)?);
        let monitors = spectra.plans().map(MonitorHandle::new);
        reference.lock()?.add_monitor(&monitors[0])?;
        monitors[1..].iter().try_for_each(|monitor| real.add_monitor(monitor))?;
        Ok(SpectraRuns { spectra, reference, monitors })
    }

    /// Runs until the fields have decayed, or on a grid with k until the transforms of some `monitors` have settled.
    fn finish<D: Driver>(
        &self,
        run: &SimulationHandle,
        monitors: &[MonitorHandle],
        limits: Limits,
        driver: &D,
    ) -> Result<Decay, D::Error> {
        let Some(mut settling) = self.spectra.settling() else { return run.run_until_decayed(limits, driver) };
        let mut is_faded = false;
        let rule = run.run_judged(limits, driver, |rule, solver, ending| {
            let mut locked = Vec::from_iter(monitors.iter().map(MonitorHandle::lock));
            let monitors: &mut [&mut Monitor] = &mut Vec::from_iter(locked.iter_mut().map(|own| &mut **own));
            let is_settled = !matches!(ending, Some(Ending::Decayed)) && settling.look(rule, monitors)?;
            is_faded = (is_settled && rule.is_silent(solver)) || solver.t() >= rule.latest;
            Ok(match ending {
                _ if is_settled && rule.is_silent(solver) => Some(Ending::Decayed),
                Some(Ending::Early(warning)) => {
                    Some(Ending::Early(self.spectra.unsettled(&settling, solver.t()).unwrap_or(warning)))
                }
                None if is_settled => {
                    settling.begin_stretch(rule, monitors);
                    None
                }
                ending => ending,
            })
        })?;
        monitors.iter().filter(|_| !is_faded).for_each(|monitor| monitor.lock().fade(None));
        Ok(rule)
    }

    /// Gives R and T.
    pub fn run<D: Driver>(self, real: &SimulationHandle, limits: Limits, driver: &D) -> Result<[Field; 2], D::Error> {
        let [incident, before, after] = &self.monitors;
        let peak = self.finish(&self.reference, &self.monitors[..1], limits, driver)?.peak;
        self.spectra.check_arrival(&incident.lock(), peak)?;
        let media = real.lock()?.solver.replacements();
        self.finish(real, &self.monitors[1..], limits, driver)?;
        if real.lock()?.solver.replacements() != media {
            let problem =
                Problem::new("the medium was replaced during `spectra`, which its reference run cannot follow");
            return Err(problem.help("write the change as a closure of t").into());
        }
        let (shares, warnings) = self.spectra.shares([&incident.lock(), &before.lock(), &after.lock()])?;
        warnings.iter().for_each(|warning| driver.host().warn(warning));
        Ok(shares)
    }
}
