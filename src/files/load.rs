//! Reads result files back.

use std::path::Path;

use hdf5::{File, LocationType};
use ndarray::{Axis, Slice};

use super::hdf;
use super::text::cannot_read;
use crate::analysis::{Cells, Coordinate, Field, Frames, field_named, whole_of};
use crate::model::{AXES, Outcome};
use crate::solver::Hardware;
use crate::text::bytes;

pub fn load(path: &Path) -> Outcome<Frames> {
    read(&hdf::open_own(path, hdf::Kind::Result)?).map_err(|error| cannot_read(path, hdf::cause(&error)))
}

fn read(file: &File) -> hdf5::Result<Frames> {
    // By name: the crate's own listing ends at the first link that it cannot follow, without a word.
    let members = file.member_names()?.into_iter().map(|name| (file.loc_type_by_name(&name), name));
    let names = members.filter(|member| matches!(member.0, Ok(LocationType::Dataset)));
    let datasets = names.map(|(_, name)| file.dataset(&name)).collect::<hdf5::Result<Vec<_>>>()?;
    let needed = 8.0
        * datasets.iter().map(|dataset| dataset.shape().iter().map(|&size| size as f64).product::<f64>()).sum::<f64>();
    if Hardware::memory().is_some_and(|memory| needed > 0.5 * memory) {
        return Err(format!(
            "its {} do not fit in memory; open it with xarray, which reads only what is asked for",
            bytes(needed)
        )
        .into());
    }
    let times: Vec<f64> = file.dataset("t")?.read_raw()?;
    let averaged = hdf::text(file, "unknowns").is_ok_and(|unknowns| unknowns == "averages");
    let si = hdf::text(file, "unit_system")? == "si";
    let fixed: Vec<(String, f64)> = AXES
        .into_iter()
        .filter_map(|name| Some((name.into(), hdf::value(file, &format!("slice_{name}")).ok()?)))
        .collect();
    let mut coordinates = vec![Coordinate::new("t", times.clone())];
    for name in AXES.into_iter().filter(|name| file.link_exists(name)) {
        let scale = file.dataset(name)?;
        let walls = hdf::text(&scale, "boundary")?;
        let cells = Cells {
            width: hdf::value(&scale, "cell_width")?,
            periodic: walls.starts_with("periodic") || walls.starts_with("bloch"),
            bloch: None,
            averaged,
        };
        coordinates.push(Coordinate { name: name.into(), values: scale.read_raw()?, cells: Some(cells) });
    }
    if let Some(bad) =
        coordinates.iter().find(|coordinate| coordinate.values.is_empty() || !coordinate.values.is_sorted())
    {
        return Err(format!("its coordinate {} is empty or out of order", bad.name).into());
    }
    let k = AXES.map(|name| file.dataset(name).and_then(|scale| hdf::value(&scale, "envelope_k")).unwrap_or(0.0));
    let mut fields = Vec::new();
    for dataset in datasets.iter().filter(|dataset| dataset.ndim() > 1) {
        let (name, mut values) = (dataset.name().trim_start_matches('/').to_owned(), dataset.read_dyn::<f64>()?);
        // The time is written last, so a frame that was cut off has none.
        values.slice_axis_inplace(Axis(0), Slice::from(..times.len().min(values.shape()[0])));
        if !values.shape().iter().copied().eq(coordinates.iter().map(|coordinate| coordinate.values.len())) {
            return Err(format!("{name} does not match its coordinates").into());
        }
        let is_linear = field_named(whole_of(&name, 1).unwrap_or(&name), 1).is_ok_and(|own| own.is_linear());
        let field = Field {
            name,
            values,
            coordinates: coordinates.clone(),
            fixed: fixed.clone(),
            unit: si.then(|| hdf::text(dataset, "units").unwrap_or_default()),
        };
        fields.push(if is_linear { field.gaining_phase(k) } else { field });
    }
    Ok(Frames { times, fields })
}
