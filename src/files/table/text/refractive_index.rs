//! The YAML files of refractiveindex.info. Under `DATA` they list a formula for n, or tables of n, k or both.

use std::collections::BTreeMap;

use yaml_rust2::parser::{Event, Parser};

use super::dialect::{Separator, is_error};
use super::dispersion::Formula;
use super::lines::{Cell, numbers};
use crate::files::table::catalogue::Catalogue;
use crate::files::table::choices::{Choices, Column};
use crate::files::table::data::Data;
use crate::model::{Outcome, Problem};

const AXIS: &str = "wavelength";

/// An item of `DATA`: for each key its text, and the line on which that begins.
#[derive(Default)]
struct Entry(BTreeMap<String, (String, usize)>);

/// The items of the list with which `text` begins, after `skipped` lines of its file.
fn entries(text: &str, skipped: usize) -> Outcome<Vec<Entry>> {
    let (mut parser, mut entries) = (Parser::new_from_str(text), Vec::<Entry>::new());
    // The depth is 1 in the file's map, 2 in the list, and 3 in an item.
    let (mut depth, mut key) = (0, None);
    loop {
        let (event, mark) = parser.next_token().map_err(|error| {
            Problem::new(format!("line {}: its YAML is broken: {}", skipped + error.marker().line(), error.info()))
        })?;
        match event {
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                depth += 1;
                entries.extend((depth == 3).then(Entry::default));
            }
            Event::MappingEnd | Event::SequenceEnd if depth > 2 => (depth, key) = (depth - 1, None),
            Event::MappingEnd | Event::SequenceEnd | Event::StreamEnd => return Ok(entries),
            Event::Scalar(text, ..) if depth == 3 && key.is_none() => key = Some(text),
            // A list of numbers counts as their row.
            Event::Scalar(text, ..) if depth >= 3 => {
                if let (Some(name), Some(entry)) =
                    (if depth == 3 { key.take() } else { key.clone() }, entries.last_mut())
                {
                    let value = &mut entry.0.entry(name).or_insert((String::new(), skipped + mark.line())).0;
                    *value += &format!("{text} ");
                }
            }
            Event::Alias(_) => key = None,
            _ => {}
        }
    }
}

impl Entry {
    fn kind(&self) -> &str {
        self.0.get("type").map_or("", |value| value.0.trim())
    }

    fn problem(&self, complaint: &str) -> Problem {
        let line = self.0.values().map(|value| value.1).min().unwrap_or(1);
        Problem::new(format!("line {line}: \"{}\" {complaint}", self.kind()))
    }

    fn is_formula(&self) -> bool {
        self.kind().starts_with("formula")
    }

    /// What it gives against the wavelength.
    fn names(&self) -> Vec<&str> {
        match self.kind().strip_prefix("tabulated").map(str::trim) {
            Some("nk") => vec!["n", "k"],
            Some(name) => vec![name],
            None if self.is_formula() => vec!["n"],
            None => Vec::new(),
        }
    }

    /// The numbers under the first of `keys` that it has.
    fn list(&self, keys: &[&str], choices: &Choices) -> Outcome<Vec<f64>> {
        let found = keys.iter().find_map(|&key| self.0.get(key));
        let (text, line) = found.ok_or_else(|| self.problem(&format!("has no `{}`", keys[0])))?;
        let cells: Vec<Cell> = text.split_whitespace().map(|text| Cell { line: *line, name: keys[0], text }).collect();
        numbers(&cells, Separator::Spaces, choices)
    }

    fn formula(&self, choices: &Choices) -> Outcome<Data> {
        choices.refuse(&["against"], "a formula")?;
        let formula = self.kind()["formula".len()..].trim().parse().ok().and_then(Formula::numbered);
        let formula = formula.ok_or_else(|| self.problem("is unknown").help("the formulas are numbered 1 to 9"))?;
        let coefficients = self.list(&["coefficients"], choices)?;
        if coefficients.is_empty()
            || formula.most_coefficients().is_some_and(|most| coefficients.iter().skip(most).any(|&extra| extra != 0.0))
        {
            return Err(self.problem(&format!("cannot have {} coefficients", coefficients.len())));
        }
        let range = match self.list(&["wavelength_range", "range"], choices)?[..] {
            [low, high] if 0.0 < low && low < high && high.is_finite() => [low, high],
            _ => return Err(self.problem("needs a `wavelength_range` of two rising, positive numbers")),
        };
        Data::curve([AXIS, "n"], formula.sample(&coefficients, range)?).checked(choices, |_| "its formula".into())
    }

    /// The columns of its table.
    fn catalogue(&self) -> Catalogue {
        let names: Vec<String> = [AXIS].into_iter().chain(self.names()).map(String::from).collect();
        Catalogue { numeric: (0..names.len()).collect(), headers: vec![names] }
    }

    fn table(&self, choices: &Choices) -> Outcome<Data> {
        let (text, first_line) = self.0.get("data").ok_or_else(|| self.problem("has no `data`"))?;
        let catalogue = self.catalogue();
        let (names, chosen) = (&catalogue.headers[0], catalogue.choose(choices)?);
        let mut cells = Vec::new();
        for (row, line) in text.lines().zip(*first_line..) {
            let texts: Vec<&str> = row.split_whitespace().collect();
            let is_remark = |text: &&str| text.starts_with('#') && !is_error(text);
            match texts.iter().position(is_remark).unwrap_or(texts.len()) {
                0 => {}
                count if count == names.len() => {
                    cells.extend(chosen.map(|column| Cell { line, name: &names[column], text: texts[column] }));
                }
                count => {
                    let (kind, wanted) = (self.kind(), names.len());
                    return Err(Problem::new(format!(
                        "line {line}: a row of \"{kind}\" has {count} cells, not {wanted}"
                    )));
                }
            }
        }
        let all = numbers(&cells, Separator::Spaces, choices)?;
        let columns = [0, 1].map(|first| all.iter().skip(first).step_by(2).copied().collect());
        Data::curve(chosen.map(|column| names[column].as_str()), columns)
            .checked(choices, |row| format!("line {}", cells[2 * row].line))
    }
}

/// The text from the key `DATA` on, and the number of lines before it.
fn data_section(text: &str) -> Option<(&str, usize)> {
    let start = text.match_indices("DATA:").map(|found| found.0).find(|&at| at == 0 || text[..at].ends_with('\n'))?;
    let is_type = |line: &str| line.contains("type:") && (line.contains("formula") || line.contains("tabulated"));
    text[start..].lines().any(is_type).then(|| (&text[start..], text[..start].lines().count()))
}

pub fn read(text: &str, choices: &Choices) -> Outcome<Option<Data>> {
    let Some((section, skipped)) = data_section(text) else { return Ok(None) };
    choices.refuse(&[&Choices::OF_ARRAYS[..], &["layout"]].concat(), "a file of refractiveindex.info")?;
    let entries = entries(section, skipped)?;
    if let Some(unknown) = entries.iter().find(|entry| entry.names().is_empty()) {
        return Err(unknown
            .problem("is no known type")
            .help("the types are \"formula 1\" to \"formula 9\", and \"tabulated n\", \"k\" or \"nk\""));
    }
    let (formulas, tables): (Vec<&Entry>, Vec<&Entry>) = entries.iter().partition(|entry| entry.is_formula());
    match (&choices.column, &formulas[..], &tables[..]) {
        // A glass is known by its formula; its table of k is a small correction.
        (None, [formula], tables) if tables.iter().all(|table| table.names() == ["k"]) => formula.formula(choices),
        // Numbers count the columns that one sees in the file.
        (Some(Column::Numbered(_)), _, [table]) | (_, [], [table]) => table.table(choices),
        _ => {
            let columns: Vec<(&Entry, &str)> =
                entries.iter().flat_map(|entry| entry.names().into_iter().map(move |name| (entry, name))).collect();
            let names = [AXIS].into_iter().chain(columns.iter().map(|column| column.1)).map(String::from).collect();
            let catalogue = Catalogue { numeric: (0..=columns.len()).collect(), headers: vec![names] };
            match columns[catalogue.values(&[0], choices)? - 1] {
                (entry, _) if entry.is_formula() => entry.formula(choices),
                (entry, name) => entry.table(&Choices { column: Some(Column::Named(name.into())), ..choices.clone() }),
            }
        }
    }
    .map(Some)
}
