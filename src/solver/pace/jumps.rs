//! The times at which the medium, or its rate of change, jumps everywhere at once.

use crate::expr::{Binary, Crossings, Deps, Formula, Graph, Node, Op, Unary};

pub struct Jumps {
    /// Its outputs are the conditions on time alone.
    conditions: Formula,
    search: Crossings,
}

impl Jumps {
    pub fn of<'g>(graph: &'g Graph, formulas: impl Iterator<Item = Node<'g>>) -> Option<Jumps> {
        let condition = |part: Node<'g>| match part.op() {
            op if op.is_switch() => Some(part),
            Op::Unary(Unary::Abs, a) => Some(graph.node(a).less(graph.constant(0.0))),
            Op::Binary(Binary::Min, a, b) => Some(graph.node(a).less(graph.node(b))),
            Op::Binary(Binary::Max, a, b) => Some(graph.node(b).less(graph.node(a))),
            _ => None,
        };
        let parts = formulas.flat_map(Node::parts).filter(|part| part.deps() == Deps::TIME);
        let conditions: Vec<Node> = parts.filter_map(condition).collect();
        (!conditions.is_empty()).then(|| Jumps { conditions: graph.extract(&conditions), search: Crossings::default() })
    }

    /// The times just before and just after the first jump in (`from`, `to`], at most `grain` apart.
    pub fn first(&mut self, from: f64, to: f64, grain: f64) -> Option<(f64, f64)> {
        let crossing = self.search.first(&self.conditions, [0.0; 5], 3, [from, to], grain, 200)?;
        Some((crossing.before, crossing.after))
    }
}
