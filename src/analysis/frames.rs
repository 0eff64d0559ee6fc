//! A solver's fields by name, and sequences of them in time.

use std::fmt;

use ndarray::{ArrayD, Axis};

use super::{ComplexField, Coordinate, Field, IMAGINARY};
use crate::model::{ALIASES, AXES, Archive, Component, Outcome, Problem, Side};
use crate::solver::{Degree, Quantity};
use crate::text::{list, nearest, number};

/// The full name of a field in this many dimensions.
pub(super) fn spelt_out(name: &str, dimensions: usize) -> &str {
    ALIASES.into_iter().flatten().find(|alias| alias.0 == name && dimensions == 1).map_or(name, |alias| alias.1)
}

/// What a field's name stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Pointwise(Quantity),
    /// div D, which needs the cells around.
    Charge,
}

impl Meaning {
    /// Whether it is complex on a grid with k.
    pub fn is_linear(self) -> bool {
        !matches!(self, Meaning::Pointwise(quantity) if quantity.degree() != Degree::Linear)
    }

    pub fn pointwise(self, name: &str) -> Outcome<Quantity> {
        let Meaning::Pointwise(quantity) = self else {
            return Err(
                Problem::new(format!("a monitor cannot read {name}")).help("collect it with `history` or `record`")
            );
        };
        Ok(quantity)
    }
}

/// Every name that `field` takes in this many dimensions.
pub fn field_names(dimensions: usize) -> Vec<(String, Meaning)> {
    let mut names: Vec<(String, Quantity)> =
        Component::all().map(|component| (component.to_string(), Quantity::Field(component))).collect();
    names
        .extend(Component::all().map(|component| {
            (format!("{}{}", component.side.flux(), AXES[component.axis]), Quantity::Flux(component))
        }));
    names.extend((0..3).map(|axis| (format!("S{}", AXES[axis]), Quantity::Poynting(axis))));
    let aliased = |(alias, full): (&str, &str)| Some((alias.to_owned(), names.iter().find(|known| known.0 == full)?.1));
    let aliases: Vec<_> = ALIASES.into_iter().flatten().filter(|_| dimensions == 1).filter_map(aliased).collect();
    for side in Side::BOTH {
        names.extend(aliases.iter().skip(2 * side as usize).take(2).cloned());
        let option = side.coefficients()[0];
        names.push((option.into(), Quantity::Material(side)));
        names.extend((0..3).flat_map(|i| {
            (i..3).map(move |j| (format!("{option}_{}{}", AXES[i], AXES[j]), Quantity::Entry(side, [i, j])))
        }));
    }
    let waves = [("forward", 1, 1.0), ("backward", 1, -1.0), ("forward_z", 2, 1.0), ("backward_z", 2, -1.0)]
        .map(|(name, axis, heading)| (name, Quantity::Travelling(axis, heading)));
    names.extend(
        [("n", Quantity::Index), ("I", Quantity::Magnitude), ("energy", Quantity::EnergyDensity)]
            .into_iter()
            .chain(waves)
            .map(|(name, quantity)| (name.into(), quantity)),
    );
    names
        .into_iter()
        .map(|(name, quantity)| (name, Meaning::Pointwise(quantity)))
        .chain([("div_D".into(), Meaning::Charge)])
        .collect()
}

pub(super) fn unknown_field<'a>(name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Problem {
    let choices = format!(
        "the fields are {}",
        list(known.clone().filter(|name| !name.starts_with("eps_") && !name.starts_with("mu_")), "and")
    );
    let help = nearest(name, known).map_or(choices.clone(), |close| format!("did you mean \"{close}\"? {choices}"));
    Problem::new(format!("there is no field \"{name}\"")).help(help)
}

pub fn field_named(name: &str, dimensions: usize) -> Outcome<Meaning> {
    let names = field_names(dimensions);
    names
        .iter()
        .find(|known| known.0 == name)
        .map(|known| known.1)
        .ok_or_else(|| unknown_field(name, names.iter().map(|known| known.0.as_str())))
}

/// The name of the field whose imaginary part this is the name of, if it is.
pub fn whole_of(name: &str, dimensions: usize) -> Option<&str> {
    name.strip_suffix(IMAGINARY).filter(|whole| field_named(whole, dimensions).is_ok_and(Meaning::is_linear))
}

/// Each name, and after those of complex fields that of the imaginary part.
pub fn with_imaginary_parts(names: &[String], dimensions: usize) -> Vec<String> {
    let both = |name: &String| {
        let other = Some(format!("{name}{IMAGINARY}"))
            .filter(|own| whole_of(own, dimensions).is_some() && !names.contains(own));
        [name.clone()].into_iter().chain(other)
    };
    names.iter().flat_map(both).collect()
}

/// The reverse of that: each field once, under the name of the whole.
pub fn whole_fields(names: &[String], dimensions: usize) -> Vec<String> {
    let wholes = Vec::from_iter(names.iter().map(|name| whole_of(name, dimensions).unwrap_or(name)));
    let firsts = wholes.iter().enumerate().filter(|&(index, name)| !wholes[..index].contains(name));
    firsts.map(|(_, &name)| name.into()).collect()
}

/// Named fields at a sequence of times.
#[derive(Clone, Debug, Default)]
pub struct Frames {
    pub times: Vec<f64>,
    /// Each has the time as its first axis.
    pub fields: Vec<Field>,
}

impl Frames {
    /// Appends one frame, or replaces the last if it has the same time. A field that is new was zero before.
    pub fn push(&mut self, t: f64, frame: impl IntoIterator<Item = Field>) -> Outcome<()> {
        if self.times.pop_if(|last| *last == t).is_some() {
            for film in &mut self.fields {
                film.values.slice_axis_inplace(Axis(0), ndarray::Slice::from(..self.times.len()));
                film.coordinates[0].values.pop();
            }
        }
        for field in frame {
            let index = self.fields.iter().position(|known| known.name == field.name).unwrap_or_else(|| {
                let shape = [&[self.times.len()], field.values.shape()].concat();
                let coordinates = [vec![Coordinate::new("t", self.times.clone())], field.coordinates.clone()].concat();
                self.fields.push(Field {
                    name: field.name.clone(),
                    values: ArrayD::zeros(shape),
                    coordinates,
                    fixed: field.fixed.iter().filter(|entry| entry.0 != "t").cloned().collect(),
                    unit: field.unit.clone(),
                });
                self.fields.len() - 1
            });
            let film = &mut self.fields[index];
            film.values.push(Axis(0), field.values.view()).map_err(|_| Problem::new("the frames differ in shape"))?;
            film.coordinates[0].values.push(t);
        }
        self.times.push(t);
        Ok(())
    }

    pub fn remember(&self) -> Archive {
        let mut archive = Archive::default();
        archive.put("times", self.times.iter().copied());
        archive.put_text("names", self.fields.iter().map(|field| field.name.as_str()).collect::<Vec<_>>().join(" "));
        self.fields.iter().for_each(|field| archive.put(&field.name, field.values.iter().copied()));
        archive
    }

    /// The frames that were remembered. `model` gives one frame of a field.
    pub fn recalled(saved: &Archive, model: impl Fn(&str) -> Outcome<Field>) -> Outcome<Frames> {
        let mut frames = Frames::default();
        frames.push(0.0, saved.text("names")?.split(' ').map(model).collect::<Outcome<Vec<_>>>()?)?;
        frames.times = saved.list("times")?.to_vec();
        for field in &mut frames.fields {
            let shape = [&[frames.times.len()], &field.values.shape()[1..]].concat();
            let values = ArrayD::from_shape_vec(shape, saved.list(&field.name)?.to_vec());
            (field.values, field.coordinates[0].values) =
                (values.map_err(|_| Archive::damaged(&field.name))?, frames.times.clone());
        }
        Ok(frames)
    }

    /// Without an imaginary part, that is zero.
    pub fn complex(&self, name: &str) -> Outcome<ComplexField> {
        let real = self.field(name)?.clone();
        Ok(match self.field(&format!("{}{IMAGINARY}", real.name)) {
            Ok(imaginary) => ComplexField::new(&real.name.clone(), real, imaginary.clone()),
            Err(_) => real.into(),
        })
    }

    pub fn field(&self, name: &str) -> Outcome<&Field> {
        if self.times.is_empty() {
            return Err(
                Problem::new("there are no frames yet").help("add the history to a solver with `sim.add`, and run")
            );
        }
        let is_named =
            |field: &&Field| field.name == name || field.name == spelt_out(name, field.coordinates.len() - 1);
        self.fields
            .iter()
            .find(is_named)
            .ok_or_else(|| unknown_field(name, self.fields.iter().map(|field| field.name.as_str())))
    }
}

impl fmt::Display for Frames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(&first), Some(&last)) = (self.times.first(), self.times.last()) else {
            return write!(f, "history with no frames yet");
        };
        let names = list(self.fields.iter().map(|field| &field.name), "and");
        write!(f, "history of {names}: {} frames from t = {} to {}", self.times.len(), number(first), number(last))
    }
}
