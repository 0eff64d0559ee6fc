//! A simulation with no script: the pulse E = H = exp(−(x − 5 − t)²) in vacuum, whose energy is √(π/2).

use std::sync::{Arc, Mutex};

use super::*;
use crate::analysis::{Extent, MonitorKind, Part, Plan};
use crate::expr::{Formula, Graph, Unary, Var};
use crate::files::Provenance;
use crate::model::{Axis, Boundary, Grid, Law, Medium, Outcome, Problem, Pulse};
use crate::schemes::Method;
use crate::simd::Isa;
use crate::solver::{Hardware, Settings, Solver};

/// It has a flux monitor at x = 12, and a callback that stops the run at t = 7.
struct Bench {
    job: Job,
    sim: SimulationHandle,
    flux: MonitorHandle,
    called_at: Mutex<Vec<f64>>,
}

impl Host for Bench {
    fn job(&self) -> &Job {
        &self.job
    }

    fn provenance(&self) -> Provenance {
        Provenance::default()
    }

    fn warn(&self, _: &Problem) {}
}

impl Driver for Bench {
    type Error = Problem;

    fn host(&self) -> &dyn Host {
        self
    }

    fn call_back(&self, _: usize) -> Outcome<()> {
        let mut run = self.sim.lock()?;
        lock(&self.called_at).push(run.solver.t());
        if run.solver.t() == 7.0 { run.stop() } else { Ok(()) }
    }
}

fn pulse(center: f64) -> Pulse {
    let strength = (-(Graph::default().var(Var::Space(0)) - center).square()).apply(Unary::Exp).formula();
    Pulse::Wave { strength, direction: [1.0, 0.0, 0.0], polarization: [0.0, 1.0, 0.0] }
}

impl Bench {
    fn new() -> Outcome<Bench> {
        let grid = Grid::new(vec![Axis { low: 0.0, high: 20.0, cells: 800, boundary: [Boundary::Open; 2] }])?;
        let vacuum = Medium::new([(); 2].map(|()| Law::Polynomial([1.0, 0.0, 0.0].map(Formula::constant))));
        let (settings, hardware) = (Settings::default_for(Method::Wave), Hardware::new(Isa::best(), Some(1)));
        let sim = SimulationHandle::new(Solver::new(grid, vacuum, settings, hardware)?);
        let place = [Extent::At(12.0), Extent::All, Extent::All];
        let flux = MonitorHandle::new(Plan { kind: MonitorKind::Flux, place, names: None, frequencies: None });
        sim.lock()?.solver.add(pulse(5.0))?;
        sim.lock()?.add_monitor(&flux)?;
        sim.lock()?.every(3.5, Action::Callback(0));
        let job = Job::new(Interruption::default(), Arc::new(Timings::new(false)));
        Ok(Bench { job, sim, flux, called_at: Mutex::default() })
    }

    fn assert_passed(&self, pulses: f64) {
        let energy = self.flux.lock().field("energy", Part::Magnitude).unwrap().norm(f64::INFINITY);
        assert!((energy - pulses * std::f64::consts::FRAC_PI_2.sqrt()).abs() < 1e-3, "{energy} for {pulses} pulses");
    }
}

#[test]
fn a_run_is_stopped_resumed_and_left_to_decay() -> Outcome<()> {
    let (first, second, folder) = (Bench::new()?, Bench::new()?, tempfile::tempdir().unwrap());
    let path = folder.path().join("state.h5");
    first.sim.lock()?.every(7.0, Action::Checkpoint(path.clone()));
    assert!(first.sim.run([0.0, 30.0, 30.0], &first)?);
    assert_eq!(*lock(&first.called_at), [3.5, 7.0]);
    first.assert_passed(0.5);

    second.sim.restore(&path, true, &second)?;
    assert!(second.sim.run_until_decayed([Some(1e-6), None], &second)?.is_quiet());
    assert_eq!(lock(&second.called_at)[..2], [10.5, 14.0]);
    second.assert_passed(1.0);

    // The flux jumps as a pulse is put on the plane, and the monitor must see both sides of that.
    let t = second.sim.lock()?.solver.t();
    second.sim.lock()?.solver.add(pulse(12.0))?;
    second.sim.run([t, t + 5.0, t + 5.0], &second)?;
    second.assert_passed(1.5);
    Ok(())
}
