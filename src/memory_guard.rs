//! The program's allocator. A script that outgrows the memory ends with an error, not with an abort or the
//! system's killer. Files are whole between any two allocations, so ending at once harms none.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{Read, Write};

/// A thread looks at the free memory each time that it has asked for this many bytes.
const INTERVAL: usize = 128 << 20;

thread_local! {
    static ASKED: Cell<usize> = const { Cell::new(0) };
}

pub struct Guard;

/// What Linux can still give without swapping, and its swap space. It allocates nothing.
fn available() -> Option<usize> {
    let mut text = [0; 1024];
    let length = std::fs::File::open("/proc/meminfo").ok()?.read(&mut text).ok()?;
    let entry = |label: &str| {
        let line = std::str::from_utf8(&text[..length]).ok()?.lines().find_map(|line| line.strip_prefix(label))?;
        line.split_whitespace().next()?.parse::<usize>().ok()
    };
    Some((entry("MemAvailable:")? + entry("SwapFree:").unwrap_or(0)) * 1024)
}

#[cold]
fn give_up(size: usize) -> ! {
    let mut text = [0; 160];
    let mut rest = &mut text[..];
    let _ = writeln!(rest, "error: out of memory, when {} MB more were needed", size.div_ceil(1_000_000));
    let _ = writeln!(rest, "help: look for an array or a text that grows without end, or use a smaller grid");
    let unused = rest.len();
    // SAFETY: writes the filled part of `text`, and ends the process without running code that could allocate.
    unsafe {
        libc::write(2, text.as_ptr().cast(), text.len() - unused);
        libc::_exit(1)
    }
}

#[inline]
fn guarded(size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    ASKED.set(ASKED.get().saturating_add(size));
    if ASKED.get() >= INTERVAL {
        ASKED.set(0);
        if available().is_some_and(|free| size.max(INTERVAL) > free) {
            give_up(size);
        }
    }
    let place = allocate();
    if place.is_null() { give_up(size) } else { place }
}

// SAFETY: passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Guard {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        guarded(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        guarded(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, place: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        guarded(size.saturating_sub(layout.size()), || unsafe { System.realloc(place, layout, size) })
    }

    unsafe fn dealloc(&self, place: *mut u8, layout: Layout) {
        unsafe { System.dealloc(place, layout) }
    }
}
