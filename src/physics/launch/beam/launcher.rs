//! Fits a beam to a grid, a medium and a signal, and says what is wrong with it.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use faer::{Mat, c64};

use super::angular::{Geometry, Mesh, TAIL};
use super::band::Band;
use super::terms::{Sampling, Term};
use crate::expr::{Binary, Deps, External, Formula, Graph, Interpolation, Interval, Node, Point, Spline, Unary, Var};
use crate::model::{
    AXES, Beam, Boundary, Component, Currents, Focus, Grid, Injection, Medium, Outcome, Problem, Side, Source, dot,
};
use crate::physics::launch::background::Background;
use crate::physics::launch::ramp::ramp;
use crate::physics::launch::signal::Signal;
use crate::text::number;

/// The profiles go on for this many cells past the beam's edge or the grid's, and fade meanwhile.
const MARGIN: f64 = 12.0;
/// The most that a wave's phase changes between two points of a profile.
const PHASE_PER_POINT: f64 = 0.7;
/// The beam is where it has this share of its greatest field on the plane.
const LIT: f64 = 0.01;
/// A beam that has this share at a wall is cut off noticeably.
const CUT_OFF: f64 = 0.05;
/// A waist is too narrow if its spectrum has this share of its height where the waves turn evanescent.
const EVANESCENT: f64 = 0.1;
const MOST_PRODUCTS: f64 = 1e11;
const MOST_FREQUENCIES: usize = 4000;

/// The source of a beam, from that of the plane wave along its axis. It is shaped for the medium at the time `t`.
pub fn focused(wave: &Injection, focus: &Focus, grid: &Grid, t: f64) -> Outcome<Source> {
    let geometry = geometry(wave, focus, grid)?;
    let [x, y, z] = geometry.crossing(geometry.direction);
    let centre = [x, y, z, grid.just_after(t), 0.0];
    let slowness = slowness(&wave.first_medium, &centre);
    let signal = Signal::strongest(Graph::default().import(&wave.signal), grid, [None; 3], 0.0);
    let band = band(&signal, grid, slowness)?;
    let mesh = mesh(&geometry, grid, [band.low, band.high].map(|omega| omega * slowness));
    let launcher = Launcher { wave, grid, geometry, centre, slowness, band, mesh };
    let delays = launcher.affordable_delays()?;

    let footprint = launcher.footprint();
    let background = launcher.uniform_background(&footprint)?;
    let warnings = [launcher.too_narrow(), launcher.cut_off(&footprint), launcher.changing(&background, signal.peak)];
    let delay = focus.delay.unwrap_or_else(|| launcher.soonest(&footprint));
    let beam = Beam { fields: launcher.fields(delays, delay), warnings: warnings.into_iter().flatten().collect() };
    Source::injecting(grid, Injection { beam: Some(beam), ..launcher.outline(delay) })
}

/// The currents that send a beam one way. Its H follows the impedance of the medium as that changes.
pub fn beam_currents(wave: &Injection, beam: &Beam, medium: &Medium) -> Currents {
    let graph = &Graph::default();
    let [eps, mu] = Side::BOTH.map(|side| medium.weak_slope(graph, side));
    wave.sheets(|Component { side, axis }, sign| {
        let field = Some(graph.import(&beam.fields[side as usize][axis])).filter(|field| !field.is(0.0))? * sign;
        Some(if side == Side::Electric { field } else { field * (eps / mu).sqrt() })
    })
}

fn geometry(wave: &Injection, focus: &Focus, grid: &Grid) -> Outcome<Geometry> {
    let dimensions = grid.dimensions();
    if dimensions == 1 {
        return Err(Problem::new("`beam_source` needs a 2D or 3D grid").help("in 1D, use `wave_source`"));
    }
    if grid.is_complex() {
        return Err(Problem::new("`beam_source` does not work on a grid with `k`")
            .help("a focused beam has many angles; give it a `direction` on a grid without `k`"));
    }
    if focus.point.len() != dimensions {
        let message = format!("`focus` needs {dimensions} numbers on this grid, but has {}", focus.point.len());
        return Err(Problem::new(message).about("focus"));
    }
    if wave.signal.deps().meets(Deps::SPACE) {
        return Err(Problem::new("the `signal` of a beam is a closure of t alone").about("signal"));
    }
    let geometry = Geometry {
        dimensions,
        axes: [[1, 2, 0], [0, 2, 1], [0, 1, 2]][wave.axis],
        position: wave.position,
        focus: [0, 1, 2].map(|axis| focus.point.get(axis).copied().unwrap_or(0.0)),
        waist: focus.waist,
        direction: wave.direction,
        polarization: wave.polarization,
    };
    let crossing = geometry.crossing(geometry.direction);
    grid.require_inside([0, 1, 2].map(|axis| (axis < dimensions).then_some(crossing[axis]))).map_err(|outside| {
        Problem::new(format!("the beam's axis misses its plane: {}", outside.message)).about("focus")
    })?;
    Ok(geometry)
}

/// n/c.
fn slowness(medium: &Medium, point: &Point) -> f64 {
    let graph = &Graph::default();
    let [eps, mu] = Side::BOTH.map(|side| medium.weak_slope(graph, side));
    (eps * mu).sqrt().formula().at(point)
}

fn band(signal: &Signal, grid: &Grid, slowness: f64) -> Outcome<Band> {
    let spectrum =
        signal.spectrum().ok_or_else(|| Problem::new("the `signal` of a beam must change in time").about("signal"))?;
    let finest = grid.cell_time() * grid.units.light_speed();
    Band::new(&spectrum, PI / (finest * slowness)).ok_or_else(|| {
        let cells = TAU / (spectrum.carrier * slowness * finest);
        Problem::new(format!("the beam's wavelength is about {} cells, so the grid cannot carry it", number(cells)))
            .help("check the unit of its frequency, or add cells")
            .about("signal")
    })
}

/// The part of the plane that light of any wavenumber in a range crosses, with a margin.
fn mesh(geometry: &Geometry, grid: &Grid, [lowest, highest]: [f64; 2]) -> Mesh {
    let (rays, across) = (geometry.rays(lowest), geometry.axes[2]);
    let along = |axis: usize| {
        let Some(line) = grid.axes().get(axis) else { return vec![0.0] };
        let reach = |&ray: &[f64; 3]| {
            let (middle, half) = (geometry.crossing(ray)[axis], TAIL * geometry.waist / ray[across].abs());
            Interval::new((middle - half).clamp(line.low, line.high), (middle + half).clamp(line.low, line.high))
        };
        let Interval { low, high } = rays.iter().map(reach).fold(reach(&geometry.direction), Interval::hull);
        let [low, high] = [low - MARGIN * line.step(), high + MARGIN * line.step()];
        let fastest = highest.min(highest * geometry.direction[axis].abs() + 4.0 / geometry.waist);
        let count = ((high - low) / (PHASE_PER_POINT / fastest).clamp(line.step(), 3.0 * line.step())).ceil();
        (0..=count as usize).map(|point| low + (high - low) * point as f64 / count).collect()
    };
    [along(geometry.axes[0]), along(geometry.axes[1])]
}

/// Points of the plane, each with the beam's field there as a share of the greatest.
type Footprint = Vec<([f64; 3], f64)>;

struct Launcher<'a> {
    wave: &'a Injection,
    grid: &'a Grid,
    geometry: Geometry,
    /// Where and when the beam's axis begins.
    centre: Point,
    slowness: f64,
    band: Band,
    mesh: Mesh,
}

impl Launcher<'_> {
    /// The carrier's.
    fn wavenumber(&self) -> f64 {
        self.band.carrier * self.slowness
    }

    fn rayleigh_range(&self) -> f64 {
        0.5 * self.wavenumber() * self.geometry.waist.powi(2)
    }

    /// How much later than at the focus the light is anywhere on the plane. Fails if so long a memory costs too much.
    fn affordable_delays(&self) -> Outcome<Interval> {
        let (geometry, lowest) = (&self.geometry, self.band.low * self.slowness);
        let (rays, corners) = (geometry.rays(lowest), geometry.corners(&self.mesh));
        let paths = rays.iter().flat_map(|&ray| corners.map(|corner| Interval::at(dot(ray, corner))));
        let Interval { low, high } = paths.reduce(Interval::hull).unwrap_or(Interval::ALL);
        // The waist itself spreads a flash out in time.
        let blur = TAIL * geometry.waist * geometry.opening(lowest).sin();
        let delays = Interval::new((low - blur) * self.slowness, (high + blur) * self.slowness);
        let count = Sampling { band: &self.band, delays }.numbers().len();
        if count > MOST_FREQUENCIES
            || count as f64 * geometry.cost(self.band.high * self.slowness, &self.mesh) > MOST_PRODUCTS
        {
            return Err(Problem::new("the beam spans too many wavelengths to be summed from plane waves").help(
                "use a longer signal or a nearer focus; or for a wide beam, `wave_source` with a `gaussian_beam`",
            ));
        }
        Ok(delays)
    }

    /// That of the carrier, within the walls and on them.
    fn footprint(&self) -> Footprint {
        let ([us, vs], fields) = (&self.mesh, self.geometry.fields(self.wavenumber(), &self.mesh));
        let mut points = Vec::new();
        for (column, &u) in us.iter().enumerate() {
            for (&v, parts) in vs.iter().zip(fields.col_as_slice(column).chunks(4)) {
                let offset = self.geometry.offset([u, v]);
                let place = [0, 1, 2].map(|axis| offset[axis] + self.geometry.focus[axis]);
                let held =
                    |axis: usize| self.grid.axes().get(axis).map_or(0.0, |line| place[axis].clamp(line.low, line.high));
                points.push(([0, 1, 2].map(held), parts.iter().map(c64::norm_sqr).sum::<f64>().sqrt()));
            }
        }
        let greatest = points.iter().fold(0.0, |greatest, point| point.1.max(greatest));
        points.into_iter().map(|(place, size)| (place, size / greatest)).filter(|point| point.1 > LIT).collect()
    }

    fn uniform_background(&self, footprint: &Footprint) -> Outcome<Background> {
        let (medium, t) = (&self.wave.first_medium, self.centre[3]);
        let background = Background::for_weak_light(medium, self.grid, &self.centre, self.band.carrier);
        let [eps, mu] = background.material.lossless_constants(self.band.carrier);
        let by_poles = eps * mu / (self.slowness * medium.units.light_speed()).powi(2) - 1.0;
        let places =
            [[self.centre[0], self.centre[1], self.centre[2]]].into_iter().chain(footprint.iter().map(|point| point.0));
        let mut causes = places.filter_map(|place @ [x, y, z]| {
            let cause = background.departure_at(&[x, y, z, t, 0.0]);
            Some((cause.or((by_poles.abs() > 1e-3).then_some("there are `poles`"))?, place))
        });
        let Some((cause, place)) = causes.next() else { return Ok(background) };
        let along = (0..self.grid.dimensions()).map(|axis| format!("{} = {}", AXES[axis], number(place[axis])));
        Err(Problem::new(format!(
            "a beam must start in a uniform, isotropic medium without loss or poles, but {cause} at {}",
            Vec::from_iter(along).join(", ")
        ))
        .help("move its plane; `wave_source` with a `gaussian_beam` starts in any medium")
        .about("at"))
    }

    fn too_narrow(&self) -> Option<Problem> {
        let (k, waist) = (self.wavenumber(), self.geometry.waist);
        ((-(0.5 * k * waist).powi(2)).exp() > EVANESCENT).then(|| {
            let message =
                format!("light of the wavelength {} has no waist as narrow as {}", number(TAU / k), number(waist));
            let help =
                "the beam lacks the evanescent waves, so its focus is wider and weaker; half a wavelength is the limit";
            Problem::new(message).help(help).about("waist")
        })
    }

    /// Whether the wall at a position is a plane of the beam's own symmetry, and so stands for its other half.
    fn is_mirrored(&self, axis: usize, wall: f64) -> bool {
        let (Geometry { focus, direction, polarization, .. }, line) = (&self.geometry, &self.grid.axes()[axis]);
        let fits = match line.boundary[usize::from(wall == line.high)] {
            Boundary::Pmc => polarization[axis] == 0.0,
            Boundary::Pec => (0..3).all(|other| other == axis || polarization[other] == 0.0),
            _ => false,
        };
        fits && direction[axis] == 0.0 && (focus[axis] - wall).abs() < 1e-6 * line.step()
    }

    fn cut_off(&self, footprint: &Footprint) -> Option<Problem> {
        let on_wall = |&(place, size): &([f64; 3], f64)| {
            let mut own =
                self.geometry.axes[..self.grid.dimensions() - 1].iter().map(|&axis| (axis, &self.grid.axes()[axis]));
            own.find(|&(axis, line)| {
                [line.low, line.high].contains(&place[axis]) && !self.is_mirrored(axis, place[axis])
            })
            .map(|(axis, _)| (size, axis, place[axis]))
        };
        let (size, axis, position) = footprint.iter().filter_map(on_wall).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (size > CUT_OFF).then(|| {
            let wall = format!("{} = {}", AXES[axis], number(position));
            Problem::new(format!(
                "the wall at {wall} cuts the beam off, where it has {:.0}% of its field",
                100.0 * size
            ))
            .help("widen the grid, or move the plane nearer to the focus")
        })
    }

    /// The warning for a medium that changes on the plane while the signal, whose greatest size is `peak`, is on.
    fn changing(&self, background: &Background, peak: f64) -> Option<Problem> {
        let ([x, y, z, start, _], period) = (self.centre, TAU / self.band.carrier);
        let times = (1..20_000).map(|step| start + 0.137 * period * f64::from(step));
        let is_on = |point: &Point| self.wave.signal.at(point).abs() > LIT * peak;
        let mut points =
            times.take_while(|&t| t < start + 100.0 * self.grid.crossing_time()).map(|t| [x, y, z, t, 0.0]);
        let point = points.find(|point| background.departure_at(point).is_some() && is_on(point))?;
        let message =
            format!("the medium on the beam's plane has changed by t = {}, while its signal is on", number(point[3]));
        Some(Problem::new(message).help("the beam keeps the shape that it has in the first medium, so its focus moves"))
    }

    /// The delay with which the first part of the plane to be lit follows the signal at once.
    /// A wave front is taken as that of a point source at an imaginary distance from the focus.
    fn soonest(&self, footprint: &Footprint) -> f64 {
        let lead = |(place, _): &([f64; 3], f64)| {
            let offset = [0, 1, 2].map(|axis| place[axis] - self.geometry.focus[axis]);
            let ahead = dot(offset, self.geometry.direction);
            let path = (c64::new(ahead, self.rayleigh_range()).powi(2) + dot(offset, offset) - ahead * ahead).sqrt().re;
            if ahead > 0.0 { -path } else { path }
        };
        self.slowness * footprint.iter().map(lead).fold(self.geometry.distance_along(self.geometry.direction), f64::max)
    }

    /// For the delays of [`Launcher::affordable_delays`], and the focus's own `delay`.
    fn fields(&self, delays: Interval, delay: f64) -> [[Formula; 3]; 2] {
        let fading = [0, 1].map(|side| self.fading(side));
        let at_frequency = |omega: f64| {
            let (fields, later) = (self.geometry.fields(omega * self.slowness, &self.mesh), c64::cis(omega * delay));
            let mut parts = Mat::zeros(fields.nrows() * fields.ncols(), 2);
            for (column, outer) in fading[0].iter().enumerate() {
                for (row, value) in fields.col_as_slice(column).iter().enumerate() {
                    let (index, value) = (column * fields.nrows() + row, value * later * (outer * fading[1][row / 4]));
                    [parts[(index, 0)], parts[(index, 1)]] = [value.re, value.im];
                }
            }
            parts
        };
        let delays = Interval::new(delays.low + delay, delays.high + delay);
        let (terms, graph) = (Sampling { band: &self.band, delays }.terms(at_frequency), &Graph::default());
        let mut fields = [[graph.constant(0.0); 3]; 2];
        for term in terms {
            let series = External::Series(Arc::new(term.filtered(&self.wave.signal)), 0);
            let signal = graph.apply(&series, &[graph.var(Var::Time)]);
            for part in 0..4 {
                let field = &mut fields[part / 2][self.geometry.axes[part % 2]];
                *field = self.profile(graph, &term, part).map_or(*field, |profile| *field + profile * signal);
            }
        }
        fields.map(|side| side.map(Node::formula))
    }

    /// The factor at each point along one axis of the mesh that ends the profiles gently.
    fn fading(&self, side: usize) -> Vec<f64> {
        let positions = &self.mesh[side];
        let Some(line) = self.grid.axes().get(self.geometry.axes[side]) else { return vec![1.0] };
        let inside = |position: f64| (position - positions[0]).min(positions[positions.len() - 1] - position);
        positions.iter().map(|&position| ramp(0.2 + 0.6 * inside(position) / (MARGIN * line.step()))).collect()
    }

    /// That of one of the four fields on the plane, unless it is zero.
    fn profile<'g>(&self, graph: &'g Graph, term: &Term, part: usize) -> Option<Node<'g>> {
        let values = Vec::from_iter(term.profile.iter().skip(part).step_by(4).copied());
        let axes = &self.mesh[..self.grid.dimensions() - 1];
        let held = |(positions, &axis): (&Vec<f64>, &usize)| {
            let [low, high] = [positions[0], positions[positions.len() - 1]].map(|end| graph.constant(end));
            graph.var(Var::Space(axis)).combine(Binary::Max, low).min(high)
        };
        values.iter().any(|&value| value != 0.0).then(|| {
            let spline = External::Spline(Arc::new(Spline::new(axes, values, Interpolation::Cubic)), [0; 3]);
            graph.apply(&spline, &Vec::from_iter(axes.iter().zip(&self.geometry.axes).map(held)))
        })
    }

    /// The plane wave with a paraxial profile that tells where and when the beam is strong.
    fn outline(&self, delay: f64) -> Injection {
        let (graph, Geometry { focus, direction, waist, .. }) = (&Graph::default(), &self.geometry);
        let offsets = Vec::from_iter((0..self.grid.dimensions()).map(|axis| graph.var(Var::Space(axis)) - focus[axis]));
        let ahead = graph.sum(offsets.iter().zip(direction).map(|(&offset, &part)| offset * part));
        let squared = graph.sum(offsets.iter().zip(direction).map(|(&offset, &part)| (offset - ahead * part).square()));
        let distance = self.geometry.distance_along(*direction);
        let profile =
            (-squared / (waist.powi(2) * (1.0 + (distance / self.rayleigh_range()).powi(2)))).apply(Unary::Exp);
        let later = graph.var(Var::Time) - (delay - distance * self.slowness);
        Injection {
            center: Some([self.centre[0], self.centre[1], self.centre[2]]),
            signal: graph.import(&self.wave.signal).substitute(Var::Time, later).formula(),
            profile: profile.substitute(Var::Space(self.wave.axis), graph.constant(self.wave.position)).formula(),
            ..self.wave.clone()
        }
    }
}
