//! A script's closure as a formula: traced, checked against the interpreter, and left to the
//! interpreter if either fails.

#![expect(deprecated, reason = "Rhai marks its stored call contexts, which are volatile, this way")]

use std::sync::{Arc, OnceLock};

use rhai::{Array, Dynamic, EvalAltResult, FnPtr, Map, Position};

use super::call::{Argument, Call};
use super::fault::{Fallible, Fault};
use super::session::Session;
use super::trace::{self, Failure};
use super::values::{Peek, plain, with_article};
use super::{arithmetic, explain};
use crate::expr::{External, Formula, Graph, Interval, Point, Var};
use crate::model::{AXES, Grid, Outcome, Problem};
use crate::text::{list, number};

/// How many points a formula is checked at.
const CHECKS: usize = 48;
/// How deep captured values nest, at most. A closure can capture itself.
const DEEPEST_CAPTURE: usize = 400;

/// A number or a closure, as given for an option.
#[derive(Clone)]
pub enum Function {
    Constant(f64),
    Closure(Arc<Closure>),
}

/// What a closure must give.
#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Number,
    /// True or false, which count as 1 and 0.
    Truth,
}

impl Output {
    /// A result as a number; nothing if it is of the other kind.
    fn accept(self, result: Dynamic) -> Dynamic {
        match (self, result.as_bool()) {
            (Output::Truth, Ok(truth)) => f64::from(truth).into(),
            (Output::Number, Err(_)) => result,
            _ => Dynamic::UNIT,
        }
    }
}

pub struct Closure {
    output: Output,
    /// With its captured variables copied.
    pointer: FnPtr,
    context: rhai::NativeCallContextStore,
    session: Arc<Session>,
    variables: Vec<Var>,
    /// The name of its input: E or H for a free law.
    input: &'static str,
    position: Position,
    /// The formula, or why there is none and where.
    traced: Result<Formula, (String, Position)>,
    interpreted: OnceLock<External>,
}

/// Where a formula will be used, and so where it is checked.
pub struct Region {
    /// The range of x, y and z; `None` for an axis that does not exist.
    pub space: [Option<[f64; 2]>; 3],
    pub t: f64,
    /// About how long after `t` it will be in use.
    pub duration: f64,
}

impl Region {
    pub fn of(grid: &Grid, t: f64, lasting: bool) -> Region {
        Region {
            space: [0, 1, 2].map(|axis| grid.axes().get(axis).map(|axis| [axis.low, axis.high])),
            t,
            duration: if lasting { grid.crossing_time() } else { 0.0 },
        }
    }

    fn intervals(&self) -> [Interval; 5] {
        let [x, y, z] = self.space.map(|range| range.map_or(Interval::at(0.0), |[low, high]| Interval::new(low, high)));
        [x, y, z, Interval::new(self.t, self.t + self.duration), Interval::new(0.0, 1.0)]
    }

    fn point(&self, index: usize) -> Point {
        let share = |slot: usize| (0.29 + index as f64 * [2.0_f64, 3.0, 5.0, 7.0, 11.0][slot].sqrt()).fract();
        let [x, y, z] =
            [0, 1, 2].map(|axis| self.space[axis].map_or(0.0, |[low, high]| low + (high - low) * share(axis)));
        [x, y, z, self.t + self.duration * share(3) * [0.0, 0.03, 1.0, 10.0][index % 4], 3.0 * share(4).powi(4)]
    }
}

impl Function {
    /// `input` names the extra parameter of a free law; it is empty otherwise.
    pub fn new(argument: Argument, input: &'static str) -> Fallible<Function> {
        Function::giving(argument, input, Output::Number)
    }

    pub fn giving(argument: Argument, input: &'static str, output: Output) -> Fallible<Function> {
        match argument.closure() {
            Ok(pointer) => Ok(Function::Closure(Arc::new(Closure::new(argument, pointer, input, output)?))),
            Err(_) if argument.any_number().is_ok() => Ok(Function::Constant(argument.number()?)),
            Err(_) => Err(argument.expected("a number or a closure").into()),
        }
    }

    /// The formula to run. `name` is the option that it was given for.
    pub fn compile(&self, name: &str, region: &Region) -> Fallible<Formula> {
        match self {
            Function::Constant(value) => Ok(Formula::constant(*value)),
            Function::Closure(closure) => closure.compile(name, region),
        }
    }

    /// The formula as text, and how it will run.
    pub fn summary(&self) -> String {
        match self {
            Function::Constant(value) => number(*value),
            Function::Closure(closure) => match &closure.traced {
                Ok(formula) => format!("{}  (compiled)", formula.text(closure.input)),
                Err((reason, _)) => format!("a closure  (interpreted: {reason})"),
            },
        }
    }

    /// The closure's own error at a point where it gave a bad value, if it has one.
    pub fn error_at(&self, name: &str, point: &Point) -> Option<Box<EvalAltResult>> {
        let Function::Closure(closure) = self else { return None };
        closure.interpret(name, point).err()
    }
}

/// The parameters of a closure or named function, without its captures.
pub fn parameter_names(call: &Call, pointer: &FnPtr) -> Option<(Vec<String>, Position)> {
    let (captures, builtin) = (pointer.curry().len(), call.session.stdlib.get());
    let find = |module: &rhai::Module| {
        (captures..captures + 8).find_map(|count| module.get_script_fn(pointer.fn_name(), count).cloned())
    };
    let function = call.context.iter_namespaces().chain(builtin.map(|module| &**module)).find_map(find)?;
    Some((function.params[captures..].iter().map(ToString::to_string).collect(), function.body.start_position()))
}

/// Which variable each parameter of a closure stands for.
pub fn bind(argument: Argument, pointer: &FnPtr, input: &str) -> Fallible<(Vec<Var>, Position)> {
    let wrap = || {
        argument
            .problem(&format!("is the built-in function `{}`, which has no named parameters", pointer.fn_name()))
            .help("wrap it in a closure, such as `|x| sin(x)`")
    };
    let (names, position) = parameter_names(argument.call, pointer).ok_or_else(wrap)?;
    let valid = [AXES[0], AXES[1], AXES[2], "t", input];
    let variable = |(index, name): (usize, &String)| match valid.iter().position(|valid| valid == name) {
        Some(_) if names[..index].contains(name) => Err(argument.problem(&format!("has the parameter `{name}` twice"))),
        Some(slot) => Ok(Var::OF_POINT[slot]),
        None => {
            let valid = [input]
                .into_iter()
                .filter(|input| !input.is_empty())
                .chain(valid[..4].iter().copied())
                .map(|name| format!("`{name}`"));
            Err(argument
                .problem(&format!("has a parameter `{name}`, but parameters bind by name"))
                .help(format!("the valid names are {}, in any order", list(valid, "and"))))
        }
    };
    let variables = names.iter().enumerate().map(variable).collect::<Outcome<Vec<Var>>>()?;
    if !input.is_empty() && !variables.contains(&Var::Input(0)) {
        return Err(argument
            .problem(&format!("must take the field's magnitude as a parameter named `{input}`"))
            .help(format!("for example: |{input}| {input} + 0.1 * {input}^3"))
            .into());
    }
    Ok((variables, position))
}

/// A copy that shares no variable with the script.
fn frozen(value: &Dynamic, depth: usize) -> Outcome<Dynamic> {
    let value = value.flatten_clone();
    if depth > DEEPEST_CAPTURE || value.is_shared() {
        return Err(Problem::new("the closure captures itself, or a variable that is in use")
            .help("write a recursive closure as a function: `fn name(x) { ... }`"));
    }
    let inner = |value: &Dynamic| frozen(value, depth + 1);
    Ok(if let Some(array) = value.peek::<Array>() {
        array.iter().map(inner).collect::<Outcome<Array>>()?.into()
    } else if let Some(map) = value.peek::<Map>() {
        map.iter().map(|(key, value)| Ok((key.clone(), inner(value)?))).collect::<Outcome<Map>>()?.into()
    } else if let Some(pointer) = value.peek::<FnPtr>() {
        pointer.clone().set_curry(pointer.iter_curry().map(inner).collect::<Outcome<Array>>()?).clone().into()
    } else {
        value
    })
}

impl Closure {
    fn new(argument: Argument, pointer: &FnPtr, input: &'static str, output: Output) -> Fallible<Closure> {
        if trace::is_active() {
            return Err(trace::abandon("it builds another object from a closure"));
        }
        let (Call { context, session, .. }, (variables, position)) = (argument.call, bind(argument, pointer, input)?);
        let pointer: FnPtr = frozen(&pointer.clone().into(), 0)?.cast();
        let traced = match trace::trace(&variables, &|symbols| {
            Ok(output.accept(pointer.call_raw(context, None, symbols)?.flatten()))
        }) {
            Ok(formula) => Ok(formula),
            Err(Failure::Untraceable(reason, position)) => Err((reason, position)),
            Err(Failure::Error(error)) if explain::is_certain(&error, session) => return Err(error),
            Err(Failure::Error(error)) => Err(explain::why_untraceable(&error)),
        };
        let context = context.store_data();
        let closure = Closure {
            output,
            pointer,
            context,
            session: Arc::clone(session),
            variables,
            input,
            position,
            traced,
            interpreted: OnceLock::new(),
        };
        // No path gives a number: the interpreter can say why.
        if closure.traced.as_ref().is_ok_and(|formula| formula.as_constant().is_some_and(f64::is_nan)) {
            closure.interpret(argument.name, &[0.0; 5])?;
        }
        Ok(closure)
    }

    fn interpret(&self, name: &str, point: &Point) -> Fallible<f64> {
        let engine = self.session.engine()?;
        let slot = |var: &Var| Var::OF_POINT.iter().position(|known| known == var).unwrap_or(0);
        let arguments: Vec<Dynamic> = self.variables.iter().map(|var| point[slot(var)].into()).collect();
        let context = self.context.create_context(&engine);
        let result = self.pointer.call_raw(&context, None, arguments)?.flatten();
        plain(&self.output.accept(result.clone())).ok_or_else(|| {
            let names = [AXES[0], AXES[1], AXES[2], "t", self.input];
            let place: Vec<String> = self
                .variables
                .iter()
                .map(|var| format!("{} = {}", names[slot(var)], number(point[slot(var)])))
                .collect();
            let gives = with_article(engine.map_type_name(result.type_name()));
            let problem = Problem::new(format!(
                "the closure for {name} must give {}, but gives {gives} at {}",
                if self.output == Output::Truth { "true or false" } else { "a number" },
                place.join(", ")
            ));
            let help = if result.is_array() {
                "a tensor is an array of closures, not a closure that gives an array"
            } else if result.is_bool() {
                "choose between two numbers with `if condition { a } else { b }`"
            } else {
                "a closure gives its last expression; an `if` needs its `else`"
            };
            Fault { problem: problem.help(help), origin: self.position }.into()
        })
    }

    fn compile(self: &Arc<Self>, name: &str, region: &Region) -> Fallible<Formula> {
        let points: Vec<Point> = (0..CHECKS).map(|index| region.point(index)).collect();
        let value_at = |point| match self.interpret(name, point) {
            Err(error) if arithmetic::lacks_order(&error) => Err(error),
            outcome => Ok(outcome.unwrap_or(f64::NAN)),
        };
        let expected: Vec<f64> = self.session.quietly(|| points.iter().map(value_at).collect::<Fallible<_>>())?;
        if expected.iter().all(|value| value.is_nan()) {
            self.interpret(name, &points[0])?;
        }
        let (reason, position) = match &self.traced {
            Err(failure) => failure.clone(),
            Ok(formula) => {
                let floor = 1e-12
                    * expected
                        .iter()
                        .filter(|value| value.is_finite())
                        .fold(0.0, |largest: f64, value| largest.max(value.abs()));
                let agree =
                    |a: f64, b: f64| a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() <= 1e-9 * b.abs() + floor;
                match points.iter().zip(&expected).find(|&(point, &expected)| !agree(formula.at(point), expected)) {
                    None => return Ok(formula.with_jumps_shown(region.intervals())),
                    Some((point, &expected)) => (
                        format!(
                            "its traced formula gives {} where the interpreter gives {}",
                            number(formula.at(point)),
                            number(expected)
                        ),
                        Position::NONE,
                    ),
                }
            }
        };
        let warning =
            Problem::new(format!("the closure for {name} cannot be compiled, so the interpreter runs it: {reason}"));
        let help = "the result is right, but sampling is hundreds of times slower, and jumps in space are not averaged";
        self.session.warn_once(self.pointer.fn_name(), &warning.help(help), position.or_else(self.position));

        // A parameter for an axis that the grid lacks is fine, if the closure makes no use of it.
        let is_used = |var: &Var| match *var {
            Var::Space(axis) if region.space[axis].is_none() => {
                points.iter().zip(&expected).any(|(&(mut point), expected)| {
                    point[axis] = 0.37;
                    self.session.quietly(|| self.interpret(name, &point)).unwrap_or(f64::NAN).to_bits()
                        != expected.to_bits()
                })
            }
            _ => true,
        };
        let used: Vec<Var> = self.variables.iter().copied().filter(is_used).collect();
        let closure = Arc::clone(self);
        let external = self
            .interpreted
            .get_or_init(|| External::Opaque(Arc::new(move |point| closure.interpret("", point).unwrap_or(f64::NAN))));
        Ok(Graph::default().call(external, &used).formula())
    }
}
