//! Measured data as people and instruments save them. Every reader takes the user's `Choices` and gives `Data`.

mod arrays;
mod catalogue;
mod choices;
mod data;
mod text;

use std::io::Read;
use std::path::Path;

pub use choices::{Choices, Column, Positions};
use data::Data;

use super::output::reason;
use super::text::{cannot_read, read_text};
use crate::model::{Outcome, Problem};

const MOST_TEXT_BYTES: u64 = 256 << 20;

/// The kind of a file is told by its content.
pub fn read_table(path: &Path, choices: &Choices) -> Outcome<Data> {
    let mut start = Vec::new();
    let opened = std::fs::File::open(path).and_then(|file| file.take(4104).read_to_end(&mut start));
    opened.map_err(|error| cannot_read(path, reason(&error)))?;
    let has = |offset: usize, mark: &[u8]| start.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    // A writer may put a block of its own before the signature; MATLAB's has 512 bytes.
    let is_hdf5 = [0, 512, 1024, 2048, 4096].iter().any(|&offset| has(offset, b"\x89HDF\r\n\x1a\n"));
    let data = if has(0, b"\x93NUMPY") {
        arrays::read_npy(path, &start, choices)
    } else if is_hdf5 {
        arrays::read_hdf5(path, choices)
    } else if has(124, b"\0\x01IM") || has(124, b"\x01\0MI") {
        arrays::read_mat(path, choices)
    } else if has(0, b"CDF\x01") || has(0, b"CDF\x02") || has(0, b"CDF\x05") {
        Err(Problem::new("it is a netCDF-3 file")
            .help("save it as netCDF-4, with xarray's engine \"netcdf4\" or \"h5netcdf\""))
    } else if has(0, b"PK\x03\x04") {
        Err(Problem::new("it is a zip archive, such as .xlsx or .npz")
            .help("export it as CSV, or save one array with `numpy.save`"))
    } else {
        text::read(&read_text(path, MOST_TEXT_BYTES)?, choices)
    };
    let mut data =
        data.map_err(|problem| Problem { message: cannot_read(path, &problem.message).message, ..problem })?;
    for doubt in &mut data.doubts {
        doubt.message = format!("\"{}\": {}", path.display(), doubt.message);
    }
    Ok(data)
}
