//! A medium that varies, as a blend of a few uniform materials.
//!
//! The weights are exact where the medium is one of them, as it is everywhere in a structure of a few materials.
//! In between they interpolate linearly.

use super::material::Material;
use crate::expr::{Graph, Node, Point};
use crate::model::Medium;

const MOST_MATERIALS: usize = 16;
/// Materials are the same if their coefficients differ by less than this share of the largest.
const SAME: f64 = 1e-6;

/// The materials of the blend, each with its weight as a formula of place and time.
/// They are chosen among the medium at `points`, each of which has an importance.
pub fn palette<'g>(graph: &'g Graph, medium: &Medium, points: &[(Point, f64)]) -> Vec<(Material, Node<'g>)> {
    let coefficients = Material::coefficients(graph, medium);
    let formulas: Vec<_> = coefficients.iter().map(|node| node.formula()).collect();
    let mut scratch = Vec::new();
    let seen: Vec<(Vec<f64>, f64)> = points
        .iter()
        .map(|(point, importance)| {
            (formulas.iter().map(|own| own.evaluate(point, &mut scratch)).collect(), *importance)
        })
        .filter(|(values, _): &(Vec<f64>, f64)| {
            values.iter().all(|value| value.is_finite()) && Material::new(medium, values).is_positive()
        })
        .collect();
    // Each coefficient that varies, with the inverse of its size.
    let scales: Vec<(usize, f64)> = (0..coefficients.len())
        .filter(|&index| seen.iter().any(|(values, _)| values[index] != seen[0].0[index]))
        .map(|index| (index, seen.iter().fold(1e-300, |size: f64, (values, _)| size.max(values[index].abs())).recip()))
        .collect();
    let distance = |a: &[f64], b: &[f64]| {
        scales.iter().map(|&(index, scale)| ((a[index] - b[index]) * scale).powi(2)).sum::<f64>().sqrt()
    };
    let chosen = farthest_apart(&seen, &distance);

    // Interpolation by a constant plus multiples of the distances from the chosen ones.
    let count = chosen.len();
    let entry = |i: usize, j: usize| if i.max(j) < count { distance(chosen[i], chosen[j]) } else { f64::from(i != j) };
    let inverse = inverted((0..=count).map(|i| (0..=count).map(|j| entry(i, j)).collect()).collect());
    let distance_from = |values: &&[f64]| {
        graph.sum(scales.iter().map(|&(index, scale)| ((coefficients[index] - values[index]) * scale).square())).sqrt()
    };
    let terms: Vec<Node> = chosen.iter().map(distance_from).chain([graph.constant(1.0)]).collect();
    let weight = |row: &Vec<f64>| graph.sum(terms.iter().zip(row).map(|(&term, &factor)| term * factor));
    let materials = chosen.iter().map(|values| Material::new(medium, values));
    materials.zip(inverse.iter().map(weight)).collect()
}

/// Takes, again and again, the one that those taken so far stand for worst.
fn farthest_apart<'a>(seen: &'a [(Vec<f64>, f64)], distance: &dyn Fn(&[f64], &[f64]) -> f64) -> Vec<&'a [f64]> {
    let (mut chosen, mut gaps) = (Vec::new(), vec![1e3; seen.len()]);
    while chosen.len() < MOST_MATERIALS {
        let need = |index: usize| gaps[index] * seen[index].1;
        let unlike = (0..seen.len()).filter(|&index| gaps[index] > SAME);
        let Some(next) = unlike.max_by(|&a, &b| need(a).total_cmp(&need(b))) else { break };
        chosen.push(&seen[next].0[..]);
        gaps.iter_mut().zip(seen).for_each(|(gap, (values, _))| *gap = distance(values, &seen[next].0).min(*gap));
    }
    chosen
}

/// Gauss and Jordan's elimination, with partial pivoting.
fn inverted(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let size = rows.len();
    rows.iter_mut().enumerate().for_each(|(i, row)| row.extend((0..size).map(|j| f64::from(i == j))));
    for column in 0..size {
        let largest = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, largest.unwrap_or(column));
        let pivot: Vec<f64> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, part)| *entry -= factor * part);
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|row| row[size..].to_vec()).collect()
}
