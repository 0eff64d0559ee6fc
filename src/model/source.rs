//! Currents that drive the fields.

use std::f64::consts::PI;

use super::{AXES, Boundary, Component, Grid, Medium, Outcome, Problem, Pulse, Side};
use crate::expr::{Formula, Graph, Node, Unary, Var};

/// The 1/e half-width of the discrete delta function, in cells.
const DELTA_WIDTH: f64 = 1.3;

/// A position along each axis on which something is confined to a plane.
pub type Planes = [Option<f64>; 3];

#[derive(Clone)]
pub struct Source {
    /// Current densities: J under the components of E, and M under those of H.
    pub currents: Vec<(Component, Formula)>,
    pub planes: Planes,
}

/// A wave that leaves a plane on one side only.
pub struct Injection {
    pub axis: usize,
    pub position: f64,
    pub direction: [f64; 3],
    pub polarization: [f64; 3],
    /// The point of the plane at which E follows the signal without delay.
    pub center: Option<[f64; 3]>,
    /// E at that point, as a function of time.
    pub signal: Formula,
    pub profile: Formula,
}

impl Source {
    /// Beyond this many cells from one of its planes, a source is below 1e-25 of its peak.
    pub const RADIUS: f64 = 9.0 * DELTA_WIDTH;

    /// Currents that are delta functions across `planes`: per unit area on a sheet, amperes on a
    /// line, a dipole's moment at a point.
    pub fn new(grid: &Grid, currents: Vec<(Component, Formula)>, planes: Planes) -> Outcome<Source> {
        grid.require_inside(planes)?;
        let graph = &Graph::default();
        let confine = |(component, current): (Component, Formula)| {
            let across = |current: Node<'_>, axis: usize| match planes[axis] {
                Some(position) => {
                    graph.node(current.id).substitute(Var::Space(axis), graph.constant(position))
                        * delta(graph, grid, axis, position, component)
                }
                None => graph.node(current.id),
            };
            (component, (0..3).fold(graph.import(&current), across).formula())
        };
        Ok(Source { currents: currents.into_iter().map(confine).collect(), planes })
    }

    /// The sheets J = n × H and M = −n × E of the wanted wave, whose radiation cancels behind the plane.
    pub fn injecting(grid: &Grid, medium: &Medium, wave: &Injection) -> Outcome<Source> {
        let (graph, dimensions, &Injection { axis, position, direction, .. }) =
            (&Graph::default(), grid.dimensions(), wave);
        if direction[axis] == 0.0 || direction[dimensions..].iter().any(|&part| part != 0.0) {
            return Err(Problem::new(format!(
                "the wave must travel within the grid's axes, and leave the plane across {}",
                AXES[axis]
            ))
            .about("direction"));
        }
        let units = Pulse::triad(direction, wave.polarization);
        let [eps, mu] =
            Side::BOTH.map(|side| match &medium.tensors[side as usize] {
                None => medium.weak_slope(graph, side),
                Some(tensor) => {
                    let along = units[side as usize];
                    graph.sum((0..9).map(|entry| {
                        graph.import(&tensor[entry / 3][entry % 3]) * (along[entry / 3] * along[entry % 3])
                    })) * medium.units.vacuum(side)
                }
            });
        // By default the signal starts at the corner that the wave front reaches first.
        let first = |other: usize| {
            grid.axes().get(other).map_or(0.0, |line| {
                if direction[other] > 0.0 {
                    line.low
                } else if direction[other] < 0.0 {
                    line.high
                } else {
                    0.5 * (line.low + line.high)
                }
            })
        };
        let mut center = wave.center.unwrap_or([0, 1, 2].map(first));
        center[axis] = position;
        let slowness = (eps * mu).sqrt().formula().at(&[center[0], center[1], center[2], 0.0, 0.0]);
        let delay = graph.sum(
            (0..dimensions)
                .filter(|&other| other != axis)
                .map(|other| (graph.var(Var::Space(other)) - center[other]) * (direction[other] * slowness)),
        );
        let electric = graph.import(&wave.signal).substitute(Var::Time, graph.var(Var::Time) - delay)
            * graph.import(&wave.profile);
        let sizes = [electric, electric * (eps / mu).sqrt()];
        let current = |component: Component| {
            let (partner, handedness) = component.partner(axis)?;
            let share = -handedness * direction[axis].signum() * units[partner.side as usize][partner.axis];
            (share != 0.0).then(|| (component, (sizes[partner.side as usize] * share).formula()))
        };
        Source::new(
            grid,
            Component::all().filter_map(current).collect(),
            [0, 1, 2].map(|other| (other == axis).then_some(position)),
        )
    }
}

/// A Gaussian times the polynomial that cancels its second and fourth moments, with its images in
/// the walls. It radiates the same wherever it lies in a cell, to within 1e-5 at 20 cells per wavelength.
fn delta<'g>(graph: &'g Graph, grid: &Grid, axis: usize, position: f64, component: Component) -> Node<'g> {
    let line = &grid.axes()[axis];
    let width = DELTA_WIDTH * line.step();
    let mut images = vec![(position, 1.0)];
    for (wall, edge, ghost) in [(line.boundary[0], line.low, -1), (line.boundary[1], line.high, line.cells as isize)] {
        match wall {
            // A thin periodic axis is wrapped several times.
            Boundary::Periodic => images.extend(
                (1..=8).map(|turns| (position + line.length() * f64::from(turns) * ghost.signum() as f64, 1.0)),
            ),
            Boundary::Pec | Boundary::Pmc => {
                images.push((2.0 * edge - position, line.image(ghost).sign(component, axis)))
            }
            Boundary::Open | Boundary::Pml => {}
        }
    }
    images.retain(|image| (line.low - 7.0 * width..line.high + 7.0 * width).contains(&image.0));
    graph.sum(images.into_iter().map(|(centre, sign)| {
        let square = ((graph.var(Var::Space(axis)) - centre) / width).square();
        (-square).apply(Unary::Exp) * ((square * 0.5 - 2.5) * square + 1.875) * (sign / (PI.sqrt() * width))
    }))
}
