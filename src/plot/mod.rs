//! Pictures of fields.
//!
//! A [`Figure`] is laid out once, as a list of marks (`scene`), which `render` hands to plotters'
//! bitmap or SVG backend. `terminal` draws the same figures in text.

mod axes;
mod bars;
mod colour;
mod contour;
mod drawing;
mod figure;
mod lines;
mod map;
mod polar;
mod render;
mod scene;
mod terminal;

pub use figure::{Curve, Figure, Kind, Stroke, Style};
pub use lines::without_faintest;
pub use render::Format;
