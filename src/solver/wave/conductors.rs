//! Faces beside a perfect conductor inside the grid.
//!
//! A sweep reads straight through conductors. The few faces whose stencils did so are solved again
//! here, with the fields mirrored in the conductor's surface as at a `pec` wall.

use super::fluxes::Problems;
use crate::model::{Axis, Boundary, Component, Side};
use crate::numerics::{Faces, Impedance, Stencil};
use crate::simd::{Buffer, whole};

/// The rows of the scratch: ten for each of the two stencils, then pairs for the impedances, E, H, what is unused, and the solution.
const ROWS: usize = 30;

pub struct Conductors {
    faces: Vec<usize>,
    scratch: Buffer,
    stride: usize,
}

impl Conductors {
    pub fn new(stride: usize) -> Conductors {
        Conductors { faces: Vec::with_capacity(stride), scratch: Buffer::zeros(ROWS * stride), stride }
    }

    /// Overwrites those of the first `count` faces in `solved` that lie near a conductor. `marks` is laid out like the fields.
    pub fn mend(&mut self, problems: &Problems, marks: &[f64], count: usize, solved: &mut [Buffer; 2]) {
        let (reach, starts, stride) = (problems.reconstruction.reach(), problems.cells[0].starts, self.stride);
        let (stencils, rest) = self.scratch.split_at_mut(20 * stride);
        let (impedances, rest) = rest.split_at_mut(2 * stride);
        self.faces.clear();
        for (face, (&below, &above)) in
            marks[starts[reach - 1]..][..count].iter().zip(&marks[starts[reach]..]).enumerate()
        {
            if below + above == 0.0 || below.min(above) >= 2.0 {
                continue;
            }
            // The run of open cells around the face, as an axis with a conducting wall at each end.
            let (is_open, anchor) =
                (|cell: &usize| marks[starts[*cell] + face] < 2.0, if below < 2.0 { reach - 1 } else { reach });
            let first = (0..=anchor).rev().take_while(is_open).last().unwrap_or(anchor);
            let last = (anchor..2 * reach).take_while(is_open).last().unwrap_or(anchor);
            let run = Axis { low: 0.0, high: 1.0, cells: last + 1 - first, boundary: [Boundary::Pec; 2] };
            for cell in 0..2 * reach {
                let (image, slot) = (run.image(cell as isize - first as isize), self.faces.len());
                for side in Side::BOTH {
                    let value = problems.cells[side as usize].values[starts[first + image.cell] + face];
                    stencils[(10 * side as usize + cell) * stride + slot] =
                        image.sign(Component { side, axis: 1 }, 0) * value;
                }
                if let (Impedance::Varying(rows), Some(side @ 0..2)) =
                    (problems.impedance, (cell + 1).checked_sub(reach))
                {
                    impedances[side * stride + slot] = rows[first + image.cell + 1 - reach][face];
                }
            }
            self.faces.push(face);
        }
        if self.faces.is_empty() {
            return;
        }
        let len = whole(self.faces.len());
        let starts: [usize; 10] = std::array::from_fn(|cell| cell * stride);
        let mut rows = rest.chunks_mut(stride).map(|row| &mut row[..len]);
        let [e_left, e_right, h_left, h_right, unused, _, electric, magnetic] =
            std::array::from_fn(|_| rows.next().unwrap_or_default());
        for (side, [left, right]) in
            [[&mut *e_left, &mut *e_right], [&mut *h_left, &mut *h_right]].into_iter().enumerate()
        {
            let cells = Stencil {
                values: &stencils[10 * side * stride..],
                starts: &starts,
                linear: None,
                ..problems.cells[side]
            };
            problems.reconstruction.apply(problems.isa, &cells, unused, left);
            problems.reconstruction.apply(problems.isa, &Stencil { starts: &starts[1..], ..cells }, right, unused);
        }
        let impedance = if let Impedance::Varying(_) = problems.impedance {
            Impedance::Varying([impedances, &impedances[stride..]])
        } else {
            problems.impedance
        };
        let mut faces = Faces { handedness: problems.handedness, impedance: &impedance, electric, magnetic };
        faces.solve(problems.isa, &[e_left, e_right], &[h_left, h_right]);
        for (slot, &face) in self.faces.iter().enumerate() {
            (solved[0][face], solved[1][face]) = (faces.electric[slot], faces.magnetic[slot]);
        }
    }
}
