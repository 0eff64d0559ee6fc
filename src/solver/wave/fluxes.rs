//! E* and H* on the faces of one row of cells, for one pair of tangential components.

use crate::numerics::{Difference, Faces, Impedance, Reconstruction, Stencil};
use crate::simd::{Buffer, Isa, WIDTH};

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
    /// A sweep across rows keeps the high faces of one row as the low faces of the next, so two
    /// sets take turns. A sweep along a row needs only one.
    faces: [Rows; 2],
    /// The values that the cells have at their high faces, likewise kept for the next row.
    high_values: [Rows; 2],
    newest: usize,
    /// How many of the latest sets of faces, up to two, are zero all over.
    dark: u8,
}

/// Reconstructed values that are needed only briefly.
pub struct Scratch([Rows; 2]);

fn rows(width: usize) -> [Rows; 2] {
    [(); 2].map(|()| [(); 2].map(|()| Buffer::zeros(width + 2 * WIDTH)))
}

impl Scratch {
    pub fn new(width: usize) -> Scratch {
        Scratch(rows(width))
    }
}

impl Problems<'_> {
    #[inline]
    fn faces<'a>(&'a self, [electric, magnetic]: &'a mut Rows, len: usize) -> Faces<'a> {
        Faces {
            handedness: self.handedness,
            impedance: &self.impedance,
            electric: &mut electric[..len],
            magnetic: &mut magnetic[..len],
        }
    }

    /// Reconstructs the cells just below the faces (`shift` 0) or just above (`shift` 1).
    #[inline]
    fn reconstruct(&self, shift: usize, low: &mut Rows, high: &mut Rows, len: usize) {
        for (side, cells) in self.cells.iter().enumerate() {
            self.reconstruction.apply(
                self.isa,
                &Stencil { starts: &cells.starts[shift..], ..*cells },
                &mut low[side][..len],
                &mut high[side][..len],
            );
        }
    }
}

impl Fluxes {
    pub fn new(width: usize) -> Fluxes {
        Fluxes { faces: rows(width), high_values: rows(width), newest: 0, dark: 2 }
    }

    /// Solves on every face along a row, from the one before its first cell.
    #[inline]
    pub fn along(&mut self, problems: &Problems, Scratch([low, high]): &mut Scratch) {
        let len = problems.width + WIDTH;
        self.dark = 0;
        let mut faces = problems.faces(&mut self.faces[0], len);
        if problems.reconstruction.is_linear() {
            return faces.solve_linear(problems.isa, problems.reconstruction, &problems.cells);
        }
        problems.reconstruct(0, low, high, len);
        faces.solve(problems.isa, &[&high[0], &low[0][1..]], &[&high[1], &low[1][1..]]);
    }

    /// Moves a sweep across rows on by one: the high faces become the low ones, and new high faces
    /// are solved. On the `first` faces of a sweep, nothing is kept from before.
    #[inline]
    pub fn across(&mut self, problems: &Problems, first: bool, Scratch([low, _]): &mut Scratch) {
        let (old, new) = (self.newest, 1 - self.newest);
        (self.newest, self.dark) = (new, 0);
        let mut faces = problems.faces(&mut self.faces[new], problems.width);
        if problems.reconstruction.is_linear() {
            return faces.solve_linear(problems.isa, problems.reconstruction, &problems.cells);
        }
        if first {
            problems.reconstruct(0, low, &mut self.high_values[old], problems.width);
        }
        problems.reconstruct(1, low, &mut self.high_values[new], problems.width);
        faces.solve(problems.isa, &[&self.high_values[old][0], &low[0]], &[&self.high_values[old][1], &low[1]]);
    }

    /// In place of [`Fluxes::along`] or [`Fluxes::across`], where all fields are zero.
    #[inline]
    pub fn pass_over(&mut self, axis: usize) {
        if self.dark < 2 {
            (self.newest, self.dark) = if axis == 0 { (0, 2) } else { (1 - self.newest, self.dark + 1) };
            let kept = self.high_values[self.newest].iter_mut().filter(|_| axis > 0);
            self.faces[self.newest].iter_mut().chain(kept).for_each(|row| row.fill(0.0));
        }
    }

    /// The faces that were solved last.
    pub fn newest(&mut self) -> &mut Rows {
        &mut self.faces[self.newest]
    }

    /// `scale` times the difference, over each cell, of the flux that drives the variable of `side`.
    #[inline]
    pub fn difference(&self, axis: usize, side: usize, scale: f64) -> Difference<'_> {
        let newest = &self.faces[self.newest][1 - side];
        if axis == 0 {
            Difference { scale, high: &newest[1..], low: newest }
        } else {
            Difference { scale, high: newest, low: &self.faces[1 - self.newest][1 - side] }
        }
    }
}
