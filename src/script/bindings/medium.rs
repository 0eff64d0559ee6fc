//! `medium` and `bands`.

use std::sync::{Arc, Mutex};

use rhai::{Dynamic, Map};

use super::field::numbers;
use super::formula_options::FormulaOptions;
use super::pole::{PoleHandle, objects, poles_of, with_parts};
use super::sheet::SheetHandle;
use crate::analysis::{BandPlan, BandPolarization, Repeat, bands};
use crate::expr::{Formula, Graph};
use crate::model::{AXES, Grid, Law, Medium, Outcome, Problem, Side, Tensor, Units};
use crate::run::lock;
use crate::script::language::{
    Argument, Call, Fallible, FieldHandle, Function, Object, Options, Output, Region, Registry,
};

#[derive(Clone)]
pub struct MediumHandle {
    pub given: Arc<FormulaOptions>,
    poles: Vec<PoleHandle>,
    sheets: Vec<SheetHandle>,
    /// The grid that it was last used on, which is where it is shown.
    pub grid: Arc<Mutex<Option<Grid>>>,
}

impl Object for MediumHandle {
    const NAME: &str = "medium";

    fn summary(&self) -> String {
        let parts =
            Vec::from_iter(self.poles.iter().map(Object::summary).chain(self.sheets.iter().map(Object::summary)));
        with_parts(
            self.given.summary(if self.given.functions.is_empty() && parts.is_empty() {
                "medium: vacuum"
            } else {
                "medium"
            }),
            parts,
        )
    }
}

fn entry_name(option: &str, i: usize, j: usize) -> String {
    format!("{option}_{}{}", AXES[i], AXES[j])
}

impl MediumHandle {
    pub fn within(&self, region: &Region, units: Units) -> Fallible<Medium> {
        let or = |name: &str, default: f64| self.given.compile_or(name, region, default);
        let side = |side: Side| -> Fallible<(Law, Option<Tensor>)> {
            let [linear, chi2, chi3] = side.coefficients();
            if let Some(law) = self.given.compile(side.flux(), region)? {
                return Ok((Law::Free(law), None));
            }
            let row = |i: usize| -> Fallible<[Formula; 3]> {
                Ok([
                    or(&entry_name(linear, i, 0), 0.0)?,
                    or(&entry_name(linear, i, 1), 0.0)?,
                    or(&entry_name(linear, i, 2), 0.0)?,
                ])
            };
            let tensor = if self.given.get(&entry_name(linear, 0, 0)).is_some() {
                Some([row(0)?, row(1)?, row(2)?])
            } else {
                None
            };
            let graph = Graph::default();
            let mean = tensor
                .as_ref()
                .map(|tensor| (graph.sum((0..3).map(|axis| graph.import(&tensor[axis][axis]))) / 3.0).formula());
            Ok((Law::Polynomial([mean.map_or_else(|| or(linear, 1.0), Ok)?, or(chi2, 0.0)?, or(chi3, 0.0)?]), tensor))
        };
        let (electric, magnetic) = (side(Side::Electric)?, side(Side::Magnetic)?);
        Ok(Medium {
            tensors: [electric.1, magnetic.1],
            conductivities: [or("sigma", 0.0)?, or("sigma_m", 0.0)?],
            poles: self.poles.iter().map(|pole| pole.within(region)).collect::<Fallible<_>>()?,
            sheets: self.sheets.iter().map(|sheet| sheet.within(region)).collect::<Fallible<_>>()?,
            conductor: or("pec", 0.0)?,
            units,
            ..Medium::new([electric.0, magnetic.0])
        })
    }

    pub fn on(&self, grid: &Grid, t: f64) -> Fallible<Medium> {
        *lock(&self.grid) = Some(grid.clone());
        self.within(&Region::of(grid, t, true), grid.units)
    }

    /// A problem that comes up later, pointed at the option of this medium, or of a pole, that caused it.
    pub fn blame(&self, problem: Problem) -> Box<rhai::EvalAltResult> {
        let option = problem.option.clone().unwrap_or_default();
        let of_sheets = self.sheets.iter().flat_map(SheetHandle::givens);
        let mut owners = [&self.given].into_iter().chain(self.poles.iter().map(|pole| &pole.given)).chain(of_sheets);
        let is_named = |name: &str| {
            name == option || (name.starts_with(&option) && name[option.len()..].starts_with('_')) || option.is_empty()
        };
        owners
            .find(|given| given.functions.iter().any(|known| is_named(&known.0)))
            .map_or_else(|| problem.clone().into(), |given| given.blame(problem.clone()))
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<MediumHandle>();
    registry.function("medium", 0..=1, medium);
    registry.function("bands", 2..=2, band_diagram);
}

fn medium(call: &Call) -> Fallible<MediumHandle> {
    let (options, mut given) = (call.options(0, "medium")?, FormulaOptions::new(call));
    for side in Side::BOTH {
        let [linear, nonlinear @ ..] = side.coefficients();
        if let Some(law) = options.get(side.flux()) {
            law.closure()?;
            options.refuse(&side.coefficients(), &format!("beside `{}`, which is the whole law", side.flux()))?;
        }
        match options.get(linear) {
            Some(value) if value.array().is_some() => read_tensor(value, &mut given)?,
            Some(value) if value.any_number().is_ok() => {
                value.positive().map_err(Into::into).and_then(|_| given.read(&options, linear, ""))?
            }
            _ => given.read(&options, linear, "")?,
        }
        nonlinear.into_iter().chain([side.conductivity()]).try_for_each(|name| given.read(&options, name, ""))?;
    }
    Side::BOTH.into_iter().try_for_each(|side| given.read(&options, side.flux(), side.field()))?;
    if let Some(shape) = options.get("pec") {
        shape.closure().map_err(|_| shape.expected("a shape: a closure that is true inside"))?;
        given.functions.push(("pec".into(), Function::giving(shape, "", Output::Truth)?));
    }
    let (poles, sheets) = (poles_of(&options)?, objects(&options, "sheets", "made by `sheet`")?);
    Ok(MediumHandle { given: Arc::new(given), poles, sheets, grid: Arc::default() })
}

fn read_tensor(value: Argument, given: &mut FormulaOptions) -> Fallible<()> {
    let wrong = || {
        value.problem("must be a number, a closure, 3 of them for a diagonal tensor, or 3 arrays of 3 for a full one")
    };
    let rows = value.array().filter(|rows| rows.len() == 3).ok_or_else(wrong)?;
    for (i, row) in rows.iter().enumerate() {
        let entries = match (row.array(), rows[0].array()) {
            (Some(entries), Some(_)) if entries.len() == 3 => entries.into_iter().enumerate().collect(),
            (None, None) => vec![(i, *row)],
            _ => return Err(wrong().into()),
        };
        for (j, entry) in entries {
            given.functions.push((entry_name(value.name, i, j), Function::new(entry, "")?));
        }
    }
    Ok(())
}

fn repeat(options: &Options) -> Outcome<Repeat> {
    if let Some(length) = options.read("length", Argument::positive)? {
        options.refuse(&["period"], "beside `length`; a medium that changes in time has a `velocity`")?;
        return Ok(Repeat::Space { length, velocity: options.read("velocity", Argument::number)?.unwrap_or(0.0) });
    }
    options.refuse(&["velocity"], "without `length`")?;
    let missing = || Problem::new("`bands` needs the medium's `period` in time, or the `length` of its cell along x");
    Ok(Repeat::Time { period: options.read("period", Argument::positive)?.ok_or_else(missing)? })
}

fn band_diagram(call: &Call) -> Fallible<Map> {
    let (medium, options): (&MediumHandle, _) =
        (call.argument(0, "the first argument of `bands`").object()?, call.options(1, "bands")?);
    let (repeat, wavenumbers) = (repeat(&options)?, options.require("k")?);
    let plan = BandPlan {
        repeat,
        wavenumbers: wavenumbers.number().map(|k| vec![k]).or_else(|_| numbers(wavenumbers))?,
        count: options.read("count", Argument::count)?,
        polarization: options.read("polarization", Argument::choice)?.unwrap_or(BandPolarization::Y),
    };
    let units = options.read("units", Argument::choice)?.unwrap_or(Units::Normalized);
    let (extent, duration) = match repeat {
        Repeat::Time { period } => (1.0, period),
        Repeat::Space { length, velocity: 0.0 } => (2.0 * length, repeat.duration(units)),
        Repeat::Space { length, velocity } => (2.0 * length, length / velocity.abs()),
    };
    let found = bands(&medium.within(&Region { space: [Some([0.0, extent]); 3], t: 0.0, duration }, units)?, &plan)?;
    Ok(found.into_iter().map(|field| (field.name.as_str().into(), Dynamic::from(FieldHandle::from(field)))).collect())
}
