//! An array with named coordinates.

use std::fmt;

use ndarray::{Array1, ArrayD, ArrayView1, Axis, Dimension, IxDyn, Slice, Zip};

use super::Coordinate;
use crate::expr::{Deps, Formula, Graph, PointSampler, Var};
use crate::model::{AXES, Outcome, Problem, Units};
use crate::simd::Isa;
use crate::text::{list, number, quantity};

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    /// No axis is empty.
    pub values: ArrayD<f64>,
    /// One for each axis of `values`.
    pub coordinates: Vec<Coordinate>,
    /// Coordinates that have a single value and no axis, such as the time of a snapshot.
    pub fixed: Vec<(String, f64)>,
    /// In SI, the unit of the values, empty if unknown. `None` in normalised units.
    pub unit: Option<String>,
}

impl Field {
    /// A curve. Its points may come in any order.
    pub fn series(name: &str, axis: &str, mut points: Vec<(f64, f64)>) -> Outcome<Field> {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(point) = points.iter().find(|point| !point.0.is_finite()) {
            return Err(Problem::new(format!("{axis} is {}, but must be finite", point.0)));
        }
        if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Problem::new(format!("{axis} = {} occurs twice", number(pair[0].0))));
        }
        if points.is_empty() {
            return Err(Problem::new("a series needs at least one point"));
        }
        let (positions, values): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
        Ok(Field {
            name: name.into(),
            values: Array1::from(values).into_dyn(),
            coordinates: vec![Coordinate::new(axis, positions)],
            fixed: Vec::new(),
            unit: None,
        })
    }

    pub fn with_values(&self, name: String, values: ArrayD<f64>) -> Field {
        // Under another name, the values may be anything.
        let unit = self.unit.clone().map(|unit| if name == self.name { unit } else { String::new() });
        let mut coordinates = self.coordinates.clone();
        coordinates
            .iter_mut()
            .flat_map(|own| &mut own.cells)
            .filter(|_| name != self.name)
            .for_each(|cells| cells.bloch = None);
        Field { name, values, coordinates, fixed: self.fixed.clone(), unit }
    }

    pub fn fixed(&self, name: &str) -> Option<f64> {
        self.fixed.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn axis_names(&self) -> String {
        list(self.coordinates.iter().map(|coordinate| &coordinate.name), "and")
    }

    /// The error for a field whose axes do not suit this one's.
    pub fn other_axes(&self, other: &Field) -> Problem {
        let [own, others] = [self, other].map(Field::axis_names);
        Problem::new(format!("{} runs along {own}, but {} along {others}", self.name, other.name))
    }

    pub fn axis(&self, name: &str) -> Outcome<usize> {
        let missing =
            || Problem::new(format!("{} has no axis \"{name}\"; it runs along {}", self.name, self.axis_names()));
        self.coordinates.iter().position(|coordinate| coordinate.name == name).ok_or_else(missing)
    }

    pub fn require_same_points(&self, other: &Field) -> Outcome<()> {
        let alike = self.coordinates.len() == other.coordinates.len()
            && self.coordinates.iter().zip(&other.coordinates).all(|(a, b)| a.matches(b));
        if !alike {
            let message = format!("the fields lie on different points: {} and {}", self.extent(), other.extent());
            return Err(Problem::new(message)
                .help("`a.resample(b)` brings a to the points of b, and `a.error(b)` compares across grids"));
        }
        Ok(())
    }

    pub fn combine(&self, other: &Field, name: String, f: impl Fn(f64, f64) -> f64) -> Outcome<Field> {
        self.require_same_points(other)?;
        Ok(self.with_values(name, Zip::from(&self.values).and(&other.values).map_collect(|&a, &b| f(a, b))))
    }

    /// The field without one axis; `f` gives a number for each line along it.
    pub fn collapse(&self, axis: usize, f: impl Fn(ArrayView1<f64>) -> f64) -> Field {
        let mut result = self.with_values(self.name.clone(), self.values.map_axis(Axis(axis), f));
        result.coordinates.remove(axis);
        result
    }

    /// The field with one axis replaced; `f` gives each new line from the old one.
    pub fn remap(&self, axis: usize, coordinate: Coordinate, f: impl Fn(ArrayView1<f64>) -> Vec<f64>) -> Field {
        let mut shape = self.values.raw_dim();
        shape[axis] = coordinate.values.len();
        let mut result = self.with_values(self.name.clone(), ArrayD::zeros(shape));
        Zip::from(result.values.lanes_mut(Axis(axis)))
            .and(self.values.lanes(Axis(axis)))
            .for_each(|mut new, old| new.assign(&Array1::from(f(old))));
        result.coordinates[axis] = coordinate;
        result
    }

    /// The field at one index along an axis.
    pub fn pick(&self, axis: usize, index: usize) -> Field {
        let mut result = self.collapse(axis, |line| line[index]);
        result.fixed.push((self.coordinates[axis].name.clone(), self.coordinates[axis].values[index]));
        result
    }

    /// The field at one position along an axis, interpolated.
    pub fn cut(&self, axis: usize, position: f64) -> Outcome<Field> {
        let coordinate = &self.coordinates[axis];
        coordinate.require(position)?;
        let mut result = self.collapse(axis, |line| coordinate.read(line, position));
        result.fixed.push((coordinate.name.clone(), position));
        Ok(result)
    }

    /// The value at one position per axis, interpolated.
    pub fn at(&self, position: &[f64]) -> Outcome<f64> {
        if position.len() != self.coordinates.len() {
            return Err(Problem::new(format!(
                "{} runs along {}, so `at` takes {} of them, not {}",
                self.name,
                self.axis_names(),
                self.coordinates.len(),
                position.len()
            )));
        }
        self.coordinates.iter().zip(position).try_for_each(|(coordinate, &at)| coordinate.require(at))?;
        // Only the lines that a stencil can reach are interpolated.
        fn descend(values: ndarray::ArrayViewD<f64>, coordinates: &[Coordinate], position: &[f64]) -> f64 {
            let (coordinate, count) = (&coordinates[0], coordinates[0].values.len());
            let Ok(line) = values.view().into_dimensionality() else {
                let mut line = Array1::zeros(count);
                coordinate.near(position[0]).for_each(|index| {
                    line[index] = descend(values.index_axis(Axis(0), index), &coordinates[1..], &position[1..])
                });
                return coordinate.read(line.view(), position[0]);
            };
            coordinate.read(line, position[0])
        }
        Ok(descend(self.values.view(), &self.coordinates, position))
    }

    /// The part of the field with one coordinate in `[low, high]`.
    pub fn crop(&self, axis: usize, range: [f64; 2]) -> Outcome<Field> {
        let kept = self.coordinates[axis].within(range, &self.name)?;
        let mut result = self
            .with_values(self.name.clone(), self.values.slice_axis(Axis(axis), Slice::from(kept.clone())).to_owned());
        result.coordinates[axis] = self.coordinates[axis].part(kept);
        Ok(result)
    }

    /// A formula on these points, each moved by `shift` along the axes. Its x, y, z and t are the coordinates of those names.
    pub fn evaluate(&self, formula: &Formula, shift: &[f64], isa: Isa) -> Outcome<ArrayD<f64>> {
        let graph = &Graph::default();
        let names = [AXES[0], AXES[1], AXES[2], "t"];
        let mut base = [0.0; 4];
        let is_used = |&(slot, _): &(usize, &str)| formula.deps().meets(Deps::of(Var::OF_POINT[slot]));
        for (slot, name) in names.into_iter().enumerate().filter(is_used) {
            let (field, axes) = (&self.name, self.axis_names());
            let missing = || Problem::new(format!("the closure depends on {name}, but {field} runs along {axes}"));
            base[slot] = self.fixed(name).or(self.axis(name).ok().map(|_| 0.0)).ok_or_else(missing)?;
        }
        let slots: Vec<Option<usize>> =
            self.coordinates.iter().map(|coordinate| names.iter().position(|&name| name == coordinate.name)).collect();
        let place = |index: IxDyn| {
            let mut point = base;
            for (axis, slot) in slots.iter().enumerate() {
                slot.iter().for_each(|&slot| {
                    point[slot] = self.coordinates[axis].values[index.slice()[axis]] + shift.get(axis).unwrap_or(&0.0)
                });
            }
            point
        };
        let mut sampler = PointSampler::new(graph, &[graph.import(formula)], isa);
        let (mut values, mut batch) = (Vec::with_capacity(self.values.len()), Vec::new());
        let mut points = ndarray::indices(self.values.shape()).into_iter().map(place).peekable();
        while let Some([x, y, z, t]) = points.next() {
            batch.push([x, y, z]);
            if batch.len() == 4096 || points.peek().is_none_or(|next| next[3] != t) {
                sampler.sample(t, 0.0, &batch, |_, _, value| values.push(value));
                batch.clear();
            }
        }
        Ok(ArrayD::from_shape_vec(self.values.raw_dim(), values).expect("one value per point"))
    }

    pub(super) fn extent(&self) -> String {
        let describe = |coordinate: &Coordinate| {
            let [low, high] = coordinate.range().map(number);
            format!("{} in [{low}, {high}]", coordinate.name)
        };
        let shape: Vec<String> = self.values.shape().iter().map(usize::to_string).collect();
        format!("{} values over {}", shape.join(" × "), list(self.coordinates.iter().map(describe), "and"))
    }

    /// The unit of a coordinate; empty in normalised units.
    pub fn unit_of(&self, coordinate: &str) -> &'static str {
        if self.unit.is_some() { Units::of(coordinate) } else { "" }
    }

    /// The name with the fixed coordinates, such as "Ey at t = 5".
    pub fn title(&self) -> String {
        self.title_with(|_| true)
    }

    /// The same, with only some of its fixed coordinates.
    pub fn title_with(&self, is_named: impl Fn(&(String, f64)) -> bool) -> String {
        let fixed: Vec<String> = self
            .fixed
            .iter()
            .filter(|fixed| is_named(fixed))
            .map(|(name, value)| format!("{name} = {}", quantity(*value, self.unit_of(name))))
            .collect();
        if fixed.is_empty() { self.name.clone() } else { format!("{} at {}", self.name, fixed.join(", ")) }
    }

    /// The least and greatest finite value.
    pub fn bounds(&self) -> [f64; 2] {
        self.values
            .iter()
            .filter(|value| value.is_finite())
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &value| [low.min(value), high.max(value)])
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.bounds().map(number);
        write!(f, "{}: {}, from {low} to {high}", self.title(), self.extent())
    }
}
