//! What the user has said about a file.

use crate::model::{Named, Outcome, Problem};

#[derive(Clone, Debug)]
pub enum Column {
    /// From 1 on.
    Numbered(usize),
    Named(String),
}

/// Where the values of an array lie along one axis.
#[derive(Clone)]
pub enum Positions {
    /// Evenly, from the first to the last.
    Between(f64, f64),
    Listed(Vec<f64>),
}

/// How the numbers of a text are arranged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// Each row is a point: its position, and values.
    Columns,
    /// The first row and the first column hold the positions.
    Matrix,
}

impl Named for Layout {
    const NAMES: &[(&str, Self)] = &[("columns", Self::Columns), ("matrix", Self::Matrix)];
}

#[derive(Clone, Default)]
pub struct Choices {
    pub column: Option<Column>,
    /// The columns or datasets of the positions, one for each axis; none if the file is to show them.
    pub against: Vec<Column>,
    pub decimal: Option<char>,
    pub layout: Option<Layout>,
    pub dataset: Option<String>,
    /// The names of an array's axes, slowest first.
    pub order: Option<String>,
    pub positions: [Option<Positions>; 3],
    /// Whether positions may come in any order, and more than once.
    pub sort: bool,
    /// What stands for a value that is NaN or masked.
    pub missing: Option<f64>,
}

impl Choices {
    /// The options that only an array can use.
    pub(super) const OF_ARRAYS: [&str; 5] = ["dataset", "order", "x", "y", "z"];

    pub(super) fn has_positions(&self) -> bool {
        self.positions.iter().any(Option::is_some)
    }

    /// Refuses those of `options` that are given.
    pub(super) fn refuse(&self, options: &[&str], context: &str) -> Outcome<()> {
        let [x, y, z] = self.positions.each_ref().map(Option::is_some);
        let given = [
            ("column", self.column.is_some()),
            ("against", !self.against.is_empty()),
            ("decimal", self.decimal.is_some()),
            ("layout", self.layout.is_some()),
            ("dataset", self.dataset.is_some()),
            ("order", self.order.is_some()),
            ("x", x),
            ("y", y),
            ("z", z),
        ];
        let unwanted = given.into_iter().find(|(option, given)| *given && options.contains(option));
        unwanted.map_or(Ok(()), |(option, _)| {
            Err(Problem::new(format!("`{option}` has no meaning for {context}")).about(option))
        })
    }
}
