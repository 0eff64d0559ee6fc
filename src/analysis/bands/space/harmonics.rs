//! The plane waves that a solution in a travelling medium is made of.

use std::f64::consts::TAU;
use std::sync::Arc;

use faer::c64;
use rustfft::{Fft, FftPlanner};

use super::mesh::Element;
use crate::expr::quadrature::lagrange;

pub struct Harmonics {
    /// For each of some even points of the cell, the first node of its element, and the weights of that element's nodes.
    stencils: Vec<(usize, Vec<f64>)>,
    transform: Arc<dyn Fft<f64>>,
}

impl Harmonics {
    pub fn new(elements: &[Element]) -> Harmonics {
        let nodes = |elements: &[Element]| elements.iter().map(|element| element.rule.len()).sum::<usize>();
        let count = (2 * nodes(elements)).next_power_of_two();
        let stencil = |point: usize| {
            let place = (point as f64 + 0.5) / count as f64;
            let own = elements.partition_point(|element| element.from <= place).saturating_sub(1);
            let (places, share) = (elements[own].places(), (place - elements[own].from) / elements[own].width);
            (nodes(&elements[..own]), (0..places.len()).map(|node| lagrange(&places, node, share)).collect())
        };
        Harmonics { stencils: (0..count).map(stencil).collect(), transform: FftPlanner::new().plan_fft_forward(count) }
    }

    /// Each wavenumber k + 2πn, with its share of the squared size of the fields.
    pub fn shares(&self, fields: &[[c64; 2]], k: f64) -> Vec<(f64, f64)> {
        let count = self.stencils.len();
        let amplitudes = [0, 1].map(|side| {
            let periodic = |(point, (first, weights)): (usize, &(usize, Vec<f64>))| {
                let value: c64 = weights.iter().zip(&fields[*first..]).map(|(weight, node)| weight * node[side]).sum();
                value * c64::cis(-k * point as f64 / count as f64)
            };
            let mut values = Vec::from_iter(self.stencils.iter().enumerate().map(periodic));
            self.transform.process(&mut values);
            values
        });
        let whole: f64 = amplitudes.iter().flatten().map(c64::norm_sqr).sum();
        let harmonic = |index: usize| {
            let order = index as f64 - if 2 * index < count { 0.0 } else { count as f64 };
            (k + TAU * order, (amplitudes[0][index].norm_sqr() + amplitudes[1][index].norm_sqr()) / whole)
        };
        (0..count).map(harmonic).collect()
    }
}
