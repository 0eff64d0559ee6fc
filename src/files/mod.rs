//! Reading and writing files.

mod checkpoint;
mod csv;
mod driver;
mod endings;
mod hdf;
mod journal;
mod load;
mod output;
mod results;
mod table;
mod text;
mod writer_mark;

pub use self::csv::{write_cells, write_csv, write_rows};
pub use checkpoint::{Checkpoint, write_checkpoint};
pub use endings::misleading_ending;
pub use load::load;
pub use output::{Draft, cannot_write, check_writable, exists, reason, write_atomically};
pub use results::{Progress, Provenance, ResultFile};
pub use table::{Choices, Column, Positions, read_table};
pub use text::read_text;
