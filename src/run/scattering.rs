//! The runs of `scattering`, one after another, under one bar of progress.

use std::sync::{Arc, Mutex};

use super::host::{Driver, Host, Job};
use super::lock::lock;
use super::simulation::SimulationHandle;
use super::watcher::{Takeover, Watcher};
use crate::analysis::scattering::{Experiment, Harvest, Results, Shot, Transforms, Verdict, Volley};
use crate::files::Provenance;
use crate::model::{Archive, Outcome, Problem};
use crate::solver::{Snapshot, Solver};

pub fn scatter<D: Driver>(mut experiment: Experiment, driver: &D) -> Result<Results, D::Error> {
    experiment.warnings.drain(..).for_each(|warning| driver.host().warn(&warning));
    let (volleys, guess) = experiment.plan()?;
    let runs = volleys.iter().map(|volley| volley.shots.len()).sum();
    let tally = Tally { host: driver.host(), runs, done: 0, elapsed: 0.0, guess, warned: Mutex::default() };
    let mut series = Series { driver, tally };
    let outcome = volleys.iter().try_for_each(|volley| {
        let mut harvest = Harvest::default();
        volley
            .shots
            .iter()
            .try_for_each(|&shot| run_shot(&mut experiment, (volley, shot), &mut harvest, &mut series))?;
        Ok(experiment.note(volley, harvest)?)
    });
    driver.host().end_progress();
    experiment.warnings.iter().for_each(|warning| series.tally.warn(warning));
    outcome.map(|()| experiment.results())
}

fn run_shot<D: Driver>(
    experiment: &mut Experiment,
    (volley, shot): (&Volley, Shot),
    harvest: &mut Harvest,
    series: &mut Series<D>,
) -> Result<(), D::Error> {
    let (solver, transforms, mut rule) = experiment.prepare(volley, shot).map_err(|problem| series.blame(problem))?;
    let (simulation, transforms) = (SimulationHandle::new(solver), Arc::new(Mutex::new(transforms)));
    simulation.lock()?.monitors.push(Box::new(transforms.clone()));
    loop {
        let t = rule.next_look();
        simulation.run([0.0, t, rule.latest], series)?;
        let (energy, mut transforms) = (simulation.lock()?.solver.energy(), lock(&transforms));
        if let Verdict::Done(sums, doubt) = experiment.look(&mut rule, &mut transforms, energy)? {
            doubt.iter().for_each(|doubt| series.tally.warn(doubt));
            experiment.gather(harvest, shot, &transforms, &sums);
            series.tally.done += 1;
            series.tally.elapsed += t;
            return Ok(());
        }
    }
}

/// No script can reach these runs, so they are in no checkpoint.
impl Watcher for Arc<Mutex<Transforms>> {
    fn identity(&self) -> String {
        "scattering".into()
    }

    fn look(&mut self, solver: &Solver) -> Outcome<()> {
        lock(self).attach(solver)
    }

    fn remember(&self, _: &Solver) -> Archive {
        Archive::default()
    }

    fn recall<'a>(&'a mut self, _: Archive, _: &'a Solver) -> Outcome<Takeover<'a>> {
        Ok(Box::new(|_| Ok(None)))
    }

    fn sample(&mut self, snapshot: Snapshot) -> usize {
        lock(self).sample(snapshot);
        0
    }
}

/// The caller's driver, with a host that sees all the runs as one.
struct Series<'a, D> {
    driver: &'a D,
    tally: Tally<'a>,
}

impl<D: Driver> Driver for Series<'_, D> {
    type Error = D::Error;

    fn host(&self) -> &dyn Host {
        &self.tally
    }

    fn call_back(&self, number: usize) -> Result<(), D::Error> {
        self.driver.call_back(number)
    }

    fn blame(&self, problem: Problem) -> D::Error {
        self.driver.blame(problem)
    }

    fn interrupted(&self, message: String) -> D::Error {
        self.driver.interrupted(message)
    }
}

struct Tally<'a> {
    host: &'a dyn Host,
    runs: usize,
    /// The runs that are done, and the time that they took together.
    done: usize,
    elapsed: f64,
    /// At the time that all will take.
    guess: f64,
    /// The help of each warning so far, by which the same one of another run is known.
    warned: Mutex<Vec<Option<String>>>,
}

impl Host for Tally<'_> {
    fn job(&self) -> &Job {
        self.host.job()
    }

    fn provenance(&self) -> Provenance {
        self.host.provenance()
    }

    fn warn(&self, warning: &Problem) {
        let mut warned = lock(&self.warned);
        if !warned.contains(&warning.help) {
            warned.push(warning.help.clone());
            self.host.warn(warning);
        }
    }

    /// The runs to come are taken to be as long as those so far.
    fn progress(&self, _: f64, t: f64, _: f64) {
        let each = if self.done == 0 { self.guess / self.runs as f64 } else { self.elapsed / self.done as f64 };
        let each = each.max(t / 0.9);
        self.host.progress(0.0, self.elapsed + t, self.elapsed + each * (self.runs - self.done) as f64);
    }
}
