//! A flux monitor whose spectrum is split among the modes of its plane.

use ndarray::{Array1, ArrayD};
use num_complex::Complex64 as Complex;

use super::guide::Guide;
use super::mode::{Mode, Way};
use super::tangential::Tangential;
use crate::analysis::monitor::{Frequencies, Kind, Monitor, Place, Plan};
use crate::analysis::{ComplexField, Coordinate, Field};
use crate::expr::{Deps, Graph};
use crate::model::{AXES, Archive, Outcome, Problem, Side, Units};
use crate::physics::moved;
use crate::solver::Solver;

const WAYS: [(Way, &str); 2] = [(Way::Forward, "forward"), (Way::Backward, "backward")];

pub struct Port {
    pub monitor: Monitor,
    pub count: usize,
    polarization: Option<usize>,
    frequencies: Frequencies,
    basis: Option<Basis>,
}

/// The modes of the medium in which the port last ran.
struct Basis {
    guide: Guide,
    /// When that medium was taken, and how often the solver's had been replaced by then.
    t: f64,
    replacements: usize,
    units: Units,
    /// Each ω with its place among the port's. They fall, for modes then only vanish.
    omegas: Vec<(usize, f64)>,
    /// For as many of those as have been needed. One search starts from the last, so their order is always the same.
    modes: Vec<Vec<[Tangential; 2]>>,
}

impl Basis {
    fn keep(&mut self, modes: Vec<Mode>) {
        self.modes.push(modes.into_iter().map(|mode| mode.tangential).collect());
    }
}

/// Warns if ε or μ on a plane will change by a hundredth or more, at some scattered places and times.
fn changing_plane(solver: &Solver, axis: usize, position: f64) -> Option<Problem> {
    let (graph, grid, now) = (&Graph::default(), solver.grid(), solver.t());
    let changes = |side: Side| {
        let formula = solver.medium().relative(graph, side).formula();
        (0..if formula.deps().meets(Deps::TIME) { 1024 } else { 0 }).any(|index| {
            let [x, y, z] = moved(grid.scattered(index), axis, position);
            let later = now + grid.crossing_time() * (index % 97) as f64 / 17.3;
            (formula.at(&[x, y, z, later, 0.0]) / formula.at(&[x, y, z, now, 0.0]) - 1.0).abs() > 0.01
        })
    };
    Side::BOTH.into_iter().any(changes).then(|| {
        Problem::new("the medium on the port's plane changes in time, but the port keeps the modes that it has now")
            .help("put it where the medium is at rest, or add it after the change")
    })
}

impl Port {
    pub fn new(place: Place, frequencies: Frequencies, count: usize, polarization: Option<usize>) -> Port {
        let plan = Plan { kind: Kind::Flux, place, names: None, frequencies: Some(frequencies.clone()) };
        Port { monitor: Monitor::new(plan), count, polarization, frequencies, basis: None }
    }

    fn basis_in(&self, solver: &Solver, t: f64) -> Outcome<Basis> {
        Guide::require_real(solver.grid(), "port")?;
        let (guide, units) = (Guide::new(solver, self.monitor.plan.place, self.polarization, t)?, solver.grid().units);
        let mut omegas = Vec::from_iter(self.frequencies.angular(units).enumerate());
        omegas.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Basis { guide, t, replacements: solver.replacements()[0], omegas, units, modes: Vec::new() })
    }

    /// Checks that its plane guides something. Returns what is doubtful about its modes at the highest frequency.
    pub fn attach(&mut self, solver: &Solver) -> Outcome<Option<Problem>> {
        let mut basis = self.basis_in(solver, solver.t())?;
        let modes = basis.guide.some_modes(basis.omegas[0].1, self.count)?;
        let doubt = modes.iter().enumerate().find_map(|(index, mode)| mode.doubt(index));
        let doubt = doubt.or_else(|| changing_plane(solver, basis.guide.axis, basis.guide.plane.fixed[0].1));
        basis.keep(modes);
        self.monitor.attach(solver)?;
        self.basis = Some(basis);
        Ok(doubt)
    }

    /// See [`Monitor::resume`].
    pub fn resume(&mut self, solver: &Solver) -> Outcome<()> {
        if self.basis.as_ref().is_none_or(|own| own.replacements != solver.replacements()[0]) {
            self.basis = Some(self.basis_in(solver, solver.t())?);
        }
        self.monitor.resume(solver)
    }

    pub fn identity(&self) -> String {
        let kind = self.polarization.map_or(String::new(), |axis| format!(" with E along {}", AXES[axis]));
        self.monitor.identity().replacen("flux monitor", &format!("port for {} modes{kind}", self.count), 1)
    }

    pub fn remember(&self, solver: &Solver) -> Archive {
        let mut archive = Archive::default();
        archive.put_text("identity", self.identity());
        archive.put("time", [self.basis.as_ref().map_or(solver.t(), |own| own.t)]);
        archive.put_part("flux", self.monitor.remember(solver));
        archive
    }

    pub fn recalled(&self, mut saved: Archive, solver: &Solver) -> Outcome<Port> {
        let [t] = saved.get("time")?;
        let monitor = self.monitor.recalled(saved.take_part("flux").unwrap_or_default(), solver)?;
        Ok(Port { monitor, basis: Some(self.basis_in(solver, t)?), frequencies: self.frequencies.clone(), ..*self })
    }

    /// For each frequency and each mode that is guided there, its amplitude each way. Its squared size is a flux.
    fn amplitudes(&mut self) -> Outcome<Vec<Vec<[Complex; 2]>>> {
        let fields = Vec::from_iter(self.monitor.on_plane()?.into_iter().map(Tangential));
        let Some(basis) = &mut self.basis else { return Ok(Vec::new()) };
        while let Some(&(_, omega)) = basis.omegas.get(basis.modes.len()) {
            let modes = basis.guide.modes(omega, self.count)?;
            basis.keep(modes);
        }
        // A mode carries Re(E × H*)/2 = 1; without a window, the spectrum counts four times that.
        let scale = Complex::from(if self.frequencies.during.is_some() { 1.0 } else { 2.0 });
        let mut amplitudes = vec![Vec::new(); fields.len()];
        for (&(index, _), modes) in basis.omegas.iter().zip(&basis.modes) {
            amplitudes[index] = fields[index].scaled([scale; 2]).amplitudes(modes, &basis.guide.plane.weights);
        }
        Ok(amplitudes)
    }

    fn field_of(&self, name: &str, values: Vec<Complex>, axis: Coordinate) -> ComplexField {
        let (basis, per_size) = (self.basis.as_ref(), self.monitor.per_size());
        let unit = format!("√({}{per_size})", if self.frequencies.during.is_some() { "W" } else { "J/Hz" });
        let model = Field {
            name: name.into(),
            values: ArrayD::zeros(Vec::new()),
            coordinates: vec![axis],
            fixed: basis.map_or(Vec::new(), |own| own.guide.plane.fixed.clone()),
            unit: basis.filter(|own| own.units == Units::Si).map(|_| unit),
        };
        ComplexField::like(&model, &Array1::from(values).into_dyn())
    }

    fn over_frequency(&self, all: &[Vec<[Complex; 2]>], way: Way, mode: usize) -> ComplexField {
        let values = all.iter().map(|modes| modes.get(mode).map_or(Complex::ZERO, |own| own[way as usize]));
        self.field_of(&format!("{} {mode}", WAYS[way as usize].1), values.collect(), self.frequencies.axis.clone())
    }

    /// One mode's amplitude against frequency; zero where it is not guided. Warns if it is nowhere.
    pub fn amplitude(&mut self, way: Way, mode: usize) -> Outcome<(ComplexField, Option<Problem>)> {
        if mode >= self.count {
            let message = format!("the port has no mode {mode}, for its `count` is {}", self.count);
            return Err(Problem::new(message).help("modes are counted from 0"));
        }
        let all = self.amplitudes()?;
        let field = self.over_frequency(&all, way, mode);
        let missing = all.iter().all(|modes| modes.len() <= mode).then(|| {
            Problem::new(format!("the port's plane guides no mode {mode} at any of its frequencies, so it reads 0"))
        });
        Ok((if self.frequencies.single { field.each_part(|part| Ok(part.pick(0, 0)))? } else { field }, missing))
    }

    /// The amplitudes of all modes that are guided anywhere: against frequency, or for a single one against the mode.
    pub fn all(&mut self) -> Outcome<Vec<ComplexField>> {
        let all = self.amplitudes()?;
        let modes = 0..all.iter().map(Vec::len).max().unwrap_or(0).max(1);
        if let [only] = &all[..] {
            let axis = Coordinate::new("mode", modes.clone().map(|mode| mode as f64).collect());
            let values = |way: Way| {
                modes.clone().map(|mode| only.get(mode).map_or(Complex::ZERO, |own| own[way as usize])).collect()
            };
            return Ok(WAYS.map(|(way, name)| self.field_of(name, values(way), axis.clone())).to_vec());
        }
        let each = modes.flat_map(|mode| WAYS.map(|(way, _)| (way, mode)));
        Ok(each.map(|(way, mode)| self.over_frequency(&all, way, mode)).collect())
    }

    /// Their parts of the flux.
    pub fn powers(&mut self) -> Outcome<Vec<Field>> {
        let power = |own: ComplexField| {
            let unit = own.re.unit.as_ref().map(|unit| unit.trim_matches(['√', '(', ')']).to_owned());
            Field { values: own.values().mapv(|value| value.norm_sqr()), unit, ..own.re }
        };
        Ok(self.all()?.into_iter().map(power).collect())
    }
}
