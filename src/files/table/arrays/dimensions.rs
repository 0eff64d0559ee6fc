//! What an HDF5 or netCDF dataset says about its axes: by dimension scales, labels and auxiliary coordinates.

use hdf5::Dataset;

use super::chosen::{Chosen, along_one_axis};
use super::links::{Link, identity};
use super::place::Known;
use super::variables::Variable;
use crate::files::hdf;
use crate::files::table::data::{NAMES, slot};
use crate::model::Outcome;

/// The variables that netCDF's attribute `coordinates` lists.
pub fn auxiliary_names(dataset: &Dataset) -> Vec<String> {
    let names = hdf::words(dataset, "coordinates").unwrap_or_default();
    names.split_whitespace().map(|path| path.rsplit('/').next().unwrap_or(path).into()).collect()
}

pub fn describe_axes(chosen: &mut Chosen<Link>, dataset: &Dataset) -> Outcome<()> {
    for axis in 0..chosen.known.len() {
        chosen.known[axis] = dimension(dataset, axis)?;
    }
    // Of several coordinates along an axis, one that is called like x counts first.
    let mut names = auxiliary_names(dataset);
    names.extend(NAMES.map(String::from));
    let mut found: Vec<(usize, &Link, Vec<f64>)> = Vec::new();
    for link in names.iter().filter_map(|name| chosen.neighbour(name)) {
        if let Some((axis, positions)) = coordinate(link, dataset)
            && !found.iter().any(|other| other.1.is_same(link))
        {
            found.push((axis, link, positions));
        }
    }
    for (axis, known) in chosen.known.iter_mut().enumerate().filter(|entry| entry.1.positions.is_none()) {
        let mut along: Vec<_> = found.iter().filter(|entry| entry.0 == axis).collect();
        if along.iter().any(|entry| slot(entry.1.name()).is_some()) {
            along.retain(|entry| slot(entry.1.name()).is_some());
        }
        if let [(_, link, positions)] = along[..] {
            known.name = plainest([known.name.take().filter(|name| slot(name).is_some()), Some(link.name().into())]);
            known.positions = Some(positions.clone());
        }
    }
    Ok(())
}

/// The first name that is one of x, y, z and t, or else the first.
fn plainest<const N: usize>(names: [Option<String>; N]) -> Option<String> {
    names.into_iter().flatten().min_by_key(|name| slot(name).is_none())
}

/// An axis by its scale and its label.
fn dimension(dataset: &Dataset, axis: usize) -> Outcome<Known> {
    let label = hdf::label(dataset, axis);
    let Some(scale) = hdf::scales(dataset, axis).into_iter().next() else {
        return Ok(Known { name: label, positions: None });
    };
    let title = hdf::words(&scale, "NAME").filter(|title| slot(title).is_some());
    let scale = Link::new(&scale.name(), Ok(scale));
    let positions = (scale.rank() == 1).then(|| scale.values(None)).transpose()?;
    // A dimension without positions is often called after its length, as "nx".
    let letter = scale.name().strip_prefix(['n', 'N']).filter(|rest| positions.is_none() && slot(rest).is_some());
    let name = plainest([Some(scale.name().into()), label, title, letter.map(String::from)]);
    Ok(Known { name, positions: positions.map(|values| values.into_iter().collect()) })
}

/// The axis of `dataset` along which another variable varies, and its values there.
fn coordinate(link: &Link, dataset: &Dataset) -> Option<(usize, Vec<f64>)> {
    let other = link.dataset.as_ref().ok().filter(|other| other.size() <= dataset.size())?;
    let scale = |owner: &Dataset, axis| hdf::scales(owner, axis).first().and_then(|scale| identity(scale));
    let shared = |own: usize| {
        let (wanted, label) = (scale(other, own), hdf::label(other, own));
        let is_shared = |&axis: &usize| {
            (wanted.is_some() && scale(dataset, axis) == wanted)
                || (label.is_some() && hdf::label(dataset, axis) == label)
        };
        (0..dataset.ndim()).find(is_shared)
    };
    let axes = (0..other.ndim()).map(shared).collect::<Option<Vec<usize>>>()?;
    let (own, positions) = along_one_axis(&link.values(None).ok()?)?;
    Some((axes[own], positions))
}
