//! `plot` and `show`.

use std::sync::Arc;

use super::field::{numbers, slice};
use super::medium::MediumHandle;
use super::modes::{ModeHandle, drawn_fields, saved_fields};
use super::monitor::distinct;
use super::sample;
use super::solver::Sim;
use crate::analysis::{ComplexField, Field, MonitorKind, Part, Study, observe};
use crate::files::{check_writable, write_atomically};
use crate::model::{Outcome, Problem, Side, Units};
use crate::plot::{Curve, Figure, Format, Kind, Stroke, Style, without_faintest};
use crate::run::{History, MonitorHandle, default_names};
use crate::script::language::{Argument, Call, ComplexFieldHandle, Fallible, FieldHandle, Options, Peek, Registry};
use crate::solver::Solver;

/// The fewest and most pixels along a side.
const SIDES: [usize; 2] = [200, 4000];

pub fn register(registry: &mut Registry) {
    registry.function("plot", 2..=3, |call| {
        let path = call.argument(1, "the path").path().map_err(|problem| problem.help("`plot(what, \"file.png\")` writes a picture, and `show(what)` draws in the terminal; `series(xs, ys)` makes a curve"))?;
        let format = Format::of(&path)?;
        check_writable(&path)?;
        Ok(write_atomically(&path, &figure(call, &call.options(2, "plot")?)?.to_bytes(format)?)?)
    });
    registry.function("show", 1..=2, |call| {
        let options = call.options(1, "plot")?;
        options.refuse(&["size", "fps", "kind"], "in the terminal")?;
        let (figure, (size, coloured)) = (figure(call, &options)?, call.session.console.canvas());
        if figure.curves.first().is_some_and(|curve| curve.field.coordinates.len() > 1) {
            options.refuse(&["overlay"], "on a map in the terminal")?;
        }
        call.session.print(&figure.to_text(size, coloured)?);
        Ok(())
    });
}

/// The strongest of some fields whose names begin with E, or else the first.
fn strongest(fields: impl Iterator<Item = Field>) -> Option<Field> {
    let size = |field: &Field| if field.name.starts_with('E') { field.norm(f64::INFINITY) } else { -1.0 };
    fields.reduce(|best, next| if size(&next) > size(&best) { next } else { best })
}

/// The name of the strongest component of E.
pub fn principal(solver: &Solver) -> String {
    let electric = solver.components().iter().filter(|component| component.side == Side::Electric);
    strongest(electric.filter_map(|component| observe(solver, &component.to_string()).ok()))
        .map_or("Ey".into(), |field| field.name)
}

/// The real fields that stand for a complex one.
pub type Split = fn(&ComplexField) -> Vec<Field>;

/// Among other fields, a complex one is drawn by its size.
const SIZE_ONLY: Split = |field| vec![field.magnitude()];

/// A real field, or those that stand for a complex one.
pub fn real_fields(given: Argument, split: Split) -> Outcome<Vec<Field>> {
    match given.as_object() {
        Some(ComplexFieldHandle(field)) => Ok(split(field)),
        None => Ok(vec![Field::clone(&given.object::<FieldHandle>()?.0)]),
    }
}

/// The fields that stand for a monitor, or those of a map such as `spectra` gives.
pub fn bundle(what: Argument, split: Split) -> Outcome<Option<Vec<Field>>> {
    if let Some(fields) = saved_fields(what)? {
        return Ok(Some(fields.iter().flat_map(split).collect()));
    }
    if let Some(monitor) = what.as_object::<MonitorHandle>().map(MonitorHandle::lock) {
        let mut fields = monitor
            .field_names()
            .iter()
            .map(|name| monitor.field(name, Part::Magnitude))
            .collect::<Outcome<Vec<Field>>>()?;
        let axes =
            fields.first().map(Field::axis_names).ok_or_else(|| Problem::new("the monitor has seen nothing yet"))?;
        fields.retain(|field| field.axis_names() == axes);
        return Ok(Some(fields));
    }
    let fields = |map: &rhai::Map| {
        let each = map.values().map(|value| real_fields(Argument { value, ..what }, split));
        Ok(each.collect::<Outcome<Vec<_>>>()?.concat())
    };
    what.value.peek().map(fields).transpose()
}

/// One real reading of a complex field, by its name in scripts.
fn reading(field: &ComplexField, name: &str) -> Outcome<Field> {
    match name {
        "re" => Ok(field.real()),
        "im" => Ok(field.imaginary()),
        "abs" => Ok(field.magnitude()),
        "arg" => Ok(field.phase()),
        _ => Err(Problem::new(format!("a complex field shows \"re\", \"im\", \"abs\" or \"arg\", not \"{name}\""))
            .about("field")),
    }
}

/// A curve shows both parts and the size. A map shows the real part of a wave in space and time, and else the size.
fn usual_readings(field: &ComplexField, is_logarithmic: bool) -> Vec<String> {
    let is_wave = field.re.coordinates.iter().all(|axis| ["x", "y", "z", "t"].contains(&axis.name.as_str()));
    let names: &[&str] = match field.re.coordinates.len() {
        _ if is_logarithmic => &["abs"],
        1 => &["re", "im", "abs"],
        _ if is_wave => &["re"],
        _ => &["abs"],
    };
    names.iter().map(ToString::to_string).collect()
}

/// Looks fields up by name.
type Lookup<'a> = Box<dyn Fn(&str) -> Fallible<Field> + 'a>;

fn figure(call: &Call, options: &Options) -> Fallible<Figure> {
    let (what, mut style) = (call.argument(0, "what is plotted"), style(options)?);
    let solid = |field: Field| Curve { field: Arc::new(field), stroke: Stroke::Solid };
    let (mut curves, mut overlay, lookup) = match named_fields(what, &style)? {
        Some((lookup, defaults)) => {
            let names = options.read("field", distinct)?.unwrap_or(defaults);
            let mut media = Side::BOTH
                .into_iter()
                .map(|side| side.coefficients()[0])
                .filter(|_| !names.iter().any(|name| ["eps", "mu", "n"].contains(&name.as_str())));
            let overlay =
                media.find_map(|name| lookup(name).ok().filter(|medium| medium.bounds()[0] < medium.bounds()[1]));
            (
                names.iter().map(|name| lookup(name).map(solid)).collect::<Fallible<Vec<Curve>>>()?,
                overlay.map(Arc::new),
                Some(lookup),
            )
        }
        None => {
            options.refuse(&["field"], "here: it picks among the fields of a solver, a history or a medium")?;
            (curves(what, &mut style, options.has("log"))?, None, None)
        }
    };
    if let Some(given) = options.get("overlay") {
        overlay = match (given.as_object::<FieldHandle>(), given.text(), &lookup) {
            (Some(FieldHandle(field)), ..) => Some(field.clone()),
            (_, Ok(name), Some(lookup)) => Some(Arc::new(lookup(&name)?)),
            _ if given.flag().ok() == Some(false) => None,
            _ => return Err(given.expected("a field, the name of one of a solver or history, or false").into()),
        };
    }
    for field in curves.iter_mut().map(|curve| &mut curve.field).chain(&mut overlay) {
        let middle = |axis: usize| field.coordinates[axis].range().into_iter().sum::<f64>() / 2.0;
        match (options.get("slice"), field.axis("z")) {
            (Some(cuts), _) => *field = Arc::new(slice(field, cuts)?),
            (None, Ok(axis)) if field.axis("x").and(field.axis("y")).is_ok() => {
                *field = Arc::new(field.cut(axis, middle(axis))?)
            }
            // Of a far field in 3D, the frequency with the greatest value is shown.
            (None, _) if field.coordinates.len() == 3 && field.coordinates[2].is_azimuth() => {
                let top = field.values.indexed_iter().max_by(|a, b| a.1.total_cmp(b.1));
                *field = Arc::new(field.pick(0, top.map_or(0, |top| top.0[0])));
            }
            _ => {}
        }
        if field.coordinates.is_empty() {
            return Err(Problem::new("there is only a single number to plot").about("slice").into());
        }
    }
    if style.kind.is_none_or(Kind::has_curves) {
        let whole = curves.len();
        curves = curves.into_iter().flat_map(Curve::into_lines).collect();
        if curves.len() > whole && !options.has("labels") && !options.has("ylim") && !style.log[1] {
            curves = without_faintest(curves);
        }
    }
    if let Some(given) = options.get("labels") {
        let (labels, solids) = (
            given.each(Argument::text)?,
            curves.iter_mut().filter(|curve| curve.stroke == Stroke::Solid).collect::<Vec<_>>(),
        );
        if labels.len() != solids.len() {
            return Err(given.problem(&format!("has {} texts for {} curves", labels.len(), solids.len())).into());
        }
        solids.into_iter().zip(labels).for_each(|(curve, label)| Arc::make_mut(&mut curve.field).name = label);
    }
    Ok(Figure::new(curves, overlay, style))
}

/// How to find the fields of a solver, a history or a medium, and which to show unless told.
fn named_fields<'a>(what: Argument<'a>, style: &Style) -> Fallible<Option<(Lookup<'a>, Vec<String>)>> {
    Ok(if let Some(sim) = what.as_object::<Sim>() {
        let run = sim.lock()?;
        let mut names = default_names(&run.solver);
        names.retain(|name| name.starts_with(['E', 'H']));
        let si = run.solver.grid().units == Units::Si;
        names.retain(|name| !si || name.starts_with('E'));
        let defaults = if run.solver.grid().dimensions() == 1 { names } else { vec![principal(&run.solver)] };
        Some((Box::new(move |name| Ok(observe(&sim.lock()?.solver, name)?)), defaults))
    } else if let Some(history) = what.as_object::<History>() {
        let first = strongest(history.frames().fields.iter().cloned()).map_or(String::new(), |field| field.name);
        Some((Box::new(move |name| Ok(history.frames().field(name)?.clone())), vec![first]))
    } else if let Some(monitor) = what.as_object::<MonitorHandle>() {
        let (fields, kind) = (bundle(what, SIZE_ONLY)?.unwrap_or_default(), monitor.lock().plan.kind);
        let mut names = monitor.lock().field_names();
        // Fields of different units, or maps, do not share a picture.
        match kind {
            MonitorKind::Budget => {}
            MonitorKind::Probe | MonitorKind::Fourier => {
                let size = |index: &usize| {
                    if names[*index].starts_with('E') { fields[*index].norm(f64::INFINITY) } else { -1.0 }
                };
                names =
                    vec![names[(0..names.len()).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)].clone()];
            }
            MonitorKind::Flux | MonitorKind::FarField => names.truncate(1),
        }
        Some((Box::new(move |name| Ok(monitor.lock().field(name, Part::Magnitude)?)), names))
    } else if let Some(ModeHandle(mode)) = what.as_object() {
        Some((Box::new(move |name| Ok(mode.picture(name)?)), vec![mode.principal.to_string()]))
    } else if let Some(ComplexFieldHandle(field)) = what.as_object() {
        Some((Box::new(move |name| Ok(reading(field, name)?)), usual_readings(field, style.log[1] || style.log[2])))
    } else if let Some(medium) = what.as_object::<MediumHandle>() {
        let lookup = move |name: &str| match Side::BOTH.into_iter().find(|side| side.coefficients()[0] == name) {
            Some(side) => sample::portrait(what.call, medium, side),
            None => {
                Err(Problem::new(format!("a medium shows \"eps\" or \"mu\", not \"{name}\"")).about("field").into())
            }
        };
        let only_mu = medium.given.get("mu").is_some() && medium.given.get("eps").is_none();
        Some((Box::new(lookup), vec![if only_mu { "mu" } else { "eps" }.into()]))
    } else {
        None
    })
}

/// Fields, studies or plain numbers as curves. A study brings its fitted line, and logarithmic axes.
fn curves(what: Argument, style: &mut Style, keep_scales: bool) -> Outcome<Vec<Curve>> {
    let curve = |field: Field, stroke: Stroke| Curve { field: Arc::new(field), stroke };
    if let (Some(_), Ok(values)) = (what.array(), numbers(what)) {
        return Ok(vec![curve(
            Field::series("value", "index", (0..).map(f64::from).zip(values).collect())?,
            Stroke::Solid,
        )]);
    }
    if let Some((fields, label)) = drawn_fields(what)? {
        // In SI the label is left to say the unit.
        style.labels[1] =
            style.labels[1].take().or((fields.len() > 1 && fields[0].unit.is_none()).then(|| label.into()));
        return Ok(fields.into_iter().map(|field| curve(field, Stroke::Solid)).collect());
    }
    // Beside its powers, a map's complex amplitudes are left out.
    let has_real = what.value.peek::<rhai::Map>().is_some_and(|map| map.values().any(|own| own.is::<FieldHandle>()));
    if let Some(fields) = bundle(what, if has_real { |_| Vec::new() } else { SIZE_ONLY })? {
        return Ok(fields.into_iter().map(|field| curve(field, Stroke::Solid)).collect());
    }
    let mut curves = Vec::new();
    for item in what.each(Ok)? {
        if let Some(FieldHandle(field)) = item.as_object() {
            curves.push(Curve { field: field.clone(), stroke: Stroke::Solid });
            continue;
        }
        if let Some(ComplexFieldHandle(field)) = item.as_object() {
            curves.push(curve(field.magnitude(), Stroke::Solid));
            continue;
        }
        let wrong = || {
            item.expected("a field, a solver, a history, a medium, a study, or an array of fields or studies")
                .help("`sample(closure, #{ x: [0, 1] })` and `series(xs, ys)` make fields")
        };
        let study: &Study = item.as_object().ok_or_else(wrong)?;
        let ([order, factor], name) = (study.fit(), &study.name);
        let fitted = study.cells[study.first_fitted().saturating_sub(1)..]
            .iter()
            .map(|&cells| (cells, factor * cells.powf(-order)));
        curves.push(curve(
            Field { name: format!("{name}: slope {:.2}", -order).replace(" -", " −"), ..study.curve()? },
            Stroke::Solid,
        ));
        curves.push(curve(Field::series(name, "cells", fitted.collect())?, Stroke::Guide));
        style.labels[1].get_or_insert_with(|| {
            if study.norm == "error" {
                "error".into()
            } else {
                format!("{} error", study.norm.replace('_', " ").replace("l1", "L1").replace("l2", "L2"))
            }
        });
        if !keep_scales {
            style.log = [true, true, false];
        }
    }
    Ok(curves)
}

fn style(options: &Options) -> Outcome<Style> {
    let log = |given: Argument| {
        let axes = given.text().ok().filter(|axes| axes.chars().all(|axis| "xyc".contains(axis)));
        axes.map(|axes| ['x', 'y', 'c'].map(|axis| axes.contains(axis)))
            .ok_or_else(|| given.expected("\"x\", \"y\", \"xy\", or \"c\" for the colours"))
    };
    let size = |given: Argument| match given.each(Argument::count)?[..] {
        [width, height] if [width, height].iter().all(|side| (SIDES[0]..=SIDES[1]).contains(side)) => {
            Ok([width as u32, height as u32])
        }
        _ => Err(given.problem(&format!("must be [width, height] in pixels, each from {} to {}", SIDES[0], SIDES[1]))),
    };
    let (text, range) = (|name| options.read(name, Argument::text), |name| options.read(name, Argument::range));
    Ok(Style {
        kind: options.read("kind", Argument::choice::<Kind>)?,
        title: text("title")?,
        labels: [text("xlabel")?, text("ylabel")?, text("clabel")?],
        limits: [range("xlim")?, range("ylim")?, range("clim")?],
        log: options.read("log", log)?.unwrap_or_default(),
        size: options.read("size", size)?,
        fps: options.read("fps", Argument::positive)?,
    })
}
