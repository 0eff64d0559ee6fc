//! Exact derivatives of graphs. Jumps contribute nothing: callers find them with `Crossings`.

use std::collections::HashMap;
use std::f64::consts::{FRAC_2_SQRT_PI, LN_10};

use crate::expr::{Binary, CutQuantity, Deps, Id, Node, Op, Sides, Unary, Var};

impl<'g> Node<'g> {
    pub fn derivative(self, var: Var) -> Node<'g> {
        let graph = self.graph;
        let zero = graph.constant(0.0);
        let mut slopes: HashMap<Id, Node<'g>> = HashMap::new();
        for part in self.parts().filter(|part| part.deps().meets(Deps::of(var))) {
            let d = |id| slopes.get(&id).copied().unwrap_or(zero);
            let slope = match part.op() {
                Op::Var(other) if other == var => graph.constant(1.0),
                Op::Const(_) | Op::Var(_) | Op::Cut { quantity: CutQuantity::Normal(_) | CutQuantity::Near(_), .. } => {
                    zero
                }
                Op::Unary(function, a) => chain(outer_slope(function, graph.node(a), part), d(a)),
                Op::Binary(function, a, b) => binary(function, [graph.node(a), graph.node(b)], [d(a), d(b)], part),
                Op::Select(condition, a, b) => graph.node(condition).select(d(a), d(b)),
                Op::Call(external, arguments) => {
                    let moving = (0..arguments.len()).filter(|&slot| !d(arguments[slot]).is(0.0));
                    let slope = |slot: usize| match graph.external(external).derivative(slot) {
                        Some(exact) => graph.apply(&exact, &arguments.map(|id| graph.node(id))),
                        None => difference(part, external, arguments, slot),
                    };
                    graph.sum(moving.map(|slot| slope(slot) * d(arguments[slot])))
                }
                Op::Cut { quantity, value, integrand, sides } => {
                    d(value).or_at_surfaces(quantity, d(integrand), Sides::of(graph, sides))
                }
                Op::Root { .. } => graph.constant(f64::NAN),
            };
            slopes.insert(part.id, slope);
        }
        slopes.get(&self.id).copied().unwrap_or(zero)
    }

    /// See [`Op::Root`]; this node is the residual.
    pub fn root(self, guess: Node<'g>) -> Node<'g> {
        let slope = self.derivative(Var::Unknown).id;
        self.graph.add(Op::Root { residual: self.id, slope, guess: guess.id })
    }
}

fn chain<'g>(a: Node<'g>, b: Node<'g>) -> Node<'g> {
    let ordinary = |node: Node| node.value().is_some_and(f64::is_finite);
    if ordinary(a) || ordinary(b) { a * b } else { a.combine(Binary::Chain, b) }
}

/// f′(a), given `value` = f(a).
fn outer_slope<'g>(function: Unary, a: Node<'g>, value: Node<'g>) -> Node<'g> {
    let constant = |value| a.graph.constant(value);
    let one = constant(1.0);
    match function {
        Unary::Neg => -one,
        Unary::Abs => a.less(constant(0.0)).select(-one, one),
        Unary::Square => a * 2.0,
        Unary::Sqrt => constant(0.5) / value,
        Unary::Cbrt => (value.square() * 3.0).recip(),
        Unary::Exp => value,
        Unary::Ln => a.recip(),
        Unary::Log10 => (a * LN_10).recip(),
        Unary::Sin => a.apply(Unary::Cos),
        Unary::Cos => -a.apply(Unary::Sin),
        Unary::Tan => value.square() + 1.0,
        Unary::Asin => (one - a.square()).sqrt().recip(),
        Unary::Acos => -(one - a.square()).sqrt().recip(),
        Unary::Atan => (a.square() + 1.0).recip(),
        Unary::Sinh => a.apply(Unary::Cosh),
        Unary::Cosh => value * a.apply(Unary::Tanh),
        Unary::Tanh => one - value.square(),
        Unary::Asinh => (a.square() + 1.0).sqrt().recip(),
        Unary::Acosh => (a.square() - 1.0).sqrt().recip(),
        Unary::Atanh => (one - a.square()).recip(),
        Unary::Erf => (-a.square()).apply(Unary::Exp) * FRAC_2_SQRT_PI,
        Unary::BesselJ0 => -a.apply(Unary::BesselJ1),
        Unary::BesselJ1 => {
            let over_a = a.combine(Binary::Equal, constant(0.0)).select(constant(0.5), value / a);
            a.apply(Unary::BesselJ0) - over_a
        }
        Unary::Floor | Unary::Ceil | Unary::Round | Unary::Trunc => constant(0.0),
    }
}

fn binary<'g>(function: Binary, [a, b]: [Node<'g>; 2], [da, db]: [Node<'g>; 2], value: Node<'g>) -> Node<'g> {
    let constant = |value| a.graph.constant(value);
    match function {
        Binary::Add => da + db,
        Binary::Sub => da - db,
        Binary::Mul | Binary::Chain => chain(da, b) + chain(a, db),
        Binary::Div => {
            // In the far tail of 1/cosh or of a logistic curve, b′ overflows a little before b does.
            let db = db.min(constant(1e300)).combine(Binary::Max, constant(-1e300));
            (da - chain(value, db)) / b
        }
        Binary::Pow => chain(b * a.combine(Binary::Pow, b - 1.0), da) + chain(chain(value, a.apply(Unary::Ln)), db),
        Binary::Atan2 => chain(b * da - a * db, (a.square() + b.square()).recip()),
        Binary::Min => a.less(b).select(da, db),
        Binary::Max => b.less(a).select(da, db),
        Binary::Less | Binary::LessEqual | Binary::Equal => constant(0.0),
        Binary::CubicRoot => -value.square() * (da + value * db) / (value * (a * 2.0 + b * value * 3.0) + 1.0),
    }
}

/// The slope of an external in one argument, by a second-order difference that looks only upward,
/// since a law of a magnitude need not be defined below zero.
fn difference<'g>(value: Node<'g>, external: usize, arguments: [Id; 5], slot: usize) -> Node<'g> {
    let graph = value.graph;
    let at = graph.node(arguments[slot]);
    let step = at.apply(Unary::Abs) * 1e-5 + 1e-9;
    let shifted = |steps: f64| {
        let mut moved = arguments;
        moved[slot] = (at + step * steps).id;
        graph.add(Op::Call(external, moved)) - value
    };
    (shifted(1.0) * 2.0 - shifted(2.0) * 0.5) / step
}
