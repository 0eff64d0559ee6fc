//! Finds the rows of numbers in a text, between titles, headers, comments and footers, and picks two columns.

use std::collections::BTreeMap;

use ndarray::Array1;

use super::dialect::{Separator, begins_like_a_number, decimal_mark, parse};
use super::{Choices, Column, Data};
use crate::model::{Outcome, Problem};
use crate::text::list;

/// How many lines above the numbers may hold their names and units.
const HEADER_LINES: usize = 4;
const COMMENT_MARKS: [char; 4] = ['#', '%', '!', '/'];

/// The columns of numbers in a file, and what they are called.
pub struct Catalogue {
    /// From 0 on.
    pub numeric: Vec<usize>,
    /// The lines of the header, the names first.
    pub headers: Vec<Vec<String>>,
}

impl Catalogue {
    pub fn name(&self, column: usize) -> Option<&str> {
        self.headers.first()?.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    fn listing(&self) -> String {
        let entry = |&column: &usize| {
            self.name(column).map_or(format!("{}", column + 1), |name| format!("{} (\"{name}\")", column + 1))
        };
        let more = (self.numeric.len() > 12).then(|| format!("{} more", self.numeric.len() - 12));
        format!("the columns of numbers are {}", list(self.numeric.iter().take(12).map(entry).chain(more), "and"))
    }

    fn find(&self, wanted: &Column, option: &str) -> Outcome<usize> {
        let refusal = |complaint: String| Err(Problem::new(complaint).help(self.listing()).about(option));
        let name = match wanted {
            Column::Numbered(number) if self.numeric.contains(&(number - 1)) => return Ok(number - 1),
            Column::Numbered(number) => return refusal(format!("it has no numbers in a column {number}")),
            Column::Named(name) => name.trim(),
        };
        // A name is looked for as it is typed, then without its unit, then in any case.
        let bare =
            |cell: &str| cell.split(['(', '[']).next().unwrap_or("").split(" /").next().unwrap_or("").trim().to_owned();
        let folded = |text: &str| text.split_whitespace().collect::<String>().to_lowercase().replace('µ', "μ");
        let tests: [&dyn Fn(&str) -> bool; 3] = [&|cell| cell == name, &|cell| bare(cell) == name, &|cell| {
            [folded(cell), folded(&bare(cell))].contains(&folded(name))
        }];
        for fits in tests {
            let is_named =
                |&column: &usize| self.headers.iter().any(|line| line.get(column).is_some_and(|cell| fits(cell)));
            match self.numeric.iter().copied().filter(is_named).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => return Ok(column),
                _ => return refusal(format!("several of its columns are called \"{name}\"")),
            }
        }
        refusal(format!("it has no column of numbers called \"{name}\""))
    }

    /// The column of the positions, and that of the values.
    pub fn choose(&self, choices: &Choices) -> Outcome<[usize; 2]> {
        let find =
            |choice: &Option<Column>, option| choice.as_ref().map(|wanted| self.find(wanted, option)).transpose();
        let (against, column) = (find(&choices.against, "against")?, find(&choices.column, "column")?);
        let others = |taken: Option<usize>| self.numeric.iter().copied().filter(move |&other| Some(other) != taken);
        let alone = || Problem::new("it has one column of numbers, but a table needs positions and values");
        let against = against.or(self.numeric.first().copied()).ok_or_else(alone)?;
        match (column, &others(Some(against)).take(2).collect::<Vec<_>>()[..]) {
            (Some(column), _) if column == against => {
                Err(Problem::new(format!("column {} would be both the positions and the values", column + 1))
                    .help("`against` chooses the column of the positions")
                    .about("column"))
            }
            (Some(column), _) | (None, &[column]) => Ok([against, column]),
            (None, []) => Err(alone()),
            (None, _) => Err(Problem::new("it has more than one column of values")
                .help(format!("choose one with `column`; {}", self.listing()))),
        }
    }
}

struct Line<'a> {
    number: usize,
    /// Without the marks of a comment, or a comment at its end.
    text: &'a str,
    is_comment: bool,
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let line = |(line, number): (_, usize)| {
        let line: &str = line;
        let start = line.trim_start_matches([' ', '\t', '"', '\u{feff}']);
        // "#N/A" is a spreadsheet's missing value, not a comment.
        let is_comment = start.starts_with(COMMENT_MARKS) && !start.starts_with("#N/A");
        let remark = line
            .match_indices('#')
            .map(|found| found.0)
            .find(|&at| line[..at].ends_with([' ', '\t']) && !line[at..].starts_with("#N/A"));
        let text = if is_comment {
            line.trim_start_matches(|mark: char| mark.is_whitespace() || COMMENT_MARKS.contains(&mark))
        } else {
            &line[..remark.unwrap_or(line.len())]
        };
        let is_empty = text.chars().all(|mark| mark.is_whitespace() || ",;|\"-=".contains(mark));
        (!is_empty).then_some(Line { number, text, is_comment })
    };
    text.lines().zip(1..).filter_map(line).collect()
}

fn is_number(cell: &str) -> bool {
    parse(cell, '.').or_else(|| parse(cell, ',')).is_some()
}

/// Whether a cell names a figure above or below the rows, such as "Total", and does not stand for a lost number.
fn is_label(cell: &str) -> bool {
    let is_missing = cell.starts_with('#')
        || ["n/a", "na", "n.a.", "null", "none", "missing"].contains(&cell.to_lowercase().as_str());
    cell.contains(char::is_alphabetic) && !cell.contains(char::is_numeric) && !is_missing
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.trim().chars().take(40).collect::<String>())
}

pub fn read(text: &str, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["dataset", "order", "x", "y", "z"], "a table of text")?;
    let lines = lines(text);
    let separator = Separator::of(lines.iter().filter(|line| !line.is_comment).map(|line| line.text));
    let numbers = |line: &Line| -> Vec<usize> {
        let cells = if line.is_comment { Vec::new() } else { separator.split(line.text) };
        (0..cells.len()).filter(|&column| is_number(cells[column])).collect()
    };
    // The commonest pattern of numbers is that of the rows.
    let mut patterns: BTreeMap<Vec<usize>, usize> = BTreeMap::new();
    lines
        .iter()
        .map(numbers)
        .filter(|pattern| !pattern.is_empty())
        .for_each(|pattern| *patterns.entry(pattern).or_default() += 1);
    let pattern = patterns.into_iter().max_by_key(|(pattern, count)| (pattern.len() > 1, *count, pattern.len()));
    let pattern = pattern.ok_or_else(|| Problem::new("it holds no rows of numbers"))?.0;

    // Rows that are broken count as rows too, at either end, so that none is dropped unnoticed.
    let typical = |line: &Line| numbers(line) == pattern;
    let (mut first, mut last) =
        (lines.iter().position(typical).unwrap_or(0), lines.iter().rposition(typical).unwrap_or(0));
    let width = separator.split(lines[first].text).len();
    let is_row = |line: &Line| {
        let cells = separator.split(line.text);
        let has_others = pattern.len() > 1
            && pattern[1..].iter().all(|&column| cells.get(column).is_some_and(|cell| is_number(cell)));
        let is_prose = separator == Separator::Spaces && cells.len() > width && !has_others;
        let lead = cells.get(pattern[0]).copied().unwrap_or("");
        let is_words = cells.iter().filter(|cell| !cell.is_empty()).count() == 1
            && lead.contains(' ')
            && separator != Separator::Spaces
            && !lead.split_whitespace().all(is_number);
        !line.is_comment
            && !is_prose
            && !is_words
            && (begins_like_a_number(lead) || is_number(lead) || (has_others && !is_label(lead)))
    };
    last += lines[last + 1..].iter().take_while(|line| line.is_comment || is_row(line)).count();
    let count = lines[first..=last].iter().filter(|line| !line.is_comment).count();
    let is_count = |line: &Line| line.text.trim().trim_end_matches([',', ';']).parse() == Ok(count);
    first -= lines[..first].iter().rev().take_while(|line| is_row(line) && !is_count(line)).count();

    let above = lines[first.saturating_sub(HEADER_LINES)..first].iter().map(|line| separator.split(line.text));
    let names_all = |cells: &Vec<&str>| {
        let named = |&column: &usize| cells.get(column).is_some_and(|cell| !cell.is_empty() && !is_number(cell));
        cells.len() <= width && pattern.iter().skip(1).all(named) && cells.len() > 1
    };
    let headers: Vec<Vec<String>> =
        above.filter(names_all).map(|cells| cells.into_iter().map(String::from).collect()).collect();
    let is_header = |line: &Line| headers.iter().any(|header| *header == separator.split(line.text));
    let rows: Vec<&Line> = lines[first..=last].iter().filter(|line| !line.is_comment && !is_header(line)).collect();
    let cell = |line: &'_ Line, column: usize| {
        separator.split(line.text).get(column).map_or(String::new(), |cell| cell.to_string())
    };

    let mut catalogue = Catalogue { numeric: pattern.clone(), headers: headers.clone() };
    // A column with a name counts even if most of its numbers are missing.
    let sparse = (0..width).filter(|column| !pattern.contains(column) && catalogue.name(*column).is_some());
    let seen: std::collections::BTreeSet<usize> = rows.iter().flat_map(|line| numbers(line)).collect();
    catalogue.numeric = {
        let mut all: Vec<usize> =
            sparse.filter(|column| seen.contains(column)).chain(pattern.iter().copied()).collect();
        all.sort();
        all
    };
    // Data frames write their row numbers as a first column without a name.
    let start = parse(&cell(rows[0], 0), '.').unwrap_or(f64::NAN);
    let counts = rows.iter().enumerate().all(|(index, line)| parse(&cell(line, 0), '.') == Some(start + index as f64));
    if counts
        && !headers.is_empty()
        && catalogue.name(0).is_none()
        && catalogue.numeric.len() > 2
        && choices.against.is_none()
    {
        catalogue.numeric.remove(0);
    }
    let chosen = catalogue.choose(choices)?;

    let picked = |line: &&Line<'_>| -> [(usize, String); 2] { chosen.map(|column| (line.number, cell(line, column))) };
    let cells: Vec<[(usize, String); 2]> = rows.iter().map(picked).collect();
    let all = cells.iter().flatten().map(|(line, cell)| (*line, cell.as_str()));
    let decimal = choices.decimal.map_or_else(|| decimal_mark(all, separator), Ok)?;
    let names =
        [(0, "x"), (1, "value")].map(|(index, default)| catalogue.name(chosen[index]).unwrap_or(default).to_owned());
    let mut columns = [Vec::new(), Vec::new()];
    for (line, pair) in rows.iter().zip(&cells) {
        let (number, found) = (line.number, separator.split(line.text));
        for ((values, name), (_, cell)) in columns.iter_mut().zip(&names).zip(pair) {
            values.push(parse(cell, decimal).ok_or_else(|| match cell.is_empty() {
                true => {
                    Problem::new(format!("line {number}: {name} is missing")).help("fill the gap, or remove the line")
                }
                false => Problem::new(format!("line {number}: {name} is {}, which is not a number", quoted(cell))),
            })?);
        }
        // One cell more or fewer may have moved the others.
        let shifted = (separator == Separator::Spaces && found.len() < pattern.last().map_or(0, |last| last + 1))
            || found.iter().skip(width).any(|cell| is_number(cell));
        if shifted {
            return Err(Problem::new(format!(
                "line {number}: {} has {} cells, but the other rows have {width}",
                quoted(line.text),
                found.len()
            )));
        }
    }
    let ([positions, values], [axis, name]) = (columns, names);
    Data { name, axes: vec![(axis, positions)], values: Array1::from(values).into_dyn() }
        .checked(|index| format!("line {}", rows[index].number))
}
