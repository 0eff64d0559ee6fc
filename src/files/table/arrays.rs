//! Arrays in `.npy` and HDF5 files, and the positions of their values.

use std::path::Path;

use hdf5::{Dataset, Group, OpenMode};
use ndarray::{ArrayD, Axis, IxDyn, ShapeBuilder};

use super::catalogue::Catalogue;
use super::{Choices, Data, MOST_VALUES, Positions};
use crate::files::hdf;
use crate::model::{AXES, Outcome, Problem};
use crate::solver::Hardware;
use crate::text::{bytes, list};

/// The order in which `at` takes the axes that have these names.
const NAMES: [&str; 4] = ["x", "y", "z", "t"];
const DEEPEST_GROUP: usize = 8;

/// What a file says about one axis of an array.
type Known = Option<(String, Vec<f64>)>;

fn check_size(shape: &[usize]) -> Outcome<()> {
    let count: f64 = shape.iter().map(|&size| size as f64).product();
    if count > MOST_VALUES as f64 {
        return Err(Problem::new(format!("its array of shape {shape:?} has more than {MOST_VALUES} values")));
    }
    match Hardware::memory().filter(|&memory| 24.0 * count > memory) {
        Some(memory) => Err(Problem::new(format!(
            "its array needs about {} of memory, and there is {}",
            bytes(24.0 * count),
            bytes(memory)
        ))),
        None => Ok(()),
    }
}

/// `start` is the beginning of the file.
pub fn read_npy(path: &Path, start: &[u8], choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["decimal", "dataset"], "a .npy file")?;
    let not_real = || {
        Problem::new("its array holds neither integers nor real numbers of 32 or 64 bits")
            .help("save the real part, as float32 or float64")
    };
    // The header of a plain array is one short line without nested brackets; others can take very long to parse.
    let header = start.get(10..).unwrap_or_default().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let length = start.get(8..10).map_or(0, |bytes| usize::from(u16::from_le_bytes([bytes[0], bytes[1]])));
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(not_real());
    }
    if !(length..=length + 2).contains(&header.len()) || (start[6] > 1 && !header.starts_with(&[0, 0])) {
        return Err(Problem::new("its header is damaged"));
    }
    let damaged = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::UnexpectedEof => Problem::new("it is cut short"),
        _ => Problem::new(format!("it is damaged: {}", error.to_string().lines().next().unwrap_or(""))),
    };
    let mut reader = std::io::BufReader::new(std::fs::File::open(path).map_err(damaged)?);
    let header = npyz::NpyHeader::from_reader(&mut reader).map_err(damaged)?;
    let shape: Vec<usize> = header.shape().iter().map(|&size| size as usize).collect();
    check_size(&shape)?;
    let (column_major, file) = (header.order() == npyz::Order::Fortran, npyz::NpyFile::with_header(header, reader));
    macro_rules! read_as {
        ($file:expr, $type:ty $(, $others:ty)*) => {
            match $file.try_data::<$type>() {
                Ok(values) => values.map(|value| value.map(|value| value as f64)).collect::<Result<Vec<f64>, _>>().map_err(damaged),
                Err(_file) => read_as!(_file $(, $others)*),
            }
        };
        ($file:expr) => { Err(not_real()) };
    }
    let values = read_as!(file, f64, f32, i64, i32, i16, i8, u64, u32, u16, u8)?;
    let values = ArrayD::from_shape_vec(IxDyn(&shape).set_f(column_major), values)
        .map_err(|_| Problem::new("it is cut short"))?;
    place("value", values, vec![None; shape.len()], choices)
}

fn datasets(group: &Group, depth: usize, found: &mut Vec<Dataset>) -> hdf5::Result<()> {
    found.extend(group.datasets()?);
    for inner in group.groups()?.iter().filter(|inner| depth < DEEPEST_GROUP && !inner.name().starts_with("/#")) {
        if found.len() < 10_000 {
            datasets(inner, depth + 1, found)?;
        }
    }
    Ok(())
}

fn base_name(dataset: &Dataset) -> String {
    dataset.name().rsplit('/').next().unwrap_or("").into()
}

fn rank(dataset: &Dataset) -> usize {
    dataset.shape().iter().filter(|&&size| size != 1).count()
}

fn is_coordinate(dataset: &Dataset) -> bool {
    rank(dataset) <= 1 && (NAMES.contains(&base_name(dataset).to_lowercase().as_str()) || dataset.attr("CLASS").is_ok())
}

/// With the `scale_factor` and `add_offset` of netCDF applied, and its `_FillValue` as NaN.
fn real_values(dataset: &Dataset) -> Outcome<ArrayD<f64>> {
    check_size(&dataset.shape())?;
    let unreadable = |error| match hdf::cause(&error) {
        cause if cause.contains("plugin") || cause.contains("not registered") => {
            Problem::new(format!("{} is compressed in an unknown way", dataset.name()))
                .help("save it with gzip, or without compression")
        }
        cause => Problem::new(format!("{} cannot be read as real numbers: {cause}", dataset.name())),
    };
    let attribute = |name| dataset.attr(name).and_then(|attribute| attribute.read_raw::<f64>()).ok()?.first().copied();
    let [scale, offset, fill] = ["scale_factor", "add_offset", "_FillValue"].map(attribute);
    let unpack =
        |value| if Some(value) == fill { f64::NAN } else { value * scale.unwrap_or(1.0) + offset.unwrap_or(0.0) };
    let values = dataset.read_dyn::<f64>().map_err(unreadable)?.mapv_into(unpack);
    Ok(if dataset.attr("MATLAB_class").is_ok() { values.reversed_axes() } else { values })
}

pub fn read_hdf5(path: &Path, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["decimal"], "an HDF5 file")?;
    let mut all = Vec::new();
    let file = hdf::open(path, OpenMode::Read).and_then(|file| datasets(&file, 0, &mut all).map(|()| file));
    let _file = file.map_err(|_| Problem::new("it is cut short or damaged"))?;
    all.sort_by_cached_key(|dataset| dataset.name());
    let (coordinates, mut arrays): (Vec<&Dataset>, Vec<&Dataset>) =
        all.iter().partition(|dataset| is_coordinate(dataset));
    arrays.retain(|dataset| rank(dataset) > 0);
    let listing =
        list(arrays.iter().take(20).map(|dataset| format!("\"{}\"", dataset.name().trim_start_matches('/'))), "and");
    let highest =
        arrays.iter().map(|dataset| rank(dataset)).max().ok_or_else(|| Problem::new("it holds no array of values"))?;
    arrays.retain(|dataset| match &choices.dataset {
        Some(name) => {
            dataset.name().trim_start_matches('/') == name.trim_start_matches('/') || base_name(dataset) == *name
        }
        None => rank(dataset) == highest,
    });
    let dataset = match (&arrays[..], &choices.dataset) {
        (&[dataset], _) => dataset,
        ([], Some(name)) => {
            return Err(Problem::new(format!("it has no dataset \"{name}\""))
                .help(format!("it has {listing}"))
                .about("dataset"));
        }
        _ => {
            return Err(Problem::new("it has more than one dataset")
                .help(format!("choose one with `dataset`; it has {listing}")));
        }
    };
    let values = real_values(dataset)?;
    let read = |scale: &Dataset| Ok((base_name(scale), real_values(scale)?.into_iter().collect::<Vec<f64>>()));
    // netCDF marks an axis without positions by a scale that says so in its name.
    let has_positions = |scale: &Dataset| scale.storage_size() > 0;
    let attached =
        |axis: usize| coordinates.iter().find(|scale| hdf::is_scale_of(dataset, scale, axis) && has_positions(scale));
    let mut known = (0..values.ndim())
        .map(|axis| attached(axis).map(|scale| read(scale)).transpose())
        .collect::<Outcome<Vec<Known>>>()?;
    if known.iter().all(Option::is_none) {
        // Datasets called x, y, z and t beside the array, in that order or, if only that fits, the reverse.
        let folder = dataset.name().rsplit_once('/').map_or(String::new(), |parts| parts.0.into());
        let beside = |name: &str| {
            let is_at = |scale: &&&Dataset, folder: &str| {
                scale.name().eq_ignore_ascii_case(&format!("{folder}/{name}")) && has_positions(scale)
            };
            coordinates
                .iter()
                .find(|scale| is_at(scale, &folder))
                .or_else(|| coordinates.iter().find(|scale| is_at(scale, "")))
        };
        let mut found = NAMES
            .into_iter()
            .filter_map(beside)
            .filter(|scale| rank(scale) == 1)
            .map(|scale| read(scale))
            .collect::<Outcome<Vec<_>>>()?;
        let long: Vec<usize> = (0..values.ndim()).filter(|&axis| values.shape()[axis] != 1).collect();
        let fit = |found: &[(String, Vec<f64>)]| {
            long.iter().map(|&axis| values.shape()[axis]).eq(found.iter().map(|axis| axis.1.len()))
        };
        match &choices.order {
            Some(order) => found.sort_by_key(|axis| order.find(&axis.0.to_lowercase())),
            None if !fit(&found) => found.reverse(),
            None => {}
        }
        if fit(&found) {
            long.iter().zip(found).for_each(|(&axis, found)| known[axis] = Some(found));
        }
    }
    place(&base_name(dataset), values, known, choices)
}

/// Gives each axis of an array its name and positions, and sorts the axes.
fn place(name: &str, mut values: ArrayD<f64>, mut known: Vec<Known>, choices: &Choices) -> Outcome<Data> {
    while let Some(axis) = values.shape().iter().position(|&size| size == 1) {
        values = values.remove_axis(Axis(axis));
        known.remove(axis);
    }
    let (shape, by_index) = (values.shape().to_vec(), |index| format!("index {index}"));
    if !(1..=3).contains(&shape.len()) || values.is_empty() {
        return Err(Problem::new(format!(
            "its array has the shape {shape:?}, but a table has one to three axes of two or more values"
        )));
    }
    let unplaced = known.iter().all(Option::is_none) && choices.positions.iter().all(Option::is_none);
    if shape.len() == 2 && unplaced && (shape.contains(&2) || choices.column.is_some()) {
        choices.refuse(&["order"], "an array of columns")?;
        let across = Axis(usize::from(shape[1] <= shape[0]));
        let chosen =
            Catalogue { numeric: (0..values.len_of(across)).collect(), headers: Vec::new() }.choose(choices)?;
        let [positions, values] = chosen.map(|column| values.index_axis(across, column).to_owned());
        return Data { name: name.into(), axes: vec![("x".into(), positions.into_iter().collect())], values }
            .checked(by_index);
    }
    choices.refuse(&["column", "against"], "an array on a grid")?;
    let names: Vec<String> = match &choices.order {
        Some(order) => order.chars().map(String::from).collect(),
        None => (0..shape.len())
            .map(|axis| known[axis].as_ref().map_or(AXES[axis].into(), |known| known.0.clone()))
            .collect(),
    };
    // A unit may follow the name, as in "y_um".
    let slot = |name: &String| {
        let word = name.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or("").to_lowercase();
        NAMES.iter().position(|known| word == *known || (word == "time" && *known == "t"))
    };
    let contradicts = |axis: usize| {
        known[axis].as_ref().and_then(|known| slot(&known.0)).is_some_and(|own| Some(own) != slot(&names[axis]))
    };
    let is_faulty =
        |axis: usize| slot(&names[axis]).is_none() || names[..axis].contains(&names[axis]) || contradicts(axis);
    if choices.order.is_some() && (names.len() != shape.len() || (0..shape.len()).any(is_faulty)) {
        let message = format!(
            "`order` must name each of the array's {} axes once, as the file does if it names them",
            shape.len()
        );
        return Err(Problem::new(message).help("for example \"yx\"").about("order"));
    }
    let mut order: Vec<usize> = (0..shape.len()).collect();
    if names.iter().all(|name| slot(name).is_some()) {
        order.sort_by_key(|&axis| slot(&names[axis]));
    }
    choices.refuse(&AXES[shape.len()..], &format!("an array of shape {shape:?}"))?;
    let axis = |(rank, &axis): (usize, &usize)| {
        let (count, option) = (shape[axis], AXES[rank]);
        let positions = match (&choices.positions[rank], &known[axis]) {
            (Some(Positions::Between(first, last)), _) => {
                (0..count).map(|index| first + (last - first) * (index as f64 / (count - 1) as f64)).collect()
            }
            (Some(Positions::Listed(positions)), _) | (None, Some((_, positions))) => positions.clone(),
            (None, None) => {
                let message = format!(
                    "it does not say where the {count} values along {option} of its array of shape {shape:?} lie"
                );
                return Err(
                    Problem::new(message).help(format!("give `{option}: [first, last]`, or a list of the positions"))
                );
            }
        };
        if positions.len() != count {
            let message = format!(
                "there are {} positions along {option}, but its array of shape {shape:?} has {count} values there",
                positions.len()
            );
            return Err(Problem::new(message).help("`order` names the array's axes, such as \"yx\"").about(option));
        }
        Ok((names[axis].clone(), positions))
    };
    let axes = order.iter().enumerate().map(axis).collect::<Outcome<_>>()?;
    Data { name: name.into(), axes, values: values.permuted_axes(order) }.checked(by_index)
}
