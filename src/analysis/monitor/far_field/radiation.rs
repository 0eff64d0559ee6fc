//! From the fields on a closed surface to those far away, by the equivalence principle.
//!
//! Outside the surface, the currents J = n × H and M = −n × E on it radiate all that the sources within do, and nothing
//! of the light that only passes through. With N = ∫ J exp(−ik r̂·r′) dS′, and L the same of M, the field in the direction r̂
//! is ik G(r) (Z N⊥ − r̂ × L). G is exp(ikr)/(4πr) in 3D, and exp(ikr + iπ/4)/√(8πkr) in 2D.

use std::f64::consts::{FRAC_PI_4, PI};

use faer::{Mat, c64};

use crate::analysis::monitor::place::Located;
use crate::model::AXES;

/// One face of the box at one frequency.
pub struct Face {
    axis: usize,
    position: f64,
    /// Its own axes, each with the positions of the points. In 2D the second is z, with one point.
    along: [(usize, Vec<f64>); 2],
    /// Each point's share of J and M along the two axes that follow `axis`: a row for each point of the second axis,
    /// and for each of those four currents a column for each point of the first.
    currents: Mat<c64>,
}

impl Face {
    /// With a, b and c the axes in cyclic order, the outward normal is `sign` times a. `parts` are the real and imaginary
    /// ones of E along b, H along c, E along c and H along b.
    pub fn new(located: &Located, axis: usize, sign: f64, parts: [&[f64]; 2]) -> Face {
        let points = |own: usize| {
            let coordinate = located.coordinates.iter().find(|coordinate| coordinate.name == AXES[own]);
            (own, coordinate.map_or(vec![0.0], |coordinate| coordinate.values.clone()))
        };
        let along = [[1, 2], [0, 2], [0, 1]][axis].map(points);
        let (columns, count) = (along[0].1.len(), located.weights.len());
        // Jb = −Hc, Jc = Hb, Mb = Ec and Mc = −Eb.
        let currents = Mat::from_fn(along[1].1.len(), 4 * columns, |row, column| {
            let ((field, factor), point) =
                ([(1, -1.0), (3, 1.0), (2, 1.0), (0, -1.0)][column / columns], row * columns + column % columns);
            let [re, im] = parts.map(|part| part[field * count + point]);
            c64::new(re, im) * (sign * factor * located.weights[point])
        });
        Face { axis, position: located.fixed[0].1, along, currents }
    }

    /// Adds its part of N and L, for wave vectors that all have the same part along z.
    fn radiate(&self, vectors: &[[f64; 3]], sums: &mut [[[c64; 3]; 2]]) {
        let [(first, columns), (second, rows)] = &self.along;
        // Along z, one sum serves all the directions.
        let distinct = if *second == 2 { 1 } else { vectors.len() };
        let along_second = Vec::from_iter(vectors[..distinct].iter().map(|vector| phases(vector[*second], rows)));
        let lines = Mat::from_fn(distinct, rows.len(), |vector, row| along_second[vector][row]) * &self.currents;
        for (index, (vector, sum)) in vectors.iter().zip(sums).enumerate() {
            let (line, along_first) = (lines.row(index % distinct), phases(vector[*first], columns));
            let across = c64::cis(-vector[self.axis] * self.position);
            for current in 0..4 {
                let terms = line.subcols(current * columns.len(), columns.len()).iter().zip(&along_first);
                sum[current / 2][(self.axis + 1 + current % 2) % 3] += across * terms.map(|(a, b)| a * b).sum::<c64>();
            }
        }
    }
}

/// exp(−ikx) at evenly spaced positions.
fn phases(k: f64, positions: &[f64]) -> Vec<c64> {
    let step = c64::cis(-k * (positions[positions.len() - 1] - positions[0]) / (positions.len() - 1).max(1) as f64);
    std::iter::successors(Some(c64::cis(-k * positions[0])), |phase| Some(phase * step)).take(positions.len()).collect()
}

/// E along θ and along φ, without the factor exp(ikr)/r or exp(ikr)/√r, at one θ and many φ.
pub fn on_cone(faces: &[Face], [k, impedance]: [f64; 2], dimensions: usize, theta: f64, phis: &[f64]) -> Vec<[c64; 2]> {
    let (sine, cosine) = theta.sin_cos();
    let vectors = Vec::from_iter(phis.iter().map(|phi| [k * sine * phi.cos(), k * sine * phi.sin(), k * cosine]));
    let mut sums = vec![[[c64::ZERO; 3]; 2]; phis.len()];
    faces.iter().for_each(|face| face.radiate(&vectors, &mut sums));
    let green = if dimensions == 2 { c64::cis(FRAC_PI_4) / (8.0 * PI * k).sqrt() } else { c64::from(0.25 / PI) };
    let field = |(phi, sums): (&f64, [[c64; 3]; 2])| {
        let (sin, cos) = phi.sin_cos();
        let [[n_theta, n_phi], [l_theta, l_phi]] =
            sums.map(|[x, y, z]| [(x * cos + y * sin) * cosine - z * sine, y * cos - x * sin]);
        [n_theta * impedance + l_phi, n_phi * impedance - l_theta].map(|part| c64::I * k * green * part)
    };
    phis.iter().zip(sums).map(field).collect()
}
