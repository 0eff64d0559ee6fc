//! The band diagram of a uniform medium that is periodic in time.
//!
//! A wave exp(ikx) obeys two real equations, d′ = kb/μ − σd/ε and b′ = −kd/ε − σₘb/μ. The eigenvalues
//! of their map over one period are exp((growth ± iω) · period).

use super::Field;
use crate::expr::{Crossings, Deps, Formula, Graph};
use crate::model::{Medium, Outcome, Problem, Side};
use crate::text::number;

const MOST_STEPS: usize = 1 << 17;
const MOST_JUMPS: usize = 1000;

/// The Gauss nodes of a step are this far from its middle, as shares of it: √3/6.
const GAUSS: f64 = 0.288_675_134_594_812_9;

/// ω, folded into [0, π/period], and the growth rate of the amplitude, for each k.
pub fn bands(medium: &Medium, period: f64, wavenumbers: &[f64]) -> Outcome<[Field; 2]> {
    let refuse = |cause: &str| {
        Err(Problem::new(format!("`bands` needs a linear, isotropic medium that depends on t alone, but {cause}")))
    };
    if !medium.poles.is_empty() || medium.tensors.iter().any(Option::is_some) || !medium.conductor.is_zero() {
        return refuse("this one has poles, a tensor or a conductor");
    }
    if !medium.sheets.is_empty() {
        return refuse("this one has sheets");
    }
    if !medium.is_wholly_linear() {
        return refuse("this one is nonlinear");
    }
    if medium.formulas().iter().any(|entry| entry.1.deps().meets(Deps::SPACE)) {
        return refuse("this one varies in space");
    }
    // d and b are scaled by √ε₀ and √μ₀, so that they are of one size.
    let graph = &Graph::default();
    let [eps, mu] = Side::BOTH.map(|side| medium.relative(graph, side));
    let [sigma, sigma_m] =
        Side::BOTH.map(|side| graph.import(&medium.conductivities[side as usize]) / medium.units.vacuum(side));
    let nodes = [eps.recip(), mu.recip(), sigma / eps, sigma_m / mu];
    let formulas = nodes.map(|node| node.formula());
    let at = |t: f64| formulas.each_ref().map(|formula| formula.at(&[0.0, 0.0, 0.0, t, 0.0]));
    for t in (0..200).map(|index| period * (f64::from(index) * 0.618_033_988_75 + 0.013).fract()) {
        let (now, later) = (at(t), at(t + period));
        if !(now[0] > 0.0 && now[1] > 0.0 && now.iter().all(|value| value.is_finite())) {
            return Err(Problem::new(format!("eps or mu is not positive and finite at t = {}", number(t))));
        }
        if now.iter().zip(later).any(|(now, later)| (now - later).abs() > 1e-6 * now.abs().max(later.abs())) {
            return Err(Problem::new(format!(
                "the medium does not repeat after {}: it differs between t = {} and {}",
                number(period),
                number(t),
                number(t + period)
            ))
            .about("period"));
        }
    }

    let stretches = smooth_stretches(&graph.extract(&nodes), period)?;
    let maps = |steps: usize| {
        let mut maps = vec![Map::IDENTITY; wavenumbers.len()];
        for &[from, to] in &stretches {
            let count = (steps as f64 * (to - from) / period).ceil();
            let dt = (to - from) / count;
            for step in 0..count as usize {
                let rates = [0.5 - GAUSS, 0.5 + GAUSS].map(|share| at(from + dt * (step as f64 + share)));
                maps.iter_mut()
                    .zip(wavenumbers)
                    .for_each(|(map, k)| map.advance(k * medium.units.light_speed(), rates, dt));
            }
        }
        maps
    };
    let (mut steps, mut coarse) = (256, maps(256));
    let fine = loop {
        steps *= 2;
        let (fine, tolerance) = (maps(steps), if steps < MOST_STEPS { 1e-11 } else { 1e-4 });
        match fine.iter().zip(&coarse).all(|(fine, coarse)| fine.agrees(coarse, tolerance)) {
            true => break fine,
            false if steps >= MOST_STEPS => {
                return Err(Problem::new("the band diagram does not converge").help("use a smaller range of k"));
            }
            false => coarse = fine,
        }
    };
    let band = |index: usize, name: &str, unit: &str| {
        let field = Field::series(
            name,
            "k",
            wavenumbers.iter().zip(&fine).map(|(&k, &map)| (k, map.exponents()[index] / period)).collect(),
        )?;
        Ok(Field { unit: (medium.units == crate::model::Units::Si).then(|| unit.into()), ..field })
    };
    Ok([band(0, "omega", "rad/s")?, band(1, "growth", "1/s")?])
}

/// One period, split at the jumps.
fn smooth_stretches(formulas: &Formula, period: f64) -> Outcome<Vec<[f64; 2]>> {
    let (mut stretches, mut from, mut search) = (Vec::new(), 0.0, Crossings::default());
    while let Some(crossing) = search.first(formulas, [0.0; 5], 3, [from, period], 1e-15 * period, 400) {
        stretches.push([from, crossing.before]);
        from = crossing.after;
        if stretches.len() > MOST_JUMPS {
            return Err(Problem::new(format!("the medium jumps more than {MOST_JUMPS} times in a period")));
        }
    }
    stretches.push([from, period]);
    Ok(stretches)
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
    fn exponents(&self) -> [f64; 2] {
        let [[a, b], [c, d]] = self.matrix;
        let (half_trace, gap) = (0.5 * (a + d), (0.5 * (a - d)).powi(2) + b * c);
        let in_gap = if gap > 0.0 { self.gain + (half_trace.abs() + gap.sqrt()).ln() } else { 0.0 };
        [(-gap).max(0.0).sqrt().atan2(half_trace), self.decay + in_gap]
    }
}
