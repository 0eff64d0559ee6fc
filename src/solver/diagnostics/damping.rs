//! Adds up the share of the light that the wave scheme's own damping has taken.
//!
//! An upwind scheme of order 2R − 1 adds (c/Δ) K (−δ²)ᴿu to ∂u/∂t, and so takes the power K/Δ Σ[(δᴿE)²/Z + Z(δᴿH)²].
//! The sums of δ² and δ⁴ give that of δᴿ, and Z is taken where the field is roughest.

use super::roughness::Roughness;
use crate::expr::{Graph, Interval};
use crate::model::{Boundary, Component, Form, Side};
use crate::numerics::Stepper;
use crate::schemes::{Setup, State};

/// K for R = 3, 4 and 5.
const UPWIND: [f64; 3] = [1.0 / 60.0, 1.0 / 280.0, 1.0 / 1260.0];
/// A step of SSPRK(10,4) takes this times (ω dt)⁶ of a wave's energy.
const STEPPER: f64 = 3.1e-4;
/// A loss between two audits that is too small to be worth measuring well.
const SLIGHT: f64 = 1e-5;

/// One component's roughness along one axis.
#[derive(Clone, Copy)]
pub struct Finding {
    pub component: Component,
    pub axis: usize,
    pub roughness: Roughness,
}

/// The time since the last audit.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub t: f64,
    pub duration: f64,
    pub step: f64,
}

/// What each of the two polarisations has lost.
#[derive(Default)]
pub struct Losses {
    /// As a share of its most energy.
    lost: [f64; 2],
    /// The most that √Σu² has been.
    brightest: [f64; 2],
    /// The rates at the last audit.
    rates: [f64; 2],
    loudest: f64,
    /// The share of the last stretch that the present light has lived through.
    age: f64,
}

impl Losses {
    pub fn memory(&self) -> impl Iterator<Item = f64> {
        [self.lost, self.brightest, self.rates].into_iter().flatten().chain([self.loudest])
    }

    pub fn recalled(memory: [f64; 7]) -> Losses {
        let [lost, brightest, rates] = [0, 2, 4].map(|first| [memory[first], memory[first + 1]]);
        Losses { lost, brightest, rates, loudest: memory[6], age: 1.0 }
    }

    /// While a source is on, fresh light takes the place of that which has been damped.
    pub fn renew(&mut self, setup: &Setup, stretch: Stretch) {
        let (loudness, turnover) =
            (loudness(setup, stretch.t - stretch.duration, stretch.t), stretch.duration / residence(setup));
        (self.loudest, self.age) = (self.loudest.max(loudness.min(f64::MAX)), 1.0);
        if loudness > 1e-2 * self.loudest && turnover > 0.0 {
            self.lost = self.lost.map(|lost| lost * (-turnover).exp());
            self.age = -(-turnover).exp_m1() / turnover;
        }
    }

    /// Adds a stretch, at whose end a polarisation with √Σu² = `light` is damped at `rate`. Returns all that it has lost.
    pub fn add(&mut self, family: usize, rate: f64, light: f64, stretch: Stretch) -> f64 {
        self.brightest[family] = self.brightest[family].max(light);
        // A kink that a jump has just made is gone in a step, so the lesser of the rates at the two ends counts.
        let rate = std::mem::replace(&mut self.rates[family], rate).min(rate);
        if light > 0.0 {
            self.lost[family] += rate * stretch.duration * self.age * (light / self.brightest[family]).powi(2);
        }
        self.lost[family]
    }
}

impl Finding {
    /// The share of Σu² that is lost while a wave of this speed crosses a cell, times Σu².
    fn loss(&self, setup: &Setup, speed: f64, step: f64) -> f64 {
        let Roughness { second_difference_square: second, fourth_difference_square: fourth, .. } = self.roughness;
        let sum =
            |order: usize| if second > 0.0 { fourth * (fourth / second).powf(0.5 * order as f64 - 2.0) } else { 0.0 };
        let (reach, courant) =
            (setup.character.damping.unwrap_or(3), speed * step / setup.grid.axes()[self.axis].step());
        let in_time = if setup.settings.stepper == Stepper::Ssprk4 { STEPPER * courant.powi(5) * sum(3) } else { 0.0 };
        let loss = 2.0 * UPWIND[reach - 3] * sum(reach) + in_time;
        if loss.is_finite() { loss } else { 0.0 }
    }

    /// The power that is lost, for fields in units of `amplitude`.
    fn power(&self, setup: &Setup, stretch: Stretch) -> f64 {
        let (graph, [x, y, z]) = (&Graph::default(), setup.grid.centre(self.roughness.roughest));
        let [eps, mu] =
            Side::BOTH.map(|side| setup.medium.relative(graph, side).formula().at(&[x, y, z, stretch.t, 0.0]));
        let speed = setup.medium.units.light_speed() / (eps * mu).sqrt();
        let weight = 0.5 * [eps, mu][self.component.side as usize];
        weight * speed / setup.grid.axes()[self.axis].step() * self.loss(setup, speed, stretch.step)
    }
}

/// The share of one polarisation's energy that is lost in a unit of time. Its `fields` are in units of `amplitude`.
pub fn rate(
    setup: &Setup,
    fields: &State,
    amplitude: f64,
    family: &[Component],
    found: &[Finding],
    stretch: Stretch,
) -> f64 {
    let (speed, square) = (
        setup.settings.cfl / (stretch.step * setup.closeness()),
        found.iter().map(|finding| finding.roughness.square).sum::<f64>(),
    );
    let rough =
        |finding: &Finding| speed / setup.grid.axes()[finding.axis].step() * finding.loss(setup, speed, stretch.step);
    if found.iter().map(rough).sum::<f64>() * stretch.duration <= SLIGHT * square {
        return 0.0;
    }
    let graph = &Graph::default();
    let local = setup.local(graph, Form::Nonconservative);
    let part =
        |&Component { side, axis }: &Component| local.fields[side as usize][axis] * local.fluxes[side as usize][axis];
    let density = graph.sum(family.iter().map(part)) * (0.5 / setup.medium.units.vacuum(Side::Electric));
    let mut energy = [0.0];
    setup.visit(fields, &[density], &setup.centres(), stretch.t, |_, _, values| {
        energy[0] += values.iter().map(|value| value / amplitude / amplitude).sum::<f64>()
    });
    setup.part.sum(&mut energy);
    let rate = found.iter().map(|finding| finding.power(setup, stretch)).sum::<f64>() / energy[0];
    if rate.is_finite() { rate } else { 0.0 }
}

/// A bound on the sources' currents between two times.
pub fn loudness(setup: &Setup, from: f64, to: f64) -> f64 {
    let [x, y, z] = setup.everywhere();
    let region = [x, y, z, Interval::new(from, to), Interval::at(0.0)];
    setup.plain_currents().iter().map(|entry| entry.0.bound(&region, &mut Vec::new()).size()).fold(0.0, f64::max)
}

/// How long the light of a source that is on stays, at least: while it crosses the shortest axis that it can leave by.
fn residence(setup: &Setup) -> f64 {
    let is_open = |wall: &Boundary| matches!(wall, Boundary::Open | Boundary::Pml);
    let open = setup.view.axes().iter().filter(|axis| axis.boundary.iter().any(is_open));
    let times = open.map(|axis| axis.length() / setup.medium.units.light_speed());
    times.fold(setup.view.crossing_time(), f64::min)
}
