//! A picture as a list of marks, in pixels from the top left.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};

pub type Rgb = [u8; 3];
pub type Spot = [f64; 2];

pub const INK: Rgb = [34, 34, 34];
pub const PAPER: Rgb = [255, 255, 255];

pub static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid"));

pub fn text_width(text: &str, size: f64) -> f64 {
    let font = FONT.as_scaled(size as f32);
    text.chars().map(|character| f64::from(font.h_advance(font.glyph_id(character)))).sum()
}

/// Which part of a text lies at its spot. Vertically it is always the middle.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upward.
    Upright,
}

pub enum Mark {
    Path {
        points: Vec<Spot>,
        colour: Rgb,
        width: f64,
    },
    Area {
        points: Vec<Spot>,
        colour: Rgb,
    },
    Dot {
        at: Spot,
        colour: Rgb,
        radius: f64,
    },
    Text {
        text: String,
        at: Spot,
        anchor: Anchor,
        size: f64,
        colour: Rgb,
    },
    /// One colour per pixel, row by row from the top.
    Image {
        corner: [u32; 2],
        size: [u32; 2],
        pixels: Vec<Rgb>,
    },
}

pub struct Scene {
    pub size: [u32; 2],
    pub marks: Vec<Mark>,
    /// The height of ordinary text; all other sizes follow it.
    pub em: f64,
}

impl Scene {
    pub fn new(size: [u32; 2]) -> Scene {
        Scene { size, marks: Vec::new(), em: (f64::from(size[0]).min(1.6 * f64::from(size[1])) / 42.0).max(9.0) }
    }

    /// `width` is in tenths of the text's height.
    pub fn path(&mut self, points: Vec<Spot>, colour: Rgb, width: f64) {
        self.marks.push(Mark::Path { points, colour, width: (0.1 * width * self.em).max(1.0) });
    }

    pub fn image(&mut self, corner: Spot, size: [usize; 2], pixels: Vec<Rgb>) {
        self.marks.push(Mark::Image { corner: corner.map(|at| at as u32), size: size.map(|side| side as u32), pixels });
    }

    pub fn text(&mut self, text: &str, at: Spot, anchor: Anchor, scale: f64, colour: Rgb) {
        let text: String = text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect();
        if !text.is_empty() {
            self.marks.push(Mark::Text { text, at, anchor, size: scale * self.em, colour });
        }
    }
}
