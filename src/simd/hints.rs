//! Hints to the processor and the compiler. None changes a result, and they act only on x86.

/// Asks for the cache line of `place` to be fetched. The address need not be valid.
#[inline(always)]
pub fn prefetch(place: *const f64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(place.cast());
    }
    let _ = place;
}

/// The same pointer, but the compiler does not know. It then adds offsets to it as written, and does not keep a pointer
/// for each sum.
#[inline(always)]
pub fn opaque(place: *const f64) -> *const f64 {
    #[cfg(target_arch = "x86_64")]
    #[expect(clippy::pointers_in_nomem_asm_block)]
    // SAFETY: there is no instruction.
    let place = unsafe {
        let same;
        std::arch::asm!("/* {} */", inout(reg) place => same, options(pure, nomem, nostack, preserves_flags));
        same
    };
    place
}
