//! Marks a file as being written by this process, in a way that keeps no reader out.
//!
//! HDF5's readers fail on the usual exclusive lock. So each writer holds a shared lock on one byte far beyond
//! the file's end, chosen by its process number, and looks for such locks of others.

use std::fs::File;

/// Returns whether another process has marked the file too. Where locks do not work, none has.
#[cfg(target_os = "linux")]
pub fn mark(file: &File) -> bool {
    use std::os::fd::AsRawFd;
    const FIRST: libc::off_t = libc::off_t::MAX / 2;
    let lock = |command: libc::c_int, kind: libc::c_int, start: libc::off_t, length: libc::off_t| {
        // SAFETY: a zeroed `flock` is valid, the descriptor is open, and these commands touch only that structure.
        unsafe {
            let mut lock: libc::flock = std::mem::zeroed();
            (lock.l_type, lock.l_start, lock.l_len) = (kind as libc::c_short, start, length);
            (libc::fcntl(file.as_raw_fd(), command, &mut lock) == 0).then_some(lock)
        }
    };
    let own = std::process::id() as libc::off_t;
    lock(libc::F_OFD_SETLK, libc::F_RDLCK, FIRST + own, 1);
    [(FIRST, own), (FIRST + own + 1, 0)].into_iter().any(|(start, length)| {
        let found = lock(libc::F_OFD_GETLK, libc::F_WRLCK, start, length);
        found.is_some_and(|found| libc::c_int::from(found.l_type) != libc::F_UNLCK && found.l_start >= FIRST)
    })
}

#[cfg(not(target_os = "linux"))]
pub fn mark(_: &File) -> bool {
    false
}
