//! `save`, `record`, and the early check of paths that the source pass asks for.

use std::collections::BTreeSet;
use std::path::Path;

use num_complex::Complex64;

use super::field::{parts_of_numbers, points_of};
use super::history::wanted;
use super::plot::{Split, bundle, real_fields};
use super::solver::Sim;
use crate::analysis::{MonitorKind, Part, Study};
use crate::files::{check_writable, misleading_ending, write_csv, write_rows};
use crate::model::{Outcome, Problem};
use crate::plot::Format;
use crate::run::{MonitorHandle, frame};
use crate::script::language::{Argument, Call, Fallible, Registry};

const BOTH_PARTS: Split = |field| vec![field.real(), field.imaginary()];

pub fn register(registry: &mut Registry) {
    registry.function("save", 2..=3, save);
    registry.method("record", 2..=3, |sim: &Sim, call| {
        let (path, options, mut run) = (call.argument(1, "the path").path()?, call.options(2, "record")?, sim.lock()?);
        require_hdf5(call, &path)?;
        Ok(run.record(path, options.require("every")?.positive()?, wanted(&options)?, call)?)
    });
    registry.function("__writable", 2..=2, |call| {
        // A path of the wrong type is left for the real call to refuse.
        let Ok(path) = call.argument(1, "the path").path() else { return Ok(()) };
        check_writable(&path)?;
        let writer = call.argument(0, "").text()?;
        if writer == "plot" {
            return Ok(Format::of(&path).map(drop)?);
        }
        if writer != "save" {
            warn_of_ending(call, &path);
        }
        Ok(refuse_picture(&path)?)
    });
}

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"))
}

fn refuse_picture(path: &Path) -> Outcome<()> {
    Format::of(path).map_or(Ok(()), |_| {
        Err(Problem::new(format!("\"{}\" is the name of a picture", path.display()))
            .help("pictures are made with `plot`"))
    })
}

/// Warns if HDF5 is written under the ending of another format.
fn warn_of_ending(call: &Call, path: &Path) {
    if let Some(warning) = misleading_ending(path) {
        let key = format!("ending {:?}", path.extension());
        call.session.warn_once(&key, &warning, call.context.call_position());
    }
}

/// Refuses the name of a picture or of a CSV file, and warns of that of any other format.
pub fn require_hdf5(call: &Call, path: &Path) -> Outcome<()> {
    refuse_picture(path)?;
    if is_csv(path) {
        return Err(Problem::new("this file is written as HDF5, not CSV").help("end its name in .h5"));
    }
    warn_of_ending(call, path);
    Ok(())
}

fn save(call: &Call) -> Fallible<()> {
    let (what, path, options) =
        (call.argument(0, "what is saved"), call.argument(1, "the path").path()?, call.options(2, "save")?);
    refuse_picture(&path)?;
    if let Some(sim) = what.as_object::<Sim>() {
        let run = sim.lock()?;
        let selection = wanted(&options)?.of(&run.solver)?;
        if is_csv(&path) {
            return Ok(write_csv(&path, &frame(&run.solver, &selection)?.iter().collect::<Vec<_>>())?);
        }
        warn_of_ending(call, &path);
        return Ok(run.save(&path, &selection, call)?);
    }
    options.refuse(&["fields", "slice"], "here: it picks among the fields of a solver")?;
    if !is_csv(&path) {
        return Err(Problem::new("fields, studies and arrays are saved as CSV")
            .help("end the name in .csv; `sim.save` and `sim.record` write HDF5")
            .into());
    }
    if let Some(study) = what.as_object::<Study>() {
        let rows = (0..study.cells.len()).map(|run| vec![study.cells[run], study.errors[run], study.seconds[run]]);
        return Ok(write_rows(&path, &["cells", &study.norm, "seconds"], rows)?);
    }
    if let Some(mut fields) = bundle(what, BOTH_PARTS)? {
        let monitor = what.as_object::<MonitorHandle>().map(MonitorHandle::lock);
        if let Some(monitor) =
            monitor.filter(|monitor| [MonitorKind::Fourier, MonitorKind::FarField].contains(&monitor.plan.kind))
        {
            fields.extend(monitor.field_names().iter().filter_map(|name| monitor.field(name, Part::Phase).ok()));
        }
        return Ok(write_csv(&path, &fields.iter().collect::<Vec<_>>())?);
    }
    let items = what.each(Ok)?;
    if points_of(items[0]).is_some() {
        let fields = items.into_iter().map(|item| real_fields(item, BOTH_PARTS)).collect::<Outcome<Vec<_>>>()?;
        return Ok(write_csv(&path, &fields.iter().flatten().collect::<Vec<_>>())?);
    }
    if what.array().is_none() {
        return Err(what.expected("a solver, a monitor, a field, a study or an array").into());
    }
    let header = items[0].each(|name| name.text()).unwrap_or_default();
    Ok(save_rows(&path, &header, &items[usize::from(!header.is_empty())..])?)
}

/// A column that holds a complex number becomes two: its real and its imaginary part.
fn save_rows(path: &Path, header: &[String], items: &[Argument]) -> Outcome<()> {
    let row = |item: &Argument| match (item.any_number(), item.as_object::<Complex64>()) {
        (Ok(value), _) => Ok(vec![vec![value]]),
        (_, Some(value)) => Ok(vec![vec![value.re], vec![value.im]]),
        _ => parts_of_numbers(*item),
    };
    let rows = items.iter().map(row).collect::<Outcome<Vec<_>>>()?;
    let mut complex_columns = BTreeSet::new();
    for (item, parts) in items.iter().zip(&rows).filter(|(_, parts)| parts.len() > 1) {
        let cells = item.array();
        let is_complex = |&column: &usize| cells.as_ref().is_none_or(|cells| cells[column].value.is::<Complex64>());
        complex_columns.extend((0..parts[0].len()).filter(is_complex));
    }
    let count = |column: usize| 1 + usize::from(complex_columns.contains(&column));
    let titles = header.iter().enumerate().flat_map(|(column, name)| match count(column) {
        1 => vec![name.clone()],
        _ => vec![format!("Re {name}"), format!("Im {name}")],
    });
    let cells = |parts: &Vec<Vec<f64>>| {
        let cell = |column: usize| (0..count(column)).map(move |part| parts.get(part).map_or(0.0, |own| own[column]));
        (0..parts[0].len()).flat_map(cell).collect()
    };
    write_rows(path, &Vec::from_iter(titles).iter().map(String::as_str).collect::<Vec<_>>(), rows.iter().map(cells))
}
