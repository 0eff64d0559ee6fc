//! Vector arithmetic, with the instruction set chosen at run time.
//!
//! A kernel is a generic `#[inline(always)]` function over [`Lanes`]. [`dispatch!`] compiles it
//! once per instruction set and calls the one that an [`Isa`] names.

mod buffer;
mod denormals;
mod hints;
mod lanes;
pub mod math;

pub use buffer::Buffer;
pub use denormals::FlushDenormals;
pub use hints::{opaque, prefetch};
pub use lanes::{Lanes, WIDTH, vectors, vectors_mut, whole};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
}

impl Isa {
    /// Every usable instruction set, slowest first.
    pub fn available() -> Vec<Isa> {
        let candidates = [
            Some(Isa::Scalar),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Isa::Avx2),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Isa::Avx512),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Isa::Neon),
        ];
        candidates.into_iter().flatten().collect()
    }

    pub fn best() -> Isa {
        Isa::available().pop().unwrap_or(Isa::Scalar)
    }

    pub fn name(self) -> &'static str {
        match self {
            Isa::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Isa::Neon(_) => "neon",
        }
    }
}

pub struct Once;

/// `dispatch!(isa, |simd| kernel(simd, ..))` runs the body with the instructions of `isa` enabled.
macro_rules! dispatch {
    (@enabled $simd:ident, $body:expr) => {{
        // Consuming a token makes the closure `FnOnce` outright. Any other closure is called through
        // a shim, which is not inlined if it is long, and then runs without the instructions.
        let token = $crate::simd::Once;
        $simd.vectorize(
            #[inline(always)]
            || {
                let _consumed = token;
                $body
            },
        )
    }};
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            $crate::simd::Isa::Scalar => {
                let $simd = pulp::Scalar::new();
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx2($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx512($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Isa::Neon($simd) => $crate::simd::dispatch!(@enabled $simd, $body),
        }
    };
}
pub(crate) use dispatch;

/// Whether every value of a row of whole vectors is zero. It stops at the first that is not.
#[inline]
pub fn is_zero(isa: Isa, row: &[f64]) -> bool {
    let set = |chunk: &[f64]| chunk.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 != 0;
    [0, row.len() / 4, row.len() / 2, row.len() - 1].into_iter().all(|entry| row[entry] == 0.0)
        && dispatch!(isa, |_simd| {
            for chunk in row.chunks(16 * WIDTH) {
                if set(chunk) {
                    return false;
                }
            }
            true
        })
}

/// The smallest and largest value of a row; both are NaN if any value is not finite.
pub fn extremes(isa: Isa, row: &[f64]) -> [f64; 2] {
    dispatch!(isa, |simd| extremes_with(simd, row))
}

#[inline(always)]
fn extremes_with<S: pulp::Simd>(simd: S, row: &[f64]) -> [f64; 2] {
    let (head, tail) = S::as_simd_f64s(row);
    let far = Lanes::splat(simd, f64::INFINITY);
    // Four chains, since each operation must wait for the one before.
    let mut chains = [(far, -far, far.constant(0.0)); 4];
    let (fours, rest) = head.as_chunks::<4>();
    for group in fours {
        for (chain, &raw) in chains.iter_mut().zip(group) {
            let value = Lanes::new(simd, raw);
            *chain = (chain.0.min(value), chain.1.max(value), chain.2.plus(0.0, value));
        }
    }
    let (mut low, mut high, mut poison) = chains[0];
    for chain in &chains[1..] {
        (low, high, poison) = (low.min(chain.0), high.max(chain.1), poison + chain.2);
    }
    for &raw in rest {
        let value = Lanes::new(simd, raw);
        (low, high, poison) = (low.min(value), high.max(value), poison.plus(0.0, value));
    }
    let (mut low, mut high, mut poison) = (low.least(), high.greatest(), poison.sum());
    for &value in tail {
        (low, high) = (low.min(value), high.max(value));
        poison += value * 0.0;
    }
    [low + poison, high + poison]
}
