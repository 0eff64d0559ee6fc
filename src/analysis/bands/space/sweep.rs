//! All eigenvalues of a cell for many k, from those for a few.
//!
//! k enters only where the cell closes, so the characteristic polynomial is itself a polynomial of low degree in
//! z = exp(ik). It is interpolated between a few z, as a sum of products over their roots. Aberth's iteration then
//! moves all roots together from one k to the next. They repel each other, so none is lost or found twice.

use std::f64::consts::TAU;

use faer::{Mat, c64};

use super::cell::{Cell, Spectrum};

const MOST_ITERATIONS: usize = 100;
/// Roots, which are at most about 1 in size, are found to this. One that no k moves by more than that is left out.
const TOLERANCE: f64 = 1e-13;
const UNMOVED: f64 = 1e-12;

pub struct Sweep<'a> {
    cell: &'a Cell,
    carrier: f64,
    samples: Vec<Sample>,
    /// The roots that all samples share, and the others at the latest k.
    unmoved: Vec<c64>,
    moving: Vec<c64>,
}

/// The characteristic polynomial at one z is `leading` times the product of (θ − root).
struct Sample {
    z: c64,
    leading: c64,
    roots: Vec<c64>,
}

impl<'a> Sweep<'a> {
    /// A medium at rest is reciprocal, so its polynomial is z (α − β cos k). The middle and the edge of the zone suffice.
    pub fn at_rest(cell: &'a Cell) -> Option<Sweep<'a>> {
        Sweep::through(cell, 0.0, &[1.0, -1.0].map(c64::from))
    }

    pub fn travelling(cell: &'a Cell, carrier: f64) -> Option<Sweep<'a>> {
        let point = |index: usize| c64::cis(TAU * (index as f64 + 0.23) / (cell.fluxes + 1) as f64);
        Sweep::through(cell, carrier, &Vec::from_iter((0..=cell.fluxes).map(point)))
    }

    fn through(cell: &'a Cell, carrier: f64, points: &[c64]) -> Option<Sweep<'a>> {
        let spectra: Vec<Spectrum> = points.iter().map(|&z| cell.spectrum(z, carrier)).collect::<Option<_>>()?;
        let (corner, size) = (spectra[0].corner.clone(), cell.fluxes);
        let sample = |(&z, spectrum): (&c64, Spectrum)| {
            let change = Mat::from_fn(size, size, |i, j| f64::from(i == j) + (z - points[0]) * corner[(i, j)]);
            Sample { z, leading: change.determinant(), roots: spectrum.roots }
        };
        let mut samples = Vec::from_iter(points.iter().zip(spectra).map(sample));
        let mut unmoved = Vec::new();
        for root in samples[0].roots.clone() {
            let find = |sample: &Sample| sample.roots.iter().position(|other| (other - root).norm() < UNMOVED);
            if let Some(places) = samples.iter().map(find).collect::<Option<Vec<usize>>>() {
                for (sample, place) in samples.iter_mut().zip(places) {
                    sample.roots.swap_remove(place);
                }
                unmoved.push(root);
            }
        }
        samples.iter_mut().for_each(|sample| sample.roots.sort_by(|a, b| a.norm().total_cmp(&b.norm())));
        Some(Sweep { cell, carrier, unmoved, moving: samples[0].roots.clone(), samples })
    }

    /// The roots at the z of one sample.
    pub fn sampled(&self, sample: usize) -> Vec<c64> {
        [&self.samples[sample].roots[..], &self.unmoved].concat()
    }

    pub fn roots(&mut self, k: f64) -> Option<Vec<c64>> {
        if let Some(sample) = self.samples.iter().position(|sample| (sample.z - c64::cis(k)).norm() < 1e-14) {
            return Some(self.sampled(sample));
        }
        if self.iterate(&self.weights(k)) {
            return Some([&self.moving[..], &self.unmoved].concat());
        }
        self.moving.clone_from(&self.samples[0].roots);
        Some(self.cell.spectrum(c64::cis(k), self.carrier)?.roots)
    }

    /// The factor of each sample's product in the polynomial at k.
    fn weights(&self, k: f64) -> Vec<c64> {
        if let [middle, edge] = &self.samples[..] {
            return vec![middle.leading * (0.5 * k).cos().powi(2), -edge.leading * (0.5 * k).sin().powi(2)];
        }
        let weight = |own: &Sample| {
            let others = self.samples.iter().filter(|other| other.z != own.z);
            others.fold(own.leading, |weight, other| weight * (c64::cis(k) - other.z) / (own.z - other.z))
        };
        self.samples.iter().map(weight).collect()
    }

    /// Whether it found all roots.
    fn iterate(&mut self, weights: &[c64]) -> bool {
        // A nudge parts equal roots, and frees them from the real axis.
        for (index, root) in self.moving.iter_mut().enumerate() {
            *root += c64::from_polar(1e-7 * root.norm() + 1e-11, 0.7 + 2.4 * index as f64);
        }
        let mut unsettled = Vec::from_iter(0..self.moving.len());
        for _ in 0..MOST_ITERATIONS {
            unsettled.retain(|&index| {
                let (root, newton) = (self.moving[index], newton_step(&self.samples, weights, self.moving[index]));
                let others = self.moving.iter().filter(|&&other| other != root);
                let repulsion: c64 = others.map(|other| (root - other).inv()).sum();
                self.moving[index] -= newton / (1.0 - newton * repulsion);
                newton.norm() > TOLERANCE
            });
        }
        // The sum of the roots is known, and shows if one stands for another.
        let sums = self.samples.iter().zip(weights).map(|(sample, weight)| weight * sample.roots.iter().sum::<c64>());
        let exact = sums.sum::<c64>() / weights.iter().sum::<c64>();
        unsettled.is_empty() && (self.moving.iter().sum::<c64>() - exact).norm() < 1e-10
    }
}

/// The polynomial over its slope.
fn newton_step(samples: &[Sample], weights: &[c64], at: c64) -> c64 {
    // Each product and its slope, all kept from underflow by one factor.
    let mut terms = Vec::from_iter(weights.iter().map(|&weight| [weight, c64::ZERO]));
    let count = samples[0].roots.len();
    for first in (0..count).step_by(8) {
        for (sample, [value, slope]) in samples.iter().zip(&mut terms) {
            for root in &sample.roots[first..count.min(first + 8)] {
                (*value, *slope) = (*value * (at - root), *slope * (at - root) + *value);
            }
        }
        let factor = terms.as_flattened().iter().map(|term| term.l1_norm()).sum::<f64>().recip();
        terms.as_flattened_mut().iter_mut().for_each(|term| *term *= factor);
    }
    let [value, slope] = [0, 1].map(|part| terms.iter().map(|term| term[part]).sum::<c64>());
    value / slope
}
