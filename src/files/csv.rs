//! Numbers as comma-separated text, with every digit.

use std::path::Path;

use super::output::{cannot_write, write_atomically};
use crate::analysis::Field;
use crate::model::{Outcome, Problem};

/// A column per coordinate, then one per field.
pub fn write_csv(path: &Path, fields: &[&Field]) -> Outcome<()> {
    let [first, others @ ..] = fields else { return Err(Problem::new("there is nothing to save")) };
    others.iter().try_for_each(|other| first.require_same_points(other))?;
    let with_unit = |name: &str, unit: &str| if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") };
    let axes = first.coordinates.iter().map(|coordinate| with_unit(&coordinate.name, first.unit_of(&coordinate.name)));
    let names: Vec<String> =
        axes.chain(fields.iter().map(|field| with_unit(&field.name, field.unit.as_deref().unwrap_or("")))).collect();
    let row = |index: ndarray::IxDyn| {
        let position = first.coordinates.iter().enumerate().map(|(axis, coordinate)| coordinate.values[index[axis]]);
        position.chain(fields.iter().map(|field| field.values[&index])).collect()
    };
    write_rows(
        path,
        &names.iter().map(String::as_str).collect::<Vec<_>>(),
        ndarray::indices(first.values.shape()).into_iter().map(row),
    )
}

/// An empty header is left out.
pub fn write_rows(path: &Path, header: &[&str], rows: impl Iterator<Item = Vec<f64>>) -> Outcome<()> {
    let header = (!header.is_empty()).then(|| header.iter().map(ToString::to_string).collect());
    write_cells(path, header.into_iter().chain(rows.map(|row| row.iter().map(|value| format!("{value:?}")).collect())))
}

pub fn write_cells(path: &Path, rows: impl Iterator<Item = Vec<String>>) -> Outcome<()> {
    // A spreadsheet would run a text such as "=1+1" or "-Ey" as a formula.
    let guarded = |cell: String| {
        let is_formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && cell.parse::<f64>().is_err();
        if is_formula { format!("'{cell}") } else { cell }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, row) in rows.enumerate() {
        let record = row.into_iter().map(guarded);
        writer
            .write_record(record)
            .map_err(|_| cannot_write(path, format!("row {} differs in length from the first", index + 1)))?;
    }
    write_atomically(path, &writer.into_inner().map_err(|error| cannot_write(path, error))?)
}
