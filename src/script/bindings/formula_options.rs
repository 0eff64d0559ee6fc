//! The options of a call that become formulas later, once the grid is known.

use rhai::{EvalAltResult, Position};

use crate::expr::Formula;
use crate::model::{Grid, Problem};
use crate::script::language::trace::identical;
use crate::script::language::{Call, Fallible, Fault, Function, Options, Region};

/// The numbers and closures that one call was given, and where that call is.
#[derive(Clone)]
pub struct FormulaOptions {
    pub functions: Vec<(String, Function)>,
    position: Position,
}

impl FormulaOptions {
    pub fn new(call: &Call) -> FormulaOptions {
        FormulaOptions { functions: Vec::new(), position: call.context.call_position() }
    }

    /// Adds an option, if it is there. `input` is the extra parameter of a free law.
    pub fn read(&mut self, options: &Options, name: &str, input: &'static str) -> Fallible<()> {
        let Some(argument) = options.get(name) else { return Ok(()) };
        // One closure given twice, as for eps and mu, is traced and evaluated once.
        let same = self.functions.iter().find(|known| {
            input.is_empty() && options.get(&known.0).is_some_and(|other| identical(other.value, argument.value))
        });
        let function = same.map_or_else(|| Function::new(argument, input), |known| Ok(known.1.clone()))?;
        self.functions.push((name.into(), function));
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Function> {
        self.functions.iter().find(|known| known.0 == name).map(|known| &known.1)
    }

    pub fn compile(&self, name: &str, region: &Region) -> Fallible<Option<Formula>> {
        let compiled = |function: &Function| match function {
            Function::Constant(_) => function.compile(name, region).map_err(|error| self.pointed_here(error)),
            Function::Closure(_) => function.compile(name, region),
        };
        self.get(name).map(compiled).transpose()
    }

    /// The real and the imaginary part, for an option that may be complex. `compile` refuses such a one.
    pub fn compile_complex(&self, name: &str, region: &Region) -> Fallible<Option<[Formula; 2]>> {
        self.get(name).map(|function| function.compile_complex(name, region)).transpose()
    }

    /// The same for what drives the fields, which may be complex only on a grid with k.
    pub fn compile_on(&self, grid: &Grid, name: &str, region: &Region) -> Fallible<Option<[Formula; 2]>> {
        match grid.is_complex() {
            true => self.compile_complex(name, region),
            false => Ok(self.compile(name, region)?.map(|real| [real, Formula::constant(0.0)])),
        }
    }

    /// A number has no place of its own in the script.
    fn pointed_here(&self, error: Box<EvalAltResult>) -> Box<EvalAltResult> {
        let EvalAltResult::ErrorRuntime(payload, _) = &*error else { return error };
        payload.clone().try_cast::<Fault>().map_or(error, |fault| Fault { origin: self.position, ..fault }.into())
    }

    pub fn compile_or(&self, name: &str, region: &Region, default: f64) -> Fallible<Formula> {
        Ok(self.compile(name, region)?.unwrap_or(Formula::constant(default)))
    }

    /// A problem that comes up later, pointed at the option of this call that caused it.
    pub fn blame(&self, problem: Problem) -> Box<EvalAltResult> {
        let Some(option) = &problem.option else { return problem.into() };
        let own_error =
            self.get(option).zip(problem.point.as_ref()).and_then(|(function, point)| function.error_at(option, point));
        own_error.unwrap_or_else(|| Fault { problem, origin: self.position }.into())
    }

    pub fn summary(&self, title: &str) -> String {
        self.functions
            .iter()
            .fold(title.into(), |text, (name, function)| format!("{text}\n  {name} = {}", function.summary()))
    }
}
