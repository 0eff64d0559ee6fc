//! Tables in text. Formats with marks of their own are told by those; the rest is a sheet of rows and columns.

mod blocks;
mod dialect;
mod dispersion;
mod lines;
mod matrix;
mod points;
mod refractive_index;
mod scope;
mod sections;
mod shape;
mod sheet;
#[cfg(test)]
mod tests;

use self::lines::{lines, separator_of};
use self::sheet::Sheet;
use super::choices::{Choices, Layout};
use super::data::Data;
use crate::model::Outcome;

/// Each reader gives `None` for a text that is not of its kind.
pub fn read(text: &str, choices: &Choices) -> Outcome<Data> {
    if let Some(data) = refractive_index::read(text, choices)? {
        return Ok(data);
    }
    let text = scope::without_side_settings(text);
    let lines = lines(&text);
    if let Some(data) = blocks::read(&lines, choices)? {
        return Ok(data);
    }
    choices.refuse(&["dataset"], "a table of text")?;
    if choices.layout != Some(Layout::Matrix)
        && let Some(data) = scope::read(&lines, choices)?
    {
        return Ok(data);
    }
    let separator = separator_of(&lines);
    if let Some(data) = sections::read(&lines, separator, choices)? {
        return Ok(data);
    }
    let mut sheet = Sheet::of(&lines, 0, separator)?;
    if let Some(data) = matrix::read(&mut sheet, choices)? {
        return Ok(data);
    }
    choices.refuse(&Choices::OF_ARRAYS, "columns of text")?;
    sheet.drop_row_numbers(choices)?;
    points::read(&sheet, choices)?
        .map_or_else(|| sheet.curve(choices).map_err(|problem| matrix::hint(&sheet, problem, choices)), Ok)
}
