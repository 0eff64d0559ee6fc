//! Finds the positions of an array's values in the arrays beside it.

use ndarray::{ArrayD, Axis};

use super::place::{Known, place};
use super::variables::{Variable, called, listing};
use crate::files::table::choices::{Choices, Column};
use crate::files::table::data::{Data, NAMES, slot};
use crate::model::{Outcome, Problem};
use crate::text::list;

/// The axis along which an array such as `meshgrid`'s varies, and its values there, if it varies along no other.
pub fn along_one_axis(array: &ArrayD<f64>) -> Option<(usize, Vec<f64>)> {
    (0..array.ndim()).filter(|&axis| array.shape()[axis] > 1).find_map(|axis| {
        let mut lanes = array.lanes(Axis(axis)).into_iter();
        let first = lanes.next()?;
        (first[0] != first[1] && lanes.all(|lane| lane == first)).then(|| (axis, first.to_vec()))
    })
}

/// An array whose axes are being found.
pub struct Chosen<'a, V> {
    pub variable: &'a V,
    pub values: ArrayD<f64>,
    pub known: Vec<Known>,
    /// The arrays that may hold its positions, the nearest first.
    neighbours: Vec<&'a V>,
}

impl<'a, V: Variable> Chosen<'a, V> {
    pub fn read(variable: &'a V, mut neighbours: Vec<&'a V>, choices: &Choices) -> Outcome<Self> {
        let values = variable.values(choices.missing)?;
        neighbours.retain(|other| !other.is_same(variable));
        Ok(Chosen { variable, known: vec![Known::default(); values.ndim()], values, neighbours })
    }

    pub fn neighbour(&self, name: &str) -> Option<&'a V> {
        let named = self.neighbours.iter().copied().filter(|other| other.name().eq_ignore_ascii_case(name));
        named.min_by_key(|other| other.rank() == 0)
    }

    /// Takes the positions that are still unknown from other arrays.
    pub fn into_data(mut self, all: &'a [V], choices: &Choices) -> Outcome<Data> {
        let (mut choices, mut doubt) = (choices.clone(), None);
        if matches!(choices.against[..], [Column::Named(_), ..]) {
            let named = choices.against.iter().map(|wanted| self.named(all, wanted)).collect::<Outcome<Vec<_>>>()?;
            doubt = self.fit_named(&named, &choices)?;
            choices.against.clear();
        } else {
            self.match_names()?;
            if self.known.iter().all(|axis| axis.positions.is_none()) {
                doubt = self.guess(&choices)?;
            }
        }
        Ok(place(self.variable.name(), self.values, self.known, &choices)?.doubting(doubt))
    }

    fn named(&self, all: &'a [V], wanted: &Column) -> Outcome<&'a V> {
        let (found, name) = match wanted {
            Column::Named(name) => {
                let near = self.neighbours.iter().copied().find(|other| other.name() == name);
                (near.or(called(all, name).first().copied()), name.clone())
            }
            Column::Numbered(number) => (None, number.to_string()),
        };
        let unknown = || Problem::new(format!("it has no dataset \"{name}\"")).help(format!("it has {}", listing(all)));
        found.ok_or_else(|| unknown().about("against"))
    }

    /// An axis that the file calls y takes its positions from an array y. One without a name takes the array that is left.
    fn match_names(&mut self) -> Outcome<()> {
        let taken: Vec<usize> = self.known.iter().filter_map(Known::slot).collect();
        for axis in 0..self.known.len() {
            let mut found: Vec<&V> = match &self.known[axis] {
                Known { name: Some(name), positions: None } => {
                    self.neighbour(name).or_else(|| self.neighbour(NAMES[slot(name)?])).into_iter().collect()
                }
                Known { name: None, .. } if !taken.is_empty() => {
                    let left = (0..NAMES.len()).filter(|index| !taken.contains(index));
                    left.filter_map(|index| self.neighbour(NAMES[index])).collect()
                }
                _ => continue,
            };
            found.retain(|one| one.rank() == 1 && one.shape().contains(&self.values.shape()[axis]));
            if let [vector] = found[..] {
                let name = self.known[axis].name.as_deref().unwrap_or(vector.name());
                self.known[axis] = Known::new(name, vector.values(None)?.into_iter().collect());
            }
        }
        Ok(())
    }

    /// Tries the arrays called x, y, z and t.
    fn guess(&mut self, choices: &Choices) -> Outcome<Option<Problem>> {
        let near: Vec<&V> = NAMES.into_iter().filter_map(|name| self.neighbour(name)).collect();
        let vectors: Vec<&V> = near.iter().copied().filter(|other| other.rank() == 1).collect();
        if vectors.is_empty() && !choices.has_positions() {
            self.fit_meshes(&near);
        } else if self.known.iter().any(|axis| axis.slot().is_none()) {
            return self.fit_vectors(&vectors, choices);
        }
        Ok(None)
    }

    fn fit_named(&mut self, named: &[&V], choices: &Choices) -> Outcome<Option<Problem>> {
        let labels: Vec<Option<usize>> = self.known.iter().map(Known::slot).collect();
        self.known.fill(Known::default());
        let mut doubt = None;
        if named.iter().all(|one| one.rank() == 1) {
            // The axes are x, y and z in the order of `against`, whatever their arrays are called.
            let order = choices.order.clone().or_else(|| labels.iter().map(|&label| Some(NAMES[label?])).collect());
            doubt = self.fit_vectors(named, &Choices { order, ..Choices::default() })?;
        } else {
            self.fit_meshes(named);
        }
        let is_placed = |(axis, &size): (&Known, &usize)| size == 1 || axis.positions.is_some();
        if !self.known.iter().zip(self.values.shape()).all(is_placed) {
            let shapes = list(named.iter().map(|one| format!("{} of shape {:?}", one.path(), one.shape())), "and");
            let message = format!("{shapes} cannot place an array of shape {:?}", self.values.shape());
            return Err(Problem::new(message).help("name one dataset for each axis").about("against"));
        }
        let argument = |axis: &Known| named.iter().position(|one| axis.name.as_deref() == Some(one.name()));
        if choices.order.is_none() && named.len() > 1 {
            self.known.iter_mut().for_each(|axis| axis.name = argument(axis).map(|index| NAMES[index.min(3)].into()));
        }
        Ok(doubt)
    }

    /// Uses those arrays that have the shape of the values and vary along one axis.
    fn fit_meshes(&mut self, meshes: &[&V]) {
        for mesh in meshes.iter().filter(|mesh| mesh.shape() == self.values.shape()) {
            if let Some((axis, positions)) = mesh.values(None).ok().as_ref().and_then(along_one_axis) {
                self.known[axis] = Known::new(mesh.name(), positions);
            }
        }
    }

    /// Puts one vector on each axis: as `order` says, else in their own order or, if only that fits, the reverse.
    fn fit_vectors(&mut self, vectors: &[&V], choices: &Choices) -> Outcome<Option<Problem>> {
        let shape = self.values.shape();
        let long: Vec<usize> = (0..shape.len()).filter(|&axis| shape[axis] != 1).collect();
        let fits = |order: &[usize]| {
            long.iter()
                .map(|&axis| shape[axis])
                .eq(order.iter().map(|&index| vectors[index].shape().iter().product::<usize>()))
        };
        let mut order: Vec<usize> = (0..vectors.len()).collect();
        let reverse: Vec<usize> = order.iter().rev().copied().collect();
        let is_open =
            choices.order.is_none() && !choices.has_positions() && order.len() > 1 && fits(&order) && fits(&reverse);
        match &choices.order {
            Some(given) => order.sort_by_key(|&index| given.find(NAMES[vectors[index].axis().unwrap_or(index.min(3))])),
            None if !fits(&order) => order = reverse,
            None => {}
        }
        if fits(&order) {
            for (&axis, &index) in long.iter().zip(&order) {
                self.known[axis] =
                    Known::new(vectors[index].name(), vectors[index].values(None)?.into_iter().collect());
            }
        }
        Ok((is_open && self.values != self.values.t()).then(|| self.either_way(vectors)))
    }

    fn either_way(&self, vectors: &[&V]) -> Problem {
        let letters = vectors.iter().enumerate().map(|(index, one)| NAMES[one.axis().unwrap_or(index.min(3))]);
        let (forward, backward): (String, String) = (letters.clone().collect(), letters.rev().collect());
        let (name, indices) =
            (self.variable.name(), vectors.iter().map(|one| one.name()).collect::<Vec<_>>().join(", "));
        Problem::new(format!("{name} is read as {name}[{indices}], but its shape fits the reverse too"))
            .help(format!("say `order: \"{forward}\"`, or `order: \"{backward}\"` for an image or a `meshgrid`"))
    }
}
