//! Tells which branch of a formula holds at a place.

use std::sync::Arc;

use crate::expr::{Binary, External, Formula, Id, Interval, Op, Var};

#[inline]
pub(in crate::expr) fn mix(a: u64, b: u64) -> u64 {
    let product = (a.rotate_left(23) ^ b).wrapping_add(0x2545_f491).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}

impl Formula {
    /// A number that is the same for formulas that were built alike, in whatever graph. A switch whose `bounds` are
    /// a point counts as that constant, and a branch that is then not taken does not count.
    /// Functions outside the graph count by their addresses, so the number holds only while those live.
    pub(in crate::expr) fn fingerprint(&self, bounds: &[Interval], marks: &mut Vec<u64>) -> u64 {
        let settled = |index: usize| bounds.get(index).filter(|range| range.is_point()).map(|range| range.low + 0.0);
        marks.clear();
        for (index, &op) in self.ops.iter().enumerate() {
            let of = |id: Id| marks[id.index()];
            let all = |kind: u64, operands: &[Id]| operands.iter().fold(kind, |mark, &id| mix(mark, of(id)));
            marks.push(match (op, settled(index)) {
                (_, Some(value)) if op.is_switch() => mix(1, value.to_bits()),
                (Op::Const(bits), _) => mix(1, bits),
                (Op::Var(Var::Space(axis)), _) => mix(2, axis as u64),
                (Op::Var(Var::Input(input)), _) => mix(3, input as u64),
                (Op::Var(Var::Normal(axis)), _) => mix(4, axis as u64),
                (Op::Var(Var::Time | Var::Unknown), _) => mix(5, 0),
                (Op::Unary(function, a), _) => all(100 + function as u64, &[a]),
                (Op::Binary(function @ (Binary::Add | Binary::Mul), a, b), _) => {
                    mix(mix(200 + function as u64, of(a).min(of(b))), of(a).max(of(b)))
                }
                (Op::Binary(function, a, b), _) => all(200 + function as u64, &[a, b]),
                (Op::Select(condition, a, b), _) => match settled(condition.index()) {
                    Some(value) => of(if value != 0.0 { a } else { b }),
                    None => all(6, &[condition, a, b]),
                },
                (Op::Call(external, arguments), _) => all(address(&self.externals[external]), &arguments),
                (Op::Cut { value, .. } | Op::Root { guess: value, .. }, _) => all(7, &[value]),
            });
        }
        self.outputs.iter().fold(0, |mark, id| mix(mark, marks[id.index()]))
    }
}

fn address(external: &External) -> u64 {
    match external {
        External::Opaque(function) => Arc::as_ptr(function).addr() as u64,
        External::Spline(spline, _) => Arc::as_ptr(spline).addr() as u64,
        External::Series(series, _) => Arc::as_ptr(series).addr() as u64,
    }
}
