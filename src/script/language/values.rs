//! What a Rhai value holds, and what it is called.

use std::any::Any;
use std::sync::Arc;

use num_complex::Complex64;
use rhai::Dynamic;

use crate::analysis::{ComplexField, Field};

#[derive(Clone)]
pub struct FieldHandle(pub Arc<Field>);

impl From<Field> for FieldHandle {
    fn from(field: Field) -> FieldHandle {
        FieldHandle(Arc::new(field))
    }
}

#[derive(Clone)]
pub struct ComplexFieldHandle(pub Arc<ComplexField>);

/// A complex field as a script's value, or its one number if it has no axes. A complex number is a plain `Complex64`.
impl From<ComplexField> for Dynamic {
    fn from(field: ComplexField) -> Dynamic {
        match field.re.coordinates.is_empty() {
            true => Dynamic::from(field.values().sum()),
            false => Dynamic::from(ComplexFieldHandle(Arc::new(field))),
        }
    }
}

/// A borrow of what a value holds, which Rhai itself lends only through a guard.
pub trait Peek {
    /// The content, if it is a `T` and no closure shares it.
    fn peek<T: Any + Clone>(&self) -> Option<&T>;
}

impl Peek for Dynamic {
    fn peek<T: Any + Clone>(&self) -> Option<&T> {
        let guard = (!self.is_shared()).then(|| self.read_lock::<T>())??;
        // SAFETY: the guard of a value that is not shared holds no lock. It only wraps a reference
        // into `self`, which stays valid and unchanged for as long as `self` is borrowed.
        Some(unsafe { &*std::ptr::from_ref::<T>(&guard) })
    }
}

/// A number or truth value as a float.
pub fn plain(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| integer(value).map(|whole| whole as f64))
}

/// A number of any kind as a complex one.
pub fn plain_complex(value: &Dynamic) -> Option<Complex64> {
    plain(value).map(Complex64::from).or_else(|| value.read_lock::<Complex64>().map(|number| *number))
}

pub fn integer(value: &Dynamic) -> Option<i64> {
    value.as_int().ok().or_else(|| value.as_bool().ok().map(i64::from))
}

/// A type's name as people say it.
pub fn with_article(type_name: &str) -> String {
    match type_name.trim_start_matches('&') {
        "i64" | "f64" => "a number".into(),
        "string" | "str | ImmutableString | String" | "char" => "a text".into(),
        "bool" => "a truth value".into(),
        "()" => "nothing".into(),
        "Fn" => "a closure".into(),
        other => format!("{} {other}", if other.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" }),
    }
}
