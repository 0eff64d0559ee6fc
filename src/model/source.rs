//! Currents that drive the fields.

use std::f64::consts::PI;
use std::sync::Arc;

use super::bloch::{paired, parted, product};
use super::{AXES, Beam, Boundary, Component, Grid, Medium, Outcome, Planes, Problem, Pulse, Side};
use crate::expr::{Formula, Graph, Node, Unary, Var};

/// A discrete delta function: a Gaussian in u = distance/width, times a polynomial in u² that cancels its moments.
pub struct Delta {
    /// The 1/e half-width, in cells.
    width: f64,
    /// From the highest power down.
    polynomial: &'static [f64],
}

impl Delta {
    /// It radiates the same wherever it lies in a cell, to within 1e-5 at 20 cells per wavelength.
    pub const SIXTH_ORDER: Delta = Delta { width: 1.3, polynomial: &[0.5, -2.5, 1.875] };
    /// The same at 10 cells. Its near field is rougher.
    pub const TENTH_ORDER: Delta =
        Delta { width: 1.5, polynomial: &[1.0 / 24.0, -0.75, 63.0 / 16.0, -105.0 / 16.0, 315.0 / 128.0] };
}

/// Current densities: J under the components of E, and M under those of H.
pub type Currents = Vec<(Component, Formula)>;

#[derive(Clone)]
pub struct Source {
    /// On a grid with k, the real part of their envelope.
    pub currents: Currents,
    pub imaginary_currents: Currents,
    pub planes: Planes,
    /// The currents before they were confined to the planes.
    pub strengths: Currents,
    pub imaginary_strengths: Currents,
    /// The strengths leave out a factor exp(i `carried`·x).
    pub carried: [f64; 3],
    /// For a one-way source, what was asked for. The solver matches its currents to each medium.
    pub wave: Option<Arc<Injection>>,
    /// When it was added.
    pub start: f64,
}

/// A wave that leaves a plane on one side only.
#[derive(Clone)]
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
    /// The imaginary parts of the signal and of the profile, if either is complex.
    pub imaginary: Option<[Formula; 2]>,
    /// The medium when it was added.
    pub first_medium: Medium,
    /// For a focused beam, its own fields. The signal and the profile then only tell when and where it is strong.
    pub beam: Option<Beam>,
}

impl Injection {
    pub fn planes(&self) -> Planes {
        [0, 1, 2].map(|axis| (axis == self.axis).then_some(self.position))
    }

    /// The wave as a sum of real ones, each times a power of i.
    pub fn terms(&self) -> Vec<(Injection, usize)> {
        let Some([signal, profile]) = &self.imaginary else { return vec![(self.clone(), 0)] };
        let pairs = [
            (&self.signal, &self.profile, 0),
            (signal, &self.profile, 1),
            (&self.signal, profile, 1),
            (signal, profile, 2),
        ];
        let term = |(signal, profile, power): (&Formula, &Formula, usize)| {
            (Injection { signal: signal.clone(), profile: profile.clone(), imaginary: None, ..self.clone() }, power)
        };
        pairs.into_iter().filter(|pair| !pair.0.is_zero() && !pair.1.is_zero()).map(term).collect()
    }

    /// The k that it takes on along its plane.
    pub fn followed_k(&self, grid: &Grid) -> [f64; 3] {
        let graph = &Graph::default();
        let imaginary = |index: usize| graph.sum(self.imaginary.iter().map(|parts| graph.import(&parts[index])));
        let strength = product([graph.import(&self.signal), imaginary(0)], [graph.import(&self.profile), imaginary(1)]);
        grid.followed_k(strength, |axis| axis != self.axis)
    }

    pub fn is_slanted(&self) -> bool {
        (0..3).any(|axis| axis != self.axis && self.direction[axis] != 0.0)
    }

    /// Where E follows the signal without delay. By default that is the corner which the wave front reaches first.
    pub fn centre(&self, grid: &Grid) -> [f64; 3] {
        let first = |axis: usize| match grid.axes().get(axis) {
            None => 0.0,
            Some(line) if self.direction[axis] > 0.0 => line.low,
            Some(line) if self.direction[axis] < 0.0 => line.high,
            Some(line) => 0.5 * (line.low + line.high),
        };
        let mut centre = self.center.unwrap_or([0, 1, 2].map(first));
        centre[self.axis] = self.position;
        centre
    }

    /// How much later than the centre the wave reaches each point of the plane.
    /// `slowness` gives n/c times a component of the direction.
    pub fn delay<'g>(&self, graph: &'g Graph, grid: &Grid, slowness: impl Fn(f64) -> Node<'g>) -> Node<'g> {
        let centre = self.centre(grid);
        let along = |axis: usize| (graph.var(Var::Space(axis)) - centre[axis]) * slowness(self.direction[axis]);
        graph.sum((0..grid.dimensions()).filter(|&axis| axis != self.axis).map(along))
    }

    /// The sheets J = n × H and M = −n × E, whose radiation cancels behind the plane.
    /// `field` gives a component of the wave times a sign, if the wave has that component.
    pub fn sheets<'g>(&self, field: impl Fn(Component, f64) -> Option<Node<'g>>) -> Vec<(Component, Formula)> {
        let current = |component: Component| {
            let (partner, handedness) = component.partner(self.axis)?;
            Some((component, field(partner, -handedness * self.direction[self.axis].signum())?.formula()))
        };
        Component::all().filter_map(current).collect()
    }

    /// The source for a medium that has one ε and one μ for this wave, and nothing else.
    /// Checkpoints know a source by these currents, so they must stay as they are.
    pub fn nominal(&self, grid: &Grid, medium: &Medium) -> Outcome<Source> {
        let terms = self.terms().into_iter().map(|(term, power)| (term.nominal_currents(grid, medium), power));
        Source::of_terms(grid, terms.collect(), self.planes(), self.followed_k(grid))
    }

    fn nominal_currents(&self, grid: &Grid, medium: &Medium) -> Currents {
        let (graph, units) = (&Graph::default(), Pulse::triad(self.direction, self.polarization));
        let [eps, mu] = Side::BOTH.map(|side| match &medium.tensors[side as usize] {
            None => medium.weak_slope(graph, side),
            Some(tensor) => {
                let along = units[side as usize];
                let term =
                    |entry: usize| graph.import(&tensor[entry / 3][entry % 3]) * (along[entry / 3] * along[entry % 3]);
                graph.sum((0..9).map(term)) * medium.units.vacuum(side)
            }
        });
        let [x, y, z] = self.centre(grid);
        let slowness = (eps * mu).sqrt().formula().at(&[x, y, z, 0.0, 0.0]);
        let delay = self.delay(graph, grid, |part| graph.constant(part * slowness));
        let electric = graph.import(&self.signal).substitute(Var::Time, graph.var(Var::Time) - delay)
            * graph.import(&self.profile);
        let sizes = [electric, electric * (eps / mu).sqrt()];
        let field = |Component { side, axis }, sign: f64| {
            let share = sign * units[side as usize][axis];
            (share != 0.0).then(|| sizes[side as usize] * share)
        };
        self.sheets(field)
    }
}

impl Source {
    /// Beyond this many cells from one of its planes, a source is below 1e-20 of its peak.
    pub const RADIUS: f64 = 11.7;

    /// Currents that are delta functions across `planes`: per unit area on a sheet, amperes on a
    /// line, a dipole's moment at a point.
    pub fn new(grid: &Grid, currents: Currents, planes: Planes) -> Outcome<Source> {
        Source::of_terms(grid, vec![(currents, 0)], planes, [0.0; 3])
    }

    /// The same for a sum of currents, each times a power of i, and all times exp(i `carried`·x).
    /// A grid without k takes only the real part.
    pub fn of_terms(grid: &Grid, terms: Vec<(Currents, usize)>, planes: Planes, carried: [f64; 3]) -> Outcome<Source> {
        grid.require_inside(planes)?;
        let (graph, mut parts) = (&Graph::default(), [Vec::new(), Vec::new()]);
        for (currents, power) in terms {
            let signed = |formula: Formula| if power % 4 < 2 { formula } else { (-graph.import(&formula)).formula() };
            parts[power % 2].extend(currents.into_iter().map(|(component, formula)| (component, signed(formula))));
        }
        let ([strengths, imaginary_strengths], [currents, imaginary_currents]) = (parts, Default::default());
        let source = Source {
            currents,
            imaginary_currents,
            planes,
            strengths,
            imaginary_strengths,
            carried,
            wave: None,
            start: 0.0,
        };
        Ok(source.spread(grid, &Delta::SIXTH_ORDER))
    }

    /// The same source with another delta function.
    pub fn spread(self, grid: &Grid, shape: &Delta) -> Source {
        let graph = &Graph::default();
        let confine = |&(component, ref strength): &(Component, Formula)| {
            let across = |current: Node<'_>, axis: usize| match self.planes[axis] {
                Some(position) => {
                    graph.node(current.id).substitute(Var::Space(axis), graph.constant(position))
                        * delta(graph, grid, shape, axis, position, component)
                }
                None => graph.node(current.id),
            };
            (component, (0..3).fold(graph.import(strength), across).formula())
        };
        if !grid.is_complex() {
            return Source { currents: self.strengths.iter().map(confine).collect(), ..self };
        }
        let pairs = paired(graph, [&self.strengths, &self.imaginary_strengths]).into_iter();
        let envelope = Vec::from_iter(pairs.map(|(own, pair)| (own, grid.envelope_of(pair, self.carried))));
        let [currents, imaginary_currents] = parted(&envelope).map(|part| part.iter().map(confine).collect());
        Source { currents, imaginary_currents, ..self }
    }

    /// A one-way source, which has no currents until a solver matches it to its medium.
    pub fn injecting(grid: &Grid, wave: Injection) -> Outcome<Source> {
        if wave.direction[wave.axis] == 0.0 || wave.direction[grid.dimensions()..].iter().any(|&part| part != 0.0) {
            let message =
                format!("the wave must travel within the grid's axes, and leave the plane across {}", AXES[wave.axis]);
            return Err(Problem::new(message).about("direction"));
        }
        if wave.is_slanted() && grid.k_along(|axis| axis != wave.axis) != [0.0; 3] {
            return Err(Problem::new("the wave is slanted, but the grid's `k` sets its angle at each frequency")
                .help(format!("give only the side that it leaves on: \"{0}\" or \"-{0}\"", AXES[wave.axis]))
                .about("direction"));
        }
        let empty = Source::new(grid, Vec::new(), wave.planes())?;
        Ok(Source { wave: Some(Arc::new(wave)), ..empty })
    }
}

/// With its images in the walls.
fn delta<'g>(
    graph: &'g Graph,
    grid: &Grid,
    shape: &Delta,
    axis: usize,
    position: f64,
    component: Component,
) -> Node<'g> {
    let line = &grid.axes()[axis];
    let width = shape.width * line.step();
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
        // Checkpoints know a source by the spelling of this, and by the order of its operations.
        let gaussian = (-square).apply(Unary::Exp);
        let polynomial = shape.polynomial[2..]
            .iter()
            .fold(square * shape.polynomial[0] - -shape.polynomial[1], |sum, &term| sum * square + term);
        gaussian * polynomial * (sign / (PI.sqrt() * width))
    }))
}
