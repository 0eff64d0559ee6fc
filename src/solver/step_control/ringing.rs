//! Shortens the step while poles ring at their own frequency Ω.
//!
//! A step of SSPRK(10,4) takes 3.1e-4 (Ω dt)⁶ of an oscillation's energy. A pole that only follows a slower wave holds
//! next to none in that oscillation, and stability alone limits its step. So the limit is on the mean of Ω⁶ over the energy.

use crate::expr::{Formula, Graph, Interval, Op, Reuse, Sampler, Unary};
use crate::model::{ReIm, Side};
use crate::physics::{Auxiliary, Sampling};
use crate::schemes::{Setup, State};
use crate::simd::extremes;

/// Ω dt, if all the energy rings: a hundred periods then take 0.1% of the amplitude.
const RADIANS: f64 = 0.4;
/// The same for the stepper of fifth order, which takes 1.1e-7 (Ω dt)¹⁰ in a step.
const RADIANS_OF_RK5: f64 = 1.5;
/// A pole whose damping is this share of Ω hides half of what the stepper takes.
const DAMPED: f64 = 1e-3;
/// The steps between two measurements.
const INTERVAL: f64 = 8.0;
/// The energy of an oscillation passes between J and J′, so a measurement fades only by this factor a step.
const FADING: f64 = 0.97;

pub struct Ringing {
    /// Gives the energy in the poles' J′ times Ω⁶, all the energy, and Ω².
    sampler: Sampler,
    /// Ω² for weak fields at a point.
    square: Formula,
    bounds: Vec<Interval>,
    /// The mean of Ω⁶; negative if it must be taken to be the greatest.
    level: f64,
    countdown: f64,
}

impl Ringing {
    pub fn of(setup: &Setup) -> Option<Ringing> {
        let graph = &Graph::default();
        let local = setup.local(graph, setup.settings.form);
        let square = setup.pole_frequency_squared(local.stiffness(Side::Electric));
        if square.is(0.0) {
            return None;
        }
        // An oscillator's energy at the turning point is J′² / (2 strength Ω²).
        let currents = setup
            .auxiliaries
            .iter()
            .filter_map(|own| if let Auxiliary::Current(pole, axis) = *own { Some((pole, axis)) } else { None });
        let ringing = graph.sum(currents.filter(|own| own.0 < setup.medium.poles.len()).map(|(pole, axis)| {
            let (rate, oscillator) =
                (setup.pole_drive(pole, axis, local.fields[0][axis]), setup.oscillator(graph, pole, axis));
            let (zero, strength) = (graph.constant(0.0), oscillator.strength.apply(Unary::Abs));
            let seen = (oscillator.damping.apply(Unary::Abs) / (square.sqrt() * DAMPED) + 1.0).recip();
            zero.less(strength).select(rate.square() / strength * square.square() * seen * 0.5, zero)
        }));
        let energy = graph.sum([0, 1].map(|side| local.responses[side].energy(local.fields[side])));
        let at_points = |op| if let Op::Cut { value, .. } = op { Some(graph.node(value)) } else { None };
        let weak = setup.response(graph, Side::Electric, Sampling::Point).stiffness([graph.constant(0.0); 3]);
        Some(Ringing {
            sampler: Sampler::new(
                graph,
                &setup.centres(),
                &[&[ringing, energy, square]],
                Reuse::Once,
                setup.hardware.isa,
            ),
            square: setup.pole_frequency_squared(weak).rewrite(at_points).formula(),
            bounds: Vec::new(),
            level: -1.0,
            countdown: 0.0,
        })
    }

    pub fn memory(&self) -> [f64; 2] {
        [self.level, self.countdown]
    }

    pub fn recall(&mut self, [level, countdown]: [f64; 2]) {
        (self.level, self.countdown) = (level, countdown);
    }

    /// A sudden change may set any pole ringing.
    pub fn forget(&mut self) {
        self.recall([-1.0, 0.0]);
    }

    /// The longest step from `t` that keeps the ringing, given the one that stability allows.
    pub fn limit(&mut self, setup: &Setup, states: &ReIm<State>, t: f64, stable: f64) -> f64 {
        let radians = if setup.discretisation.is_lossless { RADIANS_OF_RK5 } else { RADIANS };
        let ([x, y, z], radians) = (setup.everywhere(), radians * setup.settings.refinement().min(1.0));
        let greatest = self.square.bound(&[x, y, z, Interval::at(t), Interval::at(0.0)], &mut self.bounds).high;
        if greatest * stable.powi(2) <= radians.powi(2) {
            self.forget();
            return f64::INFINITY;
        }
        self.level *= FADING;
        if self.countdown <= 0.0 {
            let [mean, greatest] = self.measure(setup, states, t);
            // It sets the steps, which must not feel the order in which the ranks' sums were added.
            let mean = greatest * f64::from((mean / greatest).min(1.0) as f32);
            self.level = if self.level < 0.0 { greatest } else { self.level.max(mean) };
            self.countdown = INTERVAL;
        }
        self.countdown -= 1.0;
        radians / self.level.powf(1.0 / 6.0)
    }

    /// The mean and the greatest Ω⁶.
    fn measure(&mut self, setup: &Setup, states: &ReIm<State>, t: f64) -> [f64; 2] {
        let (mut sums, mut square) = ([0.0; 2], 0.0_f64);
        for state in states.iter() {
            state.visit_cells(&mut self.sampler, 3, &setup.part.cells, t, |output, _, values| match output {
                2 => square = square.max(extremes(setup.hardware.isa, values)[1]),
                _ => sums[output] += values.iter().sum::<f64>(),
            });
        }
        setup.part.sum(&mut sums);
        [if sums[1] > 0.0 { sums[0] / sums[1] } else { 0.0 }, setup.part.max([square])[0].powi(3)]
    }
}
