//! The pass over a script's text before Rhai parses it, and the way back from Rhai's positions to
//! what the user typed.
//!
//! Each source gets a range of line numbers of its own in the text that Rhai sees, so a position
//! alone tells the file, in imports and earlier REPL entries too.

mod constructs;
pub mod habits;
pub mod lexer;
mod loops;
pub mod preflight;
pub mod rewrite;
pub mod statements;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rhai::Position;

use lexer::{Kind, Tree};

/// Rhai counts lines and columns in 16 bits.
const WIDEST: usize = 50_000;
const LAST_LINE: usize = u16::MAX as usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    File,
    Prompt,
    /// The standard library, or a default from a help record.
    Builtin,
}

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub origin: Origin,
    /// Imports are relative to this.
    pub folder: PathBuf,
    /// The line number of its first line.
    pub first_line: usize,
}

impl Source {
    /// One that is in no file.
    pub fn of_text(name: &str, text: &str, origin: Origin, first_line: usize) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into(), origin, folder: PathBuf::new(), first_line })
    }
}

/// Some bytes of a source.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Range<usize>,
}

/// Where the tokens of one source went.
struct Layout {
    source: Arc<Source>,
    /// The line and column of each token, with the bytes that it came from.
    tokens: Vec<((usize, usize), Range<usize>)>,
}

#[derive(Default)]
pub struct Sources {
    layouts: Vec<Layout>,
    lines: usize,
}

impl Sources {
    /// The text for Rhai.
    pub fn emit(&mut self, source: &Arc<Source>, items: &[Tree]) -> String {
        let mut writer = Writer {
            text: "\n".repeat(self.lines.min(LAST_LINE)),
            line: self.lines + 1,
            column: 1,
            tokens: Vec::new(),
        };
        writer.sequence(items, true);
        self.lines = writer.line;
        writer.tokens.push(((writer.line, writer.column), source.text.trim_end().len()..source.text.trim_end().len()));
        self.layouts.push(Layout { source: source.clone(), tokens: writer.tokens });
        writer.text
    }

    /// The token at a position, or the one `back` before it.
    pub fn place(&self, position: Position, back: usize) -> Option<Place> {
        let at = (position.line().filter(|&line| line < LAST_LINE)?, position.position().unwrap_or(1));
        let layout = self.layouts.iter().rev().find(|layout| layout.tokens[0].0.0 <= at.0)?;
        let index = layout.tokens.partition_point(|token| token.0 <= at).saturating_sub(1 + back);
        Some(Place { source: layout.source.clone(), span: layout.tokens[index].1.clone() })
    }
}

struct Writer {
    text: String,
    line: usize,
    column: usize,
    tokens: Vec<((usize, usize), Range<usize>)>,
}

impl Writer {
    fn put(&mut self, text: &str) {
        self.text.push_str(text);
        for character in text.chars() {
            (self.line, self.column) =
                if character == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
    }

    fn token(&mut self, token: &lexer::Token, spaced: bool) {
        if spaced {
            self.put(if self.column > WIDEST { "\n" } else { " " });
        }
        self.tokens.push(((self.line, self.column), token.span.clone()));
        self.put(&token.text);
    }

    fn sequence(&mut self, items: &[Tree], spaced: bool) {
        for item in items {
            self.token(item.first(), spaced);
            if let Tree::Group { open, items, close } = item {
                let is_code = open.kind != Kind::Text;
                self.sequence(items, is_code);
                // Rhai reads `()` as one token.
                self.token(close, is_code && !items.is_empty());
            }
        }
    }
}

impl Place {
    /// The place of `option:` among the arguments of the call that is named here; else this place.
    pub fn narrowed(self, option: &str) -> Place {
        let (trees, mut found) = (lexer::lex(&self.source.text).unwrap_or_default(), None);
        lexer::walk(&trees, &mut |items, index| {
            if items[index].first().span == self.span && lexer::word(items, index + 1) == "(" {
                lexer::walk(items[index + 1].items(), &mut |items, index| {
                    if (items[index].word() == option || items[index].string() == Some(option))
                        && lexer::word(items, index + 1) == ":"
                    {
                        found.get_or_insert(items[index].first().span.clone());
                    }
                });
            }
        });
        Place { span: found.unwrap_or(self.span), ..self }
    }
}

/// Whether an entry at the prompt goes on in another line.
pub fn is_unfinished(text: &str) -> bool {
    match lexer::lex(text) {
        Err(error) => error.unfinished,
        Ok(items) => items.last().is_some_and(|last| matches!(last, Tree::Leaf(token) if (token.kind == Kind::Symbol && !matches!(token.text.as_str(), ";" | ":" | "?" | "++")) || last.word() == "else")),
    }
}
