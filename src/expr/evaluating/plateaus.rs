//! Finds where a moving formula is exactly constant, such as a bump's surroundings, so that it need not be sampled there.
//!
//! The lattice is cut into fixed blocks and time into fixed stretches. A value therefore depends neither on how
//! rows are shared among threads nor on where a run began.

use std::ops::Range;

use crate::expr::{Formula, Interval, Lattice, Line, Span};

/// The entries of a block along x, and its rows along y and z.
const EXTENT: [usize; 3] = [64, 16, 16];
/// A stretch lasts as long as light needs for this many cells.
const CELLS_PER_STRETCH: f64 = 32.0;

#[derive(Clone)]
pub(super) struct Plateaus {
    formula: Formula,
    /// The positions that each block covers along each axis.
    ranges: [Vec<Interval>; 3],
    duration: f64,
    stretch: Option<f64>,
    /// For each block, with x fastest: where its constants begin in `values`, if it is flat.
    blocks: Vec<Option<usize>>,
    values: Vec<f64>,
}

impl Plateaus {
    /// A block is flat if all outputs of `formula` are constant in it.
    pub fn new(formula: Formula, lattice: &Lattice) -> Plateaus {
        let covered = |positions: &[f64]| {
            positions.iter().fold(Interval::at(positions[0]), |range, &position| range.hull(Interval::at(position)))
        };
        let ranges = [0, 1, 2].map(|axis| {
            let line: &Line = &lattice[axis];
            let positions: Vec<f64> = match axis {
                0 => line.padded_positions().collect(),
                _ => (0..line.cells).map(|cell| line.position(cell)).collect(),
            };
            positions.chunks(EXTENT[axis]).map(covered).collect()
        });
        let duration = CELLS_PER_STRETCH * lattice[0].step / lattice[0].speed;
        Plateaus { formula, ranges, duration, stretch: None, blocks: Vec::new(), values: Vec::new() }
    }

    pub fn set_time(&mut self, t: f64) {
        let stretch = (t / self.duration).floor();
        if self.stretch.replace(stretch) == Some(stretch) {
            return;
        }
        let times = Interval::new((stretch - 1e-6) * self.duration, (stretch + 1.0 + 1e-6) * self.duration);
        let Plateaus { formula, ranges: [along_x, along_y, along_z], blocks, values, .. } = self;
        let (mut bounds, mut samples) = (Vec::new(), Vec::new());
        blocks.clear();
        values.clear();
        for (&z, &y) in along_z.iter().flat_map(|z| along_y.iter().map(move |y| (z, y))) {
            for &x in along_x.iter() {
                formula.bound(&[x, y, z, times, Interval::ALL], &mut bounds);
                let constants = || formula.outputs.iter().map(|id| bounds[id.index()].low);
                // Bounds pass over the places where a formula is undefined, so two corners are computed as well.
                let flat = formula.outputs.iter().all(|id| bounds[id.index()].is_point())
                    && [[x.low, y.low, z.low, times.high, 0.0], [x.high, y.high, z.high, times.high, 0.0]].iter().all(
                        |corner| {
                            formula.evaluate(corner, &mut samples);
                            formula.outputs.iter().map(|id| samples[id.index()]).eq(constants())
                        },
                    );
                let count = formula.outputs.len();
                if flat && !values[values.len().saturating_sub(count)..].iter().copied().eq(constants()) {
                    values.extend(constants());
                }
                blocks.push(flat.then(|| values.len() - count));
            }
        }
    }

    /// The first entries of a span that are alike, and their constants if they are flat.
    #[inline]
    pub fn first_run(&self, span: Span) -> (usize, Option<&[f64]>) {
        let [nx, ny] = [0, 1].map(|axis| self.ranges[axis].len());
        let row = &self.blocks[(span.row[2] / EXTENT[2] * ny + span.row[1] / EXTENT[1]) * nx..][..nx];
        let touched: Range<usize> = span.start / EXTENT[0]..(span.start + span.len).div_ceil(EXTENT[0]);
        let kind = row[touched.start];
        let end = touched.clone().find(|&block| row[block] != kind).unwrap_or(touched.end);
        (span.len.min(end * EXTENT[0] - span.start), kind.map(|first| &self.values[first..]))
    }
}
