//! Creating output files without harming what is already there.

use std::fmt::Display;
use std::io::{Error, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::writer_mark::{is_abandoned, mark_draft};
use crate::model::{Outcome, Problem};
use crate::ranks;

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
    /// Marked, which tells it from the drafts of programs that were killed. Only the leading rank has it.
    temporary: Option<NamedTempFile>,
    destination: PathBuf,
}

impl Draft {
    pub fn beside(path: &Path) -> Outcome<Draft> {
        Ok(ranks::lead(|| Draft::create(path))?.unwrap_or(Draft { temporary: None, destination: path.to_owned() }))
    }

    fn create(path: &Path) -> Outcome<Draft> {
        let (destination, failed) = (behind_links(path), |error: Error| cannot_write(path, reason(&error)));
        if destination.file_name().is_none()
            || [path, &destination].iter().any(|name| name.to_string_lossy().ends_with(std::path::is_separator))
            || destination.is_dir()
        {
            return Err(cannot_write(path, "it names a folder, not a file"));
        }
        match destination.metadata() {
            Ok(existing) if !existing.is_file() => return Err(cannot_write(path, "it is not a regular file")),
            Ok(_) => drop(std::fs::File::options().write(true).open(&destination).map_err(failed)?),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(failed(error)),
            Err(_) => {}
        }
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(cannot_write(path, format!("the folder \"{}\" does not exist", folder.display())));
        }
        let name: String = destination.file_name().unwrap_or_default().to_string_lossy().chars().take(48).collect();
        let prefix = format!(".{name}.fizeau-");
        let temporary =
            tempfile::Builder::new().prefix(&prefix).make_in(folder, |name| std::fs::File::create_new(name));
        let temporary = temporary.map_err(failed)?;
        mark_draft(temporary.as_file());
        if let Ok(existing) = destination.metadata() {
            let _ = temporary.as_file().set_permissions(existing.permissions());
            remove_abandoned(folder, &prefix);
        }
        Ok(Draft { temporary: Some(temporary), destination })
    }

    pub fn path(&self) -> &Path {
        self.temporary.as_ref().map_or(Path::new(""), NamedTempFile::path)
    }

    /// Puts the file in its place, in one step. An older one is given up only when this one is on the disk.
    pub fn publish(self) -> Outcome<()> {
        let failed = |error: Error| cannot_write(&self.destination, reason(&error));
        let replace = |temporary: NamedTempFile| {
            if self.destination.exists() {
                temporary.as_file().sync_all().map_err(failed)?;
            }
            temporary.persist(&self.destination).map(drop).map_err(|failure| failed(failure.error))
        };
        ranks::lead(|| self.temporary.map_or(Ok(()), replace)).map(drop)
    }
}

/// The file that a write to `path` goes to, even if that is yet to be made. Replacing it keeps the links.
fn behind_links(path: &Path) -> PathBuf {
    /// As many as Linux follows. What is left of a circle fails when it is looked at.
    const MOST_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS + 1);
    path.canonicalize().unwrap_or_else(|_| chain.last().unwrap_or_default())
}

/// Removes the drafts that hold data and that no program has marked.
fn remove_abandoned(folder: &Path, prefix: &str) {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix)) {
        let filled = entry.metadata().is_ok_and(|draft| draft.is_file() && draft.len() > 0);
        if filled && std::fs::File::open(entry.path()).is_ok_and(|draft| is_abandoned(&draft)) {
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// As the rank that writes sees it.
pub fn exists(path: &Path) -> bool {
    ranks::any(ranks::leads() && path.exists())
}

/// Fails if `path` could not be written now. Leaves nothing behind.
pub fn check_writable(path: &Path) -> Outcome<()> {
    Draft::beside(path).map(drop)
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Outcome<()> {
    let draft = Draft::beside(path)?;
    ranks::lead(|| std::fs::write(draft.path(), bytes).map_err(|error| cannot_write(path, reason(&error))))?;
    draft.publish()
}
