//! The running transforms ∫ exp(iωt) dt of the fields on the two planes.
//!
//! Beside the plain integral, some are kept under a [`Window`]. Those do not see what still rings at other frequencies,
//! such as a bound mode or light that grazes the planes.

use std::collections::VecDeque;

use num_complex::Complex64 as Complex;

use super::bench::Bench;
use super::channels::Channels;
use super::section::Section;
use super::window::{Shape, Window};
use crate::analysis::monitor::Integrator;
use crate::model::{Outcome, Problem};
use crate::solver::{Hardware, Quantity, Reach, Readout, Snapshot, Solver};
use crate::text::bytes;

/// For each frequency, the values of one sample.
pub type Sums = Vec<Complex>;

pub struct Transforms {
    reaches: [Vec<Reach>; 2],
    /// The parts of a [`Section`] that are excited, each with its quantity and factor.
    parts: Vec<(usize, Quantity, f64)>,
    points: usize,
    /// With the solver's revision that they were made for.
    readouts: Option<(u64, [Readout; 2])>,
    integrator: Integrator<Vec<Complex>>,
    /// The times of the last two samples.
    times: [f64; 2],
    integrals: Integrals,
}

/// The last few samples, whose weights are not yet final, are missing from them.
struct Integrals {
    omegas: Vec<f64>,
    whole: Sums,
    /// In the order in which they close.
    windowed: VecDeque<(Window, Sums)>,
}

impl Integrals {
    fn add(&mut self, t: f64, weight: f64, sample: &[Complex]) {
        let turns: Vec<Complex> = self.omegas.iter().map(|omega| Complex::cis(omega * t)).collect();
        let windowed = self.windowed.iter_mut().map(|(window, sums)| (weight * window.weight(t), sums));
        for (weight, sums) in windowed.chain([(weight, &mut self.whole)]) {
            for (turn, sums) in turns.iter().zip(sums.chunks_mut(sample.len())) {
                let factor = turn * weight;
                sums.iter_mut().zip(sample).for_each(|(sum, value)| *sum += factor * value);
            }
        }
    }
}

impl Transforms {
    pub fn new(bench: &Bench, solver: &Solver, omegas: Vec<f64>) -> Outcome<Transforms> {
        let excited = bench.components().into_iter().enumerate().filter(|own| solver.components().contains(&own.1.0));
        let parts: Vec<_> = excited.map(|(part, (own, factor))| (part, Quantity::Smoothed(own), factor)).collect();
        let points = bench.points().len();
        let length = omegas.len() * 2 * parts.len() * points;
        let needed = (12 * length * size_of::<Complex>()) as f64;
        if needed > 1e8 && Hardware::memory().is_some_and(|memory| needed > 0.5 * memory) {
            return Err(Problem::new(format!("the fields on the planes need about {}", bytes(needed)))
                .help("ask for fewer frequencies or harmonics at a time"));
        }
        Ok(Transforms {
            reaches: [0, 1].map(|plane| bench.reach(plane)),
            parts,
            points,
            readouts: None,
            integrator: Integrator::new(),
            times: [0.0; 2],
            integrals: Integrals { omegas, whole: vec![Complex::ZERO; length], windowed: VecDeque::new() },
        })
    }

    /// To be called before the solver steps.
    pub fn attach(&mut self, solver: &Solver) -> Outcome<()> {
        if self.readouts.as_ref().is_none_or(|own| own.0 != solver.revision()) {
            let quantities: Vec<Quantity> = self.parts.iter().map(|part| part.1).collect();
            let [from, to] = self.reaches.each_ref().map(|reach| solver.readout(&quantities, reach));
            self.readouts = Some((solver.revision(), [from?, to?]));
        }
        Ok(())
    }

    /// The medium on the planes is at rest, so the fields there are continuous when it jumps elsewhere.
    pub fn sample(&mut self, snapshot: Snapshot) {
        let [earlier, last] = self.times;
        let Some((_, readouts)) = self.readouts.as_mut().filter(|_| snapshot.t - last > 1e-6 * (last - earlier)) else {
            return;
        };
        let (mut real, mut imaginary) = (Vec::new(), Vec::new());
        readouts.iter_mut().for_each(|readout| readout.read(snapshot, &mut real, &mut imaginary));
        imaginary.resize(real.len(), 0.0);
        let values = real.into_iter().zip(imaginary).map(|(re, im)| Complex::new(re, im)).collect();
        self.times = [last, snapshot.t];
        self.integrator.push(snapshot.t, values, false, |t, weight, sample| self.integrals.add(t, weight, sample));
    }

    pub fn whole(&self) -> Sums {
        self.integrals.whole.clone()
    }

    /// Its span begins now.
    pub fn open(&mut self, window: Window) {
        let mut sums = self.whole();
        if window.shape == Shape::Mean {
            sums.fill(Complex::ZERO);
        }
        self.integrals.windowed.push_back((window, sums));
    }

    /// The integrals under the window that has ended by `t`, if one has.
    pub fn close(&mut self, t: f64) -> Option<Sums> {
        let windowed = &mut self.integrals.windowed;
        (windowed.front()?.0.span[1] <= t).then(|| windowed.pop_front())?.map(|oldest| oldest.1)
    }

    /// For each frequency, the fields on the two planes.
    pub fn sections(&self, sums: &Sums) -> Vec<[Section; 2]> {
        let section = |values: &[Complex]| {
            let mut section = Section::zeros(self.points);
            for (&(part, _, factor), values) in self.parts.iter().zip(values.chunks(self.points)) {
                section.parts[part] = values.iter().map(|value| value * factor).collect();
            }
            section
        };
        let length = self.parts.len() * self.points;
        sums.chunks(2 * length).map(|both| [&both[..length], &both[length..]].map(section)).collect()
    }

    /// For each frequency, how much the fields on either plane differ.
    pub(super) fn differences(&self, [a, b]: [&Sums; 2], channels: &mut dyn Channels) -> Outcome<Vec<f64>> {
        let difference: Sums = a.iter().zip(b).map(|(a, b)| a - b).collect();
        let size = |(&omega, [from, to]): (&f64, [Section; 2])| {
            Ok(channels.change(0, omega, &from)?.max(channels.change(1, omega, &to)?))
        };
        self.integrals.omegas.iter().zip(self.sections(&difference)).map(size).collect()
    }
}
