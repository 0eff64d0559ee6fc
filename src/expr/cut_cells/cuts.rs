//! Gives [`Op::Cut`] nodes their values near surfaces.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::means::Means;
use super::places::{Bands, Places};
use super::rule::Rule;
use super::search::{Kernel, Scene, Search};
use super::smoothing::Smoother;
use crate::expr::evaluating::sampler::{LatticeSampler, Patches};
use crate::expr::{CutQuantity, Deps, Id, Interval, Lattice, Node, Op, Span};
use crate::simd::{FlushDenormals, Isa};

/// The results for this many times are kept, since SSPRK(10,4) comes back to three of its own.
const KEPT: usize = 3;

/// Evaluates formulas over a lattice, surfaces included.
pub type Sampler = LatticeSampler<Vec<Cuts>>;

impl Sampler {
    /// The greatest speed at which a jump moves now, along its normal.
    pub fn front_speed(&self) -> f64 {
        let found = self.cuts.iter().flat_map(|cuts| cuts.parts.iter().map(|part| &part.found[cuts.present]));
        found.fold(0.0, |speed, found| found.fastest.max(speed))
    }
}

/// The points near the surfaces of some nodes that share their jumps and their variables.
#[derive(Clone)]
pub struct Cuts {
    nodes: Vec<Id>,
    deps: Deps,
    moving: bool,
    times: [Option<f64>; KEPT],
    /// Which of the kept results is in use, and which was made last.
    present: usize,
    newest: usize,
    /// One for each thread.
    parts: Vec<Part>,
}

/// Those in some [`Bands`].
#[derive(Clone)]
struct Part {
    finder: Finder,
    means: Means,
    found: [Found; KEPT],
}

#[derive(Clone)]
enum Finder {
    /// Each point sees its own cell, or little more.
    Near(Box<Search>, Kernel),
    /// It sees a kernel of several cells.
    Wide(Box<Smoother>, Arc<Rule>),
}

#[derive(Clone, Default)]
struct Found {
    /// Those of jumps at rest stay with the rule.
    places: Places,
    /// For each cell, the value of each node.
    values: Vec<f64>,
    fastest: f64,
}

impl Finder {
    fn rule(&self) -> &Rule {
        match self {
            Finder::Near(search, _) => &search.rule,
            Finder::Wide(_, rule) => rule,
        }
    }

    /// Jumps at rest, which have no time `t`, are found for whichever branches time may choose.
    fn find(&mut self, lattice: &Lattice, deps: Deps, t: Option<f64>, bands: Bands) {
        match self {
            Finder::Near(search, kernel) => {
                let (t, time) = (t.unwrap_or(0.0), t.map_or(Interval::ALL, Interval::at));
                search.run(&Scene { lattice, deps, kernel: *kernel, t, time, bands });
            }
            Finder::Wide(smoother, rule) => *rule = smoother.rule(t),
        }
    }
}

impl Patches for Vec<Cuts> {
    /// Sorts nodes into sets that can share one search.
    fn for_nodes(nodes: &[Node], lattice: &Lattice, isa: Isa) -> Vec<Cuts> {
        type Key = (Deps, BTreeSet<Id>, [Id; 4], Option<Kernel>);
        let mut sets: BTreeMap<Key, Vec<Node>> = BTreeMap::new();
        for &node in nodes {
            let Op::Cut { quantity, sides, .. } = node.op() else { continue };
            let near = match quantity {
                CutQuantity::Near(cells) => Some(Kernel::Near(cells)),
                CutQuantity::CellMean => Some(Kernel::Cell),
                _ => None,
            };
            sets.entry((node.deps(), switches_of(jumping(node)), sides, near)).or_default().push(node);
        }
        let cuts = |((deps, switches, sides, near), members): (Key, Vec<Node>)| {
            let (graph, [sides @ .., hidden]) = (nodes[0].graph, sides.map(|id| nodes[0].graph.node(id)));
            let mut formulas: Vec<Node> = members.iter().copied().flat_map(jumping).collect();
            let moving = switches.iter().any(|&id| graph.node(id).deps().meets(Deps::TIME));
            // The wide kernel is too costly to lay anew at each stage along a whole curve.
            let finder = if lattice[0].smoothing.is_some() && near.is_none() && !(moving && deps.axes().count() > 1) {
                if switches_of(sides.into_iter()) == switches {
                    formulas = sides.to_vec();
                }
                Finder::Wide(Box::new(Smoother::new(&formulas, hidden, lattice, deps, moving)), Arc::default())
            } else {
                let kernel = near.unwrap_or(if moving { Kernel::Tent } else { Kernel::Cell });
                Finder::Near(Box::new(Search::new(&graph.extract(&formulas), moving)), kernel)
            };
            Cuts {
                nodes: members.iter().map(|member| member.id).collect(),
                deps,
                moving,
                times: [None; KEPT],
                present: 0,
                newest: 0,
                parts: vec![Part { finder, means: Means::new(&members, sides, isa), found: Default::default() }],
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
            let places = if *moving { &found.places } else { &part.finder.rule().places };
            places.patch(*deps, span, values, |cell| found.values[cell * nodes.len() + node]);
        }
    }
}

impl Cuts {
    /// Called within a thread pool, it uses all of that for a search of its own.
    fn update(&mut self, lattice: &Lattice, t: f64) {
        let Cuts { deps, moving, .. } = *self;
        let (t, first) = (if deps.meets(Deps::TIME) { t } else { 0.0 }, self.times == [None; KEPT]);
        if let Some(known) = self.times.iter().position(|&time| time == Some(t)) {
            self.present = known;
            return;
        }
        let pooled = rayon::current_thread_index().is_some() && matches!(self.parts[0].finder, Finder::Near(..));
        if first && pooled && deps.axes().count() > 1 {
            self.parts.resize(rayon::current_num_threads(), self.parts[0].clone());
        }
        let (slot, count) = ((self.newest + 1) % KEPT, self.parts.len());
        (self.newest, self.present, self.times[slot]) = (slot, slot, Some(t));
        let update = |(own, Part { finder, means, found: kept }): (usize, &mut Part)| {
            let (_flush, found) = (FlushDenormals::begin(), &mut kept[slot]);
            if first || moving {
                finder.find(lattice, deps, moving.then_some(t), Bands { own, count });
            }
            let rule = finder.rule();
            means.find(rule, t, &mut found.values);
            if moving {
                found.fastest = rule.cells.iter().fold(0.0, |speed, cell| cell.speed.abs().max(speed));
                found.places.copy_from(&rule.places);
            }
            if first && deps.meets(Deps::TIME) {
                // Later steps then need not allocate.
                *kept = std::array::from_fn(|_| kept[slot].clone());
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
        if let Op::Cut { integrand, sides: [a, b, c, _], .. } = node.op() { Some([integrand, a, b, c]) } else { None };
    ids.into_iter().flatten().map(move |id| node.graph.node(id))
}

fn switches_of<'g>(formulas: impl Iterator<Item = Node<'g>>) -> BTreeSet<Id> {
    formulas.flat_map(Node::spatial_switches).map(|switch| switch.id).collect()
}
