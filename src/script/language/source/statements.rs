//! Decides where a statement that begins with `if`, `switch` or braces ends.
//!
//! Rhai ends it at the closing brace, so in `if a { 2 } else { 1 } + 0.1` it drops the `if` and gives
//! 0.1. This pass puts such a construct in brackets when it is an operand. A sign may just as well begin
//! the next statement, as in `if a { return 1; } -x`. What the branches end in tells the two apart, and
//! where that leaves doubt, the layout does.

use super::constructs::{Endings, JUMPS, actions, bodies};
use super::lexer::{DEEPEST, Kind, Token, Tree, walk, word};
use super::loops::{self, Remark};
use super::rewrite::{call, ends_operand, group, is_assignment, is_map, leaf, parameters_end};
use crate::model::Problem;

/// What can follow an operand, but cannot begin a statement.
const CONTINUING: [&str; 20] =
    ["*", "/", "%", "**", "<", "<=", ">", ">=", "==", "!=", "&&", "&", "??", "in", "!in", "<<", ">>", ".", "?.", "?["];

/// What Rhai expects next.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Statement,
    /// One statement that no other can follow: the body of a closure, or the action of an arm.
    Body,
    Operand,
}

/// The trees of the script `text` with every statement's end made plain, and what is doubtful in them.
pub fn delimit(text: &str, trees: &[Tree]) -> (Vec<Tree>, Vec<Remark>) {
    let mut pass = Pass { text, remarks: Vec::new(), depth: 0 };
    (pass.sequence(trees, Expected::Statement), pass.remarks)
}

struct Pass<'a> {
    text: &'a str,
    remarks: Vec<Remark>,
    /// How many sequences are open.
    depth: usize,
}

impl Pass<'_> {
    fn sequence(&mut self, items: &[Tree], mut expected: Expected) -> Vec<Tree> {
        if self.depth > 2 * DEEPEST {
            return items.to_vec();
        }
        self.depth += 1;
        let (mut out, mut index) = (Vec::new(), 0);
        while let Some(item) = items.get(index) {
            // Braces after a name or a bracket are the body of `fn`, `do` or the like.
            let is_body = item.word() == "{"
                && expected == Expected::Operand
                && out.last().is_some_and(|last: &Tree| last.word() == "(" || last.first().kind != Kind::Symbol);
            if let Some(bodies) = bodies(items, index).filter(|_| !is_body) {
                let end = bodies[bodies.len() - 1] + 1;
                let construct = self.construct(items, index, &bodies);
                // After a missing semicolon, brackets would make a call.
                let is_stray = expected == Expected::Operand && follows_operand(&out);
                out.extend(if is_stray { construct } else { self.placed(construct, &items[end..], expected) });
                let is_statement = word(&out, out.len() - 1) == "{" && expected == Expected::Statement;
                (index, expected) = (end, if is_statement { Expected::Statement } else { Expected::Operand });
            } else if matches!(item.word(), "|" | "||") && (expected != Expected::Operand || !follows_operand(&out)) {
                let end = parameters_end(items, index);
                out.extend_from_slice(&items[index..end]);
                (index, expected) = (end, Expected::Body);
            } else {
                out.push(self.tree(item));
                if word(items, index.wrapping_sub(1)) == "do" {
                    self.remarks.extend(loops::shared_counter(item.items()));
                }
                let ends_statement = item.word() == ";" || is_body;
                (index, expected) = (index + 1, if ends_statement { Expected::Statement } else { Expected::Operand });
            }
        }
        self.depth -= 1;
        out
    }

    fn tree(&mut self, tree: &Tree) -> Tree {
        let is_block = matches!(tree.word(), "{" | "${") && !is_map(tree);
        tree.holding(self.sequence(tree.items(), if is_block { Expected::Statement } else { Expected::Operand }))
    }

    /// The construct that begins at `start`, with its heads and bodies passed over.
    fn construct(&mut self, items: &[Tree], start: usize, bodies: &[usize]) -> Vec<Tree> {
        let (mut out, mut from) = (Vec::new(), start);
        for &at in bodies {
            let head = (from + 1 + usize::from(word(items, from) == "else" && word(items, from + 1) == "if")).min(at);
            out.extend_from_slice(&items[from..head]);
            out.extend(self.sequence(&items[head..at], Expected::Operand));
            let body = &items[at];
            out.push(match word(items, start) {
                "switch" => body.holding(self.arms(body.items())),
                "for" => loops::with_own_variables(&items[head], self.tree(body)),
                "while" | "loop" => {
                    self.remarks.extend(loops::shared_counter(body.items()));
                    self.tree(body)
                }
                _ => self.tree(body),
            });
            from = at + 1;
        }
        out
    }

    fn arms(&mut self, arms: &[Tree]) -> Vec<Tree> {
        let (mut out, mut from) = (Vec::new(), 0);
        for action in actions(arms) {
            let guard = (from..action.start).find(|&at| word(arms, at) == "if").unwrap_or(action.start);
            out.extend(arms[from..guard].iter().map(with_whole_numbers));
            out.extend(self.sequence(&arms[guard..action.start], Expected::Operand));
            from = action.end;
            out.extend(self.sequence(&arms[action], Expected::Body));
        }
        out.extend_from_slice(&arms[from..]);
        out
    }

    /// A construct, in brackets if it is an operand. `rest` is what follows it.
    fn placed(&mut self, construct: Vec<Tree>, rest: &[Tree], expected: Expected) -> Vec<Tree> {
        let (near, next) = (Tree::Leaf(construct[0].first().clone()), word(rest, 0));
        let (is_operand, may_be_absent) = match expected {
            Expected::Operand => (near.word() != "try", false),
            Expected::Body => (continues_body(&construct, rest), false),
            Expected::Statement if rest.is_empty() => (false, false),
            Expected::Statement => {
                let endings = Endings::of(&construct);
                let is_operand = self.continues_statement(&construct, endings, rest);
                if !is_operand && self.depth > 1 && rest.iter().any(|item| item.word() != ";") {
                    self.remarks.extend(dropped_value(&construct, endings));
                }
                (is_operand, endings.call && endings.is_complete() && matches!(next, "+" | "-" | "["))
            }
        };
        if !is_operand {
            return construct;
        }
        let inside = if near.word() == "try" { vec![group("{", construct, &near)] } else { construct };
        let (name, symbol) = (|text| leaf(Kind::Name, text, &near), |text| leaf(Kind::Symbol, text, &near));
        match (next, may_be_absent) {
            // Rhai computes an index before what is indexed, but the construct may change it.
            ("[", true) => [name("let"), name("__indexed"), symbol("=")]
                .into_iter()
                .chain(call("__operand", inside, &near))
                .chain([symbol(";"), name("__indexed")])
                .collect(),
            (_, true) => call("__operand", inside, &near).into(),
            ("(", _) if expected != Expected::Operand => vec![group("(", inside, &near), symbol("."), name("call")],
            _ => vec![group("(", inside, &near)],
        }
    }

    /// Whether `rest` goes on with the value of a construct that begins a statement.
    fn continues_statement(&self, construct: &[Tree], endings: Endings, rest: &[Tree]) -> bool {
        let (next, span) = (&rest[0], &rest[0].first().span);
        let gap = construct[construct.len() - 1].last().span.end..span.start;
        let on_its_line = !self.text.get(gap).is_some_and(|gap| gap.contains('\n'));
        let is_spaced = self.text[span.end..].starts_with(char::is_whitespace);
        let surely_gives = endings.value && endings.is_complete();
        let may_give = (endings.value && !endings.effect) || (endings.call && endings.is_complete());
        match next.word() {
            "+" => may_give || endings.value,
            "-" => surely_gives || (may_give && (on_its_line || is_spaced)),
            "[" => may_give && on_its_line && is_index(next),
            "(" => surely_gives && on_its_line,
            "|" | "||" => surely_gives && !endings.call,
            other => (endings.value || endings.call) && CONTINUING.contains(&other),
        }
    }
}

/// Whether `rest` goes on with the value of a construct that begins a closure's body or an arm.
fn continues_body(construct: &[Tree], rest: &[Tree]) -> bool {
    match word(rest, 0) {
        // After `|x| { .. }` these belong to the closure itself.
        "." | "(" if construct.len() == 1 => false,
        "." => !matches!(word(rest, 1), "call" | "curry"),
        other => matches!(other, "+" | "-" | "[" | "(" | "|" | "||") || CONTINUING.contains(&other),
    }
}

fn follows_operand(before: &[Tree]) -> bool {
    before.last().is_some_and(ends_operand)
}

/// Whether square brackets hold one item, as an index does.
fn is_index(brackets: &Tree) -> bool {
    !brackets.items().is_empty() && brackets.items().iter().all(|item| item.word() != ",")
}

/// The warning for an `if` or `switch` in mid-block that does nothing but give a value.
fn dropped_value(construct: &[Tree], endings: Endings) -> Option<Remark> {
    let (keyword, mut acts) = (word(construct, 0), endings.call);
    walk(construct, &mut |items, at| {
        acts |= word(items, at) == ";" || is_assignment(word(items, at)) || JUMPS.contains(&word(items, at));
    });
    (endings.value && !acts && matches!(keyword, "if" | "switch")).then(|| {
        let problem = Problem::new(format!("the value of this `{keyword}` is dropped, because more follows it"))
            .help("leave early with `return`, or keep the value with `let`");
        (problem, construct[0].first().span.clone())
    })
}

/// A pattern with `2.0` written as `2`. Rhai tells the two apart; `__concrete` does the same to the value.
fn with_whole_numbers(pattern: &Tree) -> Tree {
    match pattern {
        Tree::Leaf(token) if token.kind == Kind::Number && token.text.contains('.') => {
            let whole = token.text.parse().ok().and_then(super::lexer::whole_number);
            Tree::Leaf(Token { text: whole.map_or(token.text.clone(), |whole| whole.to_string()), ..token.clone() })
        }
        other => other.holding(other.items().iter().map(with_whole_numbers).collect()),
    }
}
