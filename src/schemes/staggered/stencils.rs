//! Differences and interpolations along one axis, from centres to faces or back, with the walls as mirrors.

use super::conductors::Exceptions;
use crate::expr::{PAD, Share, Span};
use crate::model::{Axis, Boundary, Component};
use crate::numerics::{BlockMut, TAPS, Taps, Weighting, filter, midpoint_weights};
use crate::schemes::setup::Setup;
use crate::schemes::storage::State;
use crate::simd::Isa;

/// How far a stencil reaches.
pub const REACH: usize = TAPS / 2;

/// Where a variable lies, and how walls mirror it.
#[derive(Clone, Copy, PartialEq)]
pub struct Placement {
    pub staggering: [bool; 3],
    /// The component whose signs it takes in a mirror; `None` if it keeps its sign.
    pub parity: Option<Component>,
}

impl Placement {
    pub fn of(setup: &Setup, component: Component) -> Placement {
        Placement { staggering: setup.staggering(component), parity: Some(component) }
    }

    /// Half a cell further along an axis.
    pub fn shifted(mut self, axis: usize) -> Placement {
        self.staggering[axis] ^= true;
        self
    }

    /// Its points along each axis.
    pub fn counts(&self, setup: &Setup) -> [usize; 3] {
        let count = |axis: usize, line: &Axis| line.cells + usize::from(self.staggering[axis] && !line.is_periodic());
        [0, 1, 2].map(|axis| setup.grid.axes().get(axis).map_or(1, |line| count(axis, line)))
    }

    /// The point that stands in for one that may lie beyond a wall, and its factor. The far end of a PML is a conductor.
    pub fn image(&self, line: &Axis, axis: usize, mut index: isize) -> (usize, f64) {
        let (cells, on_faces) = (line.cells as isize, isize::from(self.staggering[axis]));
        if line.is_periodic() {
            return (index.rem_euclid(cells) as usize, 1.0);
        }
        let closed = Axis {
            boundary: line.boundary.map(|wall| if wall == Boundary::Pmc { wall } else { Boundary::Pec }),
            ..line.clone()
        };
        let [low, high] = [-1, cells].map(|ghost| self.parity.map_or(1.0, |own| closed.image(ghost).sign(own, axis)));
        let mut sign = 1.0;
        while !(0..cells + on_faces).contains(&index) {
            (index, sign) = if index < 0 {
                (on_faces - 1 - index, sign * low)
            } else {
                (2 * cells + on_faces - 1 - index, sign * high)
            };
        }
        let is_pinned = on_faces == 1 && ((index == 0 && low < 0.0) || (index == cells && high < 0.0));
        (index as usize, if is_pinned { 0.0 } else { sign })
    }
}

/// The entries at the ends of this rank's rows that repeat others: each with its origin and its factor.
pub struct Ghosts(Vec<(usize, usize, f64)>);

impl Ghosts {
    pub fn new(setup: &Setup, placement: Placement) -> Ghosts {
        let (count, share, reach) = (placement.counts(setup)[0] as isize, setup.layout().shares[0], REACH as isize);
        let ghost = |index: isize| {
            let ((origin, factor), entry) =
                (placement.image(&setup.grid.axes()[0], 0, index), PAD.wrapping_add_signed(index));
            let is_mine = share.entries().contains(&entry) && share.own().contains(&origin);
            (is_mine && (origin as isize, factor) != (index, 1.0))
                .then(|| (entry - share.start, PAD + origin - share.start, factor))
        };
        Ghosts((-reach..=0).chain(count - 1..=count + reach).filter_map(ghost).collect())
    }

    #[inline]
    pub fn fill(&self, row: &mut [f64]) {
        self.0.iter().for_each(|&(entry, origin, factor)| row[entry] = factor * row[origin]);
    }
}

/// Takes a variable half a cell along an axis.
pub struct Filter {
    pub axis: usize,
    pub order: usize,
    /// For each point that is written, how far those that it reads are kept from it, and their weights.
    /// Along x one serves for all.
    taps: Vec<Weighting>,
    /// The points beside conductors, and a filter with all the taps, whose weights are the factors on theirs.
    exceptions: Option<(Exceptions, Box<Filter>)>,
}

impl Filter {
    pub fn interpolation(setup: &Setup, from: Placement, axis: usize, order: usize) -> Filter {
        Filter::new(setup, from, axis, order, midpoint_weights(order)[0])
    }

    /// `sign` times the derivative.
    pub fn difference(setup: &Setup, from: Placement, axis: usize, sign: f64) -> Filter {
        let (order, scale) = (setup.settings.order, sign / setup.grid.axes()[axis].step());
        Filter::new(setup, from, axis, order, midpoint_weights(order)[1].map(|weight| weight * scale))
    }

    /// An interpolation: the weights of the difference, and those of its `exceptions`, each times its offset.
    pub fn moment(setup: &Setup, from: Placement, axis: usize, exceptions: Exceptions) -> Filter {
        let (order, offset) = (setup.settings.order, |tap: usize, taps: usize| tap as f64 - 0.5 * (taps - 1) as f64);
        let weights = std::array::from_fn(|tap| midpoint_weights(order)[1][tap] * offset(tap, order));
        let factors = || Box::new(Filter::new(setup, from, axis, TAPS, std::array::from_fn(|tap| offset(tap, TAPS))));
        let exceptions = (!exceptions.is_empty()).then(|| (exceptions, factors()));
        Filter { exceptions, ..Filter::new(setup, from, axis, order, weights) }
    }

    fn new(setup: &Setup, from: Placement, axis: usize, order: usize, weights: [f64; TAPS]) -> Filter {
        let first = isize::from(from.staggering[axis]) - order as isize / 2;
        if axis == 0 {
            return Filter {
                axis,
                order,
                taps: vec![(std::array::from_fn(|tap| first + tap.min(order - 1) as isize), weights)],
                exceptions: None,
            };
        }
        let slot = |point: usize, share: &Share| share.slot(point) as isize;
        let (share, line) = (&setup.layout().shares[axis], &setup.grid.axes()[axis]);
        let taps = |point: usize| {
            let images: [_; TAPS] =
                std::array::from_fn(|tap| from.image(line, axis, (point + tap.min(order - 1)) as isize + first));
            (
                images.map(|image| slot(image.0, share) - slot(point, share)),
                std::array::from_fn(|tap| images[tap].1 * weights[tap]),
            )
        };
        Filter { axis, order, taps: (0..from.shifted(axis).counts(setup)[axis]).map(taps).collect(), exceptions: None }
    }

    /// With other weights at some points, each times `scale`.
    pub fn except(self, setup: &Setup, from: Placement, exceptions: Exceptions, scale: f64) -> Filter {
        let factors = || Box::new(Filter::new(setup, from, self.axis, TAPS, [scale; TAPS]));
        Filter { exceptions: (!exceptions.is_empty()).then(|| (exceptions, factors())), ..self }
    }

    /// The rows of `from` must have their ghosts and margins.
    #[inline]
    pub fn apply(&self, isa: Isa, from: &State, variable: usize, span: Span, out: &mut [f64]) {
        self.apply_to_rows(isa, from, variable, &span, 1, out);
    }

    /// For so many rows along y, which it writes one after the other.
    #[inline(always)]
    pub fn apply_to_rows(&self, isa: Isa, from: &State, variable: usize, first: &Span, rows: usize, out: &mut [f64]) {
        let out = &mut BlockMut::packed(out, rows, first.len);
        filter(isa, out, self.order, &self.reads(from, variable, first));
        if let Some((exceptions, factors)) = &self.exceptions {
            let taps = factors.reads(from, variable, first);
            (0..rows).for_each(|row| overwrite(exceptions, &taps, further(first, row), row, out.row(row)));
        }
    }

    #[inline]
    pub fn has_exceptions(&self, first: &Span, rows: usize) -> bool {
        self.exceptions.as_ref().is_some_and(|own| (0..rows).any(|row| !own.0.in_row(further(first, row)).is_empty()))
    }

    /// What it reads from a span on, but for the exceptions.
    #[inline(always)]
    pub fn reads<'a>(&'a self, from: &'a State, variable: usize, first: &Span) -> Taps<'a> {
        let (layout, [_, y, z]) = (&from.layout, first.row);
        let (stride, weightings) = match self.axis {
            0 => (1, &self.taps[..]),
            1 => (layout.pitch(1), &self.taps[y..]),
            _ => (layout.pitch(2), &self.taps[z..=z]),
        };
        let place = layout.place(variable, first.row, first.start);
        Taps { values: from.at(0), place, pitch: layout.pitch(1), stride, weightings }
    }
}

/// The span so many rows further along y.
#[inline(always)]
fn further(first: &Span, rows: usize) -> Span {
    Span { row: [first.row[0], first.row[1] + rows, first.row[2]], ..*first }
}

/// Writes the exceptions of a span, which is this `row` of the taps.
fn overwrite(exceptions: &Exceptions, taps: &Taps, span: Span, row: usize, out: &mut [f64]) {
    let points = exceptions.in_row(span);
    if points.is_empty() {
        return;
    }
    let terms: [_; TAPS] = std::array::from_fn(|tap| taps.term(row, tap));
    for (x, weights) in points {
        let offset = (PAD + x).wrapping_sub(span.start);
        if offset < span.len {
            let weighted =
                weights.iter().zip(&terms).map(|(weight, (values, factor))| weight * factor * values[offset]);
            out[offset] = weighted.sum();
        }
    }
}
