//! What must hold of the medium: it has the period, rests on the planes, and the grid resolves the harmonics in it.

use std::f64::consts::TAU;

use super::bench::Bench;
use super::request::{Light, Request};
use crate::analysis::experiment::typical;
use crate::expr::{Deps, Formula, Graph};
use crate::model::{AXES, Law, MAGNITUDE, Medium, Outcome, Problem, Sheet, Side};
use crate::physics::{HAIR, Material, Position, Surfaces, moved};
use crate::text::number;

/// The medium is read at this many scattered places, and beside the surfaces on that many lines along each axis.
const PLACES: usize = 1024;
const LINES: usize = 16;
/// The share of its swing by which a formula may differ after one period.
const REPEATS: f64 = 1e-4;
/// On a plane, a relative variation above the first of these gives a warning, and above the second an error.
const UNEVEN: [f64; 2] = [1e-4, 1e-2];
/// Within this many cells of a surface, and that many of a sheet, the fields on a plane may be off by over 1e-4.
const CLEARANCE: [f64; 2] = [4.5, 6.0];
/// Two cells carry no wave, and the steps of the fastest one sample no wavelength of fewer cells than this.
const FEWEST_CELLS: [f64; 2] = [2.0, 3.2];

pub struct Survey<'a> {
    bench: &'a Bench,
    places: Vec<Position>,
    /// The medium at those places, each at some time.
    materials: Vec<Material>,
    /// The period, or else any time.
    period: f64,
    pub warnings: Vec<Problem>,
}

/// The `index`-th of a sequence that fills the interval from 0 to 1.
fn share(index: usize) -> f64 {
    (0.137 + 0.754_877_666_246_693 * index as f64).fract()
}

fn read(formula: &Formula, [x, y, z]: Position, t: f64) -> f64 {
    formula.at(&[x, y, z, t, 0.0])
}

impl<'a> Survey<'a> {
    pub fn new(bench: &'a Bench, period: Option<f64>) -> Survey<'a> {
        let (grid, mut surfaces) = (&bench.grid, Surfaces::new(&bench.grid, &bench.medium));
        let mut places: Vec<Position> = (0..PLACES).map(|index| grid.scattered(index)).collect();
        for (axis, line) in grid.axes().iter().enumerate() {
            for index in 0..if grid.dimensions() == 1 { 1 } else { LINES } {
                let middle = moved(grid.scattered(index), axis, 0.5 * (line.low + line.high));
                for surface in surfaces.along(middle, axis, 0.5 * line.cells as f64) {
                    let beside = |side: f64| middle[axis] + (surface.offset + 3.0 * side * HAIR) * line.step();
                    places.extend([-1.0, 1.0].map(|side| moved(middle, axis, beside(side))));
                }
            }
        }
        let (graph, period) = (&Graph::default(), period.unwrap_or(grid.crossing_time()));
        let formulas: Vec<Formula> =
            Material::coefficients(graph, &bench.medium).iter().map(|node| node.formula()).collect();
        let values = places.iter().enumerate().map(|(index, &place)| {
            formulas.iter().map(|formula| read(formula, place, period * share(index))).collect::<Vec<f64>>()
        });
        let mut values: Vec<Vec<f64>> = values.collect();
        values.dedup();
        let materials = values.iter().map(|values| Material::new(&bench.medium, values)).collect();
        Survey { bench, places, materials, period, warnings: Vec::new() }
    }

    /// `top` is the highest angular frequency, and `needed` the cells that the scheme needs for a wavelength.
    pub fn check(&mut self, request: &Request, top: f64, needed: f64) -> Outcome<()> {
        self.check_period(request.period)?;
        (0..2).try_for_each(|plane| self.check_plane(plane, matches!(request.light, Light::Plane { .. })))?;
        if !self.bench.medium.is_wholly_linear() {
            let problem =
                Problem::new("the medium is nonlinear, so `scattering` needs the incident wave's `amplitude`");
            self.check_linearity(request.amplitude.ok_or(problem)?)?;
        }
        self.check_resolution(top, request.harmonics, needed)
    }

    /// Fails unless the medium is at rest or has the period.
    fn check_period(&self, period: Option<f64>) -> Outcome<()> {
        let formulas = self.bench.medium.formulas();
        for (option, formula) in formulas.into_iter().filter(|entry| entry.1.deps().meets(Deps::TIME)) {
            let Some(period) = period else {
                return Err(Problem::new(format!("{option} varies in time, so `scattering` needs its `period`"))
                    .help("for a change that does not repeat, send a pulse and use `flux` or `fourier`"));
            };
            // The number of periods between the two times grows up to a thousand. A free law is read at a field of 1.
            let pair = |index: usize| {
                let (place @ [x, y, z], t) = (self.places[index % self.places.len()], period * share(index));
                let periods =
                    if index.is_multiple_of(2) { 1.0 } else { 1e3_f64.powf(share(7 * index).powi(2)).round() };
                let times = [t, t + periods * period];
                let [now, later, other] = [t, times[1], t + 0.382 * period].map(|t| formula.at(&[x, y, z, t, 1.0]));
                (((later - now).abs() - 1e-12 * now.abs()) / periods, (other - now).abs(), place, times)
            };
            let pairs: Vec<_> = (0..4 * self.places.len()).map(pair).collect();
            let swing = pairs.iter().map(|pair| pair.1).fold(0.0, f64::max);
            if let Some(&(_, _, place, [t, later])) = pairs.iter().find(|pair| pair.0 > REPEATS * swing) {
                let (place, [period, later]) = (self.bench.grid.place(place, t), [period, later].map(number));
                let message = format!(
                    "the medium does not repeat after {period}: {option} differs between {place} and t = {later}"
                );
                return Err(Problem::new(message).help("it must have that period from t = 0 on").about("period"));
            }
        }
        Ok(())
    }

    /// Fails unless the medium on a plane is at rest, and uniform if it `must_be_uniform`.
    fn check_plane(&mut self, plane: usize, must_be_uniform: bool) -> Outcome<()> {
        let (Bench { grid, axis, planes, .. }, name) = (self.bench, Request::PLANES[plane]);
        let medium = self.bench.medium.extruded(*axis, planes[plane]);
        let in_time = self.variation(&medium, |place, t| (place, t + 0.382 * self.period));
        self.judge(
            in_time,
            &format!("in time on the plane `{name}`"),
            name,
            "put the planes where the medium is at rest",
        )?;
        if must_be_uniform {
            let across = self.variation(&medium, |_, t| (grid.scattered(0), t));
            let help = "put the planes outside the structure; for a guide, give `mode`";
            let crossing = medium.sheets.iter().any(carries_current).then_some(("a sheet", 1.0));
            self.judge(crossing.unwrap_or(across), &format!("across the plane `{name}`"), name, help)?;
        }
        self.check_clearance(plane)
    }

    /// Fails unless the medium on `from` is linear for a wave of this amplitude.
    fn check_linearity(&self, amplitude: f64) -> Outcome<()> {
        let (graph, medium) = (&Graph::default(), self.bench.medium.extruded(self.bench.axis, self.bench.planes[0]));
        for side in Side::BOTH {
            let (size, weak) = (amplitude / medium.units.as_electric(side), medium.weak_slope(graph, side));
            let excess = match medium.law(side) {
                Law::Polynomial([eps, chi2, chi3]) => {
                    (graph.import(chi2) + graph.import(chi3) * size) * size / graph.import(eps)
                }
                Law::Free(law) => graph.import(law).substitute(MAGNITUDE, graph.constant(size)) / (weak * size) - 1.0,
            };
            let excess = excess.formula();
            if self.places.iter().any(|&place| read(&excess, place, 0.0).abs() > UNEVEN[0]) {
                return Err(Problem::new(
                    "the medium is nonlinear on the plane `from`, so the incident wave cannot be told from the rest",
                )
                .help("confine the nonlinear terms to the structure")
                .about("from"));
            }
        }
        Ok(())
    }

    /// The option that differs most between each place and time and another, and by what share.
    fn variation(&self, medium: &Medium, other: impl Fn(Position, f64) -> (Position, f64)) -> (&'static str, f64) {
        let formulas = medium.formulas().into_iter().filter(|entry| entry.1.as_constant().is_none());
        let of_formula = |(option, formula): (&'static str, &Formula)| {
            let at_place = |(index, &place): (usize, &Position)| {
                let t = self.period * share(index);
                let [a, b] = [(place, t), other(place, t)].map(|(place, t)| read(formula, place, t));
                (a - b).abs() / a.abs().max(b.abs()).max(typical(option, &self.bench.grid))
            };
            (option, self.places.iter().enumerate().map(at_place).fold(0.0, f64::max))
        };
        formulas.map(of_formula).fold(("eps", 0.0), |most, next| if next.1 > most.1 { next } else { most })
    }

    fn judge(&mut self, (option, share): (&str, f64), how: &str, name: &str, help: &str) -> Outcome<()> {
        if share > UNEVEN[1] {
            return Err(Problem::new(format!("the medium varies {how}: {option} does")).help(help).about(name));
        }
        let message = format!("{option} varies by {share:.1e} {how}, and the amplitudes may be off by as much");
        self.warnings.extend((share > UNEVEN[0]).then(|| Problem::new(message).help(help)));
        Ok(())
    }

    /// Beside a surface the fields are read less well, and on it they belong to neither side.
    fn check_clearance(&mut self, plane: usize) -> Outcome<()> {
        let (Bench { grid, medium, axis, planes, .. }, name) = (self.bench, Request::PLANES[plane]);
        let (mut surfaces, step) = (Surfaces::new(grid, medium), grid.axes()[*axis].step());
        let lines = (0..4 * LINES).map(|index| moved(grid.scattered(index), *axis, planes[plane]));
        let faces = lines.flat_map(|point| {
            surfaces.along(point, *axis, CLEARANCE[0]).into_iter().map(move |surface| (point, surface.offset))
        });
        let faces = faces.filter(|&(point, offset)| self.jumps(moved(point, *axis, planes[plane] + offset * step)));
        let faces = faces.map(|(_, offset)| (offset.abs(), CLEARANCE[0], "surface"));
        let sheets = medium.sheets.iter().filter(|sheet| sheet.axis == *axis);
        let sheets = sheets.map(|sheet| ((sheet.position - planes[plane]).abs() / step, CLEARANCE[1], "sheet"));
        let near = faces.chain(sheets).filter(|own| own.0 < own.1 - 1e-6);
        let Some((cells, needed, kind)) = near.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
        let help =
            format!("move it {needed} cells or more away, which is {} along {}", number(needed * step), AXES[*axis]);
        if cells < 0.5 {
            return Err(Problem::new(format!("the plane `{name}` lies on a {kind}")).help(help).about(name));
        }
        let message =
            format!("the plane `{name}` lies {cells:.1} cells from a {kind}, where the fields are read less well");
        self.warnings.push(Problem::new(message).help(help));
        Ok(())
    }

    /// Whether the medium ever differs much on the two sides of a point, as it does not at the end of a taper.
    fn jumps(&self, point: Position) -> bool {
        let Bench { grid, medium, axis, .. } = self.bench;
        let beside = |side: f64| moved(point, *axis, point[*axis] + 3.0 * side * HAIR * grid.axes()[*axis].step());
        medium.formulas().into_iter().any(|(option, formula)| {
            (0..LINES).any(|index| {
                let ([x, y, z], [u, v, w], t) = (beside(-1.0), beside(1.0), self.period * share(index));
                let [a, b] = [[x, y, z, t, 1.0], [u, v, w, t, 1.0]].map(|own| formula.at(&own));
                (a - b).abs() > UNEVEN[0] * a.abs().max(b.abs()).max(typical(option, grid))
            })
        })
    }

    /// The least and the greatest refractive index at a frequency. Metals carry no wave, and do not count.
    pub fn indices(&self, omega: f64) -> [f64; 2] {
        let indices = self.materials.iter().flat_map(|material| {
            let [eps, mu] = material.complex_tensors(omega);
            [0, 1, 2].map(|axis| (eps[axis][axis] * mu[(axis + 1) % 3][(axis + 1) % 3]).sqrt())
        });
        indices
            .filter(|index| index.is_finite() && index.im.abs() < 0.5 * index.re)
            .map(|index| index.re)
            .fold([f64::INFINITY, 0.0], |[low, high], index| [low.min(index), high.max(index)])
    }

    /// Holds the highest harmonic of the highest frequency against the cells that the scheme needs.
    fn check_resolution(&mut self, omega: f64, harmonic: usize, needed: f64) -> Outcome<()> {
        let (Bench { grid, axis, .. }, [least, most]) = (self.bench, self.indices(omega));
        let lines = grid.axes().iter().enumerate().filter(|own| own.0 == *axis || self.bench.varies_along(own.0));
        let step = lines.map(|own| own.1.step()).fold(0.0, f64::max);
        let [fewest, fastest] = [most, least].map(|index| TAU * grid.units.light_speed() / (omega * index * step));
        let (what, or_else) = match harmonic {
            0 => ("the".into(), ""),
            _ => (format!("harmonic {harmonic}, at the"), ", or lower `harmonics`"),
        };
        let help = format!("it needs {} or more; add cells{or_else}", number(needed));
        let message = format!(
            "the grid cannot resolve {what} frequency {}: a wavelength has {fewest:.1} cells",
            number(omega / TAU)
        );
        if fewest < FEWEST_CELLS[0] || (least.is_finite() && fastest < FEWEST_CELLS[1]) {
            return Err(Problem::new(message).help(help));
        }
        self.warnings.extend((fewest < needed).then(|| Problem::new(message).help(help)));
        Ok(())
    }
}

fn carries_current(sheet: &Sheet) -> bool {
    let graph = &Graph::default();
    sheet.conductances.iter().chain(&sheet.susceptibilities).any(|formula| !formula.is_zero())
        || sheet.poles.iter().any(|pole| !pole.coefficients(graph)[0].is(0.0))
}
