//! The program's allocator. A script that outgrows the memory ends with an error, not with an abort or the
//! system's killer. Files are whole between any two allocations, so ending at once harms none.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::cgroup;

const SHORTEST_INTERVAL: usize = 4 << 20;
const LONGEST_INTERVAL: usize = 128 << 20;
/// A thread looks at the free memory each time that it has asked for this many bytes: 1/32 of a control group's limit.
static INTERVAL: AtomicUsize = AtomicUsize::new(SHORTEST_INTERVAL);

thread_local! {
    static ASKED: Cell<usize> = const { Cell::new(0) };
    /// The look itself allocates.
    static LOOKING: Cell<bool> = const { Cell::new(false) };
}

pub struct Guard;

/// The number after `label`, in lines of a label and a number.
fn entry(text: &str, label: &str) -> Option<usize> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| words.next().filter(|first| *first == label).and_then(|_| words.next()?.parse().ok()))
}

/// What a control group's processes hold, without the cached files that Linux can drop.
fn held_in(group: &Path) -> usize {
    let text = std::fs::read_to_string(group.join("memory.stat")).unwrap_or_default();
    let sum = |own, shared| Some(entry(&text, own)? + entry(&text, shared).unwrap_or(0));
    sum("anon", "shmem").or_else(|| sum("total_rss", "total_shmem")).unwrap_or(0)
}

/// What Linux can still give this process without swapping, and its swap space. It also sets the interval.
#[cold]
fn available() -> Option<usize> {
    let (mut room, mut interval) = (usize::MAX, LONGEST_INTERVAL);
    for (group, limit) in cgroup::memory_limits(Path::new("/")) {
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        room = room.min(limit.saturating_sub(held_in(&group)));
        interval = interval.min(limit / 32);
    }
    INTERVAL.store(interval.max(SHORTEST_INTERVAL), Relaxed);
    let machine = std::fs::read_to_string("/proc/meminfo").ok()?;
    let bytes = |label| entry(&machine, label).map(|kilobytes| kilobytes.saturating_mul(1024));
    Some(bytes("MemAvailable:")?.min(room).saturating_add(bytes("SwapFree:").unwrap_or(0)))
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
    if ASKED.get() >= INTERVAL.load(Relaxed) && !LOOKING.replace(true) {
        let free = available();
        ASKED.set(0);
        LOOKING.set(false);
        if free.is_some_and(|free| size.max(INTERVAL.load(Relaxed)) > free) {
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
