//! Marks a file as being written by this process, in a way that keeps no reader out.
//!
//! HDF5's readers fail on the usual exclusive lock. So each writer holds a shared lock on one byte of its own
//! far beyond the file's end, and looks for such locks of others.
//!
//! No file that holds data is locked with `flock`. On NFS that is a lock on every byte, which shuts out the mark,
//! and on SMB it also blocks reading and writing through any other descriptor.

use std::fs::File;
use std::path::{Path, PathBuf};

use system::others;
pub use system::{is_abandoned, mark, mark_draft};

/// Who holds locks where the marks are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Nobody,
    /// A lock on the whole file, behind which there may be marks: on NFS, that of any reader that uses HDF5.
    Reader,
    Writer,
}

/// While this lives, other processes see this one as the writer of a file.
pub struct Claim {
    _marked: File,
    /// An empty file beside it that bears the mark too, if a reader's lock hides the marks on the file itself.
    stand_in: Option<(File, PathBuf)>,
}

impl Claim {
    /// `None` if another process is writing the file. Where locks do not work, none is.
    pub fn on(path: &Path) -> std::io::Result<Option<Claim>> {
        let file = File::open(path)?;
        mark(&file);
        let holder = others(&file);
        let stand_in = if holder == Holder::Reader { stand_in(path) } else { None };
        let is_taken = holder == Holder::Writer || stand_in.iter().any(|(file, _)| others(file) == Holder::Writer);
        Ok((!is_taken).then(|| Claim { _marked: file, stand_in }))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.stand_in.iter().for_each(|(_, path)| _ = std::fs::remove_file(path));
    }
}

fn stand_in(path: &Path) -> Option<(File, PathBuf)> {
    let path = path.canonicalize().ok()?;
    let path = path.with_file_name(format!(".{}.writer", path.file_name()?.display()));
    let file = File::options().read(true).append(true).create(true).open(&path).ok()?;
    mark(&file);
    Some((file, path))
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::hash::{BuildHasher, RandomState};
    use std::os::fd::AsRawFd;
    use std::sync::LazyLock;

    use libc::{c_int, off_t};

    use crate::files::writer_mark::Holder;

    const FIRST: off_t = off_t::MAX / 2;
    /// This process's byte. It is drawn at random, since process numbers recur among machines and containers.
    static OWN: LazyLock<off_t> =
        LazyLock::new(|| FIRST + 1 + (RandomState::new().hash_one(0) % (FIRST as u64 / 2)) as off_t);

    /// A `length` of 0 reaches to the last byte that there could be.
    fn lock(file: &File, command: c_int, kind: c_int, start: off_t, length: off_t) -> Option<libc::flock> {
        // SAFETY: a zeroed `flock` is valid, the descriptor is open, and these commands touch only that structure.
        unsafe {
            let mut lock: libc::flock = std::mem::zeroed();
            (lock.l_type, lock.l_start, lock.l_len) = (kind as libc::c_short, start, length);
            (libc::fcntl(file.as_raw_fd(), command, &mut lock) == 0).then_some(lock)
        }
    }

    /// The system names only one of the locks in a range. `None` where locks do not work.
    fn holder(file: &File, start: off_t, length: off_t) -> Option<Holder> {
        lock(file, libc::F_OFD_GETLK, libc::F_WRLCK, start, length).map(|found| match found.l_start {
            _ if c_int::from(found.l_type) == libc::F_UNLCK => Holder::Nobody,
            FIRST.. => Holder::Writer,
            _ => Holder::Reader,
        })
    }

    /// The mark lasts until this descriptor is closed.
    pub fn mark(file: &File) {
        lock(file, libc::F_OFD_SETLK, libc::F_RDLCK, *OWN, 1);
    }

    pub(super) fn others(file: &File) -> Holder {
        holder(file, FIRST, *OWN - FIRST).max(holder(file, *OWN + 1, 0)).unwrap_or(Holder::Nobody)
    }

    pub use mark as mark_draft;

    /// Whether it is certain that no process, not even this one, has marked a draft.
    pub fn is_abandoned(draft: &File) -> bool {
        holder(draft, FIRST, 0) == Some(Holder::Nobody)
    }
}

/// Without Linux's locks, only drafts are marked.
#[cfg(not(target_os = "linux"))]
mod system {
    use std::fs::File;

    use crate::files::writer_mark::Holder;

    pub fn mark(_: &File) {}

    pub(super) fn others(_: &File) -> Holder {
        Holder::Nobody
    }

    pub fn mark_draft(draft: &File) {
        let _ = draft.try_lock_shared();
    }

    pub fn is_abandoned(draft: &File) -> bool {
        draft.try_lock().is_ok()
    }
}
