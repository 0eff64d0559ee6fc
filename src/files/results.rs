//! Writes result files. `docs/files.md` describes the format.

use std::path::{Path, PathBuf};

use hdf5::{Dataset, File, Hyperslab, OpenMode, SliceOrIndex};

use super::hdf::{self, Kind};
use super::output::{Draft, cannot_write, reason};
use super::text::cannot_read;
use super::writer_mark::Claim;
use crate::analysis::{Field, Selection};
use crate::model::{AXES, Named, Outcome, Problem};
use crate::ranks;
use crate::solver::Solver;
use crate::text::{digest, number};

/// The most cells that are sampled at once.
const SLAB: usize = 1 << 22;
/// The most values in one chunk.
const CHUNK: usize = 1 << 17;

/// Where a result came from.
#[derive(Clone, Default)]
pub struct Provenance {
    pub script: String,
    /// A JSON object.
    pub parameters: String,
}

impl Provenance {
    fn digest(&self) -> String {
        digest(&format!("{}{}", self.script, self.parameters).replace('\0', ""))
    }

    pub(super) fn write(&self, file: &File, kind: Kind, solver: &Solver) -> hdf5::Result<()> {
        hdf::set_value(file, "format_version", kind.version(solver.grid().is_complex()))?;
        let texts =
            [("fizeau_version", env!("CARGO_PKG_VERSION")), ("script", &self.script), ("parameters", &self.parameters)];
        let content = (kind == Kind::Checkpoint).then_some(("content", "checkpoint"));
        texts.into_iter().chain(content).try_for_each(|(name, text)| hdf::set_text(file, name, text))
    }
}

/// A result file, to which frames are appended. It is complete on disk after each.
pub struct ResultFile {
    path: PathBuf,
    /// Only the leading rank has it.
    open: Option<Open>,
    status: Status,
    pub progress: Progress,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Open,
    /// It is opened, and cut back, only when the run goes on.
    Resumed,
    /// The next frame opens it again.
    Failed,
}

/// What tells a record from others, and how far it has come.
#[derive(Clone, PartialEq)]
pub struct Progress {
    /// A digest of the script and the parameters that began it.
    pub author: String,
    pub frames: usize,
    /// The time of the last frame.
    pub last: f64,
}

struct Open {
    file: File,
    /// The time, then each axis of the grid.
    scales: Vec<Dataset>,
    /// On a file that was there before.
    _claim: Option<Claim>,
}

impl ResultFile {
    /// Writes a file of one frame. It takes the place of `path` when the draft is published.
    pub fn create(
        path: &Path,
        solver: &Solver,
        selection: &Selection,
        provenance: &Provenance,
    ) -> Outcome<(ResultFile, Draft)> {
        let (draft, outline) = (Draft::beside(path)?, selection.outline(solver)?);
        let begin = || {
            let file = hdf::open(draft.path(), OpenMode::Create)?;
            describe(&file, solver, provenance)?;
            Ok(Open { scales: write_scales(&file, solver, &outline)?, file, _claim: None })
        };
        let open = ranks::lead(|| begin().map_err(|error| cannot_write(path, hdf::cause(&error))))?;
        let mut result = ResultFile {
            path: path.to_owned(),
            open,
            status: Status::Open,
            progress: Progress { author: provenance.digest(), frames: 0, last: 0.0 },
        };
        result.append(solver, selection)?;
        Ok((result, draft))
    }

    /// Goes on with a record from where it once was. Later frames are dropped when it is next written.
    pub fn resume(path: &Path, progress: Progress) -> Outcome<ResultFile> {
        ranks::lead(|| check_progress(path, &progress))?;
        Ok(ResultFile { path: path.to_owned(), open: None, status: Status::Resumed, progress })
    }

    /// Makes a resumed file end where the run now is.
    pub fn go_on(&mut self) -> Outcome<()> {
        if self.status != Status::Open {
            (self.open, self.status) = (ranks::lead(|| reopen(&self.path, &self.progress))?, Status::Open);
        }
        Ok(())
    }

    pub fn append(&mut self, solver: &Solver, selection: &Selection) -> Outcome<()> {
        self.go_on()?;
        self.write_frame(solver, selection, self.progress.frames)?;
        (self.progress.frames, self.progress.last) = (self.progress.frames + 1, solver.t());
        Ok(())
    }

    /// Writes the last frame anew, after the fields changed without a step.
    pub fn amend(&mut self, solver: &Solver, selection: &Selection) -> Outcome<()> {
        if self.status == Status::Resumed {
            self.go_on()?;
        }
        self.write_frame(solver, selection, self.progress.frames - 1)
    }

    fn write(&mut self, work: impl FnOnce(&Open) -> hdf5::Result<()>) -> Outcome<()> {
        let written = ranks::lead(|| {
            let open = self.open.as_ref().ok_or_else(|| cannot_write(&self.path, "an earlier write failed"))?;
            work(open).map_err(|error| cannot_write(&self.path, hdf::cause(&error)))
        });
        written.map(drop).inspect_err(|_| (self.open, self.status) = (None, Status::Failed))
    }

    fn write_frame(&mut self, solver: &Solver, selection: &Selection, frame: usize) -> Outcome<()> {
        let outline = selection.outline(solver)?;
        let shape: Vec<usize> = outline.coordinates.iter().map(|coordinate| coordinate.values.len()).collect();
        let rows = shape[0].div_ceil(shape.iter().product::<usize>().div_ceil(SLAB).max(ranks::count()));
        for (name, first) in
            selection.names.iter().flat_map(|name| (0..shape[0]).step_by(rows).map(move |first| (name, first)))
        {
            let slab = selection.observe_rows(solver, name, first..first + rows)?;
            self.write(|open| open.write_slab(&slab, &shape, frame, first))?;
        }
        self.write(|Open { file, scales, .. }| {
            scales[0].resize(frame + 1)?;
            scales[0].write_slice(&[solver.t()], frame..frame + 1)?;
            hdf::flush(file)
        })
    }
}

/// Fails unless the file is that record, and no other process is writing it. Others see this one as its writer while the result lives.
fn check_progress(path: &Path, Progress { author, frames, last }: &Progress) -> Outcome<Claim> {
    let claim = Claim::on(path).map_err(|error| cannot_read(path, reason(&error)))?;
    let claim = claim.ok_or_else(|| cannot_write(path, "another run is recording into it"))?;
    let file = hdf::open_own(path, Kind::Result)?;
    let [script, parameters] = ["script", "parameters"].map(|name| hdf::text(&file, name).unwrap_or_default());
    let times = file.dataset("t").and_then(|times| times.read_raw::<f64>()).unwrap_or_default();
    let cause = match frames.checked_sub(1).and_then(|frame| times.get(frame)) {
        time if time != Some(last) => format!("it has no frame {frames} at t = {}", number(*last)),
        _ if (Provenance { script, parameters }).digest() != *author => {
            "another script, or other parameters, began it".into()
        }
        _ => return Ok(claim),
    };
    Err(Problem::new(format!("\"{}\" is not the record to go on with: {cause}", path.display())))
}

fn reopen(path: &Path, progress: &Progress) -> Outcome<Open> {
    let failed = |error| cannot_write(path, hdf::cause(&error));
    let claim = check_progress(path, progress)?;
    // The file is opened twice, so that the space of the dropped frames is not used again while a reader may look there.
    let shorten = |file: File| {
        for dataset in file.datasets()?.iter().filter(|dataset| dataset.is_resizable()) {
            dataset.resize([&[progress.frames], &dataset.shape()[1..]].concat())?;
        }
        hdf::flush(&file)
    };
    let open = |file: File| {
        let names = ["t"].into_iter().chain(AXES).filter(|name| file.link_exists(name));
        Ok(Open {
            scales: names.map(|name| file.dataset(name)).collect::<hdf5::Result<_>>()?,
            file,
            _claim: Some(claim),
        })
    };
    hdf::open(path, OpenMode::ReadWrite)
        .and_then(shorten)
        .and_then(|()| hdf::open(path, OpenMode::ReadWrite))
        .and_then(open)
        .map_err(failed)
}

impl Open {
    /// Writes part of a frame of the given shape, from the index `first` of its first axis on.
    fn write_slab(&self, slab: &Field, shape: &[usize], frame: usize, first: usize) -> hdf5::Result<()> {
        let exists = self.file.link_exists(&slab.name);
        let dataset = if exists { self.file.dataset(&slab.name)? } else { self.create_variable(slab, shape)? };
        dataset.resize([&[frame + 1], shape].concat())?;
        // A chunk at a time is brought into the file's order, so no second copy of the slab is needed.
        let rows = dataset.chunk().map_or(shape[0], |chunk| chunk[1]);
        for (start, part) in (first..).step_by(rows).zip(slab.values.axis_chunks_iter(ndarray::Axis(0), rows)) {
            let mut place: Vec<SliceOrIndex> = vec![frame.into(), (start..start + part.shape()[0]).into()];
            place.resize(shape.len() + 1, (..).into());
            dataset.write_slice(part.as_standard_layout().view(), Hyperslab::from(place))?;
        }
        Ok(())
    }

    fn create_variable(&self, field: &Field, shape: &[usize]) -> hdf5::Result<Dataset> {
        let extents: Vec<hdf5::Extent> = [hdf5::Extent::resizable(0)]
            .into_iter()
            .chain(shape.iter().map(|&size| hdf5::Extent::fixed(size)))
            .collect();
        let slabs = shape.iter().product::<usize>().div_ceil(CHUNK);
        let chunk = [&[1, shape[0].div_ceil(slabs)], &shape[1..]].concat();
        let dataset = self.file.new_dataset::<f64>().shape(extents).chunk(chunk).create(field.name.as_str())?;
        self.scales.iter().enumerate().try_for_each(|(axis, scale)| hdf::attach_scale(&dataset, scale, axis))?;
        set_unit(&dataset, field.unit.as_deref().unwrap_or(""))?;
        Ok(dataset)
    }
}

fn describe(file: &File, solver: &Solver, provenance: &Provenance) -> hdf5::Result<()> {
    provenance.write(file, Kind::Result, solver)?;
    hdf::set_text(file, "unit_system", solver.grid().units.name())?;
    for (name, k) in solver.grid().k.into_iter().flat_map(|k| AXES.into_iter().zip(k)) {
        hdf::set_value(file, &format!("k_{name}"), k)?;
    }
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
    for ((name, axis), k) in AXES.into_iter().zip(solver.grid().axes()).zip(solver.grid().envelope_k()) {
        let Ok(index) = model.axis(name) else {
            hdf::set_value(file, &format!("slice_{name}"), model.fixed(name).unwrap_or(f64::NAN))?;
            continue;
        };
        let values = &model.coordinates[index].values;
        let scale = file.new_dataset_builder().with_data(values).create(name)?;
        hdf::make_scale(&scale, name)?;
        set_unit(&scale, model.unit_of(name))?;
        hdf::set_value(&scale, "cell_width", axis.step())?;
        let walls = match values.len() == axis.cells {
            false => "cropped".into(),
            true if k == 0.0 => axis.boundary.map(Named::name).join(" "),
            true => hdf::set_value(&scale, "envelope_k", k).map(|()| "bloch bloch".into())?,
        };
        hdf::set_text(&scale, "boundary", &walls)?;
        scales.push(scale);
    }
    Ok(scales)
}
