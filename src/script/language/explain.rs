//! Turns Rhai's errors into messages that say what went wrong, where, and what to try.

use rhai::{EvalAltResult, LexError, ParseErrorType, Position};

use super::diagnostic::Diagnostic;
use super::fault::Fault;
use super::session::Session;
use super::source::lexer::{self, word};
use super::source::rewrite::is_assignment;
use super::source::{Origin, Place, habits};
use super::values::with_article;
use crate::model::Problem;
use crate::script::help::{choices, records};
use crate::text::{list, nearest};

/// The name and argument types in Rhai's "name (a, b)".
fn signature(text: &str) -> (&str, Vec<&str>) {
    let (name, types) = text.split_once(" (").unwrap_or((text, ")"));
    (name, types.strip_suffix(')').unwrap_or(types).split(", ").filter(|name| !name.is_empty()).collect())
}

/// Whether an error that came up in tracing would come up in the interpreter too.
pub fn is_certain(error: &EvalAltResult, session: &Session) -> bool {
    match error.unwrap_inner() {
        EvalAltResult::ErrorFunctionNotFound(text, _) => {
            let (name, types) = signature(text);
            !types.contains(&"f64")
                || (name.starts_with(char::is_alphabetic)
                    && !session.function_names().iter().any(|known| known == name))
        }
        EvalAltResult::ErrorRuntime(payload, _) => {
            payload.read_lock::<Fault>().is_some_and(|fault| !fault.origin.is_none())
        }
        other => matches!(
            other,
            EvalAltResult::ErrorVariableNotFound(..)
                | EvalAltResult::ErrorModuleNotFound(..)
                | EvalAltResult::ErrorTerminated(..)
        ),
    }
}

/// What stopped a trace, and where.
pub fn why_untraceable(error: &EvalAltResult) -> (String, Position) {
    let reason = match error.unwrap_inner() {
        EvalAltResult::ErrorFunctionNotFound(text, _) => format!("`{}` has no compiled form", signature(text).0),
        EvalAltResult::ErrorMismatchDataType(..) | EvalAltResult::ErrorIndexingType(..) => {
            "an index or a count depends on its arguments".into()
        }
        EvalAltResult::ErrorStackOverflow(_) => "its recursion ends by position or time".into(),
        EvalAltResult::ErrorRuntime(payload, _) if payload.is::<Fault>() => {
            "it passes an argument to a function that needs a plain number".into()
        }
        other => format!("a branch fails with \"{}\"", plain_words(other)),
    };
    (reason, error.unwrap_inner().position())
}

/// Rhai's own words, without its position.
fn plain_words(error: &EvalAltResult) -> String {
    let text = error.to_string();
    let text = text.rsplit_once(" (line ").map_or(text.as_str(), |parts| parts.0).trim_start_matches("Syntax error: ");
    text.chars().take(1).flat_map(char::to_lowercase).chain(text.chars().skip(1)).collect::<String>().replace('\'', "`")
}

/// `variables` are the names at the top level, for suggestions.
pub fn explain(error: &EvalAltResult, session: &Session, variables: &[String]) -> Diagnostic {
    let (mut positions, mut inner) = (vec![error.position()], error);
    while let EvalAltResult::ErrorInFunctionCall(.., cause, _) | EvalAltResult::ErrorInModule(_, cause, _) = inner {
        inner = cause;
        positions.insert(0, inner.position());
    }
    let fault =
        if let EvalAltResult::ErrorRuntime(payload, _) = inner { payload.clone().try_cast::<Fault>() } else { None };
    if let (EvalAltResult::ErrorRuntime(payload, _), None) = (inner, &fault)
        && let Some(diagnostic) = payload.clone().try_cast::<Diagnostic>()
    {
        return diagnostic;
    }
    let all = fault.iter().map(|fault| fault.origin).chain(positions).filter_map(|position| session.place(position, 0));
    let mut places: Vec<Place> = all.filter(|place| place.source.origin != Origin::Builtin).collect();
    places.dedup_by(|a, b| a.span == b.span && a.source.name == b.source.name);
    places.truncate(4);

    let problem = match inner {
        EvalAltResult::ErrorParsing(kind, position) => return syntax(kind, *position, session),
        EvalAltResult::ErrorTerminated(reason, _) => {
            return Diagnostic { interrupted: true, ..Diagnostic::new(Problem::new(reason.to_string()), places) };
        }
        EvalAltResult::ErrorRuntime(payload, _) => fault.map_or_else(
            || Problem::new(if payload.is_unit() { "the script threw an error".into() } else { payload.to_string() }),
            |fault| fault.problem,
        ),
        EvalAltResult::ErrorVariableNotFound(name, _) => {
            match places.first().and_then(|place| habits::on_line(&place.source.text, place.span.start)) {
                Some(_) => return Diagnostic::syntax(Problem::new(""), places.into_iter().next()),
                None => unknown_variable(name, places.first(), variables),
            }
        }
        EvalAltResult::ErrorFunctionNotFound(text, _) => unknown_function(text, session),
        EvalAltResult::ErrorDotExpr(text, _) | EvalAltResult::ErrorPropertyNotFound(text, _) => {
            unknown_property(inner, text)
        }
        EvalAltResult::ErrorMismatchDataType(wanted, got, _) if wanted == "i64" && got == "f64" => {
            Problem::new("a whole number is needed here, but this is a float")
                .help("convert it with `to_int(..)`; `/` gives a float unless the division is exact")
        }
        EvalAltResult::ErrorMismatchDataType(wanted, got, _) => {
            Problem::new(format!("{} is needed here, but this is {}", with_article(wanted), with_article(got)))
        }
        EvalAltResult::ErrorArrayBounds(length, index, _) => {
            Problem::new(format!("there is no index {index} in an array of {length}")).help("indices begin at 0")
        }
        EvalAltResult::ErrorStackOverflow(_) => {
            Problem::new(format!("functions call each other more than {} deep", super::engine::DEEPEST_CALL))
        }
        EvalAltResult::ErrorFor(_) => {
            Problem::new("`for` needs a range or an array").help("for example: `for i in 0..10 { ... }`")
        }
        other => Problem::new(plain_words(other)),
    };
    if let (Some(option), Some(first)) = (&problem.option, places.first_mut()) {
        *first = first.clone().narrowed(option);
    }
    Diagnostic::new(problem, places)
}

fn syntax(kind: &ParseErrorType, position: Position, session: &Session) -> Diagnostic {
    let (place, previous) = (session.place(position, 0), session.place(position, 1));
    let typed = place.as_ref().map_or("", |place| &place.source.text[place.span.clone()]);
    let problem = match kind {
        ParseErrorType::MissingToken(token, _) if token == ";" || token == "," => {
            // The habit, if there is one, may lie on either line; the token is missing after the earlier.
            let found = Diagnostic::syntax(Problem::new(""), place);
            let end = previous.map(|place| Place { span: place.span.end..place.span.end, ..place });
            let problem = Problem::new(format!("syntax error: expected `{token}` here"));
            let missing = Diagnostic::syntax(problem.clone(), end);
            return if missing.message == problem.message && !found.message.is_empty() { found } else { missing };
        }
        ParseErrorType::Reserved(name) => {
            Problem::new(format!("syntax error: `{name}` is a reserved word")).help("choose another name")
        }
        ParseErrorType::BadInput(LexError::UnexpectedInput(_)) | ParseErrorType::UnknownOperator(_)
            if !typed.is_empty() =>
        {
            Problem::new(format!("syntax error: unexpected `{typed}`"))
        }
        ParseErrorType::BadInput(LexError::MalformedEscapeSequence(_)) => {
            Problem::new("syntax error: this text has an unknown escape")
                .help("write a backslash as `\\\\`, or use `/` in paths")
        }
        ParseErrorType::UnexpectedEOF => Problem::new("syntax error: the script ends in mid-statement"),
        ParseErrorType::ExprTooDeep => Problem::new("this expression nests too deep").help("split it with `let`"),
        other => Problem::new(format!(
            "syntax error: {}",
            plain_words(&EvalAltResult::ErrorParsing(other.clone(), Position::NONE))
        )),
    };
    Diagnostic::syntax(problem, place)
}

fn unknown_variable(name: &str, place: Option<&Place>, top_level: &[String]) -> Problem {
    let problem = Problem::new(format!("there is no variable `{name}`"));
    let trees = place.and_then(|place| lexer::lex(&place.source.text).ok()).unwrap_or_default();
    let (mut assigned, mut in_function, mut declared) = (false, false, top_level.to_vec());
    let mut parameters = Vec::new();
    lexer::walk(&trees, &mut |items, index| {
        assigned |=
            Some(&items[index].first().span) == place.map(|place| &place.span) && is_assignment(word(items, index + 1));
        if let (lexer::Tree::Group { open, close, .. }, "fn") = (&items[index], word(items, index.wrapping_sub(3))) {
            in_function |= place.is_some_and(|place| (open.span.start..close.span.end).contains(&place.span.start));
        }
        // Declarations, and the parameters of functions and closures.
        let declares = matches!(word(items, index.wrapping_sub(1)), "let" | "const" | "for")
            || (word(items, index + 1) == "|" && items[index].word().len() > 1);
        declared.extend(items[index].name().filter(|_| declares).map(String::from));
        if word(items, index.wrapping_sub(2)) == "fn" {
            parameters.extend(items[index].items().iter().filter_map(lexer::Tree::name));
        }
    });
    let constants = super::engine::CONSTANTS.iter().map(|constant| constant.0);
    let close = nearest(
        name,
        declared.iter().map(String::as_str).chain(parameters).chain(constants).filter(|&known| known != name),
    );
    problem.help(match name {
        _ if in_function && declared.iter().any(|known| known == name) => format!(
            "a function cannot see outer variables: pass `{name}` to it, declare it with `const`, or use a closure"
        ),
        _ if assigned => format!("a new variable needs `let`: write `let {name} = ...`"),
        "x" | "y" | "z" | "t" => format!(
            "to use `{name}`, name it as a parameter of a closure, such as `|{}| ...`",
            if "xt".contains(name) { "x, t".into() } else { format!("x, {name}") }
        ),
        "e" => "Euler's number is `exp(1)`".into(),
        _ if close.is_some() => format!("did you mean `{}`?", close.unwrap_or("")),
        _ if records::find(name).is_some() => format!("`{name}` is a function; see `help({name})`"),
        _ => format!("declare it with `let {name} = ...` before this line; a text needs quotes"),
    })
}

fn unknown_function(text: &str, session: &Session) -> Problem {
    let (name, types) = signature(text);
    let given =
        if types.is_empty() { "no arguments".into() } else { list(types.iter().map(|name| with_article(name)), "and") };
    let known = session.function_names();
    if name.starts_with("anon$") {
        return Problem::new("the closure is called with the wrong number of arguments");
    }
    let of_a_part = "take `abs(..)`, `.re` or `.im` first";
    let is_complex = types.iter().any(|name| name.starts_with("complex "));
    if !name.starts_with(char::is_alphabetic) {
        let problem = Problem::new(format!("`{}` does not work on {given}", name.replace("**", "^")));
        return match () {
            _ if types.contains(&"Fn") => problem.help("combine closures inside a new one: `|x, t| f(x, t) + g(x, t)`"),
            _ if types.contains(&"array") => {
                problem.help("arrays have no arithmetic: use `array.map(|v| ..)`, or make a field with `series`")
            }
            _ if name.starts_with("..") => {
                problem.help("a range needs whole numbers; `linspace(a, b, n)` gives floats")
            }
            _ if is_complex => problem.help(of_a_part),
            _ => problem,
        };
    }
    if known.iter().any(|known| known == name) {
        let problem = Problem::new(format!("`{name}` does not take {given}"));
        let takes_complex = |record: &records::Record| record.section == "Complex numbers";
        if is_complex && !records::find(name).is_some_and(takes_complex) {
            return problem.help(of_a_part);
        }
        let usages: Vec<&str> = records::all()
            .iter()
            .filter(|record| record.names.contains(&name))
            .flat_map(|record| record.usages.iter().copied())
            .filter(|usage| usage.contains(&format!("{name}(")))
            .collect();
        return if usages.is_empty() { problem } else { problem.help(format!("it is used as {}", list(usages, "or"))) };
    }
    let problem = Problem::new(format!("there is no function `{name}`"));
    let habits = [
        ("arctan", "atan"),
        ("arcsin", "asin"),
        ("arccos", "acos"),
        ("arctan2", "atan2"),
        ("disp", "print"),
        ("length", "len"),
        ("float", "to_float"),
        ("str", "to_string"),
        ("run", "run_until"),
        ("power", "pow"),
        ("angle", "arg"),
        ("conjugate", "conj"),
    ];
    let meant = habits
        .into_iter()
        .find(|pair| pair.0 == name)
        .map(|pair| pair.1)
        .or_else(|| nearest(name, known.iter().map(String::as_str)));
    problem.help(meant.map_or("`help()` lists the functions".into(), |meant| format!("did you mean `{meant}`?")))
}

fn unknown_property(error: &EvalAltResult, text: &str) -> Problem {
    let quoted: Vec<&str> = text.split('\'').skip(1).step_by(2).collect();
    match (error, &quoted[..]) {
        (EvalAltResult::ErrorPropertyNotFound(name, _), _) => {
            Problem::new(format!("the map has no entry `{name}`")).help("`map.keys()` lists its entries")
        }
        (_, [name, ..]) if text.contains("setter") => Problem::new(format!("`{name}` cannot be assigned to")),
        (_, [name, owner]) => {
            let (members, problem) =
                (records::members(owner), Problem::new(format!("{} has no `{name}`", with_article(owner))));
            match members.contains(name) {
                true => Problem::new(format!("`{name}` is a method")).help(format!("call it: `.{name}()`")),
                false if owner.starts_with("complex ") => problem.help("its parts are `.re` and `.im`"),
                false if members.is_empty() => problem,
                false => problem.help(choices(name, &members, "`", "it has")),
            }
        }
        _ => Problem::new(plain_words(error)),
    }
}
