//! The kernels along one axis, as weights that a cell gives to the points around it.
//!
//! What lies in a cut cell is first gathered on a few fixed nodes, in a way that keeps its moments. Only at those are
//! the kernels needed.

use std::ops::RangeInclusive;

use crate::expr::quadrature::{gauss, lagrange};
use crate::expr::{Lattice, PAD, Share, Smoothing};

/// The most nodes of a cell along one axis.
pub const NODES: usize = 6;
/// In cells.
const MOST_REACH: usize = 10;
/// The moments up to this one vanish.
const DEGREE: usize = 5;
/// The width, in cells, of the Gaussian whose gradient gives the normal.
const NORMAL_WIDTH: f64 = 0.75;

/// What each node of a cell gives to one point.
#[derive(Clone, Copy, Default)]
pub struct Weights {
    /// From the Gauss nodes: the kernel without moments, a Gaussian, and its slope.
    pub sharp: [f64; NODES],
    pub bell: [f64; NODES],
    pub slope: [f64; NODES],
    /// From the cell's ends and its middle: the tent that reaches to the next points.
    pub tent: [f64; NODES],
    /// The four for a whole cell.
    pub whole: [f64; 4],
    /// Of the ends and the middle, the one that is nearest to the point, and the square of its distance.
    pub nearest: (usize, f64),
}

#[derive(Clone)]
pub struct Kernels {
    pub low: f64,
    pub step: f64,
    pub cells: usize,
    pub points: usize,
    pub is_periodic: bool,
    /// In [0, 1], with their weights.
    pub nodes: Vec<(f64, f64)>,
    /// A point's number less that of a cell that it sees.
    offsets: RangeInclusive<isize>,
    /// For each offset: from the cell itself, and from its mirror image.
    weights: Vec<[Weights; 2]>,
    share: Share,
}

impl Kernels {
    /// Along an axis on which nothing depends.
    pub fn single() -> Kernels {
        let (one, none) = (std::array::from_fn(|node| f64::from(node == 0)), [0.0; NODES]);
        let all =
            Weights { sharp: one, bell: one, slope: none, tent: one, whole: [1.0, 1.0, 0.0, 1.0], nearest: (0, 0.0) };
        Kernels {
            low: 0.0,
            step: 0.0,
            cells: 1,
            points: 1,
            is_periodic: true,
            nodes: vec![(0.0, 1.0)],
            offsets: 0..=0,
            weights: vec![[all; 2]],
            share: Share::whole(1),
        }
    }

    pub fn new(lattice: &Lattice, axis: usize, smoothing: &Smoothing, width: f64, count: usize) -> Kernels {
        let (line, reach) = (&lattice[axis], (5.0 * width - 0.51).ceil().clamp(3.0, MOST_REACH as f64) as isize);
        let on_faces = line.is_on_faces();
        let nodes: Vec<(f64, f64)> = gauss(count).into_iter().map(|(node, weight)| (node + 0.5, weight)).collect();
        let offsets = -reach..=reach + isize::from(on_faces);
        // The points, in cells from the cell's low end.
        let places: Vec<f64> = offsets.clone().map(|offset| offset as f64 + if on_faces { 0.0 } else { 0.5 }).collect();
        let sharp: Vec<Vec<f64>> = nodes.iter().map(|node| without_moments(&places, node.0, width)).collect();
        let weights = |(index, &place): (usize, &f64)| {
            let mut own = Weights::default();
            for (node, &(at, _)) in nodes.iter().enumerate() {
                own.sharp[node] = sharp[node][index];
                own.bell[node] = (-0.5 * ((place - at) / NORMAL_WIDTH).powi(2)).exp();
                own.slope[node] = own.bell[node] * (at - place) / line.step;
            }
            (0..3).for_each(|node| own.tent[node] = (1.0 - (place - 0.5 * node as f64).abs()).max(0.0));
            let total = |row: [f64; NODES]| nodes.iter().zip(row).map(|(node, weight)| node.1 * weight).sum();
            let tent = 0.25 * own.tent[0] + 0.5 * own.tent[1] + 0.25 * own.tent[2];
            own.whole = [total(own.sharp), total(own.bell), total(own.slope), tent];
            own.nearest = ((2.0 * place.clamp(0.0, 1.0)) as usize, (place - place.clamp(0.0, 1.0)).powi(2));
            let mut image = Weights { nearest: (2 - own.nearest.0, own.nearest.1), ..own };
            [&mut image.sharp, &mut image.bell, &mut image.slope].into_iter().for_each(|row| row[..count].reverse());
            image.tent[..3].reverse();
            [own, image]
        };
        Kernels {
            low: smoothing.low,
            step: line.step,
            cells: smoothing.cells,
            points: line.cells,
            is_periodic: smoothing.is_periodic,
            weights: places.iter().enumerate().map(weights).collect(),
            nodes,
            offsets,
            share: line.share,
        }
    }

    pub fn is_single(&self) -> bool {
        self.step == 0.0
    }

    /// The nodes of the tent.
    pub fn corners(&self) -> usize {
        if self.is_single() { 1 } else { 3 }
    }

    /// Whether this rank needs any of some points, or with `cells` any of the cells that those see.
    pub fn needs(&self, range: &std::ops::Range<usize>, cells: bool) -> bool {
        self.share.is_near(range, 2 * PAD + if cells { MOST_REACH + 3 } else { 0 })
    }

    /// What a place in a cell, from 0 to 1, gives to each Gauss node and to each node of the tent.
    pub fn gathered(&self, at: f64) -> [[f64; NODES]; 2] {
        let count = self.nodes.len();
        let nodes: [f64; NODES] = std::array::from_fn(|node| self.nodes.get(node).map_or(0.0, |node| node.0));
        let hat =
            |node: usize| if node < self.corners() { (1.0 - (2.0 * at - node as f64).abs()).max(0.0) } else { 0.0 };
        [
            std::array::from_fn(|node| if node < count { lagrange(&nodes[..count], node, at) } else { 0.0 }),
            std::array::from_fn(hat),
        ]
    }

    /// The cell that stands in for one beyond a wall, and whether it is mirrored.
    fn image(&self, cell: isize) -> (usize, bool) {
        let cells = self.cells as isize;
        match cell.rem_euclid(2 * cells) {
            turned if turned < cells || self.is_periodic => ((turned % cells) as usize, false),
            turned => ((2 * cells - 1 - turned) as usize, true),
        }
    }

    /// The cells that a point sees.
    pub fn seen_by(&self, point: usize) -> impl Iterator<Item = (usize, &Weights)> + Clone {
        self.offsets.clone().zip(&self.weights).map(move |(offset, weights)| {
            let (cell, mirrored) = self.image(point as isize - offset);
            (cell, &weights[usize::from(mirrored)])
        })
    }

    /// Lists the points that see a cell, as far as this rank needs them. Near a wall one may see it twice.
    pub fn seeing<'a>(&'a self, cell: usize, found: &mut Vec<(usize, &'a Weights)>) {
        found.clear();
        let (cells, reach) = (self.cells as isize, *self.offsets.end());
        let turns = if (reach..cells - reach).contains(&(cell as isize)) { 0 } else { reach / cells + 1 };
        for turn in -turns..=turns {
            let mirrored = !self.is_periodic && turn % 2 != 0;
            let image = turn * cells + if mirrored { cells - 1 - cell as isize } else { cell as isize };
            let points = self.offsets.clone().map(|offset| (image + offset) as usize).zip(&self.weights);
            let wanted = points.filter(|&(point, _)| point < self.points && self.needs(&(point..point + 1), false));
            found.extend(wanted.map(|(point, weights)| (point, &weights[usize::from(mirrored)])));
        }
    }
}

/// Weights for the `places` that are a Gaussian about `centre` times the polynomial which makes their sum 1 and their
/// other moments zero. They are Σ G(u) pₖ(u) pₖ(0) / |pₖ|², over the polynomials that are orthogonal under G.
fn without_moments(places: &[f64], centre: f64, width: f64) -> Vec<f64> {
    // The last entry is the centre itself, which has no weight.
    let offsets: Vec<f64> = places.iter().map(|place| (place - centre) / width).chain([0.0]).collect();
    let bell: Vec<f64> = offsets[..places.len()].iter().map(|u| (-0.5 * u * u).exp()).collect();
    let product = |a: &[f64], b: &[f64]| bell.iter().zip(a).zip(b).map(|((g, a), b)| g * a * b).sum::<f64>();
    let (mut weights, mut basis) = (vec![0.0; places.len()], Vec::<Vec<f64>>::new());
    for degree in 0..=DEGREE {
        let mut next: Vec<f64> = offsets.iter().map(|u| u.powi(degree as i32)).collect();
        for known in &basis {
            let overlap = product(&next, known) / product(known, known);
            next.iter_mut().zip(known).for_each(|(value, part)| *value -= overlap * part);
        }
        let factor = next[places.len()] / product(&next, &next);
        weights.iter_mut().zip(bell.iter().zip(&next)).for_each(|(weight, (g, p))| *weight += g * p * factor);
        basis.push(next);
    }
    weights
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_weights_have_no_moments_wherever_the_centre_lies() {
        let places: Vec<f64> = (-3..=4).map(f64::from).collect();
        for centre in [0.0, 0.13, 0.5, 0.97] {
            let weights = super::without_moments(&places, centre, 0.7);
            for power in 0..=5 {
                let moment: f64 = weights.iter().zip(&places).map(|(w, place)| w * (place - centre).powi(power)).sum();
                assert!((moment - f64::from(power == 0)).abs() < 1e-11, "{centre}, {power}: {moment}");
            }
        }
    }
}
