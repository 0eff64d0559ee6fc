//! One axis's part of the curl, for one pair of tangential components and one row of cells.
//!
//! Reconstruction is bound by arithmetic, and the Riemann solver and the update by memory. Here they
//! are one loop, so that the first hides the others.

use pulp::Simd;

use super::fetcher::Fetcher;
use super::reconstruction::{Fifth, Higher};
use super::riemann::Impedances;
use super::sides::{Before, Sides, Weighted, lag, lead};
use super::stencil::Rows;
use super::{Impedance, Reconstruction, Stencil};
use crate::simd::{Buffer, Isa, Lanes, WIDTH, dispatch, vectors, vectors_mut};

/// The most cells of a row. Wider ones would not stay in cache.
pub const WIDEST: usize = 512;
/// The distance between kept rows. It is fixed, so that one register addresses them all.
const KEPT: usize = WIDEST + 3 * WIDTH;

/// A row of Riemann problems.
#[derive(Clone, Copy)]
pub struct Problems<'a> {
    pub isa: Isa,
    pub reconstruction: Reconstruction,
    /// +1 if E, H and the sweep's axis are right-handed, and −1 if not. A lesser size weakens the upwinding.
    pub handedness: f64,
    /// The 2R cells around each face, for E and for H.
    pub cells: Stencil<'a, 2>,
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
        let [d, b] = &mut [[0.0; WIDEST]; 2];
        let unused = &mut Drive { scale: 0.0, base: [None; 2], out: [d, b] };
        if !self.reconstruction.is_linear() {
            // A pass over the cells below the faces leaves their high values.
            let starts: [usize; 10] = std::array::from_fn(|cell| self.cells.starts[cell.saturating_sub(1)]);
            Problems { cells: Stencil { starts: &starts, ..self.cells }, ..*self }.across(kept, unused);
        }
        self.across(kept, unused);
    }

    fn solve<const ALONG: bool>(&self, kept: Option<&mut Kept>, drive: &mut Drive) {
        macro_rules! by {
            ($side:ty) => {
                dispatch!(self.isa, |simd| unswitched::<_, $side, ALONG>(simd, self, kept, drive))
            };
        }
        match self.reconstruction {
            Reconstruction::Weno5 => by!(Weighted<_, 5, Fifth<false>>),
            Reconstruction::Weno5Z => by!(Weighted<_, 5, Fifth<true>>),
            Reconstruction::Weno7Z => by!(Weighted<_, 7, Higher<4>>),
            Reconstruction::Weno9Z => by!(Weighted<_, 9, Higher<5>>),
            Reconstruction::Upwind5 => by!(Rows<_, 6, 2>),
            Reconstruction::Upwind7 => by!(Rows<_, 8, 2>),
            Reconstruction::Upwind9 => by!(Rows<_, 10, 2>),
        }
    }
}

/// With AVX2, each branch in the loop makes the compiler spill. Here every outcome gets its own copy of the loop.
#[inline(always)]
fn unswitched<'a, S: Simd, V: Sides<'a, S, ALONG>, const ALONG: bool>(
    simd: S,
    problems: &Problems<'a>,
    kept: Option<&mut Kept>,
    drive: &mut Drive,
) {
    if const { !V::UNSWITCHED || S::F64_LANES != 4 } {
        return sweep::<S, V, ALONG>(simd, problems, kept, drive);
    }
    // Copies that differ only in what is known of a value would be merged again, so each builds it anew.
    macro_rules! either {
        ($name:ident: $($case:pat => $rebuilt:expr),+; $body:expr) => {
            match $name {
                $($case => {
                    let $name = $rebuilt;
                    $body
                })+
            }
        };
    }
    use Impedance::{Uniform, Varying};
    let (impedance, linear) = (problems.impedance, problems.cells.linear);
    either!(impedance: Uniform(z) => Uniform(z), Varying(z) => Varying(z);
    either!(linear: Some(flags) => Some(flags), None => None;
        either!(kept: Some(kept) => Some(kept), None => None; {
            let cells = Stencil { linear, ..problems.cells };
            sweep::<S, V, ALONG>(simd, &Problems { impedance, cells, ..*problems }, kept, drive)
        })))
}

#[inline(always)]
fn sweep<'a, S: Simd, V: Sides<'a, S, ALONG>, const ALONG: bool>(
    simd: S,
    problems: &Problems<'a>,
    kept: Option<&mut Kept>,
    drive: &mut Drive,
) {
    assert!((WIDTH..=WIDEST).contains(&problems.width) && (ALONG || kept.is_some()));
    let (cells, lag, lead) = (problems.width / S::F64_LANES, lag::<S>(ALONG), lead::<S>(ALONG));
    let count = lag + cells;
    let (sides, beside) = (V::new(simd, &problems.cells, count), &problems.cells.starts[V::REACH - 1..]);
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
    let [high_e, high_h, low_e, low_h] = rows;
    let last = Lanes::splat(simd, 0.0);
    let (mut high_e, mut high_h) = (Before { last, row: high_e }, Before { last, row: high_h });
    let mut faces = Faces::<S, ALONG> {
        impedances: Impedances::new(
            simd,
            problems.impedance,
            problems.handedness,
            V::UNIT,
            [beside[0] - lead, beside[1] - lead],
            count,
        ),
        low: [Before { last, row: low_e }, Before { last, row: low_h }],
    };
    let mut out = Out::new(drive, cells);
    let mut fetcher = Fetcher::new(problems.upcoming, problems.width);
    // E runs one phase ahead of H, and both begin a vector ahead of the faces.
    let (mut e, mut h) = (V::weigh(sides.begin(0, 0)), sides.begin(1, 0));
    macro_rules! changes {
        ($index:expr) => {{
            let (begun, weighed) = (sides.begin(0, $index + 1), V::weigh(h));
            let electric = sides.finish(e, 0, $index, &mut high_e);
            (h, e) = (sides.begin(1, $index + 1), V::weigh(begun));
            faces.solve($index, electric, sides.finish(weighed, 1, $index, &mut high_h))
        }};
    }
    for index in 0..lag {
        changes!(index);
    }
    for cell in 0..cells - 1 {
        fetcher.advance(S::F64_LANES);
        out.add(cell, changes!(lag + cell));
    }
    let last = count - 1;
    let (e, h) = (sides.finish(e, 0, last, &mut high_e), sides.finish(V::weigh(h), 1, last, &mut high_h));
    out.add(cells - 1, faces.solve(last, e, h));
}

/// From the values beside the faces to the changes of the cells.
struct Faces<'a, S: Simd, const ALONG: bool> {
    impedances: Impedances<'a, S>,
    /// Twice E* and twice H*.
    low: [Before<'a, S, ALONG>; 2],
}

impl<S: Simd, const ALONG: bool> Faces<'_, S, ALONG> {
    /// Twice the differences of H* and of E* over the cells below these faces.
    #[inline(always)]
    fn solve(&mut self, index: usize, electric: [Lanes<S>; 2], magnetic: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
        let [e, h] = self.impedances.solve(index, electric, magnetic);
        [h - self.low[1].exchange(index, h), e - self.low[0].exchange(index, e)]
    }
}

/// A [`Drive`], as vectors. A base may be the row itself.
struct Out<'a, S: Simd> {
    out: [*mut S::f64s; 2],
    base: [*const S::f64s; 2],
    count: usize,
    scale: f64,
    borrow: std::marker::PhantomData<&'a mut [f64]>,
}

impl<'a, S: Simd> Out<'a, S> {
    #[inline(always)]
    fn new(Drive { scale, base, out: [d, b] }: &'a mut Drive, count: usize) -> Self {
        let out = [vectors_mut::<S>(d, count).as_mut_ptr(), vectors_mut::<S>(b, count).as_mut_ptr()];
        let base = |side: usize| base[side].map_or(out[side].cast_const(), |base| vectors::<S>(base, count).as_ptr());
        Out { out, base: [base(0), base(1)], count, scale: 0.5 * *scale, borrow: std::marker::PhantomData }
    }

    #[inline(always)]
    fn add(&mut self, index: usize, changes: [Lanes<S>; 2]) {
        assert!(index < self.count);
        for (side, change) in changes.into_iter().enumerate() {
            let mut base = change;
            // SAFETY: all rows have `count` vectors, and are borrowed for as long as this lives.
            unsafe {
                base.raw = *self.base[side].add(index);
                *self.out[side].add(index) = base.plus(self.scale, change).raw;
            }
        }
    }
}
