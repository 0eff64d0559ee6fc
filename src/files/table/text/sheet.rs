//! A text as rows and named columns.

use std::collections::BTreeSet;

use super::dialect::{Separator, begins_like_a_number};
use super::lines::{Cell, Line, numbers};
use super::shape::{Shape, numeric_columns};
use crate::files::table::catalogue::Catalogue;
use crate::files::table::choices::Choices;
use crate::files::table::data::Data;
use crate::model::{Outcome, Problem};

pub struct Sheet<'a> {
    pub shape: Shape,
    /// The lines before the first row.
    pub above: Vec<Line<'a>>,
    pub rows: Vec<Line<'a>>,
    pub catalogue: Catalogue,
}

impl<'a> Sheet<'a> {
    /// The rows are looked for after the first `skipped` lines.
    pub fn of(lines: &[Line<'a>], skipped: usize, separator: Separator) -> Outcome<Sheet<'a>> {
        let (shape, body) = Shape::of(&lines[skipped..], separator)?;
        let (above, body) = (&lines[..skipped + body.start], &lines[skipped..][body]);
        let headers = shape.headers(above);
        let is_header = |line: &Line| headers.iter().any(|header| *header == separator.split(line.text));
        let rows = body.iter().filter(|line| !line.is_comment && !is_header(line)).copied().collect();
        let catalogue = Catalogue { numeric: Vec::new(), headers };
        let mut sheet = Sheet { shape, above: above.to_vec(), rows, catalogue };
        if sheet.rows.is_empty() {
            return Err(Problem::new("it holds no rows of numbers"));
        }
        sheet.catalogue.numeric = sheet.numeric();
        Ok(sheet)
    }

    fn numeric(&self) -> Vec<usize> {
        let Shape { separator, pattern, width } = &self.shape;
        // A column with a name counts even if most of its numbers are missing.
        let mut numeric: BTreeSet<usize> = pattern.iter().copied().collect();
        if *width > pattern.len() {
            let seen = self.rows.iter().flat_map(|line| numeric_columns(*separator, line));
            numeric.extend(seen.filter(|&column| self.catalogue.name(column).is_some()));
        }
        let first = separator.split(self.rows[0].text);
        numeric.extend((0..first.len()).filter(|&column| begins_like_a_number(first[column])));
        numeric.into_iter().collect()
    }

    /// Whether a column counts the rows, from 0 or from 1.
    pub fn counts_rows(&self, column: usize) -> bool {
        let index = |line: &Line| self.shape.cell(line, column).parse::<usize>().ok();
        self.rows.iter().zip(index(&self.rows[0]).unwrap_or(0).min(1)..).all(|(line, count)| index(line) == Some(count))
    }

    /// Data frames write their row numbers as a first column without a name.
    pub fn drop_row_numbers(&mut self, choices: &Choices) -> Outcome<()> {
        let Catalogue { numeric, headers } = &self.catalogue;
        let is_unnamed = self.catalogue.name(0).is_none_or(|name| name.starts_with("Unnamed:"));
        if numeric.len() > 2 && numeric[0] == 0 && choices.against.is_empty() && !headers.is_empty() && is_unnamed {
            if !self.counts_rows(0) {
                return Err(Problem::new("its first column has no name, and may hold positions or row numbers")
                    .help("choose the column of the positions with `against`"));
            }
            self.catalogue.numeric.remove(0);
        }
        Ok(())
    }

    pub fn name(&self, column: usize, default: &'static str) -> &str {
        self.catalogue.name(column).unwrap_or(default)
    }

    /// The numbers of some columns, each given with what messages call it.
    pub fn read(&self, columns: &[(usize, &str)], choices: &Choices) -> Outcome<Vec<Vec<f64>>> {
        let mut cells = Vec::new();
        for line in &self.rows {
            let texts = self.shape.separator.split(line.text);
            let cell =
                |&(column, name)| Cell { line: line.number, name, text: texts.get::<usize>(column).unwrap_or(&"") };
            cells.extend(columns.iter().map(cell));
        }
        let all = numbers(&cells, self.shape.separator, choices)?;
        self.rows.iter().try_for_each(|line| self.shape.check_width(line))?;
        Ok((0..columns.len()).map(|first| all[first..].iter().step_by(columns.len()).copied().collect()).collect())
    }

    pub fn place(&self, row: usize) -> String {
        format!("line {}", self.rows[row].number)
    }

    /// One column against another.
    pub fn curve(&self, choices: &Choices) -> Outcome<Data> {
        let [against, column] = self.catalogue.choose(choices)?;
        let names = [self.name(against, "x"), self.name(column, "value")];
        let mut columns = self.read(&[(against, names[0]), (column, names[1])], choices)?;
        Data::curve(names, [columns.remove(0), columns.remove(0)]).checked(choices, |row| self.place(row))
    }
}
