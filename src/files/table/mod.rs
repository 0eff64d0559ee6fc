//! Measured data as people save them: columns of text, and arrays in `.npy` and HDF5 files.

mod arrays;
mod catalogue;
mod columns;
mod dialect;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use ndarray::{ArrayD, Axis, Dimension};

use super::output::reason;
use super::text::{cannot_read, read_text};
use crate::model::{Outcome, Problem};
use crate::text::number;

const MOST_TEXT_BYTES: u64 = 256 << 20;
const MOST_VALUES: usize = 1 << 28;

#[derive(Clone, Debug)]
pub enum Column {
    /// From 1 on.
    Numbered(usize),
    Named(String),
}

/// Where the values of an array lie along one axis.
pub enum Positions {
    /// Evenly, from the first to the last.
    Between(f64, f64),
    Listed(Vec<f64>),
}

/// What the user has said about a file.
#[derive(Default)]
pub struct Choices {
    pub column: Option<Column>,
    pub against: Option<Column>,
    pub decimal: Option<char>,
    pub dataset: Option<String>,
    /// The names of an array's axes, slowest first.
    pub order: Option<String>,
    pub positions: [Option<Positions>; 3],
}

/// Finite values on two or more increasing positions along each axis.
#[derive(Debug, PartialEq)]
pub struct Data {
    pub name: String,
    pub axes: Vec<(String, Vec<f64>)>,
    pub values: ArrayD<f64>,
}

impl Choices {
    /// Refuses those of `options` that are given.
    fn refuse(&self, options: &[&str], context: &str) -> Outcome<()> {
        let [x, y, z] = self.positions.each_ref().map(Option::is_some);
        let given = [
            ("column", self.column.is_some()),
            ("against", self.against.is_some()),
            ("decimal", self.decimal.is_some()),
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

/// The kind of a file is told by its content.
pub fn read_table(path: &Path, choices: &Choices) -> Outcome<Data> {
    let mut start = Vec::new();
    let opened = std::fs::File::open(path).and_then(|file| file.take(520).read_to_end(&mut start));
    opened.map_err(|error| cannot_read(path, reason(&error)))?;
    // MATLAB puts 512 bytes of its own before the signature.
    let is_hdf5 =
        [0, 512].iter().any(|&offset| start.get(offset..).is_some_and(|rest| rest.starts_with(b"\x89HDF\r\n\x1a\n")));
    let data = if start.starts_with(b"\x93NUMPY") {
        arrays::read_npy(path, &start, choices)
    } else if is_hdf5 {
        arrays::read_hdf5(path, choices)
    } else if start.starts_with(b"CDF\x01") || start.starts_with(b"CDF\x02") {
        Err(Problem::new("it is a netCDF-3 file")
            .help("save it as netCDF-4, with xarray's engine \"netcdf4\" or \"h5netcdf\""))
    } else if start.starts_with(b"PK\x03\x04") {
        Err(Problem::new("it is a zip archive, such as .xlsx or .npz")
            .help("export it as CSV, or save one array with `numpy.save`"))
    } else {
        columns::read(&read_text(path, MOST_TEXT_BYTES)?, choices)
    };
    data.map_err(|problem| Problem { message: cannot_read(path, &problem.message).message, ..problem })
}

impl Data {
    /// Checks the data, and turns descending axes round. `place` words an index along an axis, such as "line 7".
    fn checked(mut self, place: impl Fn(usize) -> String) -> Outcome<Data> {
        if let Some((index, value)) = self.values.indexed_iter().find(|entry| !entry.1.is_finite()) {
            let place = if let [index] = index.slice() { place(*index) } else { format!("index {:?}", index.slice()) };
            return Err(Problem::new(format!("{place}: {} is {value}, but must be finite", self.name)));
        }
        for (axis, (name, positions)) in self.axes.iter_mut().enumerate() {
            if let Some(index) = positions.iter().position(|position| !position.is_finite()) {
                return Err(Problem::new(format!(
                    "{}: {name} is {}, but must be finite",
                    place(index),
                    positions[index]
                )));
            }
            if positions.len() < 2 {
                return Err(Problem::new(format!("a table needs two or more values along {name}")));
            }
            let rises = positions.windows(2).filter(|pair| pair[0] < pair[1]).count();
            let descends = 2 * rises < positions.len() - 1;
            if let Some(index) =
                positions.windows(2).position(|pair| pair[0] == pair[1] || (pair[0] > pair[1]) != descends)
            {
                let (value, here) = (positions[index + 1], place(index + 1));
                return Err(match positions[..=index].iter().position(|&earlier| earlier == value) {
                    Some(first) => Problem::new(format!(
                        "{here}: {name} = {} occurs twice, first at {}",
                        number(value),
                        place(first)
                    )),
                    None => Problem::new(format!(
                        "{here}: {name} turns back, from {} to {}",
                        number(positions[index]),
                        number(value)
                    ))
                    .help("the positions must all rise or all fall; `against` chooses their column"),
                });
            }
            if descends {
                positions.reverse();
                self.values.invert_axis(Axis(axis));
            }
        }
        Ok(self)
    }
}
