//! Evaluates formulas at scattered points, on vectors.

use super::sampler::LatticeSampler;
use crate::expr::{Graph, Line, Node, Op, Registers, Reuse, Span, Var};
use crate::simd::{Buffer, Isa, whole};

const BATCH: usize = 256;
/// x, y, z, the formulas' own first input, and a normal.
const COLUMNS: usize = 7;

#[derive(Clone)]
pub struct PointSampler {
    /// The positions are its inputs, so it has no cut cells.
    sampler: LatticeSampler<()>,
    registers: Registers,
    columns: Buffer,
    out: Buffer,
    outputs: usize,
}

impl PointSampler {
    pub fn new(graph: &Graph, outputs: &[Node], isa: Isa) -> PointSampler {
        let column = |op| match op {
            Op::Var(Var::Space(axis)) => Some(graph.input(axis)),
            Op::Var(Var::Input(_)) => Some(graph.input(3)),
            Op::Var(Var::Normal(axis)) => Some(graph.input(4 + axis)),
            _ => None,
        };
        let outputs: Vec<Node> = outputs.iter().map(|node| graph.node(node.id).rewrite(column)).collect();
        let sampler = LatticeSampler::new(graph, &[(); 3].map(|()| Line::point()), &[&outputs], Reuse::Once, isa);
        PointSampler {
            registers: sampler.registers(),
            sampler,
            columns: Buffer::zeros(COLUMNS * BATCH),
            out: Buffer::zeros(outputs.len() * BATCH),
            outputs: outputs.len(),
        }
    }

    /// Calls `take(point, output, value)` for each output at each of `points`, at time `t`.
    /// A point's outputs come in their order.
    #[inline]
    pub fn sample(&mut self, t: f64, input: f64, points: &[[f64; 3]], take: impl FnMut(usize, usize, f64)) {
        self.sample_facing(t, input, points, &[], take);
    }

    /// The same with a value of [`Var::Normal`] for each point, or for none.
    #[inline]
    pub(in crate::expr) fn sample_facing(
        &mut self,
        t: f64,
        input: f64,
        points: &[[f64; 3]],
        normals: &[[f64; 3]],
        mut take: impl FnMut(usize, usize, f64),
    ) {
        self.sampler.set_time(t);
        for (batch, points) in points.chunks(BATCH).enumerate() {
            let (len, normals) = (whole(points.len()), normals.get(batch * BATCH..).unwrap_or_default());
            for (index, column) in self.columns.chunks_mut(BATCH).enumerate() {
                let (vectors, axis) = (if index < 3 { points } else { normals }, index % 4);
                if index == 3 {
                    column[..len].fill(input);
                } else if let Some(first) = vectors.first() {
                    column.iter_mut().zip(vectors).for_each(|(entry, vector)| *entry = vector[axis]);
                    column[points.len()..len].fill(first[axis]);
                }
            }
            let span = Span { row: [0; 3], start: 0, len };
            let input = |column: usize| &self.columns[column * BATCH..];
            self.sampler.row(0, span, &input, &mut self.registers, &mut self.out, BATCH);
            for output in 0..self.outputs {
                for (index, &value) in self.out[output * BATCH..][..points.len()].iter().enumerate() {
                    take(batch * BATCH + index, output, value);
                }
            }
        }
    }
}
