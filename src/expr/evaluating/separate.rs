//! Identities that move costly operations to where they are computed less often. Each changes a
//! result by rounding only.

use crate::expr::{Binary, Deps, Interval, Node, Op, Unary};

pub fn separate(node: Node) -> Node {
    let graph = node.graph;
    node.rewrite(|op| match op {
        Op::Binary(Binary::Div, a, b) => quotient(graph.node(a), graph.node(b)),
        Op::Binary(Binary::Mul, a, b) => {
            scaled(graph.node(a), graph.node(b)).or_else(|| scaled(graph.node(b), graph.node(a)))
        }
        Op::Unary(Unary::Exp, a) => exponential(graph.node(a)),
        Op::Unary(function @ (Unary::Sin | Unary::Cos), a) => wave(function, graph.node(a)),
        _ => None,
    })
}

/// Whether `part` lacks one of the axes of `whole`, or the fields.
fn is_rarer(part: Node, whole: Deps) -> bool {
    whole.without(part.deps()).meets(Deps::SPACE | Deps::INPUT | Deps::UNKNOWN)
}

/// a / b = a · (1/b).
fn quotient<'g>(a: Node<'g>, b: Node<'g>) -> Option<Node<'g>> {
    (is_rarer(b, a.deps()) && !b.deps().meets(Deps::INPUT | Deps::UNKNOWN)).then(|| a * b.recip())
}

/// c · (p · q) = (c · p) · q, for a factor c that is the same everywhere.
fn scaled<'g>(factor: Node<'g>, product: Node<'g>) -> Option<Node<'g>> {
    let Op::Binary(Binary::Mul, p, q) = product.op() else { return None };
    let [p, q] = [p, q].map(|id| product.graph.node(id));
    let fits = |part: Node| factor.deps().without(Deps::TIME) == Deps::NONE && is_rarer(part, product.deps());
    if fits(p) { Some(factor * p * q) } else { fits(q).then(|| factor * q * p) }
}

/// A sum as two parts that are each cheaper to sample than the whole, if it splits so: they have
/// fewer axes, or one is free of time and the other of space.
fn halves(sum: Node) -> Option<[Node; 2]> {
    let (graph, whole) = (sum.graph, sum.deps());
    let (mut pending, mut terms) = (vec![(sum, 1.0)], Vec::new());
    while let Some((node, factor)) = pending.pop().filter(|_| terms.len() < 32) {
        let operand = |id| graph.node(id);
        match node.op() {
            _ if node.deps() != whole && node.deps().axes().count() < 2 => terms.push(node * factor),
            Op::Unary(Unary::Neg, a) => pending.push((operand(a), -factor)),
            Op::Binary(Binary::Add, a, b) => pending.extend([(operand(a), factor), (operand(b), factor)]),
            Op::Binary(Binary::Sub, a, b) => pending.extend([(operand(a), factor), (operand(b), -factor)]),
            Op::Binary(Binary::Mul, a, b) if operand(a).value().is_some() => {
                pending.push((operand(b), factor * operand(a).value()?))
            }
            Op::Binary(Binary::Mul, a, b) if operand(b).value().is_some() => {
                pending.push((operand(a), factor * operand(b).value()?))
            }
            _ => terms.push(node * factor),
        }
    }
    let first = whole.axes().next().filter(|_| terms.len() < 32 && !whole.meets(Deps::INPUT | Deps::UNKNOWN))?;
    let [along, rest] =
        [true, false].map(|along| graph.sum(terms.iter().copied().filter(|term| term.deps().has_axis(first) == along)));
    let cheaper = is_rarer(along, whole) || (whole.meets(Deps::TIME) && !along.deps().meets(Deps::TIME));
    cheaper.then_some([along, rest])
}

/// exp(a + b) = exp(a) · exp(b), if neither factor can overflow.
fn exponential(exponent: Node) -> Option<Node> {
    let [a, b] = halves(exponent)?;
    let bounded = |part: Node| part.formula().bound(&[Interval::ALL; 5], &mut Vec::new()).high <= 30.0;
    let factor = |part| exponential(part).unwrap_or_else(|| part.apply(Unary::Exp));
    (bounded(a) && bounded(b)).then(|| factor(a) * factor(b))
}

/// The addition theorems, which take every sine and cosine out of a travelling wave's inner loop.
fn wave(function: Unary, phase: Node) -> Option<Node> {
    let parts = halves(phase)?;
    let [[sin_a, cos_a], [sin_b, cos_b]] = parts.map(|part| {
        [Unary::Sin, Unary::Cos].map(|function| wave(function, part).unwrap_or_else(|| part.apply(function)))
    });
    Some(if function == Unary::Sin { sin_a * cos_b + cos_a * sin_b } else { cos_a * cos_b + sin_a * -sin_b })
}
