//! The sheets J = n × H and M = −n × E that send one mode one way.
//!
//! The mode changes its shape with the frequency, so it is found at a few across the signal's band. With τ a quarter
//! of the central period, the mean of the signal at t ± τ is a filter of the response u = cos ωτ, and half their
//! difference one of i sin ωτ. The shape is interpolated by p(u) + i sin ωτ q(u), with real polynomials p and q.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, Mat};
use num_complex::Complex64 as Complex;

use super::guide::Guide;
use super::mode::{Mode, NEGLIGIBLE, Way};
use super::section::Section;
use crate::expr::{Binary, External, Formula, Graph, Interpolation, Node, Spline, Var};
use crate::model::{Component, Grid, Outcome, Planes, Problem, Source};
use crate::numerics::Vector;
use crate::physics::Signal;
use crate::schemes::{index_in, rows_of};
use crate::text::number;

/// As shares of the central frequency: the half-widths of the widest bands that take one frequency, three and five.
const BANDS: [f64; 3] = [0.01, 0.06, 0.25];
/// A mode at the next frequency is the same one if their overlap exceeds this.
const SAME_MODE: f64 = 0.8;

/// What is asked of a source.
#[derive(Clone, Copy)]
pub struct Launch {
    pub omega: f64,
    /// Its place among the modes.
    pub mode: usize,
    pub way: Way,
}

/// The mode at one frequency: J and M at the unknowns, in the unit of E.
struct Sample {
    omega: f64,
    currents: Vector,
}

impl Launch {
    /// The source for a signal from the time `start` on, and what is doubtful about it.
    pub fn source(
        self,
        guide: &mut Guide,
        grid: &Grid,
        signal: &Formula,
        start: f64,
    ) -> Outcome<(Source, Vec<Problem>)> {
        let (graph, central) = (&Graph::default(), self.central_mode(guide)?);
        let planes = planes(guide);
        let spectrum = Signal::strongest(graph.import(signal), grid, planes, start).spectrum();
        let [offset, width] = spectrum.map_or([0.0; 2], |own| [own.carrier - self.omega, own.width]);
        let samples = self.samples(guide, &central, (offset.abs() + 1.5 * width) / self.omega)?;
        let currents = self.currents(&central.section, &samples, graph.import(signal));

        let misfit = (offset.abs() > BANDS[2] * self.omega + width).then(|| {
            let [own, matched] = [self.omega + offset, self.omega].map(|omega| number(omega / TAU));
            Problem::new(format!("the signal's frequency is about {own}, but the mode is that of {matched}"))
                .help("give the source the frequency of its signal")
        });
        Ok((Source::new(grid, currents, planes)?, central.doubt(self.mode).into_iter().chain(misfit).collect()))
    }

    /// The source for a signal of which only a band of this relative half-width is read, but there exactly.
    pub fn across(self, band: f64, guide: &mut Guide, grid: &Grid, signal: Node) -> Outcome<Source> {
        let central = self.central_mode(guide)?;
        let samples = self.samples(guide, &central, if band > 0.0 { band.max(1.1 * BANDS[1]) } else { 0.0 })?;
        Source::new(grid, self.currents(&central.section, &samples, signal), planes(guide))
    }

    pub fn central_mode(self, guide: &mut Guide) -> Outcome<Mode> {
        let modes = guide.some_modes(self.omega, self.mode + 1)?;
        let guided = modes.len();
        modes.into_iter().nth(self.mode).ok_or_else(|| {
            let message = format!("`mode` is {}, but the plane guides only {guided} at this frequency", self.mode);
            Problem::new(message).help("modes are counted from 0").about("mode")
        })
    }

    /// The mode across a band of this relative half-width, as far as it stays guided.
    fn samples(self, guide: &mut Guide, central: &Mode, band: f64) -> Outcome<Vec<Sample>> {
        let (steps, way) = (BANDS[..2].iter().filter(|&&widest| band > widest).count(), self.way as usize);
        let mut samples = vec![self.sample(central, 1.0)];
        for side in [1.0, -1.0] {
            let (mut last, mut sign) = (central.clone(), 1.0);
            for step in 1..=steps {
                let omega = self.omega * (1.0 + side * band.min(BANDS[2]) * step as f64 / steps as f64);
                let plane = guide.plane.clone();
                // Both overlaps count, for E and H change against each other.
                let overlap = |next: &Mode| {
                    let [a, b] = [&last.tangential[way], &next.tangential[way]];
                    let [ab, ba] = [a.overlap(b, &plane.weights), b.overlap(a, &plane.weights)];
                    (ab * ba).norm().sqrt() * (ab.re * a.overlap(a, &plane.weights).re).signum()
                };
                let same = |modes: Vec<Mode>| modes.into_iter().find(|next| overlap(next).abs() > SAME_MODE);
                // Other modes may have overtaken it.
                let found = match same(guide.modes(omega, self.mode + 1)?) {
                    None => same(guide.modes(omega, self.mode + 3)?),
                    found => found,
                };
                let Some(next) = found else { break };
                sign *= overlap(&next).signum();
                samples.push(self.sample(&next, sign));
                last = next;
            }
        }
        Ok(samples)
    }

    fn sample(self, mode: &Mode, sign: f64) -> Sample {
        let currents = mode.section.matrices.along.times(&mode.waves[self.way as usize].fields);
        let sign = if self.way == Way::Forward { sign } else { -sign };
        Sample { omega: mode.omega, currents: faer::Scale(Complex::from(sign)) * currents }
    }

    fn currents(self, section: &Section, samples: &[Sample], signal: Node) -> Vec<(Component, Formula)> {
        let (graph, delay, count) = (signal.graph, FRAC_PI_2 / self.omega, samples.len());
        let powers = Mat::from_fn(count, count, |row, power| {
            Complex::from((samples[row].omega * delay).cos().powi(power as i32))
        });
        let (inverse, size) = (powers.partial_piv_lu().inverse(), samples[0].currents.norm_max());
        // Each term of p and of q: its profile, and its filtered signal.
        let mut terms = Vec::new();
        for is_odd in [false, true] {
            let part = |sample: &Sample, row: usize| match is_odd {
                true => sample.currents[row].im / (sample.omega * delay).sin(),
                false => sample.currents[row].re,
            };
            let rows = samples[0].currents.nrows();
            let is_there =
                samples.iter().any(|sample| (0..rows).any(|row| part(sample, row).abs() > NEGLIGIBLE * size));
            for power in (0..count).filter(|_| is_there) {
                let value = |row| {
                    samples.iter().enumerate().map(|(index, own)| inverse[(power, index)].re * part(own, row)).sum()
                };
                terms.push((Col::<f64>::from_fn(rows, value), filtered(signal, delay, power, is_odd)));
            }
        }
        let setup = &section.cut.setup;
        let across = setup.components.iter().enumerate().filter(|(_, own)| own.axis != section.cut.axis);
        let current = |(variable, &component): (usize, &Component)| {
            let sum =
                graph.sum(terms.iter().map(|(values, signal)| profile(graph, section, variable, values) * *signal));
            (component, (sum / setup.medium.units.as_electric(component.side.other())).formula())
        };
        across.map(current).collect()
    }
}

fn planes(guide: &Guide) -> Planes {
    [0, 1, 2].map(|axis| (axis == guide.axis).then_some(guide.plane.fixed[0].1))
}

/// The signal after a filter of the response cos ωτ to a power, and if it `is_odd`, times i sin ωτ.
fn filtered(signal: Node, delay: f64, power: usize, is_odd: bool) -> Node {
    let (graph, passes) = (signal.graph, power + usize::from(is_odd));
    // The weights at t + passes·τ, and at each 2τ before.
    let weights = (0..passes).fold(vec![1.0], |weights: Vec<f64>, pass| {
        let later = if is_odd && pass == 0 { -0.5 } else { 0.5 };
        let at = |tap: usize| weights.get(tap).copied().unwrap_or(0.0);
        (0..=weights.len()).map(|tap| later * at(tap) + 0.5 * at(tap.wrapping_sub(1))).collect()
    });
    let tap = |(index, weight): (usize, f64)| {
        let (ahead, zero) = (delay * (passes as f64 - 2.0 * index as f64), graph.constant(0.0));
        let time = graph.var(Var::Time) + ahead;
        // A signal need have no meaning before t = 0.
        let value = signal.substitute(Var::Time, time);
        (if ahead < 0.0 { time.less(zero).select(zero, value) } else { value }) * weight
    };
    graph.sum(weights.into_iter().enumerate().map(tap))
}

/// The values of one variable's unknowns, as a spline through its points. It ends where a range of `at` does.
fn profile<'g>(graph: &'g Graph, section: &Section, variable: usize, values: &Col<f64>) -> Node<'g> {
    let Section { cut, matrices, .. } = section;
    let lattice = cut.setup.lattice_of(variable);
    let axes = Vec::from_iter((0..3).filter(|&axis| lattice[axis].cells > 1));
    // A periodic axis gets its first point again.
    let wraps = |axis: usize| usize::from(axes.contains(&axis) && cut.setup.grid.axes()[axis].is_periodic());
    let points = [0, 1, 2].map(|axis| 0..lattice[axis].cells + wraps(axis));
    let staggering = cut.setup.staggering(cut.setup.components[variable]);
    let is_lit = |point: [usize; 3]| {
        (0..3).all(|axis| {
            (cut.with_layers[axis].start..cut.with_layers[axis].end + usize::from(staggering[axis]))
                .contains(&point[axis])
        })
    };
    let mut table = vec![0.0; points.iter().map(|own| own.len()).product()];
    for (own, &value) in matrices.unknowns.iter().zip(values.iter()).filter(|own| own.0.variable == variable) {
        table[index_in(&points, own.point)] = if is_lit(own.point) { value } else { 0.0 };
    }
    for point in rows_of(&points).flat_map(|[_, y, z]| points[0].clone().map(move |x| [x, y, z])) {
        table[index_in(&points, point)] =
            table[index_in(&points, [0, 1, 2].map(|axis| point[axis] % lattice[axis].cells))];
    }
    if axes.is_empty() {
        return graph.constant(table[0]);
    }
    // A spline has its last axis fastest.
    let positions = |&axis: &usize| Vec::from_iter(points[axis].clone().map(|index| lattice[axis].position(index)));
    let spline = Spline::new(&Vec::from_iter(axes.iter().rev().map(positions)), table, Interpolation::Cubic);
    let argument = |(slot, &axis): (usize, &usize)| {
        let [low, high] = spline.range(slot).map(|end| graph.constant(end));
        graph.var(Var::Space(axis)).combine(Binary::Max, low).min(high)
    };
    let arguments = Vec::from_iter(axes.iter().rev().enumerate().map(argument));
    graph.apply(&External::Spline(Arc::new(spline), [0; 3]), &arguments)
}
