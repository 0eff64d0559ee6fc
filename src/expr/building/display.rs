//! Formulas as text, in the syntax of scripts.

use std::fmt::{self, Write};

use crate::expr::{Binary, External, Formula, Id, Op, Unary, Var};

/// Longer formulas are summed up by their size. Sharing can make the text exponentially long.
const LONGEST: usize = 160;

impl Formula {
    /// The text of the first output, with `input` as the name of the input variable.
    pub fn text(&self, input: &str) -> String {
        let mut text = String::new();
        match self.write(&mut text, self.outputs[0], 0, input, 0) {
            Ok(()) => text,
            Err(_) => format!("a formula of {} operations", self.ops.len()),
        }
    }

    /// Writes a node, in brackets if it binds less tightly than `context` asks.
    fn write(&self, out: &mut String, id: Id, context: u8, input: &str, depth: usize) -> fmt::Result {
        if out.len().max(depth) > LONGEST {
            return Err(fmt::Error);
        }
        // A form is its binding strength, a template with a `#` per operand, and what each must bind.
        let named = |name: &str, operands: &[Id]| {
            (
                9,
                format!("{name}({})", vec!["#"; operands.len()].join(", ")),
                operands.iter().map(|&id| (id, 0)).collect(),
            )
        };
        let infix = |strength: u8, symbol: &str, a: Id, b: Id| {
            (strength, format!("#{symbol}#"), vec![(a, strength), (b, strength + 1)])
        };
        let (strength, template, operands): (u8, String, Vec<(Id, u8)>) = match self.ops[id.index()] {
            Op::Const(bits) => {
                let value = f64::from_bits(bits);
                (if value < 0.0 { 4 } else { 9 }, crate::text::number(value), vec![])
            }
            Op::Var(Var::Space(axis)) => (9, ["x", "y", "z"][axis].into(), vec![]),
            Op::Var(Var::Time) => (9, "t".into(), vec![]),
            Op::Var(_) => (9, input.into(), vec![]),
            Op::Unary(Unary::Neg, a) => (4, "-#".into(), vec![(a, 5)]),
            Op::Unary(Unary::Square, a) => (5, "#^2".into(), vec![(a, 6)]),
            Op::Unary(function, a) => {
                named(Unary::NAMED.iter().find(|known| known.1 == function).map_or("", |known| known.0), &[a])
            }
            Op::Binary(function, a, b) => match function {
                Binary::Less => infix(1, " < ", a, b),
                Binary::LessEqual => infix(1, " <= ", a, b),
                Binary::Equal => infix(1, " == ", a, b),
                Binary::Add => infix(2, " + ", a, b),
                Binary::Sub => infix(2, " - ", a, b),
                Binary::Mul | Binary::Chain => infix(3, " * ", a, b),
                Binary::Div => infix(3, " / ", a, b),
                Binary::Pow => (5, "#^#".into(), vec![(a, 6), (b, 6)]),
                Binary::Atan2 => named("atan2", &[a, b]),
                Binary::Min => named("min", &[a, b]),
                Binary::Max => named("max", &[a, b]),
                Binary::CubicRoot => return Err(fmt::Error),
            },
            Op::Select(condition, a, b) => {
                let is = |id: Id, value: f64| self.ops[id.index()] == Op::Const(value.to_bits());
                match self.ops[a.index()].is_switch() && is(b, 0.0) {
                    true => (1, "# && #".into(), vec![(condition, 1), (a, 1)]),
                    false => (0, "if # { # } else { # }".into(), vec![(condition, 1), (a, 0), (b, 0)]),
                }
            }
            Op::Call(external, arguments) => match &self.externals[external] {
                External::Spline(spline, [0, 0, 0]) => named("table", &arguments[..spline.dimensions()]),
                _ => return Err(fmt::Error),
            },
            Op::Cut { .. } | Op::Root { .. } => return Err(fmt::Error),
        };
        let (open, close) = if strength < context { ("(", ")") } else { ("", "") };
        out.write_str(open)?;
        for (index, piece) in template.split('#').enumerate() {
            out.write_str(piece)?;
            if let Some(&(operand, binding)) = operands.get(index) {
                self.write(out, operand, binding, input, depth + 1)?;
            }
        }
        out.write_str(close)
    }
}
