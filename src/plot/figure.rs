//! What is to be drawn, and the choice of how.

use std::sync::Arc;

use crate::analysis::Field;
use crate::model::{Named, Outcome, Problem};
use crate::text::number;

/// More curves around one centre would hide each other.
const MOST_PATTERNS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Lines,
    Map,
    Waterfall,
    Polar,
}

impl Kind {
    /// Whether it draws fields of one axis.
    pub fn has_curves(self) -> bool {
        matches!(self, Kind::Lines | Kind::Polar)
    }
}

impl Named for Kind {
    const NAMES: &[(&str, Self)] =
        &[("lines", Self::Lines), ("map", Self::Map), ("waterfall", Self::Waterfall), ("polar", Self::Polar)];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    /// With dots if there are few points.
    Solid,
    /// A guide to the curve before it, in its colour.
    Guide,
    /// One more branch of the curve before it, under its colour and name.
    Branch,
}

#[derive(Clone)]
pub struct Curve {
    pub field: Arc<Field>,
    pub stroke: Stroke,
}

impl Curve {
    /// A line for each value of its discrete axes, if that leaves one axis to draw along. Bands are branches of one curve.
    pub fn into_lines(self) -> Vec<Curve> {
        let axes = &self.field.coordinates;
        // So does a far field at a few frequencies.
        if let [first, angles] = &axes[..]
            && angles.is_azimuth()
            && first.values.len() <= MOST_PATTERNS
        {
            let pattern = |index: usize| Curve { field: Arc::new(self.field.pick(0, index)), stroke: self.stroke };
            return (0..first.values.len()).map(pattern).collect();
        }
        // An axis of one value parts nothing.
        if let Some(axis) =
            axes.iter().position(|axis| axis.is_discrete() && axis.values.len() == 1).filter(|_| axes.len() > 1)
        {
            return Curve { field: Arc::new(self.field.collapse(axis, |line| line[0])), ..self }.into_lines();
        }
        let continuous = axes.iter().filter(|axis| !axis.is_discrete()).count();
        // Where all axes are discrete, the lines run along the first.
        let parted = (usize::from(continuous == 0)..axes.len()).find(|&axis| axes[axis].is_discrete());
        let Some(axis) = parted.filter(|_| continuous <= 1) else { return vec![self] };
        let line = |index: usize| match axes[axis].name.as_str() {
            "band" => Curve {
                field: Arc::new(self.field.collapse(axis, |line| line[index])),
                stroke: if index == 0 { self.stroke } else { Stroke::Branch },
            },
            _ => Curve { field: Arc::new(self.field.pick(axis, index)), stroke: self.stroke },
        };
        (0..axes[axis].values.len()).map(line).flat_map(Curve::into_lines).collect()
    }
}

/// The user's choices; what is left out follows from the data.
#[derive(Clone, Default)]
pub struct Style {
    pub kind: Option<Kind>,
    pub title: Option<String>,
    /// For the horizontal axis, the vertical axis and the colours.
    pub labels: [Option<String>; 3],
    pub limits: [Option<[f64; 2]>; 3],
    pub log: [bool; 3],
    pub size: Option<[u32; 2]>,
    pub fps: Option<f64>,
}

#[derive(Clone)]
pub struct Figure {
    pub curves: Vec<Curve>,
    /// The medium, drawn more quietly: on its own axis, as contours, or as a second waterfall.
    pub overlay: Option<Arc<Field>>,
    /// The overlay's range over a whole animation.
    pub(super) overlay_range: Option<[f64; 2]>,
    pub style: Style,
}

impl Figure {
    pub fn new(curves: Vec<Curve>, overlay: Option<Arc<Field>>, style: Style) -> Figure {
        Figure { curves, overlay, overlay_range: None, style }
    }

    /// How many curves have a name and a colour of their own.
    pub(super) fn named_curves(&self) -> usize {
        self.curves.iter().filter(|curve| curve.stroke != Stroke::Branch).count()
    }

    /// Whether the curves run along axes that count, and so are drawn as bars.
    pub(super) fn has_bars(&self) -> bool {
        self.curves.iter().all(|curve| curve.field.coordinates[0].is_discrete())
    }

    pub(super) fn first(&self) -> &Field {
        &self.curves[0].field
    }

    /// The kind of picture, once the data and the options are seen to suit it.
    pub(super) fn kind(&self) -> Outcome<Kind> {
        let Some(first) = self.curves.first().map(|curve| &curve.field) else {
            return Err(Problem::new("there is nothing to plot"));
        };
        let fields = self.curves.iter().map(|curve| &curve.field);
        if let Some(other) =
            fields.chain(&self.overlay).find(|field| field.coordinates.len() != first.coordinates.len())
        {
            return Err(first.other_axes(other));
        }
        let (axes, has_time) = (first.coordinates.len(), first.axis("t").is_ok());
        let are_sizes = self.curves.iter().all(|curve| curve.field.bounds()[0] >= 0.0);
        let usual = match &first.coordinates[..] {
            [only] if only.is_azimuth() && are_sizes && self.style.limits[0].is_none() => Kind::Polar,
            [_] => Kind::Lines,
            _ => Kind::Map,
        };
        let kind = self.style.kind.unwrap_or(usual);
        if axes != if kind.has_curves() { 1 } else { 2 } {
            let problem = Problem::new(format!(
                "{} runs along {}, which a picture of kind \"{}\" cannot show",
                first.name,
                first.axis_names(),
                kind.name()
            ));
            let cut = format!(
                "take a slice first, such as `field.slice(#{{ {}: {} }})`",
                first.coordinates[0].name,
                number(first.coordinates[0].values[0])
            );
            return Err(if axes > 1 {
                problem.help(if has_time { format!("{cut}, or write a .gif") } else { cut })
            } else {
                problem.about("kind")
            });
        }
        if !kind.has_curves() && self.curves.len() > 1 {
            return Err(
                Problem::new(format!("a {} shows one field", kind.name())).help("give a second one as `overlay`")
            );
        }
        let unused = [
            ("clim", self.style.limits[2].is_some()),
            ("clabel", self.style.labels[2].is_some()),
            ("log", self.style.log[2]),
        ];
        match unused.into_iter().find(|option| option.1 && kind != Kind::Map) {
            Some((option, _)) => {
                Err(Problem::new(format!("`{option}` asks for colours, which only a map has")).about(option))
            }
            None if !kind.has_curves() && (self.style.log[0] || self.style.log[1]) => {
                Err(Problem::new("only line plots have logarithmic x and y axes")
                    .help("for logarithmic colours, use log: \"c\"")
                    .about("log"))
            }
            None => Ok(kind),
        }
    }

    /// The range of the overlay, if there is one that is not flat.
    pub(super) fn overlay_bounds(&self) -> Option<(&Field, [f64; 2])> {
        let overlay = self.overlay.as_deref()?;
        let [low, high] = self.overlay_range.unwrap_or_else(|| overlay.bounds());
        (high - low > 1e-12 * high.abs()).then_some((overlay, [low, high]))
    }

    /// The places and times at which all curves were taken.
    pub(super) fn shared(&self) -> Vec<(String, f64)> {
        let is_shared = |fixed: &&(String, f64)| self.curves.iter().all(|curve| curve.field.fixed.contains(fixed));
        self.first().fixed.iter().filter(is_shared).cloned().collect()
    }

    pub(super) fn title(&self) -> String {
        let (first, shared) = (self.first(), self.shared());
        let automatic = || match self.named_curves() {
            1 => first.title(),
            _ if shared.is_empty() => String::new(),
            _ => first.title_with(|fixed| shared.contains(fixed)).split_off(first.name.len() + " at ".len()),
        };
        self.style.title.clone().unwrap_or_else(automatic)
    }
}
