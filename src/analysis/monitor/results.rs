//! What monitors have gathered, as fields.

use ndarray::{ArrayD, IxDyn};
use num_complex::Complex64;

use super::budget::ENTRIES;
use super::{Frequencies, Kind, Monitor, accumulate, far_field, poynting};
use crate::analysis::frames::{spelt_out, unknown_field};
use crate::analysis::{ComplexField, Coordinate, Field, field_named, whole_of, with_imaginary_parts};
use crate::model::{Outcome, Problem, Units};

/// A real number from a complex one.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Magnitude,
    Phase,
    Real,
    Imaginary,
}

impl Part {
    pub(super) fn of(self, re: f64, im: f64) -> f64 {
        [re.hypot(im), im.atan2(re), re, im][self as usize]
    }

    pub(super) fn label(self, name: &str) -> String {
        let (before, after) = [("|", "|"), ("phase of ", ""), ("Re ", ""), ("Im ", "")][self as usize];
        format!("{before}{name}{after}")
    }
}

impl Monitor {
    /// The names of its fields, the most telling first.
    pub fn field_names(&self) -> Vec<String> {
        match self.plan.kind {
            Kind::Probe if self.k.is_some() => {
                with_imaginary_parts(self.plan.names.as_deref().unwrap_or_default(), self.dimensions)
            }
            Kind::Probe | Kind::Fourier => self.plan.names.clone().unwrap_or_default(),
            Kind::Flux => ["spectrum", "power", "energy"][usize::from(self.plan.frequencies.is_none())..]
                .iter()
                .map(ToString::to_string)
                .collect(),
            Kind::Budget => ENTRIES.map(String::from).to_vec(),
            Kind::FarField => far_field::field_names(self.dimensions).iter().map(ToString::to_string).collect(),
        }
    }

    /// Of a probe, [`Part::Magnitude`] gives the real part, as `sim.field` does.
    pub fn field(&self, name: &str, part: Part) -> Outcome<Field> {
        let is_probe = self.plan.kind == Kind::Probe;
        let field = match (whole_of(name, self.dimensions), part) {
            (Some(whole), Part::Magnitude) if is_probe => {
                Field { name: name.into(), ..self.part(whole, Part::Imaginary)? }
            }
            (_, Part::Phase) if is_probe && self.k.is_some() => self.complex(name)?.phase(),
            _ => self.part(name, part)?,
        };
        let is_linear = field_named(whole_of(name, self.dimensions).unwrap_or(name), self.dimensions)
            .is_ok_and(|own| own.is_linear());
        let repeats = !is_linear || (!is_probe && part == Part::Magnitude);
        Ok(if repeats { field } else { field.gaining_phase(self.k.unwrap_or_default()) })
    }

    fn part(&self, name: &str, part: Part) -> Outcome<Field> {
        self.require_samples()?;
        if let Some((distant, frequencies)) = self.distant.as_ref().zip(self.plan.frequencies.as_ref()) {
            return self.far_field(distant, frequencies, name, part);
        }
        let is_probe = self.plan.kind == Kind::Probe;
        if part != Part::Magnitude && self.plan.kind != Kind::Fourier && !(is_probe && self.k.is_some()) {
            return Err(Problem::new(
                "only the fields of `fourier` and `far_field` are complex, and on a grid with `k` those of `probe`",
            ));
        }
        let names = if is_probe { self.plan.names.clone().unwrap_or_default() } else { self.field_names() };
        let alias = spelt_out(name, self.dimensions);
        let index = names
            .iter()
            .position(|known| known == name || known == alias)
            .ok_or_else(|| unknown_field(name, names.iter().map(String::as_str)))?;
        let (points, per_size) = (self.patches[0].located.weights.len(), self.per_size());
        Ok(match (self.plan.kind, name, &self.plan.frequencies) {
            (Kind::Fourier, _, Some(frequencies)) => {
                let (transform, unit) =
                    (self.transform(frequencies)?, if frequencies.during.is_some() { "" } else { " s" });
                let value = |parts: &[f64], point: usize| {
                    part.of(parts[index * points + point], parts[(names.len() + index) * points + point])
                };
                let values = transform
                    .chunks(2 * names.len() * points)
                    .flat_map(|parts| (0..points).map(move |point| value(parts, point)));
                let unit = if part == Part::Phase { "rad".into() } else { format!("{}{unit}", Units::of(name)) };
                self.over_frequency(frequencies, &part.label(name), unit, values.collect())
            }
            (Kind::Flux, "spectrum", Some(frequencies)) => {
                self.flux_spectrum(frequencies, &self.transform(frequencies)?)
            }
            (Kind::Flux, "power", _) => self.over_time(name, format!("W{per_size}"), self.column(0).collect(), 1),
            (Kind::Flux, ..) => self.over_time(name, format!("J{per_size}"), self.integral(0), 1),
            (Kind::Budget, ..) => self.over_time(name, format!("J{per_size}"), self.budget(name), 1),
            _ => {
                let first = points * (index + if part == Part::Imaginary { names.len() } else { 0 });
                let values = self.series.chunks(self.width).flat_map(|sample| &sample[first..][..points]);
                self.over_time(name, Units::of(name).into(), values.copied().collect(), points)
            }
        })
    }

    pub fn complex(&self, name: &str) -> Outcome<ComplexField> {
        Ok(ComplexField::new(name, self.field(name, Part::Real)?, self.field(name, Part::Imaginary)?))
    }

    fn require_samples(&self) -> Outcome<()> {
        let problem =
            || Problem::new("the monitor has seen nothing yet").help("add it to a solver with `sim.add`, and run");
        self.times.first().map(drop).ok_or_else(problem)
    }

    /// For a flux through one plane: at each frequency, the transforms of its four tangential components.
    pub fn on_plane(&self) -> Outcome<Vec<Vec<Vec<Complex64>>>> {
        self.require_samples()?;
        let points = self.patches[0].located.weights.len();
        let joined = |parts: &[f64], component: usize| {
            let [re, im] = [component, 4 + component].map(|index| &parts[index * points..][..points]);
            re.iter().zip(im).map(|(&re, &im)| Complex64::new(re, im)).collect()
        };
        Ok(self.readings()?.iter().map(|parts| (0..4).map(|own| joined(parts, own)).collect()).collect())
    }

    /// Its transform so far, as a list of numbers for each frequency.
    pub fn readings(&self) -> Outcome<Vec<Vec<f64>>> {
        let Some(frequencies) = &self.plan.frequencies else { return Ok(Vec::new()) };
        let transform = self.transform(frequencies)?;
        Ok(transform.chunks(transform.len() / frequencies.axis.values.len()).map(<[f64]>::to_vec).collect())
    }

    /// The flux at each frequency, of a transform that is laid out like this monitor's.
    pub(super) fn flux_spectrum(&self, frequencies: &Frequencies, transform: &[f64]) -> Field {
        // Energy per unit of frequency; or under a window, the mean power of a steady wave.
        // Real fields have as much again at −ω, which counts with ω.
        let (is_complex, unit) = (self.k.is_some(), if frequencies.during.is_some() { "W" } else { "J/Hz" });
        let factor = match (frequencies.during, is_complex) {
            (Some(_), _) => 0.5,
            (None, true) => 1.0,
            (None, false) => 2.0,
        };
        let flux = |mut part: &[f64]| {
            let face = |patch: &super::Patch| {
                let own = part.split_off(..4 * patch.located.weights.len()).unwrap_or_default();
                patch.flux_sign.unwrap_or(0.0) * poynting(own, &patch.located.weights)
            };
            self.patches.iter().map(face).sum::<f64>()
        };
        let length = transform.len() / frequencies.axis.values.len();
        let at_frequency = |(parts, omega): (&[f64], f64)| {
            factor * frequencies.overcount(omega, is_complex) * parts.chunks(length / 2).map(flux).sum::<f64>()
        };
        let values = transform.chunks(length).zip(frequencies.angular(self.units)).map(at_frequency).collect();
        self.over_frequency(frequencies, "spectrum", format!("{unit}{}", self.per_size()), values)
    }

    /// What a power or an energy is counted per, along the axes that the grid lacks.
    pub fn per_size(&self) -> &'static str {
        ["", "/m²", "/m", ""][self.dimensions]
    }

    /// The transform up to the last sample.
    pub(super) fn transform(&self, frequencies: &Frequencies) -> Outcome<Vec<f64>> {
        let seen = [self.times.first(), self.times.last()].map(|sample| sample.map_or(0.0, |sample| sample.0));
        if let Some([from, to]) = frequencies
            .during
            .filter(|[from, to]| seen[0] > from + 1e-9 * (to - from) || seen[1] < to - 1e-9 * (to - from))
        {
            let [from, to, first, last] = [from, to, seen[0], seen[1]].map(crate::text::number);
            return Err(Problem::new(format!(
                "the monitor needs the times from {from} to {to}, and has seen those from {first} to {last}"
            )));
        }
        let mut transform = self.transform.clone();
        for (t, weight, values) in self.integrator.pending() {
            let kept = self.fading.as_ref().map_or(1.0, |fading| 1.0 - fading.loss(t));
            accumulate(&mut transform, frequencies, self.units, t, weight * kept, values);
        }
        transform
            .iter_mut()
            .zip(self.fading.iter().flat_map(|own| &own.change))
            .for_each(|(sum, change)| *sum += change);
        let length = transform.len() / frequencies.axis.values.len();
        for (parts, omega) in transform.chunks_mut(length).zip(frequencies.angular(self.units)) {
            parts.iter_mut().for_each(|part| *part /= frequencies.overcount(omega, self.k.is_some()));
        }
        Ok(transform)
    }

    /// `values` has one sample after another, each with x fastest.
    fn assemble(&self, first: Coordinate, name: &str, unit: String, values: Vec<f64>) -> Field {
        let located = &self.patches[0].located;
        let spread = matches!(self.plan.kind, Kind::Probe | Kind::Fourier);
        let coordinates: Vec<Coordinate> =
            [first].into_iter().chain(located.coordinates.iter().filter(|_| spread).cloned()).collect();
        let order: Vec<usize> = [0].into_iter().chain((1..coordinates.len()).rev()).collect();
        let shape: Vec<usize> = order.iter().map(|&axis| coordinates[axis].values.len()).collect();
        let values =
            ArrayD::from_shape_vec(IxDyn(&shape), values).expect("every sample has each point").permuted_axes(order);
        let fixed = if spread || self.patches.len() == 1 { located.fixed.clone() } else { Vec::new() };
        Field { name: name.into(), values, coordinates, fixed, unit: (self.units == Units::Si).then_some(unit) }
    }

    fn over_time(&self, name: &str, unit: String, values: Vec<f64>, points: usize) -> Field {
        let (indices, times): (Vec<usize>, Vec<f64>) = self.distinct_samples().into_iter().unzip();
        let values = indices.iter().flat_map(|index| &values[index * points..][..points]).copied().collect();
        self.assemble(Coordinate::new("t", times), name, unit, values)
    }

    /// The index and time of one sample for each instant; at a jump, of the samples before and after it, a hair apart.
    fn distinct_samples(&self) -> Vec<(usize, f64)> {
        let (mut kept, mut first) = (Vec::new(), 0);
        for instant in self.times.chunk_by(|a, b| Coordinate::coincide(a.0, b.0) || b.1) {
            let (last, t) = (first + instant.len() - 1, instant[instant.len() - 1].0);
            if first > 0 && first < last && instant.iter().any(|sample| sample.1) {
                let before = instant[0].0.min(t.next_down());
                kept.push((first, if Coordinate::coincide(before, t) { before } else { t.next_down() }));
            }
            kept.push((last, t));
            first = last + 1;
        }
        kept
    }

    fn over_frequency(&self, frequencies: &Frequencies, name: &str, unit: String, values: Vec<f64>) -> Field {
        let field = self.assemble(frequencies.axis.clone(), name, unit, values);
        if frequencies.single { field.pick(0, 0) } else { field }
    }
}
