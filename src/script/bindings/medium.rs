//! `medium`.

use std::sync::{Arc, Mutex};

use rhai::{EvalAltResult, Position};

use crate::expr::Formula;
use crate::model::{Grid, Law, Medium, Problem, Side};
use crate::script::call::{Call, Fallible, Fault, Object, Options, Registry};
use crate::script::closure::{Function, Region};
use crate::script::session::lock;
use crate::script::trace::identical;

/// The numbers and closures that one call was given, and where that call is.
#[derive(Clone)]
pub struct Given {
    pub functions: Vec<(String, Function)>,
    position: Position,
}

impl Given {
    pub fn new(call: &Call) -> Given {
        Given { functions: Vec::new(), position: call.context.call_position() }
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
        self.get(name).map(|function| function.compile(name, region)).transpose()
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

#[derive(Clone)]
pub struct MediumHandle {
    pub given: Arc<Given>,
    /// The grid that it was last used on, which is where it is shown.
    pub grid: Arc<Mutex<Option<Grid>>>,
}

impl Object for MediumHandle {
    const NAME: &str = "medium";

    fn summary(&self) -> String {
        self.given.summary(if self.given.functions.is_empty() { "medium: vacuum" } else { "medium" })
    }
}

impl MediumHandle {
    pub fn within(&self, region: &Region) -> Fallible<Medium> {
        let law = |side: Side| -> Fallible<Law> {
            if let Some(law) = self.given.compile(side.flux(), region)? {
                return Ok(Law::Free(law));
            }
            let term = |power: usize| -> Fallible<Formula> {
                Ok(self
                    .given
                    .compile(side.coefficients()[power], region)?
                    .unwrap_or(Formula::constant(f64::from(power == 0))))
            };
            Ok(Law::Polynomial([term(0)?, term(1)?, term(2)?]))
        };
        Ok(Medium { laws: [law(Side::Electric)?, law(Side::Magnetic)?] })
    }

    pub fn on(&self, grid: &Grid, t: f64) -> Fallible<Medium> {
        *lock(&self.grid) = Some(grid.clone());
        self.within(&Region::of(grid, t, true))
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<MediumHandle>();
    registry.function("medium", 0..=1, medium);
}

fn medium(call: &Call) -> Fallible<MediumHandle> {
    let (options, mut given) = (call.options(0, "medium")?, Given::new(call));
    for side in Side::BOTH {
        if let Some(law) = options.get(side.flux()) {
            law.closure()?;
            options.refuse(&side.coefficients(), &format!("beside `{}`, which is the whole law", side.flux()))?;
        }
        if let Some(linear) = options.get(side.coefficients()[0]).filter(|linear| linear.any_number().is_ok()) {
            linear.positive()?;
        }
        side.coefficients().into_iter().try_for_each(|name| given.read(&options, name, ""))?;
    }
    Side::BOTH.into_iter().try_for_each(|side| given.read(&options, side.flux(), side.field()))?;
    Ok(MediumHandle { given: Arc::new(given), grid: Arc::default() })
}
