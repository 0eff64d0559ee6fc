//! Completion, highlighting and multi-line input at the prompt.

use std::borrow::Cow;

use console::Style;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use crate::script::source::is_unfinished;
use crate::script::source::lexer::{Kind, Lexer, is_name_character};
use crate::script::source::rewrite::KEYWORDS;
use crate::script::{CONSTANTS, Interpreter, records};

pub struct Assistant {
    /// Each with the name of its type.
    variables: Vec<(String, String)>,
    functions: Vec<String>,
    /// Those that begin with a colon.
    commands: &'static [&'static str],
    paths: FilenameCompleter,
}

/// The innermost open brackets before the cursor, each with the name before it.
fn open_brackets(before: &str) -> Vec<(&str, &str)> {
    let mut lexer = Lexer::new(before);
    let _ = lexer.all();
    let (mut open, mut previous) = (Vec::new(), "");
    for (kind, span) in lexer.seen {
        match &before[span.clone()] {
            bracket @ ("(" | "[" | "{" | "#{" | "${") if kind == Kind::Symbol => open.push((bracket, previous)),
            ")" | "]" | "}" if kind == Kind::Symbol => drop(open.pop()),
            _ => {}
        }
        previous = &before[span];
    }
    open
}

fn last_name(text: &str) -> &str {
    &text[text.trim_end_matches(is_name_character).len()..]
}

impl Assistant {
    pub fn new(interpreter: &Interpreter, commands: &'static [&'static str]) -> Assistant {
        let functions = records::all().iter().flat_map(|record| {
            record.names.iter().filter(|name| record.usages.iter().any(|usage| usage.starts_with(&format!("`{name}("))))
        });
        Assistant {
            variables: interpreter.variables(),
            functions: functions.map(ToString::to_string).chain(interpreter.functions()).collect(),
            commands,
            paths: FilenameCompleter::new(),
        }
    }

    /// What may stand after `lead`, the text before the word that is being typed. `None` for a path.
    fn candidates(&self, lead: &str, in_text: bool) -> Option<Vec<String>> {
        let open = open_brackets(lead);
        let options = || match open[..] {
            [.., ("(", function), ("#{" | "{", _)] => {
                records::find(if function == "show" { "plot" } else { function }).map(|record| &record.options)
            }
            _ => None,
        };
        if in_text {
            let key = last_name(lead.trim_end_matches(['"', '[']).trim_end().trim_end_matches(':'));
            if matches!(open.last(), Some(("(", "field" | "exact"))) || ["field", "fields", "overlay"].contains(&key) {
                return Some(crate::analysis::field_names(2).into_iter().map(|field| field.0 + "\"").collect());
            }
            let option = options()?.iter().find(|option| option.name == key)?;
            return Some(
                option
                    .default
                    .into_iter()
                    .chain([option.meaning])
                    .flat_map(|text| text.split('"').skip(1).step_by(2))
                    .map(|choice| format!("{choice}\""))
                    .collect(),
            );
        }
        if let Some(receiver) = lead.strip_suffix('.') {
            let known = self
                .variables
                .iter()
                .rev()
                .find(|variable| variable.0 == last_name(receiver))
                .map(|variable| variable.1.as_str());
            let members = known.map_or_else(
                || ["field", "history", "study"].into_iter().flat_map(records::members).collect(),
                records::members,
            );
            return Some(members.into_iter().map(String::from).collect());
        }
        if let Some(options) = options().filter(|_| lead.trim_end().ends_with(['{', ','])) {
            return Some(options.iter().map(|option| format!("{}: ", option.name)).collect());
        }
        if lead.trim_end() == "help" || matches!(open.last(), Some(("(", "help"))) {
            return Some(
                records::all().iter().flat_map(|record| record.names.iter().map(ToString::to_string)).collect(),
            );
        }
        let words = KEYWORDS.into_iter().chain(CONSTANTS.map(|constant| constant.0)).map(String::from);
        Some(
            self.functions
                .iter()
                .map(|name| format!("{name}("))
                .chain(self.variables.iter().map(|variable| variable.0.clone()))
                .chain(words)
                .collect(),
        )
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let start = if before.starts_with(':') { 0 } else { cursor - last_name(before).len() };
        let candidates = match before.starts_with(':') {
            true => {
                (!before.contains(' ')).then(|| self.commands.iter().map(|command| format!("{command} ")).collect())
            }
            false => self.candidates(&before[..start], before.matches('"').count() % 2 == 1),
        };
        let Some(mut candidates) = candidates else { return self.paths.complete_path(line, cursor) };
        candidates.retain(|candidate| candidate.starts_with(&before[start..]));
        candidates.sort();
        candidates.dedup();
        Ok((
            start,
            candidates
                .into_iter()
                .map(|replacement| Pair {
                    display: replacement.trim_end_matches(['(', ':', ' ', '"']).into(),
                    replacement,
                })
                .collect(),
        ))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut lexer = Lexer::new(line);
        let _ = lexer.all();
        let (mut painted, mut done) = (String::new(), 0);
        for (kind, span) in lexer.seen {
            let text = &line[span.clone()];
            let style = match kind {
                Kind::Number => Style::new().cyan(),
                Kind::Text | Kind::Verbatim => Style::new().green(),
                Kind::Comment => Style::new().dim(),
                Kind::Name if KEYWORDS.contains(&text) => Style::new().magenta(),
                Kind::Name if line[span.end..].starts_with('(') && records::find(text).is_some() => {
                    Style::new().blue().bright()
                }
                _ => continue,
            };
            painted += &format!("{}{}", &line[done..span.start], style.apply_to(text));
            done = span.end;
        }
        Cow::Owned(painted + &line[done..])
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Cow::Owned(Style::new().bold().apply_to(prompt).to_string())
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        // Two empty lines hand over whatever is there, so that a stray bracket is no trap.
        let text = context.input();
        let goes_on = !text.starts_with(':') && !text.ends_with("\n\n") && is_unfinished(text);
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Helper for Assistant {}
