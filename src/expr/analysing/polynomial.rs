//! Recognises formulas that are polynomials of low degree in one variable, or sums of functions of it.

use std::collections::HashMap;

use crate::expr::{Binary, Id, Node, Op, Unary, Var};

/// Coefficients, the constant one first.
type Cubic<'g> = [Node<'g>; 4];

impl<'g> Node<'g> {
    /// If it is built as a polynomial of at most third degree in `var`, which must not be negative.
    pub fn as_cubic(self, var: Var) -> Option<Cubic<'g>> {
        let (zero, one) = (self.graph.constant(0.0), self.graph.constant(1.0));
        // Only the parts that depend on the variable.
        let mut found: HashMap<Id, Cubic> = HashMap::new();
        for part in self.parts() {
            let mut depends = part.op() == Op::Var(var);
            part.op().for_operands(|id| depends |= found.contains_key(&id));
            if !depends {
                continue;
            }
            let of = |id: Id| found.get(&id).copied().unwrap_or([self.graph.node(id), zero, zero, zero]);
            let cubic = match part.op() {
                Op::Var(_) => [zero, one, zero, zero],
                Op::Unary(Unary::Abs, a) if self.graph.node(a).op() == Op::Var(var) => of(a),
                Op::Unary(Unary::Neg, a) => of(a).map(|term| zero - term),
                Op::Unary(Unary::Square, a) => product(of(a), of(a))?,
                Op::Binary(Binary::Mul, a, b) => product(of(a), of(b))?,
                Op::Binary(function @ (Binary::Add | Binary::Sub), a, b) => {
                    std::array::from_fn(|power| of(a)[power].combine(function, of(b)[power]))
                }
                Op::Binary(Binary::Div, a, b) if !found.contains_key(&b) => of(a).map(|term| term / of(b)[0]),
                Op::Select(condition, a, b) if !found.contains_key(&condition) => {
                    std::array::from_fn(|power| of(condition)[0].select(of(a)[power], of(b)[power]))
                }
                _ => return None,
            };
            found.insert(part.id, cubic);
        }
        Some(found.remove(&self.id).unwrap_or([self, zero, zero, zero]))
    }
}

/// Pairs of a factor that is free of some variable, and a function of that variable.
type Terms<'g> = Vec<[Node<'g>; 2]>;

impl<'g> Node<'g> {
    /// This formula as a sum of products, each of a factor without `var` and a function of it. As much as can be
    /// goes into the factors.
    pub fn separated(self, var: Var) -> Terms<'g> {
        const MOST_PRODUCTS: usize = 16;
        let (zero, one) = (self.graph.constant(0.0), self.graph.constant(1.0));
        let mut found: HashMap<Id, Terms> = HashMap::new();
        for part in self.parts() {
            let mut depends = part.op() == Op::Var(var);
            part.op().for_operands(|id| depends |= found.contains_key(&id));
            if !depends {
                continue;
            }
            let node = |id| self.graph.node(id);
            let of = |id: Id| found.get(&id).cloned().unwrap_or(vec![[node(id), one]]);
            let each = |id: Id, change: &dyn Fn([Node<'g>; 2]) -> [Node<'g>; 2]| {
                Terms::from_iter(of(id).into_iter().map(change))
            };
            let terms = match part.op() {
                Op::Unary(Unary::Neg, a) => each(a, &|[c, g]| [-c, g]),
                Op::Binary(Binary::Add, a, b) => [of(a), of(b)].concat(),
                Op::Binary(Binary::Sub, a, b) => [of(a), each(b, &|[c, g]| [-c, g])].concat(),
                Op::Binary(Binary::Mul, a, b) if of(a).len() * of(b).len() <= MOST_PRODUCTS => {
                    of(a).into_iter().flat_map(|[d, h]| each(b, &|[c, g]| [c * d, g * h])).collect()
                }
                Op::Binary(Binary::Div, a, b) if found.contains_key(&b) => each(a, &|[c, g]| [c, g / node(b)]),
                Op::Binary(Binary::Div, a, b) => each(a, &|[c, g]| [c / node(b), g]),
                Op::Select(test, a, b) if found.contains_key(&test) => [
                    each(a, &|[c, g]| [c, node(test).select(g, zero)]),
                    each(b, &|[c, g]| [c, node(test).select(zero, g)]),
                ]
                .concat(),
                Op::Select(test, a, b) => [
                    each(a, &|[c, g]| [node(test).select(c, zero), g]),
                    each(b, &|[c, g]| [node(test).select(zero, c), g]),
                ]
                .concat(),
                _ => vec![[one, part]],
            };
            found.insert(part.id, gathered(terms));
        }
        found.remove(&self.id).unwrap_or(vec![[self, one]])
    }
}

/// With one term for each function.
fn gathered(mut terms: Terms) -> Terms {
    terms.sort_by_key(|[_, function]| function.id);
    terms.dedup_by(|next, kept| {
        kept[0] = if next[1] == kept[1] { kept[0] + next[0] } else { kept[0] };
        next[1] == kept[1]
    });
    terms
}

fn product<'g>(a: Cubic<'g>, b: Cubic<'g>) -> Option<Cubic<'g>> {
    let term =
        |power: usize| a[0].graph.sum((power.saturating_sub(3)..=power.min(3)).map(|own| a[own] * b[power - own]));
    (4..=6).all(|power| term(power).is(0.0)).then(|| std::array::from_fn(term))
}
