//! The one band of a time crystal without poles.
//!
//! A wave exp(ikx) obeys two real equations, d′ = kb/μ − σd/ε and b′ = −kd/ε − σₘb/μ. The eigenvalues
//! of their map over one period are exp((growth ± iω) · period).

use crate::analysis::bands::material::Material;
use crate::analysis::bands::wave::{Diagram, Wave};
use crate::model::{Outcome, Problem};

const MOST_STEPS: usize = 1 << 17;

/// The Gauss nodes of a step are this far from its middle, as shares of it: √3/6.
const GAUSS: f64 = 0.288_675_134_594_812_9;

pub fn bands(material: &Material, wavenumbers: &[f64]) -> Outcome<Diagram> {
    let (mut steps, mut coarse) = (256, maps(material, wavenumbers, 256)?);
    while steps < MOST_STEPS {
        steps *= 2;
        let (fine, tolerance) = (maps(material, wavenumbers, steps)?, if steps < MOST_STEPS { 1e-11 } else { 1e-4 });
        if fine.iter().zip(&coarse).all(|(fine, coarse)| fine.agrees(coarse, tolerance)) {
            return Ok(fine.iter().map(|map| vec![map.wave()]).collect());
        }
        coarse = fine;
    }
    Err(Problem::new("the band diagram does not converge").help("use a smaller range of k"))
}

/// The map over one period for each k, in about so many steps.
fn maps(material: &Material, wavenumbers: &[f64], steps: usize) -> Outcome<Vec<Map>> {
    let rates_at = |t: f64| {
        let local = material.at(t)?;
        let ([eps, mu], [loss, magnetic_loss]) = (local.constants, local.loss_rates());
        Outcome::Ok([eps.recip(), mu.recip(), loss, magnetic_loss])
    };
    let mut maps = vec![Map::IDENTITY; wavenumbers.len()];
    for &[from, to] in &material.stretches {
        let count = (steps as f64 * (to - from)).ceil();
        let dt = (to - from) / count;
        for middle in (0..count as usize).map(|step| from + dt * (step as f64 + 0.5)) {
            let rates = [rates_at(middle - GAUSS * dt)?, rates_at(middle + GAUSS * dt)?];
            maps.iter_mut().zip(wavenumbers).for_each(|(map, &k)| map.advance(k, rates, dt));
        }
    }
    Ok(maps)
}

/// A map of (d, b), as exp(decay + gain) · matrix. The factors are kept apart, so that no loss makes it underflow.
#[derive(Clone, Copy)]
struct Map {
    matrix: [[f64; 2]; 2],
    /// −∫(σ/ε + σₘ/μ)/2 dt. Without it, the map has the determinant 1.
    decay: f64,
    gain: f64,
}

impl Map {
    const IDENTITY: Map = Map { matrix: [[1.0, 0.0], [0.0, 1.0]], decay: 0.0, gain: 0.0 };

    /// One step of Magnus's method of fourth order, exp(dt (A₁ + A₂)/2 + √3 dt² [A₂, A₁]/12), which is exact for constant
    /// rates. `rates` are 1/ε, 1/μ, σ/ε and σₘ/μ at the two Gauss nodes.
    fn advance(&mut self, omega: f64, rates: [[f64; 4]; 2], dt: f64) {
        // Each A, less its trace, is [[p, q], [r, −p]].
        let [[p1, q1, r1], [p2, q2, r2]] = rates.map(|[over_eps, over_mu, loss, magnetic_loss]| {
            [0.5 * (magnetic_loss - loss), omega * over_mu, -omega * over_eps].map(|rate| rate * dt)
        });
        let p = 0.5 * (p1 + p2) + 0.5 * GAUSS * (q2 * r1 - q1 * r2);
        let q = 0.5 * (q1 + q2) + GAUSS * (p2 * q1 - p1 * q2);
        let r = 0.5 * (r1 + r2) + GAUSS * (r2 * p1 - r1 * p2);
        // Its square is s² = p² + qr, so its exponential is cosh s + A sinh(s)/s.
        let square = p * p + q * r;
        let s = square.abs().sqrt();
        let (even, odd, gain) = match square {
            0.0 => (1.0, 1.0, 0.0),
            ..0.0 => (s.cos(), s.sin() / s, 0.0),
            _ => (0.5 + 0.5 * (-2.0 * s).exp(), -0.5 * (-2.0 * s).exp_m1() / s, s),
        };
        let step = [[even + odd * p, odd * q], [odd * r, even - odd * p]];
        self.matrix =
            step.map(|row| [0, 1].map(|column| row[0] * self.matrix[0][column] + row[1] * self.matrix[1][column]));
        self.decay -= 0.25 * dt * rates.iter().map(|rates| rates[2] + rates[3]).sum::<f64>();
        self.gain += gain;
        let size = self.size();
        if !(1e-10..1e10).contains(&size) {
            self.matrix.as_flattened_mut().iter_mut().for_each(|entry| *entry /= size);
            self.gain += size.ln();
        }
    }

    fn size(&self) -> f64 {
        self.matrix.as_flattened().iter().fold(0.0, |size, entry| entry.abs().max(size))
    }

    fn agrees(&self, other: &Map, tolerance: f64) -> bool {
        let (scale, tolerance) = ((other.gain - self.gain).exp(), tolerance * (1.0 + self.decay.abs()));
        let mut entries = self.matrix.as_flattened().iter().zip(other.matrix.as_flattened());
        (self.decay - other.decay).abs() <= tolerance
            && entries.all(|(a, b)| (a - scale * b).abs() <= tolerance * self.size())
    }

    /// The angle and the logarithm of the size of the greater eigenvalue.
    fn wave(&self) -> Wave {
        let [[a, b], [c, d]] = self.matrix;
        let (half_trace, gap) = (0.5 * (a + d), (0.5 * (a - d)).powi(2) + b * c);
        let in_gap = if gap > 0.0 { self.gain + (half_trace.abs() + gap.sqrt()).ln() } else { 0.0 };
        Wave { omega: (-gap).max(0.0).sqrt().atan2(half_trace), growth: self.decay + in_gap }
    }
}
