//! One axis's part of the curl, for one pair of tangential components and one row of cells.
//!
//! Reconstruction is bound by arithmetic, and the Riemann solver and the update by memory. Here they
//! are one loop, so that the first hides the others.

use pulp::Simd;

use super::reconstruction::{Fifth, Higher};
use super::riemann::Impedances;
use super::sides::{Before, Sides, Weighted, lag, lead};
use super::stencil::Rows;
use super::{Impedance, Reconstruction, Stencil};
use crate::simd::{Buffer, Isa, Lanes, WIDTH, dispatch, prefetch, vectors, vectors_mut};

/// The most cells of a row. Wider ones would not stay in cache.
pub const WIDEST: usize = 512;
/// The distance between kept rows. It is fixed, so that one register addresses them all.
const KEPT: usize = WIDEST + 3 * WIDTH;

/// A row of Riemann problems.
#[derive(Clone, Copy)]
pub struct Problems<'a> {
    pub isa: Isa,
    pub reconstruction: Reconstruction,
    /// +1 if E, H and the sweep's axis are right-handed, and −1 if not.
    pub handedness: f64,
    /// The 2R cells around each face, for E and for H.
    pub cells: [Stencil<'a>; 2],
    pub impedance: Impedance<'a>,
    /// The number of cells, in whole vectors.
    pub width: usize,
    /// Rows as wide as this that will be needed soon, with a vector of padding at each end. Fetching them during
    /// a kernel that is bound by arithmetic hides the time that memory takes.
    pub upcoming: &'a [*const f64],
}

/// For D and for B: `out = base + scale · (high − low)`, from the H* or E* on each cell's two faces.
pub struct Drive<'a> {
    pub scale: f64,
    /// `None` to add to `out`.
    pub base: [Option<&'a [f64]>; 2],
    pub out: [&'a mut [f64]; 2],
}

/// What one row of a sweep across rows leaves to the next.
pub struct Kept {
    /// The E and H that the cells have at their high faces, then twice E* and twice H*.
    rows: Buffer,
}

impl Default for Kept {
    fn default() -> Kept {
        Kept { rows: Buffer::zeros(4 * KEPT) }
    }
}

impl Kept {
    /// Twice E* and twice H* on the faces that were solved last.
    pub fn faces(&mut self) -> [&mut [f64]; 2] {
        let (electric, magnetic) = self.rows[2 * KEPT..].split_at_mut(KEPT);
        [&mut electric[WIDTH..], &mut magnetic[WIDTH..]]
    }
}

impl Problems<'_> {
    /// Solves on every face along a row, from the one before its first cell, and keeps them if asked.
    /// It reads, but does not use, a vector of entries before the stencil.
    pub fn along(&self, kept: Option<&mut Kept>, drive: &mut Drive) {
        self.solve::<true>(kept, drive);
    }

    /// Moves a sweep across rows on by one: the kept faces are the low ones, and the high ones are solved.
    pub fn across(&self, kept: &mut Kept, drive: &mut Drive) {
        self.solve::<false>(Some(kept), drive);
    }

    /// Begins a sweep across rows: solves and keeps these faces, whatever was kept before.
    pub fn begin_across(&self, kept: &mut Kept) {
        let unused = &mut Drive { scale: 0.0, base: [None; 2], out: [&mut [], &mut []] };
        if !self.reconstruction.is_linear() {
            // A pass over the cells below the faces leaves their high values.
            let starts: [usize; 10] = std::array::from_fn(|cell| self.cells[0].starts[cell.saturating_sub(1)]);
            Problems { cells: self.cells.map(|cells| Stencil { starts: &starts, ..cells }), ..*self }
                .across(kept, unused);
        }
        self.across(kept, unused);
    }

    /// One cache line of each upcoming row, counted from the start of its padding.
    #[inline(always)]
    fn fetch(&self, entry: usize) {
        self.upcoming.iter().for_each(|row| prefetch(row.wrapping_add(entry).wrapping_sub(WIDTH)));
    }

    fn solve<const ALONG: bool>(&self, kept: Option<&mut Kept>, drive: &mut Drive) {
        macro_rules! by {
            ($side:ty) => {
                dispatch!(self.isa, |simd| sweep::<_, $side, ALONG>(simd, self, kept, drive))
            };
        }
        match self.reconstruction {
            Reconstruction::Weno5 => by!(Weighted<_, 5, Fifth<false>>),
            Reconstruction::Weno5Z => by!(Weighted<_, 5, Fifth<true>>),
            Reconstruction::Weno7Z => by!(Weighted<_, 7, Higher<4>>),
            Reconstruction::Weno9Z => by!(Weighted<_, 9, Higher<5>>),
            Reconstruction::Upwind5 => by!(Rows<_, 6>),
            Reconstruction::Upwind7 => by!(Rows<_, 8>),
            Reconstruction::Upwind9 => by!(Rows<_, 10>),
        }
    }
}

#[inline(always)]
fn sweep<'a, S: Simd, V: Sides<'a, S, ALONG>, const ALONG: bool>(
    simd: S,
    problems: &Problems<'a>,
    kept: Option<&mut Kept>,
    drive: &mut Drive,
) {
    assert!((WIDTH..=WIDEST).contains(&problems.width) && (ALONG || kept.is_some()));
    let (count, lead) = (problems.width / S::F64_LANES + lag::<S>(ALONG), lead::<S>(ALONG));
    let (electric, magnetic) = (V::new(simd, &problems.cells[0], count), V::new(simd, &problems.cells[1], count));
    let beside = &problems.cells[0].starts[V::REACH - 1..];
    let mut rows: [&mut [S::f64s]; 4] = Default::default();
    if let Some(kept) = kept {
        let [high_e, high_h, low_e, low_h] = kept.rows.as_chunks_mut::<KEPT>().0 else {
            unreachable!("four rows are kept")
        };
        let row = |row| vectors_mut::<S>(&mut <[f64; KEPT]>::as_mut_slice(row)[WIDTH - lead..], count);
        rows = if ALONG {
            [&mut [], &mut [], row(low_e), row(low_h)]
        } else {
            [row(high_e), row(high_h), row(low_e), row(low_h)]
        };
    }
    let ([high_e, high_h, low_e, low_h], [out_d, out_b]) = (rows, &mut drive.out);
    let last = Lanes::splat(simd, 0.0);
    let (mut high_e, mut high_h) = (Before { last, row: high_e }, Before { last, row: high_h });
    let mut faces = Faces::<S, ALONG> {
        impedances: Impedances::new(
            simd,
            problems.impedance,
            problems.handedness,
            [beside[0] - lead, beside[1] - lead],
            count,
        ),
        low: [Before { last, row: low_e }, Before { last, row: low_h }],
        out: [Out::new(out_d, drive.base[0]), Out::new(out_b, drive.base[1])],
        scale: 0.5 * drive.scale,
    };
    problems.fetch(0);
    // E runs one phase ahead of H, and both begin a vector ahead of the faces.
    let (mut e, mut h) = (V::weigh(electric.begin(0)), magnetic.begin(0));
    for index in 0..count - 1 {
        if (index * S::F64_LANES).is_multiple_of(WIDTH) {
            problems.fetch(index * S::F64_LANES + WIDTH);
        }
        let (next, weighed) = (electric.begin(index + 1), V::weigh(h));
        let sides = electric.finish(e, index, &mut high_e);
        (h, e) = (magnetic.begin(index + 1), V::weigh(next));
        faces.solve(index, sides, magnetic.finish(weighed, index, &mut high_h));
    }
    let index = count - 1;
    if !ALONG {
        problems.fetch(problems.width);
    }
    problems.fetch(problems.width + WIDTH);
    faces.solve(index, electric.finish(e, index, &mut high_e), magnetic.finish(V::weigh(h), index, &mut high_h));
}

/// The end of a sweep's loop: from the values beside the faces to the new cells.
struct Faces<'a, S: Simd, const ALONG: bool> {
    impedances: Impedances<'a, S>,
    /// Twice E* and twice H*.
    low: [Before<'a, S, ALONG>; 2],
    out: [Out<'a, S>; 2],
    scale: f64,
}

impl<S: Simd, const ALONG: bool> Faces<'_, S, ALONG> {
    #[inline(always)]
    fn solve(&mut self, index: usize, electric: [Lanes<S>; 2], magnetic: [Lanes<S>; 2]) {
        let [e, h] = self.impedances.solve(index, electric, magnetic);
        let (e_change, h_change) = (e - self.low[0].exchange(index, e), h - self.low[1].exchange(index, h));
        let cell = index.wrapping_sub(lag::<S>(ALONG));
        self.out[0].add(cell, self.scale, h_change);
        self.out[1].add(cell, self.scale, e_change);
    }
}

/// One row of a [`Drive`], as vectors. The base may be the row itself.
struct Out<'a, S: Simd> {
    out: *mut S::f64s,
    base: *const S::f64s,
    count: usize,
    borrow: std::marker::PhantomData<&'a mut [f64]>,
}

impl<'a, S: Simd> Out<'a, S> {
    #[inline(always)]
    fn new(out: &'a mut [f64], base: Option<&'a [f64]>) -> Self {
        let out = S::as_mut_simd_f64s(out).0;
        let (count, out) = (out.len(), out.as_mut_ptr());
        let base = base.map_or(out.cast_const(), |base| vectors::<S>(base, count).as_ptr());
        Out { out, base, count, borrow: std::marker::PhantomData }
    }

    /// Does nothing beyond the row.
    #[inline(always)]
    fn add(&mut self, index: usize, scale: f64, change: Lanes<S>) {
        if index < self.count {
            let mut base = change;
            // SAFETY: both rows have `count` vectors, and are borrowed for as long as this lives.
            unsafe {
                base.raw = *self.base.add(index);
                *self.out.add(index) = base.plus(scale, change).raw;
            }
        }
    }
}
