//! A self-contained list of operations, evaluated at one point or bounded over a box.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::expr::{Deps, External, Id, Interval, Op, Point, Var};

#[derive(Clone, Default)]
pub struct Formula {
    pub(in crate::expr) ops: Vec<Op>,
    pub(in crate::expr) outputs: Vec<Id>,
    pub(in crate::expr) externals: Vec<External>,
}

impl Formula {
    pub fn constant(value: f64) -> Formula {
        Formula { ops: vec![Op::Const(value.to_bits())], outputs: vec![Id(0)], externals: Vec::new() }
    }

    pub fn as_constant(&self) -> Option<f64> {
        if let [Op::Const(bits)] = self.ops[..] { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.as_constant() == Some(0.0)
    }

    pub fn deps(&self) -> Deps {
        let of = |op: &Op| if let Op::Var(var) = *op { Deps::of(var) } else { Deps::NONE };
        self.ops.iter().fold(Deps::NONE, |deps, op| deps | of(op))
    }

    /// Whether its outputs see the position only through conditions and roundings.
    pub fn is_uniform_between_jumps(&self) -> bool {
        let mut varies = Vec::with_capacity(self.ops.len());
        for op in &self.ops {
            let mut own = matches!(op, Op::Var(Var::Space(_)));
            op.for_operands(|id| own |= varies[id.index()]);
            varies.push(own && !op.is_switch());
        }
        !self.outputs.iter().any(|id| varies[id.index()])
    }

    /// Whether part of it is an [`External::Opaque`].
    pub fn is_opaque(&self) -> bool {
        self.ops.iter().any(|op| matches!(*op, Op::Call(external, _) if self.externals[external].is_opaque()))
    }

    /// The same for formulas that were built alike.
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.ops.hash(&mut hasher);
        hasher.finish()
    }

    /// The first output at one point.
    pub fn at(&self, point: &Point) -> f64 {
        self.evaluate(point, &mut Vec::new())
    }

    /// Leaves the value of every node in `values`, and returns the first output.
    pub fn evaluate(&self, point: &Point, values: &mut Vec<f64>) -> f64 {
        values.resize(self.ops.len(), 0.0);
        let values = &mut values[..self.ops.len()];
        for (index, op) in self.ops.iter().enumerate() {
            let of = |id: Id| values[id.index()];
            values[index] = match *op {
                Op::Const(bits) => f64::from_bits(bits),
                Op::Var(var) => var.slot().map_or(f64::NAN, |slot| point[slot]),
                Op::Unary(function, a) => function.apply(of(a)),
                Op::Binary(function, a, b) => function.apply(of(a), of(b)),
                Op::Select(condition, a, b) => of(if of(condition) != 0.0 { a } else { b }),
                Op::Call(external, arguments) => self.externals[external].at(&arguments.map(of)),
                Op::Cut { value, .. } => of(value),
                Op::Root { .. } => f64::NAN,
            };
        }
        self.outputs.first().map_or(f64::NAN, |id| values[id.index()])
    }

    /// Leaves bounds on every node in `bounds`, and returns those of the first output.
    pub fn bound(&self, region: &[Interval; 5], bounds: &mut Vec<Interval>) -> Interval {
        bounds.resize(self.ops.len(), Interval::ALL);
        let bounds = &mut bounds[..self.ops.len()];
        for (index, op) in self.ops.iter().enumerate() {
            let of = |id: Id| bounds[id.index()];
            bounds[index] = match *op {
                Op::Const(bits) => Interval::at(f64::from_bits(bits)),
                Op::Var(var) => var.slot().map_or(Interval::ALL, |slot| region[slot]),
                Op::Unary(function, a) => of(a).unary(function),
                Op::Binary(function, a, b) => of(a).binary(function, of(b)),
                Op::Select(condition, a, b) if of(condition).is_point() => {
                    of(if of(condition).low != 0.0 { a } else { b })
                }
                Op::Select(_, a, b) => of(a).hull(of(b)),
                Op::Call(external, arguments) => self.externals[external].bound(&arguments.map(of)),
                Op::Cut { .. } | Op::Root { .. } => Interval::ALL,
            };
        }
        self.outputs.first().map_or(Interval::ALL, |id| bounds[id.index()])
    }

    /// Whether any of its conditions may switch within a region.
    pub fn may_switch(&self, region: &[Interval; 5], bounds: &mut Vec<Interval>) -> bool {
        self.bound(region, bounds);
        self.switches().any(|switch| !bounds[switch].is_point())
    }

    /// The positions of the conditions and roundings.
    pub(in crate::expr) fn switches(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.ops.len()).filter(|&index| self.ops[index].is_switch())
    }
}
