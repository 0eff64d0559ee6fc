//! The curls of a row: for each axis, a sweep for each pair of tangential components.

use std::ops::Range;

use super::conductors::Conductors;
use super::equations::Equations;
use super::fields::Fields;
use super::job::Job;
use super::prefetch::Prefetch;
use crate::model::Side;
use crate::numerics::{Difference, Drive, Impedance, Kept, Problems, update};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Tile, shifted};
use crate::simd::Buffer;

/// Where the curl terms go.
pub enum Target<'a> {
    /// Nowhere: only the low faces are solved, to begin a sweep across rows.
    Nothing,
    /// Into the new state, whose components are marked once they are written.
    State(&'a mut [bool; 6]),
    /// Into a row for each axis and component, laid out like the window's.
    Terms(&'a mut [f64]),
}

struct Sweep {
    axis: usize,
    /// The electric variable, then the magnetic one.
    variables: [usize; 2],
    handedness: f64,
    /// ±1/Δ.
    scale: f64,
    /// One set, or for a sweep along z one per row along y; each with whether its latest faces were all zero.
    kept: Vec<(Kept, bool)>,
}

pub struct Sweeps {
    sweeps: Vec<Sweep>,
    conductors: Option<Conductors>,
    zeros: Buffer,
    pub prefetch: Prefetch,
}

impl Sweeps {
    pub fn new(setup: &Setup, equations: &Equations, tiles: &[Tile], stride: usize) -> Sweeps {
        let (mut sweeps, tallest) = (Vec::new(), tiles.iter().map(|tile| tile.0[1].len()).max().unwrap_or(0));
        for (axis, line) in setup.grid.axes().iter().enumerate() {
            for (electric, component) in
                setup.components.iter().enumerate().filter(|(_, component)| component.side == Side::Electric)
            {
                let Some((partner, handedness)) = component.partner(axis) else { continue };
                let Some(magnetic) = setup.variable(partner) else { continue };
                let kept = (0..if axis == 2 { tallest } else { 1 }).map(|_| (Kept::default(), true)).collect();
                let scale = -handedness / line.step();
                sweeps.push(Sweep { axis, variables: [electric, magnetic], handedness, scale, kept });
            }
        }
        let conductors = equations.conductor_row.map(|_| Conductors::new(stride));
        Sweeps { sweeps, conductors, zeros: Buffer::zeros(stride), prefetch: Prefetch::default() }
    }

    /// Takes the curl terms of a row along one axis. `fields` must hold the rows that the stencils read.
    #[inline]
    pub fn run(&mut self, job: &Job, fields: &Fields, tile: &Tile, row: [usize; 3], axis: usize, target: &mut Target) {
        let Job { setup, equations, .. } = job;
        let (reach, mut starts) = (setup.settings.reconstruction.reach(), [0; 10]);
        let lowest = isize::from(axis > 0 && !matches!(target, Target::Nothing)) - reach as isize;
        fields.locate(row, axis, lowest, &mut starts[..2 * reach]);
        let dark = (lowest..lowest + 2 * reach as isize).all(|shift| fields.window.is_dark(shifted(row, axis, shift)));
        let impedance = equations
            .impedance_row
            .map_or(Impedance::Uniform(equations.impedance), |index| Impedance::Varying(fields.quantity(index)));
        let mut conductors = self.conductors.as_mut().zip(equations.conductor_row.map(|index| fields.quantity(index)));
        let (stride, span, cells) = (fields.window.stride, tile.inner(row), tile.0[0].len());
        let (count, upcoming) = (self.sweeps.len(), &self.prefetch.0);
        for (index, sweep) in self.sweeps.iter_mut().enumerate().filter(|(_, sweep)| sweep.axis == axis) {
            let [electric, magnetic] = sweep.variables;
            let problems = Problems {
                isa: setup.hardware.isa,
                reconstruction: setup.settings.reconstruction,
                handedness: sweep.handedness * equations.upwinding,
                cells: fields.stencil(equations, sweep.variables, &starts),
                impedance,
                width: span.len,
                upcoming: &upcoming[index * upcoming.len() / count..(index + 1) * upcoming.len() / count],
            };
            let (kept, was_dark) = &mut sweep.kept[if axis == 2 { row[1] - tile.0[1].start } else { 0 }];
            let idle = (std::mem::replace(was_dark, dark) || axis == 0) && dark;
            let mut drive = match target {
                Target::Terms(terms) => {
                    let (low, high) = terms[axis * setup.components.len() * stride..].split_at_mut(magnetic * stride);
                    let mut out = [&mut low[electric * stride..][..span.len], &mut high[..span.len]];
                    if idle {
                        out.iter_mut().for_each(|term| term.fill(0.0));
                        continue;
                    }
                    Drive { scale: sweep.scale, base: [Some(&self.zeros); 2], out }
                }
                _ if idle => continue,
                Target::Nothing => {
                    problems.begin_across(kept);
                    conductors
                        .iter_mut()
                        .for_each(|(conductors, marks)| conductors.mend(&problems, marks, cells, kept));
                    continue;
                }
                Target::State(written) => {
                    let mut base = |variable: usize| {
                        let first = !std::mem::replace(&mut written[variable], true);
                        first.then(|| job.writing.base.row_from(variable, row, span.start))
                    };
                    // SAFETY: the row is this worker's, the two variables differ, and the parts go with the drive.
                    let out = unsafe {
                        [tile.part(job.writing.to, electric, span), tile.part(job.writing.to, magnetic, span)]
                    };
                    Drive { scale: sweep.scale * job.writing.dt, base: [base(electric), base(magnetic)], out }
                }
            };
            match &mut conductors {
                Some((conductors, marks)) => conductors.sweep(&problems, marks, axis, cells, kept, &mut drive),
                None if axis > 0 => problems.across(kept, &mut drive),
                None => problems.along((setup.layers[0] != [0; 2]).then_some(kept), &mut drive),
            }
        }
    }

    /// Writes the terms along x of some cells of the last row, counted from the tile's first, as for [`Target::Terms`].
    /// They are kept only if that axis has a PML.
    pub fn recall(&mut self, setup: &Setup, cells: Range<usize>, terms: &mut [f64]) {
        for Sweep { variables, scale, kept, .. } in self.sweeps.iter_mut().take_while(|sweep| sweep.axis == 0) {
            let (kept, dark) = &mut kept[0];
            for (faces, variable) in kept.faces().into_iter().rev().zip(variables) {
                let (out, low) = (&mut terms[*variable * self.zeros.len()..][cells.clone()], &faces[cells.start..]);
                let term = [Difference { scale: 0.5 * *scale, high: &low[1..], low }];
                update(setup.hardware.isa, out, &self.zeros, if *dark { &[] } else { &term }, None);
            }
        }
    }
}
