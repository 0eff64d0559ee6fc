//! What monitors have gathered, as fields.

use ndarray::{ArrayD, IxDyn};

use super::integrator::running;
use super::{Frequencies, Kind, Monitor, accumulate, poynting};
use crate::analysis::frames::unknown_field;
use crate::analysis::{Coordinate, Field};
use crate::model::{Outcome, Problem, Units};

const BUDGET: [&str; 7] = ["energy", "sources", "modulation", "loss", "poles", "outflow", "residual"];

/// A real number from a complex one.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Magnitude,
    Phase,
    Real,
    Imaginary,
}

impl Monitor {
    /// The names of its fields, the most telling first.
    pub fn field_names(&self) -> Vec<String> {
        match self.plan.kind {
            Kind::Probe | Kind::Fourier => self.plan.names.clone().unwrap_or_default(),
            Kind::Flux => ["spectrum", "power", "energy"][usize::from(self.plan.frequencies.is_none())..]
                .iter()
                .map(ToString::to_string)
                .collect(),
            Kind::Budget => BUDGET.map(String::from).to_vec(),
        }
    }

    pub fn field(&self, name: &str, part: Part) -> Outcome<Field> {
        if self.times.is_empty() {
            return Err(
                Problem::new("the monitor has seen nothing yet").help("add it to a solver with `sim.add`, and run")
            );
        }
        if part != Part::Magnitude && self.plan.kind != Kind::Fourier {
            return Err(Problem::new("only the fields of `fourier` are complex"));
        }
        let names = self.field_names();
        let alias = [("E", "Ey"), ("H", "Hz")]
            .into_iter()
            .find(|alias| alias.0 == name && self.dimensions == 1)
            .map_or(name, |alias| alias.1);
        let index = names
            .iter()
            .position(|known| known == name || known == alias)
            .ok_or_else(|| unknown_field(name, names.iter().map(String::as_str)))?;
        let (points, per_size) = (self.patches[0].located.weights.len(), ["", "/m²", "/m", ""][self.dimensions]);
        Ok(match (self.plan.kind, name, &self.plan.frequencies) {
            (Kind::Fourier, _, Some(frequencies)) => {
                let (transform, unit) =
                    (self.transform(frequencies)?, if frequencies.during.is_some() { "" } else { " s" });
                let value = |parts: &[f64], point: usize| {
                    let (re, im) = (parts[index * points + point], parts[(names.len() + index) * points + point]);
                    [re.hypot(im), im.atan2(re), re, im][part as usize]
                };
                let values = transform
                    .chunks(2 * names.len() * points)
                    .flat_map(|parts| (0..points).map(move |point| value(parts, point)));
                let label =
                    [format!("|{name}|"), format!("phase of {name}"), format!("Re {name}"), format!("Im {name}")];
                self.over_frequency(
                    frequencies,
                    &label[part as usize],
                    if part == Part::Phase { "rad".into() } else { format!("{}{unit}", Units::of(name)) },
                    values.collect(),
                )
            }
            (Kind::Flux, "spectrum", Some(frequencies)) => self.flux_spectrum(frequencies, None)?,
            (Kind::Flux, "power", _) => self.over_time(name, format!("W{per_size}"), self.column(0).collect(), 1),
            (Kind::Flux, ..) => self.over_time(name, format!("J{per_size}"), self.integral(0), 1),
            (Kind::Budget, ..) => self.over_time(name, format!("J{per_size}"), self.budget(index), 1),
            _ => self.over_time(
                name,
                Units::of(name).into(),
                self.series
                    .chunks(self.width)
                    .flat_map(|sample| &sample[index * points..][..points])
                    .copied()
                    .collect(),
                points,
            ),
        })
    }

    fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.series.iter().skip(column).step_by(self.width).copied()
    }

    fn integral(&self, column: usize) -> Vec<f64> {
        running(self.times.iter().zip(self.column(column)).map(|(&(t, after_jump), value)| (t, value, after_jump)))
    }

    /// How much a column has changed since the start, leaving out what the jumps changed at once.
    fn gradual(&self, column: usize) -> Vec<f64> {
        let (mut before, mut sum) = (self.series[column], 0.0);
        let add = |(value, &(_, after_jump)): (f64, &(f64, bool))| {
            sum += if after_jump { 0.0 } else { value - before };
            before = value;
            sum
        };
        self.column(column).zip(&self.times).map(add).collect()
    }

    /// One entry of [`BUDGET`] over time, from the columns of `TERMS` and that of the open walls.
    fn budget(&self, index: usize) -> Vec<f64> {
        let [gained, in_layers, by_sources, by_layers] = [0, 1, 7, 9].map(|column| self.gradual(column));
        let [layers, sources, smooth, conduction, poles, to_sources, to_layers, walls] =
            [2, 3, 4, 5, 6, 8, 10, 11].map(|column| self.integral(column));
        let entry = |(now, stored): (usize, f64)| {
            // What the scheme damps at a source is never radiated, and what it damps in a PML has left.
            let work = sources[now] - (to_sources[now] - by_sources[now]);
            let outflow = walls[now] + in_layers[now] - layers[now] + (to_layers[now] - by_layers[now]);
            let sudden = stored - self.series[0] - gained[now];
            let residual = gained[now] - (work + smooth[now] + conduction[now] + poles[now] - outflow);
            [stored, work, smooth[now] + sudden, -conduction[now], -poles[now], outflow, residual][index]
        };
        self.column(0).enumerate().map(entry).collect()
    }

    /// The flux at each frequency, of the fields less those of another monitor of the same plan.
    pub fn flux_spectrum(&self, frequencies: &Frequencies, less: Option<&Monitor>) -> Outcome<Field> {
        let mut transform = self.transform(frequencies)?;
        if let Some(other) = less {
            transform.iter_mut().zip(other.transform(frequencies)?).for_each(|(own, other)| *own -= other);
        }
        // Energy per unit of frequency; or under a window, the mean power of a steady wave.
        let (factor, unit) = if frequencies.during.is_some() { (0.5, "W") } else { (2.0, "J/Hz") };
        let flux = |mut part: &[f64]| {
            let face = |patch: &super::Patch| {
                let own = part.split_off(..4 * patch.located.weights.len()).unwrap_or_default();
                patch.flux_sign.unwrap_or(0.0) * poynting(own, &patch.located.weights)
            };
            self.patches.iter().map(face).sum::<f64>()
        };
        let length = transform.len() / frequencies.axis.values.len();
        let values =
            transform.chunks(length).map(|parts| factor * parts.chunks(length / 2).map(flux).sum::<f64>()).collect();
        Ok(self.over_frequency(
            frequencies,
            "spectrum",
            format!("{unit}{}", ["", "/m²", "/m", ""][self.dimensions]),
            values,
        ))
    }

    /// The transform up to the last sample.
    fn transform(&self, frequencies: &Frequencies) -> Outcome<Vec<f64>> {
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
        self.integrator
            .pending()
            .for_each(|(t, weight, values)| accumulate(&mut transform, frequencies, self.units, t, weight, values));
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

    /// Of the two samples at a jump, the later one stands.
    fn over_time(&self, name: &str, unit: String, values: Vec<f64>, points: usize) -> Field {
        let kept = |index: &usize| {
            self.times.get(index + 1).is_none_or(|next| !next.1 && next.0 - self.times[*index].0 > 1e-14 * next.0)
        };
        let times = (0..self.times.len()).filter(kept).map(|index| self.times[index].0).collect();
        self.assemble(
            Coordinate::new("t", times),
            name,
            unit,
            (0..self.times.len()).filter(kept).flat_map(|index| &values[index * points..][..points]).copied().collect(),
        )
    }

    fn over_frequency(&self, frequencies: &Frequencies, name: &str, unit: String, values: Vec<f64>) -> Field {
        let field = self.assemble(frequencies.axis.clone(), name, unit, values);
        if frequencies.single { field.pick(0, 0) } else { field }
    }
}
