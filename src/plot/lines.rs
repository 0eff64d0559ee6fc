//! Line plots and waterfalls.

use ndarray::{ArrayView1, Axis};

use super::axes::{Frame, Scale, TICK_TEXT, data_range, padded_range};
use super::colour::{self, MEDIUM, MEDIUM_FILL};
use super::scene::{Anchor, INK, Mark, PAPER, Rgb, Scene, Spot, text_width};
use super::{Curve, Figure, Stroke, bars};
use crate::analysis::{Coordinate, Field};
use crate::model::Outcome;
use crate::text::number;

pub const SIZE: [u32; 2] = [1080, 640];
/// A series with no more points than this shows each as a dot.
const DOTTED: usize = 24;
const MOST_TRACES: usize = 40;

/// The scales of a line plot. The vertical one fits what the horizontal one shows.
pub fn scales(figure: &Figure) -> Outcome<[Scale; 2]> {
    let (style, first) = (&figure.style, figure.first());
    let positions = || figure.curves.iter().flat_map(|curve| curve.field.coordinates[0].values.iter().copied());
    let range = match first.coordinates[0].cells {
        _ if figure.has_bars() => data_range(positions().flat_map(|at| [at - 0.6, at + 0.6]), style.log[0]),
        _ if is_dotted(first) => padded_range(positions(), style.log[0]),
        Some(_) if !style.log[0] => {
            data_range(figure.curves.iter().flat_map(|curve| curve.field.coordinates[0].range()), false)
        }
        _ => data_range(positions(), style.log[0]),
    };
    let x = Scale { is_whole: figure.has_bars(), ..Scale::along(style, 0, range, first, 0)? };
    let values = positions().zip(figure.curves.iter().flat_map(|curve| curve.field.values.iter().copied()));
    let shown = values.filter(|&(at, _)| (0.0..=1.0).contains(&x.share(at))).map(|point| point.1);
    let range = if figure.has_bars() { bars::range(shown, style.log[1]) } else { padded_range(shown, style.log[1]) };
    let mut names: Vec<&str> = figure
        .curves
        .iter()
        .filter(|curve| curve.stroke == Stroke::Solid)
        .map(|curve| curve.field.name.as_str())
        .collect();
    names.dedup();
    let label = Some(names.join(", "))
        .filter(|label| names.len() == 1 || label.chars().count() <= 24)
        .unwrap_or_else(|| "value".into());
    let unit = first.unit.as_deref().filter(|_| figure.curves.iter().all(|curve| curve.field.unit == first.unit));
    Ok([x, Scale::of(style, 1, range, &label, unit.unwrap_or(""))?])
}

/// Each curve's name; with its place or time where curves differ in those.
pub fn legend(figure: &Figure) -> Vec<String> {
    let alike = figure
        .curves
        .iter()
        .all(|curve| curve.field.fixed == figure.first().fixed || curve.field.name != figure.first().name);
    let shared = figure.shared();
    let differs = |fixed: &(String, f64)| !alike && !shared.contains(fixed);
    figure.curves.iter().map(|curve| curve.field.title_with(differs)).collect()
}

fn is_dotted(field: &Field) -> bool {
    field.values.len() <= DOTTED && field.coordinates[0].cells.is_none()
}

/// A curve's spots. Where many share a third of a pixel's width, only the extremes are kept.
fn trace(frame: &Frame, coordinate: &Coordinate, values: impl Iterator<Item = f64>) -> Vec<Spot> {
    let spots: Vec<Spot> = coordinate.values.iter().zip(values).map(|(&x, y)| frame.spot(x, y)).collect();
    let extremes = |run: &[Spot]| {
        let height = |a: &usize, b: &usize| run[*a][1].total_cmp(&run[*b][1]);
        let mut kept: Vec<usize> =
            (0..run.len()).min_by(height).into_iter().chain((0..run.len()).max_by(height)).collect();
        kept.sort();
        kept.dedup();
        kept.into_iter().map(|index| run[index]).collect::<Vec<Spot>>()
    };
    spots.chunk_by(|a, b| (3.0 * a[0]).floor() == (3.0 * b[0]).floor()).flat_map(extremes).collect()
}

fn stroke(scene: &mut Scene, frame: &Frame, spots: &[Spot], colour: Rgb, width: f64) {
    frame.clip(spots).into_iter().for_each(|part| scene.path(part, colour, width));
}

/// Cuts a path into dashes.
fn dashes(spots: &[Spot], length: f64) -> Vec<Spot> {
    let (mut dashed, mut travelled) = (Vec::new(), 0.0);
    for pair in spots.windows(2) {
        let span = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
        let pieces = span.ceil().max(1.0);
        for piece in 0..pieces as usize {
            travelled += span / pieces;
            let on = (travelled / length).fract() < 0.55;
            dashed.push([0, 1].map(|axis| {
                if on { pair[0][axis] + (pair[1][axis] - pair[0][axis]) * piece as f64 / pieces } else { f64::NAN }
            }));
        }
    }
    dashed
}

pub fn draw(figure: &Figure) -> Outcome<Scene> {
    let mut scene = Scene::new(figure.style.size.unwrap_or(SIZE));
    let ([x, y], title) = (scales(figure)?, figure.title());
    let overlay = figure.overlay_bounds().map(|(field, [low, high])| {
        let range = [low - 0.06 * (high - low), high + 0.25 * (high - low)];
        (field, Scale::new(range, false, &field.name, field.unit.as_deref().unwrap_or("")))
    });
    let beside = overlay.as_ref().map_or(0.0, |(_, scale)| scale.tick_width(&scene) + 2.7 * scene.em);
    let frame = Frame::fit(&scene, x, y, !title.is_empty(), beside);
    if let Some((field, scale)) = overlay {
        let frame = Frame { y: scale, ..frame.clone() };
        let spots = trace(&frame, &field.coordinates[0], field.values.iter().copied());
        for part in frame.clip(&spots) {
            let feet = [[part[part.len() - 1][0], frame.bottom], [part[0][0], frame.bottom]];
            scene.marks.push(Mark::Area { points: [&part[..], &feet].concat(), colour: MEDIUM_FILL });
        }
        stroke(&mut scene, &frame, &spots, MEDIUM, 0.55);
        frame.draw_side(&mut scene, 1.0, MEDIUM);
    } else {
        frame.draw_grid(&mut scene);
    }

    let (mut entries, mut crowd, mut solids) = (Vec::new(), Vec::new(), 0);
    for (curve, name) in figure.curves.iter().zip(legend(figure)) {
        solids += usize::from(curve.stroke == Stroke::Solid);
        let (colour, spots) = (
            colour::curve(solids.max(1) - 1),
            trace(&frame, &curve.field.coordinates[0], curve.field.values.iter().copied()),
        );
        // Where the colours run out, they return in dashes.
        let is_dashed = (solids.max(1) - 1) / colour::CURVES.len() % 2 == 1 && !figure.has_bars();
        entries
            .extend((curve.stroke == Stroke::Solid && figure.named_curves() > 1).then_some((name, colour, is_dashed)));
        if figure.has_bars() {
            crowd.extend(bars::draw(
                &mut scene,
                &frame,
                &curve.field,
                [solids.max(1) - 1, figure.named_curves()],
                colour,
            ));
            continue;
        }
        // E and H often coincide, so each curve is a little thinner than the one beneath it.
        let width = if curve.field.coordinates[0].cells.is_some() && figure.curves.len() > 1 {
            (1.6 - 0.7 * (solids as f64 - 1.0)).max(0.8)
        } else {
            1.1
        };
        for part in frame.clip(&spots) {
            crowd.extend(dashes(&part, 8.0).into_iter().step_by(4));
            match curve.stroke {
                Stroke::Solid | Stroke::Branch if !is_dashed => scene.path(part, colour, width),
                Stroke::Solid | Stroke::Branch => stroke(&mut scene, &frame, &dashes(&part, 14.0), colour, width),
                Stroke::Guide => stroke(&mut scene, &frame, &dashes(&part, 0.7 * frame.left.min(20.0)), colour, 0.7),
            }
        }
        if curve.stroke != Stroke::Guide && is_dotted(&curve.field) {
            let radius = 0.2 * scene.em;
            scene.marks.extend(spots.into_iter().filter(|&at| frame.contains(at)).map(|at| Mark::Dot {
                at,
                colour,
                radius,
            }));
        }
    }
    frame.draw_axes(&mut scene, &title);
    draw_legend(&mut scene, &frame, &entries, &crowd);
    Ok(scene)
}

/// Puts the legend in the corner where it hides the fewest of the spots in `crowd`.
pub fn draw_legend(scene: &mut Scene, frame: &Frame, entries: &[(String, Rgb, bool)], crowd: &[Spot]) {
    let em = scene.em;
    let Some(widest) = entries.iter().map(|entry| text_width(&entry.0, TICK_TEXT * em)).reduce(f64::max) else {
        return;
    };
    let (width, height, gap) = (widest + 2.6 * em, (1.15 * entries.len() as f64 + 0.4) * em, 0.5 * em);
    let corners = [frame.top + gap, frame.bottom - gap - height]
        .map(|y| [frame.right - gap - width, frame.left + gap].map(|x| [x, y]));
    let hidden = |corner: &&Spot| {
        crowd
            .iter()
            .filter(|[x, y]| (corner[0]..corner[0] + width).contains(x) && (corner[1]..corner[1] + height).contains(y))
            .count()
    };
    let [x, y] = *corners.as_flattened().iter().min_by_key(hidden).unwrap_or(&corners[0][0]);
    let outline = vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]];
    scene.marks.push(Mark::Area { points: outline.clone(), colour: PAPER });
    scene.path(outline, [200; 3], 0.4);
    for (row, (name, colour, is_dashed)) in entries.iter().enumerate() {
        let y = y + (0.78 + 1.15 * row as f64) * em;
        let pieces: &[[f64; 2]] = if *is_dashed { &[[0.4, 0.85], [1.25, 1.7]] } else { &[[0.4, 1.7]] };
        pieces.iter().for_each(|ends| scene.path(ends.map(|end| [x + end * em, y]).to_vec(), *colour, 1.3));
        scene.text(name, [x + 2.1 * em, y], Anchor::Start, TICK_TEXT, INK);
    }
}

/// One trace for each of some values of the first coordinate, raised to that value.
pub fn waterfall(figure: &Figure) -> Outcome<Scene> {
    let mut scene = Scene::new(figure.style.size.unwrap_or([1080, 760]));
    let (field, title) = (figure.first(), figure.title());
    let (times, space) = (&field.coordinates[0], &field.coordinates[1]);
    let [start, end] = figure.style.limits[1].unwrap_or(data_range(times.values.iter().copied(), false));
    let within: Vec<usize> =
        (0..times.values.len()).filter(|&index| (start..=end).contains(&times.values[index])).collect();
    let shown: Vec<usize> = within.iter().copied().step_by(within.len().div_ceil(MOST_TRACES).max(1)).collect();
    // The tallest trace rises over a few of its neighbours.
    let rise = (end - start) * (3.0 / shown.len().max(1) as f64).clamp(0.11, 0.5);
    let [low, high] = data_range(field.values.iter().copied().chain([0.0]), false);
    let gain = rise / high.max(-low);
    let x = Scale::along(&figure.style, 0, space.range(), field, 1)?;
    let y = Scale {
        range: [start + gain * low - 0.2 * rise, end + gain * high + 0.2 * rise],
        ..Scale::along(&figure.style, 1, [start, end], field, 0)?
    };
    let frame = Frame::fit(&scene, x, y, !title.is_empty(), 0.0);

    let (mut entries, mut crowd) =
        (vec![(format!("{}, up to {}", field.name, rounded(high.max(-low))), INK, false)], Vec::new());
    let raised = |coordinate: &Coordinate, line: ArrayView1<f64>, t: f64, base: f64, gain: f64| {
        trace(&frame, coordinate, line.iter().map(|value| t + gain * (value - base)))
    };
    if let Some((overlay, [low, high])) = figure.overlay_bounds() {
        entries.push((format!("{}, {} to {}", overlay.name, rounded(low), rounded(high)), colour::curve(2), false));
        for &index in &shown {
            let line = overlay.cut(0, times.values[index])?.values.flatten().to_owned();
            let gain = 0.3 * rise / (high - low);
            let spots = raised(&overlay.coordinates[1], line.view(), times.values[index], low, gain);
            stroke(&mut scene, &frame, &spots, colour::curve(2), 0.6);
        }
    }
    for &index in shown.iter().rev() {
        let line = field.values.index_axis(Axis(0), index);
        let spots = raised(space, line.flatten().view(), times.values[index], 0.0, gain);
        let floor = frame.spot(0.0, times.values[index])[1];
        crowd.extend(spots.iter().filter(|spot| (spot[1] - floor).abs() > 1.0));
        stroke(&mut scene, &frame, &spots, INK, 0.6);
    }
    frame.draw_axes(&mut scene, &title);
    draw_legend(&mut scene, &frame, &entries, &crowd);
    Ok(scene)
}

/// Three significant digits.
pub fn rounded(value: f64) -> String {
    number(format!("{value:.2e}").parse().unwrap_or(value))
}

/// Where there are more curves than colours, those that could not be told from zero are left out.
pub fn without_faintest(mut curves: Vec<Curve>) -> Vec<Curve> {
    let size = |curve: &Curve| curve.field.norm(f64::INFINITY);
    let least = 2e-3 * curves.iter().map(size).fold(0.0, f64::max);
    if curves.len() > colour::CURVES.len() && curves.iter().all(|curve| curve.stroke == Stroke::Solid) {
        curves.retain(|curve| size(curve) >= least || size(curve).is_nan());
    }
    curves
}
