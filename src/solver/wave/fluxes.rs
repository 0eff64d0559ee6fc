//! E* and H* on the faces of one row of cells, for one pair of tangential components.

use crate::numerics::{Difference, Faces, Impedance, Reconstruction, Stencil};
use crate::simd::{Buffer, Isa, WIDTH};

/// The variables that a sweep along `axis` couples.
#[derive(Clone, Copy)]
pub struct Pair {
    pub axis: usize,
    /// The electric variable, then the magnetic one.
    pub variables: [usize; 2],
    pub handedness: f64,
}

/// What a row of Riemann problems is solved from.
pub struct Problems<'a> {
    pub isa: Isa,
    pub reconstruction: Reconstruction,
    pub handedness: f64,
    /// The 2R cells around each face, for E and for H.
    pub cells: [Stencil<'a>; 2],
    pub impedance: Impedance<'a>,
    /// The number of cells, in whole vectors.
    pub width: usize,
}

/// A row for E and a row for H.
type Rows = [Buffer; 2];

pub struct Fluxes {
    /// On the low faces, or on all faces of a sweep along the row.
    low: Rows,
    high: Rows,
    /// The values that the cells below the high faces have there, kept from when those cells were reconstructed.
    behind: Rows,
}

/// Reconstructed values that are needed only briefly.
pub struct Scratch([Rows; 2]);

fn rows(width: usize) -> Rows {
    [(); 2].map(|()| Buffer::zeros(width + 2 * WIDTH))
}

impl Scratch {
    pub fn new(width: usize) -> Scratch {
        Scratch([rows(width), rows(width)])
    }
}

impl<'a> Problems<'a> {
    fn faces<'b>(&self, [electric, magnetic]: &'b mut Rows, len: usize) -> Faces<'b>
    where
        'a: 'b,
    {
        Faces { handedness: self.handedness, impedance: self.impedance, electric: &mut electric[..len], magnetic: &mut magnetic[..len] }
    }

    /// Reconstructs the cells just below the faces (`shift` 0) or just above (`shift` 1).
    fn reconstruct(&self, shift: usize, low: &mut Rows, high: &mut Rows, len: usize) {
        for side in 0..2 {
            self.reconstruction.apply(self.isa, &self.cells[side][shift..], &mut low[side][..len], &mut high[side][..len]);
        }
    }
}

impl Fluxes {
    pub fn new(width: usize) -> Fluxes {
        Fluxes { low: rows(width), high: rows(width), behind: rows(width) }
    }

    /// Solves on every face along a row, from the one before its first cell.
    pub fn along(&mut self, problems: &Problems, Scratch([low, high]): &mut Scratch) {
        let len = problems.width + WIDTH;
        if problems.reconstruction.is_linear() {
            return problems.faces(&mut self.low, len).solve_linear(problems.isa, problems.reconstruction, &problems.cells[0], &problems.cells[1]);
        }
        problems.reconstruct(0, low, high, len);
        problems.faces(&mut self.low, len).solve(problems.isa, [&high[0], &low[0][1..]], [&high[1], &low[1][1..]]);
    }

    /// Moves a sweep across rows on by one: the high faces become the low ones, and new high faces
    /// are solved. On the `first` faces of a sweep, nothing is kept from before.
    pub fn across(&mut self, problems: &Problems, first: bool, Scratch([low, high]): &mut Scratch) {
        std::mem::swap(&mut self.low, &mut self.high);
        let faces = problems.faces(&mut self.high, problems.width);
        if problems.reconstruction.is_linear() {
            return faces.solve_linear(problems.isa, problems.reconstruction, &problems.cells[0], &problems.cells[1]);
        }
        if first {
            problems.reconstruct(0, low, &mut self.behind, problems.width);
        }
        problems.reconstruct(1, low, high, problems.width);
        faces.solve(problems.isa, [&self.behind[0], &low[0]], [&self.behind[1], &low[1]]);
        std::mem::swap(&mut self.behind, high);
    }

    /// `scale` times the difference, over each cell, of the flux that drives the variable of `side`.
    pub fn difference(&self, axis: usize, side: usize, scale: f64) -> Difference<'_> {
        let low = &self.low[1 - side];
        Difference { scale, high: if axis == 0 { &low[1..] } else { &self.high[1 - side] }, low }
    }
}
