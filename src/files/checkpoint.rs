//! Writes and reads checkpoints. `docs/files.md` describes the format.

use std::path::Path;

use hdf5::{Dataset, File, Hyperslab, OpenMode, SliceOrIndex};
use ndarray::ArrayView3;

use super::hdf::{self, Kind};
use super::output::{Draft, cannot_write};
use super::results::Provenance;
use super::text::cannot_read;
use crate::model::{Archive, Outcome, Problem};
use crate::ranks;
use crate::solver::{Cells, Hardware, Layout, Solver};

/// The most values in a chunk of a list.
const CHUNK: usize = 1 << 17;

fn hyperslab(variable: usize, [x, y, z]: &Cells) -> Hyperslab {
    Hyperslab::from(vec![SliceOrIndex::from(variable), z.clone().into(), y.clone().into(), x.clone().into()])
}

/// Replaces `path` once the new checkpoint is whole and on the disk.
pub fn write_checkpoint(path: &Path, solver: &Solver, archive: &Archive, provenance: &Provenance) -> Outcome<()> {
    let (variables, shape) = solver.extent();
    let slabs: Vec<Cells> = Layout::whole(shape, variables).slabs().collect();
    let failed = |error| cannot_write(path, hdf::cause(&error));
    let draft = Draft::beside(path)?;
    let begin = || {
        let file = hdf::open(draft.path(), OpenMode::Create)?;
        provenance.write(&file, Kind::Checkpoint, solver)?;
        hdf::set_value(&file, "t", solver.t())?;
        write_archive(&file, archive)?;
        let [nx, ny, nz] = slabs[0].each_ref().map(|cells| cells.len());
        let extents = [variables.max(1), shape[2], shape[1], shape[0]];
        Ok((file.new_dataset::<f64>().shape(extents).chunk([1, nz, ny, nx]).fletcher32().create("state")?, file))
    };
    let open = ranks::lead(|| begin().map_err(failed))?;
    for (variable, cells) in (0..variables).flat_map(|variable| slabs.iter().map(move |cells| (variable, cells))) {
        let values = solver.variable(variable, cells);
        let write = |(state, _): &(Dataset, File)| {
            state.write_slice(
                ArrayView3::from_shape([2, 1, 0].map(|axis| cells[axis].len()), &values)?,
                hyperslab(variable, cells),
            )
        };
        ranks::lead(|| open.iter().try_for_each(write).map_err(failed))?;
    }
    ranks::lead(|| open.into_iter().try_for_each(|(_, file)| hdf::flush(&file)).map_err(failed))?;
    draft.publish()
}

fn write_archive(file: &File, archive: &Archive) -> hdf5::Result<()> {
    let (numbers, texts) = (file.create_group("numbers")?, file.create_group("texts")?);
    for (name, values) in &archive.numbers {
        let builder = numbers.new_dataset_builder().with_data(values);
        if values.is_empty() { builder } else { builder.chunk(values.len().min(CHUNK)).fletcher32() }
            .create(name.as_str())?;
    }
    archive.texts.iter().try_for_each(|(name, text)| hdf::set_text(&texts, name, text))
}

pub struct Checkpoint {
    state: Dataset,
}

impl Checkpoint {
    pub fn open(path: &Path) -> Outcome<(Checkpoint, Archive)> {
        let file = hdf::open_own(path, Kind::Checkpoint)?;
        let read = || -> hdf5::Result<_> {
            let (mut archive, texts) = (Archive::default(), file.group("texts")?);
            for dataset in file.group("numbers")?.datasets()? {
                if Hardware::memory().is_some_and(|memory| 8.0 * dataset.size() as f64 > memory) {
                    return Err("it does not fit in memory".into());
                }
                archive.put(dataset.name().trim_start_matches("/numbers/"), dataset.read_raw()?);
            }
            for name in texts.attr_names()? {
                archive.put_text(&name, hdf::text(&texts, &name)?);
            }
            Ok((Checkpoint { state: file.dataset("state")? }, archive))
        };
        read().map_err(|error| cannot_read(path, format!("it is damaged: {}", hdf::cause(&error))))
    }

    /// One variable in some cells, with x fastest.
    pub fn read(&self, variable: usize, cells: &Cells) -> Outcome<Vec<f64>> {
        let values = self.state.read_slice::<f64, _, ndarray::Ix3>(hyperslab(variable, cells));
        let damaged = |error| Problem::new(format!("its fields are damaged: {}", hdf::cause(&error)));
        Ok(values.map_err(damaged)?.into_raw_vec_and_offset().0)
    }
}
