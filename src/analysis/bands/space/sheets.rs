//! The sheets of one cell.

use crate::analysis::bands::local::Local;
use crate::analysis::bands::material::Coefficients;
use crate::expr::Graph;
use crate::model::{Medium, Outcome, Problem, Sheet};
use crate::text::number;

/// Places that are closer than this share of the cell are one.
pub const HAIR: f64 = 1e-9;

pub struct PlacedSheet {
    /// As a share of the cell.
    pub place: f64,
    /// Its matter, as if that were spread over a whole cell.
    pub local: Local,
}

/// The sheets within one length of the first are repeated in every cell. Any others must be among those repeats.
pub fn sheets_in_cell(medium: &Medium, length: f64) -> Outcome<Vec<PlacedSheet>> {
    let mut planes: Vec<Sheet> = Vec::new();
    for sheet in medium.sheets.iter().cloned() {
        match planes.iter_mut().find(|known| known.lies_with(&sheet)) {
            Some(known) => known.join(sheet),
            None => planes.push(sheet),
        }
    }
    planes.sort_by(|a, b| a.position.total_cmp(&b.position));

    let (graph, scales) = (&Graph::default(), (medium.units, length / medium.units.light_speed(), length.recip()));
    let mut found: Vec<(PlacedSheet, Vec<f64>)> = Vec::new();
    for sheet in &planes {
        let ([chi, chi_m], [sigma, sigma_m]) = (&sheet.susceptibilities, &sheet.conductances);
        let given = [chi, chi_m, sigma, sigma_m].map(|formula| graph.import(formula));
        let coefficients = Coefficients::new(given, &sheet.poles, scales, &[[0.0; 5]]);
        let (values, place) = (coefficients.values(&[0.0; 5]), (sheet.position / length + HAIR).rem_euclid(1.0) - HAIR);
        let refuse = |cause: &str| Problem::new(format!("the sheet at x = {} {cause}", number(sheet.position)));
        let is_repeat = |(known, own): &(PlacedSheet, Vec<f64>)| {
            (known.place - place).abs() < 1e-6
                && own.len() == values.len()
                && own.iter().zip(&values).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs())
        };
        if coefficients.change_in_time() {
            return Err(refuse("changes in time, so the medium neither rests nor travels"));
        } else if values[0] < 0.0 || values[1] < 0.0 || !values.iter().all(|value| value.is_finite()) {
            return Err(refuse("has a negative `chi` or `chi_m`, or a value that is not finite"));
        } else if sheet.position - planes[0].position < (1.0 - 1e-6) * length {
            found.push((PlacedSheet { place, local: coefficients.local(&values) }, values));
        } else if !found.iter().any(is_repeat) {
            let cause = format!("is no repeat of one in the cell from {}", number(planes[0].position));
            return Err(refuse(&cause).help("the sheets of one cell are enough").about("length"));
        }
    }
    found.sort_by(|a, b| a.0.place.total_cmp(&b.0.place));
    Ok(found.into_iter().map(|entry| entry.0).collect())
}
