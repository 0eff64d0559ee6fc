//! The few things that result files and tables need beyond the `hdf5` crate.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::path::Path;

use hdf5::plist::FileAccess;
use hdf5::types::{FixedAscii, FixedUnicode, VarLenAscii, VarLenUnicode};
use hdf5::{Dataset, File, H5Type, Location, OpenMode, Result};
use hdf5_sys::h5i::hid_t;

use super::driver::{DRIVER, failure};
use super::output::reason;
use super::text::cannot_read;
use crate::model::Outcome;

/// The files that this program writes. Each counts its own format versions.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Result,
    Checkpoint,
}

impl Kind {
    /// The earliest version that holds such a file. Releases that know only version 1 would take complex fields for real.
    pub fn version(self, is_complex: bool) -> i64 {
        if self == Kind::Checkpoint && is_complex { 2 } else { 1 }
    }

    fn latest_version(self) -> i64 {
        self.version(true)
    }
}

// From HDF5's high-level library, which `hdf5-metno-sys` links but does not declare.
unsafe extern "C" {
    fn H5DSset_scale(dataset: hid_t, name: *const c_char) -> c_int;
    fn H5DSattach_scale(dataset: hid_t, scale: hid_t, axis: c_uint) -> c_int;
    fn H5DSget_label(dataset: hid_t, axis: c_uint, label: *mut c_char, size: usize) -> isize;
    fn H5DSiterate_scales(dataset: hid_t, axis: c_uint, start: *mut c_int, visit: Visit, data: *mut c_void) -> c_int;
}

type Visit = unsafe extern "C" fn(dataset: hid_t, axis: c_uint, scale: hid_t, data: *mut c_void) -> c_int;

fn checked(call: impl FnOnce() -> c_int) -> Result<()> {
    if hdf5::sync::sync(call) < 0 { Err(hdf5::Error::query().unwrap_or_else(|error| error)) } else { Ok(()) }
}

/// Opens a file without locking it, so that a result can be read while it is being recorded.
pub fn open(path: &Path, mode: OpenMode) -> Result<File> {
    let access = FileAccess::build().finish()?;
    // SAFETY: `access` is a live file-access property list.
    checked(|| unsafe { hdf5_sys::h5p::H5Pset_file_locking(access.id(), 0, 1) })?;
    if mode != OpenMode::Read {
        // SAFETY: as above; the driver takes no settings.
        checked(|| unsafe { hdf5_sys::h5p::H5Pset_driver(access.id(), *DRIVER, std::ptr::null()) })?;
    }
    let name = CString::new(path.as_os_str().as_encoded_bytes()).map_err(|_| "the path holds a NUL")?;
    // SAFETY: `name` ends in a NUL and `access` is live; a valid identifier is owned by the new handle alone.
    hdf5::sync::sync(|| unsafe {
        use hdf5_sys::h5f::{H5F_ACC_RDONLY, H5F_ACC_RDWR, H5F_ACC_TRUNC, H5Fcreate, H5Fopen};
        let id = match mode {
            OpenMode::Create => H5Fcreate(name.as_ptr(), H5F_ACC_TRUNC, hdf5_sys::h5p::H5P_DEFAULT, access.id()),
            OpenMode::ReadWrite => H5Fopen(name.as_ptr(), H5F_ACC_RDWR, access.id()),
            _ => H5Fopen(name.as_ptr(), H5F_ACC_RDONLY, access.id()),
        };
        checked(|| if id < 0 { -1 } else { 0 }).and_then(|()| hdf5::from_id(id))
    })
}

/// Opens a file of this program for reading, if it is of the wanted kind and of a known version.
pub fn open_own(path: &Path, wanted: Kind) -> Outcome<File> {
    std::fs::File::open(path).map_err(|error| cannot_read(path, reason(&error)))?;
    let file =
        open(path, OpenMode::Read).map_err(|_| cannot_read(path, "it is not an HDF5 file, or it is cut short"))?;
    let kind = if text(&file, "content").is_ok_and(|content| content == "checkpoint") {
        Kind::Checkpoint
    } else {
        Kind::Result
    };
    match (value::<i64>(&file, "format_version"), wanted) {
        (Err(_), Kind::Result) => Err(cannot_read(path, "it is not a result file of fizeau")),
        (Err(_), Kind::Checkpoint) => Err(cannot_read(path, "it is not a checkpoint of fizeau")),
        (_, Kind::Result) if kind != wanted => Err(cannot_read(path, "it is a checkpoint").help("use `sim.restore`")),
        (_, Kind::Checkpoint) if kind != wanted => Err(cannot_read(path, "it is a result file, not a checkpoint")
            .help("`sim.checkpoint` writes checkpoints, and `load` reads results")),
        (Ok(version), _) if (1..=kind.latest_version()).contains(&version) => Ok(file),
        (Ok(version), _) => {
            let cause =
                format!("it has format version {version}, and this program knows up to {}", kind.latest_version());
            Err(cannot_read(path, cause).help("update fizeau"))
        }
    }
}

/// Makes all that was written visible at once, or reports the write that failed.
pub fn flush(file: &File) -> Result<()> {
    let flushed = file.flush();
    failure(file).map_or(flushed, |cause| Err(cause.into()))
}

/// The dimension scales that are attached to an axis.
pub fn scales(dataset: &Dataset, axis: usize) -> Vec<Dataset> {
    unsafe extern "C" fn keep(_dataset: hid_t, _axis: c_uint, scale: hid_t, found: *mut c_void) -> c_int {
        // SAFETY: `found` is the vector below. HDF5 closes `scale` after this call, so the handle gets a count of its own.
        unsafe {
            hdf5_sys::h5i::H5Iinc_ref(scale);
            (*found.cast::<Vec<Dataset>>()).extend(hdf5::from_id(scale));
        }
        0
    }
    let mut found: Vec<Dataset> = Vec::new();
    // SAFETY: the dataset is open, and `found` outlives the call.
    hdf5::sync::sync(|| unsafe {
        H5DSiterate_scales(dataset.id(), axis as c_uint, std::ptr::null_mut(), keep, (&raw mut found).cast())
    });
    found
}

/// The text that a C function writes into a buffer of the size that it is told.
fn filled(fill: impl FnOnce(*mut c_char, usize)) -> Option<String> {
    let mut bytes = [0_u8; 4096];
    hdf5::sync::sync(|| fill(bytes.as_mut_ptr().cast(), bytes.len()));
    let text = bytes.split(|&byte| byte == 0).find(|text| !text.is_empty())?;
    Some(String::from_utf8_lossy(text).into())
}

/// The path that a soft link names, or the file that an external one does.
pub fn link_target(group: &hdf5::Group, path: &str) -> Option<String> {
    use hdf5_sys::{h5l::H5Lget_val, h5p::H5P_DEFAULT};
    let path = CString::new(path).ok()?;
    // SAFETY: the group is open, and `path` ends in a NUL. A hard link writes nothing.
    filled(|text, size| _ = unsafe { H5Lget_val(group.id(), path.as_ptr(), text.cast(), size, H5P_DEFAULT) })
}

/// The names of the files from which a virtual dataset takes its values.
pub fn source_files(dataset: &Dataset) -> Vec<String> {
    let Ok(list) = dataset.dcpl() else { return Vec::new() };
    // SAFETY: `list` is live. Past the last source, and for other datasets, the call fails and writes nothing.
    let name = |index| {
        filled(|text, size| _ = unsafe { hdf5_sys::h5p::H5Pget_virtual_filename(list.id(), index, text, size) })
    };
    (0..).map_while(name).collect()
}

/// The label of an axis, if it has one.
pub fn label(dataset: &Dataset, axis: usize) -> Option<String> {
    // SAFETY: the dataset is open.
    filled(|text, size| _ = unsafe { H5DSget_label(dataset.id(), axis as c_uint, text, size) })
}

/// Makes a dataset a dimension scale, which netCDF readers such as xarray take for a coordinate.
pub fn make_scale(dataset: &Dataset, name: &str) -> Result<()> {
    let name = CString::new(name).map_err(|_| "the name holds a NUL")?;
    // SAFETY: the dataset is open, and `name` ends in a NUL.
    checked(|| unsafe { H5DSset_scale(dataset.id(), name.as_ptr()) })
}

pub fn attach_scale(dataset: &Dataset, scale: &Dataset, axis: usize) -> Result<()> {
    // SAFETY: both datasets are open.
    checked(|| unsafe { H5DSattach_scale(dataset.id(), scale.id(), axis as c_uint) })
}

pub fn set_value<T: H5Type>(owner: &Location, name: &str, value: T) -> Result<()> {
    owner.new_attr::<T>().create(name)?.write_scalar(&value)
}

pub fn set_text(owner: &Location, name: &str, text: &str) -> Result<()> {
    set_value(owner, name, text.replace('\0', "").parse::<VarLenUnicode>().map_err(|error| error.to_string())?)
}

pub fn value<T: H5Type>(owner: &Location, name: &str) -> Result<T> {
    owner.attr(name)?.read_scalar()
}

pub fn text(owner: &Location, name: &str) -> Result<String> {
    Ok(value::<VarLenUnicode>(owner, name)?.as_str().to_owned())
}

/// A text attribute of another program's file, in any of HDF5's four kinds of string.
pub fn words(owner: &Location, name: &str) -> Option<String> {
    fn first<T: H5Type>(attribute: &hdf5::Attribute, bytes: fn(&T) -> &[u8]) -> Option<String> {
        Some(String::from_utf8_lossy(bytes(attribute.read_raw::<T>().ok()?.first()?)).trim().into())
    }
    let attribute = owner.attr(name).ok()?;
    first(&attribute, FixedAscii::<1024>::as_bytes)
        .or_else(|| first(&attribute, FixedUnicode::<1024>::as_bytes))
        .or_else(|| first(&attribute, VarLenUnicode::as_bytes))
        .or_else(|| first(&attribute, VarLenAscii::as_bytes))
}

/// The system's reason if HDF5 quotes one, such as a full disk; else HDF5's own words.
pub fn cause(error: &hdf5::Error) -> String {
    let text = error.to_string();
    text.split("error message = '")
        .nth(1)
        .and_then(|rest| rest.split('\'').next())
        .map_or(text.clone(), str::to_lowercase)
}
