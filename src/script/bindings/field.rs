//! Fields: arrays with coordinates. Their arithmetic is in `arithmetic`.

use num_complex::Complex64;
use rhai::{Array, Dynamic, Map};

use crate::analysis::{ComplexField, Field, Reduction};
use crate::model::{Outcome, Problem};
use crate::run::Host;
use crate::script::language::{Argument, Call, ComplexFieldHandle, FieldHandle, Object, Peek, Registry};

impl Object for FieldHandle {
    const NAME: &str = "field";

    fn summary(&self) -> String {
        self.0.to_string()
    }
}

impl IntoIterator for FieldHandle {
    type Item = Dynamic;
    type IntoIter = std::vec::IntoIter<Dynamic>;

    fn into_iter(self) -> Self::IntoIter {
        (0..self.0.values.shape()[0]).map(|index| item(&self.0, index)).collect::<Array>().into_iter()
    }
}

/// A field, or its one number if it has no axes left.
pub fn value(field: Field) -> Dynamic {
    if field.coordinates.is_empty() { field.values.sum().into() } else { Dynamic::from(FieldHandle::from(field)) }
}

fn item(field: &Field, index: usize) -> Dynamic {
    if field.coordinates.len() == 1 { field.values[[index]].into() } else { value(field.pick(0, index)) }
}

fn nested(values: ndarray::ArrayViewD<f64>) -> Dynamic {
    if values.ndim() == 1 {
        Dynamic::from_iter(values.iter().copied())
    } else {
        Dynamic::from_iter(values.outer_iter().map(nested))
    }
}

/// The axis named by the argument after the field; it may be left out if there is only one.
pub fn axis(field: &Field, call: &Call) -> Outcome<usize> {
    match call.arguments.len() {
        1 if field.coordinates.len() == 1 => Ok(0),
        _ => field.axis(&call.argument(1, "the axis").text()?),
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<FieldHandle>();
    registry.engine.register_iterator::<FieldHandle>();
    use Reduction::*;
    for (name, reduction) in [
        ("max", Max),
        ("min", Min),
        ("sum", Sum),
        ("mean", Mean),
        ("integral", Integral),
        ("peak", Peak),
        ("argmax", Argmax),
    ] {
        registry.method(name, 1..=2, move |FieldHandle(field): &FieldHandle, call| {
            Ok(match (call.arguments.len(), reduction) {
                (1, Argmax) if field.coordinates.len() > 1 => Dynamic::from_iter(field.argmax()),
                (1, _) => field.total(reduction).into(),
                _ => {
                    let axis = axis(field, call)?;
                    let label = if reduction == Argmax {
                        format!("{} of max {}", field.coordinates[axis].name, field.name)
                    } else {
                        format!("{name} {}", field.name)
                    };
                    let unit = field.unit.clone().map(|unit| match reduction {
                        Argmax => field.unit_of(&field.coordinates[axis].name).into(),
                        Integral => String::new(),
                        _ => unit,
                    });
                    value(Field { name: label, unit, ..field.reduce(axis, reduction) })
                }
            })
        });
    }
    registry.method("norm", 1..=2, |FieldHandle(field): &FieldHandle, call| {
        let order = call.argument(1, "the norm's order");
        let p = if call.arguments.len() == 1 {
            2.0
        } else {
            order
                .any_number()
                .ok()
                .filter(|&p| p >= 1.0)
                .ok_or_else(|| order.expected("1, 2, another number above 1, or inf"))?
        };
        Ok(field.norm(p))
    });
    registry.method("at", 2..=5, |FieldHandle(field): &FieldHandle, call| Ok(field.at(&position(call)?)?));
    registry.method("slice", 2..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(value(slice(field, call.argument(1, "the slice"))?))
    });
    registry.method("derivative", 1..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(value(field.derivative(axis(field, call)?)))
    });
    registry.method("spectrum", 1..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(value(spectrum(field, call, |axes, windowed| field.spectrum(axes, windowed))?))
    });
    registry.method("spectrogram", 2..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(value(field.spectrogram(sliding_window(field, call)?)?))
    });
    registry.method("resample", 2..=2, |FieldHandle(field): &FieldHandle, call| Ok(value(resampled(field, call)?)));
    registry.method("named", 2..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(value(Field { name: call.argument(1, "the name").text()?, ..Field::clone(field) }))
    });
    registry.method("index$get$", 2..=2, |FieldHandle(field): &FieldHandle, call| {
        let (given, count) = (call.argument(1, "the index"), field.values.shape()[0] as i64);
        match given
            .value
            .as_int()
            .map_err(|_| given.expected("a whole number").help("`field.at(x)` interpolates at a position"))?
        {
            index if (-count..count).contains(&index) => Ok(item(field, index.rem_euclid(count) as usize)),
            index => Err(Problem::new(format!("there is no index {index} in a field of {count}")).into()),
        }
    });
    registry.property("values", |FieldHandle(field): &FieldHandle| Ok(nested(field.values.view())));
    registry.property("name", |FieldHandle(field): &FieldHandle| Ok(field.name.clone()));
    registry.property("len", |FieldHandle(field): &FieldHandle| Ok(field.values.shape()[0] as i64));
    registry.property("shape", |FieldHandle(field): &FieldHandle| {
        Ok(Dynamic::from_iter(field.values.shape().iter().map(|&size| size as i64)))
    });
    for name in ["x", "y", "z", "t"] {
        registry.property(name, move |FieldHandle(field): &FieldHandle| Ok(coordinate(field, name)?));
    }
    registry.method("coordinate", 2..=2, |FieldHandle(field): &FieldHandle, call| {
        Ok(coordinate(field, &call.argument(1, "the axis").text()?)?)
    });
    registry.function("series", 2..=3, |call| Ok(series(call)?));
}

/// The arguments of `at`.
pub fn position(call: &Call) -> Outcome<Vec<f64>> {
    let parts = (1..call.arguments.len()).map(|index| call.argument(index, "the position").each(Argument::number));
    Ok(parts.collect::<Outcome<Vec<_>>>()?.concat())
}

pub fn resampled(field: &Field, call: &Call) -> Outcome<Field> {
    let target = call.argument(1, "the target");
    field.resample(points_of(target).ok_or_else(|| target.expected("a field"))?)
}

/// A real field that lies on the same points as a field of either kind.
pub fn points_of(given: Argument<'_>) -> Option<&Field> {
    let complex = || given.value.peek().map(|ComplexFieldHandle(field)| &field.re);
    given.as_object().map(|FieldHandle(field)| &**field).or_else(complex)
}

/// The length of a spectrogram's window.
pub fn sliding_window(field: &Field, call: &Call) -> Outcome<f64> {
    if field.coordinates.len() > 1 {
        let message = format!("a spectrogram needs one axis, but {} runs along {}", field.name, field.axis_names());
        return Err(Problem::new(message).help("take a `slice` first"));
    }
    call.argument(1, "the window's length").positive()
}

/// Reads the options of `spectrum`, and gives `transform` the axes and whether they get a window.
pub fn spectrum(field: &Field, call: &Call, transform: impl Fn(&[usize], bool) -> Outcome<Field>) -> Outcome<Field> {
    let options = call.options(1, "spectrum")?;
    let mut axes = options
        .read("along", |names| names.each(|name| field.axis(&name.text()?)))?
        .unwrap_or((0..field.coordinates.len()).collect());
    axes.sort();
    axes.dedup();
    let spectrum = transform(&axes, options.read("window", Argument::flag)?.unwrap_or(axes.len() > 1))?;
    if let Some(share) = spectrum.share_near_nyquist().filter(|&share| share > 0.02) {
        let warning = Problem::new(format!(
            "the spectrum still has {:.0}% of its peak at the highest frequency that its frames can show, so it may be aliased",
            100.0 * share
        ));
        call.warn(&warning.help("take frames more often, or use `probe` or `fourier`, which read every step"));
    }
    Ok(spectrum)
}

fn coordinate(field: &Field, name: &str) -> Outcome<Dynamic> {
    field.fixed(name).map_or_else(
        || Ok(Dynamic::from_iter(field.coordinates[field.axis(name)?].values.iter().copied())),
        |value| Ok(value.into()),
    )
}

/// Cuts each named axis at a position, or crops it to a range.
pub fn slice(field: &Field, given: Argument) -> Outcome<Field> {
    let cuts =
        given.value.peek::<Map>().ok_or_else(|| given.expected("a map such as `#{ x: 5 }` or `#{ x: [2, 8] }`"))?;
    let mut result: Option<Field> = None;
    for (name, cut) in cuts {
        let (field, cut) = (result.as_ref().unwrap_or(field), given.part(cut));
        let axis = field.axis(name).map_err(|problem| problem.about(name.as_str()))?;
        result = Some(
            if cut.array().is_some() { field.crop(axis, cut.range()?) } else { field.cut(axis, cut.number()?) }
                .map_err(|problem| problem.about(name.as_str()))?,
        );
    }
    Ok(result.unwrap_or_else(|| field.clone()))
}

/// The numbers of an array, or of a field with one axis.
pub fn numbers(given: Argument) -> Outcome<Vec<f64>> {
    match (given.array(), given.as_object::<FieldHandle>()) {
        (Some(items), _) => items.into_iter().map(Argument::any_number).collect(),
        (_, Some(FieldHandle(field))) if field.coordinates.len() == 1 => Ok(field.values.iter().copied().collect()),
        _ => Err(given.expected("an array of numbers")),
    }
}

/// The real parts of an array or of a field with one axis; then the imaginary ones, if any is complex.
pub fn parts_of_numbers(given: Argument) -> Outcome<Vec<Vec<f64>>> {
    let values = match (given.array(), given.value.peek()) {
        (Some(items), _) if items.iter().any(|item| item.value.is::<Complex64>()) => {
            let read = |item: Argument| item.value.peek().map_or_else(|| item.any_number().map(Into::into), |&z| Ok(z));
            items.into_iter().map(read).collect::<Outcome<Vec<Complex64>>>()?
        }
        (_, Some(ComplexFieldHandle(field))) if field.re.coordinates.len() == 1 => Vec::from_iter(field.values()),
        _ => return Ok(vec![numbers(given)?]),
    };
    Ok(vec![values.iter().map(|value| value.re).collect(), values.iter().map(|value| value.im).collect()])
}

fn series(call: &Call) -> Outcome<Dynamic> {
    let positions = numbers(call.argument(0, "the first argument of `series`"))?;
    let parts = parts_of_numbers(call.argument(1, "the second argument of `series`"))?;
    if positions.len() != parts[0].len() {
        return Err(Problem::new(format!("`series` has {} positions but {} values", positions.len(), parts[0].len())));
    }
    let options = call.options(2, "series")?;
    let [name, axis] = [options.read("name", Argument::text)?, options.read("axis", Argument::text)?];
    let curve = |values: &[f64]| {
        let points = positions.iter().copied().zip(values.iter().copied()).collect();
        Field::series(name.as_deref().unwrap_or("y"), axis.as_deref().unwrap_or("x"), points)
    };
    let re = curve(&parts[0])?;
    Ok(if let Some(im) = parts.get(1) { ComplexField { re, im: curve(im)? }.into() } else { value(re) })
}
