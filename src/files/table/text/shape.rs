//! Finds the rows of numbers in a text, between titles, headers, comments and footers.

use std::collections::BTreeMap;
use std::ops::Range;

use super::dialect::{Separator, begins_like_a_number, is_error, is_number};
use super::lines::{Line, quoted};
use crate::model::{Outcome, Problem};

/// How many lines above the numbers may hold their names and units.
const HEADER_LINES: usize = 4;

/// Whether a cell names a figure above or below the rows, such as "Total", and does not stand for a lost number.
pub fn is_label(cell: &str) -> bool {
    let is_missing = cell.starts_with('#')
        || ["n/a", "na", "n.a.", "null", "none", "missing"].contains(&cell.to_lowercase().as_str());
    cell.contains(char::is_alphabetic) && !cell.contains(char::is_numeric) && !is_missing
}

/// What most rows of a text look like.
pub struct Shape {
    pub separator: Separator,
    /// The columns that hold numbers.
    pub pattern: Vec<usize>,
    /// The cells of a row.
    pub width: usize,
}

pub fn numeric_columns(separator: Separator, line: &Line) -> Vec<usize> {
    let cells = if line.is_comment { Vec::new() } else { separator.split(line.text) };
    (0..cells.len()).filter(|&column| is_number(cells[column])).collect()
}

impl Shape {
    /// The shape, and the lines from the first row to the last.
    pub fn of(lines: &[Line], separator: Separator) -> Outcome<(Shape, Range<usize>)> {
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
        // A spreadsheet's error begins a row even if comments follow it.
        let is_spoilt = |line: &Line| is_error(shape.cell(line, shape.pattern[0])) && !line.is_comment;
        let above = (0..start).rev().take_while(|&index| lines[index].is_comment || is_spoilt(&lines[index]));
        let start = above.filter(|&index| is_spoilt(&lines[index])).last().unwrap_or(start);
        // Or a line gives the rows and the columns, as whole numbers above fractions.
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
            && (begins_like_a_number(lead) || is_number(lead) || is_error(lead) || (has_values && !is_label(lead)))
    }

    /// Those of the lines `above` the rows that name every column.
    pub fn headers(&self, above: &[Line]) -> Vec<Vec<String>> {
        let names_all = |cells: &Vec<&str>| {
            let is_named = |&column: &usize| cells.get(column).is_some_and(|cell| !cell.is_empty() && !is_number(cell));
            (self.width.min(2)..=self.width).contains(&cells.len()) && self.pattern[1..].iter().all(is_named)
        };
        let near = &above[above.len().saturating_sub(HEADER_LINES)..];
        // Settings, such as "Length unit: um", may have as many words as there are columns.
        let is_kept = |(index, line): &(usize, &Line)| index + 1 == near.len() || line.setting().is_none();
        let near = near.iter().enumerate().filter(is_kept).map(|(_, line)| self.names(line));
        near.filter(names_all).map(|cells| cells.into_iter().map(String::from).collect()).collect()
    }

    /// The cells of a header. Names of several words stand apart by wider gaps.
    fn names<'a>(&self, line: &Line<'a>) -> Vec<&'a str> {
        let cells = self.separator.split(line.text);
        let apart: Vec<&str> = line.text.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        let is_apart = self.separator == Separator::Spaces && cells.len() > self.width && apart.len() == self.width;
        if is_apart { apart } else { cells }
    }

    pub fn cell<'a>(&self, line: &Line<'a>, column: usize) -> &'a str {
        self.separator.split(line.text).get(column).copied().unwrap_or("")
    }

    /// Fails if a cell more or fewer may have moved the others.
    pub fn check_width(&self, line: &Line) -> Outcome<()> {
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
