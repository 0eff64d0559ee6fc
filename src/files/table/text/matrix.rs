//! A matrix of text: with its positions in the first row and the first column, or bare, with positions from the user.

use ndarray::Array2;

use super::dialect::{Separator, is_error, is_number, parse};
use super::lines::{Cell, Line, numbers, quoted};
use super::shape::is_label;
use super::sheet::Sheet;
use crate::files::table::arrays::{Known, place};
use crate::files::table::choices::{Choices, Column, Layout};
use crate::files::table::data::{Data, is_monotone, must_be_finite, not_finite, slot};
use crate::model::{Outcome, Problem};

/// A line that holds a position above each column of values.
struct Top<'a> {
    line: Line<'a>,
    /// The cell above the positions of the rows.
    corner: &'a str,
    positions: Vec<&'a str>,
}

impl<'a> Top<'a> {
    fn of(line: Line<'a>, sheet: &Sheet) -> Option<Top<'a>> {
        let (separator, numeric) = (sheet.shape.separator, &sheet.shape.pattern);
        let mut cells = separator.split(line.text);
        // Between spaces an empty corner leaves no trace, and some writers leave out its separator too.
        if cells.len() == *numeric.last()? && (separator == Separator::Spaces || numeric[0] == 0) {
            cells.insert(0, "");
        }
        let positions = numeric[1..].iter().map(|&column| cells.get(column).copied()).collect::<Option<Vec<_>>>()?;
        // Some may be spoilt. Two whole numbers may instead be the size of the table.
        let is_size = positions == [sheet.rows.len(), sheet.shape.width].map(|count| count.to_string());
        let is_top = positions.len() > 1
            && 2 * positions.iter().filter(|cell| is_number(cell)).count() > positions.len()
            && !is_size;
        (is_top && cells.len() <= sheet.shape.width + 1).then(|| Top { line, corner: cells[numeric[0]], positions })
    }

    fn is_in_order(&self) -> bool {
        let value = |cell: &&str| parse(cell, '.').or_else(|| parse(cell, ','));
        is_monotone(&self.positions.iter().filter_map(value).filter(|value| value.is_finite()).collect::<Vec<f64>>())
    }

    /// Whether the corner shows that the line is no row of data.
    fn is_marked(&self) -> bool {
        let is_word = is_label(self.corner) || self.corner.contains(['\\', '/', '(']);
        self.corner.is_empty() || (is_word && !is_error(self.corner) && !self.corner.eq_ignore_ascii_case("n/a"))
    }

    /// The names in a corner such as "y\x": of the rows, and of the columns.
    fn names(&self) -> [Option<String>; 2] {
        let halves = self.corner.split_once('\\').or_else(|| {
            self.corner.split_once('/').filter(|halves| slot(halves.0.trim()).and(slot(halves.1.trim())).is_some())
        });
        halves.map_or([None, None], |(rows, columns)| [rows, columns].map(|name| Some(name.trim().into())))
    }
}

/// The line of positions, if the text has one. It is the first row, or the line above it.
fn top<'a>(sheet: &Sheet<'a>, choices: &Choices) -> Option<Top<'a>> {
    let is_usable = |top: &Top| choices.column.is_none() || top.positions.iter().all(|cell| is_number(cell));
    let first = Top::of(sheet.rows[0], sheet).filter(is_usable);
    let above = sheet.above.last().and_then(|&line| Top::of(line, sheet)).filter(is_usable);
    if choices.layout == Some(Layout::Matrix) {
        return above.filter(|top| top.is_marked() && !top.line.is_comment).or(first);
    }
    // Below the names of columns, an empty corner is a lost position.
    let is_plain = |top: &Top| top.is_marked() && top.is_in_order() && sheet.catalogue.headers.is_empty();
    first.filter(is_plain).or(above.filter(|top| is_plain(top) && !top.line.is_comment))
}

pub fn read(sheet: &mut Sheet, choices: &Choices) -> Outcome<Option<Data>> {
    let wants_columns = choices.column.is_some() || !choices.against.is_empty();
    let top = match (choices.layout, top(sheet, choices)) {
        (Some(Layout::Columns), _) => return Ok(None),
        (Some(Layout::Matrix), None) => {
            return Err(Problem::new(format!("{}: it does not hold a position for each column", sheet.place(0)))
                .help("for a matrix without positions, leave out `layout` and give `x` and `y`")
                .about("layout"));
        }
        (_, None) if choices.has_positions() && !wants_columns => return bare(sheet, choices),
        (_, None) => return Ok(None),
        (_, Some(top)) => top,
    };
    sheet.rows.retain(|row| row.number != top.line.number);
    if sheet.rows.is_empty() {
        return Err(Problem::new("it holds no rows of numbers"));
    }
    sheet.shape.width = sheet.shape.separator.split(sheet.rows[0].text).len();
    if wants_columns && choices.layout.is_none() {
        return one_column(sheet, &top, choices).map(Some);
    }
    choices.refuse(&["column", "against"], "a matrix")?;
    with_positions(sheet, &top, choices).map(Some)
}

fn with_positions(sheet: &Sheet, top: &Top, choices: &Choices) -> Outcome<Data> {
    let mut cells: Vec<Cell> =
        top.positions.iter().map(|&text| Cell { line: top.line.number, name: "a position", text }).collect();
    cells.extend(cells_of(sheet, "the position")?);
    let mut all = numbers(&cells, sheet.shape.separator, choices)?;
    let body = all.split_off(top.positions.len());
    if let Some(value) = all.iter().find(|value| !value.is_finite()) {
        return Err(must_be_finite(&format!("line {}", top.line.number), "a position", *value));
    }
    let body = Array2::from_shape_vec((sheet.rows.len(), all.len() + 1), body).expect("each row has every cell");
    let values = body.slice(ndarray::s![.., 1..]).to_owned();
    check_finite(&values, sheet, choices)?;
    let [rows, columns] = top.names();
    let down = body.column(0).to_vec();
    // Checked here, where a fault still has its line.
    let along_rows =
        Data::curve([rows.as_deref().unwrap_or("the position"), ""], [down.clone(), vec![0.0; down.len()]]);
    along_rows.checked(choices, |row| sheet.place(row))?;
    let known = vec![Known { name: rows, positions: Some(down) }, Known { name: columns, positions: Some(all) }];
    place("value", values.into_dyn(), known, choices)
}

/// One column of a matrix, which is called by its position.
fn one_column(sheet: &mut Sheet, top: &Top, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&Choices::OF_ARRAYS, "one column of a matrix")?;
    let mut names = vec![String::new(); sheet.shape.width.max(sheet.shape.pattern[top.positions.len()] + 1)];
    for (&column, name) in sheet.shape.pattern[1..].iter().zip(&top.positions) {
        names[column] = (*name).into();
    }
    sheet.catalogue.headers = vec![names];
    let is_open = top.corner.is_empty() && !matches!(choices.column, Some(Column::Named(_)));
    let doubt = is_open.then(|| {
        Problem::new(format!("line {} is taken for the heads of a matrix's columns, not for data", top.line.number))
            .help("choose `column` by its head, in quotes; with `layout: \"columns\"` the line is a row")
    });
    Ok(sheet.curve(choices)?.doubting(doubt))
}

/// Every cell of numbers, row by row. `first` is what the first of a row is called.
fn cells_of<'a>(sheet: &Sheet<'a>, first: &'a str) -> Outcome<Vec<Cell<'a>>> {
    let (mut cells, columns) = (Vec::new(), &sheet.shape.pattern);
    for line in &sheet.rows {
        sheet.shape.check_width(line)?;
        let texts = sheet.shape.separator.split(line.text);
        // A column that is spoilt in most rows must not drop out.
        let is_stray = |(column, text): &(usize, &&str)| !text.is_empty() && columns.binary_search(column).is_err();
        if let Some((_, text)) = texts.iter().enumerate().skip(columns[0]).find(is_stray) {
            return Err(Problem::new(format!(
                "line {}: {} is in a column that lacks numbers",
                line.number,
                quoted(text)
            ))
            .help("a matrix needs a number in every cell"));
        }
        let name = |column| if column == columns[0] { first } else { "a value" };
        cells.extend(columns.iter().map(|&column| Cell { line: line.number, name: name(column), text: texts[column] }));
    }
    Ok(cells)
}

fn check_finite(values: &Array2<f64>, sheet: &Sheet, choices: &Choices) -> Outcome<()> {
    let bad =
        values.indexed_iter().find(|(_, value)| value.is_infinite() || (value.is_nan() && choices.missing.is_none()));
    bad.map_or(Ok(()), |((row, _), &value)| Err(not_finite(&sheet.place(row), "a value", value)))
}

/// Numbers without positions, as `numpy.savetxt` writes an array. With named columns and only `x`, they are a curve.
fn bare(sheet: &Sheet, choices: &Choices) -> Outcome<Option<Data>> {
    let shape = (sheet.rows.len(), sheet.shape.pattern.len());
    if shape.0.min(shape.1) > 1 && choices.positions[1].is_none() {
        return Ok(None);
    }
    if shape.1 > 1 && !sheet.catalogue.headers.is_empty() {
        return Ok(None);
    }
    let all = numbers(&cells_of(sheet, "a value")?, sheet.shape.separator, choices)?;
    let values = Array2::from_shape_vec(shape, all).expect("each row has every cell");
    check_finite(&values, sheet, choices)?;
    place("value", values.into_dyn(), vec![Known::default(); 2], choices).map(Some)
}

/// A number in the corner leaves it open whether the text is a matrix, so a refusal of its columns says so.
pub fn hint(sheet: &Sheet, problem: Problem, choices: &Choices) -> Problem {
    let top = top(sheet, &Choices { layout: Some(Layout::Matrix), ..choices.clone() });
    let may_be = |top: Top| top.is_marked() || (top.is_in_order() && sheet.catalogue.headers.is_empty());
    let is_open = choices.layout.is_none() && choices.column.is_none() && top.is_some_and(may_be);
    match &problem.help {
        Some(help) if is_open => {
            let help = format!("{help}. If the first row and column hold positions, say `layout: \"matrix\"`");
            problem.help(help)
        }
        _ => problem,
    }
}
