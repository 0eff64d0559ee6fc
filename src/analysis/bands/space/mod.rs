//! The bands of a medium that repeats along x, at rest or travelling.
//!
//! `mesh` puts nodes in the cell, `cell` makes an eigenvalue problem of them, and `sweep` finds all its eigenvalues for
//! many k. `resting` and `travelling` tell which of those are the bands. The nodes are made denser until the bands stay.

mod cell;
mod harmonics;
mod mesh;
mod pattern;
mod resting;
mod sheets;
mod sweep;
mod travelling;

use super::material::Material;
use super::wave::{Diagram, agree};
use crate::model::{Outcome, Problem};
use cell::{Cell, reduced};
use mesh::Mesh;
use pattern::Pattern;
use sheets::PlacedSheet;
pub use sheets::sheets_in_cell;

const MOST_REFINEMENTS: i32 = 10;

pub fn bands(material: &Material, sheets: &[PlacedSheet], wavenumbers: &[f64], count: usize) -> Outcome<Diagram> {
    let pattern = Pattern::new(material, count)?;
    let solve = |cell: &Cell, wavenumbers: &[f64]| match pattern.velocity {
        0.0 => resting::bands(cell, &pattern, wavenumbers),
        _ => travelling::bands(cell, &pattern, wavenumbers),
    };
    let (probes, mut coarse) = (probes(wavenumbers), None);
    let mesh = Mesh::new(&pattern, sheets, probes.iter().fold(0.0, |greatest, k| k.abs().max(greatest)))?;
    for refinement in 0..=MOST_REFINEMENTS {
        let Some(elements) = mesh.elements(refinement)? else { break };
        let cell = Cell::new(elements, pattern.velocity, pattern.scale);
        let fine = solve(&cell, &probes);
        let has_settled = coarse.zip(fine.as_ref()).is_some_and(|(coarse, fine): (Diagram, _)| {
            coarse.iter().zip(fine).all(|(coarse, fine)| agree(coarse, fine, 1e-3 * pattern.scale))
        });
        if let Some(diagram) = has_settled.then(|| solve(&cell, wavenumbers)).flatten() {
            return Ok(diagram);
        }
        coarse = fine;
    }
    Err(Problem::new("the band diagram does not converge: the waves vary too finely within the cell").help(
        match pattern.velocity {
            0.0 => "use a smaller `count` or a cell of fewer layers, and a `sheet` for a thin film",
            _ => "use a smaller `count`; a velocity near that of light, or slow jumps in poles, also shorten the waves",
        },
    ))
}

/// The wavenumbers at which convergence is tested: the ends, and those nearest to the middle and the edge of a zone.
fn probes(wavenumbers: &[f64]) -> Vec<f64> {
    let mut by_zone = wavenumbers.to_vec();
    by_zone.sort_by(|&a, &b| reduced(a).abs().total_cmp(&reduced(b).abs()));
    let mut probes = Vec::from_iter([wavenumbers, &by_zone].into_iter().flat_map(|all| [all[0], all[all.len() - 1]]));
    probes.sort_by(f64::total_cmp);
    probes.dedup();
    probes
}
