//! Band diagrams: the complex frequencies of the waves exp(ikx) in a medium that repeats in time or along x.
//!
//! Inside this folder the cell has the size 1 and light the speed 1. `material` reads the medium and `local` has its
//! equations at a point. `time/` finds the map over one period, and `space/` solves an eigenvalue problem on one cell.

mod local;
mod material;
mod pieces;
mod repeat;
mod space;
mod time;
mod wave;

use ndarray::Array2;

use super::{Coordinate, Field};
use crate::model::{Medium, Outcome, Problem, Units};
use material::Material;
pub use material::Polarization;
pub use repeat::Repeat;
use wave::Wave;

/// Of a medium that repeats along x, unless more or fewer are asked for.
const USUAL_COUNT: usize = 4;
const MOST_BANDS: usize = 200;

pub struct BandPlan {
    pub repeat: Repeat,
    pub wavenumbers: Vec<f64>,
    pub count: Option<usize>,
    pub polarization: Polarization,
}

/// ω and the growth rate of the amplitude against k, and against `band` first if there are several.
pub fn bands(medium: &Medium, plan: &BandPlan) -> Outcome<[Field; 2]> {
    if plan.count.is_some_and(|count| count > MOST_BANDS) {
        return Err(Problem::new(format!("`count` may be {MOST_BANDS} at most")).about("count"));
    }
    let sorted = Field::series("omega", "k", plan.wavenumbers.iter().map(|&k| (k, 0.0)).collect())?;
    let (along, duration) = (&sorted.coordinates[0], plan.repeat.duration(medium.units));
    let wavenumbers = Vec::from_iter(along.values.iter().map(|k| k * medium.units.light_speed() * duration));

    let material = Material::of(medium, plan.repeat, plan.polarization)?;
    let waves = match plan.repeat {
        Repeat::Time { .. } => time::bands(&material, &wavenumbers, plan.count)?,
        Repeat::Space { length, .. } => {
            let sheets = space::sheets_in_cell(medium, length)?;
            space::bands(&material, &sheets, &wavenumbers, plan.count.unwrap_or(USUAL_COUNT))?
        }
    };

    let count = waves[0].len();
    let field = |name: &str, unit: &str, part: fn(Wave) -> f64| {
        let all = Field {
            name: name.into(),
            values: Array2::from_shape_fn((count, waves.len()), |(band, k)| part(waves[k][band]) / duration).into_dyn(),
            coordinates: vec![Coordinate::new("band", (0..count).map(|band| band as f64).collect()), along.clone()],
            fixed: Vec::new(),
            unit: (medium.units == Units::Si).then(|| unit.into()),
        };
        if count == 1 { all.collapse(0, |only| only[0]) } else { all }
    };
    Ok([field("omega", "rad/s", |wave| wave.omega), field("growth", "1/s", |wave| wave.growth)])
}
