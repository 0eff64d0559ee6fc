//! The values of one parameter of a sweep, as typed after `--over`.

const MOST_VALUES: f64 = 1e6;

#[derive(Clone)]
pub struct Values {
    pub name: String,
    /// Each as `--set` takes it.
    pub values: Vec<String>,
}

/// The parts between the commas that no bracket or quote encloses.
fn items(text: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let parts = |letter: char| {
        quoted ^= letter == '"';
        depth += if quoted { 0 } else { i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter)) };
        letter == ',' && depth == 0 && !quoted
    };
    text.split(parts).map(str::trim).collect()
}

/// The values of an item, if it is a range.
fn range(item: &str) -> Result<Option<Vec<String>>, String> {
    let numbers =
        |text: &str, mark: char| text.split(mark).map(|part| part.trim().parse().ok()).collect::<Option<Vec<f64>>>();
    let spaced = item.strip_prefix("linspace(").and_then(|rest| rest.strip_suffix(')'));
    let (from, step, count) = match (spaced.map(|inner| numbers(inner, ',')), numbers(item, ':').as_deref()) {
        (Some(Some(given)), _) if given.len() == 3 && given[2].fract() == 0.0 => {
            (given[0], (given[1] - given[0]) / (given[2] - 1.0).max(1.0), given[2])
        }
        (Some(_), _) => return Err("write it as linspace(FROM,TO,COUNT), with plain numbers".into()),
        (_, Some(&[from, to])) if (to - from).fract() != 0.0 => {
            return Err(format!("{item} needs a step: FROM:STEP:TO"));
        }
        (_, Some(&[from, to])) => (from, 1.0, (to - from + 1e-9).floor() + 1.0),
        (_, Some(&[from, step, to])) => (from, step, ((to - from) / step + 1e-9).floor() + 1.0),
        _ if item.split_once("..").is_some_and(|ends| ends.0.parse::<f64>().is_ok()) => {
            return Err("write a range as FROM:TO or FROM:STEP:TO".into());
        }
        _ => return Ok(None),
    };
    if !((1.0..=MOST_VALUES).contains(&count) && (from + step).is_finite()) {
        return Err(format!("{item} must hold from 1 to {MOST_VALUES} values; a range is FROM:STEP:TO"));
    }
    // Rounding makes 0.1 + 0.2 read as 0.3.
    let value = |index: usize| {
        let value = from + step * index as f64;
        let value: f64 =
            if value.abs() < 1e-12 * step.abs() { 0.0 } else { format!("{value:.12e}").parse().unwrap_or(value) };
        if value == 0.0 || (1e-4..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
    };
    Ok(Some((0..count as usize).map(value).collect()))
}

impl Values {
    pub fn parse(text: &str) -> Result<Values, String> {
        let (name, list) = super::setting::parse(text)
            .map_err(|_| "write it as NAME=VALUES, such as depth=0.1,0.2 or depth=0:0.1:1")?;
        let mut values = Vec::new();
        for item in items(&list) {
            values.extend(range(item)?.unwrap_or_else(|| vec![item.into()]));
        }
        let mut seen = std::collections::HashSet::new();
        match values.iter().find(|value| value.is_empty() || !seen.insert(value.as_str())) {
            Some(value) if value.is_empty() => Err("one of the values is empty".into()),
            Some(value) => Err(format!("{value} occurs twice")),
            None => Ok(Values { name, values }),
        }
    }
}
