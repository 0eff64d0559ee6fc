//! Steps in data on cells, found from the data alone, so that loaded files and derived fields have them too.
//!
//! A cell that a surface cuts holds the mean of the two sides, θ·below + (1 − θ)·above. With each side extrapolated
//! into that cell, θ tells where in it the surface lies.

use ndarray::ArrayView1;

use super::local::Line;
use super::{Cells, Coordinate};

/// The cells on each side that must be smooth, and those that a side is extrapolated from if they are very smooth.
const SMOOTH: isize = 4;
const LONG: isize = 8;
/// A step is this many times higher than the change of slope across it, and than the second and third differences beside it.
const STEEP: [f64; 3] = [2.0, 3.0, 10.0];

impl Coordinate {
    /// The value at a point: as [`Coordinate::interpolate`], but on the point's own side of a step within a cell.
    pub fn read(&self, data: ArrayView1<f64>, position: f64) -> f64 {
        if self.is_discrete() {
            return data[((position - self.values[0]).round() as usize).min(data.len() - 1)];
        }
        let Some(Cells { width, .. }) = self.cells else { return self.interpolate(data, position) };
        let line = Line::around(self, data.view(), position);
        beside_step(&line, width, position).unwrap_or_else(|| line.cautious(position))
    }
}

struct Step {
    cell: isize,
    /// θ, the share of that cell which lies below the step.
    share: f64,
    height: f64,
    /// The height over the least that counts as a step.
    clarity: f64,
}

impl Step {
    fn in_cell(line: &Line, cell: isize) -> Option<Step> {
        if cell - SMOOTH < line.usable.start || cell + SMOOTH >= line.usable.end {
            return None;
        }
        let outward = [-1, 1].map(|side| line.value(cell + 2 * side) - line.value(cell + side));
        let [below, above] = [line.value(cell - 1) - outward[0], line.value(cell + 1) - outward[1]];
        let (height, kink) = ((above - below).abs(), (outward[0] + outward[1]).abs());
        if height <= STEEP[0] * kink {
            return None;
        }
        let beside = |points: isize| {
            let firsts = (cell - SMOOTH..=cell - points).chain(cell + 1..=cell + SMOOTH + 1 - points);
            firsts.map(|first| line.roughness(first..first + points)).fold(1e-12 * above.abs(), f64::max)
        };
        let clarity = height / (STEEP[1] * beside(3)).max(STEEP[2] * beside(4));
        // A step that is on a face as far as the extrapolation can tell is put there.
        let (share, doubt) = ((above - line.value(cell)) / (above - below), 1.5 * beside(3) / height);
        let share = if (share - share.round()).abs() <= doubt { share.round() } else { share };
        (clarity > 1.0 && (0.0..=1.0).contains(&share)).then_some(Step { cell, share, height, clarity })
    }
}

/// The value at a position between cell centres, from its own side alone, if a step lies within a cell of it.
fn beside_step(line: &Line, width: f64, position: f64) -> Option<f64> {
    if (position - line.node(line.nearest)).abs() < 1e-9 * width {
        return None;
    }
    let steps = (line.nearest - 1..=line.nearest + 1).filter_map(|cell| Step::in_cell(line, cell));
    let step = steps.max_by(|a, b| a.clarity.total_cmp(&b.clarity))?;
    let past = (position - line.node(step.cell)) / width + 0.5 - step.share;
    // On the surface of a conductor, the side that has a field stands.
    let is_below = if past.abs() < 1e-9 { line.value(step.cell + 1) == 0.0 } else { past < 0.0 };
    let from = |count: isize| {
        let (end, start) = (step.cell + isize::from(step.share == 1.0), step.cell + isize::from(step.share != 0.0));
        let cells = if is_below { end - count..end } else { start..start + count };
        line.through(cells.start.max(line.usable.start)..cells.end.min(line.usable.end)).value(position)
    };
    // The scheme's error beside a dielectric varies from cell to cell, and a long stencil would magnify it.
    let is_settled = (from(LONG) - from(LONG - 1)).abs() + (from(LONG) - from(LONG - 2)).abs() < 1e-3 * step.height;
    Some(from(if is_settled { LONG } else { 2 }))
}
