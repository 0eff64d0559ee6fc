//! The methods of complex fields. Most are those of real fields, which act on each part by itself.

use num_complex::Complex64;
use rhai::{Array, Dynamic};

use crate::analysis::{ComplexField, Field};
use crate::script::bindings::field::{axis, position, resampled, slice, sliding_window, spectrum, value};
use crate::script::language::{Call, ComplexFieldHandle, Fallible, FieldHandle, Object, Peek, Registry, plain};

impl Object for ComplexFieldHandle {
    const NAME: &str = "complex field";

    fn summary(&self) -> String {
        self.0.to_string()
    }
}

impl IntoIterator for ComplexFieldHandle {
    type Item = Dynamic;
    type IntoIter = std::vec::IntoIter<Dynamic>;

    fn into_iter(self) -> Self::IntoIter {
        let ComplexField { re, im } = &*self.0;
        let item = |index| ComplexField { re: re.pick(0, index), im: im.pick(0, index) }.into();
        (0..re.values.shape()[0]).map(item).collect::<Array>().into_iter()
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<ComplexFieldHandle>();
    registry.engine.register_iterator::<ComplexFieldHandle>();
    let linear = [("sum", 1..=2), ("mean", 1..=2), ("integral", 1..=2), ("named", 2..=2), ("index$get$", 2..=2)];
    for (name, arities) in linear {
        registry.method(name, arities, move |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
            Ok(joined(of_part(call, name, &field.re)?, of_part(call, name, &field.im)?))
        });
    }
    registry.method("at", 2..=5, |field: &ComplexFieldHandle, call| Ok(Dynamic::from(field.0.at(&position(call)?)?)));
    registry.method("slice", 2..=2, |field: &ComplexFieldHandle, call| {
        Ok(Into::<Dynamic>::into(field.0.moved(|part| slice(part, call.argument(1, "the slice")))?))
    });
    registry.method("resample", 2..=2, |field: &ComplexFieldHandle, call| {
        Ok(Into::<Dynamic>::into(field.0.moved(|part| resampled(part, call))?))
    });
    registry.method("derivative", 1..=2, |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
        Ok(Into::<Dynamic>::into(field.derivative(axis(&field.re, call)?)))
    });
    for spelling in ["values", "get$values"] {
        registry.method(spelling, 1..=1, |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
            Ok(joined(of_part(call, "values", &field.re)?, of_part(call, "values", &field.im)?))
        });
    }
    for name in ["name", "len", "shape", "x", "y", "z", "t"] {
        for spelling in [name.to_owned(), format!("get${name}")] {
            registry.method(&spelling, 1..=1, move |field: &ComplexFieldHandle, call| of_part(call, name, &field.0.re));
        }
    }
    registry.method("coordinate", 2..=2, |field: &ComplexFieldHandle, call| of_part(call, "coordinate", &field.0.re));
    registry.method("norm", 1..=2, |field: &ComplexFieldHandle, call| of_part(call, "norm", &field.0.magnitude()));
    registry.method("spectrum", 1..=2, |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
        Ok(value(spectrum(&field.re, call, |axes, windowed| field.spectrum(axes, windowed))?))
    });
    registry.method("spectrogram", 2..=2, |ComplexFieldHandle(field): &ComplexFieldHandle, call| {
        Ok(value(field.spectrogram(sliding_window(&field.re, call)?)?))
    });
}

/// What a real field's method gives for one part, with this call's other arguments.
fn of_part(call: &Call, method: &str, part: &Field) -> Fallible<Dynamic> {
    let mut arguments = call.arguments.clone();
    arguments[0] = Dynamic::from(FieldHandle::from(part.clone()));
    call.context.call_native_fn_raw(method, false, &mut arguments.iter_mut().collect::<Vec<_>>())
}

/// Two numbers, fields or arrays as the parts of one.
fn joined(re: Dynamic, im: Dynamic) -> Dynamic {
    if let (Some(FieldHandle(re)), Some(FieldHandle(im))) = (re.peek(), im.peek()) {
        return ComplexField { re: Field::clone(re), im: Field::clone(im) }.into();
    }
    if let (Some(re), Some(im)) = (plain(&re), plain(&im)) {
        return Dynamic::from(Complex64::new(re, im));
    }
    let [re, im] = [re, im].map(|part| part.into_array().unwrap_or_default());
    Dynamic::from_iter(re.into_iter().zip(im).map(|(re, im)| joined(re, im)))
}
