//! `error` and `convergence`.

use std::time::Instant;

use rhai::{Dynamic, Map};

use super::plot::principal;
use super::sample::sampled;
use super::solver::Sim;
use crate::analysis::{ComplexField, Errors, Field, Study, exact, observe};
use crate::model::{Outcome, Problem};
use crate::script::help::choices;
use crate::script::language::{
    Argument, Call, ComplexFieldHandle, Fallible, FieldHandle, Object, Registry, plain_complex,
};

impl Object for Study {
    const NAME: &str = "study";

    fn summary(&self) -> String {
        self.to_string()
    }
}

pub fn register(registry: &mut Registry) {
    registry.method("error", 2..=2, |FieldHandle(field): &FieldHandle, call| error(&(Field::clone(field), None), call));
    registry.method("error", 2..=2, |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
        error(&(field.re.clone(), Some(field.im.clone())), call)
    });
    registry.object::<Study>();
    registry.function("convergence", 2..=3, convergence);
    let array = |values: &[f64]| Ok(Dynamic::from_iter(values.iter().copied()));
    registry.property("cells", |study: &Study| Ok(Dynamic::from_iter(study.cells.iter().map(|&cells| cells as i64))));
    registry.property("errors", move |study: &Study| array(&study.errors));
    registry.property("orders", move |study: &Study| array(&study.orders()));
    registry.property("seconds", move |study: &Study| array(&study.seconds));
    registry.property("order", |study: &Study| match study.errors.len() {
        1 => Err(Problem::new("two runs that are compared with each other give one error, and no order")
            .help("add a third number of cells, or give a `reference`")
            .into()),
        _ => Ok(study.fit()[0]),
    });
}

/// A field's real part, and its imaginary part if it is complex.
type Compared = (Field, Option<Field>);

fn compared(given: Argument) -> Option<Compared> {
    let complex = || given.as_object().map(|ComplexFieldHandle(field)| (field.re.clone(), Some(field.im.clone())));
    given.as_object().map(|FieldHandle(field)| (Field::clone(field), None)).or_else(complex)
}

fn between(field: &Compared, reference: &Compared) -> Outcome<Errors> {
    let whole =
        |(re, im): &Compared| im.clone().map_or_else(|| re.clone().into(), |im| ComplexField { re: re.clone(), im });
    match (field, reference) {
        ((field, None), (reference, None)) => field.errors(reference),
        _ => whole(field).errors(&whole(reference)),
    }
}

fn error(field: &Compared, call: &Call) -> Fallible<Map> {
    let values = errors(field, call.argument(1, "the reference"))?.values();
    Ok(Errors::NAMES.into_iter().zip(values).map(|(name, value)| (name.into(), value.into())).collect())
}

fn errors(field: &Compared, given: Argument) -> Fallible<Errors> {
    let reference = match (compared(given), given.as_object::<Sim>()) {
        (Some(other), _) => other,
        (_, Some(_)) if field.1.is_some() => {
            return Err(given.problem("of a complex field cannot be a solver").help("give `sim.complex(name)`").into());
        }
        (_, Some(sim)) => (observe(&sim.lock()?.solver, &field.0.name)?, None),
        _ if given.closure().is_err() && plain_complex(given.value).is_none() => {
            return Err(given.expected("a closure, a field or a solver").into());
        }
        _ => sampled(given, "the reference", &field.0)?,
    };
    Ok(between(field, &reference)?)
}

fn convergence(call: &Call) -> Fallible<Study> {
    let (given, run, options) =
        (call.argument(0, "the list of cell counts"), call.argument(1, "the run"), call.options(2, "convergence")?);
    let cells = given.each(Argument::count)?;
    if cells.len() < 2 || !cells.is_sorted_by(|a, b| a < b) {
        return Err(given.problem("must have two or more, rising").into());
    }
    let norm = options.read("norm", Argument::text)?.unwrap_or("l1".into());
    let unknown = || {
        Problem::new(format!("there is no norm \"{norm}\""))
            .help(choices(&norm, &Errors::NAMES, "\"", "the norms are"))
            .about("norm")
    };
    let which = Errors::NAMES.iter().position(|&name| name == norm).ok_or_else(unknown)?;
    let keyword = options.get("reference").map_or(Some("finer".into()), |reference| reference.text().ok());
    if let Some(reference) =
        options.get("reference").filter(|_| !matches!(keyword.as_deref(), None | Some("exact" | "finer")))
    {
        return Err(reference.expected("\"exact\", \"finer\", a closure, a field or a solver").into());
    }

    let (mut name, mut coarser) = (options.read("field", Argument::text)?, None::<Compared>);
    let mut study = Study { norm, ..Study::default() };
    for count in cells {
        let start = Instant::now();
        let result = run.closure()?.call_raw(call.context, None, [Dynamic::from(count as i64)])?.flatten();
        study.cells.push(count as f64);
        study.seconds.push(start.elapsed().as_secs_f64());
        let result = Argument { name: "what the run gives", ..run.part(&result) };
        let (sim, field) = match (result.as_object::<Sim>(), compared(result)) {
            (Some(sim), _) => {
                let solver = &sim.lock()?.solver;
                (Some(sim), (observe(solver, name.get_or_insert_with(|| principal(solver)))?, None))
            }
            (_, Some(field)) => options.refuse(&["field"], "when the run gives a field").map(|()| (None, field))?,
            _ => {
                options.refuse(&["field", "reference", "norm"], "when the run gives its error as a number")?;
                study
                    .errors
                    .push(result.any_number().map_err(|_| result.expected("a solver, a field or a number"))?.abs());
                study.norm = "error".into();
                continue;
            }
        };
        study.name = field.0.name.clone();
        let found = match (keyword.as_deref(), sim) {
            (Some("finer"), _) => {
                coarser.replace(field.clone()).map(|coarser| between(&coarser, &field)).transpose()?
            }
            (Some(_), Some(sim)) => Some(field.0.errors(&exact(&sim.lock()?.solver, &field.0.name)?)?),
            (Some(_), None) => return Err(result.problem("must be the solver itself for reference \"exact\"").into()),
            (None, _) => Some(errors(&field, options.require("reference")?)?),
        };
        study.errors.extend(found.map(|errors| errors.values()[which]));
    }
    study.finest = study.cells.get(study.errors.len()).copied();
    study.cells.truncate(study.errors.len());
    study.seconds.truncate(study.errors.len());
    study.name = options.read("name", Argument::text)?.unwrap_or(if study.name.is_empty() {
        "error".into()
    } else {
        study.name
    });
    Ok(study)
}
