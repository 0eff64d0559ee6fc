//! Creating output files without harming what is already there.

use std::fmt::Display;
use std::io::{Error, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::model::{Outcome, Problem};

pub fn cannot_write(path: &Path, cause: impl Display) -> Problem {
    Problem::new(format!("cannot write \"{}\": {cause}", path.display()))
}

/// The operating system's reason, without its number.
pub fn reason(error: &Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// A new file under a temporary name, beside the one that it will replace.
pub struct Draft {
    temporary: TempPath,
    destination: PathBuf,
}

impl Draft {
    pub fn beside(path: &Path) -> Outcome<Draft> {
        // Writing through a link keeps the link.
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.file_name().is_none()
            || path.to_string_lossy().ends_with(std::path::is_separator)
            || destination.is_dir()
        {
            return Err(cannot_write(path, "it names a folder, not a file"));
        }
        match destination.metadata() {
            Ok(existing) if !existing.is_file() => return Err(cannot_write(path, "it is not a regular file")),
            Ok(_) => drop(
                std::fs::File::options()
                    .write(true)
                    .open(&destination)
                    .map_err(|error| cannot_write(path, reason(&error)))?,
            ),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(cannot_write(path, reason(&error))),
            Err(_) => {}
        }
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(cannot_write(path, format!("the folder \"{}\" does not exist", folder.display())));
        }
        let draft = tempfile::Builder::new().prefix(".fizeau-").make_in(folder, |name| std::fs::File::create_new(name));
        Ok(Draft {
            temporary: draft.map_err(|error| cannot_write(path, reason(&error)))?.into_temp_path(),
            destination,
        })
    }

    pub fn path(&self) -> &Path {
        &self.temporary
    }

    /// Puts the file in its place, in one step.
    pub fn publish(self) -> Outcome<()> {
        self.temporary
            .persist(&self.destination)
            .map_err(|failure| cannot_write(&self.destination, reason(&failure.error)))
    }
}

/// Fails if `path` could not be written now. Leaves nothing behind.
pub fn check_writable(path: &Path) -> Outcome<()> {
    Draft::beside(path).map(drop)
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Outcome<()> {
    let draft = Draft::beside(path)?;
    std::fs::write(draft.path(), bytes).map_err(|error| cannot_write(path, reason(&error)))?;
    draft.publish()
}
