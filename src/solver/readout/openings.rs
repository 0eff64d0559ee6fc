//! The cells beside conductors whose centres have fields that can be read.

use std::ops::Range;

use crate::physics::conductors::Shape;
use crate::physics::{HAIR, Position, moved};
use crate::schemes::Setup;

/// Cells along one axis. On a periodic one they may go past the ends.
pub type Cells = Range<isize>;

pub fn each_cell([xs, ys, zs]: [Cells; 3]) -> impl Iterator<Item = [isize; 3]> {
    zs.flat_map(move |z| ys.clone().map(move |y| (y, z))).flat_map(move |(y, z)| xs.clone().map(move |x| [x, y, z]))
}

pub struct Openings<'a> {
    setup: &'a Setup,
    /// The axes along which the points lie between centres.
    between: Vec<usize>,
    /// If there are foils, which may pass between a point and the nearest centre.
    shape: Option<Shape<'a>>,
}

impl<'a> Openings<'a> {
    pub fn new(setup: &'a Setup, between: Vec<usize>) -> Openings<'a> {
        let shape = (!setup.foils.is_zero()).then(|| Shape::new(&setup.grid, &setup.medium.conductor));
        Openings { setup, between, shape }
    }

    /// Whether a cell exists, holds no foil, and has its centre clear of the conductors.
    pub fn is_open(&self, cell: [isize; 3]) -> bool {
        let grid = &self.setup.grid;
        let exists = grid.axes().iter().zip(cell).all(|(line, at)| line.is_periodic() || (at as usize) < line.cells);
        let centre @ [x, y, z] =
            grid.centre([0, 1, 2].map(|axis| cell[axis].rem_euclid(grid.shape()[axis] as isize) as usize));
        // In a narrow gap there is no better cell.
        let is_too_near = self.setup.character.clearance.is_some_and(|cells| {
            let mut sides = self.between.iter().flat_map(|&axis| [(axis, -1.0), (axis, 1.0)]);
            sides.any(|(axis, end)| {
                self.conducts_beside(centre, axis, end * cells) && !self.conducts_beside(centre, axis, -end)
            })
        });
        exists && !self.conducts(centre) && !is_too_near && self.setup.foils.at(&[x, y, z, 0.0, 0.0]) < 2.0
    }

    /// The open cell nearest to a point, unless the point is inside a conductor. A point on its surface is outside.
    /// `at` is the same point, in cells from the first centre.
    pub fn home(&mut self, position: Position, at: [f64; 3]) -> Option<[isize; 3]> {
        let is_buried = |&axis: &usize| [-HAIR, HAIR].iter().all(|&cells| self.conducts_beside(position, axis, cells));
        if self.between.iter().all(is_buried) {
            return None;
        }
        let around = self.cells_where(at.map(|at| at.round() as isize), -1..2);
        let mut open: Vec<_> = each_cell(around).filter(|&cell| self.is_open(cell)).collect();
        open.sort_by(|a, b| {
            distance(a.map(|cell| cell as f64), at).total_cmp(&distance(b.map(|cell| cell as f64), at))
        });
        open.into_iter().find(|&cell| self.sees(position, cell))
    }

    /// A box of open cells that holds `home`, with no more than `most` along an axis. It is lopsided about the point
    /// `at` only as far as a parabola needs, for longer one-sided stencils would magnify the scheme's error.
    pub fn box_around(&self, home: [isize; 3], at: [f64; 3], most: usize) -> [Cells; 3] {
        let is_open = |cells: &[Cells; 3]| each_cell(cells.clone()).all(|cell| self.is_open(cell));
        let offset =
            |cells: &[Cells; 3]| distance(cells.each_ref().map(|own| 0.5 * (own.start + own.end - 1) as f64), at);
        let nearest = |count: isize| {
            let boxes = each_cell(self.cells_where(home, 1 - count..1)).map(|first| self.cells_where(first, 0..count));
            boxes.filter(is_open).min_by(|a, b| offset(a).total_cmp(&offset(b)))
        };
        let mut cells = nearest(3).or_else(|| nearest(2)).unwrap_or(self.cells_where(home, 0..1));
        for &axis in self.between.iter().cycle().take(most / 2 * self.between.len()) {
            let mut wider = cells.clone();
            wider[axis] = cells[axis].start - 1..cells[axis].end + 1;
            if wider[axis].len() <= most && is_open(&wider) {
                cells = wider;
            }
        }
        cells
    }

    /// Those at some `offsets` from a cell, along the axes on which the points lie between centres.
    fn cells_where(&self, cell: [isize; 3], offsets: Cells) -> [Cells; 3] {
        [0, 1, 2].map(|axis| {
            let offsets = if self.between.contains(&axis) { offsets.clone() } else { 0..1 };
            cell[axis] + offsets.start..cell[axis] + offsets.end
        })
    }

    /// Whether no foil lies between a point and the centre of a cell near it.
    fn sees(&mut self, mut position: Position, cell: [isize; 3]) -> bool {
        let mut centre = [0.0; 3];
        for (axis, line) in self.setup.grid.axes().iter().enumerate() {
            // A shape repeats below a periodic axis, but not above it.
            let turn = if cell[axis] >= line.cells as isize { line.length() } else { 0.0 };
            centre[axis] = line.centre(0) + line.step() * cell[axis] as f64 - turn;
            position[axis] += HAIR * (centre[axis] + turn - position[axis]) - turn;
        }
        self.shape.as_mut().is_none_or(|shape| shape.is_clear(position, centre))
    }

    fn conducts(&self, [x, y, z]: Position) -> bool {
        self.setup.medium.conductor.at(&[x, y, z, 0.0, 0.0]) != 0.0
    }

    fn conducts_beside(&self, position: Position, axis: usize, cells: f64) -> bool {
        self.conducts(moved(position, axis, position[axis] + cells * self.setup.grid.axes()[axis].step()))
    }
}

/// Its square.
fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}
