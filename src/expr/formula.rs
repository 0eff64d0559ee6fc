//! A self-contained list of operations, evaluated at one point or bounded over a box.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Deps, External, Graph, Id, Interval, Op, Point};

#[derive(Clone, Default)]
pub struct Formula {
    pub(super) ops: Vec<Op>,
    pub(super) outputs: Vec<Id>,
    pub(super) externals: Vec<External>,
}

impl Formula {
    pub fn constant(value: f64) -> Formula {
        Graph::default().constant(value).formula()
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
        values.clear();
        for op in &self.ops {
            let of = |id: Id| values[id.index()];
            values.push(match *op {
                Op::Const(bits) => f64::from_bits(bits),
                Op::Var(var) => var.slot().map_or(f64::NAN, |slot| point[slot]),
                Op::Unary(function, a) => function.apply(of(a)),
                Op::Binary(function, a, b) => function.apply(of(a), of(b)),
                Op::Select(condition, a, b) => of(if of(condition) != 0.0 { a } else { b }),
                Op::Call(external, arguments) => self.externals[external].at(&arguments.map(of)),
                Op::Cut { value, .. } => of(value),
                Op::Root { .. } => f64::NAN,
            });
        }
        self.outputs.first().map_or(f64::NAN, |id| values[id.index()])
    }

    /// Leaves bounds on every node in `bounds`, and returns those of the first output.
    pub fn bound(&self, region: &[Interval; 5], bounds: &mut Vec<Interval>) -> Interval {
        bounds.clear();
        for op in &self.ops {
            let of = |id: Id| bounds[id.index()];
            bounds.push(match *op {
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
            });
        }
        self.outputs.first().map_or(Interval::ALL, |id| bounds[id.index()])
    }

    /// The positions of the conditions and roundings.
    pub(super) fn switches(&self) -> impl Iterator<Item = usize> {
        (0..self.ops.len()).filter(|&index| self.ops[index].is_switch())
    }

    /// Writes into `narrow` what is left of this formula in a region with the given `bounds`:
    /// settled switches become constants, and branches that are not taken go.
    pub(super) fn narrow(&self, bounds: &[Interval], narrow: &mut Formula, renumbered: &mut Vec<Option<Id>>) {
        let settled = |index: usize| match self.ops[index] {
            op if op.is_switch() && bounds[index].is_point() => Ok(Op::Const(bounds[index].low.to_bits())),
            Op::Select(condition, a, b) if bounds[condition.index()].is_point() => {
                Err(if bounds[condition.index()].low != 0.0 { a } else { b })
            }
            op => Ok(op),
        };
        renumbered.clear();
        renumbered.resize(self.ops.len(), None);
        self.outputs.iter().for_each(|&id| renumbered[id.index()] = Some(id));
        for index in (0..self.ops.len()).rev() {
            if renumbered[index].is_some() {
                let mut keep = |id: Id| renumbered[id.index()] = Some(id);
                match settled(index) {
                    Ok(op) => op.for_operands(keep),
                    Err(taken) => keep(taken),
                }
            }
        }
        narrow.ops.clear();
        for index in 0..self.ops.len() {
            if renumbered[index].is_some() {
                renumbered[index] = match settled(index) {
                    Ok(op) => {
                        narrow.ops.push(op.map(|id| renumbered[id.index()].unwrap_or(id)));
                        Some(Id(narrow.ops.len() as u32 - 1))
                    }
                    Err(taken) => renumbered[taken.index()],
                };
            }
        }
        narrow.outputs.clear();
        narrow.outputs.extend(self.outputs.iter().filter_map(|id| renumbered[id.index()]));
        narrow.externals.clone_from(&self.externals);
    }
}
