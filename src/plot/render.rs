//! Turns scenes into PNG, SVG and GIF bytes.
//!
//! plotters draws on whole pixels, so everything is drawn larger: a bitmap is then averaged down,
//! and an SVG keeps the larger coordinates in its view box.

use std::path::Path;

use ab_glyph::{Font, ScaleFont};
use image::{ImageEncoder, codecs::png::PngEncoder};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::DrawingErrorKind;

use super::scene::{Anchor, FONT, Mark, Rgb, Scene, Spot, text_width};
use crate::model::{Outcome, Problem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Png,
    Svg,
    Gif,
}

impl Format {
    pub fn of(path: &Path) -> Outcome<Format> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") => Ok(Format::Png),
            Some("svg") => Ok(Format::Svg),
            Some("gif") => Ok(Format::Gif),
            _ => Err(Problem::new(format!("cannot tell what kind of picture \"{}\" is", path.display()))
                .help("end its name in .png, .svg or .gif")),
        }
    }
}

fn failed(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("cannot draw the picture: {error}"))
}

pub fn still(scene: &Scene, format: Format) -> Outcome<Vec<u8>> {
    if format == Format::Svg {
        return svg(scene).map(String::into_bytes);
    }
    let mut bytes = Vec::new();
    let zoom = if scene.size[0] * scene.size[1] > 4_000_000 { 2 } else { 3 };
    PngEncoder::new(&mut bytes)
        .write_image(&bitmap(scene, zoom)?, scene.size[0], scene.size[1], image::ColorType::Rgb8)
        .map_err(failed)?;
    Ok(bytes)
}

pub fn animation(scenes: impl Iterator<Item = Outcome<Scene>>, fps: f64) -> Outcome<Vec<u8>> {
    let mut encoder = None;
    for scene in scenes {
        let scene = scene?;
        let [width, height] = scene.size.map(|pixels| pixels as u16);
        let encoder = match &mut encoder {
            Some(encoder) => encoder,
            none => {
                let encoder = none.insert(gif::Encoder::new(Vec::new(), width, height, &[]).map_err(failed)?);
                encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
                encoder
            }
        };
        let mut frame = gif::Frame::from_rgb_speed(width, height, &bitmap(&scene, 2)?, 20);
        frame.delay = (100.0 / fps).round().max(2.0) as u16;
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.ok_or_else(|| failed("there are no frames"))?.into_inner().map_err(failed)
}

fn colour([r, g, b]: Rgb) -> RGBColor {
    RGBColor(r, g, b)
}

fn zoomed(spot: Spot, zoom: u32) -> (i32, i32) {
    let [x, y] = spot.map(|pixels| (pixels * f64::from(zoom)).round() as i32);
    (x, y)
}

/// Draws the marks that both backends draw alike.
fn draw<B: DrawingBackend>(backend: &mut B, mark: &Mark, zoom: u32) -> Result<(), DrawingErrorKind<B::ErrorType>> {
    let pixels = |length: f64| (length * f64::from(zoom)).round() as u32;
    match mark {
        Mark::Path { points, colour: rgb, width } => {
            backend.draw_path(points.iter().map(|&spot| zoomed(spot, zoom)), &colour(*rgb).stroke_width(pixels(*width)))
        }
        Mark::Area { points, colour: rgb } => {
            backend.fill_polygon(points.iter().map(|&spot| zoomed(spot, zoom)), &colour(*rgb))
        }
        Mark::Dot { at, colour: rgb, radius } => {
            backend.draw_circle(zoomed(*at, zoom), pixels(*radius), &colour(*rgb), true)
        }
        Mark::Image { corner, size, pixels } => {
            let row = |row: &[Rgb]| {
                row.iter()
                    .flat_map(|rgb| std::iter::repeat_n(*rgb, zoom as usize))
                    .flatten()
                    .collect::<Vec<u8>>()
                    .repeat(zoom as usize)
            };
            let bytes: Vec<u8> = pixels.chunks(size[0] as usize).flat_map(row).collect();
            backend.blit_bitmap(zoomed(corner.map(f64::from), zoom), (size[0] * zoom, size[1] * zoom), &bytes)
        }
        Mark::Text { text, at, anchor, size, colour: rgb } => {
            let side = match anchor {
                Anchor::Start => HPos::Left,
                Anchor::End => HPos::Right,
                Anchor::Middle | Anchor::Upright => HPos::Center,
            };
            let turn = if *anchor == Anchor::Upright { FontTransform::Rotate270 } else { FontTransform::None };
            let font = ("DejaVu Sans, Verdana, sans-serif", 1.065 * size * f64::from(zoom)).into_font().transform(turn);
            backend.draw_text(text, &font.color(&colour(*rgb)).pos(Pos::new(side, VPos::Center)), zoomed(*at, zoom))
        }
    }
}

fn svg(scene: &Scene) -> Outcome<String> {
    const ZOOM: u32 = 3;
    let ([width, height], mut text) = (scene.size, String::new());
    let mut backend = SVGBackend::with_string(&mut text, (ZOOM * width, ZOOM * height));
    backend.draw_rect((0, 0), zoomed(scene.size.map(f64::from), ZOOM), &WHITE, true).map_err(failed)?;
    scene
        .marks
        .iter()
        .try_for_each(|mark| draw(&mut backend, mark, ZOOM))
        .and_then(|()| backend.present())
        .map_err(failed)?;
    drop(backend);
    let shown = format!(r#"width="{width}" height="{height}" stroke-linejoin="round" stroke-linecap="round""#);
    Ok(text.replacen(&format!(r#"width="{}" height="{}""#, ZOOM * width, ZOOM * height), &shown, 1))
}

fn bitmap(scene: &Scene, zoom: u32) -> Outcome<Vec<u8>> {
    let ([width, height], step) = (scene.size.map(|pixels| pixels as usize), zoom as usize);
    let mut large = vec![255; 3 * width * height * step * step];
    let mut backend = BitMapBackend::with_buffer(&mut large, (zoom * scene.size[0], zoom * scene.size[1]));
    for mark in &scene.marks {
        match mark {
            Mark::Path { points, colour, width } => brush(&mut backend, points, *colour, *width, zoom),
            Mark::Text { text, at, anchor, size, colour } => {
                letter(&mut backend, text, zoomed(*at, zoom), *anchor, size * f64::from(zoom), *colour)
            }
            mark => draw(&mut backend, mark, zoom).map_err(failed)?,
        }
    }
    drop(backend);
    let (mut small, mut sums) = (Vec::with_capacity(3 * width * height), vec![0_u16; 3 * width]);
    for rows in large.chunks(3 * width * step * step) {
        sums.fill(0);
        for row in rows.chunks(3 * width * step) {
            for (sum, block) in sums.chunks_exact_mut(3).zip(row.chunks_exact(3 * step)) {
                block
                    .chunks_exact(3)
                    .for_each(|pixel| (0..3).for_each(|channel| sum[channel] += u16::from(pixel[channel])));
            }
        }
        small.extend(sums.iter().map(|sum| (sum / (zoom * zoom) as u16) as u8));
    }
    Ok(small)
}

/// Strokes a path with a round brush. plotters' own wide paths spike where dense data turn sharply.
fn brush(backend: &mut BitMapBackend, points: &[Spot], rgb: Rgb, width: f64, zoom: u32) {
    let (radius, ink) = (0.5 * width * f64::from(zoom), colour(rgb).to_backend_color());
    for pair in points.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|spot| spot.map(|pixels| pixels * f64::from(zoom)));
        let dabs = ((to[0] - from[0]).hypot(to[1] - from[1]) / (0.5 * radius)).ceil().max(1.0);
        for dab in 0..=dabs as usize {
            let [x, y] = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * dab as f64 / dabs - 0.5);
            for row in (y - radius).ceil() as i32..=(y + radius) as i32 {
                let reach = (radius * radius - (f64::from(row) - y).powi(2)).max(0.0).sqrt();
                ((x - reach).ceil() as i32..=(x + reach) as i32)
                    .for_each(|column| drop(backend.draw_pixel((column, row), ink)));
            }
        }
    }
}

/// Sets a text glyph by glyph. plotters' own bitmap text drops each glyph's side bearing, which spoils numbers.
fn letter(backend: &mut BitMapBackend, text: &str, at: (i32, i32), anchor: Anchor, size: f64, rgb: Rgb) {
    let font = FONT.as_scaled(size as f32);
    let lead = match anchor {
        Anchor::Start => 0.0,
        Anchor::Middle | Anchor::Upright => 0.5,
        Anchor::End => 1.0,
    };
    let mut pen = (-lead * text_width(text, size)) as f32;
    for character in text.chars() {
        let mut glyph = font.scaled_glyph(character);
        glyph.position = ab_glyph::point(pen, 0.3 * size as f32);
        pen += font.h_advance(glyph.id);
        let Some(outline) = font.outline_glyph(glyph) else { continue };
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let (x, y) = (x as i32 + corner.x as i32, y as i32 + corner.y as i32);
            let spot = if anchor == Anchor::Upright { (at.0 + y, at.1 - x) } else { (at.0 + x, at.1 + y) };
            drop(backend.draw_pixel(spot, colour(rgb).mix(f64::from(coverage.min(1.0))).to_backend_color()));
        });
    }
}
