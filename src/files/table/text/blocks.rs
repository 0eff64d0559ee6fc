//! Positions and values in blocks of their own: Lumerical's export of an image, and COMSOL's grid format.

use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use super::dialect::{Separator, begins_like_a_number};
use super::lines::{Cell, Line, numbers, separator_of};
use crate::files::table::arrays::{Known, place};
use crate::files::table::choices::{Choices, Column};
use crate::files::table::data::{Data, not_finite};
use crate::model::{AXES, Outcome, Problem};
use crate::text::list;

struct Block<'a> {
    name: &'a str,
    /// The line of its head.
    line: usize,
    /// How many rows it should have, and how many numbers in each.
    size: [usize; 2],
    rows: Vec<Line<'a>>,
}

fn cells<'a>(line: &Line<'a>, separator: Separator) -> Vec<&'a str> {
    let mut cells = separator.split(line.text);
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    let indent = cells.iter().take_while(|cell| cell.is_empty()).count();
    cells.split_off(indent)
}

impl<'a> Block<'a> {
    /// The block that a line such as "x(microns)(3,1)" begins.
    fn begun_by(line: &Line<'a>) -> Option<Block<'a>> {
        let (name, size) = line.bare().strip_suffix(')')?.rsplit_once('(')?;
        let (rows, columns) = size.split_once([',', ';', '\t'])?;
        let size = [rows.trim().parse().ok()?, columns.trim().parse().ok()?];
        (!line.is_comment).then(|| Block { name: name.trim(), line: line.number, size, rows: Vec::new() })
    }

    fn is_vector(&self) -> bool {
        self.size.contains(&1)
    }

    /// The first separator that gives the first row its length.
    fn separator(&self) -> Separator {
        let fits = |&separator: &Separator| {
            let cells = self.rows.first().map(|row| cells(row, separator)).unwrap_or_default();
            cells.len() == self.size[1] && !cells.iter().any(|cell| cell.ends_with([',', ';']))
        };
        let all = [Separator::Spaces, Separator::Mark(';'), Separator::Mark(',')];
        all.into_iter().find(fits).unwrap_or_else(|| separator_of(&self.rows))
    }

    /// Row by row.
    fn numbers(&self, choices: &Choices) -> Outcome<Vec<f64>> {
        let (Block { name, size: [height, width], .. }, separator) = (self, self.separator());
        let mut all = Vec::new();
        for row in &self.rows {
            let (line, texts) = (row.number, cells(row, separator));
            if texts.len() != *width {
                return Err(Problem::new(format!(
                    "line {line}: a row of {name} has {} cells, not {width}",
                    texts.len()
                )));
            }
            all.extend(texts.into_iter().map(|text| Cell { line, name, text }));
        }
        if self.rows.len() != *height {
            return Err(Problem::new(format!("line {}: {name} has {} rows, not {height}", self.line, self.rows.len())));
        }
        let values = numbers(&all, separator, choices)?;
        let is_bad = |value: &f64| value.is_infinite() || (value.is_nan() && choices.missing.is_none());
        match values.iter().position(is_bad) {
            Some(index) => Err(not_finite(&format!("line {}", all[index].line), name, values[index])),
            None => Ok(values),
        }
    }
}

/// The block that `dataset` or `column` names, or else the only one.
fn choose<'b, 'a>(blocks: &'b [Block<'a>], choices: &Choices) -> Outcome<&'b Block<'a>> {
    let listing = list(blocks.iter().take(20).map(|block| format!("\"{}\"", block.name)), "and");
    let (wanted, option) = match (&choices.dataset, &choices.column) {
        (None, Some(Column::Named(name))) => (Some(name), "column"),
        (wanted, _) => choices.refuse(&["column"], "blocks of text").map(|()| (wanted.as_ref(), "dataset"))?,
    };
    let is_wanted = |block: &&Block| {
        wanted.is_none_or(|name| block.name == name || block.name.split(" (").next() == Some(name.as_str()))
    };
    match (&blocks.iter().filter(is_wanted).collect::<Vec<_>>()[..], wanted) {
        (&[block], _) => Ok(block),
        ([], None) => Err(Problem::new("it has blocks of positions, but none of values")),
        ([], Some(name)) => {
            Err(Problem::new(format!("it has no block \"{name}\"")).help(format!("it has {listing}")).about(option))
        }
        _ => Err(Problem::new("it has more than one block of values")
            .help(format!("choose one with `dataset`; it has {listing}"))),
    }
}

/// The blocks of a text, if one of them is a list of positions.
fn lumerical_blocks<'a>(lines: &[Line<'a>]) -> Option<Vec<Block<'a>>> {
    let mut blocks: Vec<Block> = Vec::new();
    for line in lines.iter().filter(|line| !line.is_comment) {
        match (Block::begun_by(line), blocks.last_mut()) {
            (Some(block), _) => blocks.push(block),
            // Words after the last row are a footer.
            (None, Some(block)) if block.rows.len() < block.size[0] || begins_like_a_number(line.bare()) => {
                block.rows.push(*line)
            }
            (None, _) => {}
        }
    }
    // The header "f,S(2,1)" of a curve begins no such block.
    let first = blocks.first()?;
    let is_list = first.is_vector() && first.size != [1, 1] && !first.name.contains([',', ';', '\t']);
    let is_narrow = first.rows.first().is_some_and(|row| cells(row, first.separator()).len() == first.size[1]);
    (is_list && is_narrow && blocks.len() > 1).then_some(blocks)
}

/// The rows of the values belong to the first block of positions, and their columns to the second.
fn lumerical(blocks: &[Block], choices: &Choices) -> Outcome<Data> {
    let rank = if blocks.iter().all(Block::is_vector) { 1 } else { 2 };
    let (axes, others) = blocks.split_at(rank);
    let block = choose(others, choices)?;
    let axis = |axis: &Block| Ok(Known::new(axis.name, axis.numbers(choices)?));
    let mut known = axes.iter().map(axis).collect::<Outcome<Vec<Known>>>()?;
    let values = block.numbers(choices)?;
    let shape = if rank == 1 { vec![values.len()] } else { block.size.to_vec() };
    let fits = |known: &[Known]| known.iter().map(|axis| axis.positions.as_ref().map_or(0, Vec::len)).eq(shape.clone());
    if !fits(&known) {
        known.reverse();
    }
    if !fits(&known) {
        let (line, name, axes) = (block.line, block.name, list(axes.iter().map(|axis| axis.name), "and"));
        return Err(Problem::new(format!("line {line}: the size of {name} does not match that of {axes}")));
    }
    let values = ArrayD::from_shape_vec(shape, values).expect("the block has its size");
    place(block.name, values, known, &Choices { column: None, ..choices.clone() })
}

/// After "% Grid" comes a row for each axis. After each "% Data", and perhaps a name, come rows along x.
fn comsol(lines: &[Line], choices: &Choices) -> Outcome<Data> {
    let (mut grid, mut blocks): (Vec<Line>, Vec<Block>) = (Vec::new(), Vec::new());
    for line in lines {
        match (line.is_comment, blocks.last_mut()) {
            (true, _) if line.bare().starts_with("Data") => {
                let name =
                    line.bare().strip_prefix("Data (").and_then(|name| name.strip_suffix(')')).unwrap_or("value");
                blocks.push(Block { name, line: line.number, size: [0; 2], rows: Vec::new() });
            }
            (true, Some(block)) if block.rows.is_empty() => block.name = line.bare(),
            (true, _) => {}
            (false, Some(block)) => block.rows.push(*line),
            (false, None) => grid.push(*line),
        }
    }
    if !(1..=3).contains(&grid.len()) {
        return Err(Problem::new(format!("its grid has {} rows of positions, not one to three", grid.len())));
    }
    let separator = separator_of(lines);
    let shape: Vec<usize> = grid.iter().map(|line| cells(line, separator).len()).collect();
    let axis = |((line, name), &count): ((&Line, &str), &usize)| {
        Ok(Known::new(name, Block { name, line: line.number, size: [1, count], rows: vec![*line] }.numbers(choices)?))
    };
    let known = grid.iter().zip(AXES).zip(&shape).map(axis).collect::<Outcome<Vec<Known>>>()?;
    blocks.iter_mut().for_each(|block| block.size = [shape[1..].iter().product(), shape[0]]);
    let block = choose(&blocks, choices)?;
    let values = ArrayD::from_shape_vec(IxDyn(&shape).f(), block.numbers(choices)?).expect("the block has its size");
    place(block.name, values, known, &Choices { column: None, ..choices.clone() })
}

pub fn read(lines: &[Line], choices: &Choices) -> Outcome<Option<Data>> {
    let find =
        |mark: &str| lines.iter().position(|line| line.is_comment && line.bare().split(" (").next() == Some(mark));
    let refuse = || choices.refuse(&["against", "layout"], "blocks of text");
    match (find("Grid"), find("Coordinates").and(find("Elements")), find("Data")) {
        // Between the marks stand positions; a table that only has such remarks above it is not meant.
        (Some(grid), _, Some(data)) if grid < data && lines[grid..data].iter().any(|line| !line.is_comment) => {
            refuse().and_then(|()| comsol(&lines[grid..], choices)).map(Some)
        }
        (_, Some(_), Some(_)) => Err(Problem::new("it holds a mesh, in COMSOL's sectionwise format")
            .help("export the values on a regular grid, in the spreadsheet or grid format")),
        _ => lumerical_blocks(lines).map(|blocks| refuse().and_then(|()| lumerical(&blocks, choices))).transpose(),
    }
}
