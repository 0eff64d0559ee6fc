//! Oscilloscope exports that give the time of the first sample and an increment, in place of a column of times.

use std::borrow::Cow;

use super::dialect::{Separator, is_error, is_number, parse};
use super::lines::{Line, quoted, separator_of};
use super::sheet::Sheet;
use crate::files::table::choices::Choices;
use crate::files::table::data::Data;
use crate::model::{Outcome, Problem};

// What instruments call these, in small letters and without spaces, signs or units.
const STARTS: [&str; 10] =
    ["start", "xstart", "starttime", "t0", "x0", "xorg", "xorigin", "xzero", "hoffset", "horizontalstart"];
const INCREMENTS: [&str; 13] = [
    "increment",
    "xincrement",
    "timeincrement",
    "xinc",
    "xincr",
    "tinc",
    "dt",
    "deltat",
    "deltax",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "hresolution",
];
// The names of a column that counts the samples, and of one that holds their times.
const COUNTERS: [&str; 8] = ["index", "sample", "samples", "point", "points", "count", "no", "nr"];
const TIMES: [&str; 5] = ["t", "time", "s", "second", "seconds"];

/// Tektronix and Siglent write their settings in three columns to the left of the first rows. This empties those.
pub fn without_side_settings(text: &str) -> Cow<'_, str> {
    let is_first = |line: &&str| line.trim_start_matches('"').starts_with("Record Length");
    let first = text.lines().take(4).find(is_first).unwrap_or("");
    let Some(mark) = [';', '\t', ','].into_iter().find(|&mark| first.contains(mark)) else { return text.into() };
    let cells = Separator::Mark(mark).split(first);
    if cells.len() < 5 || !["", "Points", "Samples"].contains(&cells[2]) || cells[4].is_empty() {
        return text.into();
    }
    let emptied = |line: &str| {
        let cells = Separator::Mark(mark).split(line).into_iter().skip(3);
        let cells =
            cells.map(|cell| if cell.contains(mark) { format!("{mark}\"{cell}\"") } else { format!("{mark}{cell}") });
        format!("{mark}{mark}{}\n", cells.collect::<String>())
    };
    text.lines().map(emptied).collect::<String>().into()
}

fn key(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

/// Whether a key is such as "ch1v" or "channel2".
fn is_channel(key: &str) -> bool {
    let number = key.strip_prefix("channel").or(key.strip_prefix("ch"));
    number.is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
}

/// The commonest separator of a line. In a tie, commas are taken for decimal marks.
fn mark_of(line: &Line) -> Separator {
    let commonest = [',', '\t', ';'].into_iter().max_by_key(|&mark| line.text.matches(mark).count());
    commonest.filter(|&mark| line.text.contains(mark)).map_or(Separator::Spaces, Separator::Mark)
}

/// A name with a value, above the rows.
struct Setting<'a> {
    line: usize,
    name: &'a str,
    value: &'a str,
}

impl<'a> Setting<'a> {
    /// The value follows the name after "=" or ":", or stands in the next cell, or else in the cell below.
    fn find(head: &[Line<'a>], names: &[&str]) -> Option<Setting<'a>> {
        let cells = |line: &Line<'a>| match mark_of(line) {
            Separator::Spaces if line.text.contains(['=', ':']) => vec![line.text],
            separator => separator.split(line.text),
        };
        let has_digit = |cell: &&str| cell.contains(|mark: char| mark.is_ascii_digit()) || is_error(cell);
        head.iter().enumerate().find_map(|(index, line)| {
            let own = cells(line);
            own.iter().enumerate().find_map(|(column, cell)| {
                let (name, after) = cell.split_once(['=', ':']).unwrap_or((cell, ""));
                names.contains(&key(name).as_str()).then_some(())?;
                let beside = own.get(column + 1).copied().filter(|_| own[..column].iter().all(|cell| cell.is_empty()));
                let below = head.get(index + 1).and_then(|next| Some((next.number, *cells(next).get(column)?)));
                let places = [Some((line.number, after)), beside.map(|cell| (line.number, cell)), below];
                let (line, value) = places.into_iter().flatten().find(|place| has_digit(&place.1))?;
                Some(Setting { line, name: name.trim(), value: value.trim() })
            })
        })
    }

    /// In seconds, if a unit follows the value or the name.
    fn seconds(&self) -> Outcome<f64> {
        // A channel may stand before the value, as in "CH1:1e-9".
        let value =
            self.value.strip_prefix("CH").and_then(|rest| rest.split_once(':')).map_or(self.value, |parts| parts.1);
        let digits = value.trim_end_matches(char::is_alphabetic);
        let in_name = self.name.split(['(', '[', ')', ']']).nth(1).unwrap_or("");
        let unit = Some(&value[digits.len()..]).filter(|unit| !unit.is_empty()).unwrap_or(in_name);
        let factor = match unit.trim().to_lowercase().as_str() {
            "" | "s" | "sec" | "second" | "seconds" => Some(1.0),
            "ms" => Some(1e-3),
            "us" | "µs" | "μs" => Some(1e-6),
            "ns" => Some(1e-9),
            "ps" => Some(1e-12),
            "fs" => Some(1e-15),
            _ => None,
        };
        let number =
            parse(digits.trim(), if digits.contains('.') { '.' } else { ',' }).filter(|number| number.is_finite());
        number.zip(factor).map(|(number, factor)| number * factor).ok_or_else(|| self.complaint("is not a time"))
    }

    fn complaint(&self, what: &str) -> Problem {
        Problem::new(format!("line {}: {} is {}, which {what}", self.line, self.name, quoted(self.value)))
            .help("`against` chooses a column for the positions instead")
    }
}

/// The names above the columns: the lines that hold a name for each, without the settings beside them.
fn headers(head: &[Line], sheet: &Sheet) -> Vec<Vec<String>> {
    let numeric = &sheet.catalogue.numeric;
    let names = |line: &Line| {
        let mut cells = sheet.shape.separator.split(line.text);
        cells.truncate(numeric[numeric.len() - 1] + 1);
        let is_name = |cell: &&str| !cell.is_empty() && !is_number(cell) && !cell.contains('=');
        let are_names =
            numeric[usize::from(numeric.len() > 1)..].iter().all(|&column| cells.get(column).is_some_and(is_name));
        are_names.then(|| cells.into_iter().map(String::from).collect::<Vec<String>>())
    };
    // Above a single column any setting looks like a name, so only channels count.
    let counts = |names: &Vec<String>| numeric.len() > 1 || is_channel(&key(&names[numeric[0]]));
    let mut found: Vec<Vec<String>> = head.iter().rev().map_while(names).filter(counts).collect();
    found.reverse();
    found
}

/// What tells which sample a row is.
#[derive(Clone, Copy, PartialEq)]
enum Count {
    /// Its place alone: all columns are values.
    Place,
    /// Its place, which the first column repeats.
    Numbered,
    /// The first column, which Rigol calls "Sequence".
    Sequence,
    /// The first column may be either a count or positions.
    Doubtful,
}

impl Count {
    /// Nothing if the first column holds positions of its own.
    fn of(sheet: &Sheet, has_start: bool, in_comment: bool) -> Option<Count> {
        let first = sheet.catalogue.numeric[0];
        let names: Vec<String> =
            sheet.catalogue.headers.iter().filter_map(|line| Some(key(line.get(first)?))).collect();
        let is_any = |known: &[&str]| names.iter().any(|name| known.contains(&name.as_str()));
        let is_counter = is_any(&COUNTERS) || names.iter().all(String::is_empty);
        // A comment such as "# dt = 0.1" may stand above any table.
        let is_certain = if in_comment { has_start && is_counter } else { is_counter || (has_start && is_any(&["x"])) };
        if sheet.catalogue.numeric.len() == 1 || names.iter().any(|name| is_channel(name)) {
            Some(Count::Place)
        } else if is_any(&["sequence"]) {
            Some(Count::Sequence)
        } else if is_any(&TIMES) || !sheet.counts_rows(first) {
            None
        } else if is_certain {
            Some(Count::Numbered)
        } else {
            is_counter.then_some(Count::Doubtful)
        }
    }
}

/// A date or a time of day is no start of the axis.
fn is_date(value: &str) -> bool {
    let has_dashes = value.split('-').filter(|part| is_number(part)).count() > 2;
    !value.starts_with("CH") && (value.contains([':', '/']) || has_dashes)
}

pub fn read(lines: &[Line], choices: &Choices) -> Outcome<Option<Data>> {
    let is_row = |line: &Line| {
        let mut cells = line.text.split(|mark: char| mark.is_whitespace() || ",;\"".contains(mark));
        !line.is_comment && cells.find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell) || is_error(cell))
    };
    let head = &lines[..lines.iter().position(is_row).unwrap_or(0)];
    let Some(increment) = Setting::find(head, &INCREMENTS).filter(|_| choices.against.is_empty()) else {
        return Ok(None);
    };
    // A single column with decimal commas shows its separator only in the settings.
    let has_semicolons = head.iter().any(|line| line.number == increment.line && line.text.contains(';'));
    let separator = if has_semicolons { Separator::Mark(';') } else { separator_of(&lines[head.len()..]) };
    let Ok(mut sheet) = Sheet::of(lines, head.len(), separator) else { return Ok(None) };
    sheet.catalogue.headers = headers(head, &sheet);
    let start = Setting::find(head, &STARTS).filter(|start| !is_date(start.value));
    let in_comment = head.iter().any(|line| line.number == increment.line && line.is_comment);
    let count = match Count::of(&sheet, start.is_some(), in_comment) {
        Some(Count::Place) if choices.has_positions() => return Ok(None),
        Some(count) => count,
        None => return Ok(None),
    };
    choices.refuse(&Choices::OF_ARRAYS, "samples with a start and an increment")?;
    if count == Count::Doubtful {
        let Setting { line, name, .. } = increment;
        let doubt = Problem::new(format!(
            "its first column is taken for positions, though it may count steps of {name} (line {line})"
        ))
        .help("`against: 1` says that it holds the positions; for times, divide the argument of `at` by the step");
        return Ok(Some(Sheet::of(lines, 0, separator)?.curve(choices)?.doubting([doubt])));
    }
    let (start, step) = (start.map_or(Ok(0.0), |start| start.seconds())?, increment.seconds()?);
    if step <= 0.0 {
        return Err(increment.complaint("is not positive"));
    }
    samples(&sheet, count, |sample| start + sample * step, choices).map(Some)
}

fn samples(sheet: &Sheet, count: Count, time: impl Fn(f64) -> f64, choices: &Choices) -> Outcome<Data> {
    let counters = &sheet.catalogue.numeric[..usize::from(count != Count::Place)];
    let column = sheet.catalogue.values(counters, choices)?;
    let name = sheet.name(column, "value");
    let values = sheet.read(&[(column, name)], choices)?.remove(0);
    let samples = match count {
        Count::Sequence => sheet.read(&[(counters[0], "the sequence")], choices)?.remove(0),
        _ => (0..values.len()).map(|row| row as f64).collect(),
    };
    Data::curve(["t", name], [samples.into_iter().map(time).collect(), values]).checked(choices, |row| sheet.place(row))
}
