//! Evaluates what drives a row besides its curls.

use super::equations::{Equations, RateInputs};
use super::fields::Fields;
use super::job::Job;
use crate::expr::{PAD, Registers, Span};
use crate::model::{Form, Unknowns};
use crate::numerics::Difference;
use crate::physics::System;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Tile, shifted};
use crate::simd::Buffer;

pub struct Rates {
    layout: RateInputs,
    /// The inputs from the curl terms on, a row each.
    pub inputs: Buffer,
    outputs: Buffer,
    zeros: Buffer,
    registers: Registers,
}

impl Rates {
    pub fn new(setup: &Setup, equations: &Equations, layout: RateInputs, stride: usize) -> Rates {
        Rates {
            layout,
            inputs: Buffer::zeros(3 * setup.grid.dimensions() * setup.components.len() * stride),
            outputs: Buffer::zeros(setup.variables() * stride),
            zeros: Buffer::zeros(stride),
            registers: equations.sampler.registers(),
        }
    }

    /// Computes a group of the sampler over part of a tile's row, whose curl terms are in `inputs`.
    pub fn find(&mut self, job: &Job, fields: &Fields, tile: &Tile, group: usize, span: Span) {
        let Setup { hardware, settings, system: System { components, grid, .. }, .. } = job.setup;
        let (count, stride, layout) = (components.len(), fields.window.stride, self.layout);
        if (settings.form, settings.unknowns) == (Form::Nonconservative, Unknowns::Averages) {
            let (reach, mut starts) = (settings.reconstruction.reach(), [0; 10]);
            let faces = &mut self.inputs[(layout.faces - layout.terms) * stride..];
            for (axis, faces) in faces.chunks_mut(2 * count * stride).enumerate().take(grid.dimensions()) {
                fields.locate(span.row, axis, 1 - reach as isize, &mut starts[..2 * reach - 1]);
                let (low, high) = faces.split_at_mut(count * stride);
                for (variable, (low, high)) in low.chunks_mut(stride).zip(high.chunks_mut(stride)).enumerate() {
                    let cells = fields.stencil(job.equations, [variable], &starts);
                    settings.reconstruction.apply(hardware.isa, &cells, &mut low[..span.len], &mut high[..span.len]);
                }
            }
        }
        let skipped = span.start - PAD - tile.0[0].start;
        let own = fields.window.start(shifted(span.row, 0, 0)) + PAD + skipped;
        let input = |index: usize| match index {
            _ if index < layout.fields && job.setup.stays_zero(index, span.row) => &self.zeros[..],
            _ if index < layout.fields => job.writing.from.row_from(index, span.row, span.start),
            _ if index < layout.terms => &fields.quantity(index - layout.fields)[own..],
            _ => &self.inputs[(index - layout.terms) * stride + skipped..],
        };
        job.equations.sampler.row(group, span, &input, &mut self.registers, &mut self.outputs, stride);
    }

    /// `scale` times an output of the group that was found last.
    pub fn term(&self, output: usize, scale: f64) -> [Difference<'_>; 1] {
        [Difference { scale, high: &self.outputs[output * self.zeros.len()..], low: &self.zeros }]
    }
}
