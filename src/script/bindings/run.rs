//! `run_until`, `every`, `stop` and `exit`.

use rhai::{Dynamic, EvalAltResult, Position};

use super::solver::Sim;
use crate::model::{Outcome, Problem};
use crate::run::{Action, Driver, Host, lock};
use crate::script::language::{Call, Exit, Fallible, Registry, parameter_names, trace};

/// A call that runs a solver.
pub struct Runner<'a> {
    pub sim: &'a Sim,
    pub call: &'a Call<'a>,
}

impl Driver for Runner<'_> {
    type Error = Box<EvalAltResult>;

    fn host(&self) -> &dyn Host {
        self.call
    }

    fn call_back(&self, number: usize) -> Fallible<()> {
        let (callback, takes_solver) = lock(&self.sim.callbacks)[number].clone();
        let arguments = Vec::from_iter(takes_solver.then(|| Dynamic::from(self.sim.clone())));
        callback.call_raw(self.call.context, None, arguments).map(drop)
    }

    fn blame(&self, problem: Problem) -> Self::Error {
        self.sim.medium().blame(problem)
    }

    fn interrupted(&self, message: String) -> Self::Error {
        EvalAltResult::ErrorTerminated(message.into(), Position::NONE).into()
    }

    fn is_success(error: &Self::Error) -> bool {
        Exit::within(error) == Some(Exit(0))
    }
}

pub fn register(registry: &mut Registry) {
    registry.method("run_until", 2..=2, |sim: &Sim, call| {
        let (start, end) = (sim.lock()?.solver.t(), call.argument(1, "the end time").number()?);
        sim.simulation.run([start, end, end], &Runner { sim, call }).map(drop)
    });
    registry.method("every", 3..=3, |sim: &Sim, call| {
        let (every, callback) = (call.argument(1, "the interval").positive()?, call.argument(2, "the callback"));
        let count = parameter_names(call, callback.closure()?).map_or(1, |found| found.0.len());
        if count > 1 {
            return Err(callback
                .problem(&format!("takes {count} parameters, but is given only the solver"))
                .help("write `|sim| ...`; the time is `sim.t`")
                .into());
        }
        let (mut run, mut callbacks) = (sim.lock()?, lock(&sim.callbacks));
        callbacks.push((callback.closure()?.clone(), count == 1));
        run.every(every, Action::Callback(callbacks.len() - 1));
        Ok(())
    });
    registry.method("stop", 1..=1, |sim: &Sim, _| Ok(sim.lock()?.stop()?));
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
            call.warn(&Problem { message, ..warning });
            Ok(0)
        }
    }
}
