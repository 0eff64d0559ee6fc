//! Finds the rows of numbers in a text, between titles, headers, comments and footers, and picks two columns.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ndarray::Array1;

use super::catalogue::Catalogue;
use super::dialect::{Separator, begins_like_a_number, decimal_mark, parse};
use super::{Choices, Data};
use crate::model::{Outcome, Problem};

/// How many lines above the numbers may hold their names and units.
const HEADER_LINES: usize = 4;
const COMMENT_MARKS: [char; 4] = ['#', '%', '!', '/'];

struct Line<'a> {
    number: usize,
    /// Without the marks of a comment, or a comment at its end.
    text: &'a str,
    is_comment: bool,
}

fn lines<'a>(text: &'a str) -> Vec<Line<'a>> {
    let line = |(line, number): (&'a str, usize)| {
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

/// What most rows of a text look like.
struct Shape {
    separator: Separator,
    /// The columns that hold numbers.
    pattern: Vec<usize>,
    /// The cells of a row.
    width: usize,
}

fn numeric_columns(separator: Separator, line: &Line) -> Vec<usize> {
    let cells = if line.is_comment { Vec::new() } else { separator.split(line.text) };
    (0..cells.len()).filter(|&column| is_number(cells[column])).collect()
}

impl Shape {
    /// The shape, and the lines from the first row to the last.
    fn of(lines: &[Line]) -> Outcome<(Shape, Range<usize>)> {
        let separator = Separator::of(lines.iter().filter(|line| !line.is_comment).map(|line| line.text));
        // For each pattern: how often it occurs, and its first and last line.
        let mut patterns: BTreeMap<Vec<usize>, [usize; 3]> = BTreeMap::new();
        for (index, line) in lines.iter().enumerate() {
            let [count, _, last] = patterns.entry(numeric_columns(separator, line)).or_insert([0, index, index]);
            (*count, *last) = (*count + 1, index);
        }
        patterns.remove(&Vec::new());
        let commonest =
            patterns.into_iter().max_by_key(|(pattern, found)| (pattern.len() > 1, found[0], pattern.len()));
        let (pattern, [_, first, last]) = commonest.ok_or_else(|| Problem::new("it holds no rows of numbers"))?;
        let shape = Shape { separator, pattern, width: separator.split(lines[first].text).len() };

        // Broken rows count too, at either end, so that none is dropped unnoticed. A line may give the number of rows.
        let end = last + 1 + lines[last + 1..].iter().take_while(|line| line.is_comment || shape.is_row(line)).count();
        let count = lines[first..end].iter().filter(|line| !line.is_comment).count();
        let is_count = |line: &Line| line.text.trim().trim_end_matches([',', ';']).parse() == Ok(count);
        let start =
            first - lines[..first].iter().rev().take_while(|line| shape.is_row(line) && !is_count(line)).count();
        // Or it gives the rows and the columns, as whole numbers above fractions.
        let size = [end - start - 1, shape.width].map(|count| count.to_string());
        let is_size =
            start + 1 < end && separator.split(lines[start].text) == size && lines[start + 1].text.contains('.');
        Ok((shape, start + usize::from(is_size)..end))
    }

    /// Whether a line beside the rows is meant as one.
    fn is_row(&self, line: &Line) -> bool {
        let (cells, values) = (self.separator.split(line.text), &self.pattern[1..]);
        let has_values =
            !values.is_empty() && values.iter().all(|&column| cells.get(column).is_some_and(|cell| is_number(cell)));
        let lead = cells.get(self.pattern[0]).copied().unwrap_or("");
        let is_title = match self.separator {
            Separator::Spaces => cells.len() > self.width && !has_values,
            Separator::Mark(_) => {
                cells.iter().filter(|cell| !cell.is_empty()).count() == 1
                    && lead.contains(' ')
                    && !lead.split_whitespace().all(is_number)
            }
        };
        !line.is_comment
            && !is_title
            && (begins_like_a_number(lead) || is_number(lead) || (has_values && !is_label(lead)))
    }

    /// Those of the lines `above` the rows that name every column.
    fn headers(&self, above: &[Line]) -> Vec<Vec<String>> {
        let names_all = |cells: &Vec<&str>| {
            let is_named = |&column: &usize| cells.get(column).is_some_and(|cell| !cell.is_empty() && !is_number(cell));
            (2..=self.width).contains(&cells.len()) && self.pattern[1..].iter().all(is_named)
        };
        let near = above[above.len().saturating_sub(HEADER_LINES)..].iter().map(|line| self.separator.split(line.text));
        near.filter(names_all).map(|cells| cells.into_iter().map(String::from).collect()).collect()
    }

    fn cell<'a>(&self, line: &Line<'a>, column: usize) -> &'a str {
        self.separator.split(line.text).get(column).copied().unwrap_or("")
    }

    fn catalogue(&self, headers: Vec<Vec<String>>, rows: &[&Line], choices: &Choices) -> Outcome<Catalogue> {
        let mut catalogue = Catalogue { numeric: Vec::new(), headers };
        // A column with a name counts even if most of its numbers are missing.
        let mut numeric: BTreeSet<usize> = self.pattern.iter().copied().collect();
        if self.width > self.pattern.len() {
            let seen = rows.iter().flat_map(|line| numeric_columns(self.separator, line));
            numeric.extend(seen.filter(|&column| catalogue.name(column).is_some()));
        }
        let first = self.separator.split(rows[0].text);
        numeric.extend((0..first.len()).filter(|&column| begins_like_a_number(first[column])));
        // Data frames write their row numbers as a first column without a name.
        let is_unnamed = catalogue.name(0).is_none_or(|name| name.starts_with("Unnamed:"));
        if numeric.len() > 2
            && numeric.contains(&0)
            && choices.against.is_none()
            && !catalogue.headers.is_empty()
            && is_unnamed
        {
            let index = |line: &Line| self.cell(line, 0).parse::<usize>().ok();
            if !rows.iter().zip(index(rows[0]).unwrap_or(0).min(1)..).all(|(line, count)| index(line) == Some(count)) {
                return Err(Problem::new("its first column has no name, and may hold positions or row numbers")
                    .help("choose the column of the positions with `against`"));
            }
            numeric.remove(&0);
        }
        catalogue.numeric.extend(numeric);
        Ok(catalogue)
    }

    /// Fails if a cell more or fewer may have moved the others.
    fn check_width(&self, line: &Line) -> Outcome<()> {
        let cells = self.separator.split(line.text);
        let is_short = self.pattern.last().is_some_and(|&last| cells.len() <= last);
        if is_short || cells.iter().skip(self.width).any(|cell| is_number(cell)) {
            let (number, count, width) = (line.number, cells.len(), self.width);
            return Err(Problem::new(format!(
                "line {number}: {} has {count} cells, but the other rows have {width}",
                quoted(line.text)
            )));
        }
        Ok(())
    }
}

pub fn read(text: &str, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["dataset", "order", "x", "y", "z"], "a table of text")?;
    let lines = lines(text);
    let (shape, body) = Shape::of(&lines)?;
    let headers = shape.headers(&lines[..body.start]);
    let is_header = |line: &Line| headers.iter().any(|header| *header == shape.separator.split(line.text));
    let rows: Vec<&Line> = lines[body].iter().filter(|line| !line.is_comment && !is_header(line)).collect();
    let catalogue = shape.catalogue(headers, &rows, choices)?;
    let chosen = catalogue.choose(choices)?;
    let names =
        [(0, "x"), (1, "value")].map(|(index, default)| catalogue.name(chosen[index]).unwrap_or(default).to_owned());

    let cells: Vec<[&str; 2]> = rows.iter().map(|line| chosen.map(|column| shape.cell(line, column))).collect();
    let numbered = rows.iter().zip(&cells).flat_map(|(line, pair)| pair.map(|cell| (line.number, cell)));
    let decimal = choices.decimal.map_or_else(|| decimal_mark(numbered, shape.separator), Ok)?;
    let mut columns = [Vec::new(), Vec::new()];
    for (line, pair) in rows.iter().zip(&cells) {
        for ((values, name), cell) in columns.iter_mut().zip(&names).zip(pair) {
            values.push(parse(cell, decimal).ok_or_else(|| {
                match cell.is_empty() {
                    true => Problem::new(format!("line {}: {name} is missing", line.number))
                        .help("fill the gap, or remove the line"),
                    false => {
                        Problem::new(format!("line {}: {name} is {}, which is not a number", line.number, quoted(cell)))
                    }
                }
            })?);
        }
        shape.check_width(line)?;
    }
    let ([positions, values], [axis, name]) = (columns, names);
    let data = Data { name, axes: vec![(axis, positions)], values: Array1::from(values).into_dyn() };
    data.checked(|index| format!("line {}", rows[index].number))
}
