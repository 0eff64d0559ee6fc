//! Wording shared by every layer's messages.

/// A number for people: six significant digits, without trailing zeros.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A complex number for people, such as "2 + 0.3j"; without a part that is zero.
pub fn complex_number(value: num_complex::Complex64) -> String {
    match (value.re, value.im) {
        (re, 0.0) => number(re),
        (0.0, im) => format!("{}j", number(im)),
        (re, im) => format!("{} {} {}j", number(re), if im < 0.0 { '-' } else { '+' }, number(im.abs())),
    }
}

/// "a, b and c", with `last` in place of "and".
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>, last: &str) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.pop() {
        Some(end) if !items.is_empty() => format!("{} {last} {end}", items.join(", ")),
        end => end.unwrap_or_default(),
    }
}

/// The candidate that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = strsim::damerau_levenshtein(&typed, &candidate);
        let extends =
            length.min(candidate.len()) >= 3 && (typed.starts_with(&candidate) || candidate.starts_with(&typed));
        (edits <= (length + 1) / 3 || extends).then_some(edits)
    };
    candidates.into_iter().filter_map(|candidate| Some((distance(candidate)?, candidate))).min().map(|best| best.1)
}

/// A number of bytes, such as "1.5 GB".
pub fn bytes(count: f64) -> String {
    let units = ["bytes", "kB", "MB", "GB", "TB", "PB"];
    let power = ((count.max(1.0).log10() / 3.0) as usize).min(units.len() - 1);
    format!("{} {}", number((count / 1000_f64.powi(power as i32) * 10.0).round() / 10.0), units[power])
}

/// The power of 1000 that suits values up to `size`, and the unit with its prefix. Only a unit
/// whose first part has no exponent takes one.
pub fn prefixed(size: f64, unit: &str) -> (f64, String) {
    const PREFIXES: [&str; 13] = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"];
    let power = ((size.log10() + 1e-9) / 3.0).floor();
    match PREFIXES
        .get((power + 6.0) as usize)
        .filter(|_| power >= -6.0 && !unit.is_empty() && unit != "rad" && !unit.starts_with('1'))
    {
        Some(prefix) => (1000_f64.powi(power as i32), format!("{prefix}{unit}")),
        None => (1.0, unit.into()),
    }
}

/// A value with its unit, such as "1.55 µm".
pub fn quantity(value: f64, unit: &str) -> String {
    let (factor, unit) = prefixed(value.abs(), unit);
    format!("{} {unit}", number(value / factor)).trim_end().into()
}

/// A short name for a text: FNV-1a, which no release of Rust changes.
pub fn digest(text: &str) -> String {
    format!(
        "{:016x}",
        text.bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    )
}
