//! The bands of a uniform medium that is periodic in time, with ω folded into [0, π].

mod floquet;
mod monodromy;
mod plain;
mod product;

use std::f64::consts::PI;

use super::material::Material;
use super::wave::{Diagram, Wave};
use crate::model::Outcome;

pub fn bands(material: &Material, wavenumbers: &[f64], count: Option<usize>) -> Outcome<Diagram> {
    let folded = if material.has_poles() { floquet::bands } else { plain::bands }(material, wavenumbers)?;
    let lowest = |waves: &Vec<Wave>| (0..count.unwrap_or(waves.len())).map(|band| image(waves, band)).collect();
    Ok(folded.iter().map(lowest).collect())
}

/// Beyond the first zone, the same waves come again at 2πn ± ω.
fn image(waves: &[Wave], band: usize) -> Wave {
    let (zone, within) = (band / waves.len(), band % waves.len());
    if zone % 2 == 0 {
        Wave { omega: zone as f64 * PI + waves[within].omega, ..waves[within] }
    } else {
        let mirrored = waves[waves.len() - 1 - within];
        Wave { omega: (zone + 1) as f64 * PI - mirrored.omega, ..mirrored }
    }
}
