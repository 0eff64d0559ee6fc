//! Which pole of a new medium goes on with the currents of which old one.

use crate::expr::Point;
use crate::model::{Grid, Medium, Pole};

const LOOKS: usize = 256;

/// For each pole of `new`, its place in `old`. A pole that is the same goes on wherever it stands in the list.
/// The others of a kind and place go on in their order if they are as many as before, and else the most alike do.
pub fn predecessors(old: &Medium, new: &Medium, grid: &Grid, t: f64) -> Vec<Option<usize>> {
    let points: Vec<Point> = (0..LOOKS).map(|index| grid.scattered(index)).map(|[x, y, z]| [x, y, z, t, 0.0]).collect();
    let [old, new] = [old, new].map(|medium| {
        let plane =
            |sheet: Option<usize>| sheet.map(|index| (medium.sheets[index].axis, medium.sheets[index].position));
        Vec::from_iter(medium.all_poles().into_iter().map(|(pole, sheet)| (pole, (pole.kind, plane(sheet)))))
    });
    let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
    for (now, pole) in new.iter().enumerate() {
        let alike = old.iter().enumerate().filter(|(_, other)| other.1 == pole.1);
        pairs.extend(alike.map(|(before, other)| (difference(pole.0, other.0, &points), now, before)));
    }
    // Of equals, those that keep their place come first.
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.1 != a.2).cmp(&(b.1 != b.2))));

    let mut found = vec![None; new.len()];
    link(&mut found, pairs.iter().filter(|pair| pair.0 < 1e-12).map(|pair| (pair.1, pair.2)));
    for kind in new.iter().map(|pole| pole.1) {
        let heirs: Vec<usize> = (0..found.len()).filter(|&i| new[i].1 == kind && found[i].is_none()).collect();
        let left: Vec<usize> = (0..old.len()).filter(|&i| old[i].1 == kind && !found.contains(&Some(i))).collect();
        if heirs.len() == left.len() {
            link(&mut found, heirs.into_iter().zip(left));
        }
    }
    link(&mut found, pairs.iter().map(|pair| (pair.1, pair.2)));
    found
}

/// Takes each pair of a new and an old pole of which neither is taken yet.
fn link(found: &mut [Option<usize>], pairs: impl Iterator<Item = (usize, usize)>) {
    for (now, before) in pairs {
        if found[now].is_none() && !found.contains(&Some(before)) {
            found[now] = Some(before);
        }
    }
}

/// The sum of the relative differences of their parameters.
fn difference(a: &Pole, b: &Pole, points: &[Point]) -> f64 {
    let of_parameter = |(a, b): (&crate::expr::Formula, &crate::expr::Formula)| {
        let values = points.iter().map(|point| (a.at(point), b.at(point)));
        let (gap, size) =
            values.fold((0.0, 1e-300), |(gap, size), (a, b)| (gap + (a - b).abs(), size + a.abs() + b.abs()));
        // Shapes that are too small to be hit still differ in their formulas.
        gap / size + if a.digest() == b.digest() { 0.0 } else { 1e-14 }
    };
    a.parameters.iter().zip(&b.parameters).map(of_parameter).sum()
}
