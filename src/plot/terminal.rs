//! Figures in text: curves in Braille dots, maps in coloured half blocks or in shades.

use std::fmt::Write;

use super::axes::{Frame, Scale};
use super::map::Plane;
use super::scene::Rgb;
use super::{Figure, Stroke, colour, lines};
use crate::model::Outcome;

/// Columns for the labels of the vertical axis.
const MARGIN: usize = 10;

/// The nearest of the 256 colours that every terminal has: a grey, or a point of the 6×6×6 cube.
fn ansi(rgb: Rgb) -> u8 {
    let mean = rgb.iter().map(|&channel| u32::from(channel)).sum::<u32>() / 3;
    let level = |channel: u8| channel.saturating_sub(35) / 40;
    if rgb.iter().all(|&channel| u32::from(channel).abs_diff(mean) < 6) && mean < 243 {
        232 + (mean.saturating_sub(3) / 10) as u8
    } else {
        16 + 36 * level(rgb[0]) + 6 * level(rgb[1]) + level(rgb[2])
    }
}

fn paint(text: &str, rgb: Rgb, coloured: bool) -> String {
    if coloured { format!("\x1b[38;5;{}m{text}\x1b[0m", ansi(rgb)) } else { text.into() }
}

/// Rows of cells with a title, two axes and a last line.
fn framed(figure: &Figure, rows: Vec<String>, columns: usize, [x, y]: [&Scale; 2], key: &str) -> String {
    let mut text = format!("{:MARGIN$}  {}\n", "", figure.title());
    let ticks = y.ticks(rows.len() / 3);
    for (index, row) in rows.iter().enumerate() {
        let here = ticks
            .iter()
            .find(|tick| (((1.0 - y.share(tick.0)) * rows.len() as f64) as usize).min(rows.len() - 1) == index);
        let _ = writeln!(
            text,
            "{:>MARGIN$} {}{row}",
            here.map_or("", |tick| &tick.1),
            if here.is_some() { '┤' } else { '│' }
        );
    }
    let (mut rule, mut labels) = (vec!['─'; columns], String::new());
    for (value, label) in x.ticks(columns / 10) {
        let column = ((x.share(value) * columns as f64) as usize).min(columns - 1);
        rule[column] = '┬';
        let gap = (MARGIN + 2 + column).saturating_sub(label.chars().count() / 2 + labels.chars().count()).max(1);
        let _ = write!(labels, "{:gap$}{label}", "");
    }
    let _ = write!(text, "{:MARGIN$} └{} {}\n{labels}\n{:MARGIN$}  {key}", "", String::from_iter(rule), x.label, "");
    text.trim_end().into()
}

fn room([columns, rows]: [usize; 2]) -> [usize; 2] {
    [columns.clamp(40, 160) - MARGIN - 9, rows.clamp(14, 36) - 7]
}

pub fn lines(figure: &Figure, size: [usize; 2], coloured: bool) -> Outcome<String> {
    let ([x, y], [columns, rows]) = (lines::scales(figure)?, room(size));
    let rows = rows.min(18);
    let frame =
        Frame { left: 0.0, right: 2.0 * columns as f64 - 0.01, top: 0.0, bottom: 4.0 * rows as f64 - 0.01, x, y };
    let mut layers = Vec::new();
    if let Some((field, range)) = figure.overlay_bounds() {
        let name = format!("{} ({} to {})", field.name, lines::rounded(range[0]), lines::rounded(range[1]));
        layers.push((field, Frame { y: Scale::new(range, false, "", ""), ..frame.clone() }, colour::curve(2), name));
    }
    let mut named = figure.named_curves();
    for (curve, name) in figure.curves.iter().zip(lines::legend(figure)).rev() {
        let (is_branch, rgb) = (curve.stroke == Stroke::Branch, colour::curve([5, 4, 3, 0, 1][(named - 1) % 5]));
        layers.push((&*curve.field, frame.clone(), rgb, if is_branch { String::new() } else { name }));
        named -= usize::from(!is_branch);
    }

    let mut cells = vec![(0_u8, [0; 3]); columns * rows];
    for (field, frame, rgb, _) in &layers {
        let spots: Vec<_> =
            field.coordinates[0].values.iter().zip(&field.values).map(|(&x, &y)| frame.spot(x, y)).collect();
        for pair in frame.clip(&spots).iter().flat_map(|part| part.windows(2)) {
            let dots = (pair[1][0] - pair[0][0]).abs().max((pair[1][1] - pair[0][1]).abs()).ceil().max(1.0);
            for dot in 0..=dots as usize {
                let [x, y] =
                    [0, 1].map(|axis| (pair[0][axis] + (pair[1][axis] - pair[0][axis]) * dot as f64 / dots) as usize);
                let cell = &mut cells[y / 4 * columns + x / 2];
                *cell = (cell.0 | [[1, 2, 4, 64], [8, 16, 32, 128]][x % 2][y % 4], *rgb);
            }
        }
    }
    let glyph = |&(dots, rgb): &(u8, Rgb)| {
        if dots == 0 {
            " ".into()
        } else {
            paint(&char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' ').to_string(), rgb, coloured)
        }
    };
    let named = layers.iter().rev().filter(|layer| !layer.3.is_empty());
    let key: Vec<String> = named.map(|(_, _, rgb, name)| format!("{} {name}", paint("──", *rgb, coloured))).collect();
    let rows = cells.chunks(columns).map(|row| row.iter().map(glyph).collect::<String>().trim_end().into()).collect();
    let key = if key.len() > 1 { key.join("   ") } else { String::new() };
    Ok(framed(figure, rows, columns, [&frame.x, &frame.y], &key))
}

pub fn map(figure: &Figure, size: [usize; 2], coloured: bool) -> Outcome<String> {
    let plane = Plane::new(figure.first());
    let (([x, y], colours), [mut columns, mut rows]) = (plane.scales(figure)?, room(size));
    // A character is two pixels, one above the other, and each is about square.
    if let Some(aspect) = plane.aspect([&x, &y]) {
        columns = columns.min((2.0 * rows as f64 / aspect) as usize).max(2);
        rows = ((0.5 * columns as f64 * aspect).round() as usize).max(2);
    }
    let shades = if colours.is_light() { "#=-. .:+@" } else { " .:-=+*#@" };
    let shade = |value: f64| shades.chars().nth(((9.0 * colours.scale.share(value)) as usize).min(8)).unwrap_or(' ');
    let cell = |upper: f64, lower: f64| match coloured {
        true => format!("\x1b[38;5;{};48;5;{}m▀\x1b[0m", ansi(colours.at(upper)), ansi(colours.at(lower))),
        false => shade(0.5 * (upper + lower)).to_string(),
    };
    let pixels = plane.pixels([&x, &y], [columns, 2 * rows]);
    let rows = pixels
        .chunks(2 * columns)
        .map(|pair| (0..columns).map(|column| cell(pair[column], pair[columns + column])).collect())
        .collect();
    let bar: String = (0..18)
        .map(|step| colours.scale.value((f64::from(step) + 0.5) / 18.0))
        .map(|value| cell(value, value))
        .collect();
    let [low, high] = colours.scale.range.map(|value| lines::rounded(value / colours.scale.factor));
    let key = format!("{}: {low} {bar} {high}   upward: {}", colours.scale.label, y.label);
    Ok(framed(figure, rows, columns, [&x, &y], &key))
}
