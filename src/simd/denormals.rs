//! Gaussian tails breed subnormal numbers, which many x86 processors handle a hundred times slower.

/// While this lives, the calling thread treats values below 2.2e-308 as zero.
pub struct FlushDenormals {
    #[cfg(target_arch = "x86_64")]
    saved: u32,
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::asm;

    use super::FlushDenormals;

    const FLUSH_TO_ZERO: u32 = 1 << 15;
    const DENORMALS_ARE_ZERO: u32 = 1 << 6;

    fn set_control(word: u32) {
        // SAFETY: reads the four bytes of `word`, which differs from the processor's own control
        // word in the two denormal flags at most. They change no result above 2.2e-308.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &word, options(nostack, readonly)) };
    }

    impl FlushDenormals {
        pub fn begin() -> Self {
            let mut saved = 0_u32;
            // SAFETY: writes the four bytes of `saved`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &mut saved, options(nostack)) };
            set_control(saved | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
            Self { saved }
        }
    }

    impl Drop for FlushDenormals {
        fn drop(&mut self) {
            set_control(self.saved);
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
impl FlushDenormals {
    pub fn begin() -> Self {
        Self {}
    }
}
