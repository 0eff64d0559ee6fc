//! The attribute conventions of netCDF: which stored numbers are masked, and what the others stand for.

use hdf5::Dataset;
use hdf5::types::{FloatSize, TypeDescriptor};
use ndarray::{ArrayD, Dimension};

use crate::files::hdf;
use crate::model::{Outcome, Problem};

/// What netCDF leaves in a floating-point cell that nobody wrote.
const FLOAT_FILL: f64 = 9.969_209_968_386_869e36;

/// The type of the stored numbers.
#[derive(Clone, Copy, PartialEq)]
enum Stored {
    Whole { bits: i32, signed: bool },
    Single,
    Double,
}

impl Stored {
    fn of(descriptor: hdf5::Result<TypeDescriptor>) -> Stored {
        match descriptor {
            Ok(TypeDescriptor::Integer(size)) => Stored::Whole { bits: 8 * size as i32, signed: true },
            Ok(TypeDescriptor::Unsigned(size)) => Stored::Whole { bits: 8 * size as i32, signed: false },
            Ok(TypeDescriptor::Float(FloatSize::U4)) => Stored::Single,
            _ => Stored::Double,
        }
    }

    /// netCDF's default fill value. Every value of a byte is data.
    fn default_fill(self) -> Option<f64> {
        match self {
            Stored::Whole { bits: 8, .. } => None,
            Stored::Whole { bits, signed: true } => Some(1.0 - 2_f64.powi(bits - 1)),
            Stored::Whole { bits, signed: false } => Some(2_f64.powi(bits) - 1.0),
            Stored::Single | Stored::Double => Some(FLOAT_FILL),
        }
    }

    /// A number as this type would hold it, so that a value and an attribute of another type compare.
    fn hold(self, value: f64) -> f64 {
        match self {
            Stored::Whole { bits, signed } => {
                let (span, lowest) = (2_f64.powi(bits), if signed { -(2_f64.powi(bits - 1)) } else { 0.0 });
                match value {
                    _ if !signed && (-span / 2.0..0.0).contains(&value) => value + span,
                    _ if signed && bits < 64 && (lowest + span..span).contains(&value) => value - span,
                    _ => value,
                }
            }
            Stored::Single => f64::from(value as f32),
            Stored::Double => value,
        }
    }
}

fn numbers(dataset: &Dataset, name: &str) -> Vec<f64> {
    dataset.attr(name).and_then(|attribute| attribute.read_raw()).unwrap_or_default()
}

/// Whether unwritten and masked cells hold `fill`. h5netcdf writes netCDF files without default fill values.
fn is_filled_with(dataset: &Dataset, fill: f64) -> bool {
    let writer = dataset.file().ok().and_then(|file| hdf::words(&file, "_NCProperties"));
    dataset.dcpl().is_ok_and(|list| list.fill_value_as() == Some(fill))
        || writer.is_some_and(|writer| !writer.contains("h5netcdf"))
}

struct Packing {
    /// With the sign that the attributes give it.
    stored: Stored,
    scale: f64,
    offset: f64,
    /// Stored numbers that stand for no value, each with what says so.
    masks: Vec<(f64, &'static str)>,
    valid: [f64; 2],
    /// A range of fractions on packed whole numbers is one of the unpacked values.
    valid_is_unpacked: bool,
}

impl Packing {
    fn of(dataset: &Dataset) -> Packing {
        let first = |name| numbers(dataset, name).first().copied();
        let written = Stored::of(dataset.dtype().and_then(|kind| kind.to_descriptor()));
        let valid = match numbers(dataset, "valid_range")[..] {
            [low, high] => [Some(low), Some(high)],
            _ => [first("valid_min"), first("valid_max")],
        };
        let is_fraction = |name| {
            dataset
                .attr(name)
                .and_then(|attribute| attribute.dtype())
                .is_ok_and(|kind| kind.is::<f32>() || kind.is::<f64>())
        };
        let (scale, offset) = (first("scale_factor"), first("add_offset"));
        let valid_is_unpacked = matches!(written, Stored::Whole { .. })
            && scale.or(offset).is_some()
            && ["valid_range", "valid_min", "valid_max"].into_iter().any(is_fraction);
        let stored = match (written, hdf::words(dataset, "_Unsigned").map(|word| word.to_lowercase()).as_deref()) {
            (Stored::Whole { bits, .. }, Some(word @ ("true" | "false"))) => {
                Stored::Whole { bits, signed: word == "false" }
            }
            // The older way to say so is a range such as [0, 255].
            (Stored::Whole { bits: bits @ (8 | 16), signed: true }, _) if !valid_is_unpacked => {
                let is_unsigned = valid[0] >= Some(0.0) && valid[1] >= Some(2_f64.powi(bits - 1));
                Stored::Whole { bits, signed: !is_unsigned }
            }
            _ => written,
        };
        let default = written.default_fill().filter(|&fill| is_filled_with(dataset, fill));
        let fill = first("_FillValue").map(|fill| (fill, "its `_FillValue`"));
        let fill = fill.or(default.map(|fill| (fill, "netCDF's default fill value")));
        let missing = numbers(dataset, "missing_value").into_iter().map(|value| (value, "its `missing_value`"));
        // A bound beyond the range of a signed type excludes nothing.
        let is_plain = valid_is_unpacked || matches!(stored, Stored::Whole { signed: true, .. });
        let [low, high] = valid.map(|bound| bound.map(|bound| if is_plain { bound } else { stored.hold(bound) }));
        Packing {
            stored,
            scale: scale.unwrap_or(1.0),
            offset: offset.unwrap_or(0.0),
            masks: fill.into_iter().chain(missing).map(|(value, source)| (stored.hold(value), source)).collect(),
            valid: [low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)],
            valid_is_unpacked,
        }
    }

    /// The value that a stored number stands for, or what masks it.
    fn value(&self, number: f64) -> Result<f64, &'static str> {
        let number = self.stored.hold(number);
        let value = number * self.scale + self.offset;
        // Packing rounds by up to half a step.
        let (judged, slack) = if self.valid_is_unpacked { (value, self.scale.abs() / 2.0) } else { (number, 0.0) };
        match self.masks.iter().find(|mask| mask.0 == number) {
            Some(mask) => Err(mask.1),
            None if judged < self.valid[0] - slack || judged > self.valid[1] + slack => Err("its valid range"),
            None => Ok(value),
        }
    }
}

/// The values that the stored numbers stand for. A masked cell takes `missing`, and is an error without it.
pub fn unpack(dataset: &Dataset, name: &str, mut stored: ArrayD<f64>, missing: Option<f64>) -> Outcome<ArrayD<f64>> {
    let packing = Packing::of(dataset);
    if missing.is_none()
        && let Some((flat, mask)) =
            stored.iter().enumerate().find_map(|(flat, &number)| Some((flat, packing.value(number).err()?)))
    {
        let index = ndarray::indices(stored.shape()).into_iter().nth(flat).map(|index| index.slice().to_vec());
        return Err(Problem::new(format!(
            "index {:?}: {name} is missing: it is masked by {mask}",
            index.unwrap_or_default()
        ))
        .help("`missing` gives a number to stand for masked values"));
    }
    stored.mapv_inplace(|number| packing.value(number).ok().or(missing).unwrap_or(f64::NAN));
    Ok(stored)
}
