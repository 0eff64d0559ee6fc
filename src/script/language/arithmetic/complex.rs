//! Operators and elementary functions where a complex number, symbol or field takes part.

use std::any::TypeId;

use ndarray::{ArrayD, Zip};
use num_complex::Complex64;
use rhai::{Dynamic, Engine};

use super::comparison::pairs;
use super::labels::{label_of_function, label_of_operation};
use crate::analysis::{ComplexField, Field};
use crate::expr::{Binary, Parts, Real, Unary};
use crate::model::Problem;
use crate::script::language::trace::{self, ComplexSymbol, Symbol};
use crate::script::language::{ComplexFieldHandle, Fallible, FieldHandle, Peek, plain_complex, with_article};

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    /// a + ib.
    Join,
}

impl Operator {
    fn on<T: Real>(self, a: Parts<T>, b: Parts<T>) -> Parts<T> {
        match self {
            Operator::Add => a + b,
            Operator::Sub => a - b,
            Operator::Mul => a * b,
            Operator::Div => a / b,
            Operator::Pow => a.pow(b),
            Operator::Join => a + b.times_i(),
        }
    }
}

/// A real number from a complex one.
#[derive(Clone, Copy)]
enum Reading {
    Re,
    Im,
    Abs,
    Arg,
}

impl Reading {
    fn of<T: Real>(self, value: Parts<T>) -> T {
        match self {
            Reading::Re => value.re,
            Reading::Im => value.im,
            Reading::Abs if value.im.known() == Some(0.0) => value.re.apply(Unary::Abs),
            Reading::Abs => value.abs(),
            Reading::Arg => value.arg(),
        }
    }

    fn of_field(self, field: &ComplexField) -> Field {
        match self {
            Reading::Re => field.real(),
            Reading::Im => field.imaginary(),
            Reading::Abs => field.magnitude(),
            Reading::Arg => field.phase(),
        }
    }
}

/// A field of either kind: what says where it lies, and its values.
fn spread(value: &Dynamic) -> Option<(&Field, ArrayD<Complex64>)> {
    let real = || value.peek().map(|FieldHandle(field)| (&**field, field.values.mapv(Complex64::from)));
    value.peek().map(|ComplexFieldHandle(field)| (&field.re, field.values())).or_else(real)
}

fn field_like(model: &Field, name: String, values: &ArrayD<Complex64>) -> Dynamic {
    ComplexField::like(&model.with_values(name, ArrayD::zeros(Vec::new())), values).into()
}

fn binary(symbol: &str, operator: Operator, a: &Dynamic, b: &Dynamic) -> Fallible<Dynamic> {
    let (a, b) = (&a.flatten_clone(), &b.flatten_clone());
    let on = |a: Complex64, b: Complex64| Complex64::from(operator.on(a.into(), b.into()));
    let (model, values) = match (spread(a), spread(b), plain_complex(a), plain_complex(b)) {
        (.., Some(a), Some(b)) => return Ok(Dynamic::from(on(a, b))),
        (Some((model, a)), Some((other, b)), ..) => {
            model.require_same_points(other)?;
            (model, Zip::from(&a).and(&b).map_collect(|&a, &b| on(a, b)))
        }
        (Some((model, a)), _, _, Some(b)) => (model, a.mapv(|a| on(a, b))),
        (_, Some((model, b)), Some(a), _) => (model, b.mapv(|b| on(a, b))),
        _ => return trace::compute_complex([a, b], |[a, b]| operator.on(a, b)),
    };
    Ok(field_like(model, label_of_operation(symbol, [a, b]), &values))
}

/// An elementary function; or the conjugate, for none.
fn unary(name: &str, function: Option<Unary>, a: &Dynamic) -> Fallible<Dynamic> {
    fn on<T: Real>(function: Option<Unary>, value: Parts<T>) -> Parts<T> {
        function.and_then(|function| value.apply(function)).unwrap_or(value.conj())
    }
    let (a, on_number) = (&a.flatten_clone(), |value: Complex64| Complex64::from(on(function, value.into())));
    match (plain_complex(a), spread(a)) {
        (Some(value), _) => Ok(Dynamic::from(on_number(value))),
        (_, Some((model, values))) => Ok(field_like(model, label_of_function(name, model), &values.mapv(on_number))),
        _ => trace::compute_complex([a], |[a]| on(function, a)),
    }
}

fn read(reading: Reading, a: &Dynamic) -> Fallible<Dynamic> {
    let a = &a.flatten_clone();
    let field = match (plain_complex(a), a.peek(), a.peek()) {
        (Some(value), ..) => return Ok(reading.of(value.into()).into()),
        (_, Some(ComplexFieldHandle(field)), _) => reading.of_field(field),
        (.., Some(FieldHandle(field))) => reading.of_field(&Field::clone(field).into()),
        _ => return trace::compute_from_complex([a], |[a]| reading.of(a)),
    };
    Ok(Dynamic::from(FieldHandle::from(field)))
}

fn are_equal(a: &Dynamic, b: &Dynamic) -> Fallible<bool> {
    let (a, b) = (&a.flatten_clone(), &b.flatten_clone());
    if let (Some(a), Some(b)) = (plain_complex(a), plain_complex(b)) {
        return Ok(a == b);
    }
    trace::decide(&trace::compute_from_complex([a, b], |[a, b]| {
        a.re.combine(Binary::Equal, b.re).and(a.im.combine(Binary::Equal, b.im))
    })?)
}

/// The numbers, then the symbol, then the field.
fn real_types() -> [TypeId; 5] {
    [
        TypeId::of::<bool>(),
        TypeId::of::<i64>(),
        TypeId::of::<f64>(),
        TypeId::of::<Symbol>(),
        TypeId::of::<FieldHandle>(),
    ]
}

fn complex_types() -> [TypeId; 3] {
    [TypeId::of::<Complex64>(), TypeId::of::<ComplexSymbol>(), TypeId::of::<ComplexFieldHandle>()]
}

pub fn register(engine: &mut Engine) {
    engine.register_fn("__imaginary", |im: f64| Complex64::new(0.0, im));
    register_operators(engine);
    register_functions(engine);
    engine.register_type_with_name::<ComplexSymbol>("complex number");
    for name in ["to_string", "to_debug", "print", "debug"] {
        engine.register_raw_fn::<()>(name, [TypeId::of::<ComplexSymbol>()], |_, _| {
            Err(trace::abandon("it turns an argument into text"))
        });
    }
}

fn register_operators(engine: &mut Engine) {
    let (real, complex) = (real_types(), complex_types());
    let has = |pair: &[TypeId; 2], kinds: &[TypeId]| pair.iter().any(|kind| kinds.contains(kind));
    let (symbols, fields) = ([real[3], complex[1]], [real[4], complex[2]]);
    use Operator::*;
    for pair in
        pairs(&[&real[..], &complex].concat()).iter().filter(|pair| !(has(pair, &symbols) && has(pair, &fields)))
    {
        engine.register_raw_fn("complex", pair, |_, given| binary("complex", Join, given[0], given[1]));
        if !has(pair, &complex) {
            continue;
        }
        for (name, operator) in [("+", Add), ("-", Sub), ("*", Mul), ("/", Div), ("**", Pow), ("pow", Pow)] {
            engine.register_raw_fn(name, pair, move |_, given| binary(name, operator, given[0], given[1]));
            if name != "pow" {
                engine.register_raw_fn(format!("{name}="), pair, move |_, given| {
                    binary(name, operator, given[0], given[1]).map(|result| *given[0] = result)
                });
            }
        }
        let is_field = has(pair, &fields);
        for (name, wanted) in [("==", true), ("!=", false)] {
            engine.register_raw_fn(name, pair, move |context, given| match is_field {
                true => Err(super::comparison::whole_field(&context)),
                false => Ok(are_equal(given[0], given[1])? == wanted),
            });
        }
    }
}

fn register_functions(engine: &mut Engine) {
    let (real, complex) = (real_types(), complex_types());
    let functions = Unary::NAMED.into_iter().chain([("-", Unary::Neg), ("log", Unary::Ln)]);
    for (name, function) in functions.filter(|entry| entry.1 != Unary::Abs) {
        let is_defined = Parts::real(1.0).apply(function).is_some();
        for kind in complex {
            engine.register_raw_fn(name, [kind], move |context, given| match is_defined {
                true => unary(name, Some(function), given[0]),
                false => {
                    let kind = with_article(context.engine().map_type_name(given[0].type_name()));
                    Err(Problem::new(format!("`{name}` takes real values only, but is given {kind}"))
                        .help("apply it to `.re`, `.im` or `abs(..)`")
                        .into())
                }
            });
        }
    }
    for kind in real[1..].iter().copied().chain(complex) {
        let is_complex = complex.contains(&kind);
        for (name, reading) in [("re", Reading::Re), ("im", Reading::Im), ("abs", Reading::Abs), ("arg", Reading::Arg)]
        {
            engine.register_raw_fn(format!("get${name}"), [kind], move |_, given| read(reading, given[0]));
            if is_complex || name != "abs" {
                engine.register_raw_fn(name, [kind], move |_, given| read(reading, given[0]));
            }
        }
        for name in ["conj", "get$conj"] {
            engine.register_raw_fn(name, [kind], move |_, given| match is_complex {
                true => unary("conj", None, given[0]),
                false => Ok(given[0].clone()),
            });
        }
    }
    for kind in complex {
        engine.register_raw_fn("+", [kind], |_, given| Ok(given[0].clone()));
    }
    engine.register_fn("is_nan", Complex64::is_nan).register_fn("is_finite", Complex64::is_finite);
}
