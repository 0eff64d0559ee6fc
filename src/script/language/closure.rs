//! A script's closure as a formula: traced, checked against the interpreter, and left to the
//! interpreter if either fails.

#![expect(deprecated, reason = "Rhai marks its stored call contexts, which are volatile, this way")]

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use num_complex::Complex64;
use rhai::{Dynamic, EvalAltResult, FnPtr, Position};

use super::binding::{bind, frozen};
use super::call::{Argument, Call};
use super::fault::{Fallible, Fault};
use super::real_only::{complex_for_real, is_always_real};
use super::session::Session;
use super::trace::{self, Failure};
use super::values::{plain_complex, with_article};
use super::{arithmetic, explain};
use crate::expr::{Deps, External, Formula, Graph, Interval, Point, Var};
use crate::model::{AXES, Grid, Problem};
use crate::text::{complex_number, number};

/// How many points a formula is checked at.
const CHECKS: usize = 48;
/// How many points are searched for a complex value to name in an error.
const SEARCHES: usize = 5000;

/// A number or a closure, as given for an option.
#[derive(Clone)]
pub enum Function {
    Constant(Complex64),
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
    /// The formulas of its real and imaginary part, or why there are none and where.
    traced: Result<[Formula; 2], (String, Position)>,
    /// Whether it has given a complex number so far.
    is_complex: AtomicBool,
    /// The interpreter's value, which fails unless it is real.
    interpreted: OnceLock<External>,
    interpreted_parts: OnceLock<[External; 2]>,
}

/// How a closure will run.
enum Form<'a> {
    Traced(&'a [Formula; 2]),
    /// With the variables that it uses.
    Interpreted(Vec<Var>),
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
            Err(_) if argument.value.is::<Complex64>() => match argument.complex()? {
                value if value.im != 0.0 && is_always_real(argument.name) => {
                    Err(complex_for_real(argument.name, Some(value), "").into())
                }
                value => Ok(Function::Constant(value)),
            },
            Err(_) if argument.any_number().is_ok() => Ok(Function::Constant(argument.number()?.into())),
            Err(_) => Err(argument.expected("a number or a closure").into()),
        }
    }

    /// The formula to run, which must be real. `name` is the option that it was given for.
    pub fn compile(&self, name: &str, region: &Region) -> Fallible<Formula> {
        match self {
            Function::Constant(value) if value.im == 0.0 => Ok(Formula::constant(value.re)),
            Function::Constant(value) => Err(complex_for_real(name, Some(*value), "").into()),
            Function::Closure(closure) => closure.compile(name, region),
        }
    }

    /// The formulas of the real and the imaginary part. The second is zero for a real number or a traced real closure.
    pub fn compile_complex(&self, name: &str, region: &Region) -> Fallible<[Formula; 2]> {
        match self {
            Function::Constant(value) => Ok([value.re, value.im].map(Formula::constant)),
            Function::Closure(closure) => closure.compile_complex(name, region),
        }
    }

    /// Whether it gives complex numbers; if the interpreter runs it, whether it has given one so far.
    pub fn is_complex(&self) -> bool {
        match self {
            Function::Constant(value) => value.im != 0.0,
            Function::Closure(closure) => closure.is_complex.load(Ordering::Relaxed),
        }
    }

    /// The formula as text, and how it will run.
    pub fn summary(&self) -> String {
        match self {
            Function::Constant(value) => complex_number(*value),
            Function::Closure(closure) => match &closure.traced {
                Ok([re, im]) if im.is_zero() => format!("{}  (compiled)", re.text(closure.input)),
                Ok([re, im]) => format!("complex({}, {})  (compiled)", re.text(closure.input), im.text(closure.input)),
                Err((reason, _)) => format!("a closure  (interpreted: {reason})"),
            },
        }
    }

    /// The closure's own error at a point where it gave a bad value, if it has one.
    pub fn error_at(&self, name: &str, point: &Point) -> Option<Box<EvalAltResult>> {
        let Function::Closure(closure) = self else { return None };
        match closure.interpreted.get() {
            Some(_) => closure.interpret_real(name, point).err(),
            None => closure.interpret(name, point).err(),
        }
    }
}

fn slot(var: &Var) -> usize {
    Var::OF_POINT.iter().position(|known| known == var).unwrap_or(0)
}

impl Closure {
    fn new(argument: Argument, pointer: &FnPtr, input: &'static str, output: Output) -> Fallible<Closure> {
        if trace::is_active() {
            return Err(trace::abandon("it builds another object from a closure"));
        }
        let (Call { context, session, .. }, (variables, position)) = (argument.call, bind(argument, pointer, input)?);
        let pointer: FnPtr = frozen(&pointer.clone().into(), 0)?.cast();
        let traced =
            trace::trace(&variables, &|symbols| Ok(output.accept(pointer.call_raw(context, None, symbols)?.flatten())));
        let is_complex = traced.as_ref().is_ok_and(|traced| traced.is_complex).into();
        let traced = match traced {
            Ok(traced) => Ok(traced.parts),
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
            is_complex,
            interpreted: OnceLock::new(),
            interpreted_parts: OnceLock::new(),
        };
        // No path gives a number: the interpreter can say why.
        if closure.traced.as_ref().is_ok_and(|[re, _]| re.as_constant().is_some_and(f64::is_nan)) {
            closure.interpret(argument.name, &[0.0; 5])?;
        }
        Ok(closure)
    }

    /// Such as "x = 2, t = 0": the values of some of its parameters.
    fn place(&self, point: &Point, shown: Deps) -> String {
        let names = [AXES[0], AXES[1], AXES[2], "t", self.input];
        let shown = self.variables.iter().filter(|&&var| shown.meets(Deps::of(var)));
        Vec::from_iter(shown.map(|var| format!("{} = {}", names[slot(var)], number(point[slot(var)])))).join(", ")
    }

    fn interpret(&self, name: &str, point: &Point) -> Fallible<Complex64> {
        let engine = self.session.engine()?;
        let arguments: Vec<Dynamic> = self.variables.iter().map(|var| point[slot(var)].into()).collect();
        let context = self.context.create_context(&engine);
        let result = self.pointer.call_raw(&context, None, arguments)?.flatten();
        if result.is::<Complex64>() {
            self.is_complex.store(true, Ordering::Relaxed);
        }
        plain_complex(&self.output.accept(result.clone())).ok_or_else(|| {
            let gives = with_article(engine.map_type_name(result.type_name()));
            let problem = Problem::new(format!(
                "the closure for {name} must give {}, but gives {gives} at {}",
                if self.output == Output::Truth { "true or false" } else { "a number" },
                self.place(point, self.deps())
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

    fn deps(&self) -> Deps {
        self.variables.iter().fold(Deps::NONE, |deps, &var| deps | Deps::of(var))
    }

    fn interpret_real(&self, name: &str, point: &Point) -> Fallible<f64> {
        match self.interpret(name, point)? {
            Complex64 { re, im: 0.0 } => Ok(re),
            value => Err(self.not_real(name, Some(value), &self.place(point, self.deps()))),
        }
    }

    fn not_real(&self, name: &str, value: Option<Complex64>, place: &str) -> Box<EvalAltResult> {
        Fault { problem: complex_for_real(name, value, place), origin: self.position }.into()
    }

    fn compile(self: &Arc<Self>, name: &str, region: &Region) -> Fallible<Formula> {
        match self.form(name, region, true)? {
            Form::Traced([re, im]) if im.is_zero() => Ok(re.with_jumps_shown(region.intervals())),
            Form::Traced([re, im]) => {
                let found = (0..SEARCHES).map(|index| region.point(index)).find(|point| im.at(point).abs() > 0.0);
                let place = found.map_or(String::new(), |point| self.place(&point, re.deps() | im.deps()));
                Err(self.not_real(name, found.map(|point| Complex64::new(re.at(&point), im.at(&point))), &place))
            }
            Form::Interpreted(used) => {
                let closure = Arc::clone(self);
                let value = move |point: &Point| closure.interpret_real("", point).unwrap_or(f64::NAN);
                Ok(Graph::default()
                    .call(self.interpreted.get_or_init(|| External::Opaque(Arc::new(value))), &used)
                    .formula())
            }
        }
    }

    fn compile_complex(self: &Arc<Self>, name: &str, region: &Region) -> Fallible<[Formula; 2]> {
        let external = |part: fn(Complex64) -> f64| {
            let closure = Arc::clone(self);
            External::Opaque(Arc::new(move |point| closure.interpret("", point).map_or(f64::NAN, part)))
        };
        Ok(match self.form(name, region, false)? {
            Form::Traced(parts) => parts.each_ref().map(|part| part.with_jumps_shown(region.intervals())),
            Form::Interpreted(used) => {
                let parts = self.interpreted_parts.get_or_init(|| [external(|z| z.re), external(|z| z.im)]);
                parts.each_ref().map(|part| Graph::default().call(part, &used).formula())
            }
        })
    }

    /// Checks the traced formulas against the interpreter, and warns if that has to run the closure.
    fn form(&self, name: &str, region: &Region, must_be_real: bool) -> Fallible<Form<'_>> {
        let (points, invalid) = (Vec::from_iter((0..CHECKS).map(|index| region.point(index))), f64::NAN.into());
        let value_at = |point| match self.interpret(name, point) {
            Err(error) if arithmetic::lacks_order(&error) => Err(error),
            outcome => Ok(outcome.unwrap_or(invalid)),
        };
        let expected: Vec<Complex64> = self.session.quietly(|| points.iter().map(value_at).collect::<Fallible<_>>())?;
        if expected.iter().all(|value| value.is_nan()) {
            self.interpret(name, &points[0])?;
        }
        let (reason, position) = match &self.traced {
            Err(failure) => failure.clone(),
            Ok(parts) => match disagreement(parts, &points, &expected) {
                None => return Ok(Form::Traced(parts)),
                Some(reason) => (reason, Position::NONE),
            },
        };
        if let Some(index) = expected.iter().position(|value| must_be_real && value.im.abs() > 0.0) {
            self.interpret_real(name, &points[index])?;
        }
        let warning =
            Problem::new(format!("the closure for {name} cannot be compiled, so the interpreter runs it: {reason}"));
        let help = "the result is right, but sampling is hundreds of times slower, and jumps in space are not averaged";
        self.session.warn_once(self.pointer.fn_name(), &warning.help(help), position.or_else(self.position));

        // A parameter for an axis that the grid lacks is fine, if the closure makes no use of it.
        let is_used = |var: &Var| match *var {
            Var::Space(axis) if region.space[axis].is_none() => {
                points.iter().zip(&expected).any(|(&(mut point), expected)| {
                    point[axis] = 0.37;
                    let moved = self.session.quietly(|| self.interpret(name, &point)).unwrap_or(invalid);
                    [moved.re, moved.im].map(f64::to_bits) != [expected.re, expected.im].map(f64::to_bits)
                })
            }
            _ => true,
        };
        Ok(Form::Interpreted(self.variables.iter().copied().filter(is_used).collect()))
    }
}

/// How traced formulas differ from the interpreter's values, if by more than rounding.
fn disagreement([re, im]: &[Formula; 2], points: &[Point], expected: &[Complex64]) -> Option<String> {
    let sizes = expected.iter().map(|value| value.norm()).filter(|size| size.is_finite());
    let floor = 1e-12 * sizes.fold(0.0, f64::max);
    let agree =
        |a: Complex64, b: Complex64| a == b || (a.is_nan() && b.is_nan()) || (a - b).norm() <= 1e-9 * b.norm() + floor;
    let traced = points.iter().map(|point| Complex64::new(re.at(point), im.at(point)));
    let (traced, &expected) = traced.zip(expected).find(|&(traced, &expected)| !agree(traced, expected))?;
    let [traced, expected] = [traced, expected].map(complex_number);
    Some(format!("its traced formula gives {traced} where the interpreter gives {expected}"))
}
