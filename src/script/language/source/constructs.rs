//! The forms that end in braces (`if`, `switch`, loops, `try` and blocks): how far each reaches, and
//! what its branches give.

use std::ops::{BitOr, Range};

use super::lexer::{Tree, walk, word};
use super::rewrite::{is_assignment, is_map};
use crate::expr::Unary;

/// Keywords that a head and then a body follow.
const HEADED: [&str; 5] = ["if", "switch", "for", "while", "loop"];
pub const JUMPS: [&str; 4] = ["return", "throw", "break", "continue"];
/// Operators that nobody applies for an effect.
const COMPUTING: [&str; 12] = ["+", "-", "*", "/", "%", "**", "<", "<=", ">", ">=", "==", "!="];
/// Functions that nobody calls for an effect, beside the elementary ones of one argument.
const FORMULAS: [&str; 16] = [
    "log",
    "log2",
    "pow",
    "min",
    "max",
    "atan2",
    "hypot",
    "mod",
    "clamp",
    "sign",
    "sech",
    "sinc",
    "erfc",
    "heaviside",
    "smoothstep",
    "tanh_step",
];

/// Where the bodies are of the construct that begins at `start`, if one does. It ends with the last.
pub fn bodies(items: &[Tree], start: usize) -> Option<Vec<usize>> {
    let mut found = vec![match word(items, start) {
        "{" if !is_map(&items[start]) => start,
        "try" if word(items, start + 1) == "{" => start + 1,
        keyword if HEADED.contains(&keyword) => body_after(items, start)?,
        _ => return None,
    }];
    loop {
        let next = found[found.len() - 1] + 1;
        match (word(items, start), word(items, next), word(items, next + 1)) {
            ("if", "else", "if") => found.push(body_after(items, next + 1)?),
            ("if", "else", "{") => return Some([found, vec![next + 1]].concat()),
            ("try", "catch", _) => return Some([found, vec![body_after(items, next)?]].concat()),
            _ => return Some(found),
        }
    }
}

/// The body of the keyword at `start`. Its head may hold constructs with bodies of their own.
fn body_after(items: &[Tree], start: usize) -> Option<usize> {
    let mut waiting = 1;
    for at in start + 1..items.len() {
        match word(items, at) {
            ";" | "," | "=>" => break,
            "{" if COMPUTING.contains(&word(items, at - 1)) || matches!(word(items, at - 1), "&&" | "||" | "??") => {}
            "{" if waiting == 1 => return Some(at),
            "{" => waiting -= 1,
            "else" if word(items, at + 1) == "{" => waiting += 1,
            keyword if HEADED.contains(&keyword) => waiting += 1,
            _ => {}
        }
    }
    None
}

/// Just past the construct that begins at `start`.
fn end(items: &[Tree], start: usize) -> Option<usize> {
    Some(bodies(items, start)?.last()? + 1)
}

/// Where the action of each arm lies in the body of a `switch`. A comma is optional after braces.
pub fn actions(arms: &[Tree]) -> Vec<Range<usize>> {
    let arrows: Vec<usize> = (0..arms.len()).filter(|&at| word(arms, at) == "=>").collect();
    let action = |(index, arrow): (usize, &usize)| {
        let start = arrow + 1;
        let Some(&next) = arrows.get(index + 1) else {
            return start..arms.len() - usize::from(word(arms, arms.len() - 1) == ",");
        };
        let comma = (start..next).rfind(|&at| word(arms, at) == ",");
        start..comma.or_else(|| end(&arms[..next], start)).unwrap_or(next)
    };
    arrows.iter().enumerate().map(action).collect()
}

/// How the branches of a construct end. One that jumps away counts as none of these.
#[derive(Clone, Copy)]
pub struct Endings {
    /// Some branch ends in a value, such as `2 * x`.
    pub value: bool,
    /// Some branch ends in a call, which may be made for its value or for its effect.
    pub call: bool,
    /// Some branch ends in an assignment, a loop, or a call with a semicolon.
    pub effect: bool,
    /// Some branch is empty or missing.
    pub gap: bool,
}

const NONE: Endings = Endings { value: false, call: false, effect: false, gap: false };
const VALUE: Endings = Endings { value: true, ..NONE };
const CALL: Endings = Endings { call: true, ..NONE };
const EFFECT: Endings = Endings { effect: true, ..NONE };
const GAP: Endings = Endings { gap: true, ..NONE };

impl BitOr for Endings {
    type Output = Endings;

    fn bitor(self, other: Endings) -> Endings {
        Endings {
            value: self.value | other.value,
            call: self.call | other.call,
            effect: self.effect | other.effect,
            gap: self.gap | other.gap,
        }
    }
}

impl Endings {
    /// Whether every branch that ends at all may give a value.
    pub fn is_complete(self) -> bool {
        !self.effect && !self.gap
    }

    /// `construct` is one whole construct.
    pub fn of(construct: &[Tree]) -> Endings {
        let bodies = bodies(construct, 0).unwrap_or_default();
        let Some(&last) = bodies.last() else { return GAP };
        let inside = construct[last].items();
        let branches = || bodies.iter().map(|&body| Endings::of_block(construct[body].items()));
        match word(construct, 0) {
            "switch" => actions(inside).into_iter().map(|at| Endings::of_block(&inside[at])).fold(NONE, BitOr::bitor),
            "for" | "while" | "loop" if breaks_with_value(inside) => CALL,
            "for" | "while" | "loop" => EFFECT,
            "if" if word(construct, last - 1) != "else" => branches().fold(GAP, BitOr::bitor),
            // Rhai's `catch` gives nothing, whatever it ends in.
            "try" => branches().fold(GAP, BitOr::bitor),
            _ => branches().fold(NONE, BitOr::bitor),
        }
    }

    fn of_block(statements: &[Tree]) -> Endings {
        let mut last = statements.split(|item| item.word() == ";").rfind(|part| !part.is_empty()).unwrap_or(&[]);
        while let Some(end) = end(last, 0) {
            if end == last.len() {
                return Endings::of(last);
            }
            last = &last[end..];
        }
        let has = |test: fn(&str) -> bool| last.iter().any(|item| test(item.word()));
        match last {
            [] => GAP,
            [unit] if unit.word() == "(" && unit.items().is_empty() => GAP,
            [first, ..] if JUMPS.contains(&first.word()) => NONE,
            [first, ..] if matches!(first.word(), "|" | "||") => VALUE,
            [first, ..] if matches!(first.word(), "let" | "const" | "do" | "import") || has(is_assignment) => EFFECT,
            _ if has(|word| COMPUTING.contains(&word)) => VALUE,
            [.., function, arguments] if arguments.word() == "(" && !is_formula(function.word()) => {
                if word(statements, statements.len() - 1) == ";" { EFFECT } else { CALL }
            }
            _ => VALUE,
        }
    }
}

fn is_formula(function: &str) -> bool {
    FORMULAS.contains(&function) || Unary::NAMED.iter().any(|entry| entry.0 == function)
}

fn breaks_with_value(body: &[Tree]) -> bool {
    let mut found = false;
    walk(body, &mut |items, at| {
        found |= word(items, at) == "break" && items.get(at + 1).is_some_and(|next| !matches!(next.word(), ";" | ","));
    });
    found
}
