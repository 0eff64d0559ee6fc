//! `error` and `convergence`.

use std::time::Instant;

use rhai::{Dynamic, Map};

use super::plot::principal;
use super::sample::region;
use super::solver::Sim;
use crate::analysis::{Errors, Field, Study, exact, observe};
use crate::model::Problem;
use crate::script::help::choices;
use crate::script::language::{Argument, Call, Fallible, FieldHandle, Function, Object, Registry};

impl Object for Study {
    const NAME: &str = "study";

    fn summary(&self) -> String {
        self.to_string()
    }
}

pub fn register(registry: &mut Registry) {
    registry.method("error", 2..=2, |FieldHandle(field): &FieldHandle, call| {
        let values = errors(field, call.argument(1, "the reference"))?.values();
        Ok(Errors::NAMES.into_iter().zip(values).map(|(name, value)| (name.into(), value.into())).collect::<Map>())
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

fn errors(field: &Field, reference: Argument) -> Fallible<Errors> {
    if let Some(FieldHandle(other)) = reference.as_object() {
        return Ok(field.errors(other)?);
    }
    let reference = match reference.as_object::<Sim>() {
        Some(sim) => observe(&sim.lock()?.solver, &field.name)?,
        None if reference.closure().is_err() && reference.any_number().is_err() => {
            return Err(reference.expected("a closure, a field or a solver").into());
        }
        None => field.like(
            &Function::new(reference, "")?.compile("the reference", &region(field))?,
            reference.call.session.hardware.isa,
        )?,
    };
    Ok(field.errors(&reference)?)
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

    let (mut name, mut coarser) = (options.read("field", Argument::text)?, None::<Field>);
    let mut study = Study { norm, ..Study::default() };
    for count in cells {
        let start = Instant::now();
        let result = run.closure()?.call_raw(call.context, None, [Dynamic::from(count as i64)])?.flatten();
        study.cells.push(count as f64);
        study.seconds.push(start.elapsed().as_secs_f64());
        let result = Argument { name: "what the run gives", ..run.part(&result) };
        let (sim, field) = match (result.as_object::<Sim>(), result.as_object::<FieldHandle>()) {
            (Some(sim), _) => {
                let solver = &sim.lock()?.solver;
                (Some(sim), observe(solver, name.get_or_insert_with(|| principal(solver)))?)
            }
            (_, Some(FieldHandle(field))) => {
                options.refuse(&["field"], "when the run gives a field").map(|()| (None, (**field).clone()))?
            }
            _ => {
                options.refuse(&["field", "reference", "norm"], "when the run gives its error as a number")?;
                study
                    .errors
                    .push(result.any_number().map_err(|_| result.expected("a solver, a field or a number"))?.abs());
                study.norm = "error".into();
                continue;
            }
        };
        study.name = field.name.clone();
        let found = match (keyword.as_deref(), sim) {
            (Some("finer"), _) => coarser.replace(field.clone()).map(|coarser| coarser.errors(&field)).transpose()?,
            (Some(_), Some(sim)) => Some(field.errors(&exact(&sim.lock()?.solver, &field.name)?)?),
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
