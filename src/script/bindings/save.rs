//! `save`, `record`, and the early check of paths that the source pass asks for.

use std::path::Path;

use super::field::numbers;
use super::history::wanted;
use super::plot::bundle;
use super::solver::Sim;
use crate::analysis::{Field, Part, Study};
use crate::files::{check_writable, misleading_ending, write_csv, write_rows};
use crate::model::{Outcome, Problem};
use crate::plot::Format;
use crate::run::{MonitorHandle, frame};
use crate::script::language::{Argument, Call, Fallible, FieldHandle, Registry};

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
    if let Some(mut fields) = bundle(what)? {
        if let Some(monitor) = what.as_object::<MonitorHandle>().map(MonitorHandle::lock) {
            fields.extend(monitor.field_names().iter().filter_map(|name| monitor.field(name, Part::Phase).ok()));
        }
        return Ok(write_csv(&path, &fields.iter().collect::<Vec<_>>())?);
    }
    let items = what.each(Ok)?;
    if items[0].as_object::<FieldHandle>().is_some() {
        return Ok(write_csv(
            &path,
            &items.into_iter().map(|item| Ok(&*item.object::<FieldHandle>()?.0)).collect::<Outcome<Vec<&Field>>>()?,
        )?);
    }
    if what.array().is_none() {
        return Err(what.expected("a solver, a monitor, a field, a study or an array").into());
    }
    let header = items[0].each(|name| name.text()).unwrap_or_default();
    let row = |item: &Argument| item.any_number().map(|value| vec![value]).or_else(|_| numbers(*item));
    let rows = items[usize::from(!header.is_empty())..].iter().map(row).collect::<Outcome<Vec<Vec<f64>>>>()?;
    Ok(write_rows(&path, &header.iter().map(String::as_str).collect::<Vec<_>>(), rows.into_iter())?)
}
