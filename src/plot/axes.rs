//! Scales with their ticks, and the frame that holds them.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::Style;
use super::scene::{Anchor, INK, Rgb, Scene, Spot, text_width};
use crate::analysis::Field;
use crate::model::{Outcome, Problem};
use crate::text::prefixed;

pub const GRID: Rgb = [232, 232, 232];
pub const TICK_TEXT: f64 = 0.9;

#[derive(Clone)]
pub struct Scale {
    pub range: [f64; 2],
    pub log: bool,
    pub label: String,
    /// The values are written as multiples of this, which the label's unit names.
    pub factor: f64,
    /// Whether it counts, and so has ticks at whole numbers only.
    pub is_whole: bool,
}

/// The range of the values that a scale can show; never empty.
pub fn data_range(values: impl Iterator<Item = f64>, log: bool) -> [f64; 2] {
    let shown = values.filter(|&value| value.abs() < 1e300 && (!log || value > 0.0));
    match shown.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)]) {
        [low, high] if low > high => [f64::from(log), 1.0 + 9.0 * f64::from(log)],
        [low, high] if log && high < 1.001 * low => [0.5 * low, 2.0 * high],
        [low, high] if log => [low.max(1e-17 * high), high],
        [low, high] if high.abs().max(low.abs()) < 1e-290 => [-1.0, 1.0],
        [low, high] if high - low < 1e-12 * high.abs() => [low - 0.1 * low.abs(), high + 0.1 * high.abs()],
        range => range,
    }
}

/// The same with a margin.
pub fn padded_range(values: impl Iterator<Item = f64>, log: bool) -> [f64; 2] {
    let scale = Scale::new(data_range(values, log), log, "", "");
    [scale.value(-0.06), scale.value(1.06)]
}

impl Scale {
    pub fn new(range: [f64; 2], log: bool, label: &str, unit: &str) -> Scale {
        let (factor, unit) = prefixed(if log { 1.0 } else { range[0].abs().max(range[1].abs()) }, unit);
        let label = if unit.is_empty() { label.into() } else { format!("{label} ({unit})") };
        Scale { range, log, label, factor, is_whole: false }
    }

    /// The scale of axis 0, 1 or 2 (the colours) of a figure, where the user's choices beat the given ones.
    pub fn of(style: &Style, axis: usize, range: [f64; 2], label: &str, unit: &str) -> Outcome<Scale> {
        let (range, log) = (style.limits[axis].unwrap_or(range), style.log[axis]);
        if log && range[0] <= 0.0 {
            return Err(Problem::new("a logarithmic scale needs positive limits").about(["xlim", "ylim", "clim"][axis]));
        }
        let range = if range[0] < range[1] { range } else { data_range(range.into_iter(), log) };
        // A label of the user's own has the units that the user thinks in.
        Ok(style.labels[axis]
            .as_ref()
            .map_or_else(|| Scale::new(range, log, label, unit), |own| Scale::new(range, log, own, "")))
    }

    /// The same for a coordinate of a field.
    pub fn along(style: &Style, axis: usize, range: [f64; 2], field: &Field, coordinate: usize) -> Outcome<Scale> {
        let name = &field.coordinates[coordinate].name;
        Scale::of(style, axis, range, name, field.unit_of(name))
    }

    /// How far along the scale a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let [value, low, high] =
            [value, self.range[0], self.range[1]].map(|value| if self.log { value.ln() } else { value });
        (value - low) / (high - low)
    }

    pub fn value(&self, share: f64) -> f64 {
        let [low, high] = self.range;
        if self.log { low * (high / low).powf(share) } else { low + (high - low) * share }
    }

    /// At most about `most` round values, with their text.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        if self.factor != 1.0 {
            let written = Scale::new(self.range.map(|end| end / self.factor), self.log, "", "");
            return written.ticks(most).into_iter().map(|(value, text)| (value * self.factor, text)).collect();
        }
        let [low, high] = self.range;
        if self.is_whole && high - low < most as f64 + 1.0 {
            let numbers = low.ceil() as i64..=high.floor() as i64;
            return numbers.map(|whole| (whole as f64, whole.to_string().replace('-', "−"))).collect();
        }
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value));
        if self.log && high > 5.0 * low {
            let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
            let (every, few) = (((high / low).log10() / most as f64).ceil().max(1.0) as i32, high < 300.0 * low);
            let factors: &[f64] = if few { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let values = decades
                .filter(|decade| decade % every == 0)
                .flat_map(|decade| factors.iter().map(move |&factor| (factor, decade)));
            let plain = low >= 1e-3 && high <= 1e5;
            let label = |(factor, decade): (f64, i32)| {
                let value = factor * 10_f64.powi(decade);
                (value, if plain { crate::text::number(value) } else { power(&factor.to_string(), decade) })
            };
            return values.map(label).filter(|tick| inside(&tick.0)).collect();
        }
        // plotters rounds well only near 1, so the range is scaled there first.
        let unit = 10_f64.powf((high - low).log10().floor());
        let values: Vec<f64> = RangedCoordf64::from(low / unit..high / unit)
            .key_points(most.max(3))
            .into_iter()
            .map(|value| value * unit)
            .filter(inside)
            .collect();
        let step = values.get(1).map_or(high - low, |second| second - values[0]);
        let size = low.abs().max(high.abs());
        let exponent = if (1e-3..1e5).contains(&size) { 0 } else { size.log10().floor() as i32 };
        let decimals = (f64::from(exponent) - step.log10() - 1e-6).ceil().max(0.0) as usize;
        let label = |value: f64| match value.abs() < 1e-6 * step {
            true => "0".into(),
            false if exponent == 0 => format!("{value:.decimals$}").replace('-', "−"),
            false => power(&format!("{:.decimals$}", value / 10_f64.powi(exponent)).replace('-', "−"), exponent),
        };
        values.into_iter().map(|value| (value, label(value))).collect()
    }

    /// The width of the widest tick label.
    pub fn tick_width(&self, scene: &Scene) -> f64 {
        self.ticks(8).iter().map(|tick| text_width(&tick.1, TICK_TEXT * scene.em)).fold(0.0, f64::max)
    }
}

/// "2×10⁻³", or "10⁻³" for a factor of 1.
fn power(factor: &str, exponent: i32) -> String {
    let raise =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    let exponent: String = exponent.to_string().chars().map(raise).collect();
    if factor == "1" { format!("10{exponent}") } else { format!("{factor}×10{exponent}") }
}

/// The rectangle in which data are drawn.
#[derive(Clone)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    /// The largest frame that leaves room for the labels, and `beside` pixels on the right.
    pub fn fit(scene: &Scene, x: Scale, y: Scale, titled: bool, beside: f64) -> Frame {
        let (em, [width, height]) = (scene.em, scene.size.map(f64::from));
        let (left, top) = ((y.tick_width(scene) + 2.7 * em).round(), (em * if titled { 2.3 } else { 1.0 }).round());
        let right = (width - beside.max(0.5 * x.tick_width(scene) + 0.7 * em)).round().max(left + 10.0);
        Frame { left, right, top, bottom: (height - 3.4 * em).round().max(top + 10.0), x, y }
    }

    pub fn spot(&self, x: f64, y: f64) -> Spot {
        [
            self.left + (self.right - self.left) * self.x.share(x),
            self.bottom + (self.top - self.bottom) * self.y.share(y),
        ]
    }

    pub fn contains(&self, [x, y]: Spot) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    fn ticks(&self, scene: &Scene) -> [Vec<(f64, String)>; 2] {
        let across = (self.right - self.left) / (self.x.tick_width(scene) + 2.0 * scene.em);
        [self.x.ticks((across as usize).min(10)), self.y_ticks(scene)]
    }

    fn y_ticks(&self, scene: &Scene) -> Vec<(f64, String)> {
        self.y.ticks((((self.bottom - self.top) / (2.0 * scene.em)) as usize).min(8))
    }

    pub fn draw_grid(&self, scene: &mut Scene) {
        let [across, up] = self.ticks(scene);
        for (value, _) in across {
            let [x, _] = self.spot(value, self.y.range[0]);
            scene.path(vec![[x, self.top], [x, self.bottom]], GRID, 0.4);
        }
        for (value, _) in up {
            let [_, y] = self.spot(self.x.range[0], value);
            scene.path(vec![[self.left, y], [self.right, y]], GRID, 0.4);
        }
    }

    pub fn draw_border(&self, scene: &mut Scene) {
        let Frame { left, right, top, bottom, .. } = *self;
        scene.path(vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]], INK, 0.55);
    }

    /// The border, both axes and the title.
    pub fn draw_axes(&self, scene: &mut Scene, title: &str) {
        let (em, middle) = (scene.em, 0.5 * (self.left + self.right));
        self.draw_border(scene);
        for (value, text) in &self.ticks(scene)[0] {
            let [x, _] = self.spot(*value, self.y.range[0]);
            scene.path(vec![[x, self.bottom], [x, self.bottom + 0.3 * em]], INK, 0.55);
            scene.text(text, [x, self.bottom + em], Anchor::Middle, TICK_TEXT, INK);
        }
        scene.text(&self.x.label, [middle, self.bottom + 2.3 * em], Anchor::Middle, 1.0, INK);
        self.draw_side(scene, -1.0, INK);
        let room = 2.0 * middle.min(f64::from(scene.size[0]) - middle) - em;
        scene.text(title, [middle, self.top - 1.1 * em], Anchor::Middle, (room / text_width(title, em)).min(1.1), INK);
    }

    /// The vertical axis, on the left (−1) or on the right (1).
    pub fn draw_side(&self, scene: &mut Scene, side: f64, colour: Rgb) {
        let (em, (edge, anchor)) =
            (scene.em, if side < 0.0 { (self.left, Anchor::End) } else { (self.right, Anchor::Start) });
        for (value, text) in self.y_ticks(scene) {
            let [_, y] = self.spot(self.x.range[0], value);
            scene.path(vec![[edge, y], [edge + side * 0.3 * em, y]], colour, 0.55);
            scene.text(&text, [edge + side * 0.5 * em, y], anchor, TICK_TEXT, colour);
        }
        let x = edge + side * (self.y.tick_width(scene) + 1.5 * em);
        scene.text(&self.y.label, [x, 0.5 * (self.top + self.bottom)], Anchor::Upright, 1.0, colour);
    }

    /// The parts of a path that lie inside. A point that is not finite leaves a gap.
    pub fn clip(&self, points: &[Spot]) -> Vec<Vec<Spot>> {
        let mut parts: Vec<Vec<Spot>> = Vec::new();
        for pair in points.windows(2).filter(|pair| pair.as_flattened().iter().all(|value| value.is_finite())) {
            let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
            for (axis, low, high) in [(0, self.left, self.right), (1, self.top, self.bottom)] {
                let [a, b] =
                    [low - 1e-6, high + 1e-6].map(|edge| (edge - pair[0][axis]) / (pair[1][axis] - pair[0][axis]));
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            }
            let at = |share: f64| {
                if share == 1.0 {
                    pair[1]
                } else {
                    [0, 1].map(|axis| pair[0][axis] + share * (pair[1][axis] - pair[0][axis]))
                }
            };
            match parts.last_mut() {
                _ if enter > leave => {}
                Some(part) if part.last() == Some(&at(enter)) => part.push(at(leave)),
                _ => parts.push(vec![at(enter), at(leave)]),
            }
        }
        parts
    }
}
