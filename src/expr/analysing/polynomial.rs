//! Recognises formulas that are polynomials of low degree in one variable.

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

fn product<'g>(a: Cubic<'g>, b: Cubic<'g>) -> Option<Cubic<'g>> {
    let term =
        |power: usize| a[0].graph.sum((power.saturating_sub(3)..=power.min(3)).map(|own| a[own] * b[power - own]));
    (4..=6).all(|power| term(power).is(0.0)).then(|| std::array::from_fn(term))
}
