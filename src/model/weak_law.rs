//! Free laws that lose their digits in weak fields, as E + 1 − exp(−E) does, where 1 − exp(−E) cancels.

use std::collections::HashSet;

use super::{Grid, Law, MAGNITUDE, Medium};
use crate::expr::{Formula, Graph, Node, Point};

/// A law is looked at in so many places, of which so many that differ are tried.
const PLACES: usize = 2048;
const MOST_TRIED: usize = 16;

/// The same medium, with free laws that keep their digits.
pub fn steadied(mut medium: Medium, grid: &Grid) -> Medium {
    for law in &mut medium.laws {
        if let Law::Free(formula) = law {
            *formula = steadied_law(formula, grid);
        }
    }
    medium
}

/// The same law. Where rounding spoils it, it is the integral of its slope, in which no constant cancels.
fn steadied_law(law: &Formula, grid: &Grid) -> Formula {
    let graph = &Graph::default();
    let (written, size) = (graph.import(law), graph.var(MAGNITUDE));
    // Kerr's law is solved from its coefficients.
    if written.as_cubic(MAGNITUDE).is_some_and(|terms| terms[0].is(0.0) && terms[2].is(0.0)) {
        return law.clone();
    }
    let integral = integral_of_slope(written);
    let (formula, mut seen, mut values) = (integral.formula(), HashSet::new(), Vec::new());
    let place = |index: usize| {
        let [x, y, z] = grid.scattered(index);
        [x, y, z, grid.crossing_time() * (index % 97).pow(2) as f64 / 100.0, 0.731]
    };
    let places = (0..PLACES).map(place).filter(|point| seen.insert(law.evaluate(point, &mut values).to_bits()));
    match places.take(MOST_TRIED).filter_map(|point| spoilt_below(law, &formula, point)).reduce(f64::max) {
        Some(limit) => size.less(graph.constant(limit)).select(integral, written).formula(),
        None => law.clone(),
    }
}

/// D(0) + ∫ D′ dE, by Gauss's rule of two points.
fn integral_of_slope(law: Node) -> Node {
    let (graph, slope) = (law.graph, law.derivative(MAGNITUDE));
    let size = graph.var(MAGNITUDE);
    let slopes = [-1.0, 1.0].map(|side| slope.substitute(MAGNITUDE, size * (0.5 + side / 12.0_f64.sqrt())));
    law.substitute(MAGNITUDE, graph.constant(0.0)) + size * graph.sum(slopes) * 0.5
}

/// The field below which the integral is the better of the two, if the law is spoilt there.
///
/// As the field grows, their gap falls while rounding makes it, and rises once the error of Gauss's rule does.
fn spoilt_below(law: &Formula, integral: &Formula, [x, y, z, t, _]: Point) -> Option<f64> {
    let sizes: Vec<f64> = (0..200).map(|power| 1e-24 * 1.7_f64.powi(power)).collect();
    let gap = |&size: &f64| (law.at(&[x, y, z, t, size]) / integral.at(&[x, y, z, t, size]) - 1.0).abs();
    let gaps: Vec<f64> = sizes.iter().map(gap).map(|gap| if gap.is_nan() { f64::INFINITY } else { gap }).collect();
    // One value can be right by chance; four in a row are not.
    let gaps: Vec<f64> = gaps.windows(4).map(|run| run.iter().copied().fold(0.0, f64::max)).collect();
    // The slope of an interpreted law is a difference, and has fewer digits.
    let (sound, spoilt) = if law.is_opaque() { (1e-6, 1e-3) } else { (1e-11, 3e-10) };
    let first_spoilt = gaps.iter().position(|&gap| gap > spoilt)?;
    let mended = (first_spoilt..gaps.len()).find(|&index| gaps[index] <= sound)?;
    // The gap must be that of rounding, so up to there Simpson's rule must agree with Gauss's.
    let slope = Graph::default().import(law).derivative(MAGNITUDE).formula();
    let rules_agree = |&size: &f64| {
        let [first, middle, last] = [0.0, 0.5, 1.0].map(|share| slope.at(&[x, y, z, t, share * size]));
        (size * (first + 4.0 * middle + last) / 6.0 / integral.at(&[x, y, z, t, size]) - 1.0).abs() < 10.0 * sound
    };
    sizes[..=mended].iter().all(rules_agree).then_some(sizes[mended])
}
