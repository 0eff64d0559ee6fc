//! One vector of `f64`, with operators, so that kernels read like their formulas.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::Simd;

/// Rows are whole multiples of this many values: the widest vector, and one cache line.
pub const WIDTH: usize = 8;

/// `n` rounded up to whole vectors.
#[inline]
pub const fn whole(n: usize) -> usize {
    n.div_ceil(WIDTH) * WIDTH
}

/// The first `count` vectors of a row. Slicing here lets loops over `0..count` drop their bounds checks.
#[inline(always)]
pub fn vectors<S: Simd>(row: &[f64], count: usize) -> &[S::f64s] {
    &S::as_simd_f64s(row).0[..count]
}

#[inline(always)]
pub fn vectors_mut<S: Simd>(row: &mut [f64], count: usize) -> &mut [S::f64s] {
    &mut S::as_mut_simd_f64s(row).0[..count]
}

#[derive(Clone, Copy)]
pub struct Lanes<S: Simd> {
    simd: S,
    pub raw: S::f64s,
}

/// One truth value per lane.
#[derive(Clone, Copy)]
pub struct Mask<S: Simd> {
    simd: S,
    raw: S::m64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn new(simd: S, raw: S::f64s) -> Self {
        Self { simd, raw }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self::new(simd, simd.splat_f64s(value))
    }

    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// `self * a + b`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, a: Self, b: Self) -> Self {
        Self::new(self.simd, self.simd.mul_add_e_f64s(self.raw, a.raw, b.raw))
    }

    /// `self + factor * a`.
    #[inline(always)]
    pub fn plus(self, factor: f64, a: Self) -> Self {
        a.mul_add(self.constant(factor), self)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.and_bits(u64::MAX >> 1)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::new(self.simd, self.simd.sqrt_f64s(self.raw))
    }

    /// The magnitude of `self`, which must not be negative, with the sign of `other`.
    #[inline(always)]
    pub fn signed_like(self, other: Self) -> Self {
        Self::new(self.simd, self.simd.or_f64s(self.raw, other.and_bits(1 << 63).raw))
    }

    #[inline(always)]
    pub fn and_bits(self, bits: u64) -> Self {
        let mask = self.constant(f64::from_bits(bits));
        Self::new(self.simd, self.simd.and_f64s(self.raw, mask.raw))
    }

    /// The power of two that scales a positive normal number into [1, 2).
    #[inline(always)]
    pub fn inverse_binade(self) -> Self {
        let simd = self.simd;
        let exponent = simd.transmute_u64s_f64s(self.and_bits(0x7ff << 52).raw);
        let mirrored = simd.sub_u64s(simd.splat_u64s(0x7fe << 52), exponent);
        Self::new(simd, simd.transmute_f64s_u64s(mirrored))
    }

    /// A power of two that scales a positive normal number into [1, 4) in one instruction. It is finite for zero.
    #[inline(always)]
    pub fn rough_inverse(self) -> Self {
        Self::new(self.simd, self.simd.xor_f64s(self.raw, self.constant(f64::from_bits(!0)).raw)).and_bits(0x7fe << 52)
    }

    /// Each lane's predecessor, where `before` comes just before `self`.
    #[inline(always)]
    pub fn after(self, before: Self) -> Self {
        let mut moved = self;
        for lane in 0..S::F64_LANES {
            moved.values_mut()[lane] =
                if lane == 0 { before.values()[S::F64_LANES - 1] } else { self.values()[lane - 1] };
        }
        moved
    }

    /// Applies `f` lane by lane. Shifts and roundings become single instructions.
    #[inline(always)]
    pub fn each(mut self, f: impl Fn(f64) -> f64) -> Self {
        for lane in self.values_mut() {
            *lane = f(*lane);
        }
        self
    }

    /// Each lane's entry of `table`.
    #[inline(always)]
    pub fn gather(mut self, table: &[f64], entries: &[usize; WIDTH]) -> Self {
        for (lane, &entry) in self.values_mut().iter_mut().zip(entries) {
            *lane = table[entry];
        }
        self
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        bytemuck::cast_slice(std::slice::from_ref(&self.raw))
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.raw))
    }
}

macro_rules! forward {
    (lanes: $($name:ident => $method:ident),*) => {
        impl<S: Simd> Lanes<S> {$(
            #[inline(always)]
            pub fn $name(self, other: Self) -> Self {
                Self::new(self.simd, self.simd.$method(self.raw, other.raw))
            }
        )*}
    };
    (masks: $($name:ident => $method:ident),*) => {
        impl<S: Simd> Lanes<S> {$(
            #[inline(always)]
            pub fn $name(self, other: Self) -> Mask<S> {
                Mask { simd: self.simd, raw: self.simd.$method(self.raw, other.raw) }
            }
        )*}
    };
    (reductions: $($name:ident => $method:ident),*) => {
        impl<S: Simd> Lanes<S> {$(
            #[inline(always)]
            pub fn $name(self) -> f64 {
                self.simd.$method(self.raw)
            }
        )*}
    };
    ($type:ident: $($trait:ident::$name:ident => $method:ident),*) => {$(
        impl<S: Simd> $trait for $type<S> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self { simd: self.simd, raw: self.simd.$method(self.raw, other.raw) }
            }
        }
    )*};
}

// What `min` and `max` make of a NaN differs between instruction sets.
forward!(lanes: min => min_f64s, max => max_f64s);
forward!(masks: lt => less_than_f64s, le => less_than_or_equal_f64s, eq => equal_f64s);
forward!(reductions: least => reduce_min_f64s, greatest => reduce_max_f64s, sum => reduce_sum_f64s);
forward!(Lanes: Add::add => add_f64s, Sub::sub => sub_f64s, Mul::mul => mul_f64s, Div::div => div_f64s);
forward!(Mask: BitAnd::bitand => and_m64s, BitOr::bitor => or_m64s);

impl<S: Simd> Add<f64> for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: f64) -> Self {
        self + self.constant(other)
    }
}

impl<S: Simd> Mul<f64> for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self * self.constant(other)
    }
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(self.simd, self.simd.neg_f64s(self.raw))
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { simd: self.simd, raw: self.simd.not_m64s(self.raw) }
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn select(self, yes: Lanes<S>, no: Lanes<S>) -> Lanes<S> {
        Lanes::new(self.simd, self.simd.select_f64s(self.raw, yes.raw, no.raw))
    }

    /// 1 where true, 0 where false.
    #[inline(always)]
    pub fn indicator(self) -> Lanes<S> {
        self.select(Lanes::splat(self.simd, 1.0), Lanes::splat(self.simd, 0.0))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        // A mask is one byte of flags, or one word per lane.
        let bytes = bytemuck::bytes_of(&self.raw);
        let mut set = 0;
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            set |= u64::from_ne_bytes(word);
        }
        set != 0
    }
}
