//! What [`Op::Cut`] nodes are in cut cells, from the quadrature points that a search has found there.

use super::search::Search;
use crate::expr::{CutQuantity, Node, Op, PointSampler};
use crate::simd::Isa;

/// Bounds the weight 1/|1 − v²n²| of a side in which light has the front's own speed.
const LUMINAL: f64 = 0.02;

#[derive(Clone)]
pub(super) struct Means {
    quantities: Vec<CutQuantity>,
    /// Which of them are means.
    nodes: Vec<usize>,
    /// For each mean: the square of the refractive index, or zero for a plain mean, and then the integrand.
    integrands: PointSampler,
    /// Of each point, for the mean that is being summed.
    weights: Vec<f64>,
    /// The sums of the weights, laid out like the values.
    totals: Vec<f64>,
}

impl Means {
    pub fn new(nodes: &[Node], isa: Isa) -> Means {
        let (graph, mut quantities, mut integrands) = (nodes[0].graph, Vec::new(), Vec::new());
        for node in nodes {
            let Op::Cut { quantity, integrand, index_squared, .. } = node.op() else { continue };
            quantities.push(quantity);
            if quantity == CutQuantity::Mean {
                integrands.extend([index_squared, integrand].map(|id| graph.node(id)));
            }
        }
        Means {
            nodes: (0..quantities.len()).filter(|&node| quantities[node] == CutQuantity::Mean).collect(),
            quantities,
            integrands: PointSampler::new(graph, &integrands, isa),
            weights: Vec::new(),
            totals: Vec::new(),
        }
    }

    /// Leaves in `values`, for each cell, that of each node.
    pub fn find(&mut self, search: &Search, t: f64, values: &mut Vec<f64>) {
        let Means { quantities, nodes, integrands, weights, totals } = self;
        values.clear();
        for cell in &search.cells {
            values.extend(quantities.iter().map(|quantity| match *quantity {
                CutQuantity::Mean => 0.0,
                CutQuantity::Normal(axis) => cell.normal[axis],
                CutQuantity::Near(_) => 1.0,
            }));
        }
        totals.clear();
        totals.resize(values.len(), 0.0);
        weights.resize(search.points.len(), 0.0);
        integrands.sample(t, 0.0, &search.points, |point, output, value| {
            let (cell, weight) = search.weights[point];
            if output % 2 == 0 {
                weights[point] = weight / (1.0 - search.cells[cell].speed.powi(2) * value).abs().max(LUMINAL);
            } else {
                let entry = cell * quantities.len() + nodes[output / 2];
                values[entry] += weights[point] * value;
                totals[entry] += weights[point];
            }
        });
        for first in (0..values.len()).step_by(quantities.len()) {
            nodes.iter().for_each(|node| values[first + node] /= totals[first + node]);
        }
    }
}
