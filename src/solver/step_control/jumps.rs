//! The times at which the medium, or its rate of change, jumps everywhere at once.

use crate::expr::{Binary, Crossings, Deps, Formula, Graph, Node, Op, Unary};
use crate::model::Form;

pub struct Jumps {
    /// Its outputs are the conditions on time alone.
    conditions: Formula,
    search: Crossings,
    /// Whether a formula divides by a function of time.
    divides: bool,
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
        let parts: Vec<Node> = formulas.flat_map(Node::parts).filter(|part| part.deps() == Deps::TIME).collect();
        let conditions: Vec<Node> = parts.iter().copied().filter_map(condition).collect();
        let divides =
            |part: &Node| matches!(part.op(), Op::Binary(Binary::Div, _, by) if graph.node(by).deps() == Deps::TIME);
        (!conditions.is_empty()).then(|| Jumps {
            conditions: graph.extract(&conditions),
            search: Crossings::default(),
            divides: parts.iter().any(divides),
        })
    }

    /// The share of a step that its samples keep from its ends. Beside the jump of `u / abs(u)`, the rate of change that the
    /// non-conservative form needs is a rounding error over another.
    pub fn clearance(&self, form: Form) -> f64 {
        if self.divides && form == Form::Nonconservative { 1e-8 } else { 0.0 }
    }

    /// The times just before and just after the first jump in (`from`, `to`], a few `grain`s apart at most.
    pub fn first(&mut self, from: f64, to: f64, grain: f64) -> Option<(f64, f64)> {
        let mut next = |from: f64, to: f64| self.search.first(&self.conditions, [0.0; 5], 3, [from, to], grain, 200);
        let first = next(from, to)?;
        // What `sign(u)` or `u / abs(u)` is at the one instant between two switches is of no account.
        let second = next(first.after, to.min(first.after + 4.0 * grain));
        Some((first.before, second.unwrap_or(first).after))
    }
}
