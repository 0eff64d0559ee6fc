//! Curves that follow each other, each under its own header, such as refractiveindex.info's "wl,n" and then "wl,k".

use super::dialect::{Separator, begins_like_a_number, is_error, is_number};
use super::lines::Line;
use super::sheet::Sheet;
use crate::files::table::catalogue::Catalogue;
use crate::files::table::choices::{Choices, Column, Layout};
use crate::files::table::data::Data;
use crate::model::Outcome;

/// The lines that have names, with a row just below. All begin with the same name, that of the positions.
fn headers<'a>(lines: &[Line<'a>], separator: Separator) -> Vec<(usize, Vec<&'a str>)> {
    let cells =
        |line: &Line<'a>| separator.split(line.text).into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>();
    let is_value = |cell: &&str| is_number(cell) || is_error(cell) || begins_like_a_number(cell);
    let mut found: Vec<(usize, Vec<&str>)> = Vec::new();
    for (index, pair) in lines.windows(2).enumerate() {
        if pair[0].is_comment || pair[1].is_comment || begins_like_a_number(pair[0].text.trim_start()) {
            continue;
        }
        let (names, row) = (cells(&pair[0]), cells(&pair[1]));
        let is_header = names.len() > 1 && !names.iter().any(is_value) && row.first().is_some_and(is_value);
        if is_header && found.first().is_none_or(|first| first.1[0].eq_ignore_ascii_case(names[0])) {
            found.push((index, names));
        }
    }
    // A header that only comes again, as on each page of a print, begins nothing new.
    found.dedup_by(|later, earlier| later.1 == earlier.1);
    found
}

pub fn read(lines: &[Line], separator: Separator, choices: &Choices) -> Outcome<Option<Data>> {
    let starts: Vec<usize> = headers(lines, separator).into_iter().map(|header| header.0).collect();
    if starts.len() < 2 {
        return Ok(None);
    }
    choices.refuse(&Choices::OF_ARRAYS, "columns of text")?;
    let ends = starts[1..].iter().copied().chain([lines.len()]);
    let sheets = starts.iter().zip(ends).map(|(&start, end)| Sheet::of(&lines[start..end], 0, separator));
    let sheets = sheets.collect::<Outcome<Vec<Sheet>>>()?;

    // The columns are numbered as if the sections stood side by side, after one column of positions.
    let mut columns = vec![(&sheets[0], sheets[0].catalogue.numeric[0])];
    for sheet in &sheets {
        columns.extend(sheet.catalogue.numeric[1..].iter().map(|&column| (sheet, column)));
    }
    let names = columns.iter().map(|(sheet, column)| sheet.name(*column, "").to_owned()).collect();
    let catalogue = Catalogue { numeric: (0..columns.len()).collect(), headers: vec![names] };
    let (sheet, column) = columns[catalogue.values(&[0], choices)?];
    if choices.layout == Some(Layout::Matrix) {
        choices.refuse(&["layout"], "curves under several headers")?;
    }
    sheet.curve(&Choices { column: Some(Column::Numbered(column + 1)), ..choices.clone() }).map(Some)
}
