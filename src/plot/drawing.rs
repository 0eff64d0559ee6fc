//! Turns a figure into a picture, an animation or text.

use std::sync::Arc;

use super::render::{self, Format};
use super::scene::Scene;
use super::{Curve, Figure, Kind, Style, axes, colour, lines, map, polar, terminal};
use crate::analysis::Field;
use crate::model::{Outcome, Problem};
use crate::text::quantity;

/// An animation shows at most this many frames, evenly chosen.
const MOST_FRAMES: usize = 200;

impl Figure {
    pub fn to_bytes(&self, format: Format) -> Outcome<Vec<u8>> {
        if format == Format::Gif {
            return render::animation(self.frames()?.map(|frame| frame.scene()), self.style.fps.unwrap_or(15.0));
        }
        if self.style.fps.is_some() {
            return Err(Problem::new("`fps` applies to animations, whose files end in .gif").about("fps"));
        }
        render::still(&self.scene()?, format)
    }

    /// The figure in characters, for a terminal of the given size.
    pub fn to_text(&self, size: [usize; 2], coloured: bool) -> Outcome<String> {
        match self.kind()? {
            Kind::Lines | Kind::Polar => terminal::lines(self, size, coloured),
            _ => terminal::map(self, size, coloured),
        }
    }

    fn scene(&self) -> Outcome<Scene> {
        match self.kind()? {
            Kind::Lines => lines::draw(self),
            Kind::Waterfall => lines::waterfall(self),
            Kind::Map => map::draw(self),
            Kind::Polar => polar::draw(self),
        }
    }

    /// One figure per time, all on the same scales.
    fn frames(&self) -> Outcome<impl Iterator<Item = Figure>> {
        let is_film = |field: &Field| {
            field.coordinates.len() > 1
                && field.coordinates[0].name == "t"
                && field.values.shape()[0] == self.first().values.shape()[0]
        };
        if self.curves.is_empty() || !self.curves.iter().all(|curve| is_film(&curve.field)) {
            return Err(Problem::new("an animation needs fields that run along t and space")
                .help("collect them with `history`, or `load` a recorded file"));
        }
        let mut style = Style { fps: None, ..self.style.clone() };
        let value_axis = self.first().coordinates.len().min(3) - 1;
        let values = self.curves.iter().flat_map(|curve| curve.field.values.iter().copied());
        let range = if value_axis == 1 {
            axes::padded_range(values, style.log[1])
        } else {
            colour::range(self.first(), style.log[2])
        };
        style.limits[value_axis].get_or_insert(range);
        let count = self.first().values.shape()[0];
        let shown = count.min(MOST_FRAMES);
        Ok((0..shown).map(move |frame| {
            let index = frame * (count - 1) / (shown - 1).max(1);
            let still =
                |field: &Arc<Field>| if is_film(field) { Arc::new(field.pick(0, index)) } else { field.clone() };
            let time = quantity(self.first().coordinates[0].values[index], self.first().unit_of("t"));
            Figure {
                curves: self
                    .curves
                    .iter()
                    .map(|curve| Curve { field: still(&curve.field), stroke: curve.stroke })
                    .collect(),
                overlay: self.overlay.as_ref().map(still),
                overlay_range: self.overlay.as_ref().map(|overlay| overlay.bounds()),
                style: Style {
                    title: style.title.as_ref().map(|title| format!("{title}, t = {time}")),
                    size: style.size.or(Some([720, 480])),
                    ..style.clone()
                },
            }
        }))
    }
}
