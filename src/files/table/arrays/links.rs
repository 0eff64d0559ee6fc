//! The datasets of an HDF5 file under every name that leads to them, through hard, soft and external links.

use std::path::Path;

use hdf5::{Dataset, Group, Location, LocationToken, LocationType};
use ndarray::ArrayD;

use super::packing::unpack;
use super::place::check_size;
use super::variables::Variable;
use crate::files::hdf;
use crate::model::{Outcome, Problem};

const DEEPEST_GROUP: usize = 8;
const MOST_LINKS: usize = 10_000;

/// The file of an object, and its address there.
pub type Identity = (u64, LocationToken);

pub fn identity(object: &Location) -> Option<Identity> {
    object.loc_info().ok().map(|info| (info.fileno, info.token))
}

pub struct Link {
    path: String,
    /// Or why it cannot be opened.
    pub dataset: Outcome<Dataset>,
    identity: Option<Identity>,
    shape: Vec<usize>,
    pub is_scale: bool,
}

/// Why HDF5 cannot open `what`, which may be a link to `target`.
pub fn explain(what: &str, target: Option<String>, error: &hdf5::Error) -> Problem {
    let cause = hdf::cause(error);
    let says = |words: &[&str]| words.iter().any(|word| cause.contains(word));
    if says(&["bad version", "version number", "unknown datatype class"]) {
        Problem::new(format!("{what} is stored in a newer layout than HDF5 1.14, which this program reads"))
            .help("write it without `libver=\"latest\"`, or without compression")
    } else if says(&["already open for write"]) {
        Problem::new(format!("{what} is marked as open for writing"))
            .help("close it in the program that writes it; after a crash, `h5clear -s` removes the mark")
    } else if let Some(target) = target {
        Problem::new(format!("{what} is a link to \"{target}\", where it finds nothing to open"))
            .help("keep linked files together, and what they link to under its name")
    } else {
        Problem::new(format!("{what} is cut short or damaged"))
    }
}

impl Link {
    pub fn new(path: &str, dataset: Outcome<Dataset>) -> Link {
        // netCDF renames a variable that is called like a dimension but is not its coordinate.
        let path = path.trim_start_matches('/').replace("_nc4_non_coord_", "");

        let mut link = Link { path, identity: None, shape: Vec::new(), is_scale: false, dataset };
        if let Ok(dataset) = &link.dataset {
            link.identity = identity(dataset);
            link.is_scale = hdf::words(dataset, "CLASS").is_some_and(|class| class == "DIMENSION_SCALE");
            // MATLAB stores texts as numbers, the shape of an empty array as its values, and all shapes reversed.
            let class = hdf::words(dataset, "MATLAB_class");
            if !matches!(class.as_deref(), Some("char" | "cell")) && dataset.attr("MATLAB_empty").is_err() {
                link.shape = dataset.shape();
            }
            if class.is_some() {
                link.shape.reverse();
            }
            // A netCDF dimension without a variable has a scale that was never written.
            if link.is_scale && dataset.storage_size() == 0 {
                link.shape.clear();
            }
        }
        link
    }
}

/// Lists a group, and `depth` levels of groups below it. `above` holds the groups on the way, which ends a circle.
fn walk(group: &Group, folder: &str, depth: usize, above: &[Option<Identity>], found: &mut Vec<Link>) {
    let above = [above, &[identity(group)]].concat();
    let names = group.member_names().unwrap_or_else(|error| {
        found.push(Link::new(folder, Err(explain(&format!("the group \"{folder}/\""), None, &error))));
        Vec::new()
    });
    // MATLAB keeps its own books in "#refs#" and "#subsystem#".
    for name in names.iter().filter(|name| !(folder.is_empty() && name.starts_with('#') && name.ends_with('#'))) {
        let path = format!("{folder}/{name}");
        match group.group(name) {
            Ok(inner) if depth > 0 && found.len() < MOST_LINKS && !above.contains(&identity(&inner)) => {
                walk(&inner, &path, depth - 1, &above, found);
            }
            Ok(_) => {}
            Err(_) if group.loc_type_by_name(name).is_ok_and(|kind| kind == LocationType::NamedDatatype) => {}
            Err(_) => {
                let closed = |error| explain(&format!("\"{}\"", &path[1..]), hdf::link_target(group, name), &error);
                found.push(Link::new(&path, group.dataset(name).map_err(closed)));
            }
        }
    }
}

pub fn all_links(root: &Group) -> Vec<Link> {
    let mut found = Vec::new();
    walk(root, "", DEEPEST_GROUP, &[], &mut found);
    found.sort_by(|a, b| a.path.cmp(&b.path));
    found
}

/// The datasets in the group in which a dataset really lies, and those at the root of its file.
/// `target` is what a soft link to it names.
pub fn links_at_home(dataset: &Dataset, target: Option<String>) -> [Vec<Link>; 2] {
    let members = |folder: &str| {
        let mut found = Vec::new();
        if let Ok(group) = dataset.file().and_then(|file| file.group(&format!("{folder}/"))) {
            walk(&group, folder, 0, &[], &mut found);
        }
        found
    };
    let own_path = dataset.loc_info().and_then(|info| dataset.open_by_token(info.token)).map(|object| object.name());
    let is_it = |path: &String| {
        dataset.file().and_then(|file| file.dataset(path)).is_ok_and(|found| identity(&found) == identity(dataset))
    };
    [
        members(
            target.filter(is_it).or(own_path.ok()).unwrap_or_default().rsplit_once('/').map_or("", |parts| parts.0),
        ),
        members(""),
    ]
}

/// HDF5 fills the parts of a virtual dataset whose files are gone, without an error.
fn check_sources(dataset: &Dataset, path: &str) -> Outcome<()> {
    let beside = |name: &str| Path::new(&dataset.filename()).with_file_name(name);
    let is_lost = |name: &String| !name.contains('%') && !Path::new(name).exists() && !beside(name).exists();
    hdf::source_files(dataset).into_iter().find(is_lost).map_or(Ok(()), |name| {
        Err(Problem::new(format!("\"{path}\" takes its values from \"{name}\", which is not there"))
            .help("keep the linked files together, under their names"))
    })
}

impl Variable for Link {
    fn path(&self) -> &str {
        &self.path
    }

    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn is_scale(&self) -> bool {
        self.is_scale
    }

    fn is_same(&self, other: &Link) -> bool {
        if self.identity.is_some() { self.identity == other.identity } else { self.path == other.path }
    }

    fn values(&self, missing: Option<f64>) -> Outcome<ArrayD<f64>> {
        let (dataset, path) = (self.dataset.as_ref().map_err(Problem::clone)?, &self.path);
        if self.shape.is_empty() {
            return Err(Problem::new(format!("\"{path}\" is not an array of numbers")));
        }
        check_size(&self.shape)?;
        check_sources(dataset, path)?;
        let unreadable = |error| match hdf::cause(&error) {
            cause if cause.contains("plugin") || cause.contains("not registered") => {
                Problem::new(format!("\"{path}\" is compressed in an unknown way"))
                    .help("save it with gzip, or without compression")
            }
            cause => Problem::new(format!("\"{path}\" cannot be read as real numbers: {cause}")),
        };
        let values = unpack(dataset, self.name(), dataset.read_dyn().map_err(unreadable)?, missing)?;
        Ok(if dataset.attr("MATLAB_class").is_ok() { values.reversed_axes() } else { values })
    }
}
