//! Reading and writing files.

mod csv;
mod hdf;
mod load;
mod output;
mod results;
mod text;

pub use self::csv::{write_csv, write_rows};
pub use load::load;
pub use output::{check_writable, write_atomically};
pub use results::{Provenance, ResultFile, Selection};
pub use text::read_text;
