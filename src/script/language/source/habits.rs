//! Hints for habits from Python and MATLAB, given when a script has failed on such a line.

use std::ops::Range;

use super::lexer::{Kind, Tree, lex, walk, word};

pub struct Hint {
    pub message: String,
    pub help: String,
    pub span: Range<usize>,
}

/// The first foreign form on the line that holds the byte `at`.
pub fn on_line(source: &str, at: usize) -> Option<Hint> {
    let start = source[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let line = start..source[at..].find('\n').map_or(source.len(), |newline| at + newline);
    let text = source[line.clone()].trim_start();
    if text.starts_with('%') || (text.starts_with('#') && !text.starts_with("#{")) {
        let sign = line.end - text.len();
        return Some(Hint {
            message: format!("`{}` does not begin a comment", &text[..1]),
            help: "comments begin with `//`".into(),
            span: sign..sign + 1,
        });
    }
    let mut found = None;
    walk(&lex(source).ok()?, &mut |items, index| {
        let span = items[index].first().span.clone();
        if found.is_none() && line.contains(&span.start) {
            found = foreign(items, index).map(|(message, help)| Hint { message, help, span });
        }
    });
    found
}

fn foreign(items: &[Tree], index: usize) -> Option<(String, String)> {
    let [before, this, next, after] = [index.wrapping_sub(1), index, index + 1, index + 2].map(|at| word(items, at));
    let names_follow = items.get(index + 1).is_some_and(|next| next.name().is_some());
    let instead = |help: &str| Some((format!("`{this}` is not part of this language"), help.to_owned()));
    let replace = |right: &str| instead(&format!("write `{right}`"));
    let colon_ends_head =
        || items[index + 1..].iter().map(Tree::word).find(|word| matches!(*word, ":" | "{" | ";")) == Some(":");
    match this {
        _ if before == "." || before == "let" => None,
        "def" | "function" if names_follow => {
            instead("a function is written `fn name(x) { x * x }`, and a closure `let name = |x| x * x;`")
        }
        "lambda" if names_follow || next == ":" => instead("a closure is written `|x, t| x * t`"),
        "@" if next == "(" => instead("a closure is written `|x, t| x * t`"),
        "np" | "numpy" | "math" if next == "." => Some((
            format!("there is no module `{this}`"),
            format!("mathematics is built in: write `{after}`, without `{this}.`"),
        )),
        "import" | "from" if names_follow => Some((
            "Python modules cannot be imported".into(),
            "mathematics is built in; a script of your own is imported as `import \"file\" as name;`".into(),
        )),
        "elif" | "elseif" => replace("else if"),
        "and" => replace("&&"),
        "or" => replace("||"),
        "not" | "~" => replace("!"),
        "~=" | "!==" => replace("!="),
        "===" => replace("=="),
        "++" => replace("+= 1"),
        "True" | "False" => replace(&this.to_lowercase()),
        "None" | "null" => instead("nothing is written `()`; an option that is left out has its default"),
        "var" => replace("let"),
        "#" => Some((
            "`#` does not begin a comment".into(),
            "comments begin with `//`; a map of options begins with `#{`".into(),
        )),
        "?" => instead("a choice is written `if condition { a } else { b }`"),
        "²" | "³" => replace(if this == "²" { "^2" } else { "^3" }),
        "for" if after == "=" => {
            Some(("this is not how a loop is written".into(), format!("write `for {next} in 1..=10 {{ ... }}`")))
        }
        "if" | "for" | "while" | "else" if colon_ends_head() => Some((
            format!("the body of `{this}` goes in braces, not after a colon"),
            format!("write `{this} ... {{ ... }}`"),
        )),
        "(" if items[index]
            .items()
            .windows(2)
            .any(|pair| pair[0].first().kind == Kind::Name && matches!(pair[1].word(), "=" | ":"))
            && !before.is_empty() =>
        {
            Some((
                "options go in one map, not in named arguments".into(),
                format!("write `{before}(#{{ name: value, ... }})`"),
            ))
        }
        "#{" if word(items[index].items(), 1) == "=" => Some((
            "an option is set with `:`, not `=`".into(),
            format!("write `#{{ {}: ... }}`", word(items[index].items(), 0)),
        )),
        "let" if after == "(" => {
            Some(("a variable takes no arguments".into(), format!("a closure is written `let {next} = |x| ...;`")))
        }
        "=" if before == "(" => Some((
            "a function cannot be defined by assignment".into(),
            "a closure is written `let f = |x| x * x;`".into(),
        )),
        _ => None,
    }
}
