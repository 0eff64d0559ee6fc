//! The fields at points within a cell of a surface, from those that are continuous across it.
//!
//! With the normal n, the tangential part of E and n·D are interpolated across the surface. The law at the point itself
//! then gives the normal part s of E, from n·D(E_t + s n) = n·D. H and B are alike. This holds in layers of any thickness.

use crate::expr::{BLOCK, Graph, Line, Node, Op, Registers, Reuse, Sampler, Span, Var};
use crate::model::{Component, Side};
use crate::physics::{Local, Position, Quantity, Sampling};
use crate::schemes::Setup;
use crate::simd::{Buffer, whole};

/// The interpolated values that a point needs: E, H, D and B.
pub const READINGS: usize = 12;
/// They are followed by its position and its normal.
const INPUTS: usize = READINGS + 6;

pub struct Matching {
    sampler: Sampler,
    registers: Registers,
    inputs: Buffer,
    outputs: Buffer,
}

impl Matching {
    pub fn readings<'g>(local: &Local<'g>) -> Vec<Node<'g>> {
        [local.fields, local.fluxes].as_flattened().as_flattened().to_vec()
    }

    pub fn new(setup: &Setup, quantities: &[Quantity]) -> Matching {
        // The inputs are numbered after the state's variables at first, to tell them from those of the poles.
        let (graph, first) = (&Graph::default(), setup.variables());
        let vector = |index: usize| [0, 1, 2].map(|axis| graph.input(first + 3 * index + axis));
        let responses = Side::BOTH.map(|side| setup.response(graph, side, Sampling::Point));
        let fields = Side::BOTH.map(|side| {
            let (index, is_excited) = (side as usize, |axis| setup.variable(Component { side, axis }).is_some());
            let excited = |vector: [_; 3]| {
                [0, 1, 2].map(|axis| if is_excited(axis) { vector[axis] } else { graph.constant(0.0) })
            };
            let [field, flux, normal] = [index, index + 2, 5].map(vector).map(excited);
            // The curls excite the components along the grid's axes together, and only those can be normal.
            if is_excited(0) { responses[index].matched(field, flux, normal) } else { field }
        });
        let local = Local { responses, fields, fluxes: [0, 1].map(|side| responses[side].flux(fields[side])) };
        let renumber = |op| match op {
            Op::Var(Var::Input(input)) => {
                Some(input.checked_sub(first).map_or(graph.constant(0.0), |own| graph.input(own)))
            }
            Op::Var(Var::Space(axis)) => Some(graph.input(READINGS + axis)),
            _ => None,
        };
        let nodes: Vec<Node> = quantities.iter().map(|quantity| quantity.of(&local, setup).rewrite(renumber)).collect();
        let sampler = Sampler::new(graph, &[(); 3].map(|()| Line::point()), &[&nodes], Reuse::Once, setup.hardware.isa);
        let (inputs, outputs) = (Buffer::zeros(INPUTS * BLOCK), Buffer::zeros(nodes.len() * BLOCK));
        Matching { registers: sampler.registers(), sampler, inputs, outputs }
    }

    pub fn set_time(&mut self, t: f64) {
        self.sampler.set_time(t);
    }

    /// The quantities at one point.
    pub fn at(&mut self, readings: &[f64], position: Position, normal: [f64; 3]) -> impl Iterator<Item = f64> {
        let span = Span { row: [0; 3], start: 0, len: whole(1) };
        for (row, &value) in self.inputs.chunks_mut(BLOCK).zip(readings.iter().chain(&position).chain(&normal)) {
            row[..span.len].fill(value);
        }
        self.sampler.row(
            0,
            span,
            &|input| &self.inputs[input * BLOCK..],
            &mut self.registers,
            &mut self.outputs,
            BLOCK,
        );
        self.outputs.iter().step_by(BLOCK).copied()
    }
}
