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
        let column = |column: usize| self.series.iter().skip(column).step_by(self.width).copied();
        let integral = |index: usize| {
            running(self.times.iter().zip(column(index)).map(|(&(t, after_jump), value)| (t, value, after_jump)))
        };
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
            (Kind::Flux, "power", _) => self.over_time(name, format!("W{per_size}"), column(0).collect(), 1),
            (Kind::Flux, ..) => self.over_time(name, format!("J{per_size}"), integral(0), 1),
            (Kind::Budget, ..) => {
                let [stored, in_layers]: [Vec<f64>; 2] = [0, 1].map(|index| column(index).collect());
                let [layers, sources, smooth, conduction, poles, walls] = [2, 3, 4, 5, 6, 7].map(integral);
                // What a jump changes at once is work too.
                let (mut sudden, mut sudden_in_layers) = (0.0, 0.0);
                let terms = (0..self.times.len()).map(|now| {
                    if self.times[now].1 && now > 0 {
                        (sudden, sudden_in_layers) = (
                            sudden + stored[now] - stored[now - 1],
                            sudden_in_layers + in_layers[now] - in_layers[now - 1],
                        );
                    }
                    let (modulation, outflow) = (
                        smooth[now] + sudden,
                        walls[now] + in_layers[now] - in_layers[0] - layers[now] - sudden_in_layers,
                    );
                    let residual =
                        stored[now] - stored[0] - (sources[now] + modulation + conduction[now] + poles[now] - outflow);
                    [stored[now], sources[now], modulation, -conduction[now], -poles[now], outflow, residual][index]
                });
                self.over_time(name, format!("J{per_size}"), terms.collect(), 1)
            }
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
                patch.flux_sign.unwrap_or(0.0) * poynting(own, own, &patch.located.weights)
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
