//! Closures that are made in a loop. Rhai's closures share the variables that they capture, and its
//! `for` keeps one variable for all rounds, so every closure would see the last value.

use super::lexer::{Kind, Tree, walk, word};
use super::rewrite::{is_assignment, leaf, opens_closure, parameters_end};
use crate::model::Problem;

/// A warning, and the bytes that it is about.
pub type Remark = (Problem, std::ops::Range<usize>);

/// The body of a `for`, which begins with `let a = a;` for each variable of the loop if it makes a closure.
/// `pattern` is `a` or `(a, counter)`.
pub fn with_own_variables(pattern: &Tree, body: Tree) -> Tree {
    let mut makes_closure = false;
    walk(body.items(), &mut |items, at| makes_closure |= opens_closure(items, at));
    if !makes_closure {
        return body;
    }
    let variables = [pattern].into_iter().chain(pattern.items()).filter(|item| item.name().is_some());
    let copies = variables.flat_map(|name| {
        let symbol = |text| leaf(Kind::Symbol, text, name);
        [leaf(Kind::Name, "let", name), name.clone(), symbol("="), name.clone(), symbol(";")]
    });
    body.holding(copies.chain(body.items().iter().cloned()).collect())
}

/// The warning for `laws.push(|x| i * x); i += 1;` in the body of a `while`, `loop` or `do`. That counter is the
/// script's own variable, so it stays shared.
pub fn shared_counter(body: &[Tree]) -> Option<Remark> {
    let stepped = (0..body.len()).filter(|&at| is_step(body, at)).map(|at| word(body, at));
    let counters: Vec<&str> = stepped.filter(|name| !follows(body, "let", name)).collect();
    let mut found = None;
    walk(body, &mut |items, at| {
        let closure = items[at].items();
        if found.is_none() && word(items, at.wrapping_sub(1)) == "push" && opens_closure(closure, 0) {
            found = counters.iter().find_map(|name| read_in(closure, name));
        }
    });
    found.map(|counter| {
        let name = counter.word();
        let problem = Problem::new(format!("every closure that this loop keeps will see the last value of `{name}`"))
            .help(format!("give each round its own: `let own = {name};` inside the loop, or count with `for`"));
        (problem, counter.first().span.clone())
    })
}

/// Whether `i += 1`, `i -= 1` or `i = i + 1` begins at `at`, with any number.
fn is_step(items: &[Tree], at: usize) -> bool {
    let is_number = |at: usize| items.get(at).is_some_and(|item| item.first().kind == Kind::Number);
    let begins_statement = at == 0 || matches!(word(items, at - 1), ";" | "{");
    begins_statement
        && match word(items, at + 1) {
            "+=" | "-=" => is_number(at + 2),
            "=" => word(items, at + 2) == word(items, at) && is_number(at + 4),
            _ => false,
        }
}

/// Whether `name` comes anywhere just after `keyword`.
fn follows(trees: &[Tree], keyword: &str, name: &str) -> bool {
    let mut found = false;
    walk(trees, &mut |items, at| found |= word(items, at) == keyword && word(items, at + 1) == name);
    found
}

/// Where a closure reads the outer variable `name`, unless it writes it too, as a callback does.
fn read_in<'a>(closure: &'a [Tree], name: &str) -> Option<&'a Tree> {
    let (parameters, body) = closure.split_at(parameters_end(closure, 0));
    let (mut read, mut is_own) =
        (None, parameters.iter().any(|item| item.word() == name) || follows(body, "for", name));
    walk(body, &mut |items, at| {
        if word(items, at) == name && word(items, at.wrapping_sub(1)) != "." && word(items, at + 1) != ":" {
            is_own |= is_assignment(word(items, at + 1)) || word(items, at + 1) == "|";
            read.get_or_insert(&items[at]);
        }
    });
    read.filter(|_| !is_own)
}
