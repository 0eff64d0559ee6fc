//! Lets HDF5 write through a [`Journal`]. The structures are those of `H5FDdevelop.h` in the bundled HDF5 1.14,
//! which its crate declares only for older releases.

use std::ffi::{CStr, OsStr, c_char, c_int, c_uint, c_ulong, c_void};
use std::os::unix::ffi::OsStrExt;
use std::sync::LazyLock;

use hdf5_sys::h5f::{H5F_ACC_CREAT, H5F_ACC_TRUNC, H5Fget_vfd_handle};
use hdf5_sys::h5i::hid_t;
use hdf5_sys::h5p::H5P_DEFAULT;

use super::journal::{Content, Journal};
use super::output::reason;

/// `H5FD_t`, which HDF5 fills in, followed by the driver's own state.
#[repr(C)]
struct Handle {
    driver: hid_t,
    class: usize,
    serial: c_ulong,
    access: c_uint,
    features: c_ulong,
    addresses: [u64; 4],
    paged: bool,
    journal: Journal,
}

/// `H5FD_class_t`. Each `usize` is a size or a callback that this driver leaves zero.
#[repr(C)]
struct Class {
    version: c_uint,
    value: c_int,
    name: *const c_char,
    last_address: u64,
    close_degree: c_int,
    set_up: [usize; 11],
    open: unsafe extern "C" fn(*const c_char, c_uint, hid_t, u64) -> *mut Handle,
    close: extern "C" fn(Box<Handle>) -> c_int,
    queries: [usize; 3],
    allocate: extern "C" fn(&mut Handle, c_int, hid_t, u64) -> u64,
    free: usize,
    end: extern "C" fn(&Handle, c_int) -> u64,
    set_end: extern "C" fn(&mut Handle, c_int, u64) -> c_int,
    length: extern "C" fn(&Handle, c_int) -> u64,
    handle: extern "C" fn(*mut Handle, hid_t, &mut *mut Handle) -> c_int,
    read: unsafe extern "C" fn(&Handle, c_int, hid_t, u64, usize, *mut u8) -> c_int,
    write: unsafe extern "C" fn(&mut Handle, c_int, hid_t, u64, usize, *const u8) -> c_int,
    scattered_access: [usize; 4],
    flush: extern "C" fn(&mut Handle, hid_t, bool) -> c_int,
    upkeep: [usize; 5],
    free_lists: [c_int; 7],
}

fn content(kind: c_int) -> Content {
    match kind {
        1 => Content::Superblock,
        2 => Content::Index,
        5 => Content::Names,
        6 => Content::Header,
        _ => Content::Data,
    }
}

unsafe extern "C" fn open(name: *const c_char, flags: c_uint, _: hid_t, _: u64) -> *mut Handle {
    // SAFETY: HDF5 passes the file's name with its NUL.
    let path = OsStr::from_bytes(unsafe { CStr::from_ptr(name) }.to_bytes());
    let mut options = std::fs::File::options();
    options.read(true).write(true).create(flags & H5F_ACC_CREAT != 0).truncate(flags & H5F_ACC_TRUNC != 0);
    options.open(path).and_then(Journal::new).map_or(std::ptr::null_mut(), |journal| {
        let handle =
            Handle { driver: 0, class: 0, serial: 0, access: 0, features: 0, addresses: [0; 4], paged: false, journal };
        Box::into_raw(Box::new(handle))
    })
}

extern "C" fn close(file: Box<Handle>) -> c_int {
    file.journal.close();
    0
}

extern "C" fn allocate(file: &mut Handle, kind: c_int, _: hid_t, size: u64) -> u64 {
    file.journal.allocate(content(kind), size)
}

extern "C" fn end(file: &Handle, _: c_int) -> u64 {
    file.journal.end
}

extern "C" fn set_end(file: &mut Handle, _: c_int, end: u64) -> c_int {
    file.journal.end = end;
    0
}

extern "C" fn length(file: &Handle, _: c_int) -> u64 {
    file.journal.length()
}

extern "C" fn handle(file: *mut Handle, _: hid_t, out: &mut *mut Handle) -> c_int {
    *out = file;
    0
}

unsafe extern "C" fn read(file: &Handle, _: c_int, _: hid_t, start: u64, size: usize, bytes: *mut u8) -> c_int {
    // SAFETY: HDF5 passes a buffer of that size, which is cleared before it becomes a slice.
    let bytes = unsafe {
        bytes.write_bytes(0, size);
        std::slice::from_raw_parts_mut(bytes, size)
    };
    file.journal.read(start, bytes).map_or(-1, |()| 0)
}

unsafe extern "C" fn write(
    file: &mut Handle,
    kind: c_int,
    _: hid_t,
    start: u64,
    size: usize,
    bytes: *const u8,
) -> c_int {
    // SAFETY: HDF5 passes a buffer of that size.
    file.journal.write(content(kind), start, unsafe { std::slice::from_raw_parts(bytes, size) });
    0
}

/// Closing shows nothing new: it may follow a frame that was given up, or another writer's taking over.
extern "C" fn flush(file: &mut Handle, _: hid_t, closing: bool) -> c_int {
    if !closing {
        file.journal.flush();
    }
    0
}

/// The driver's identifier; negative if HDF5 refused it.
pub static DRIVER: LazyLock<hid_t> = LazyLock::new(|| {
    let class = Class {
        version: 1,
        value: 300,
        name: c"fizeau".as_ptr(),
        last_address: i64::MAX as u64,
        close_degree: 1,
        set_up: [0; 11],
        open,
        close,
        queries: [0; 3],
        allocate,
        free: 0,
        end,
        set_end,
        length,
        handle,
        read,
        write,
        scattered_access: [0; 4],
        flush,
        upkeep: [0; 5],
        free_lists: [0; 7],
    };
    let known = hdf5::library_version();
    // SAFETY: `Class` has the layout of this release's class, and HDF5 copies it.
    let register = || unsafe { hdf5_sys::h5fd::H5FDregister((&raw const class).cast()) };
    if (known.0, known.1) == (1, 14) { hdf5::sync::sync(register) } else { -1 }
});

/// Why a file that was opened with [`DRIVER`] could not be written, if it could not.
pub fn failure(file: &hdf5::File) -> Option<String> {
    let mut handle: *mut c_void = std::ptr::null_mut();
    // SAFETY: the file is open, so the handle that `handle` above gives is live, and the lock keeps HDF5 from it.
    hdf5::sync::sync(|| unsafe {
        H5Fget_vfd_handle(file.id(), H5P_DEFAULT, &mut handle);
        handle.cast::<Handle>().as_ref()?.journal.failure.as_ref().map(reason)
    })
}
