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

type Map = [[f64; 2]; 2];

/// ω, folded into [0, π/period], and the growth rate of the amplitude, for each k.
pub fn bands(medium: &Medium, period: f64, wavenumbers: &[f64]) -> Outcome<[Field; 2]> {
    let refuse = |cause: &str| {
        Err(Problem::new(format!("`bands` needs a linear, isotropic medium that depends on t alone, but {cause}")))
    };
    if !medium.poles.is_empty() || medium.tensors.iter().any(Option::is_some) || !medium.conductor.is_zero() {
        return refuse("this one has poles, a tensor or a conductor");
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
        let mut maps: Vec<Map> = vec![[[1.0, 0.0], [0.0, 1.0]]; wavenumbers.len()];
        for &[from, to] in &stretches {
            let count = (steps as f64 * (to - from) / period).ceil();
            for step in 0..count as usize {
                let rates =
                    [0.0, 0.5, 1.0].map(|share| at((from + (to - from) * (step as f64 + share) / count).min(to)));
                maps.iter_mut().zip(wavenumbers).for_each(|(map, k)| {
                    *map = map.map(|column| advance(column, k * medium.units.light_speed(), rates, (to - from) / count))
                });
            }
        }
        maps
    };
    let (mut steps, mut coarse) = (256, maps(256));
    let fine = loop {
        steps *= 2;
        let fine = maps(steps);
        let settled =
            |(a, b): (&f64, &f64)| (a - b).abs() <= if steps < MOST_STEPS { 1e-11 } else { 1e-4 } * (1.0 + a.abs());
        match fine.as_flattened().as_flattened().iter().zip(coarse.as_flattened().as_flattened()).all(settled) {
            true => break fine,
            false if steps >= MOST_STEPS => {
                return Err(Problem::new("the band diagram does not converge").help("use a smaller range of k"));
            }
            false => coarse = fine,
        }
    };
    let exponents = |[[a, b], [c, d]]: Map| {
        let (half_trace, determinant) = (0.5 * (a + d), a * d - b * c);
        let gap = (0.5 * (a - d)).powi(2) + b * c;
        [
            (-gap).max(0.0).sqrt().atan2(half_trace),
            if gap > 0.0 { (half_trace.abs() + gap.sqrt()).ln() } else { 0.5 * determinant.ln() },
        ]
        .map(|angle| angle / period)
    };
    let band = |index: usize, name: &str, unit: &str| {
        let field = Field::series(
            name,
            "k",
            wavenumbers.iter().zip(&fine).map(|(&k, &map)| (k, exponents(map)[index])).collect(),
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

/// One classical Runge-Kutta step. `rates` are 1/ε, 1/μ, σ/ε and σₘ/μ at its start, middle and end.
fn advance(y: [f64; 2], omega: f64, rates: [[f64; 4]; 3], dt: f64) -> [f64; 2] {
    let slope = |[over_eps, over_mu, loss, magnetic_loss]: [f64; 4], previous: [f64; 2], share: f64| {
        let [d, b] = [0, 1].map(|part| y[part] + share * dt * previous[part]);
        [omega * over_mu * b - loss * d, -omega * over_eps * d - magnetic_loss * b]
    };
    let first = slope(rates[0], y, 0.0);
    let second = slope(rates[1], first, 0.5);
    let third = slope(rates[1], second, 0.5);
    let fourth = slope(rates[2], third, 1.0);
    [0, 1].map(|part| y[part] + dt / 6.0 * (first[part] + 2.0 * (second[part] + third[part]) + fourth[part]))
}
