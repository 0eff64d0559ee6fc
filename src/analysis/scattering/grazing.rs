//! Harmonics and orders near their light line, which a PML hardly absorbs.
//!
//! A wave with the wavenumber q across the layer comes back from the wall behind it times exp(2iq ∫ stretch dx).

use std::f64::consts::{PI, TAU};

use num_complex::Complex64 as Complex;

use super::bench::Bench;
use super::request::signed_range;
use crate::model::Boundary;
use crate::physics::{OBLIQUE_PML_CELLS, moved, squared_cosines, strongest_stretch};

/// The layers are made thick enough to return the exponential of minus this, if they can.
const ATTENUATION: f64 = 11.0;

/// One wave at one wall: the exponent by which it is weakened, from the plane to the layer and in each cell of that.
struct Decay {
    line: usize,
    before: f64,
    per_cell: f64,
}

pub struct Grazing {
    lines: usize,
    decays: Vec<Decay>,
}

impl Grazing {
    /// For plane waves at the angular frequencies `lines`. None that travels has a wavenumber above `highest`.
    pub fn new(bench: &Bench, lines: &[f64], highest: f64) -> Grazing {
        let (Bench { grid, medium, axis, .. }, mut decays) = (bench, Vec::new());
        let (line, vectors) = (&grid.axes()[*axis], wave_vectors(bench, highest));
        for (end, wall) in
            [line.low, line.high].into_iter().enumerate().filter(|own| line.boundary[own.0] == Boundary::Pml)
        {
            let [x, y, z] = moved(grid.scattered(0), *axis, wall);
            let gap = (bench.planes[usize::from((end == 1) == (bench.heading > 0.0))] - wall).abs();
            for &k in &vectors {
                let along = k.into_iter().fold(0.0, f64::hypot);
                let decay = |line_number: usize, squared_cosine: f64| {
                    let wavenumber = along / (1.0 - squared_cosine).sqrt().clamp(1e-6, 1e6);
                    let across = Complex::from(wavenumber.powi(2) - along.powi(2)).sqrt();
                    let cell = line.step() + strongest_stretch(grid, wavenumber);
                    Decay { line: line_number, before: 2.0 * across.im * gap, per_cell: 2.0 * (across * cell).im }
                };
                let found = squared_cosines(medium, &[x, y, z, 0.0, 0.0], *axis, k, lines).into_iter().enumerate();
                let all = found.flat_map(|(number, both)| both.map(|own| decay(number, own)));
                decays.extend(all.filter(|own| own.before + 8.0 * own.per_cell < ATTENUATION));
            }
        }
        Grazing { lines: lines.len(), decays }
    }

    /// Makes a bench's layers of so many `cells` thicker, if they need to be. Returns for each line the greatest share
    /// of an amplitude that still comes back.
    pub fn met(&self, bench: &mut Bench, mut cells: usize) -> Vec<f64> {
        let needed = self.decays.iter().map(|own| ((ATTENUATION - own.before) / own.per_cell.abs()).ceil() as usize);
        if let Some(needed) = needed.max().filter(|&needed| needed > cells) {
            bench.grid.is_grazed = true;
            if bench.grid.pml.is_none() {
                cells = cells.max(needed.min(OBLIQUE_PML_CELLS[bench.grid.dimensions() - 1]));
                bench.grid.pml = Some(cells as f64 * bench.grid.axes()[bench.axis].step());
            }
        }
        let mut echoes = vec![0.0; self.lines];
        for own in &self.decays {
            echoes[own.line] = (-own.before - own.per_cell * cells as f64).exp().max(echoes[own.line]);
        }
        echoes
    }
}

/// Those along the planes that the medium can make of the incident one, up to the first beyond `highest`. Zero is left out.
fn wave_vectors(bench: &Bench, highest: f64) -> Vec<[f64; 3]> {
    let mut vectors = vec![bench.grid.k.unwrap_or_default()];
    for (axis, line) in
        bench.grid.axes().iter().enumerate().filter(|own| own.0 != bench.axis && bench.varies_along(own.0))
    {
        let spacing = if line.is_periodic() { TAU } else { PI } / line.length();
        let most = (((highest + vectors[0][axis].abs()) / spacing) as usize + 1).min(line.cells);
        let orders = |k: [f64; 3]| signed_range(most).map(move |m| moved(k, axis, k[axis] + m * spacing));
        vectors = vectors.into_iter().flat_map(orders).collect();
    }
    vectors.retain(|k| k.iter().any(|part| part.abs() > 1e-6 * highest));
    vectors
}
