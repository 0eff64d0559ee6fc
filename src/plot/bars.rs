//! Bars, for values against harmonics, orders, modes or bands.

use super::axes::{Frame, data_range, padded_range};
use super::scene::{Mark, Rgb, Scene, Spot};
use crate::analysis::Field;

/// The share of the room between two whole numbers that the bars of all curves fill together, and one bar at most.
const FILLED: f64 = 0.8;
const WIDEST: f64 = 0.35;

/// A logarithmic scale reaches down to this share of the tallest bar.
const FAINTEST: f64 = 1e-10;

/// The range of a scale on which the bars stand.
pub fn range(values: impl Iterator<Item = f64>, log: bool) -> [f64; 2] {
    let [low, high] = data_range(values.chain([0.0]), log);
    match log {
        true => padded_range([0.3 * low.max(FAINTEST * high), high].into_iter(), true),
        false if low > -1e-3 * high => [0.0, 1.06 * high],
        false => padded_range([low, high].into_iter(), false),
    }
}

/// Draws the bars of the `index`-th of `count` curves. Returns spots that they cover.
pub fn draw(scene: &mut Scene, frame: &Frame, field: &Field, [index, count]: [usize; 2], colour: Rgb) -> Vec<Spot> {
    let (width, mut covered) = ((FILLED / count as f64).min(WIDEST), Vec::new());
    let within = |[x, y]: Spot| [x.clamp(frame.left, frame.right), y.clamp(frame.top, frame.bottom)];
    for (&position, &value) in field.coordinates[0].values.iter().zip(&field.values) {
        let edge = position + width * (index as f64 - 0.5 * count as f64);
        let foot = if frame.y.log { frame.y.range[0] } else { 0.0 };
        let [[left, bottom], [right, top]] =
            [frame.spot(edge, foot), frame.spot(edge + 0.92 * width, value)].map(within);
        if (top - bottom).abs() >= 0.5 && left < right {
            scene
                .marks
                .push(Mark::Area { points: vec![[left, bottom], [right, bottom], [right, top], [left, top]], colour });
            covered
                .extend((0..=32).map(|step| [0.5 * (left + right), bottom + (top - bottom) * f64::from(step) / 32.0]));
        }
    }
    covered
}
