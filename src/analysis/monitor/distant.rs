//! What a monitor of the far field does besides what one of the flux does.

use std::sync::OnceLock;

use ndarray::ArrayD;

use super::far_field::{Distant, Face, Pattern, Surroundings};
use super::place::faces;
use super::{Frequencies, Monitor, Part};
use crate::analysis::frames::unknown_field;
use crate::analysis::{Coordinate, Field};
use crate::model::{Outcome, Problem, Units};
use crate::solver::Solver;

impl Monitor {
    /// The times whose light counts, up to `now`.
    fn counted(&self, frequencies: &Frequencies, now: f64) -> [f64; 2] {
        frequencies.during.unwrap_or([self.times.first().map_or(now, |sample| sample.0), now])
    }

    /// Checks what lies around the box, as the solver is now.
    pub(super) fn surveyed(&self, solver: &Solver, frequencies: &Frequencies) -> Outcome<Distant> {
        let ([from, to], now) = (self.counted(frequencies, solver.t()), solver.t());
        let omegas = Vec::from_iter(frequencies.angular(solver.grid().units));
        let start = now.clamp(from, to);
        let surroundings = Surroundings::new(solver, self.plan.place, &omegas, start)?;
        if frequencies.during.is_some() {
            surroundings.check([start, to])?
        } else {
            surroundings.check_ahead(now)?
        }
        if let Some(before) = self.distant.as_ref().filter(|_| now > from) {
            before.surroundings.check([from, start])?;
            before.surroundings.require_same(&surroundings)?;
        }
        Ok(Distant { doubt: surroundings.source_on_faces(solver), surroundings, pattern: OnceLock::new() })
    }

    fn pattern<'a>(&self, distant: &'a Distant, frequencies: &Frequencies) -> Outcome<&'a Pattern> {
        if let Some(known) = distant.pattern.get() {
            return Ok(known);
        }
        let (transform, sides) = (self.transform(frequencies)?, faces(self.plan.place, self.dimensions)?);
        distant.surroundings.check(self.counted(frequencies, self.times.last().map_or(0.0, |sample| sample.0)))?;
        let length = transform.len() / frequencies.axis.values.len();
        let at_frequency = |index: usize| {
            let mut parts = <[&[f64]; 2]>::from(transform[index * length..][..length].split_at(length / 2));
            let face = |(patch, &(_, axis, sign)): (&super::Patch, &(_, usize, f64))| {
                let own = parts.each_mut().map(|part| part.split_off(..4 * patch.located.weights.len()));
                Face::new(&patch.located, axis, sign, own.map(Option::unwrap_or_default))
            };
            self.patches.iter().zip(&sides).map(face).collect()
        };
        Ok(distant.pattern.get_or_init(|| Pattern::new(&distant.surroundings, self.dimensions, at_frequency)))
    }

    pub(super) fn far_field(
        &self,
        distant: &Distant,
        frequencies: &Frequencies,
        name: &str,
        part: Part,
    ) -> Outcome<Field> {
        let names = self.field_names();
        let index = names.iter().position(|known| known == name);
        let index = index.ok_or_else(|| unknown_field(name, names.iter().map(String::as_str)))?;
        if index < 2 && part != Part::Magnitude {
            return Err(Problem::new(format!("\"{name}\" is real; \"{}\" and \"{}\" are complex", names[2], names[3])));
        }
        let (pattern, is_steady, is_flat) =
            (self.pattern(distant, frequencies)?, frequencies.during.is_some(), self.dimensions == 2);
        let field = |name: String, unit: String, values: ArrayD<f64>, directions: &[Coordinate]| {
            let coordinates = [&frequencies.axis].into_iter().chain(directions).cloned().collect();
            let all =
                Field { name, values, coordinates, fixed: Vec::new(), unit: (self.units == Units::Si).then_some(unit) };
            if frequencies.single { all.pick(0, 0) } else { all }
        };
        // As for a flux: the mean power of a steady wave, or the energy per unit of frequency.
        let (factor, power) = if is_steady { (0.5, "W") } else { (2.0, "J/Hz") };
        let power = format!("{power}{}", self.per_size());
        Ok(match index {
            0 => {
                let unit = format!("{power}/{}", if is_flat { "rad" } else { "sr" });
                field(name.into(), unit, &pattern.density * factor, &pattern.directions)
            }
            1 => field(name.into(), power, pattern.total() * factor, &[]),
            _ => {
                let unit = format!("V{}{}", if is_flat { "/√m" } else { "" }, if is_steady { "" } else { " s" });
                let values = pattern.amplitudes[index - 2].map(|value| part.of(value.re, value.im));
                field(
                    part.label(name),
                    if part == Part::Phase { "rad".into() } else { unit },
                    values,
                    &pattern.directions,
                )
            }
        })
    }
}
