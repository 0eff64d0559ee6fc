//! `probe`, `fourier`, `flux`, `budget` and `far_field`.

use rhai::{Dynamic, Map};

use super::field::value;
use crate::analysis::{Coordinate, Extent, Frequencies, MonitorKind, Part, Place, Plan};
use crate::model::{AXES, Outcome, Problem};
use crate::run::MonitorHandle;
use crate::script::language::{Argument, Call, Object, Options, Peek, Registry};
use crate::text::list;

const KINDS: [(&str, MonitorKind); 5] = [
    ("probe", MonitorKind::Probe),
    ("fourier", MonitorKind::Fourier),
    ("flux", MonitorKind::Flux),
    ("budget", MonitorKind::Budget),
    ("far_field", MonitorKind::FarField),
];
const SCALES: [&str; 3] = ["omega", "frequency", "wavelength"];

impl Object for MonitorHandle {
    const NAME: &str = "monitor";

    fn summary(&self) -> String {
        let monitor = self.lock();
        let names = Some(list(monitor.field_names(), "and")).filter(|names| !names.is_empty());
        format!(
            "{} monitor of {}",
            KINDS[monitor.plan.kind as usize].0,
            names.unwrap_or("the excited components".into())
        )
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<MonitorHandle>();
    for (name, kind) in KINDS {
        registry.function(name, if kind == MonitorKind::Budget { 0..=0 } else { 1..=1 }, move |call| {
            Ok(MonitorHandle::new(plan(call, name, kind)?))
        });
    }
    for (name, part) in
        [("field", Part::Magnitude), ("phase", Part::Phase), ("real", Part::Real), ("imag", Part::Imaginary)]
    {
        registry.method(name, 2..=2, move |monitor: &MonitorHandle, call| -> Result<Dynamic, _> {
            Ok(value(monitor.lock().field(&call.argument(1, "the field's name").text()?, part)?))
        });
    }
    registry.method("complex", 2..=2, |monitor: &MonitorHandle, call| {
        Ok(Into::<Dynamic>::into(monitor.lock().complex(&call.argument(1, "the field's name").text()?)?))
    });
}

fn plan(call: &Call, name: &str, kind: MonitorKind) -> Outcome<Plan> {
    let options = call.options(0, name)?;
    let frequencies = frequencies(&options)?;
    match kind {
        MonitorKind::Probe | MonitorKind::Flux => options.require("at").map(drop)?,
        MonitorKind::Fourier | MonitorKind::FarField if frequencies.is_none() => {
            return Err(Problem::new(format!("`{name}` needs `omega`, `frequency` or `wavelength`")));
        }
        MonitorKind::FarField => {
            one_scale(&options)?.map(|given| given.each(Argument::positive)).transpose()?;
            options.require("at")?;
        }
        _ => {}
    }
    Ok(Plan {
        kind,
        place: options.read("at", place)?.unwrap_or([Extent::All; 3]),
        names: options.read("fields", distinct)?,
        frequencies,
    })
}

/// A number is an x, an array a point, and a map gives each axis that it names a position or a range.
pub fn place(given: Argument) -> Outcome<Place> {
    let mut place = [Extent::All; 3];
    let Some(by_axis) = given.value.peek::<Map>() else {
        let wrong = || given.expected("an x, a point such as [1, 2], or a map such as `#{ x: 1, y: [0, 2] }`");
        let point = given.each(Argument::number).ok().filter(|point| point.len() <= 3).ok_or_else(wrong)?;
        place.iter_mut().zip(point).for_each(|(extent, position)| *extent = Extent::At(position));
        return Ok(place);
    };
    for (name, value) in by_axis {
        let (axis, value) = (
            AXES.iter()
                .position(|axis| axis == name)
                .ok_or_else(|| given.problem(&format!("names `{name}`, which is no axis")))?,
            given.part(value),
        );
        place[axis] = if value.array().is_some() { Extent::Range(value.range()?) } else { Extent::At(value.number()?) };
    }
    Ok(place)
}

/// The one of `omega`, `frequency` and `wavelength` that is given.
pub fn one_scale<'a>(options: &Options<'a>) -> Outcome<Option<Argument<'a>>> {
    let Some((index, given)) = SCALES.iter().enumerate().find_map(|(index, name)| Some((index, options.get(name)?)))
    else {
        return Ok(None);
    };
    options.refuse(&SCALES[index + 1..], &format!("beside `{}`; give only one", given.name))?;
    Ok(Some(given))
}

/// The frequencies of a running Fourier transform, if any are given.
pub fn frequencies(options: &Options) -> Outcome<Option<Frequencies>> {
    let Some(given) = one_scale(options)? else {
        return options.refuse(&["during"], "without frequencies").map(|()| None);
    };
    let mut values = given.each(if given.name == "wavelength" { Argument::positive } else { Argument::number })?;
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(Some(Frequencies {
        axis: Coordinate::new(given.name, values),
        single: given.array().is_none(),
        during: options.read("during", Argument::range)?,
    }))
}

/// Texts without repeats, in their first order.
pub fn distinct(given: Argument) -> Outcome<Vec<String>> {
    let names = given.each(Argument::text)?;
    Ok(names
        .iter()
        .enumerate()
        .filter(|(index, name)| !names[..*index].contains(name))
        .map(|entry| entry.1.clone())
        .collect())
}
