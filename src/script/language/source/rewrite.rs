//! Rewrites a script's tokens so that Rhai does what a physicist means.
//!
//! | Typed | Rhai sees | Why |
//! |---|---|---|
//! | `-x**2` | `-(x**2)` | Rhai binds the minus first |
//! | `f(x)`, for a variable f | `__callee(f, "f").call(x)` | Rhai looks only among functions |
//! | `{ key: 1 }` | `#{ key: 1 }` | Python's and JavaScript's maps |
//! | `sim.run_until(t)` | `__copy(sim).run_until(t)` | Rhai locks a captured variable during its own method call |
//! | `if`, loop and function bodies | wrapped in `__merge` | tracing joins its paths there |
//! | `switch x` | `switch __concrete(x)` | Rhai tells 2 from 2.0, and tracing would take one arm silently |
//! | `catch` | guarded | tracing would take the error of one path for that of all |

use super::lexer::{Kind, Token, Tree, walk, word};

const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "**=", "&=", "|=", "<<=", ">>="];
/// Methods that may call a closure which has captured the very object that they were called on.
const REENTRANT: [&str; 12] = [
    "every",
    "run_until",
    "run_until_decayed",
    "field",
    "error",
    "exact",
    "spectra",
    "map",
    "filter",
    "reduce",
    "some",
    "all",
];
/// Methods that are known to leave their object alone.
const HARMLESS: [&str; 6] = ["len", "call", "at", "contains", "keys", "is_empty"];
pub const KEYWORDS: [&str; 24] = [
    "let", "const", "fn", "if", "else", "for", "in", "while", "loop", "do", "until", "return", "break", "continue",
    "switch", "throw", "try", "catch", "import", "export", "as", "private", "true", "false",
];

pub fn is_assignment(word: &str) -> bool {
    ASSIGNMENTS.contains(&word)
}

/// A token that was not typed. Errors in it point at `near`.
pub fn leaf(kind: Kind, text: &str, near: &Tree) -> Tree {
    Tree::Leaf(Token { kind, text: text.into(), span: near.first().span.clone() })
}

pub fn group(open: &str, items: Vec<Tree>, near: &Tree) -> Tree {
    let bracket = |text: &str| leaf(Kind::Symbol, text, near).first().clone();
    Tree::Group { open: bracket(open), items, close: bracket(if open == "(" { ")" } else { "}" }) }
}

pub fn quoted(text: &str, near: &Tree) -> Tree {
    leaf(Kind::Text, &format!("\"{text}\""), near)
}

pub fn call(function: &str, arguments: Vec<Tree>, near: &Tree) -> [Tree; 2] {
    [leaf(Kind::Name, function, near), group("(", arguments, near)]
}

/// Whether a tree can end an operand, so that a `|` after it is no closure.
pub fn ends_operand(tree: &Tree) -> bool {
    match tree {
        Tree::Group { open, .. } => open.text != "{",
        Tree::Leaf(token) => token.kind != Kind::Symbol && !KEYWORDS[..22].contains(&token.text.as_str()),
    }
}

/// Whether a closure begins at `index`.
pub fn opens_closure(items: &[Tree], index: usize) -> bool {
    matches!(word(items, index), "|" | "||") && (index == 0 || !ends_operand(&items[index - 1]))
}

/// Just past the parameters of the closure that begins at `start`.
pub fn parameters_end(items: &[Tree], start: usize) -> usize {
    let closing = || (start + 1..items.len()).find(|&at| word(items, at) == "|");
    1 + if word(items, start) == "|" { closing().unwrap_or(start) } else { start }
}

/// The end of the calls, indices and members that follow the operand at `start`.
fn postfix_end(items: &[Tree], start: usize) -> usize {
    let mut end = start + 1;
    loop {
        match word(items, end) {
            "(" | "[" | "?[" => end += 1,
            "." | "?." | "::" if items.get(end + 1).is_some_and(|next| next.name().is_some()) => end += 2,
            _ => return end,
        }
    }
}

pub struct Rewriter {
    /// The variables in sight.
    pub variables: Vec<String>,
    /// Whether to add the places where tracing joins paths.
    pub merges: bool,
}

impl Rewriter {
    pub fn sequence(&mut self, items: &[Tree]) -> Vec<Tree> {
        let outer = self.variables.len();
        let (mut out, mut index) = (Vec::new(), 0);
        // What a `let` declares is in sight after its statement; a closure's parameters until its end.
        let (mut declared, mut lasting) = (None, outer);
        while let Some(item) = items.get(index) {
            let body = || {
                (index + 1..items.len())
                    .take_while(|&at| !matches!(word(items, at), ";" | "," | "=>"))
                    .find(|&at| word(items, at) == "{")
            };
            let member = index > 0 && matches!(word(items, index - 1), "." | "?." | "::");
            index = match item.word() {
                ";" | "," => {
                    self.variables.truncate(lasting);
                    self.variables.extend(declared.take());
                    lasting = self.variables.len();
                    out.push(item.clone());
                    index + 1
                }
                "let" | "const" => {
                    declared = items.get(index + 1).and_then(Tree::name).map(String::from);
                    out.push(item.clone());
                    index + 1
                }
                _ if opens_closure(items, index) => self.closure(items, index, &mut out),
                "if" if body().is_some() => {
                    let (chain, end) = self.chain(items, index);
                    out.extend(if self.merges { vec![merge("if", &items[index..end], chain, item)] } else { chain });
                    end
                }
                "fn" | "for" | "while" | "loop" | "do" | "switch" | "catch" if body().is_some() => {
                    let end = body().unwrap_or(index);
                    self.headed_block(item, &items[index + 1..end], &items[end], &mut out);
                    end + 1
                }
                name if item.name().is_some()
                    && word(items, index + 1) == "("
                    && !member
                    && self.variables.iter().any(|known| known == name) =>
                {
                    out.extend(call(
                        "__callee",
                        vec![item.clone(), leaf(Kind::Symbol, ",", item), quoted(name, item)],
                        item,
                    ));
                    out.extend([leaf(Kind::Symbol, ".", item), leaf(Kind::Name, "call", item)]);
                    index + 1
                }
                "help" if word(items, index + 1) == "(" && !member => {
                    let topic = match items[index + 1].items() {
                        [topic]
                            if topic.name().is_some() && !self.variables.iter().any(|known| known == topic.word()) =>
                        {
                            vec![quoted(topic.word(), topic)]
                        }
                        other => self.sequence(other),
                    };
                    out.extend(call("help", topic, item));
                    index + 2
                }
                name if member && word(items, index + 1) == "(" && REENTRANT.contains(&name) => {
                    unlock_receiver(&mut out);
                    out.push(item.clone());
                    index + 1
                }
                _ => {
                    out.push(self.tree(item));
                    index + 1
                }
            };
        }
        self.variables.truncate(outer);
        bind_powers(out)
    }

    fn tree(&mut self, tree: &Tree) -> Tree {
        let Tree::Group { open, items, close } = tree else { return tree.clone() };
        let mut open = open.clone();
        if is_map(tree) {
            open.text = "#{".into();
        }
        Tree::Group { open, items: self.sequence(items), close: close.clone() }
    }

    /// A block that is one region for tracing.
    fn region(&mut self, kind: &str, block: &Tree) -> Tree {
        match self.tree(block) {
            Tree::Group { open, items, .. } if self.merges && open.text == "{" => {
                merge(kind, block.items(), items, block)
            }
            other => other,
        }
    }

    fn closure(&mut self, items: &[Tree], start: usize, out: &mut Vec<Tree>) -> usize {
        let end = parameters_end(items, start);
        self.variables.extend(items[start..end].iter().filter_map(Tree::name).map(String::from));
        out.extend_from_slice(&items[start..end]);
        if word(items, end) != "{" {
            return end;
        }
        out.push(self.region("fn", &items[end]));
        end + 1
    }

    /// An `if` with all its `else` branches, and where it ends.
    fn chain(&mut self, items: &[Tree], mut index: usize) -> (Vec<Tree>, usize) {
        let mut out = Vec::new();
        while let Some(block) = (index + 1..items.len()).find(|&at| word(items, at) == "{") {
            out.push(items[index].clone());
            out.extend(self.sequence(&items[index + 1..block]));
            out.push(self.tree(&items[block]));
            index = block + 1;
            match (word(items, index), word(items, index + 1)) {
                ("else", "if") => out.push(items[index].clone()),
                ("else", "{") => continue,
                _ => break,
            }
            index += 1;
        }
        (out, index)
    }

    fn headed_block(&mut self, keyword: &Tree, head: &[Tree], block: &Tree, out: &mut Vec<Tree>) {
        let outer = self.variables.len();
        let pattern = match keyword.word() {
            "for" => head.iter().position(|item| item.word() == "in").unwrap_or(0),
            "fn" | "catch" => head.len(),
            _ => 0,
        };
        let expression = self.sequence(&head[pattern..]);
        let hidden = (keyword.word() == "fn").then(|| std::mem::take(&mut self.variables));
        let bound = &head[usize::from(keyword.word() == "fn").min(pattern)..pattern];
        walk(bound, &mut |items, index| self.variables.extend(items[index].name().map(String::from)));
        out.push(keyword.clone());
        out.extend_from_slice(&head[..pattern]);
        match keyword.word() {
            "switch" => out.extend(call("__concrete", expression, keyword).into_iter().chain([group(
                "{",
                self.sequence(block.items()),
                block,
            )])),
            "catch" => {
                let guard = call("__caught", Vec::new(), keyword).into_iter().chain([leaf(Kind::Symbol, ";", keyword)]);
                out.push(group("{", guard.chain(self.sequence(block.items())).collect(), block));
            }
            kind => {
                out.extend(expression.into_iter().chain([self.region(if kind == "fn" { "fn" } else { "loop" }, block)]))
            }
        }
        match hidden {
            Some(outside) => self.variables = outside,
            None => self.variables.truncate(outer),
        }
    }
}

/// Whether a `{` begins with `key:`, as no block can.
pub fn is_map(tree: &Tree) -> bool {
    tree.word() == "{" && word(tree.items(), 1) == ":"
}

/// `{ __merge "kind names" { body } }`, where the names are those that `typed` may change.
fn merge(kind: &str, typed: &[Tree], body: Vec<Tree>, near: &Tree) -> Tree {
    let mut names = vec![kind];
    walk(typed, &mut |items, index| {
        let Some(name) = items[index].name().filter(|_| index == 0 || !matches!(word(items, index - 1), "." | "let"))
        else {
            return;
        };
        let end = postfix_end(items, index);
        let calls_method = (index + 2..end)
            .any(|at| word(items, at) == "(" && word(items, at - 2) == "." && !HARMLESS.contains(&word(items, at - 1)));
        if (calls_method || is_assignment(word(items, end))) && !names[1..].contains(&name) {
            names.push(name);
        }
    });
    group("{", vec![leaf(Kind::Name, "__merge", near), quoted(&names.join(" "), near), group("{", body, near)], near)
}

/// Turns a trailing `a.b[c].` into `__copy(a.b[c]).`.
fn unlock_receiver(out: &mut Vec<Tree>) {
    let Some(dot) = out.len().checked_sub(1).filter(|&dot| word(out, dot) == ".") else { return };
    let mut start = dot;
    while start > 0
        && (word(out, start - 1) == "["
            || (out[start - 1].name().is_some() && start > 1 && word(out, start - 2) == "."))
    {
        start -= if word(out, start - 1) == "[" { 1 } else { 2 };
    }
    if start > 0
        && out[start - 1].name().is_some()
        && ends_operand(&out[start - 1])
        && (start < 2 || word(out, start - 2) != "::")
    {
        let receiver: Vec<Tree> = out.drain(start - 1..dot).collect();
        let near = receiver[0].clone();
        out.splice(start - 1..start - 1, call("__copy", receiver, &near));
    }
}

/// Brackets each power that follows a minus. After a binary minus that changes nothing.
fn bind_powers(items: Vec<Tree>) -> Vec<Tree> {
    let (mut out, mut rest) = (Vec::with_capacity(items.len()), items.into_iter());
    while let Some(item) = rest.next() {
        let after = rest.as_slice();
        let mut end = 0;
        if item.word() == "-" && after.first().is_some_and(ends_operand) {
            let mut next = postfix_end(after, 0);
            while word(after, next) == "**" {
                let signs = after[next + 1..].iter().take_while(|sign| matches!(sign.word(), "-" | "+")).count();
                next = postfix_end(after, next + 1 + signs).min(after.len());
                end = next;
            }
        }
        out.push(item);
        if end > 0 {
            let power: Vec<Tree> = rest.by_ref().take(end).collect();
            let near = Tree::Leaf(power[0].first().clone());
            out.push(group("(", bind_powers(power), &near));
        }
    }
    out
}
