//! How native functions are registered, and how they read their arguments. Every argument arrives
//! untyped, so that a wrong one gets a message about itself, not "function not found".

use std::any::TypeId;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use num_complex::Complex64;
use rhai::{Array, Dynamic, Engine, FnPtr, Map, NativeCallContext};

use super::fault::Fallible;
use super::session::Session;
use super::values::{ComplexFieldHandle, Peek, plain, plain_complex, with_article};
use crate::files::Provenance;
use crate::model::{Named, Outcome, Problem};
use crate::run::{Activity, Host, Job};
use crate::script::help::{choices, records};
use crate::text::{complex_number, number};

/// A value of this program's own that scripts can hold.
pub trait Object: Clone + Send + Sync + 'static {
    /// What `type_of` says.
    const NAME: &str;

    /// What `print` says.
    fn summary(&self) -> String;
}

pub struct Registry<'a> {
    pub engine: &'a mut Engine,
    pub session: &'a Arc<Session>,
    /// The public names, to be checked against the help records.
    pub names: Vec<String>,
}

/// What a native function counts as. The quick ones count as whatever calls them.
fn activity_of(function: &str) -> Option<Activity> {
    Some(match function {
        "medium" | "pulse" | "source" | "wave_source" | "solver" | "add" | "set_medium" => Activity::SetUp,
        "run_until" | "run_until_decayed" | "spectra" | "scattering" => Activity::Steps,
        "modes" | "forward" | "backward" => Activity::Analysis,
        "record" => Activity::Frames,
        "field" | "energy" | "exact" | "sample" | "resample" | "spectrum" | "spectrogram" | "resonances" | "bands" => {
            Activity::Analysis
        }
        "plot" | "show" => Activity::Pictures,
        "save" | "load" | "table" | "checkpoint" | "restore" | "resume" => Activity::Files,
        _ => return None,
    })
}

type Native = Arc<dyn Fn(&Call) -> Fallible<Dynamic> + Send + Sync>;

impl Registry<'_> {
    fn add(&mut self, name: &str, receiver: TypeId, arities: RangeInclusive<usize>, body: Native) {
        self.names.push(name.into());
        for arity in arities {
            let types: Vec<TypeId> =
                (0..arity).map(|index| if index == 0 { receiver } else { TypeId::of::<Dynamic>() }).collect();
            let (session, body) = (self.session.clone(), body.clone());
            let activity = activity_of(name);
            self.engine.register_raw_fn(name, types, move |context, arguments| {
                let arguments = arguments.iter().map(|argument| argument.flatten_clone()).collect();
                let call = Call { context: &context, session: &session, arguments };
                activity.map_or_else(|| body(&call), |activity| session.job.timings.charge(activity, || body(&call)))
            });
        }
    }

    pub fn function<R: Clone + Send + Sync + 'static>(
        &mut self,
        name: &str,
        arities: RangeInclusive<usize>,
        body: impl Fn(&Call) -> Fallible<R> + Send + Sync + 'static,
    ) {
        self.method::<Dynamic, R>(name, arities, move |_, call| body(call));
    }

    /// `arities` count the receiver.
    pub fn method<T: Clone + Send + Sync + 'static, R: Clone + Send + Sync + 'static>(
        &mut self,
        name: &str,
        arities: RangeInclusive<usize>,
        body: impl Fn(&T, &Call) -> Fallible<R> + Send + Sync + 'static,
    ) {
        let body = move |call: &Call| {
            let receiver = call
                .arguments
                .first()
                .unwrap_or(&Dynamic::UNIT)
                .read_lock::<T>()
                .ok_or("the receiver has another type")?;
            body(&receiver, call).map(Dynamic::from)
        };
        self.add(name, TypeId::of::<T>(), arities, Arc::new(body));
    }

    /// A value that reads as `object.name`, and as `object.name()` too.
    pub fn property<T: Object, R: Clone + Send + Sync + 'static>(
        &mut self,
        name: &str,
        body: impl Fn(&T) -> Fallible<R> + Clone + Send + Sync + 'static,
    ) {
        for spelling in [name.to_owned(), format!("get${name}")] {
            let body = body.clone();
            self.method(&spelling, 1..=1, move |object: &T, _| body(object));
        }
    }

    pub fn object<T: Object>(&mut self) {
        self.engine.register_type_with_name::<T>(T::NAME);
        for name in ["to_string", "to_debug", "print", "debug"] {
            self.engine.register_fn(name, |object: &mut T| object.summary());
        }
    }
}

pub struct Call<'a> {
    pub context: &'a NativeCallContext<'a>,
    pub session: &'a Arc<Session>,
    pub arguments: Vec<Dynamic>,
}

impl Host for Call<'_> {
    fn job(&self) -> &Job {
        &self.session.job
    }

    fn provenance(&self) -> Provenance {
        let state = self.session.state();
        Provenance { script: state.script.clone(), parameters: state.parameters.json() }
    }

    fn warn(&self, warning: &Problem) {
        self.session.warn(warning, self.context.call_position());
    }

    fn progress(&self, start: f64, t: f64, end: f64) {
        self.session.console.progress(start, t, end);
    }

    fn end_progress(&self) {
        self.session.console.end_progress();
    }
}

impl<'a> Call<'a> {
    /// The argument at `index`, called `what` in messages.
    pub fn argument(&'a self, index: usize, what: &'a str) -> Argument<'a> {
        Argument {
            call: self,
            value: self.arguments.get(index).unwrap_or(&Dynamic::UNIT),
            name: what,
            is_option: false,
        }
    }

    /// The map at `index`, or none if the call is shorter. Its keys must be options of the help record `record`.
    pub fn options(&'a self, index: usize, record: &'a str) -> Outcome<Options<'a>> {
        static NONE: Map = Map::new();
        let map = match self.arguments.get(index) {
            Some(value) => value.peek().ok_or_else(|| {
                self.argument(index, &format!("the options of `{record}`"))
                    .expected("a map, written `#{ name: value }`")
            })?,
            None => &NONE,
        };
        let known: Vec<&str> = records::find(record)
            .map(|record| record.options.iter().map(|option| option.name).collect())
            .unwrap_or_default();
        match map.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(Problem::new(format!("`{record}` has no option `{key}`"))
                .help(choices(key, &known, "`", "its options are"))
                .about(key.as_str())),
            None => Ok(Options { call: self, map, record }),
        }
    }

    /// A loop that makes the same mistake again and again is told once.
    pub fn warn_each(&self, warnings: impl IntoIterator<Item = Problem>) {
        for warning in warnings {
            self.session.warn_once(&warning.message, &warning, self.context.call_position());
        }
    }

    /// A value's type, with its article.
    pub fn describe(&self, value: &Dynamic) -> String {
        match self.context.engine().map_type_name(value.type_name()) {
            "i64" | "f64" if value.is_variant() => "a number that depends on a closure's arguments".into(),
            "i64" | "f64" => format!("the number {}", number(plain(value).unwrap_or(f64::NAN))),
            "string" | "char" => format!("the text \"{}\"", value.to_string().chars().take(40).collect::<String>()),
            "complex number" if value.is::<Complex64>() => {
                format!("the complex number {}", complex_number(value.clone_cast()))
            }
            "bool" => format!("`{value}`"),
            "array" => format!("an array of {}", value.peek::<Array>().map_or(0, Vec::len)),
            other => with_article(other),
        }
    }
}

pub struct Options<'a> {
    call: &'a Call<'a>,
    pub map: &'a Map,
    record: &'a str,
}

impl<'a> Options<'a> {
    pub fn get(&self, name: &'a str) -> Option<Argument<'a>> {
        self.map.get(name).map(|value| Argument { call: self.call, value, name, is_option: true })
    }

    pub fn has(&self, name: &str) -> bool {
        self.map.contains_key(name)
    }

    pub fn read<T>(&self, name: &'a str, read: impl FnOnce(Argument<'a>) -> Outcome<T>) -> Outcome<Option<T>> {
        self.get(name).map(read).transpose()
    }

    pub fn require(&self, name: &'a str) -> Outcome<Argument<'a>> {
        let usage =
            || records::find(self.record).map_or(String::new(), |record| format!("for example: {}", record.usages[0]));
        self.get(name).ok_or_else(|| Problem::new(format!("`{}` needs the option `{name}`", self.record)).help(usage()))
    }

    /// Refuses any of `names`, which have no meaning `context`.
    pub fn refuse(&self, names: &[&str], context: &str) -> Outcome<()> {
        names
            .iter()
            .find(|name| self.has(name))
            .map_or(Ok(()), |name| Err(Problem::new(format!("`{name}` has no meaning {context}")).about(*name)))
    }
}

#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub call: &'a Call<'a>,
    pub value: &'a Dynamic,
    pub name: &'a str,
    pub is_option: bool,
}

impl<'a> Argument<'a> {
    pub fn problem(self, complaint: &str) -> Problem {
        if self.is_option {
            Problem::new(format!("`{}` {complaint}", self.name)).about(self.name)
        } else {
            Problem::new(format!("{} {complaint}", self.name))
        }
    }

    pub fn expected(self, wanted: &str) -> Problem {
        let problem = self.problem(&format!("must be {wanted}, but is {}", self.call.describe(self.value)));
        match self.value.is::<Complex64>() || self.value.is::<ComplexFieldHandle>() {
            true => problem.help("it must be real: take `.re`, `.im` or `abs(..)`"),
            false => problem,
        }
    }

    /// Part of this argument, under the same name.
    pub fn part(self, value: &'a Dynamic) -> Argument<'a> {
        Argument { value, ..self }
    }

    fn number_where(self, wanted: &str, accept: impl FnOnce(f64) -> bool) -> Outcome<f64> {
        plain(self.value).filter(|&value| !self.value.is_bool() && accept(value)).ok_or_else(|| self.expected(wanted))
    }

    /// Infinity and NaN too.
    pub fn any_number(self) -> Outcome<f64> {
        self.number_where("a number", |_| true)
    }

    pub fn number(self) -> Outcome<f64> {
        self.any_number().and(self.number_where("finite", f64::is_finite))
    }

    /// A finite number, real or complex.
    pub fn complex(self) -> Outcome<Complex64> {
        let value =
            plain_complex(self.value).filter(|_| !self.value.is_bool()).ok_or_else(|| self.expected("a number"))?;
        if value.is_finite() { Ok(value) } else { Err(self.problem("must be finite")) }
    }

    pub fn positive(self) -> Outcome<f64> {
        self.number_where("a positive number", |value| value > 0.0 && value.is_finite())
    }

    pub fn count(self) -> Outcome<usize> {
        self.number_where("a whole number, 1 or more", |value| {
            value >= 1.0 && value.is_finite() && (value - value.round()).abs() < 1e-9 * value.min(1e3)
        })
        .map(|value| value.round() as usize)
    }

    pub fn flag(self) -> Outcome<bool> {
        self.value.as_bool().map_err(|_| self.expected("true or false"))
    }

    pub fn text(self) -> Outcome<String> {
        self.value.clone().into_string().map_err(|_| self.expected("a text in quotes"))
    }

    pub fn path(self) -> Outcome<PathBuf> {
        let text = self.text()?;
        let home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
        if text.is_empty() { Err(self.problem("is empty")) } else { Ok(home.unwrap_or(text.into())) }
    }

    /// A path to read. One that is not in the working folder may be beside the script.
    pub fn input_path(self) -> Outcome<PathBuf> {
        let (path, place) = (self.path()?, self.call.session.place(self.call.context.call_position(), 0));
        let beside = place.map(|place| place.source.folder.join(&path));
        Ok(beside.filter(|beside| !path.exists() && beside.exists()).unwrap_or(path))
    }

    pub fn choice<T: Named>(self) -> Outcome<T> {
        let known: Vec<&str> = T::NAMES.iter().map(|entry| entry.0).collect();
        let typed = self.text().map_err(|problem| problem.help(choices("", &known, "\"", "the choices are")))?;
        let found = T::NAMES.iter().find(|entry| entry.0 == typed).map(|entry| entry.1);
        found.ok_or_else(|| {
            self.problem(&format!("cannot be \"{typed}\"")).help(choices(&typed, &known, "\"", "the choices are"))
        })
    }

    pub fn array(self) -> Option<Vec<Argument<'a>>> {
        self.value.peek::<Array>().map(|items| items.iter().map(|item| self.part(item)).collect())
    }

    /// The items of an array, or a single value as one item; at least one.
    pub fn each<T>(self, read: impl Fn(Argument<'a>) -> Outcome<T>) -> Outcome<Vec<T>> {
        match self.array() {
            Some(items) if items.is_empty() => Err(self.problem("is an empty array")),
            items => items.unwrap_or(vec![self]).into_iter().map(read).collect(),
        }
    }

    pub fn pair(self) -> Outcome<[f64; 2]> {
        match self.array().as_deref() {
            Some(&[low, high]) => Ok([low.number()?, high.number()?]),
            _ => Err(self.expected("two numbers, [low, high]")),
        }
    }

    /// A pair with low < high.
    pub fn range(self) -> Outcome<[f64; 2]> {
        let [low, high] = self.pair()?;
        if low < high {
            Ok([low, high])
        } else {
            Err(self
                .problem(&format!("is [{}, {}], which is empty", number(low), number(high)))
                .help("write it as [low, high], with low < high"))
        }
    }

    pub fn as_object<T: Object>(self) -> Option<&'a T> {
        self.value.peek()
    }

    pub fn object<T: Object>(self) -> Outcome<&'a T> {
        self.as_object().ok_or_else(|| self.expected(&with_article(T::NAME)))
    }

    pub fn closure(self) -> Outcome<&'a FnPtr> {
        self.value.peek().ok_or_else(|| self.expected("a closure"))
    }
}
