//! All that lies outside a far field's box. It must be one uniform medium, without end.

use crate::analysis::emission::Emission;
use crate::analysis::monitor::place::{Extent, Place};
use crate::expr::{Graph, Interval};
use crate::model::{AXES, Boundary, Grid, Medium, Named, Outcome, Problem, Side};
use crate::physics::{Background, Span};
use crate::solver::Solver;
use crate::text::number;

/// The faces read the fields on both sides, so the medium must be uniform for this many cells inward too.
const CLEAR_OF_MATTER: f64 = 1.0;
/// The same for a source, whose current is spread over some cells.
const CLEAR_OF_SOURCES: f64 = 3.0;
/// A source on the faces counts from this share of its strength on.
const FAINT: f64 = 0.01;
/// Changes of the whole background, and sources, are looked for over this many crossings of the grid.
const CROSSINGS: f64 = 100.0;

pub struct Surroundings {
    grid: Grid,
    /// The box; a point along an axis that the grid lacks.
    ranges: [Interval; 3],
    background: Background,
    /// The wavenumber and the impedance at each frequency.
    pub waves: Vec<[f64; 2]>,
}

impl Surroundings {
    /// For the angular frequencies `omegas`, as they are at the time `t`.
    pub fn new(solver: &Solver, place: Place, omegas: &[f64], t: f64) -> Outcome<Surroundings> {
        let (grid, medium) = (solver.grid(), solver.written_medium());
        let ranges = enclosing_box(grid, place)?;
        require_open_walls(grid)?;
        require_sheets_inside(medium, grid, ranges)?;
        let ([x, y, z], lowest) = (corner(grid), omegas.iter().copied().fold(f64::INFINITY, f64::min));
        let background = Background::new(medium, grid, &[x, y, z, grid.just_after(t), 0.0], lowest);
        let mut surroundings = Surroundings { grid: grid.clone(), ranges, background, waves: Vec::new() };
        surroundings.check([t, t])?;
        surroundings.waves = omegas.iter().map(|&omega| surroundings.wave(omega)).collect::<Outcome<_>>()?;
        Ok(surroundings)
    }

    fn wave(&self, omega: f64) -> Outcome<[f64; 2]> {
        let (units, [eps, mu]) = (self.grid.units, self.background.material.lossless_constants(omega));
        if !(eps > 0.0 && eps.is_finite()) {
            return Err(Problem::new(format!(
                "no light leaves the box of `far_field` at omega = {}, where eps around it is {}",
                number(omega),
                number(eps)
            )));
        }
        Ok([omega * (eps * mu).sqrt() / units.light_speed(), (mu / eps).sqrt() * units.as_electric(Side::Magnetic)])
    }

    /// Half of the box's diagonal.
    pub fn radius(&self) -> f64 {
        0.5 * self.ranges.iter().map(|range| range.high - range.low).fold(0.0, f64::hypot)
    }

    /// Fails unless they are uniform between two times.
    pub fn check(&self, [from, to]: [f64; 2]) -> Outcome<()> {
        let from = self.grid.just_after(from);
        let [x, y, z, ..] = self.grid.at_all_times();
        for (axis, line) in self.grid.axes().iter().enumerate() {
            let (Interval { low, high }, clear) = (self.ranges[axis], CLEAR_OF_MATTER * line.step() * (1.0 - 1e-6));
            for beyond in [Interval::new(line.low, low + clear), Interval::new(high - clear, line.high)] {
                let mut span = [x, y, z, Interval::new(from, to.max(from))];
                span[axis] = beyond;
                self.require_uniform(span)?;
            }
        }
        Ok(())
    }

    /// Fails if the whole background will change after `t`, so that no run is wasted. A thing that moves may yet stay in the box.
    pub fn check_ahead(&self, t: f64) -> Outcome<()> {
        let [x, y, z] = corner(&self.grid).map(Interval::at);
        let ahead = Interval::new(self.grid.just_after(t), t + CROSSINGS * self.grid.crossing_time());
        self.require_uniform([x, y, z, ahead])
    }

    fn require_uniform(&self, span: Span) -> Outcome<()> {
        let Some((cause, [x, y, z, t, _])) = self.background.departure_within(span) else { return Ok(()) };
        Err(not_uniform(&format!("{cause} at {}", self.grid.place([x, y, z], self.tidied(t)))))
    }

    /// A time that is just after zero reads as zero.
    fn tidied(&self, t: f64) -> f64 {
        if t <= self.grid.just_after(0.0) { 0.0 } else { t }
    }

    /// Fails if light that has been gathered in these would be carried on in others.
    pub fn require_same(&self, other: &Surroundings) -> Outcome<()> {
        let mut pairs = self.waves.as_flattened().iter().zip(other.waves.as_flattened());
        match pairs.all(|(a, b)| (a / b - 1.0).abs() < 1e-3) {
            true => Ok(()),
            false => Err(not_uniform("`set_medium` has changed it")),
        }
    }

    /// The warning for a source that is neither inside the box nor outside it.
    pub fn source_on_faces(&self, solver: &Solver) -> Option<Problem> {
        let times = [solver.t(), solver.t() + CROSSINGS * self.grid.crossing_time()];
        let clear = |axis: usize| self.grid.axes().get(axis).map_or(0.0, |line| CLEAR_OF_SOURCES * line.step());
        let around = |axis: usize, low: f64, high: f64| Interval::new(low - clear(axis), high + clear(axis));
        let touches = |emission: &Emission, axis: usize, position: f64| {
            let mut face = [0, 1, 2].map(|axis| around(axis, self.ranges[axis].low, self.ranges[axis].high));
            // A current that is not confined is not spread either.
            face[axis] = emission.planes[axis].map_or(Interval::at(position), |_| around(axis, position, position));
            emission
                .within(face)
                .is_some_and(|part| part.exceeds(times, FAINT * emission.peak(times, 0.0).size).is_some())
        };
        let ends = |axis: usize| [self.ranges[axis].low, self.ranges[axis].high].map(|position| (axis, position));
        let emissions = Emission::all(solver);
        let (axis, position) = (0..self.grid.dimensions())
            .flat_map(ends)
            .find(|&(axis, position)| emissions.iter().any(|emission| touches(emission, axis, position)))?;
        let message = format!(
            "a source reaches the face {} = {} of the box of `far_field`, so only a part of its light counts",
            AXES[axis],
            number(position)
        );
        Some(
            Problem::new(message)
                .help(format!("keep sources {CLEAR_OF_SOURCES} cells or more inside or outside the box")),
        )
    }
}

/// Where the background is read.
fn corner(grid: &Grid) -> [f64; 3] {
    [0, 1, 2].map(|axis| grid.axes().get(axis).map_or(0.0, |line| line.low + 1e-6 * line.step()))
}

fn not_uniform(cause: &str) -> Problem {
    Problem::new(format!("`far_field` needs one uniform medium around its box, but {cause}"))
        .help("the box must hold all that scatters or absorbs, with a cell to spare, in a lossless, isotropic medium at rest")
        .about("at")
}

fn enclosing_box(grid: &Grid, place: Place) -> Outcome<[Interval; 3]> {
    if grid.dimensions() == 1 {
        return Err(Problem::new("`far_field` needs a 2D or 3D grid").help("in 1D, `flux` tells what leaves each way"));
    }
    if grid.is_complex() {
        return Err(Problem::new("`far_field` does not work on a grid with `k`")
            .help("the light of a periodic structure leaves in orders, which `scattering` gives"));
    }
    let mut ranges = [Interval::at(0.0); 3];
    for axis in 0..grid.dimensions() {
        let Extent::Range([low, high]) = place[axis] else {
            return Err(Problem::new(format!(
                "`far_field` needs a closed box, but `at` has no range of {}",
                AXES[axis]
            ))
            .help("for example: at: #{ x: [-1, 1], y: [-1, 1] }")
            .about("at"));
        };
        ranges[axis] = Interval::new(low, high);
    }
    Ok(ranges)
}

fn require_open_walls(grid: &Grid) -> Outcome<()> {
    for (line, name) in grid.axes().iter().zip(AXES) {
        if let Some(wall) = line.boundary.into_iter().find(|wall| ![Boundary::Pml, Boundary::Open].contains(wall)) {
            let message =
                format!("`far_field` needs open space, but the grid has a \"{}\" wall across {name}", wall.name());
            return Err(Problem::new(message).help("give the grid `boundary: \"pml\"`"));
        }
    }
    Ok(())
}

/// A sheet may lie in a plane that cuts the box, if it has nothing outside the box.
fn require_sheets_inside(medium: &Medium, grid: &Grid, ranges: [Interval; 3]) -> Outcome<()> {
    let graph = &Graph::default();
    for sheet in &medium.sheets {
        let of_poles = sheet.poles.iter().map(|pole| pole.coefficients(graph)[0].formula());
        for formula in sheet.conductances.iter().chain(&sheet.susceptibilities).cloned().chain(of_poles) {
            let (mut greatest, mut outside) = (0.0_f64, 0.0_f64);
            for index in 0..4096 {
                let mut place = grid.scattered(index);
                place[sheet.axis] = sheet.position;
                let ([x, y, z], t) = (place, grid.crossing_time() * 0.01 * index as f64);
                let size = formula.at(&[x, y, z, t, 0.0]).abs();
                let is_inside = (0..grid.dimensions()).all(|axis| {
                    let clear = CLEAR_OF_MATTER * grid.axes()[axis].step();
                    (ranges[axis].low + clear..ranges[axis].high - clear).contains(&place[axis])
                });
                (greatest, outside) = (greatest.max(size), if is_inside { outside } else { outside.max(size) });
            }
            if outside > 1e-3 * greatest {
                let place = format!("{} = {}", AXES[sheet.axis], number(sheet.position));
                return Err(not_uniform(&format!("the sheet at {place} reaches out of the box")));
            }
        }
    }
    Ok(())
}
