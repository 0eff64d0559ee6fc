//! Writes result files. `docs/files.md` describes the format.

use std::path::{Path, PathBuf};

use hdf5::{Dataset, File, Hyperslab, OpenMode, SliceOrIndex};

use super::hdf;
use super::output::{Draft, cannot_write};
use crate::analysis::{Extent, Field, Place, observe};
use crate::model::{AXES, Named, Outcome};
use crate::solver::Solver;

pub(super) const FORMAT_VERSION: i64 = 1;
/// The most values in one chunk.
const CHUNK: usize = 1 << 17;

/// Where a result came from.
#[derive(Clone, Default)]
pub struct Provenance {
    pub script: String,
    /// A JSON object.
    pub parameters: String,
}

/// An open result file, to which frames are appended. It is complete on disk after each.
pub struct ResultFile {
    path: PathBuf,
    file: File,
    /// The time, then each axis of the grid.
    scales: Vec<Dataset>,
    frames: usize,
}

/// What a frame holds.
#[derive(Clone)]
pub struct Selection {
    pub names: Vec<String>,
    /// Where each axis is cut or cropped.
    pub place: Place,
}

impl Selection {
    pub fn observe(&self, solver: &Solver, name: &str) -> Outcome<Field> {
        (0..3).try_fold(observe(solver, name)?, |field, axis| match self.place[axis] {
            Extent::All => Ok(field),
            Extent::At(position) => field.cut(field.axis(AXES[axis])?, position),
            Extent::Range(range) => field.crop(field.axis(AXES[axis])?, range),
        })
    }
}

impl ResultFile {
    /// Creates a file that holds one frame. A file of that name is replaced only once this one is whole.
    pub fn create(path: &Path, solver: &Solver, selection: &Selection, provenance: &Provenance) -> Outcome<ResultFile> {
        let (draft, model) = (Draft::beside(path)?, selection.observe(solver, &selection.names[0])?);
        let begin = || {
            let file = hdf::open(draft.path(), OpenMode::Create)?;
            describe(&file, solver, provenance)?;
            Ok(ResultFile { path: path.to_owned(), scales: write_scales(&file, solver, &model)?, file, frames: 0 })
        };
        let mut result = begin().map_err(|error| cannot_write(path, hdf::cause(&error)))?;
        drop(model);
        result.append(solver, selection)?;
        draft.publish()?;
        Ok(result)
    }

    pub fn append(&mut self, solver: &Solver, selection: &Selection) -> Outcome<()> {
        self.write_frame(solver, selection, self.frames)?;
        self.frames += 1;
        Ok(())
    }

    /// Writes the last frame anew, after the fields changed without a step.
    pub fn amend(&mut self, solver: &Solver, selection: &Selection) -> Outcome<()> {
        self.write_frame(solver, selection, self.frames - 1)
    }

    fn write_frame(&self, solver: &Solver, selection: &Selection, frame: usize) -> Outcome<()> {
        let failed = |error| cannot_write(&self.path, hdf::cause(&error));
        for name in &selection.names {
            self.write_field(&selection.observe(solver, name)?, frame).map_err(failed)?;
        }
        let time = &self.scales[0];
        time.resize(frame + 1)
            .and_then(|()| time.write_slice(&[solver.t()], frame..frame + 1))
            .and_then(|()| self.file.flush())
            .map_err(failed)
    }

    fn write_field(&self, field: &Field, frame: usize) -> hdf5::Result<()> {
        let shape = field.values.shape();
        let dataset = if self.file.link_exists(&field.name) {
            self.file.dataset(&field.name)?
        } else {
            self.create_variable(field)?
        };
        dataset.resize([&[frame + 1], shape].concat())?;
        // A slab at a time is brought into the file's order, so no second copy of the field is needed.
        let rows = dataset.chunk().map_or(shape[0], |chunk| chunk[1]);
        for (index, slab) in field.values.axis_chunks_iter(ndarray::Axis(0), rows).enumerate() {
            let mut place: Vec<SliceOrIndex> =
                vec![frame.into(), (index * rows..index * rows + slab.shape()[0]).into()];
            place.resize(shape.len() + 1, (..).into());
            dataset.write_slice(slab.as_standard_layout().view(), Hyperslab::from(place))?;
        }
        Ok(())
    }

    fn create_variable(&self, field: &Field) -> hdf5::Result<Dataset> {
        let (name, shape) = (field.name.as_str(), field.values.shape());
        let extents: Vec<hdf5::Extent> = [hdf5::Extent::resizable(0)]
            .into_iter()
            .chain(shape.iter().map(|&size| hdf5::Extent::fixed(size)))
            .collect();
        let slabs = shape.iter().product::<usize>().div_ceil(CHUNK);
        let chunk = [&[1, shape[0].div_ceil(slabs)], &shape[1..]].concat();
        let dataset = self.file.new_dataset::<f64>().shape(extents).chunk(chunk).create(name)?;
        self.scales.iter().enumerate().try_for_each(|(axis, scale)| hdf::attach_scale(&dataset, scale, axis))?;
        set_unit(&dataset, field.unit.as_deref().unwrap_or(""))?;
        Ok(dataset)
    }
}

fn describe(file: &File, solver: &Solver, provenance: &Provenance) -> hdf5::Result<()> {
    hdf::set_value(file, "format_version", FORMAT_VERSION)?;
    let texts = [
        ("fizeau_version", env!("CARGO_PKG_VERSION")),
        ("unit_system", solver.grid().units.name()),
        ("script", &provenance.script),
        ("parameters", &provenance.parameters),
    ];
    texts.into_iter().try_for_each(|(name, text)| hdf::set_text(file, name, text))?;
    solver.settings().options().into_iter().try_for_each(|(name, text)| match text.parse::<f64>() {
        Ok(value) => hdf::set_value(file, name, value),
        Err(_) => hdf::set_text(file, name, &text),
    })
}

fn set_unit(dataset: &Dataset, unit: &str) -> hdf5::Result<()> {
    if unit.is_empty() { Ok(()) } else { hdf::set_text(dataset, "units", unit) }
}

/// The coordinates of `model`, after the time.
fn write_scales(file: &File, solver: &Solver, model: &Field) -> hdf5::Result<Vec<Dataset>> {
    let time = file.new_dataset::<f64>().shape([hdf5::Extent::resizable(0)]).chunk(256).create("t")?;
    hdf::make_scale(&time, "t")?;
    set_unit(&time, model.unit_of("t"))?;
    let mut scales = vec![time];
    for (name, axis) in AXES.into_iter().zip(solver.grid().axes()) {
        let Ok(index) = model.axis(name) else {
            hdf::set_value(file, &format!("slice_{name}"), model.fixed(name).unwrap_or(f64::NAN))?;
            continue;
        };
        let values = &model.coordinates[index].values;
        let scale = file.new_dataset_builder().with_data(values).create(name)?;
        hdf::make_scale(&scale, name)?;
        set_unit(&scale, model.unit_of(name))?;
        hdf::set_value(&scale, "cell_width", axis.step())?;
        hdf::set_text(
            &scale,
            "boundary",
            &if values.len() == axis.cells { axis.boundary.map(Named::name).join(" ") } else { "cropped".into() },
        )?;
        scales.push(scale);
    }
    Ok(scales)
}
