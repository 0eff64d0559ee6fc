//! What one polarisation of a wave along x sees of a medium, over one cell.

use super::local::{Local, LocalPole};
use super::pieces::smooth_stretches;
use super::repeat::Repeat;
use crate::expr::{Deps, Formula, Graph, Node, Point};
use crate::model::{AXES, Medium, Named, Outcome, Pole, PoleKind, Problem, Side, Units};

/// The points at which a medium is looked over, besides one between each two jumps.
const SURVEYED: u32 = 600;

/// The direction of E.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Polarization {
    Y,
    Z,
}

impl Named for Polarization {
    const NAMES: &[(&str, Self)] = &[("y", Self::Y), ("z", Self::Z)];
}

/// The formulas of a [`Local`]: ε, μ, σ and σₘ, then the strength, damping and restoring force of each pole.
pub struct Coefficients {
    formulas: Vec<Formula>,
    kinds: Vec<PoleKind>,
    /// The greatest size of each.
    sizes: Vec<f64>,
}

impl Coefficients {
    /// `given` are ε, μ, σ and σₘ. All amounts of matter are multiplied by `density`, and rates by `duration`.
    /// Only poles that have a strength at one of `points` are kept.
    pub fn new(
        given: [Node; 4],
        poles: &[Pole],
        (units, duration, density): (Units, f64, f64),
        points: &[Point],
    ) -> Self {
        let [electric, magnetic] = Side::BOTH.map(|side| duration / units.vacuum(side));
        let mut nodes =
            Vec::from_iter(given.into_iter().zip([1.0, 1.0, electric, magnetic]).map(|(a, b)| a * (b * density)));
        let size = |node: Node| {
            let formula = node.formula();
            points.iter().map(|point| formula.at(point).abs()).fold(0.0, f64::max)
        };
        let mut kinds = Vec::new();
        for (kind, [strength, damping, restoring]) in merged(given[0].graph, poles) {
            let formula = strength.formula();
            if points.iter().any(|point| formula.at(point) != 0.0) {
                let per_strength = density * duration.powi(1 + i32::from(kind.has_inertia));
                nodes.extend([strength * per_strength, damping * duration, restoring * duration.powi(2)]);
                kinds.push(kind);
            }
        }
        let formulas = nodes.iter().map(|node| node.formula()).collect();
        Coefficients { formulas, kinds, sizes: nodes.into_iter().map(size).collect() }
    }

    pub fn values(&self, point: &Point) -> Vec<f64> {
        let mut scratch = Vec::new();
        self.formulas.iter().map(|formula| formula.evaluate(point, &mut scratch)).collect()
    }

    pub fn local(&self, values: &[f64]) -> Local {
        let pole = |((&kind, own), sizes): ((&PoleKind, &[f64]), &[f64])| {
            let held = if kind.has_inertia { sizes[2] } else { sizes[1] };
            let units = [sizes[0].sqrt(), (sizes[0] / held).sqrt()];
            LocalPole { kind, strength: own[0], damping: own[1], restoring: own[2], units }
        };
        let poles = self.kinds.iter().zip(values[4..].chunks(3)).zip(self.sizes[4..].chunks(3)).map(pole).collect();
        Local { constants: [values[0], values[1]], conductivities: [values[2], values[3]], poles }
    }

    pub fn change_in_time(&self) -> bool {
        self.formulas.iter().any(|formula| formula.deps().meets(Deps::TIME))
    }

    fn are_alike(&self, here: &Point, there: &Point) -> bool {
        let pairs = self.values(here).into_iter().zip(self.values(there));
        pairs.zip(&self.sizes).all(|((a, b), size)| (a - b).abs() <= 1e-6 * a.abs().max(1e-3 * size))
    }
}

/// Poles that differ only in strength move as one. Apart, they would have a motion that carries no field.
fn merged<'g>(graph: &'g Graph, poles: &[Pole]) -> Vec<(PoleKind, [Node<'g>; 3])> {
    let mut distinct: Vec<(PoleKind, [Node; 3])> = Vec::new();
    for pole in poles {
        let own = pole.coefficients(graph);
        match distinct.iter_mut().find(|(kind, known)| *kind == pole.kind && known[1..] == own[1..]) {
            Some((_, known)) => known[0] = known[0] + own[0],
            None => distinct.push((pole.kind, own)),
        }
    }
    distinct
}

pub struct Material {
    pub repeat: Repeat,
    pub units: Units,
    coefficients: Coefficients,
    /// The cell, split at its jumps and kinks.
    pub stretches: Vec<[f64; 2]>,
    /// The medium at scattered points, some in each stretch.
    pub survey: Vec<Local>,
}

impl Material {
    /// Fails unless the medium suits a band diagram, and repeats as is said.
    pub fn of(medium: &Medium, repeat: Repeat, polarization: Polarization) -> Outcome<Material> {
        require_suitable(medium, repeat)?;
        let graph = &Graph::default();
        let [eps, mu] = Side::BOTH.map(|side| {
            let axis = if (polarization == Polarization::Y) == (side == Side::Electric) { 1 } else { 2 };
            let tensor = medium.tensors[side as usize].as_ref();
            tensor.map_or_else(|| medium.relative(graph, side), |tensor| graph.import(&tensor[axis][axis]))
        });
        let given = [eps, mu, graph.import(&medium.conductivities[0]), graph.import(&medium.conductivities[1])];
        let all =
            Vec::from_iter(given.into_iter().chain(medium.poles.iter().flat_map(|pole| pole.coefficients(graph))));
        let [stretches, next] = [0.0, 1.0].map(|start| smooth_stretches(&all, repeat, start));
        let (stretches, next) = (stretches?, next?);

        let scattered = (0..SURVEYED).map(|index| (f64::from(index) * 0.618_033_988_75 + 0.013).fract());
        let wide = stretches.iter().chain(&next).filter(|[from, to]| to - from > 1e-9);
        let shares = Vec::from_iter(scattered.chain(wide.map(|[from, to]| from + 0.382 * (to - from))));
        let points = Vec::from_iter(shares.iter().flat_map(|share| [0.0, 1.0].map(|cell| repeat.point(share + cell))));
        let scales = (medium.units, repeat.duration(medium.units), 1.0);
        let coefficients = Coefficients::new(given, &medium.poles, scales, &points);
        let mut material = Material { repeat, units: medium.units, coefficients, stretches, survey: Vec::new() };
        material.survey = shares.iter().map(|&share| material.at(share)).collect::<Outcome<_>>()?;
        repeat.check(&shares, medium.units, |here, there| material.coefficients.are_alike(here, there))?;
        Ok(material)
    }

    /// The medium at some share of its cell.
    pub fn at(&self, share: f64) -> Outcome<Local> {
        let values = self.coefficients.values(&self.repeat.point(share));
        let complaint = match values.iter().position(|value| !value.is_finite()) {
            None if values[0] > 0.0 && values[1] > 0.0 => return Ok(self.coefficients.local(&values)),
            None | Some(0 | 1) => "eps or mu is not positive and finite".into(),
            Some(2 | 3) => "sigma or sigma_m is not finite".into(),
            Some(index) => format!("a {} pole is not well defined", self.coefficients.kinds[(index - 4) / 3].name),
        };
        Err(Problem::new(format!("{complaint} at {}", self.repeat.place(share))))
    }

    /// The greatest value of something over the cell.
    pub fn greatest(&self, quantity: impl Fn(&Local) -> f64) -> f64 {
        self.survey.iter().map(quantity).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn has_poles(&self) -> bool {
        !self.coefficients.kinds.is_empty()
    }

    /// How many of its poles ring, somewhere in the cell.
    pub fn resonances(&self) -> usize {
        let rings = |&pole: &usize| self.survey.iter().any(|local| local.poles[pole].rings());
        (0..self.coefficients.kinds.len()).filter(rings).count()
    }
}

fn require_suitable(medium: &Medium, repeat: Repeat) -> Outcome<()> {
    let refuse = |need: &str, cause: &str| Problem::new(format!("`bands` needs a medium that {need}, but {cause}"));
    if !medium.is_wholly_linear() {
        return Err(refuse("is linear", "this one is nonlinear"));
    }
    if !medium.conductor.is_zero() {
        return Err(refuse("waves can cross", "this one has `pec`"));
    }
    for (side, tensor) in Side::BOTH.into_iter().zip(&medium.tensors) {
        if tensor.iter().any(|tensor| (0..9).any(|entry| entry % 4 != 0 && !tensor[entry / 3][entry % 3].is_zero())) {
            let cause = format!("the tensor {} is not diagonal", side.coefficients()[0]);
            return Err(refuse("keeps the two polarisations apart", &cause));
        }
    }
    let varying = |axis: usize| medium.formulas().into_iter().find(|entry| entry.1.deps().has_axis(axis));
    for axis in [1, 2] {
        let crossing = medium.sheets.iter().any(|sheet| sheet.axis == axis).then(|| "a sheet lies across".into());
        if let Some(cause) = crossing.or(varying(axis).map(|entry| format!("`{}` depends on", entry.0))) {
            return Err(refuse("is uniform along y and z", &format!("{cause} {}", AXES[axis])));
        }
    }
    let in_space = varying(0).map(|entry| format!("`{}` depends on x", entry.0));
    match (repeat, in_space.or((!medium.sheets.is_empty()).then(|| "this one has sheets".into()))) {
        (Repeat::Time { .. }, Some(cause)) => {
            Err(Problem::new(format!("with `period`, a medium depends on t alone, but {cause}"))
                .help("if it repeats along x, give `length` in place of `period`, and `velocity` if it travels"))
        }
        (Repeat::Space { velocity, .. }, _) if velocity != 0.0 && !medium.sheets.is_empty() => {
            Err(Problem::new("sheets stay in their places, so a medium that has them does not travel")
                .about("velocity"))
        }
        _ => Ok(()),
    }
}
