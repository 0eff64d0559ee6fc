//! Curves against an angle, around a centre.

use std::f64::consts::TAU;

use super::axes::{Frame, GRID, Scale, TICK_TEXT, data_range};
use super::scene::{Anchor, INK, Scene, Spot};
use super::{Figure, colour, lines};
use crate::model::{Outcome, Problem};

const SIZE: [u32; 2] = [1080, 760];
/// A logarithmic scale reaches down to this share of the greatest value.
const FAINTEST: f64 = 1e-5;
/// The labels of the rings lie along this angle.
const LABELLED: f64 = TAU * 105.0 / 360.0;

struct Dial {
    centre: Spot,
    radius: f64,
}

impl Dial {
    /// At a share of the radius.
    fn spot(&self, angle: f64, share: f64) -> Spot {
        [self.centre[0] + self.radius * share * angle.cos(), self.centre[1] - self.radius * share * angle.sin()]
    }

    fn ring(&self, share: f64) -> Vec<Spot> {
        (0..=180).map(|step| self.spot(TAU * f64::from(step) / 180.0, share)).collect()
    }

    fn draw(&self, scene: &mut Scene, rings: &[f64]) {
        rings.iter().for_each(|&share| scene.path(self.ring(share), GRID, 0.4));
        for degrees in (-150..=180).step_by(30) {
            let (angle, text) = (f64::from(degrees).to_radians(), format!("{degrees}°").replace('-', "−"));
            scene.path(vec![self.centre, self.spot(angle, 1.0)], GRID, 0.4);
            let gap = scene.em * (0.8 + 0.7 * angle.cos().abs());
            scene.text(&text, self.spot(angle, 1.0 + gap / self.radius), Anchor::Middle, TICK_TEXT, INK);
        }
        scene.path(self.ring(1.0), INK, 0.55);
    }
}

fn radial_scale(figure: &Figure) -> Outcome<Scale> {
    let (style, first) = (&figure.style, figure.first());
    let given = [
        ("xlim", style.limits[0].is_some()),
        ("xlabel", style.labels[0].is_some()),
        ("log", style.log[0]),
        ("overlay", figure.overlay.is_some()),
    ];
    if let Some((option, _)) = given.into_iter().find(|option| option.1) {
        return Err(Problem::new(format!(
            "a polar plot shows the whole circle and nothing else, so this `{option}` does not apply"
        ))
        .help("`ylim`, `ylabel` and log: \"y\" are for its radius; or use `kind: \"lines\"`")
        .about(option));
    }
    let values = figure.curves.iter().flat_map(|curve| curve.field.values.iter().copied());
    let [low, high] = data_range(values.chain([0.0]), style.log[1]);
    let range =
        if style.log[1] { [(0.5 * low).clamp(FAINTEST * high, 0.1 * high), 1.3 * high] } else { [low, 1.04 * high] };
    Scale::of(style, 1, range, &first.name, first.unit.as_deref().unwrap_or(""))
}

pub fn draw(figure: &Figure) -> Outcome<Scene> {
    let (mut scene, scale) = (Scene::new(figure.style.size.unwrap_or(SIZE)), radial_scale(figure)?);
    let (em, [width, height]) = (scene.em, scene.size.map(f64::from));
    let radius = (0.5 * height - 2.9 * em).min(0.5 * width - 5.0 * em).max(10.0);
    let (dial, ticks) = (Dial { centre: [0.5 * width, 0.5 * height + em], radius }, scale.ticks(5));
    dial.draw(&mut scene, &Vec::from_iter(ticks.iter().map(|tick| scale.share(tick.0))));

    for (index, curve) in figure.curves.iter().enumerate() {
        let angles = &curve.field.coordinates[0];
        let spot = |(&angle, &value): (&f64, &f64)| {
            dial.spot(angle, if value <= scale.range[0] { 0.0 } else { scale.share(value).min(1.0) })
        };
        let mut spots = Vec::from_iter(angles.values.iter().zip(&curve.field.values).map(spot));
        spots.extend(angles.is_azimuth().then_some(spots[0]));
        for part in spots.split(|spot| !spot[0].is_finite()).filter(|part| part.len() > 1) {
            scene.path(part.to_vec(), colour::curve(index), 1.1);
        }
    }
    for (value, text) in ticks.iter().filter(|tick| scale.share(tick.0) > 0.05) {
        scene.text(text, dial.spot(LABELLED, scale.share(*value).min(0.95)), Anchor::Middle, 0.8 * TICK_TEXT, INK);
    }
    scene.text(&scale.label, [dial.centre[0] - radius - 4.0 * em, dial.centre[1]], Anchor::Upright, 1.0, INK);
    scene.text(&figure.title(), [0.5 * width, 1.1 * em], Anchor::Middle, 1.1, INK);

    // Where the curves differ only in their frequency, that is enough to tell them apart.
    let shortened =
        |name: String| name.strip_prefix(&format!("{} at ", figure.first().name)).unwrap_or(&name).to_owned();
    let names = lines::legend(figure).into_iter().filter(|_| figure.curves.len() > 1).map(shortened);
    let entries = Vec::from_iter(names.enumerate().map(|(index, name)| (name, colour::curve(index), false)));
    let frame = Frame { left: 0.0, right: width, top: 1.6 * em, bottom: height, x: scale.clone(), y: scale };
    lines::draw_legend(&mut scene, &frame, &entries, &[]);
    Ok(scene)
}
