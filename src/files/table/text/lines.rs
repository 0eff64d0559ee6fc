//! The lines of a text that say something, and the numbers in their cells.

use super::dialect::{Separator, decimal_mark, is_error, is_number, parse};
use crate::files::table::choices::Choices;
use crate::model::{Outcome, Problem};

const COMMENT_MARKS: [char; 4] = ['#', '%', '!', '/'];
/// What COMSOL says of an export, above the names of its columns.
const COMSOL_SETTINGS: [&str; 9] =
    ["Model", "Version", "Date", "Table", "Dimension", "Nodes", "Expressions", "Description", "Length unit"];

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    /// Without the marks of a comment, or a comment at its end.
    pub text: &'a str,
    pub is_comment: bool,
}

/// Whether a text that begins with `#` is the rest of a row, from a spreadsheet's error on, and not a comment.
fn begins_with_error(text: &str) -> bool {
    if !text.starts_with('#') {
        return false;
    }
    let parts = |mark: char| mark.is_whitespace() || ",;|\"".contains(mark);
    let (first, rest) = text.split_at(text.find(parts).unwrap_or(text.len()));
    let is_value = |cell: &str| is_number(cell) || is_error(cell);
    let mut others = rest.split(parts).filter(|cell| !cell.is_empty()).peekable();
    match first {
        "#N/A" | "#VALUE!" | "#DIV/0!" | "#REF!" | "#NAME?" | "#NUM!" | "#NULL!" => true,
        // Others may be a remark, such as "#NOTE! new lamp" or "### 2".
        _ if first.starts_with("##") => {
            is_error(first) && !rest.starts_with(' ') && others.peek().is_some() && others.all(is_value)
        }
        _ => is_error(first) && others.next().is_some_and(is_value),
    }
}

pub fn lines<'a>(text: &'a str) -> Vec<Line<'a>> {
    let line = |(line, number): (&'a str, usize)| {
        let start = line.trim_start_matches([' ', '\t', '"', '\u{feff}']);
        let is_comment = start.starts_with(COMMENT_MARKS) && !begins_with_error(start);
        let is_remark = |&at: &usize| {
            let (before, rest) = line.split_at(at);
            let is_last_cell = before.trim_end_matches(' ').ends_with(['\t', ',', ';']) && is_error(rest.trim_end());
            before.ends_with([' ', '\t']) && !begins_with_error(rest) && !is_last_cell
        };
        let text = if is_comment {
            line.trim_start_matches(|mark: char| mark.is_whitespace() || COMMENT_MARKS.contains(&mark))
        } else {
            &line[..line.match_indices('#').map(|found| found.0).find(is_remark).unwrap_or(line.len())]
        };
        let is_empty = text.chars().all(|mark| mark.is_whitespace() || ",;|\"-=".contains(mark));
        (!is_empty).then_some(Line { number, text, is_comment })
    };
    text.lines().zip(1..).filter_map(line).collect()
}

impl<'a> Line<'a> {
    /// Without the quotes and empty cells that a spreadsheet adds at its ends.
    pub fn bare(&self) -> &'a str {
        self.text.trim_matches(|mark: char| mark.is_whitespace() || ",;\"%".contains(mark))
    }

    /// The name and the value in a comment such as "% Dimension: 2".
    pub fn setting(&self) -> Option<(&'a str, &'a str)> {
        let text = self.bare();
        let (name, rest) = text.split_at(text.find([':', ',', ';', '\t'])?);
        let is_setting = COMSOL_SETTINGS.contains(&name) || (rest.starts_with(": ") && !rest.ends_with(':'));
        (self.is_comment && is_setting).then(|| (name, rest[1..].trim_matches([' ', '\t', '"'])))
    }
}

pub fn separator_of(lines: &[Line]) -> Separator {
    Separator::of(lines.iter().filter(|line| !line.is_comment).map(|line| line.text))
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.trim().chars().take(40).collect::<String>())
}

/// A cell that should hold a number.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub line: usize,
    /// What the number is called.
    pub name: &'a str,
    pub text: &'a str,
}

/// The numbers in cells, which share a decimal mark.
pub fn numbers(cells: &[Cell], separator: Separator, choices: &Choices) -> Outcome<Vec<f64>> {
    let guess = || decimal_mark(cells.iter().map(|cell| (cell.line, cell.text)), separator);
    let decimal = choices.decimal.map_or_else(guess, Ok)?;
    cells.iter().map(|cell| parse(cell.text, decimal).ok_or_else(|| cell.complaint())).collect()
}

impl Cell<'_> {
    fn complaint(&self) -> Problem {
        let Cell { line, name, text } = self;
        if text.is_empty() {
            return Problem::new(format!("line {line}: {name} is missing")).help("fill the gap, or remove the line");
        }
        let problem = Problem::new(format!("line {line}: {name} is {}, which is not a number", quoted(text)));
        if is_error(text) { problem.help("mend the cell in the spreadsheet, or remove the line") } else { problem }
    }
}
