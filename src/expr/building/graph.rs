//! Building graphs. Constants fold and equal subexpressions merge as nodes are added.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::expr::{Binary, CutQuantity, Deps, External, Formula, Id, Op, Unary, Var};

#[derive(Default)]
struct Store {
    ops: Vec<Op>,
    deps: Vec<Deps>,
    known: HashMap<Op, Id>,
    externals: Vec<External>,
}

/// An arena of nodes that only grows.
#[derive(Default)]
pub struct Graph(RefCell<Store>);

/// A node together with its graph, so that formulas can be written with operators.
#[derive(Clone, Copy)]
pub struct Node<'g> {
    pub graph: &'g Graph,
    pub id: Id,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// The medium on the sides of a surface, as far as it decides the weights of a mean across that.
#[derive(Clone, Copy)]
pub struct Sides<'g> {
    /// The range of a coefficient whose mean must stay positive, such as the eigenvalues of ε. The kernel without
    /// moments has negative weights, and is used as far as this range allows; not at all if `least` is zero.
    pub least: Node<'g>,
    pub greatest: Node<'g>,
    /// Across a jump that moves at v, E − vB and H − vD are continuous in place of E and H. The mean that keeps
    /// them so is weighted by 1/(1 − v²n²); this is that n², or zero.
    pub index_squared: Node<'g>,
    /// 1 in a region, such as a perfect conductor, that keeps what lies in it and behind it out of the mean.
    pub hidden: Node<'g>,
}

impl<'g> Sides<'g> {
    pub(in crate::expr) fn of(graph: &'g Graph, ids: [Id; 4]) -> Sides<'g> {
        let [least, greatest, index_squared, hidden] = ids.map(|id| graph.node(id));
        Sides { least, greatest, index_squared, hidden }
    }

    /// For weights that are never negative.
    pub fn positive(hidden: Node<'g>) -> Sides<'g> {
        let zero = hidden.graph.constant(0.0);
        Sides { least: zero, greatest: zero, index_squared: zero, hidden }
    }
}

impl Graph {
    pub fn size(&self) -> usize {
        self.0.borrow().ops.len()
    }

    pub fn node(&self, id: Id) -> Node<'_> {
        Node { graph: self, id }
    }

    pub fn constant(&self, value: f64) -> Node<'_> {
        self.intern(Op::Const(value.to_bits()))
    }

    pub fn var(&self, var: Var) -> Node<'_> {
        self.intern(Op::Var(var))
    }

    pub fn input(&self, index: usize) -> Node<'_> {
        self.var(Var::Input(index))
    }

    pub fn sum<'g>(&'g self, terms: impl IntoIterator<Item = Node<'g>>) -> Node<'g> {
        terms.into_iter().fold(self.constant(0.0), |sum, term| sum + term)
    }

    /// `external` as a function of `variables`; it sees zero for the others.
    pub fn call(&self, external: &External, variables: &[Var]) -> Node<'_> {
        let argument = |var| if variables.contains(&var) { self.var(var) } else { self.constant(0.0) };
        self.apply(external, &Var::OF_POINT.map(argument))
    }

    /// `external` of its first arguments; it sees zero for the others.
    pub fn apply<'g>(&'g self, external: &External, arguments: &[Node<'g>]) -> Node<'g> {
        let arguments = std::array::from_fn(|slot| arguments.get(slot).map_or(self.constant(0.0).id, |node| node.id));
        self.intern(Op::Call(self.register(external), arguments))
    }

    /// Copies a formula in, and returns its first output.
    pub fn import(&self, formula: &Formula) -> Node<'_> {
        let mut ids: Vec<Id> = Vec::with_capacity(formula.ops.len());
        for op in &formula.ops {
            let op = match op.map(|id| ids[id.index()]) {
                Op::Call(index, arguments) => Op::Call(self.register(&formula.externals[index]), arguments),
                op => op,
            };
            ids.push(self.add(op).id);
        }
        self.node(ids[formula.outputs[0].index()])
    }

    /// Copies `outputs`, and all that they need, out.
    pub fn extract(&self, outputs: &[Node]) -> Formula {
        let (store, order) = (self.0.borrow(), self.reachable(outputs));
        let local = |id: Id| Id(order.partition_point(|&other| other < id) as u32);
        Formula {
            ops: order.iter().map(|id| store.ops[id.index()].map(local)).collect(),
            outputs: outputs.iter().map(|node| local(node.id)).collect(),
            externals: store.externals.clone(),
        }
    }

    /// `outputs` and all that they are built from, operands first.
    pub fn reachable(&self, outputs: &[Node]) -> Vec<Id> {
        let store = self.0.borrow();
        let mut wanted = vec![false; outputs.iter().map(|node| node.id.index() + 1).max().unwrap_or(0)];
        outputs.iter().for_each(|node| wanted[node.id.index()] = true);
        for index in (0..wanted.len()).rev() {
            if wanted[index] {
                store.ops[index].for_operands(|id| wanted[id.index()] = true);
            }
        }
        (0..wanted.len()).filter(|&index| wanted[index]).map(|index| Id(index as u32)).collect()
    }

    pub(in crate::expr) fn externals(&self) -> Vec<External> {
        self.0.borrow().externals.clone()
    }

    pub(in crate::expr) fn external(&self, index: usize) -> External {
        self.0.borrow().externals[index].clone()
    }

    fn register(&self, external: &External) -> usize {
        let externals = &mut self.0.borrow_mut().externals;
        externals.iter().position(|known| known == external).unwrap_or_else(|| {
            externals.push(external.clone());
            externals.len() - 1
        })
    }

    /// Adds an operation, or something simpler that equals it.
    pub(in crate::expr) fn add(&self, op: Op) -> Node<'_> {
        let node = |id| self.node(id);
        match op {
            Op::Unary(function, a) => node(a).apply(function),
            Op::Binary(function, a, b) => node(a).combine(function, node(b)),
            Op::Select(condition, a, b) => node(condition).select(node(a), node(b)),
            Op::Cut { quantity, value, integrand, sides } => {
                node(value).or_at_surfaces(quantity, node(integrand), Sides::of(self, sides))
            }
            _ => self.intern(op),
        }
    }

    fn intern(&self, op: Op) -> Node<'_> {
        let store = &mut *self.0.borrow_mut();
        let id = *store.known.entry(op).or_insert_with(|| {
            let mut deps = if let Op::Var(var) = op { Deps::of(var) } else { Deps::NONE };
            op.for_operands(|id| deps = deps | store.deps[id.index()]);
            if let Op::Root { .. } = op {
                deps = deps.without(Deps::UNKNOWN) | Deps::INPUT;
            }
            store.ops.push(op);
            store.deps.push(deps);
            Id(store.ops.len() as u32 - 1)
        });
        self.node(id)
    }
}

impl<'g> Node<'g> {
    pub fn op(self) -> Op {
        self.graph.0.borrow().ops[self.id.index()]
    }

    pub fn deps(self) -> Deps {
        self.graph.0.borrow().deps[self.id.index()]
    }

    pub fn value(self) -> Option<f64> {
        if let Op::Const(bits) = self.op() { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn is(self, value: f64) -> bool {
        self.value() == Some(value)
    }

    pub fn formula(self) -> Formula {
        self.graph.extract(&[self])
    }

    /// This node and all that it is built from, operands first.
    pub fn parts(self) -> impl Iterator<Item = Node<'g>> {
        self.graph.reachable(&[self]).into_iter().map(move |id| self.graph.node(id))
    }

    /// The conditions and roundings in this formula that vary in space.
    pub fn spatial_switches(self) -> impl Iterator<Item = Node<'g>> {
        self.parts().filter(|part| part.op().is_switch() && part.deps().meets(Deps::SPACE))
    }

    pub fn apply(self, function: Unary) -> Node<'g> {
        match (function, self.op()) {
            (_, Op::Const(bits)) => self.graph.constant(function.apply(f64::from_bits(bits))),
            (Unary::Neg, Op::Unary(Unary::Neg, inner)) => self.graph.node(inner),
            (Unary::Square | Unary::Abs, Op::Unary(Unary::Neg | Unary::Abs, inner)) => {
                self.graph.node(inner).apply(function)
            }
            _ => self.graph.intern(Op::Unary(function, self.id)),
        }
    }

    pub fn combine(self, function: Binary, other: Node<'g>) -> Node<'g> {
        use Binary::*;
        let (graph, a, b) = (self.graph, self, other);
        match (function, a.value(), b.value()) {
            (_, Some(a), Some(b)) => graph.constant(function.apply(a, b)),
            (Add, Some(0.0), _) | (Mul | Chain, Some(1.0), _) | (Mul | Chain, _, Some(0.0)) => b,
            (Add | Sub, _, Some(0.0)) | (Mul | Chain | Div | Pow, _, Some(1.0)) | (Mul | Chain | Div, Some(0.0), _) => {
                a
            }
            (Sub, Some(0.0), _) | (Mul | Chain, Some(-1.0), _) => -b,
            (Mul | Chain, _, Some(-1.0)) => -a,
            (Pow, _, Some(0.5)) => a.sqrt(),
            (Pow, _, Some(n)) if n.fract() == 0.0 && n.abs() <= 64.0 => a.power(n as i32),
            (Mul, ..) if a == b => a.square(),
            (Min | Max, ..) if a == b => a,
            (Add | Mul | Chain, ..) => graph.intern(Op::Binary(function, a.id.min(b.id), a.id.max(b.id))),
            _ => graph.intern(Op::Binary(function, a.id, b.id)),
        }
    }

    fn power(self, n: i32) -> Node<'g> {
        match n {
            ..0 => self.power(-n).recip(),
            0 => self.graph.constant(1.0),
            1 => self,
            _ if n % 2 == 0 => self.power(n / 2).square(),
            _ => self.power(n - 1) * self,
        }
    }

    /// `yes` where this condition, which is 1 or 0, holds; `no` elsewhere.
    pub fn select(self, yes: Node<'g>, no: Node<'g>) -> Node<'g> {
        let node = |id| self.graph.node(id);
        if let Op::Select(inner, both, otherwise) = yes.op()
            && otherwise == no.id
            && !(no.is(0.0) || node(both).is(0.0))
        {
            return self.and(node(inner)).select(node(both), no);
        }
        match (self.op(), no.op()) {
            (Op::Const(_), _) => {
                if self.is(0.0) {
                    no
                } else {
                    yes
                }
            }
            _ if yes == no => yes,
            _ if yes.is(1.0) && no.is(0.0) => self,
            (Op::Select(inner, a, b), _) if node(a).is(0.0) && node(b).is(1.0) => node(inner).select(no, yes),
            // Many shapes of one modulated material become one mask, which is sampled once.
            (_, Op::Select(other, same, rest)) if same == yes.id && yes.value().is_none() => {
                self.or(node(other)).select(yes, node(rest))
            }
            _ => self.graph.intern(Op::Select(self.id, yes.id, no.id)),
        }
    }

    pub fn and(self, other: Node<'g>) -> Node<'g> {
        self.select(other, self.graph.constant(0.0))
    }

    pub fn or(self, other: Node<'g>) -> Node<'g> {
        self.select(self.graph.constant(1.0), other)
    }

    pub fn less(self, other: Node<'g>) -> Node<'g> {
        self.combine(Binary::Less, other)
    }

    pub fn min(self, other: Node<'g>) -> Node<'g> {
        self.combine(Binary::Min, other)
    }

    pub fn square(self) -> Node<'g> {
        self.apply(Unary::Square)
    }

    pub fn sqrt(self) -> Node<'g> {
        self.apply(Unary::Sqrt)
    }

    pub fn recip(self) -> Node<'g> {
        self.graph.constant(1.0) / self
    }

    /// −1, 0 or 1.
    pub fn sign(self) -> Node<'g> {
        let zero = self.graph.constant(0.0);
        zero.less(self) - self.less(zero)
    }

    /// See [`Op::Cut`]. Means have positive weights.
    pub fn or_at_jumps(self, quantity: CutQuantity, integrand: Node<'g>) -> Node<'g> {
        self.or_at_surfaces(quantity, integrand, Sides::positive(self.graph.constant(0.0)))
    }

    /// See [`Op::Cut`].
    pub fn or_at_surfaces(self, quantity: CutQuantity, integrand: Node<'g>, sides: Sides<'g>) -> Node<'g> {
        // An integrand that reads the normal has a meaning only at the surfaces of the sides.
        let is_oriented = || integrand.parts().any(|part| matches!(part.op(), Op::Var(Var::Normal(_))));
        let jumping = if is_oriented() { sides.greatest } else { integrand };
        if jumping.spatial_switches().next().is_none() {
            return self;
        }
        let moves = jumping.spatial_switches().any(|switch| switch.deps().meets(Deps::TIME));
        let zero = self.graph.constant(0.0);
        let [index_squared, hidden] = if moves { [sides.index_squared, zero] } else { [zero, sides.hidden] };
        let sides = [sides.least.id, sides.greatest.id, index_squared.id, hidden.id];
        self.graph.intern(Op::Cut { quantity, value: self.id, integrand: integrand.id, sides })
    }

    /// This formula with some of its nodes replaced. `replace` sees each node with its operands already rebuilt.
    pub fn rewrite(self, mut replace: impl FnMut(Op) -> Option<Node<'g>>) -> Node<'g> {
        let mut rebuilt: HashMap<Id, Id> = HashMap::new();
        for part in self.parts() {
            let op = part.op().map(|id| rebuilt[&id]);
            let same = op == part.op();
            let new = replace(op).unwrap_or_else(|| if same { part } else { self.graph.add(op) });
            rebuilt.insert(part.id, new.id);
        }
        self.graph.node(rebuilt[&self.id])
    }

    pub fn substitute(self, var: Var, replacement: Node<'g>) -> Node<'g> {
        self.rewrite(|op| (op == Op::Var(var)).then_some(replacement))
    }
}

macro_rules! operators {
    ($($trait:ident::$method:ident),*) => {$(
        impl<'g> std::ops::$trait for Node<'g> {
            type Output = Node<'g>;

            fn $method(self, other: Node<'g>) -> Node<'g> {
                self.combine(Binary::$trait, other)
            }
        }

        impl<'g> std::ops::$trait<f64> for Node<'g> {
            type Output = Node<'g>;

            fn $method(self, other: f64) -> Node<'g> {
                self.combine(Binary::$trait, self.graph.constant(other))
            }
        }
    )*};
}
operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<'g> std::ops::Neg for Node<'g> {
    type Output = Node<'g>;

    fn neg(self) -> Node<'g> {
        self.apply(Unary::Neg)
    }
}
