//! The engine as a part of another program.

use std::sync::{Arc, Mutex};

use crate::run::lock;
use crate::script::{Console, Diagnostic, Exit, Interpreter, Timings};
use crate::simd::Isa;
use crate::solver::Hardware;

/// Runs pieces of script one after another, each seeing what the earlier ones defined.
///
/// ```
/// let mut engine = fizeau::Engine::new()?;
/// engine.run(
///     "let sim = solver(grid(#{ x: [0, 40], cells: 800 }), medium(#{ eps: |t| if t < 5 { 1 } else { 4 } }));
///      sim.add(pulse(#{ center: 15, width: 1 }));
///      sim.run_until(15);",
/// )?;
/// let field = engine.numbers("sim.field(\"Ey\")")?;
/// assert_eq!(field.len(), 800);
/// // A jump of the index from 1 to 2 leaves a forward wave of (1/4 + 1/2) / 2.
/// assert!((engine.number("sim.field(\"Ey\").at(25)")? - 0.375).abs() < 1e-4);
/// # Ok::<(), fizeau::Error>(())
/// ```
pub struct Engine {
    interpreter: Interpreter,
    console: Arc<Collector>,
}

/// Why a script failed. Its text names the cause and marks the place.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error(diagnostic.as_error(false))
    }
}

#[derive(Default)]
struct Collector {
    warnings: Mutex<Vec<String>>,
}

impl Console for Collector {
    fn print(&self, text: &str) {
        println!("{text}");
    }

    fn warn(&self, warning: &Diagnostic) {
        lock(&self.warnings).push(warning.message.clone());
    }
}

impl Engine {
    /// An engine that uses every core. What scripts print goes to standard output.
    pub fn new() -> Result<Engine, Error> {
        let console = Arc::new(Collector::default());
        let (hardware, timings) = (Hardware::new(Isa::best(), None), Timings::new(false).into());
        Ok(Engine {
            interpreter: Interpreter::new(console.clone(), hardware, Arc::default(), Vec::new(), timings)?,
            console,
        })
    }

    /// Runs statements. `exit` ends only these, and with any code but 0 it is an error.
    pub fn run(&mut self, script: &str) -> Result<(), Error> {
        self.on_deep_stack(|interpreter| {
            interpreter.run_entry("<script>", 1, script).and_then(|_| interpreter.finish())
        })
    }

    /// The value of an expression that gives a number.
    pub fn number(&mut self, expression: &str) -> Result<f64, Error> {
        match self.numbers(expression)?[..] {
            [value] => Ok(value),
            ref values => Err(Error(format!("error: `{expression}` gives {} numbers, not one", values.len()))),
        }
    }

    /// The values of an expression that gives a number, an array of numbers or a field, whose last axis runs fastest.
    pub fn numbers(&mut self, expression: &str) -> Result<Vec<f64>, Error> {
        self.on_deep_stack(|interpreter| interpreter.numbers(expression))
    }

    /// The warnings since the last call, such as that a run is under-resolved.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut lock(&self.console.warnings))
    }

    fn on_deep_stack<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Interpreter) -> Result<T, Diagnostic> + Send,
    ) -> Result<T, Error> {
        let outcome: Result<_, Error> = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .stack_size(crate::STACK_SIZE)
                .spawn_scoped(scope, || work(&mut self.interpreter));
            let thread = thread.map_err(|error| Error(format!("error: cannot start: {error}")))?;
            Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        self.interpreter.exit().map_or(Ok(()), Exit::check)?;
        Ok(outcome??)
    }
}

#[cfg(test)]
mod tests {
    use super::Engine;

    #[test]
    fn exit_ends_the_piece_and_not_the_host() {
        let mut engine = Engine::new().unwrap();
        engine.run("let a = 1; exit(); a = 2;").unwrap();
        assert_eq!(
            engine.run("a += 10; exit(3); a = 0;").unwrap_err().to_string(),
            "error: the script ended with exit(3)"
        );
        assert!(engine.number("exit(4)").unwrap_err().to_string().contains("exit(4)"));
        assert_eq!(engine.number("a").unwrap(), 11.0);
    }
}
