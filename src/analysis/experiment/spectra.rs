//! Reflection and transmission, from the real run and a reference run.
//!
//! The reference run is the real one up to the reflection plane. Beyond it, the medium stays what it is on that plane,
//! and no wall sends light back. So all that crosses the plane there is incident light, whatever that has passed before.

use super::light_line::{LightLine, Travel};
use super::origin::{Origin, Pulses, SPREAD, varies};
use super::settling::Settling;
use crate::analysis::monitor::Scattering;
use crate::analysis::{Extent, Field, Frequencies, Monitor, MonitorKind, Part, Place, Plan};
use crate::expr::{Binary, Graph, Interval, Var};
use crate::model::{Boundary, Grid, Medium, Outcome, Problem};
use crate::solver::Solver;
use crate::text::number;

/// The reflection plane.
#[derive(Clone, Copy)]
struct Plane {
    axis: usize,
    position: f64,
    /// Whether the light crosses it toward higher values.
    upward: bool,
}

impl Plane {
    fn of(place: Place) -> Option<(usize, f64)> {
        (0..3).find_map(|axis| if let Extent::At(position) = place[axis] { Some((axis, position)) } else { None })
    }

    /// How far a position lies past the plane, along the light.
    fn past(self, position: f64) -> f64 {
        if self.upward { position - self.position } else { self.position - position }
    }

    /// The medium that is this one before the plane, and stays what it is on the plane beyond it.
    fn continued(self, medium: &Medium, grid: &Grid) -> Medium {
        if !self.follows_structure(medium, grid) {
            return medium.extruded(self.axis, self.position);
        }
        let (mut medium, graph, along) = (medium.clone(), Graph::default(), Var::Space(self.axis));
        medium.sheets.retain(|sheet| sheet.axis != self.axis || self.past(sheet.position) < 0.0);
        let held = graph
            .var(along)
            .combine(if self.upward { Binary::Min } else { Binary::Max }, graph.constant(self.position));
        for (_, formula) in medium.formulas_mut() {
            *formula = graph.import(formula).substitute(along, held).formula();
        }
        medium
    }

    /// The grid with a PML in place of a wall beyond the plane that would send the light back.
    fn opened(self, grid: &Grid) -> Outcome<Grid> {
        let mut axes = grid.axes().to_vec();
        for (end, wall) in axes[self.axis].boundary.iter_mut().enumerate() {
            if *wall == Boundary::Periodic || (end == usize::from(self.upward) && reflects(*wall)) {
                *wall = Boundary::Pml;
            }
        }
        let mut opened = Grid::new(axes)?;
        (opened.pml, opened.units) = (grid.pml, grid.units);
        opened.k = grid.k.map(|_| grid.k_along(|axis| axis != self.axis));
        Ok(opened)
    }

    /// Whether the medium varies anywhere before the plane.
    fn follows_structure(self, medium: &Medium, grid: &Grid) -> bool {
        let line = &grid.axes()[self.axis];
        varies(medium, grid, self.axis, Interval::new(if self.upward { line.low } else { line.high }, self.position))
    }

    /// Whether a wall or the medium before the plane can turn reflected light toward the structure again.
    fn has_echoes(self, medium: &Medium, grid: &Grid) -> bool {
        reflects(grid.axes()[self.axis].boundary[usize::from(!self.upward)]) || self.follows_structure(medium, grid)
    }
}

fn reflects(wall: Boundary) -> bool {
    !matches!(wall, Boundary::Open | Boundary::Pml)
}

pub struct Spectra {
    /// Those of reflection and of transmission.
    places: [Place; 2],
    frequencies: Frequencies,
    plane: Plane,
    grid: Grid,
    reference: Medium,
    /// The share of the pulses' energy that starts beyond the reflection plane.
    head_start: f64,
    light_line: LightLine,
}

impl Spectra {
    pub fn new(
        solver: &Solver,
        places: [Place; 2],
        frequencies: Frequencies,
        reference: Option<Medium>,
    ) -> Outcome<Spectra> {
        let (grid, refuse) =
            (solver.grid(), |message: &str| Problem::new(format!("`reflection` {message}")).about("reflection"));
        let (axis, position) =
            Plane::of(places[0]).ok_or_else(|| refuse("must be a plane, such as 5 or `#{ y: 5 }`"))?;
        grid.require_inside([0, 1, 2].map(|other| (other == axis).then_some(position)))
            .map_err(|problem| problem.about("reflection"))?;
        if solver.t() > 0.0 {
            return Err(Problem::new(format!(
                "`spectra` runs a solver from the start, but this one is at t = {}",
                number(solver.t())
            )));
        }
        if solver.replacements()[1] > 0 {
            return Err(Problem::new(
                "`spectra` cannot tell the incident light of a pulse that was added before `set_medium`",
            )
            .help("give the medium to `solver`, or add the pulse afterwards"));
        }
        let pulses = Pulses::of(solver);
        let origins: Vec<Origin> =
            Origin::of_sources(solver).chain(pulses.as_ref().and_then(|pulses| pulses.origin(grid))).collect();
        let plane =
            Plane { axis, position, upward: origins.first().is_none_or(|origin| origin.point[axis] <= position) };
        if reference.is_none() && origins.iter().any(|origin| origin.differs_from(solver, axis, position)) {
            return Err(refuse("lies in another medium than the source")
                .help("put it between the source and the structure, or give a `reference`"));
        }
        if origins.iter().any(|origin| origin.spreads_over(grid, axis, position)) {
            return Err(refuse(&format!("lies within {SPREAD} cells of a source, whose current is spread over those"))
                .help("move the two further apart, or add cells"));
        }
        if origins.iter().any(|origin| plane.past(origin.point[axis]) > 0.0) {
            return Err(refuse("has sources or pulses on both sides")
                .help("send light from one side at a time, or measure with `flux`"));
        }
        check_order(solver, plane, places[1], &origins)?;
        Ok(Spectra {
            light_line: LightLine::new(solver, places, axis, &frequencies)?,
            places,
            frequencies,
            plane,
            grid: grid.clone(),
            reference: reference.unwrap_or_else(|| plane.continued(solver.medium(), grid)),
            head_start: pulses.map_or(0.0, |pulses| pulses.share(grid, axis, |position| plane.past(position) > 0.0)),
        })
    }

    pub fn reference_run(&self, solver: &Solver) -> Outcome<Solver> {
        solver.twin(self.plane.opened(&self.grid)?, self.reference.clone())
    }

    /// The monitor of the reference run, and the two of the real one.
    pub fn plans(&self) -> [Plan; 3] {
        [0, 0, 1].map(|plane| Plan {
            kind: MonitorKind::Flux,
            place: self.places[plane],
            names: None,
            frequencies: Some(self.frequencies.clone()),
        })
    }

    /// The rule that ends a run whose light may linger.
    pub fn settling(&self) -> Option<Settling> {
        let judged = self.light_line.travel.iter().map(|&own| own == Travel::Free);
        self.grid.is_oblique().then(|| Settling::new(judged.collect()))
    }

    /// The warning for a run that has reached its latest time, if that rule could tell how far it had come.
    pub fn unsettled(&self, settling: &Settling, t: f64) -> Option<Problem> {
        let which =
            self.light_line.describe(|index| settling.changes.get(index).is_some_and(|&change| change > 0.0))?;
        let most = settling.changes.iter().copied().fold(0.0, f64::max);
        let message =
            format!("the run ends at t = {}, but its light still changes by up to {most:.1e} at {which}", number(t));
        Some(
            Problem::new(message).help("raise `max_time`; light lingers beside a light line, and in a sharp resonance"),
        )
    }

    /// Fails unless the reference run's light, whose energy was `peak` at most, has crossed the reflection plane.
    pub fn check_arrival(&self, incident: &Monitor, peak: f64) -> Outcome<()> {
        if self.arrived(incident)? <= 1e-4 * peak { Err(unlit()) } else { Ok(()) }
    }

    /// The energy that has crossed the reflection plane.
    fn arrived(&self, incident: &Monitor) -> Outcome<f64> {
        Ok(incident.field("energy", Part::Magnitude)?.norm(f64::INFINITY))
    }

    /// R and T, and warnings, from the monitors of [`Spectra::plans`] after their runs.
    pub fn shares(&self, monitors: [&Monitor; 3]) -> Outcome<([Field; 2], Vec<Problem>)> {
        let light = Scattering::new(monitors, &self.frequencies, self.plane.has_echoes(&self.reference, &self.grid))?;
        let (least, mut warnings) =
            (1e-7 * self.arrived(monitors[0])? * self.grid.crossing_time(), self.light_line.warnings());
        if !self.light_line.masked(light.incident.clone(), f64::INFINITY).values.iter().all(|value| value.abs() > least)
        {
            let warning =
                Problem::new("almost no light arrives at some of these frequencies, so R and T mean little there");
            warnings.push(warning.help("use a shorter signal, or one centred on these frequencies"));
        }
        if light.is_mixed {
            let warning = Problem::new(
                "reflected light returns to the structure in other directions or polarisations, so R and T are not its own",
            );
            warnings.push(warning.help("let the medium behind the source be uniform, and end it in a PML"));
        }
        if self.head_start > 1e-5 {
            let message = format!(
                "{:.1e} of the pulse's energy starts beyond the reflection plane, and is not counted as incident",
                self.head_start
            );
            warnings.push(Problem::new(message).help("start the pulse farther from that plane"));
        }
        let share = |name: &str, flux: &Field, sign: f64| {
            let ratio = flux.combine(&light.incident, name.into(), |flux, sent| sign * flux / sent);
            ratio.map(|ratio| self.light_line.masked(Field { fixed: Vec::new(), ..ratio }, f64::NAN))
        };
        Ok(([share("R", &light.reflected, -1.0)?, share("T", &light.transmitted, 1.0)?], warnings))
    }
}

fn unlit() -> Problem {
    let problem = Problem::new("`reflection` is a plane that no incident light crosses").about("reflection");
    problem.help("put it between the source or pulse and the structure")
}

/// Fails if the `transmission` plane is parallel to the other, and behind the light's origin or before the structure.
fn check_order(solver: &Solver, plane: Plane, transmission: Place, origins: &[Origin]) -> Outcome<()> {
    let Some((axis, position)) =
        Plane::of(transmission).filter(|other| other.0 == plane.axis && plane.past(other.1) < 0.0)
    else {
        return Ok(());
    };
    let (medium, grid) = (solver.medium(), solver.grid());
    let starts_between = origins.iter().any(|origin| plane.past(origin.point[axis]) > plane.past(position));
    if starts_between && !(Plane { upward: !plane.upward, ..plane }).follows_structure(medium, grid) {
        return Err(unlit());
    }
    if starts_between || varies(medium, grid, axis, Interval::new(position, plane.position)) {
        let problem = Problem::new("`transmission` lies on the side that the light comes from").about("transmission");
        return Err(problem.help("the light must meet `reflection`, the structure and `transmission` in that order"));
    }
    Ok(())
}
