//! Faces beside a perfect conductor inside the grid.
//!
//! A sweep reads straight through conductors. The few faces whose stencils did so are solved again
//! here, with the fields mirrored in the conductor's surface as at a `pec` wall.

use crate::model::{Axis, Boundary, Component, Side};
use crate::numerics::{Difference, Drive, Impedance, Kept, Problems, Stencil, update};
use crate::simd::{Buffer, whole};

pub struct Conductors {
    faces: Vec<usize>,
    /// Ten rows each for E, H, the impedance and the flags of linear weights, with one column for each of `faces`.
    stencils: [Buffer; 4],
    stride: usize,
    solved: Kept,
    /// The low faces of a sweep across rows.
    low: [Buffer; 2],
}

impl Conductors {
    pub fn new(stride: usize) -> Conductors {
        Conductors {
            faces: Vec::with_capacity(stride),
            stencils: [(); 4].map(|()| Buffer::zeros(10 * stride)),
            stride,
            solved: Kept::default(),
            low: [(); 2].map(|()| Buffer::zeros(stride)),
        }
    }

    /// In place of [`Problems::along`] or [`Problems::across`], for a row of `cells` and a drive with a base.
    /// `marks` is laid out like the fields.
    pub fn sweep(
        &mut self,
        problems: &Problems,
        marks: &[f64],
        axis: usize,
        cells: usize,
        kept: &mut Kept,
        drive: &mut Drive,
    ) {
        let width = problems.width;
        if axis == 0 {
            problems.along(Some(kept), drive);
        } else {
            self.low
                .iter_mut()
                .zip(kept.faces())
                .for_each(|(low, faces)| low[..width].copy_from_slice(&faces[..width]));
            problems.across(kept, drive);
        }
        self.mend(problems, marks, cells + usize::from(axis == 0), kept);
        for (side, faces) in kept.faces().into_iter().enumerate() {
            let (high, low) = if axis == 0 { (&faces[1..], &*faces) } else { (&*faces, &*self.low[side]) };
            let (out, base) = (&mut drive.out[1 - side][..width], drive.base[1 - side].unwrap_or_default());
            update(problems.isa, out, base, &[Difference { scale: 0.5 * drive.scale, high, low }], None);
        }
    }

    /// Overwrites those of the first `count` kept faces that lie near a conductor.
    pub fn mend(&mut self, problems: &Problems, marks: &[f64], count: usize, kept: &mut Kept) {
        let (reach, starts, stride) = (problems.reconstruction.reach(), problems.cells.starts, self.stride);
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
                let image = run.image(cell as isize - first as isize);
                let (from, to) = (starts[first + image.cell] + face, cell * stride + self.faces.len());
                for side in Side::BOTH {
                    self.stencils[side as usize][to] =
                        image.sign(Component { side, axis: 1 }, 0) * problems.cells.fields[side as usize][from];
                }
                if let Impedance::Varying(values) = problems.impedance {
                    self.stencils[2][to] = values[from];
                }
                if let Some(flags) = problems.cells.linear {
                    self.stencils[3][to] = flags[from];
                }
            }
            self.faces.push(face);
        }
        if self.faces.is_empty() {
            return;
        }
        let starts: [usize; 10] = std::array::from_fn(|cell| cell * stride);
        let gathered = Problems {
            cells: Stencil {
                fields: [&self.stencils[0], &self.stencils[1]],
                starts: &starts,
                linear: problems.cells.linear.map(|_| &self.stencils[3][..]),
                ..problems.cells
            },
            impedance: match problems.impedance {
                Impedance::Varying(_) => Impedance::Varying(&self.stencils[2]),
                uniform => uniform,
            },
            width: whole(self.faces.len()),
            ..*problems
        };
        gathered.begin_across(&mut self.solved);
        for (kept, solved) in kept.faces().into_iter().zip(self.solved.faces()) {
            self.faces.iter().zip(solved).for_each(|(&face, value)| kept[face] = *value);
        }
    }
}
