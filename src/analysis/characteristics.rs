//! The exact solution in a smooth, linear 1D medium of constant impedance Z.
//!
//! Nothing is reflected inside such a medium. The waves (E ± ZH)/2 travel along dx/dt = ±1/n, and
//! on the way d ln(wave)/dt = −(∂n/∂t)/n. Each point is followed back to the pulse that it came from.

use super::field_named;
use super::{Field, observe};
use crate::expr::{Deps, Formula, Graph, PointSampler, Var};
use crate::model::{Axis, Boundary, Component, Law, Outcome, Problem, Pulse, Side};
use crate::solver::{Quantity, Solver};

/// The estimated error, as a share of a pulse's amplitude.
const TOLERANCE: f64 = 1e-11;
const MOST_STEPS: usize = 1 << 17;
const BATCH: usize = 256;

/// A component of E or H at the solver's time, on its cells, for the pulses that it was given.
pub fn exact(solver: &Solver, name: &str) -> Outcome<Field> {
    let refuse = |cause: &str| Problem::new(format!("there is no exact solution by characteristics: {cause}"));
    let [axis] = solver.grid().axes() else { return Err(refuse("the grid is not 1D")) };
    let Quantity::Field(component @ Component { axis: 1.., .. }) = field_named(name, 1)?.pointwise(name)? else {
        return Err(refuse(&format!("it gives Ey, Hz, Ez and Hy, not {name}")));
    };
    if let Some(cause) = solver.grid().k.map(|_| "the grid has a `k`").or(solver.beyond_pulses()) {
        return Err(refuse(cause));
    }
    if let Some(feature) = solver.medium().extra() {
        return Err(refuse(&format!("the medium has {feature}")));
    }
    let graph = &Graph::default();
    let linear = |side| match solver.medium().law(side) {
        Law::Polynomial([linear, ..]) if solver.medium().is_linear(side) && !linear.is_opaque() => {
            Ok(solver.medium().weak_slope(graph, side))
        }
        Law::Polynomial([linear, ..]) if linear.is_opaque() => {
            Err(refuse("the medium's closure could not be compiled, so it has no exact derivative"))
        }
        _ => Err(refuse("the medium is not linear")),
    };
    let (eps, mu) = (linear(Side::Electric)?, linear(Side::Magnetic)?);
    let impedance = constant_impedance(solver, &(mu / eps).sqrt().formula())
        .map_err(|place| refuse(&format!("mu/eps is not constant; it differs at {place}")))?;
    let index = eps * impedance;
    if index.parts().any(|part| part.op().is_switch() && part.deps().meets(Deps::TIME)) {
        return Err(refuse("the medium has a condition on time, so it may not be smooth"));
    }
    let rates = [index.recip(), index.derivative(Var::Time) / index];
    let mut tracer = Tracer { axis, rates: PointSampler::new(graph, &rates, solver.hardware().isa), batch: Vec::new() };

    let (partner, handedness) = component.partner(0).unwrap_or((component, 1.0));
    let (electric, magnetic) =
        if component.side == Side::Electric { (component, partner) } else { (partner, component) };
    let template = observe(solver, name)?;
    template
        .averaging(|shift| {
            let mut values = template.values.mapv(|_| 0.0);
            let ends: Vec<f64> = template.coordinates[0].values.iter().map(|x| x + shift[0]).collect();
            for ((start, pulse), direction) in solver.pulses().iter().flat_map(|added| [(added, 1.0), (added, -1.0)]) {
                let weight = if component.side == Side::Electric { 1.0 } else { direction * handedness / impedance };
                let wave = |[origin, gain]: [f64; 2]| {
                    let (x, heading, sign) = fold(axis, origin);
                    let [e, h] = [electric, magnetic].map(|part| initial(pulse, part, x, *start, impedance));
                    sign * gain.exp() * 0.5 * (e + direction * heading * handedness * impedance * h)
                };
                let size = |part: Component| {
                    ends.iter().map(|&x| initial(pulse, part, x, *start, impedance).abs()).fold(0.0, f64::max)
                };
                let allowed = TOLERANCE * size(electric).max(impedance * size(magnetic));
                for (ends, values) in
                    ends.chunks(BATCH).zip(values.as_slice_mut().unwrap_or_default().chunks_mut(BATCH))
                {
                    let found = tracer.follow(ends, direction, [*start, solver.t()], &wave, allowed)?;
                    values.iter_mut().zip(found).for_each(|(value, found)| *value += weight * found);
                }
            }
            Ok(values)
        })
        .map(|field| Field { name: format!("exact {name}"), ..field })
}

/// The impedance, or a place where it differs from that at the start.
fn constant_impedance(solver: &Solver, impedance: &Formula) -> Result<f64, String> {
    let grid = solver.grid();
    let at = |index: usize| (grid.scattered(index), solver.t() * (index as f64 * 0.754_877_666_246_693).fract());
    let value = |([x, ..], t): ([f64; 3], f64)| impedance.at(&[x, 0.0, 0.0, t, 0.0]);
    let first = value(at(0));
    match (1..20_000).map(at).find(|&point| (value(point) / first - 1.0).abs() > 1e-12) {
        Some((position, t)) => Err(grid.place(position, t)),
        None => Ok(first),
    }
}

fn initial(pulse: &Pulse, component: Component, x: f64, t: f64, impedance: f64) -> f64 {
    let point = [x, 0.0, 0.0, t, 0.0];
    match pulse {
        Pulse::Components(given) => {
            given.iter().filter(|entry| entry.0 == component).map(|entry| entry.1.at(&point)).sum()
        }
        Pulse::Wave { strength, direction, polarization } => {
            let along = Pulse::triad(*direction, *polarization)[component.side as usize][component.axis];
            along * strength.at(&point) / if component.side == Side::Electric { 1.0 } else { impedance }
        }
        Pulse::Complex(parts) => initial(&parts[0], component, x, t, impedance),
    }
}

/// Where a point of the unfolded line lies in the domain, whether the direction of travel there is
/// the same (1) or reversed (−1), and the factor that the walls put on the wave.
fn fold(axis: &Axis, mut x: f64) -> (f64, f64, f64) {
    let (mut heading, mut sign) = (1.0, 1.0);
    while x < axis.low || x > axis.high {
        let (wall, position) = if x < axis.low { (axis.boundary[0], axis.low) } else { (axis.boundary[1], axis.high) };
        match wall {
            Boundary::Periodic => return (axis.low + (x - axis.low).rem_euclid(axis.length()), 1.0, 1.0),
            Boundary::Pec | Boundary::Pmc => {
                (x, heading, sign) = (2.0 * position - x, -heading, if wall == Boundary::Pec { -sign } else { sign })
            }
            _ => return (position, heading, 0.0),
        }
    }
    (x, heading, sign)
}

struct Tracer<'a> {
    axis: &'a Axis,
    /// 1/n and (∂n/∂t)/n.
    rates: PointSampler,
    batch: Vec<[f64; 3]>,
}

impl Tracer<'_> {
    /// `wave` of the origin, on the unfolded line, and the logarithm of the gain of the path that ends at
    /// each position. Classical Runge-Kutta runs with twice the steps until Richardson's extrapolation settles.
    fn follow(
        &mut self,
        ends: &[f64],
        direction: f64,
        times: [f64; 2],
        wave: &dyn Fn([f64; 2]) -> f64,
        allowed: f64,
    ) -> Outcome<Vec<f64>> {
        let mut steps = 128;
        let mut coarse = self.integrate(ends, direction, times, steps);
        let mut previous = coarse.clone();
        loop {
            steps *= 2;
            let fine = self.integrate(ends, direction, times, steps);
            let better: Vec<[f64; 2]> = fine
                .iter()
                .zip(&coarse)
                .map(|(fine, coarse)| [0, 1].map(|k| fine[k] + (fine[k] - coarse[k]) / 15.0))
                .collect();
            let within = |allowed: f64| {
                better.iter().zip(&previous).all(|(&new, &old)| {
                    (new[0] - old[0]).abs() < 1e-4 * self.axis.length() && (wave(new) - wave(old)).abs() <= allowed
                })
            };
            // The extrapolated values have fifth order, so they are 32 times closer than they moved.
            if within(32.0 * allowed) || (steps >= MOST_STEPS && within(1e4 * allowed)) {
                return Ok(better.into_iter().map(wave).collect());
            }
            if steps >= MOST_STEPS {
                return Err(Problem::new(format!(
                    "the characteristics do not settle in {MOST_STEPS} steps; the medium is not smooth enough"
                )));
            }
            (coarse, previous) = (fine, better);
        }
    }

    fn integrate(&mut self, ends: &[f64], direction: f64, [start, end]: [f64; 2], steps: usize) -> Vec<[f64; 2]> {
        let dt = (end - start) / steps as f64;
        let mut paths: Vec<[f64; 2]> = ends.iter().map(|&x| [x, 0.0]).collect();
        let (mut slopes, mut sums) = (paths.clone(), paths.clone());
        for step in 0..steps {
            sums.fill([0.0; 2]);
            for (share, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                self.batch.clear();
                self.batch.extend(
                    paths.iter().zip(&slopes).map(|(path, slope)| {
                        [fold(self.axis, path[0] - share * dt * direction * slope[0]).0, 0.0, 0.0]
                    }),
                );
                self.rates.sample(end - (step as f64 + share) * dt, 0.0, &self.batch, |point, rate, value| {
                    slopes[point][rate] = value;
                    sums[point][rate] += weight * value;
                });
            }
            paths
                .iter_mut()
                .zip(&sums)
                .for_each(|(path, sum)| *path = [path[0] - direction * dt / 6.0 * sum[0], path[1] - dt / 6.0 * sum[1]]);
        }
        paths
    }
}
