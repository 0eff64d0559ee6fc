//! Chooses the columns of a table, by their names or numbers.

use super::choices::{Choices, Column};
use crate::model::{Outcome, Problem};
use crate::text::list;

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

    pub fn find(&self, wanted: &Column, option: &str) -> Outcome<usize> {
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

    /// The column of the values: the chosen one, or else the only one that holds no `positions`.
    pub fn values(&self, positions: &[usize], choices: &Choices) -> Outcome<usize> {
        let column = choices.column.as_ref().map(|wanted| self.find(wanted, "column")).transpose()?;
        let others: Vec<usize> = self.numeric.iter().copied().filter(|other| !positions.contains(other)).collect();
        match (column, &others[..]) {
            (Some(column), _) if positions.contains(&column) => {
                Err(Problem::new(format!("column {} would be both the positions and the values", column + 1))
                    .help("`against` chooses the column of the positions")
                    .about("column"))
            }
            (Some(column), _) | (None, &[column]) => Ok(column),
            (None, []) if positions.len() > 1 => {
                Err(Problem::new("`against` leaves no column for the values").about("against"))
            }
            (None, []) => Err(Problem::new("it has one column of numbers, but a table needs positions and values")
                .help("`x: [first, last]` says where evenly spaced values lie")),
            (None, _) => Err(Problem::new("it has more than one column of values")
                .help(format!("choose one with `column`; {}", self.listing()))),
        }
    }

    /// The column of the positions of a curve, and that of its values.
    pub fn choose(&self, choices: &Choices) -> Outcome<[usize; 2]> {
        let against = match &choices.against[..] {
            [] => self.numeric.first().copied().unwrap_or(0),
            [wanted] => self.find(wanted, "against")?,
            _ => return Err(Problem::new("it holds curves, so `against` takes one column").about("against")),
        };
        Ok([against, self.values(&[against], choices)?])
    }
}
