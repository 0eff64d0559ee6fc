//! How a text spells its cells and numbers.

use crate::model::{Outcome, Problem};

/// How many lines, from the end, decide on the separator.
const SAMPLE: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Mark(char),
    Spaces,
}

/// Whether a cell is meant as a number, though it may be mistyped.
pub fn begins_like_a_number(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '–', '.', ',']).starts_with(|first: char| first.is_ascii_digit())
}

pub fn is_number(cell: &str) -> bool {
    parse(cell, '.').or_else(|| parse(cell, ',')).is_some()
}

/// Whether a cell is a spreadsheet's error, in any language: "#VALUE!", "#¡DIV/0!", "#NAME?", "#NV", "####", "Err:502".
pub fn is_error(cell: &str) -> bool {
    let Some(word) = cell.strip_prefix('#') else {
        return cell.strip_prefix("Err:").is_some_and(begins_like_a_number);
    };
    let is_capital = |mark: char| mark.is_uppercase() || "0/¡¿_.".contains(mark);
    ["N/A", "NA", "NV", "N/D", "N/B", "Н/Д", "I/T", "SAKNAS", "PUUTTUU", "YOK", "GETTING_DATA"].contains(&word)
        || word.strip_suffix(['!', '?']).is_some_and(|word| word.len() > 1 && word.chars().all(is_capital))
        || (word.len() > 1 && word.chars().all(|mark| mark == '#'))
}

/// A space that groups the digits of a number, and does not part two.
fn is_thin(character: char) -> bool {
    matches!(character, '\u{202f}' | '\u{2009}')
}

impl Separator {
    pub fn of<'a>(lines: impl DoubleEndedIterator<Item = &'a str>) -> Separator {
        // What stands in quotes separates nothing.
        let unquoted = |line: &str| line.split('"').step_by(2).collect::<Vec<_>>().join("0");
        let has_digits = |line: &&str| line.contains(|character: char| character.is_ascii_digit());
        let mut sample: Vec<&str> = lines.rev().filter(has_digits).take(SAMPLE).collect();
        let is_row = |line: &&str| begins_like_a_number(line.trim_start_matches([' ', '\t', '"', ';', ',', '|']));
        if sample.iter().any(is_row) {
            sample.retain(is_row);
        }
        let sample: Vec<String> = sample.into_iter().map(unquoted).collect();
        let most =
            |has: &dyn Fn(&str) -> bool| 2 * sample.iter().filter(|line| has(line)).count() >= sample.len().max(1);
        let bare_gap = |line: &str| {
            let words: Vec<&str> = line.split_whitespace().collect();
            words.windows(2).any(|pair| {
                pair[0].ends_with(|last: char| last.is_ascii_digit() || last == '.')
                    && begins_like_a_number(pair[0])
                    && begins_like_a_number(pair[1])
                    && !pair[1].starts_with(',')
            })
        };
        let tabs_part_all =
            |line: &str| line.trim().contains('\t') && !line.contains(",\t") && !line.split('\t').any(bare_gap);
        match [';', '|'].into_iter().find(|&mark| most(&|line| line.trim().trim_matches(mark).contains(mark))) {
            Some(mark) => Separator::Mark(mark),
            None if most(&tabs_part_all) => Separator::Mark('\t'),
            None if most(&bare_gap) || !most(&|line| line.contains(',')) => Separator::Spaces,
            None => Separator::Mark(','),
        }
    }

    /// The cells of a line, trimmed and without their quotes. Between spaces, a unit in brackets stays with its name.
    pub fn split(self, line: &str) -> Vec<&str> {
        let parts = |character: char| match self {
            Separator::Mark(mark) => character == mark,
            Separator::Spaces => character.is_whitespace() && !is_thin(character),
        };
        let (mut cells, mut start, mut quoted, mut depth) = (Vec::new(), 0, false, 0_usize);
        let (quotes_pair, is_words) = (line.matches('"').count().is_multiple_of(2), self == Separator::Spaces);
        for (index, character) in line.char_indices() {
            match character {
                '"' if quotes_pair => quoted = !quoted,
                '(' | '[' if is_words => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                _ if quoted || depth > 0 || !parts(character) => {}
                _ if is_words
                    && line[index + character.len_utf8()..].starts_with(|next| parts(next) || "([".contains(next)) => {}
                _ => {
                    cells.push(&line[start..index]);
                    start = index + character.len_utf8();
                }
            }
        }
        cells.push(&line[start..]);
        cells
            .iter_mut()
            .for_each(|cell| *cell = cell.trim().trim_start_matches("=\"").trim_matches(['"', '\'']).trim());
        cells.retain(|cell| !(is_words && cell.is_empty()));
        cells
    }
}

/// Whether `mark` in a cell may group thousands.
fn may_group(cell: &str, mark: char) -> bool {
    let mut groups = cell.trim_start_matches(['+', '-', '−', '–']).split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && digits(first))
        && groups.all(|group| group.len() == 3 && digits(group))
}

/// The decimal mark of some cells, each with its line.
pub fn decimal_mark<'a>(cells: impl Iterator<Item = (usize, &'a str)>, separator: Separator) -> Outcome<char> {
    // For the point and the comma: a cell in which it must be the decimal mark, and one in which it may be.
    let (mut certain, mut doubtful, mut grouped) = ([None; 2], [None; 2], false);
    for (line, cell) in cells.filter(|entry| begins_like_a_number(entry.1)) {
        let Some(last) = cell.rfind(['.', ',']) else { continue };
        let (index, mark) = if cell[last..].starts_with('.') { (0, '.') } else { (1, ',') };
        let both = cell.contains('.') && cell.contains(',');
        if parse(cell, mark).is_some() {
            grouped |= both;
            (if may_group(cell, mark) { &mut doubtful } else { &mut certain })[index].get_or_insert((line, cell));
        }
    }
    let advice = "say which is the decimal mark, with `decimal: \",\"` or `decimal: \".\"`";
    match (certain, doubtful) {
        ([Some(a), Some(b)], _) => {
            let [first, second] = [a.min(b), a.max(b)];
            Err(Problem::new(format!(
                "line {}: \"{}\" has another decimal mark than \"{}\" in line {}",
                second.0, second.1, first.1, first.0
            )))
        }
        ([Some(_), None], [_, other]) if other.is_none() || grouped || separator == Separator::Mark(',') => Ok('.'),
        ([None, Some(_)], [other, _]) if other.is_none() || grouped => Ok(','),
        ([None, None], [point, None]) if point.is_none() || separator != Separator::Mark(';') => Ok('.'),
        ([None, None], [None, _]) if separator == Separator::Mark(';') => Ok(','),
        (_, [point, comma]) => {
            let (line, cell) = if certain[1].is_some() { point } else { comma.or(point) }.unwrap_or_default();
            Err(Problem::new(format!("line {line}: \"{cell}\" may have a fraction or thousands")).help(advice))
        }
    }
}

/// A number as spreadsheets, Fortran or a typesetter write it.
pub fn parse(cell: &str, decimal: char) -> Option<f64> {
    if let Some(value) = cell.parse().ok().filter(|_| decimal == '.' || !cell.contains('.')) {
        return Some(value);
    }
    let cell = cell.replace(['−', '–'], "-").replace(['d', 'D'], "e");
    let (whole, rest) = cell.split_at(cell.find([decimal, 'e', 'E']).unwrap_or(cell.len()));
    let group = whole.chars().find(|&mark| mark.is_whitespace() || ".,'’".contains(mark));
    let whole = match group {
        Some(mark) => may_group(whole, mark).then(|| whole.replace(mark, ""))?,
        None => whole.into(),
    };
    let mut rest = (decimal == '.' || !rest.contains('.')).then(|| rest.replace(decimal, "."))?;
    // Fortran drops the letter before an exponent of three digits.
    if let Some(sign) = rest.find(['+', '-']).filter(|&sign| rest.len() == sign + 4 && !rest.contains(['e', 'E'])) {
        rest.insert(sign, 'e');
    }
    (whole + rest.as_str()).parse().ok()
}
