//! Gives [`Op::Cut`] nodes their values in the cells that a jump cuts.

use std::collections::BTreeMap;

use super::cut_search::{Kernel, Scene, Search};
use super::{CutQuantity, Deps, Id, Interval, Lattice, Node, Op, PAD, PointSampler, Span};
use crate::simd::Isa;

/// The cut cells of some nodes that share their jumps and their variables.
pub(super) struct Cuts {
    /// Each node, with the position of its integrand.
    nodes: Vec<(Id, CutQuantity, usize)>,
    deps: Deps,
    moving: bool,
    kernel: Kernel,
    /// The integrands, and last the square of the refractive index, or zero for a plain mean.
    integrands: PointSampler,
    count: usize,
    search: Search,
    /// The weight of each point, and `count` sums for each cell, the last being that of the weights.
    weights: Vec<f64>,
    sums: Vec<f64>,
}

impl Cuts {
    /// Sorts nodes into sets that can share one search.
    pub fn for_nodes(nodes: &[Node], isa: Isa) -> Vec<Cuts> {
        type Key = (Deps, Vec<Id>, Id, Option<u8>);
        let mut sets: BTreeMap<Key, Vec<(Id, CutQuantity, Id)>> = BTreeMap::new();
        for &node in nodes {
            let Op::Cut { quantity, integrand, index_squared, .. } = node.op() else { continue };
            let switches = [integrand, index_squared]
                .into_iter()
                .flat_map(|id| node.graph.node(id).spatial_switches())
                .map(|switch| switch.id)
                .collect();
            let near = if let CutQuantity::Near(cells) = quantity { Some(cells) } else { None };
            sets.entry((node.deps(), switches, index_squared, near)).or_default().push((node.id, quantity, integrand));
        }
        let cuts = |((deps, switches, index_squared, near), members): (Key, Vec<(Id, CutQuantity, Id)>)| {
            let graph = nodes[0].graph;
            let integrands: Vec<Node> =
                members.iter().map(|member| member.2).chain([index_squared]).map(|id| graph.node(id)).collect();
            let moving = switches.iter().any(|&id| graph.node(id).deps().meets(Deps::TIME));
            Cuts {
                nodes: members.iter().enumerate().map(|(position, member)| (member.0, member.1, position)).collect(),
                deps,
                moving,
                kernel: near.map_or(if moving { Kernel::Tent } else { Kernel::Cell }, Kernel::Near),
                integrands: PointSampler::new(graph, &integrands, isa),
                count: integrands.len(),
                search: Search::new(graph.extract(&integrands)),
                weights: Vec::new(),
                sums: Vec::new(),
            }
        };
        sets.into_iter().map(cuts).collect()
    }

    pub fn update(&mut self, lattice: &Lattice, t: f64, first: bool) {
        if first || self.moving {
            // Jumps at rest are found once, for whichever branches time may choose, and alike whenever a run begins.
            let (t, time) = if self.moving { (t, Interval::at(t)) } else { (0.0, Interval::ALL) };
            self.search.run(&Scene { lattice, deps: self.deps, kernel: self.kernel, t, time });
        }
        if !(first || self.deps.meets(Deps::TIME)) {
            return;
        }
        let Cuts { search, weights, sums, count, .. } = self;
        sums.clear();
        sums.resize(search.cells.len() * *count, 0.0);
        weights.clear();
        weights.extend(search.weights.iter().map(|entry| entry.1));
        if self.moving {
            self.integrands.sample(t, 0.0, &search.points, |point, integrand, index_squared| {
                if integrand + 1 == *count {
                    weights[point] /=
                        (1.0 - search.cells[search.weights[point].0].speed.powi(2) * index_squared).abs().max(LUMINAL);
                }
            });
        }
        self.integrands.sample(t, 0.0, &search.points, |point, integrand, value| {
            sums[search.weights[point].0 * *count + integrand] +=
                weights[point] * if integrand + 1 == *count { 1.0 } else { value };
        });
    }

    /// The greatest speed of a jump along its normal.
    pub fn front_speed(&self) -> f64 {
        if self.moving { self.search.cells.iter().fold(0.0, |speed, cell| cell.speed.abs().max(speed)) } else { 0.0 }
    }

    /// If `node` is one of these, overwrites its cut cells in a span of a row along the axis `along`.
    pub fn patch(&self, node: Id, along: usize, span: Span, values: &mut [f64]) {
        let Some(&(_, quantity, integrand)) = self.nodes.iter().find(|known| known.0 == node) else { return };
        let place = |entry: usize| {
            [2, 1, 0].map(|axis| {
                if axis == along { entry } else { usize::from(self.deps.has_axis(axis)) * (PAD + span.row[axis]) }
            })
        };
        let (from, to, places) = (place(span.start), place(span.start + span.len), &self.search.places);
        for &(place, cell) in
            places[places.partition_point(|known| known.0 < from)..].iter().take_while(|known| known.0 < to)
        {
            values[place[2 - along] - span.start] = match quantity {
                CutQuantity::Mean => self.sums[cell * self.count + integrand] / self.sums[(cell + 1) * self.count - 1],
                CutQuantity::Normal(axis) => self.search.cells[cell].normal[axis],
                CutQuantity::Near(_) => 1.0,
            };
        }
    }
}

/// Bounds the weight 1/|1 − v²n²| of a side in which light has the front's own speed.
const LUMINAL: f64 = 0.02;
