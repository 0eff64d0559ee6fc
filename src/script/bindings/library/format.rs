//! `format(value, "+08.3f")`, after Python: an alignment, a sign, a zero, a width, a precision and a type.

use num_complex::Complex64;
use rhai::Dynamic;

use crate::script::language::{Argument, Call, Fallible, Peek};

struct Format {
    left: bool,
    /// Whether a positive number gets its sign too.
    signed: bool,
    zeros: bool,
    width: usize,
    digits: Digits,
}

enum Digits {
    /// As `print` writes the value, which need not be a number.
    Plain,
    Whole,
    Fixed(usize),
    Exponent(usize),
}

impl Format {
    fn parse(text: &str) -> Option<Format> {
        let unaligned = text.strip_prefix(['<', '>']).unwrap_or(text);
        let unsigned = unaligned.strip_prefix('+').unwrap_or(unaligned);
        let (width, rest) =
            unsigned.split_at(unsigned.find(|digit: char| !digit.is_ascii_digit()).unwrap_or(unsigned.len()));
        let size = |digits: &str| digits.parse::<u8>().ok().map(usize::from);
        let precision = |kind: char| size(rest.strip_prefix('.')?.strip_suffix(kind)?);
        let digits = match rest {
            "" => Digits::Plain,
            "d" => Digits::Whole,
            _ => precision('f').map(Digits::Fixed).or(precision('e').map(Digits::Exponent))?,
        };
        Some(Format {
            left: text.starts_with('<'),
            signed: unaligned.starts_with('+'),
            zeros: width.starts_with('0'),
            width: if width.is_empty() { 0 } else { size(width)? },
            digits,
        })
    }

    fn text(&self, value: Argument) -> Fallible<String> {
        Ok(match self.digits {
            Digits::Plain => value.call.context.call_native_fn::<String>("to_string", (value.value.clone(),))?,
            Digits::Whole if value.value.is_int() => value.value.to_string(),
            Digits::Whole if value.any_number()?.fract() == 0.0 => format!("{:.0}", value.any_number()? + 0.0),
            Digits::Whole => return Err(value.expected("a whole number for the format `d`").into()),
            Digits::Fixed(digits) => format!("{:.digits$}", value.any_number()?),
            Digits::Exponent(digits) => format!("{:.digits$e}", value.any_number()?),
        })
    }

    fn signed_text(&self, value: Argument) -> Fallible<String> {
        let text = self.text(value)?;
        let needs_plus = self.signed && !value.any_number()?.is_nan() && !text.starts_with('-');
        Ok(if needs_plus { format!("+{text}") } else { text })
    }

    /// Zeros go between the sign and the digits. After the digits they would change the number.
    fn padded(&self, body: &str) -> String {
        let (sign, digits) = body.split_at(usize::from(body.starts_with(['+', '-'])));
        let width = self.width;
        if self.left {
            format!("{body:<width$}")
        } else if self.zeros && !matches!(digits, "inf" | "NaN") {
            format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len()))
        } else {
            format!("{body:>width$}")
        }
    }
}

pub fn format(call: &Call) -> Fallible<String> {
    let (value, given) = (call.argument(0, "what is formatted"), call.argument(1, "the format"));
    let format = Format::parse(&given.text()?)
        .ok_or_else(|| given.expected("like \".3e\", \"10.4f\", \"+.2f\", \"8\", \"03\", \"03d\" or \"<12\""))?;
    let body = match value.value.peek::<Complex64>() {
        Some(number) => {
            let [re, im] = [number.re + 0.0, number.im.abs()].map(Dynamic::from);
            let sign = if number.im < 0.0 { '-' } else { '+' };
            format!("{} {sign} {}j", format.signed_text(value.part(&re))?, format.text(value.part(&im))?)
        }
        None => format.signed_text(value)?,
    };
    Ok(format.padded(&body))
}
