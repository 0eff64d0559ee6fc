//! What can be checked before a long run: its size, the paths that a script will write, and the parameters that it reads.

use super::lexer::{DEEPEST, Kind, Tree, walk, word};
use super::rewrite::{call, is_assignment, leaf, opens_closure, quoted};

const WRITERS: [&str; 4] = ["save", "record", "plot", "checkpoint"];

/// Rhai's parser slows down with the square of these.
const MOST_FUNCTIONS: usize = 10_000;

/// The first function or closure that is too many, and why.
pub fn too_many_functions(items: &[Tree]) -> Option<(String, std::ops::Range<usize>)> {
    let (mut count, mut found) = (0, None);
    walk(items, &mut |items, index| {
        let opens = |at: usize| opens_closure(items, at);
        if found.is_none() && (word(items, index) == "fn" || opens(index)) {
            let statement = (0..index).rev().take_while(|&at| !matches!(word(items, at), ";" | "," | "{"));
            count += 1;
            let complaint = match statement.filter(|&at| opens(at)).count() >= DEEPEST {
                true => Some(format!("closures nest more than {DEEPEST} deep here")),
                false => (count > MOST_FUNCTIONS)
                    .then(|| format!("a script may have at most {MOST_FUNCTIONS} functions and closures")),
            };
            found = complaint.map(|complaint| (complaint, items[index].first().span.clone()));
        }
    });
    found
}

/// Adds a check for each path that a top-level statement writes, as early as the path is known.
pub fn check_paths_early(items: Vec<Tree>) -> Vec<Tree> {
    let statements: Vec<&[Tree]> = items.split_inclusive(|item| item.word() == ";").collect();
    let own: Vec<&str> = items
        .windows(2)
        .filter(|pair| pair[0].word() == "fn" || pair[0].word() == "let")
        .map(|pair| pair[1].word())
        .collect();
    let mut checks: Vec<Vec<Tree>> = vec![Vec::new(); statements.len()];
    for (position, statement) in statements.iter().enumerate() {
        // What follows one of these may never run.
        let certain = statement.iter().take_while(|item| !matches!(item.word(), "|" | "||" | "&&" | "??")).count();
        for index in
            (0..certain).filter(|&index| WRITERS.contains(&word(statement, index)) && word(statement, index + 1) == "(")
        {
            let (writer, method) = (&statement[index], index > 0 && word(statement, index - 1) == ".");
            let path = statement[index + 1].items().split(|item| item.word() == ",").nth(usize::from(!method));
            let Some((path, names)) =
                path.and_then(|path| Some((path, variables_of(path)?))).filter(|_| !own.contains(&writer.word()))
            else {
                continue;
            };
            if may_change(&statement[..index], &names) {
                continue;
            }
            let known_from = statements[..position]
                .iter()
                .rposition(|earlier| may_change(earlier, &names))
                .map_or(0, |last| last + 1);
            let arguments = [quoted(writer.word(), writer), leaf(Kind::Symbol, ",", writer)]
                .into_iter()
                .chain(path.iter().cloned())
                .collect();
            checks[known_from].extend(call("__writable", arguments, &path[0]).into_iter().chain([leaf(
                Kind::Symbol,
                ";",
                writer,
            )]));
        }
    }
    checks
        .into_iter()
        .zip(statements)
        .flat_map(|(checks, statement)| checks.into_iter().chain(statement.iter().cloned()))
        .collect()
}

/// The variables of an expression that only joins texts, variables and parameters.
fn variables_of(path: &[Tree]) -> Option<Vec<&str>> {
    let (mut names, mut plain) = (Vec::new(), !path.is_empty());
    walk(path, &mut |items, index| match (items[index].word(), items[index].name()) {
        ("param", _) if word(items, index + 1) == "(" => {}
        ("(", _) => plain &= index > 0 && word(items, index - 1) == "param",
        (_, Some(name)) => names.push(name),
        (other, None) => plain &= matches!(other, "" | "+" | "," | "${"),
    });
    plain.then_some(names)
}

fn may_change(statement: &[Tree], names: &[&str]) -> bool {
    let mut found = false;
    walk(statement, &mut |items, index| {
        let next = word(items, index + 1);
        found |= names.contains(&items[index].word()) && (is_assignment(next) || matches!(next, "." | "[" | ";"));
    });
    found
}

/// The names in a script's `param` calls, if they are sure to be all that it can read.
pub fn parameter_names(items: &[Tree]) -> Option<Vec<String>> {
    let (mut names, mut complete) = (Vec::new(), true);
    walk(items, &mut |items, index| match items[index].word() {
        "import" => complete = false,
        "param" => match items.get(index + 1).map(Tree::items) {
            Some([name, comma, ..]) if name.string().is_some() && comma.word() == "," => {
                names.extend(name.string().map(String::from))
            }
            _ => complete = false,
        },
        _ => {}
    });
    complete.then_some(names)
}
