//! The names of computed fields, such as "(Ey + Hz) / 2".

use rhai::Dynamic;

use crate::analysis::Field;
use crate::script::language::{ComplexFieldHandle, FieldHandle, plain_complex};
use crate::text::complex_number;

/// The text, while it stays short enough for an axis.
fn label(text: String) -> String {
    if text.chars().count() <= 28 { text } else { "value".into() }
}

fn operand(value: &Dynamic) -> String {
    let real = || value.read_lock::<FieldHandle>().map(|field| field.0.name.clone());
    let field = value.read_lock::<ComplexFieldHandle>().map(|field| field.0.name().to_owned()).or_else(real);
    let text = field.or_else(|| plain_complex(value).map(complex_number)).unwrap_or_default();
    if text.contains(' ') { format!("({text})") } else { text }
}

pub fn label_of_operation(symbol: &str, operands: [&Dynamic; 2]) -> String {
    let [a, b] = operands.map(operand);
    label(if symbol.starts_with(char::is_alphabetic) {
        format!("{symbol}({a}, {b})")
    } else {
        format!("{a} {symbol} {b}").replace(" ** ", "^")
    })
}

pub fn label_of_function(name: &str, field: &Field) -> String {
    label(if name == "-" && !field.name.contains(' ') {
        format!("-{}", field.name)
    } else {
        format!("{name}({})", field.name)
    })
}
