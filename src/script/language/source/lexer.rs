//! Splits a script into tokens, nested by their brackets. It accepts more than Rhai does:
//! `.5`, `1.e-3` and `2j`, `^` and `.^` for powers, 'quoted text', and what pasting from a PDF brings.

use std::ops::Range;

/// Brackets nest at most this deep.
pub const DEEPEST: usize = 500;

const SYMBOLS: [&str; 30] = [
    "**=", "..=", "<<=", ">>=", "===", "!==", "**", "..", "::", "=>", "->", "==", "!=", "<=", ">=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "|=", "<<", ">>", "??", "?.", "++", "~=",
];
/// Spellings that mean another.
const SYNONYMS: [(&str, &str); 14] = [
    ("^=", "**="),
    (".^", "**"),
    (".*", "*"),
    ("./", "/"),
    ("^", "**"),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("∗", "*"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Name,
    Number,
    Text,
    Symbol,
    /// Literal text inside a template string.
    Verbatim,
    Comment,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    /// As Rhai must see it.
    pub text: String,
    /// The bytes of the source that it stands for.
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub enum Tree {
    Leaf(Token),
    Group { open: Token, items: Vec<Tree>, close: Token },
}

impl Tree {
    pub fn first(&self) -> &Token {
        let (Tree::Leaf(token) | Tree::Group { open: token, .. }) = self;
        token
    }

    pub fn last(&self) -> &Token {
        let (Tree::Leaf(token) | Tree::Group { close: token, .. }) = self;
        token
    }

    /// The same brackets around other items. A leaf stays as it is.
    pub fn holding(&self, items: Vec<Tree>) -> Tree {
        match self {
            Tree::Group { open, close, .. } => Tree::Group { open: open.clone(), items, close: close.clone() },
            leaf => leaf.clone(),
        }
    }

    /// The text of a name or symbol, or of an opening bracket; empty for a literal.
    pub fn word(&self) -> &str {
        if matches!(self.first().kind, Kind::Name | Kind::Symbol) { &self.first().text } else { "" }
    }

    pub fn name(&self) -> Option<&str> {
        (self.first().kind == Kind::Name).then(|| self.word())
    }

    pub fn items(&self) -> &[Tree] {
        if let Tree::Group { items, .. } = self { items } else { &[] }
    }

    /// The content of a plain string literal.
    pub fn string(&self) -> Option<&str> {
        self.first()
            .text
            .strip_prefix('"')?
            .strip_suffix('"')
            .filter(|text| self.first().kind == Kind::Text && !text.contains('\\'))
    }
}

/// The word at `index`, or nothing beyond the ends.
pub fn word(items: &[Tree], index: usize) -> &str {
    items.get(index).map_or("", Tree::word)
}

/// Calls `visit` with each sequence of siblings and each position in it.
pub fn walk<'a>(items: &'a [Tree], visit: &mut impl FnMut(&'a [Tree], usize)) {
    for (index, item) in items.iter().enumerate() {
        visit(items, index);
        walk(item.items(), visit);
    }
}

#[derive(Debug)]
pub struct LexError {
    pub message: String,
    pub span: Range<usize>,
    /// Whether more text could mend it.
    pub unfinished: bool,
}

pub struct Lexer<'a> {
    source: &'a str,
    at: usize,
    /// Every token so far, comments too, for highlighting.
    pub seen: Vec<(Kind, Range<usize>)>,
}

pub fn lex(source: &str) -> Result<Vec<Tree>, LexError> {
    Lexer::new(source).all()
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str) -> Lexer<'a> {
        let shebang = source.starts_with("#!");
        Lexer { source, at: if shebang { source.find('\n').unwrap_or(source.len()) } else { 0 }, seen: Vec::new() }
    }

    pub fn all(&mut self) -> Result<Vec<Tree>, LexError> {
        match self.sequence(0)? {
            (_, Some(stray)) => Err(LexError {
                message: format!("this `{}` closes nothing", stray.text),
                span: stray.span,
                unfinished: false,
            }),
            (items, None) => Ok(items),
        }
    }

    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn take(&mut self, kind: Kind, length: usize, text: impl Into<String>) -> Token {
        let span = self.at..self.at + length;
        self.at = span.end;
        self.seen.push((kind, span.clone()));
        Token { kind, text: text.into(), span }
    }

    fn error(&self, length: usize, message: impl Into<String>, unfinished: bool) -> LexError {
        LexError { message: message.into(), span: self.at..self.at + length, unfinished }
    }

    /// Trees up to a closing bracket, which is returned too, or up to the end.
    fn sequence(&mut self, depth: usize) -> Result<(Vec<Tree>, Option<Token>), LexError> {
        let mut items = Vec::new();
        loop {
            self.skip_blanks()?;
            let rest = self.rest();
            let Some(next) = rest.chars().next() else { return Ok((items, None)) };
            if let Some(open) = ["#{", "?[", "(", "[", "{"].into_iter().find(|open| rest.starts_with(open)) {
                items.push(self.group(open, depth)?);
            } else if matches!(next, ')' | ']' | '}') {
                return Ok((items, Some(self.take(Kind::Symbol, 1, next))));
            } else if next == '`' {
                items.push(self.template(depth)?);
            } else {
                items.push(Tree::Leaf(self.leaf(next)?));
            }
        }
    }

    fn group(&mut self, open: &str, depth: usize) -> Result<Tree, LexError> {
        if depth >= DEEPEST {
            return Err(self.error(open.len(), format!("brackets nest more than {DEEPEST} deep here"), false));
        }
        let open = self.take(Kind::Symbol, open.len(), open);
        let wanted = match open.text.as_str() {
            "(" => ")",
            "[" | "?[" => "]",
            _ => "}",
        };
        match self.sequence(depth + 1)? {
            (items, Some(close)) if close.text == wanted => Ok(Tree::Group { open, items, close }),
            (_, Some(close)) => {
                let line = 1 + self.source[..close.span.start].matches('\n').count();
                Err(LexError {
                    message: format!(
                        "this `{}` is not closed: a `{}` comes first, on line {line}",
                        open.text, close.text
                    ),
                    span: open.span,
                    unfinished: false,
                })
            }
            (_, None) => Err(LexError {
                message: format!("this `{}` is never closed", open.text),
                span: open.span,
                unfinished: true,
            }),
        }
    }

    fn template(&mut self, depth: usize) -> Result<Tree, LexError> {
        let (open, mut items) = (self.take(Kind::Text, 1, "`"), Vec::new());
        loop {
            let rest = self.rest();
            let end = rest.char_indices().find(|&(at, character)| {
                character == '`' || (rest[at..].starts_with("${") && !rest[..at].ends_with('\\'))
            });
            let Some((length, _)) = end else {
                return Err(LexError {
                    message: "this text is never closed".into(),
                    span: open.span,
                    unfinished: true,
                });
            };
            let length = length + if rest[length..].starts_with("``") { 2 } else { 0 };
            items.push(Tree::Leaf(self.take(Kind::Verbatim, length, &rest[..length])));
            if self.rest().starts_with("${") {
                items.push(self.group("${", depth)?);
            } else if !rest[..length].ends_with("``") {
                return Ok(Tree::Group { open, items, close: self.take(Kind::Text, 1, "`") });
            }
        }
    }

    fn skip_blanks(&mut self) -> Result<(), LexError> {
        loop {
            let rest = self.rest().trim_start_matches(|character: char| {
                character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
            });
            self.at = self.source.len() - rest.len();
            let length = if rest.starts_with("//") {
                rest.find('\n').unwrap_or(rest.len())
            } else if rest.starts_with("/*") {
                let (mut depth, mut end) = (1, 2);
                while depth > 0 {
                    (depth, end) = match rest.as_bytes().get(end..end + 2) {
                        None => return Err(self.error(2, "this comment is never closed", true)),
                        Some(b"/*") => (depth + 1, end + 2),
                        Some(b"*/") => (depth - 1, end + 2),
                        Some(_) => (depth, end + 1),
                    };
                }
                end
            } else {
                return Ok(());
            };
            self.take(Kind::Comment, length, "");
        }
    }

    fn leaf(&mut self, next: char) -> Result<Token, LexError> {
        let rest = self.rest();
        if next.is_ascii_digit() || (next == '.' && rest[1..].starts_with(|digit: char| digit.is_ascii_digit())) {
            return self.number();
        }
        if next.is_alphabetic() || next == '_' {
            let length = rest.find(|character: char| !is_name_character(character)).unwrap_or(rest.len());
            // The micro sign and the lunate epsilon look like the Greek letters that they stand for.
            return Ok(self.take(Kind::Name, length, rest[..length].replace('µ', "μ").replace('ϵ', "ε")));
        }
        if matches!(next, '"' | '\'' | '“' | '”' | '„' | '‘' | '’') {
            return self.quoted(next);
        }
        let hashes = rest.len() - rest.trim_start_matches('#').len();
        if hashes > 0 && rest[hashes..].starts_with('"') {
            let end = rest[hashes + 1..]
                .find(&format!("\"{}", &rest[..hashes]))
                .ok_or_else(|| self.error(hashes + 1, "this text is never closed", true))?;
            return Ok(self.take(Kind::Text, end + 2 * hashes + 2, &rest[..end + 2 * hashes + 2]));
        }
        if rest.strip_prefix("!in").is_some_and(|after| !after.starts_with(is_name_character)) {
            return Ok(self.take(Kind::Symbol, 3, "!in"));
        }
        let spellings = SYMBOLS.into_iter().map(|symbol| (symbol, symbol)).chain(SYNONYMS);
        let single = &rest[..next.len_utf8()];
        let (typed, meant) =
            spellings.into_iter().find(|(typed, _)| rest.starts_with(typed)).unwrap_or((single, single));
        Ok(self.take(Kind::Symbol, typed.len(), meant))
    }

    fn quoted(&mut self, open: char) -> Result<Token, LexError> {
        let closers: &[char] = match open {
            '"' => &['"'],
            '\'' => &['\''],
            '‘' | '’' => &['’', '‘', '\''],
            _ => &['”', '“', '"'],
        };
        let (mut text, mut characters) = (String::from('"'), self.rest().char_indices().skip(1));
        while let Some((at, character)) = characters.next() {
            match character {
                '\n' => break,
                _ if closers.contains(&character) => {
                    return Ok(self.take(Kind::Text, at + character.len_utf8(), text + "\""));
                }
                '"' => text.push_str("\\\""),
                '\\' => match characters.next() {
                    Some((_, '\'')) => text.push('\''),
                    escaped => text.extend(['\\', escaped.map_or('\\', |escaped| escaped.1)]),
                },
                _ => text.push(character),
            }
        }
        Err(self.error(open.len_utf8(), "this text is not closed on its line", false))
    }

    fn number(&mut self) -> Result<Token, LexError> {
        let rest = self.rest();
        let digits = |from: usize| {
            rest[from..]
                .find(|character: char| !character.is_ascii_digit() && character != '_')
                .map_or(rest.len(), |length| from + length)
        };
        if ["0x", "0o", "0b"].iter().any(|prefix| rest.starts_with(prefix)) {
            let length = rest
                .find(|character: char| !character.is_ascii_alphanumeric() && character != '_')
                .unwrap_or(rest.len());
            return Ok(self.take(Kind::Number, length, &rest[..length]));
        }
        let exponent = |at: usize| {
            let unsigned = rest[at..]
                .strip_prefix(['e', 'E'])
                .map(|after| after.strip_prefix(['+', '-', '−', '–']).unwrap_or(after))?;
            unsigned.starts_with(|digit: char| digit.is_ascii_digit()).then(|| digits(rest.len() - unsigned.len()))
        };
        let is_imaginary_at =
            |at: usize| rest[at..].strip_prefix(['j', 'J']).is_some_and(|after| !after.starts_with(is_name_character));
        let mut end = digits(0);
        // After a number, a dot may also begin a range, a method, or one of MATLAB's operators.
        if rest[end..].starts_with('.')
            && (exponent(end + 1).is_some()
                || is_imaginary_at(end + 1)
                || !rest[end + 1..].starts_with(|next: char| next == '.' || next == '_' || next.is_alphabetic()))
        {
            end = digits(end + 1);
        }
        end = exponent(end).unwrap_or(end);
        if rest[end..].starts_with(char::is_alphabetic) && !is_imaginary_at(end) {
            let name = rest[end..].split(|character| !is_name_character(character)).next().unwrap_or("");
            let typed = &rest[..end];
            let other = if name == "i" { format!(", or `{typed}j` for an imaginary number") } else { String::new() };
            return Err(self.error(
                end + name.len(),
                format!("a product needs its `*`: write `{typed} * {name}`{other}"),
                false,
            ));
        }
        let plain = rest[..end].replace('_', "").replace(['−', '–'], "-");
        let text = match (plain.parse::<i64>(), plain.parse::<f64>()) {
            (Ok(whole), _) if !is_imaginary_at(end) => whole.to_string(),
            (_, Ok(value)) if value.is_finite() => Some(format!("{value:e}"))
                .map(|text| if text.contains('.') { text } else { text.replace('e', ".0e") })
                .unwrap_or_default(),
            _ => return Err(self.error(end, "this number is too large", false)),
        };
        Ok(match is_imaginary_at(end) {
            true => self.take(Kind::Number, end + 1, format!("__imaginary({text})")),
            false => self.take(Kind::Number, end, text),
        })
    }
}

/// The whole number that a float equals, if the language has one.
pub fn whole_number(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() < i64::MAX as f64).then_some(value as i64)
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || character == '_'
}
