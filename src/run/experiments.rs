//! The run that ends once its fields have decayed, and the two such runs that give R and T.

use super::host::Driver;
use super::simulation::{Simulation, SimulationHandle};
use super::watchers::monitor::MonitorHandle;
use crate::analysis::{Decay, Ending, Field, Spectra};
use crate::model::{Outcome, Problem};

/// The share of its peak that the energy must fall to, and the latest time; `None` for the default.
pub type Limits = [Option<f64>; 2];

impl SimulationHandle {
    /// Runs until the rule ends the run, or a callback does.
    pub fn run_until_decayed<D: Driver>(&self, [level, latest]: Limits, driver: &D) -> Result<Decay, D::Error> {
        let mut rule = Decay::new(&self.lock()?.solver, level, latest);
        loop {
            let stopped = self.run([rule.start, rule.next_look(), rule.latest], driver)?;
            let ending = rule.look(&self.lock()?.solver);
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

    /// Gives R and T.
    pub fn run<D: Driver>(self, real: &SimulationHandle, limits: Limits, driver: &D) -> Result<[Field; 2], D::Error> {
        let [incident, before, after] = &self.monitors;
        let peak = self.reference.run_until_decayed(limits, driver)?.peak;
        self.spectra.check_arrival(&incident.lock(), peak)?;
        let media = real.lock()?.solver.replacements();
        real.run_until_decayed(limits, driver)?;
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
