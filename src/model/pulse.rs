//! Initial fields.

use std::f64::consts::TAU;

use super::bloch::{paired, parted};
use super::{AXES, Component, Grid, Outcome, Problem, ReIm, Side};
use crate::expr::{Formula, Graph, Node, Unary, Var};

#[derive(Clone)]
pub enum Pulse {
    /// E along `polarization`, with the H that makes it travel along `direction`; both unit vectors.
    Wave {
        strength: Formula,
        direction: [f64; 3],
        polarization: [f64; 3],
    },
    Components(Vec<(Component, Formula)>),
    /// For a grid with k: the first plus i times the second. Both are waves of one kind, or both components.
    Complex(Box<[Pulse; 2]>),
}

/// A Gaussian envelope, times a carrier, times a profile.
#[derive(Clone)]
pub struct Shape {
    /// One number places a plane along the direction of travel; one per axis places a spot.
    pub center: Vec<f64>,
    /// None, one, or one per axis; each a 1/e half-width.
    pub width: Vec<f64>,
    pub amplitude: f64,
    pub wavelength: Option<f64>,
    pub phase: f64,
    pub direction: [f64; 3],
    pub polarization: Option<[f64; 3]>,
}

pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3])
}

impl Shape {
    /// Checks what does not depend on the grid.
    pub fn check(&self) -> Outcome<()> {
        match self.polarization {
            Some(polarization) if dot(polarization, self.direction).abs() > 1e-9 => {
                Err(Problem::new("the polarization must be perpendicular to the direction of travel")
                    .about("polarization"))
            }
            _ => Ok(()),
        }
    }

    /// By default E lies in the x-y plane: along y for travel along x, and along x for travel along y or z.
    pub fn polarization(&self) -> [f64; 3] {
        let [x, y, _] = self.direction;
        let sign = if x > 0.0 || (x == 0.0 && y < 0.0) { 1.0 } else { -1.0 };
        self.polarization.unwrap_or(match x.hypot(y) {
            0.0 => [1.0, 0.0, 0.0],
            length => [-sign * y / length, sign * x / length, 0.0],
        })
    }

    pub fn on(&self, grid: &Grid, profile: Option<&Formula>) -> Outcome<Pulse> {
        let dimensions = grid.dimensions();
        if let Some(axis) = (dimensions..3).find(|&axis| self.direction[axis] != 0.0) {
            return Err(Problem::new(format!(
                "the pulse travels along {}, which a {dimensions}D grid lacks",
                AXES[axis]
            ))
            .about("direction"));
        }
        for (name, values) in [("center", &self.center), ("width", &self.width)] {
            if values.len() > 1 && values.len() != dimensions {
                return Err(Problem::new(format!(
                    "`{name}` has {} numbers, but the grid is {dimensions}D",
                    values.len()
                ))
                .about(name));
            }
        }
        if self.width.len() > self.center.len().max(1) {
            return Err(Problem::new("a `width` for each axis needs a `center` for each axis").about("width"));
        }
        let graph = &Graph::default();
        let position = |axis| graph.var(Var::Space(axis));
        let spot = self.center.len() > 1;
        let offset = |axis: usize| position(axis) - if spot { self.center[axis] } else { 0.0 };
        let mut ahead = graph.sum((0..dimensions).map(|axis| offset(axis) * self.direction[axis]));
        if let [center] = self.center[..] {
            // Along an axis, the number is that coordinate, whichever way the pulse travels.
            ahead = ahead - if self.direction.contains(&-1.0) { -center } else { center };
        }
        let distance: Node = match self.width[..] {
            [] => graph.constant(0.0),
            [width] if !spot => (ahead / width).square(),
            _ => graph.sum((0..dimensions).map(|axis| (offset(axis) / self.width[axis % self.width.len()]).square())),
        };
        let mut strength = (-distance).apply(Unary::Exp) * self.amplitude;
        if let Some(wavelength) = self.wavelength {
            strength = strength * (ahead * (TAU / wavelength) + self.phase).apply(Unary::Cos);
        }
        if let Some(profile) = profile {
            strength = strength * graph.import(profile);
        }
        Ok(Pulse::Wave { strength: strength.formula(), direction: self.direction, polarization: self.polarization() })
    }
}

impl Pulse {
    /// The unit vectors along E and along H of a wave.
    pub fn triad(direction: [f64; 3], polarization: [f64; 3]) -> [[f64; 3]; 2] {
        [polarization, cross(direction, polarization)]
    }

    /// The real and the imaginary part of what is given of one component.
    pub fn outlines<'g>(&self, graph: &'g Graph, wanted: Component) -> [Node<'g>; 2] {
        match self {
            Pulse::Complex(parts) => parts.each_ref().map(|part| part.outline(graph, wanted)),
            real => [real.outline(graph, wanted), graph.constant(0.0)],
        }
    }

    /// Its envelope as real pulses, and the k that a wave takes on across its direction.
    pub fn envelope(&self, grid: &Grid) -> (ReIm<Pulse>, [f64; 3]) {
        let (graph, nothing) = (&Graph::default(), Pulse::Components(Vec::new()));
        let [real, imaginary] = if let Pulse::Complex(parts) = self { parts.each_ref() } else { [self, &nothing] };
        let ([real, imaginary], across) = match *real {
            _ if !grid.is_complex() => return (ReIm { real: real.clone(), imaginary: None }, [0.0; 3]),
            Pulse::Wave { direction, polarization, .. } => {
                let strength = [real, imaginary].map(|part| match part {
                    Pulse::Wave { strength, .. } => graph.import(strength),
                    _ => graph.constant(0.0),
                });
                let is_across = |axis: usize| direction[axis] == 0.0;
                let wave = |part: Node| Pulse::Wave { strength: part.formula(), direction, polarization };
                (grid.envelope_of(strength, grid.followed_k(strength, is_across)).map(wave), grid.k_along(is_across))
            }
            _ => {
                let given =
                    [real, imaginary].map(|part| if let Pulse::Components(given) = part { &given[..] } else { &[] });
                let turned =
                    paired(graph, given).into_iter().map(|(own, pair)| (own, grid.envelope_of(pair, [0.0; 3])));
                (parted(&Vec::from_iter(turned)).map(Pulse::Components), [0.0; 3])
            }
        };
        (ReIm { real, imaginary: Some(imaginary) }, across)
    }

    /// What is given of one component; for a wave's H, without the medium's impedance.
    pub fn outline<'g>(&self, graph: &'g Graph, wanted: Component) -> Node<'g> {
        match self {
            Pulse::Wave { strength, direction, polarization } => {
                graph.import(strength) * Pulse::triad(*direction, *polarization)[wanted.side as usize][wanted.axis]
            }
            Pulse::Components(given) => {
                graph.sum(given.iter().filter(|entry| entry.0 == wanted).map(|entry| graph.import(&entry.1)))
            }
            Pulse::Complex(parts) => parts[0].outline(graph, wanted),
        }
    }

    pub fn components(&self) -> Vec<Component> {
        match self {
            Pulse::Wave { direction, polarization, .. } => {
                let along = Pulse::triad(*direction, *polarization);
                Component::all()
                    .filter(|component| along[usize::from(component.side == Side::Magnetic)][component.axis] != 0.0)
                    .collect()
            }
            Pulse::Components(given) => given.iter().map(|entry| entry.0).collect(),
            Pulse::Complex(parts) => parts.iter().flat_map(Pulse::components).collect(),
        }
    }
}
