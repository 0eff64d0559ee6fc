//! What a node of a graph is, and what it depends on.

use std::ops::BitOr;

use crate::expr::{Binary, Unary};

/// A node's position. Operands always come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(in crate::expr) u32);

impl Id {
    pub(in crate::expr) fn index(self) -> usize {
        self.0 as usize
    }
}

/// x, y, z, t and the first input.
pub type Point = [f64; 5];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    /// x, y or z.
    Space(usize),
    Time,
    /// A row of values that the caller supplies.
    Input(usize),
    /// A component of the surface's unit normal, within the integrand of an [`Op::Cut`].
    Normal(usize),
    /// The variable that an [`Op::Root`] solves for.
    Unknown,
}

impl Var {
    /// The variables of a [`Point`], in its order.
    pub const OF_POINT: [Var; 5] = [Var::Space(0), Var::Space(1), Var::Space(2), Var::Time, Var::Input(0)];

    #[inline]
    pub(in crate::expr) fn slot(self) -> Option<usize> {
        match self {
            Var::Space(axis) => Some(axis),
            Var::Time => Some(3),
            Var::Input(0) => Some(4),
            Var::Input(_) | Var::Normal(_) | Var::Unknown => None,
        }
    }
}

/// A set of the kinds of variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Deps(u8);

impl Deps {
    pub const NONE: Deps = Deps(0);
    pub const SPACE: Deps = Deps(7);
    pub const TIME: Deps = Deps(8);
    pub const INPUT: Deps = Deps(16);
    pub const UNKNOWN: Deps = Deps(32);

    pub fn of(var: Var) -> Deps {
        match var {
            Var::Space(axis) => Deps(1 << axis),
            Var::Time => Deps::TIME,
            Var::Input(_) => Deps::INPUT,
            Var::Normal(_) => Deps::NONE,
            Var::Unknown => Deps::UNKNOWN,
        }
    }

    pub fn meets(self, other: Deps) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Deps) -> Deps {
        Deps(self.0 & !other.0)
    }

    pub fn has_axis(self, axis: usize) -> bool {
        self.meets(Deps::of(Var::Space(axis)))
    }

    pub fn axes(self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&axis| self.has_axis(axis))
    }
}

impl BitOr for Deps {
    type Output = Deps;

    fn bitor(self, other: Deps) -> Deps {
        Deps(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CutQuantity {
    /// The mean of the integrand.
    Mean,
    /// The same with the weights of a surface at rest, even if it moves.
    PlainMean,
    /// The mean over the point's own cell, however wide the lattice's kernel is.
    CellMean,
    /// A component of the jump's unit normal.
    Normal(usize),
    /// 1, also in cells this many further away.
    Near(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The bits of an `f64`.
    Const(u64),
    Var(Var),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// Condition, value if it is not zero, value otherwise.
    Select(Id, Id, Id),
    /// An [`crate::expr::External`], by its index, at a [`Point`].
    Call(usize, [Id; 5]),
    /// `value`, except around the jumps of `integrand`: there, `quantity`. For `sides` see `Sides`.
    Cut {
        quantity: CutQuantity,
        value: Id,
        integrand: Id,
        sides: [Id; 4],
    },
    /// The [`Var::Unknown`] ≥ 0 at which the increasing `residual` vanishes; NaN if there is none.
    Root {
        residual: Id,
        slope: Id,
        guess: Id,
    },
}

impl Op {
    /// The same operation on other operands.
    pub fn map(self, mut f: impl FnMut(Id) -> Id) -> Op {
        match self {
            Op::Const(_) | Op::Var(_) => self,
            Op::Unary(function, a) => Op::Unary(function, f(a)),
            Op::Binary(function, a, b) => Op::Binary(function, f(a), f(b)),
            Op::Select(condition, a, b) => Op::Select(f(condition), f(a), f(b)),
            Op::Call(external, arguments) => Op::Call(external, arguments.map(f)),
            Op::Cut { quantity, value, integrand, sides } => {
                Op::Cut { quantity, value: f(value), integrand: f(integrand), sides: sides.map(f) }
            }
            Op::Root { residual, slope, guess } => Op::Root { residual: f(residual), slope: f(slope), guess: f(guess) },
        }
    }

    pub fn for_operands(self, mut f: impl FnMut(Id)) {
        self.map(|id| {
            f(id);
            id
        });
    }

    /// Like [`Op::for_operands`], without integrands, which are sampled inside cells instead.
    pub(in crate::expr) fn for_sampled_operands(self, mut f: impl FnMut(Id)) {
        match self {
            Op::Cut { value, .. } => f(value),
            _ => self.for_operands(f),
        }
    }

    /// Whether the node takes discrete values, so that what uses it may jump.
    #[inline]
    pub fn is_switch(self) -> bool {
        match self {
            Op::Unary(function, _) => function.is_staircase(),
            Op::Binary(function, ..) => function.is_comparison(),
            _ => false,
        }
    }
}
