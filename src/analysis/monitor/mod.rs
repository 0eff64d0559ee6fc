//! Monitors: what is read from the fields after every step. Since no step is skipped, nothing
//! that the solver itself resolves can alias, sidebands and harmonics included.

mod budget;
mod distant;
mod fading;
mod far_field;
mod integrator;
mod memory;
mod place;
mod results;
mod scattering;
mod terms;

use std::f64::consts::{PI, TAU};

pub use integrator::Integrator;
pub use memory::describe;
pub use place::{Extent, Located, Place, locate};
pub use results::Part;
pub use scattering::Scattering;

use super::frames::whole_fields;
use super::{Coordinate, field_named};
use crate::model::{Component, Outcome, Problem, Side, Units};
use crate::solver::{Hardware, Quantity, Reach, Readout, Snapshot, Solver};
use crate::text::{bytes, number};
use fading::Fading;
use far_field::Distant;
use integrator::running;
use place::{faces, locate_finely};
use terms::{Pulses, TERMS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Probe,
    Fourier,
    Flux,
    Budget,
    FarField,
}

/// The frequencies of a running Fourier transform.
#[derive(Clone)]
pub struct Frequencies {
    /// As the user gave them: "omega", "frequency" or "wavelength".
    pub axis: Coordinate,
    /// Whether one number was given, not a list.
    pub single: bool,
    /// If given, only these times count, under a Hann window that makes a steady wave read as its amplitude.
    pub during: Option<[f64; 2]>,
}

impl Frequencies {
    pub fn angular(&self, units: Units) -> impl Iterator<Item = f64> {
        self.axis.values.iter().map(move |&value| match self.axis.name.as_str() {
            "omega" => value,
            "frequency" => TAU * value,
            _ => TAU * units.light_speed() / value,
        })
    }

    /// Under the window, a real wave shares its amplitude between ω and −ω. A static field does not, nor a complex
    /// wave. This is 2 for those, else 1.
    fn overcount(&self, omega: f64, is_complex: bool) -> f64 {
        if (omega == 0.0 || is_complex) && self.during.is_some() { 2.0 } else { 1.0 }
    }

    fn window(&self, t: f64) -> f64 {
        self.during.map_or(1.0, |[from, to]| {
            if (from..=to).contains(&t) {
                4.0 / (to - from) * (PI * (t - from) / (to - from)).sin().powi(2)
            } else {
                0.0
            }
        })
    }
}

#[derive(Clone)]
pub struct Plan {
    pub kind: Kind,
    pub place: Place,
    /// `None` for the components that are excited when the monitor first runs.
    pub names: Option<Vec<String>>,
    pub frequencies: Option<Frequencies>,
}

/// One readout, and how its values count: as they are, or as a flux with this sign.
struct Patch {
    readout: Readout,
    located: Located,
    flux_sign: Option<f64>,
    doubt: Option<Problem>,
}

pub struct Monitor {
    pub plan: Plan,
    patches: Vec<Patch>,
    /// The solver's revision that the patches were made for.
    revision: Option<u64>,
    units: Units,
    dimensions: usize,
    /// On a grid with k, that of its envelope.
    k: Option<[f64; 3]>,
    /// For each sample: its time, whether a jump precedes it, and `width` numbers. A probe's imaginary parts follow the real ones.
    times: Vec<(f64, bool)>,
    series: Vec<f64>,
    width: usize,
    pulses: Pulses,
    integrator: Integrator<Vec<f64>>,
    /// The real and imaginary parts for each frequency, each as long as a sample.
    transform: Vec<f64>,
    fading: Option<Fading>,
    /// How many of `times` have been checked against the frequencies; all for good after a warning.
    checked: usize,
    /// For a far field.
    distant: Option<Distant>,
    has_doubted: bool,
}

impl Monitor {
    pub fn new(plan: Plan) -> Monitor {
        Monitor {
            plan,
            patches: Vec::new(),
            revision: None,
            units: Units::Normalized,
            dimensions: 0,
            k: None,
            times: Vec::new(),
            series: Vec::new(),
            width: 0,
            pulses: Pulses::default(),
            integrator: Integrator::new(),
            transform: Vec::new(),
            fading: None,
            checked: 0,
            distant: None,
            has_doubted: false,
        }
    }

    pub fn is_attached(&self) -> bool {
        self.revision.is_some()
    }

    /// Checks the plan against a solver, and makes what reads it.
    pub fn attach(&mut self, solver: &Solver) -> Outcome<()> {
        let (grid, kind, place) = (solver.grid(), self.plan.kind, self.plan.place);
        if let Some(names) = self.plan.names.as_mut().filter(|_| kind == Kind::Probe && grid.is_complex()) {
            *names = whole_fields(names, grid.dimensions());
        }
        let patch = |quantities: &[Quantity], located: Located, flux_sign: Option<f64>| {
            let doubt = solver.doubt_about(quantities, &located.reach);
            Outcome::Ok(Patch { readout: solver.readout(quantities, &located.reach)?, located, flux_sign, doubt })
        };
        if let (Kind::FarField, Some(frequencies)) = (kind, &self.plan.frequencies) {
            self.distant = Some(self.surveyed(solver, frequencies)?);
        }
        let on_face = if kind == Kind::FarField { locate_finely } else { locate };
        let through = |(place, axis, sign): (Place, usize, f64)| {
            let (located, [b, c]) = (on_face(place, grid)?, [(axis + 1) % 3, (axis + 2) % 3]);
            let tangential = [(Side::Electric, b), (Side::Magnetic, c), (Side::Electric, c), (Side::Magnetic, b)]
                .map(|(side, axis)| Quantity::Smoothed(Component { side, axis }));
            patch(&tangential, located, Some(sign))
        };
        self.patches = match kind {
            Kind::Flux | Kind::FarField => {
                faces(place, grid.dimensions())?.into_iter().map(through).collect::<Outcome<_>>()?
            }
            Kind::Budget => {
                let whole = Located::single(vec![Reach::Total; grid.dimensions()]);
                vec![patch(&TERMS.map(Quantity::Power), whole, None)?]
            }
            Kind::Probe | Kind::Fourier => {
                let quantities = self
                    .names(solver)
                    .iter()
                    .map(|name| field_named(name, grid.dimensions())?.pointwise(name))
                    .collect::<Outcome<Vec<_>>>()?;
                vec![patch(&quantities, locate(place, grid)?, None)?]
            }
        };
        let points: usize = self.patches.iter().map(|patch| patch.located.weights.len()).sum();
        let needed = 64.0
            * points as f64
            * self.plan.frequencies.as_ref().map_or(0, |frequencies| frequencies.axis.values.len()) as f64;
        if needed > 1e8 && Hardware::memory().is_some_and(|memory| needed > 0.5 * memory) {
            return Err(Problem::new(format!("this monitor needs about {}", bytes(needed)))
                .help("use fewer frequencies, or a smaller place"));
        }
        self.k = grid.k.map(|_| grid.envelope_k());
        (self.units, self.dimensions, self.revision) = (grid.units, grid.dimensions(), Some(u64::MAX));
        Ok(())
    }

    fn names(&self, solver: &Solver) -> Vec<String> {
        let excited = solver.components().iter().map(ToString::to_string);
        let medium = (self.plan.kind == Kind::Probe).then(|| "eps".to_owned());
        self.plan
            .names
            .clone()
            .unwrap_or_else(|| if excited.len() == 0 { vec!["Ey".into()] } else { excited.chain(medium).collect() })
    }

    /// Takes a sample before a run, if the solver has changed since the last one.
    pub fn resume(&mut self, solver: &Solver) -> Outcome<()> {
        if self.revision != Some(solver.revision()) {
            self.plan.names = Some(self.names(solver));
            self.attach(solver)?;
            self.revision = Some(solver.revision());
            self.pulses.notice(solver, self.times.len());
            self.sample(solver.snapshot());
        }
        Ok(())
    }

    pub fn sample(&mut self, snapshot: Snapshot) {
        if !snapshot.after_jump && self.times.last().is_some_and(|last| last.0 == snapshot.t) {
            return;
        }
        let (mut values, start, mut flux) = (Vec::new(), self.series.len(), 0.0);
        let mut imaginary = Vec::new();
        for Patch { readout, located, flux_sign, .. } in &mut self.patches {
            let first = values.len();
            readout.read(snapshot, &mut values, &mut imaginary);
            if let Some(sign) = flux_sign {
                // Re(E × H*) is the sum over the two parts.
                for part in [&values, &imaginary].into_iter().filter(|part| !part.is_empty()) {
                    flux += *sign * poynting(&part[first..], &located.weights);
                }
            }
        }
        match self.plan.kind {
            Kind::Probe => self.series.extend(values.iter().chain(&imaginary)),
            Kind::Budget => self.series.extend(&values),
            Kind::Flux => self.series.push(flux),
            Kind::Fourier | Kind::FarField => {}
        }
        self.width = self.series.len() - start;
        self.distant.iter_mut().for_each(|distant| drop(distant.pattern.take()));
        self.times.push((snapshot.t, snapshot.after_jump));
        if let Some(frequencies) = &self.plan.frequencies {
            self.transform.resize(2 * frequencies.axis.values.len() * values.len(), 0.0);
            values.append(&mut imaginary);
            self.integrator.push(snapshot.t, values, snapshot.after_jump, |t, weight, values| {
                accumulate(&mut self.transform, frequencies, self.units, t, weight, values);
                if let Some(fading) = &mut self.fading {
                    let weight = weight * fading.loss(t);
                    accumulate(&mut fading.change, frequencies, self.units, t, -weight, values);
                }
            });
        }
    }

    /// Lets the samples fade out between two times to come, or with `None` lets all count in full.
    pub fn fade(&mut self, times: Option<[f64; 2]>) {
        self.fading = times.map(|times| Fading { times, change: vec![0.0; self.transform.len()] });
    }

    pub fn take_warning(&mut self) -> Option<Problem> {
        let of_box = self.distant.as_mut().and_then(|distant| distant.doubt.take());
        let doubt = of_box.or_else(|| self.patches.iter_mut().find_map(|patch| patch.doubt.take()));
        let doubt = doubt.filter(|_| !self.has_doubted);
        self.has_doubted |= doubt.is_some();
        doubt.or_else(|| self.warn_of_steps())
    }

    /// Warns once if the steps are too long for the highest frequency. Equal steps need two to a period, but those that
    /// end on a jump of the medium need five.
    fn warn_of_steps(&mut self) -> Option<Problem> {
        let frequencies = self.plan.frequencies.as_ref()?;
        let highest = frequencies.angular(self.units).fold(0.0, |most: f64, omega| most.max(omega.abs()));
        let fresh = self.times.get(self.checked.saturating_sub(2)..)?;
        self.checked = self.times.len();
        let allowed = |ends_on_jump: bool| if ends_on_jump { TAU / 5.0 } else { PI } / highest;
        let steps = fresh.windows(3).filter(|three| frequencies.window(three[1].0) != 0.0);
        let (step, allowed) =
            steps.map(|three| (three[1].0 - three[0].0, allowed(three[2].1))).find(|own| own.0 > own.1)?;
        self.checked = usize::MAX;
        let message =
            format!("steps of {} are too long for a monitor's frequency of {}", number(step), number(highest / TAU));
        Some(
            Problem::new(message)
                .help(format!("leave out its highest frequencies, or give the solver `max_dt: {:.1e}`", 0.5 * allowed)),
        )
    }

    fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.series.iter().skip(column).step_by(self.width).copied()
    }

    fn integral(&self, column: usize) -> Vec<f64> {
        running(self.times.iter().zip(self.column(column)).map(|(&(t, after_jump), value)| (t, value, after_jump)))
    }

    /// The bytes that the samples take.
    pub fn size(&self) -> usize {
        size_of_val(&self.series[..])
    }
}

/// ∫(E × H)·n over a face, from its four tangential components.
fn poynting(values: &[f64], weights: &[f64]) -> f64 {
    let density = |point: usize| {
        let [e_b, h_c, e_c, h_b] = [0, 1, 2, 3].map(|component| values[component * weights.len() + point]);
        e_b * h_c - e_c * h_b
    };
    weights.iter().enumerate().map(|(point, weight)| weight * density(point)).sum()
}

/// Adds one sample to ∫ values · exp(iωt) dt. Its imaginary parts, if it has any, follow the real ones.
fn accumulate(transform: &mut [f64], frequencies: &Frequencies, units: Units, t: f64, weight: f64, values: &[f64]) {
    let (weight, count) = (weight * frequencies.window(t), transform.len() / (2 * frequencies.axis.values.len()));
    for (omega, parts) in frequencies.angular(units).zip(transform.chunks_mut(2 * count)).filter(|_| weight != 0.0) {
        let (sin, cos) = (omega * t).sin_cos();
        for (values, factors) in values.chunks(count).zip([[cos, sin], [-sin, cos]]) {
            for (part, factor) in parts.chunks_mut(count).zip(factors.map(|factor| factor * weight)) {
                part.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
            }
        }
    }
}
