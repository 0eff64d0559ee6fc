//! HDF5 files, which netCDF-4 and MATLAB's version 7.3 are too.

use std::path::Path;

use hdf5::OpenMode;

use super::chosen::Chosen;
use super::dimensions::{auxiliary_names, describe_axes};
use super::links::{Link, all_links, explain, links_at_home};
use super::variables::{Variable, candidates, choose};
use crate::files::hdf;
use crate::files::table::choices::Choices;
use crate::files::table::data::{Data, NAMES};
use crate::model::{Outcome, Problem};

pub fn read_hdf5(path: &Path, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["decimal", "layout"], "an HDF5 file")?;
    let file = hdf::open(path, OpenMode::Read).map_err(|error| explain("it", None, &error))?;
    let mut all = all_links(&file);
    // A path may lead further than the listing goes.
    if let Some(name) = &choices.dataset
        && let Ok(dataset) = file.dataset(name)
    {
        all.retain(|link| link.path() != name.trim_start_matches('/'));
        all.push(Link::new(name, Ok(dataset)));
    }
    let auxiliary: Vec<String> = all.iter().flat_map(|link| &link.dataset).flat_map(auxiliary_names).collect();
    all.iter_mut().for_each(|link| link.is_scale |= auxiliary.iter().any(|name| name == link.name()));

    // What cannot be opened may be the array that is meant.
    let closed = all.iter().find_map(|link| link.dataset.clone().err()).filter(|_| choices.dataset.is_none());
    if let Some(problem) = closed.clone().filter(|_| candidates(&all, choices).iter().all(|link| link.axis().is_some()))
    {
        return Err(problem);
    }
    let link = choose(&all, choices)?;
    let dataset = link.dataset.as_ref().map_err(Problem::clone)?;
    let [home, home_root] = links_at_home(dataset, hdf::link_target(&file, link.path()));
    let within = |folder| all.iter().filter(move |other| other.folder() == folder);
    let beside = within(link.folder()).filter(|_| !link.folder().is_empty());
    let beside_other_names = all.iter().filter(|other| other.is_same(link)).flat_map(|other| within(other.folder()));
    let neighbours = beside.chain(&home).chain(within("")).chain(&home_root).chain(beside_other_names);
    let mut chosen = Chosen::read(link, neighbours.collect(), choices)?;
    describe_axes(&mut chosen, dataset)?;

    let closed_axis = NAMES.into_iter().find_map(|name| chosen.neighbour(name)?.dataset.clone().err());
    let doubt = closed.map(|problem| {
        Problem::new(format!("\"{}\" is read, since {}", link.path(), problem.message))
            .help("say which is meant with `dataset`")
    });
    match (chosen.into_data(&all, choices), closed_axis) {
        (Err(_), Some(problem)) if !choices.has_positions() => Err(problem),
        (data, _) => Ok(data?.doubting(doubt)),
    }
}
