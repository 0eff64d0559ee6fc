//! Sorts the nodes of a graph by how often they must be computed.

use std::collections::BTreeMap;

use crate::expr::{Deps, Graph, Lattice, Node, Op, Var};

/// The axes along which a lattice extends.
pub(super) fn spanned(lattice: &Lattice) -> Deps {
    (0..3)
        .filter(|&axis| axis == 0 || lattice[axis].cells > 1)
        .fold(Deps::NONE, |deps, axis| deps | Deps::of(Var::Space(axis)))
}

/// The class of a node; `None` is the one that is computed row by row.
pub(super) fn class_of(node: Node, space: Deps, full_tables: bool) -> Option<Deps> {
    // What is constant but for the cut cells is as quick to make as to read.
    let sparse = || matches!(node.op(), Op::Cut { value, .. } if node.graph.node(value).value().is_some());
    match node.deps() {
        deps if deps.meets(Deps::INPUT | Deps::UNKNOWN) => None,
        deps if !deps.meets(Deps::SPACE) => Some(Deps::NONE),
        deps if space.without(deps) == Deps::NONE && (deps.meets(Deps::TIME) || !full_tables || sparse()) => None,
        deps => Some(deps),
    }
}

/// Which nodes are kept, by class, and which need cut cells.
pub(super) struct Plan<'g> {
    /// The nodes that a later class reads. Uniform ones are under `Deps::NONE`, with or without time.
    pub shared: BTreeMap<Deps, Vec<Node<'g>>>,
    pub cut: Vec<Node<'g>>,
}

impl<'g> Plan<'g> {
    pub fn new(graph: &'g Graph, outputs: &[Node<'g>], space: Deps, full_tables: bool) -> Plan<'g> {
        let class = |node: Node| class_of(node, space, full_tables);
        let (mut needed, mut shared) = (vec![false; graph.size()], vec![false; graph.size()]);
        outputs.iter().for_each(|node| (needed[node.id.index()], shared[node.id.index()]) = (true, true));
        let mut plan = Plan { shared: BTreeMap::new(), cut: Vec::new() };
        for node in graph.reachable(outputs).into_iter().rev().map(|id| graph.node(id)) {
            if !needed[node.id.index()] || matches!(node.op(), Op::Var(Var::Space(_))) {
                continue;
            }
            node.op().for_sampled_operands(|id| {
                needed[id.index()] = true;
                shared[id.index()] |= class(graph.node(id)) != class(node) && graph.node(id).value().is_none();
            });
            if let Some(deps) = class(node).filter(|_| shared[node.id.index()]) {
                plan.shared.entry(deps).or_default().push(node);
            }
            if matches!(node.op(), Op::Cut { .. }) {
                plan.cut.push(node);
            }
        }
        plan
    }
}

/// The parts of `outputs` that are computed row by row without the fields, and that the rest reads; in order.
pub(super) fn moving_parts<'g>(graph: &'g Graph, outputs: &[Node<'g>], space: Deps) -> Vec<Node<'g>> {
    let reads_fields = |node: Node| node.deps().meets(Deps::INPUT | Deps::UNKNOWN);
    let mut parts = outputs.to_vec();
    for node in graph.reachable(outputs).into_iter().map(|id| graph.node(id)).filter(|&node| reads_fields(node)) {
        node.op().for_sampled_operands(|id| parts.push(graph.node(id)));
    }
    parts.retain(|&part| !reads_fields(part) && class_of(part, space, true).is_none());
    parts.sort_by_key(|part| part.id);
    parts.dedup();
    // Neither a cut cell nor the interpreter has bounds.
    let bounded = |id| match graph.node(id).op() {
        Op::Call(external, _) => !graph.external(external).is_opaque(),
        op => !matches!(op, Op::Cut { .. }),
    };
    if graph.reachable(&parts).into_iter().all(bounded) { parts } else { Vec::new() }
}
