//! Gives [`Op::Cut`] nodes their values in the cells that a jump cuts.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::means::Means;
use super::places::{Bands, Places};
use super::search::{Kernel, Scene, Search};
use crate::expr::evaluating::sampler::{LatticeSampler, Patches};
use crate::expr::{CutQuantity, Deps, Id, Interval, Lattice, Node, Op, Span};
use crate::simd::{FlushDenormals, Isa};

/// The results for this many times are kept, since SSPRK(10,4) comes back to three of its own.
const KEPT: usize = 3;

/// Evaluates formulas over a lattice, cut cells included.
pub type Sampler = LatticeSampler<Vec<Cuts>>;

impl Sampler {
    /// The greatest speed at which a jump moves now, along its normal.
    pub fn front_speed(&self) -> f64 {
        let found = self.cuts.iter().flat_map(|cuts| cuts.parts.iter().map(|part| &part.found[cuts.present]));
        found.fold(0.0, |speed, found| found.fastest.max(speed))
    }
}

/// The cut cells of some nodes that share their jumps and their variables.
#[derive(Clone)]
pub struct Cuts {
    nodes: Vec<Id>,
    deps: Deps,
    moving: bool,
    kernel: Kernel,
    times: [Option<f64>; KEPT],
    /// Which of the kept results is in use, and which was made last.
    present: usize,
    newest: usize,
    /// One for each thread.
    parts: Vec<Part>,
}

/// The cut cells in some [`Bands`].
#[derive(Clone)]
struct Part {
    search: Search,
    means: Means,
    found: [Found; KEPT],
}

#[derive(Clone, Default)]
struct Found {
    /// Those of jumps at rest stay with the search.
    places: Places,
    /// For each cell, the value of each node.
    values: Vec<f64>,
    fastest: f64,
}

impl Patches for Vec<Cuts> {
    /// Sorts nodes into sets that can share one search.
    fn for_nodes(nodes: &[Node], isa: Isa) -> Vec<Cuts> {
        type Key = (Deps, BTreeSet<Id>, Option<u8>);
        let mut sets: BTreeMap<Key, Vec<Node>> = BTreeMap::new();
        for &node in nodes {
            let Op::Cut { quantity, .. } = node.op() else { continue };
            let switches = jumping(node).flat_map(Node::spatial_switches).map(|switch| switch.id).collect();
            let near = if let CutQuantity::Near(cells) = quantity { Some(cells) } else { None };
            sets.entry((node.deps(), switches, near)).or_default().push(node);
        }
        let cuts = |((deps, switches, near), members): (Key, Vec<Node>)| {
            let graph = nodes[0].graph;
            let formulas: Vec<Node> = members.iter().copied().flat_map(jumping).collect();
            let moving = switches.iter().any(|&id| graph.node(id).deps().meets(Deps::TIME));
            let (search, means) = (Search::new(&graph.extract(&formulas), moving), Means::new(&members, isa));
            Cuts {
                nodes: members.iter().map(|member| member.id).collect(),
                deps,
                moving,
                kernel: near.map_or(if moving { Kernel::Tent } else { Kernel::Cell }, Kernel::Near),
                times: [None; KEPT],
                present: 0,
                newest: 0,
                parts: vec![Part { search, means, found: Default::default() }],
            }
        };
        sets.into_iter().map(cuts).collect()
    }

    fn update(&mut self, lattice: &Lattice, t: f64) {
        self.iter_mut().for_each(|cuts| cuts.update(lattice, t));
    }

    fn patch(&self, node: Id, span: Span, values: &mut [f64]) {
        for Cuts { nodes, deps, moving, present, parts, .. } in self {
            let Some(node) = nodes.iter().position(|&known| known == node) else { continue };
            let part = &parts[Bands::owner(span.row[deps.axes().last().unwrap_or(0)], parts.len())];
            let found = &part.found[*present];
            let places = if *moving { &found.places } else { &part.search.places };
            places.patch(*deps, span, values, |cell| found.values[cell * nodes.len() + node]);
        }
    }
}

impl Cuts {
    /// Called within a thread pool, it uses all of that.
    fn update(&mut self, lattice: &Lattice, t: f64) {
        let Cuts { deps, moving, kernel, .. } = *self;
        let (t, first) = (if deps.meets(Deps::TIME) { t } else { 0.0 }, self.times == [None; KEPT]);
        if let Some(known) = self.times.iter().position(|&time| time == Some(t)) {
            self.present = known;
            return;
        }
        let pooled = rayon::current_thread_index().is_some();
        if first && pooled && deps.axes().count() > 1 {
            self.parts.resize(rayon::current_num_threads(), self.parts[0].clone());
        }
        let (slot, count) = ((self.newest + 1) % KEPT, self.parts.len());
        (self.newest, self.present, self.times[slot]) = (slot, slot, Some(t));
        let update = |(own, Part { search, means, found: kept }): (usize, &mut Part)| {
            let (_flush, found) = (FlushDenormals::begin(), &mut kept[slot]);
            if first || moving {
                // Jumps at rest are found once, for whichever branches time may choose, and alike whenever a run begins.
                let (t, time) = if moving { (t, Interval::at(t)) } else { (0.0, Interval::ALL) };
                search.run(&Scene { lattice, deps, kernel, t, time, bands: Bands { own, count } });
            }
            means.find(search, t, &mut found.values);
            if moving {
                found.fastest = search.cells.iter().fold(0.0, |speed, cell| cell.speed.abs().max(speed));
                std::mem::swap(&mut found.places, &mut search.places);
            }
            if first && deps.meets(Deps::TIME) {
                // Later steps then need not allocate.
                let model = std::mem::take(found);
                for Found { places, values, .. } in kept.iter_mut() {
                    places.reserve_like(&model.places);
                    values.reserve(model.values.capacity());
                }
                search.places.reserve_like(&model.places);
                kept[slot] = model;
            }
        };
        if pooled {
            self.parts.par_iter_mut().enumerate().for_each(update);
        } else {
            self.parts.iter_mut().enumerate().for_each(update);
        }
    }
}

/// The formulas whose jumps a cut node sees.
fn jumping(node: Node) -> impl Iterator<Item = Node> {
    let ids =
        if let Op::Cut { integrand, index_squared, .. } = node.op() { Some([integrand, index_squared]) } else { None };
    ids.into_iter().flatten().map(move |id| node.graph.node(id))
}
