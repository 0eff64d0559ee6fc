//! Colour maps of a plane, or of x and t.

use super::axes::{Frame, Scale};
use super::colour::{self, ColourMap};
use super::lines::{SIZE, rounded};
use super::scene::{Anchor, Scene};
use super::{Figure, contour};
use crate::analysis::{Coordinate, Field};
use crate::model::{AXES, Outcome};

/// A plane keeps its true aspect unless it is more drawn out than this.
const MOST_ASPECT: f64 = 12.0;

/// A field seen as a picture: time, if there is any, runs upward.
pub struct Plane<'a> {
    field: &'a Field,
    /// The field's horizontal axis, then its vertical one.
    axes: [usize; 2],
}

impl<'a> Plane<'a> {
    pub fn new(field: &'a Field) -> Plane<'a> {
        Plane {
            field,
            axes: if ["t", "omega", "frequency", "wavelength", "theta"].contains(&field.coordinates[0].name.as_str()) {
                [1, 0]
            } else {
                [0, 1]
            },
        }
    }

    fn coordinate(&self, direction: usize) -> &Coordinate {
        &self.field.coordinates[self.axes[direction]]
    }

    pub fn scales(&self, figure: &Figure) -> Outcome<([Scale; 2], ColourMap)> {
        let (style, field) = (&figure.style, self.field);
        let scale = |direction: usize| {
            Scale::along(style, direction, self.coordinate(direction).range(), field, self.axes[direction])
        };
        let range = colour::range(field, style.log[2]);
        let colours = Scale::of(style, 2, range, &field.name, field.unit.as_deref().unwrap_or(""))?;
        Ok(([scale(0)?, scale(1)?], ColourMap::new(colours)))
    }

    /// For each of `count` pixels along a scale, the points that make it and their weights: the two
    /// around it, or the mean of all inside it, so that fine fringes do not alias.
    fn weights(&self, direction: usize, scale: &Scale, count: usize) -> Vec<Vec<(usize, f64)>> {
        let (values, [low, high]) = (&self.coordinate(direction).values, self.coordinate(direction).range());
        let above = |pixel: f64| values.partition_point(|&value| value < scale.value(pixel / count as f64));
        let pixel = |pixel: f64| {
            let (at, inside) = (scale.value((pixel + 0.5) / count as f64), above(pixel)..above(pixel + 1.0));
            let (before, after) = (above(pixel + 0.5).saturating_sub(1), above(pixel + 0.5).min(values.len() - 1));
            let share = if before == after { 0.0 } else { (at - values[before]) / (values[after] - values[before]) };
            match inside.len() {
                _ if values.len() > 1 && !(low..=high).contains(&at) => vec![(0, f64::NAN)],
                0 | 1 => vec![(before, 1.0 - share), (after, share)],
                points => inside.map(|index| (index, 1.0 / points as f64)).collect(),
            }
        };
        (0..count).map(|index| pixel(index as f64)).collect()
    }

    /// The value in each pixel, row by row from the top.
    pub fn pixels(&self, scales: [&Scale; 2], size: [usize; 2]) -> Vec<f64> {
        let [across, up] = [0, 1].map(|direction| self.weights(direction, scales[direction], size[direction]));
        let values = self
            .field
            .values
            .view()
            .permuted_axes(&self.axes[..])
            .into_dimensionality::<ndarray::Ix2>()
            .expect("a map has two axes");
        let mean = |column: &[(usize, f64)], row: &[(usize, f64)]| {
            column.iter().flat_map(|&(i, a)| row.iter().map(move |&(j, b)| a * b * values[[i, j]])).sum()
        };
        up.iter().rev().flat_map(|row| across.iter().map(|column| mean(column, row))).collect()
    }

    /// The height over the width that keeps circles round, if both axes are lengths.
    pub fn aspect(&self, [x, y]: [&Scale; 2]) -> Option<f64> {
        let aspect = (y.range[1] - y.range[0]) / (x.range[1] - x.range[0]);
        let spatial = (0..2).all(|direction| AXES.contains(&self.coordinate(direction).name.as_str()));
        (spatial && (1.0 / MOST_ASPECT..=MOST_ASPECT).contains(&aspect)).then_some(aspect)
    }
}

pub fn draw(figure: &Figure) -> Outcome<Scene> {
    let (plane, title) = (Plane::new(figure.first()), figure.title());
    let ([x, y], colours) = plane.scales(figure)?;
    let aspect = plane.aspect([&x, &y]);
    let mut scene = Scene::new(figure.style.size.unwrap_or([SIZE[0], 800]));
    let (em, overlay) = (scene.em, figure.overlay_bounds());
    let mut frame = Frame::fit(&scene, x, y, !title.is_empty(), colours.scale.tick_width(&scene) + 4.7 * em);
    if let Some(aspect) = aspect {
        let width = (frame.right - frame.left).min((frame.bottom - frame.top) / aspect).round().max(2.0);
        let spare = [frame.right - frame.left - width, frame.bottom - frame.top - (width * aspect).round().max(2.0)];
        // A picture of no given size shrinks to its content; otherwise the content is centred.
        let shift = spare.map(|spare| if figure.style.size.is_some() { (0.5 * spare).round() } else { 0.0 });
        (frame.left, frame.right, frame.top, frame.bottom) = (
            frame.left + shift[0],
            frame.right + shift[0] - spare[0],
            frame.top + shift[1],
            frame.bottom + shift[1] - spare[1],
        );
        if figure.style.size.is_none() {
            scene.size = [0, 1].map(|axis| scene.size[axis] - spare[axis] as u32);
        }
    }
    let size = [frame.right - frame.left, frame.bottom - frame.top].map(|pixels| pixels as usize);
    let pixels = plane.pixels([&frame.x, &frame.y], size).into_iter().map(|value| colours.at(value)).collect();
    scene.image([frame.left, frame.top], size, pixels);

    if let Some((field, [low, high])) = overlay {
        let ink = if colours.is_light() { [90; 3] } else { [235; 3] };
        let coarse = size.map(|pixels| (pixels / 2).max(2));
        let values = Plane::new(field).pixels([&frame.x, &frame.y], coarse);
        // A medium of two values needs one line; a smooth one gets three.
        let between = values.iter().filter(|&&value| (0.1..0.9).contains(&((value - low) / (high - low)))).count();
        let contour = |level: f64| contour::segments(coarse, |i, j| values[j * coarse[0] + i], level);
        let middle = contour(0.5 * (low + high));
        let sharp_or_busy = between < 4 * middle.len() || middle.len() > 8 * (coarse[0] + coarse[1]);
        let levels: Vec<f64> = if sharp_or_busy { &[0.5][..] } else { &[0.2, 0.5, 0.8] }
            .iter()
            .map(|share| low + share * (high - low))
            .collect();
        for segment in levels.iter().flat_map(|&level| contour(level)) {
            let spot = |[i, j]: [f64; 2]| {
                [
                    frame.left + (i + 0.5) * size[0] as f64 / coarse[0] as f64,
                    frame.top + (j + 0.5) * size[1] as f64 / coarse[1] as f64,
                ]
            };
            scene.path(segment.map(spot).to_vec(), ink, 0.3);
        }
        let levels: Vec<String> = levels.into_iter().map(rounded).collect();
        let at = [f64::from(scene.size[0]) - 0.6 * em, frame.bottom + 2.5 * em];
        scene.text(&format!("lines: {} = {}", field.name, levels.join(", ")), at, Anchor::End, 0.72, [90; 3]);
    }
    frame.draw_axes(&mut scene, &title);

    let bar = Frame {
        left: (frame.right + em).round(),
        right: (frame.right + 2.0 * em).round(),
        y: colours.scale.clone(),
        ..frame
    };
    let width = (bar.right - bar.left) as usize;
    let pixels =
        (0..size[1]).flat_map(|row| vec![colours.at_share(1.0 - (row as f64 + 0.5) / size[1] as f64); width]).collect();
    scene.image([bar.left, bar.top], [width, size[1]], pixels);
    bar.draw_border(&mut scene);
    bar.draw_side(&mut scene, 1.0, super::scene::INK);
    Ok(scene)
}
