//! What the ending of a name promises.

use std::path::Path;

use crate::model::Problem;

/// Formats that are not HDF5, with their endings.
const OTHER_FORMATS: [(&str, &[&str]); 10] = [
    ("a NumPy file", &["npy", "npz"]),
    ("a MATLAB file", &["mat", "m"]),
    ("text", &["txt", "text", "tsv", "tab", "dat", "asc", "log", "md", "rhai", "py"]),
    ("structured text", &["json", "yml", "yaml", "toml", "xml", "html", "xdmf", "xmf"]),
    ("a spreadsheet", &["xls", "xlsx", "ods"]),
    ("a VTK file", &["vtk", "vti", "vtr", "vts", "vtu", "pvd"]),
    ("a picture", &["jpg", "jpeg", "tif", "tiff", "bmp", "webp", "pdf", "eps"]),
    ("a film", &["mp4", "avi", "mov", "webm", "mkv"]),
    ("an archive", &["zip", "gz", "bz2", "xz", "zst", "tar"]),
    ("another format", &["pkl", "pickle", "parquet", "feather", "zarr", "fits", "pt", "raw"]),
];

/// A warning, if other programs would take an HDF5 file of this name for something else.
pub fn misleading_ending(path: &Path) -> Option<Problem> {
    let ending = path.extension()?.to_str()?.to_lowercase();
    let (format, _) = OTHER_FORMATS.iter().find(|format| format.1.contains(&ending.as_str()))?;
    let message = format!("\"{}\" is written as HDF5, though .{ending} stands for {format}", path.display());
    Some(
        Problem::new(message)
            .help("end its name in .h5, which h5py, xarray and MATLAB's `h5read` open; `save` also writes .csv"),
    )
}
