//! `field.resonances`.

use std::f64::consts::TAU;

use rhai::{Dynamic, Map};

use super::monitor::one_scale;
use crate::analysis::{Field, Resonance, Resonances};
use crate::model::{Outcome, Problem, Units};
use crate::run::Host;
use crate::script::language::{Call, ComplexFieldHandle, FieldHandle, Options, Registry};

pub fn register(registry: &mut Registry) {
    registry.method("resonances", 1..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(listed(call, &field.resonances(band(field, &call.options(1, "resonances")?, true)?)?))
    });
    registry.method("resonances", 1..=2, |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
        Ok(listed(call, &field.resonances(band(&field.re, &call.options(1, "resonances")?, false)?)?))
    });
}

fn listed(call: &Call, found: &Resonances) -> Dynamic {
    if let Some(warning) = found.warning() {
        call.warn(&warning);
    }
    Dynamic::from_iter(found.modes.iter().map(entries))
}

/// In cycles per unit time, however it was given.
fn band(field: &Field, options: &Options, is_real: bool) -> Outcome<[f64; 2]> {
    let given = one_scale(options)?.ok_or_else(|| {
        Problem::new("`resonances` needs `frequency`, `omega` or `wavelength`")
            .help("give the band to search, such as `#{ frequency: [0.5, 1.5] }`")
    })?;
    let [low, high] = given.range()?;
    let light_speed = if field.unit.is_some() { Units::Si } else { Units::Normalized }.light_speed();
    match given.name {
        "wavelength" if low <= 0.0 => Err(given.problem("must be positive")),
        "wavelength" => Ok([light_speed / high, light_speed / low]),
        _ if is_real && low < 0.0 => Err(given.problem("cannot be negative for a real series")),
        "omega" => Ok([low / TAU, high / TAU]),
        _ => Ok([low, high]),
    }
}

fn entries(mode: &Resonance) -> Map {
    let entries = [
        ("frequency", mode.frequency),
        ("Q", mode.quality()),
        ("decay", mode.decay),
        ("amplitude", mode.amplitude),
        ("phase", mode.phase),
        ("error", mode.error),
    ];
    entries.into_iter().map(|(name, value)| (name.into(), value.into())).collect()
}
