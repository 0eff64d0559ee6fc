//! Recovers E and H from the state, a row at a time, as a worker's stencils come to need them.

use super::equations::{Equations, RECOVER};
use super::job::Job;
use crate::expr::{PAD, Registers};
use crate::numerics::Stencil;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Mirror, RowIndex, Tile, Window, shifted, source_row};
use crate::simd::is_zero;

/// The window, and what fills it.
pub struct Fields {
    pub window: Window,
    mirrors: Vec<Mirror>,
    registers: Registers,
    /// The wave speeds that were met.
    pub speeds: Extremes,
}

impl Fields {
    pub fn new(setup: &Setup, equations: &Equations, tiles: &[Tile]) -> Fields {
        let (axes, reach) = (setup.grid.axes(), setup.settings.reconstruction.reach());
        Fields {
            window: Window::new(tiles, axes.len(), 2 * reach, equations.recovered),
            mirrors: setup.components.iter().map(|&component| Mirror::new(axes, component, reach)).collect(),
            registers: equations.sampler.registers(),
            speeds: Extremes::NONE,
        }
    }

    #[inline]
    pub fn ensure(&mut self, job: &Job, tile: &Tile, row: RowIndex) {
        let (Job { setup, equations, .. }, stride) = (job, self.window.stride);
        self.window.ensure(row, |out| {
            let span = tile.padded(source_row(setup.grid.axes(), job.writing.from.layout.shape, row));
            let input = |variable| job.writing.from.row_from(variable, span.row, span.start);
            if equations.recovers_speed {
                let own = PAD..PAD + tile.0[0].len();
                let found =
                    equations.sampler.row_with_extremes(RECOVER, span, own, &input, &mut self.registers, (out, stride));
                self.speeds = self.speeds.merge(Extremes(found));
            } else {
                equations.sampler.row(RECOVER, span, &input, &mut self.registers, out, stride);
            }
            for (variable, mirror) in self.mirrors.iter().enumerate() {
                mirror.apply(setup.grid.axes(), row, span, &mut out[variable * stride..]);
            }
            out.chunks(stride).take(self.mirrors.len()).all(|field| is_zero(setup.hardware.isa, &field[..span.len]))
        });
    }

    /// Where consecutive cells along `axis` begin in the window, from `first` cells after those of `row`.
    #[inline]
    pub fn locate(&self, row: [usize; 3], axis: usize, first: isize, starts: &mut [usize]) {
        let own = self.window.start(shifted(row, 0, 0)) + PAD;
        for (start, shift) in starts.iter_mut().zip(first..) {
            *start = if axis == 0 {
                own.wrapping_add_signed(shift)
            } else {
                self.window.start(shifted(row, axis, shift)) + PAD
            };
        }
    }

    #[inline]
    pub fn quantity(&self, index: usize) -> &[f64] {
        &self.window.values[index * self.window.stride..]
    }

    /// The cells of some components that begin at `starts`.
    #[inline]
    pub fn stencil<'a, const F: usize>(
        &'a self,
        equations: &Equations,
        variables: [usize; F],
        starts: &'a [usize],
    ) -> Stencil<'a, F> {
        Stencil {
            fields: variables.map(|variable| self.quantity(variable)),
            shocks: equations.nonlinear,
            linear: equations.near_jump_row.map(|index| self.quantity(index)),
            starts,
        }
    }
}
