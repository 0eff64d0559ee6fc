//! A readout of real fields, or of the two parts of complex ones.

use super::points::Points;
use super::reach::{Reach, positions};
use crate::model::{Component, ReIm};
use crate::physics::Quantity;
use crate::problem::{Outcome, Problem};
use crate::solver::advance::Solver;
use crate::solver::snapshot::Snapshot;

pub struct Readout {
    parts: ReIm<Points>,
    quantities: Vec<Quantity>,
    /// For complex fields, K·x at each point.
    phases: Vec<f64>,
}

impl Solver {
    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::new(self.t, true, &self.setup, &self.states)
    }

    /// What is doubtful about a readout.
    pub fn doubt_about(&self, quantities: &[Quantity], reach: &[Reach]) -> Option<Problem> {
        let reads = |component: &Component| {
            quantities.iter().any(|quantity| match quantity {
                Quantity::Field(own) | Quantity::Smoothed(own) | Quantity::Flux(own) => own == component,
                Quantity::Material(_) | Quantity::Entry(..) | Quantity::Index => false,
                _ => true,
            })
        };
        let planes = [0, 1, 2].map(|axis| if let Some(Reach::At(at)) = reach.get(axis) { Some(*at) } else { None });
        self.setup.doubt_beside_sheets("monitor", planes, &Vec::from_iter(Component::all().filter(reads)))
    }

    /// It serves until the solver's next [`Solver::revision`].
    pub fn readout(&self, quantities: &[Quantity], reach: &[Reach]) -> Outcome<Readout> {
        let setup = &self.setup;
        if !setup.view.is_complex() {
            let parts = ReIm { real: Points::new(setup, quantities, reach)?, imaginary: None };
            return Ok(Readout { parts, quantities: Vec::new(), phases: Vec::new() });
        }
        let read = Vec::from_iter(quantities.iter().map(|own| own.of_each_part()));
        let setups = ReIm { real: setup, imaginary: Some(&setup.solving(setup.imaginary_part())) };
        let (parts, k) = (setups.try_map(|own| Points::new(own, &read, reach))?, setup.view.envelope_k());
        let phase = |position: [f64; 3]| (0..3).map(|axis| k[axis] * position[axis]).sum();
        let mut phases: Vec<f64> = positions(setup, reach).into_iter().map(phase).collect();
        // A total has no position.
        phases.resize(phases.len().max(1), 0.0);
        Ok(Readout { parts, quantities: quantities.to_vec(), phases })
    }
}

impl Readout {
    /// Appends the values: for each quantity, all its points, with x fastest. On a grid with k it appends as many
    /// `imaginary` parts, which are zero unless the quantity is linear in the fields.
    pub fn read(&mut self, snapshot: Snapshot, real: &mut Vec<f64>, imaginary: &mut Vec<f64>) {
        let (parts, firsts) = (snapshot.parts(), [real.len(), imaginary.len()]);
        self.parts.real.read(parts.real, real);
        if let Some((points, part)) = self.parts.imaginary.as_mut().zip(parts.imaginary) {
            points.read(part, imaginary);
            let places =
                self.quantities.iter().flat_map(|quantity| self.phases.iter().map(move |&phase| (quantity, phase)));
            for ((real, imaginary), (quantity, phase)) in
                real[firsts[0]..].iter_mut().zip(&mut imaginary[firsts[1]..]).zip(places)
            {
                [*real, *imaginary] = quantity.joined([*real, *imaginary], phase);
            }
        }
    }
}
