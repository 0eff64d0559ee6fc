//! What the light line means for the frequencies of a spectrum, on a grid with k.

use crate::analysis::{Extent, Field, Frequencies, Place};
use crate::model::{Outcome, Problem};
use crate::physics::squared_cosines;
use crate::solver::Solver;
use crate::text::number;

/// A wave grazes a PML if that weakens it by less than the exponential of minus this.
const LEAST_ATTENUATION: f64 = 9.0;
/// The medium on a plane is looked at in this many places.
const LOOKS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Travel {
    Free,
    /// So near to a light line, on either plane, that the PMLs return some of it.
    Grazing,
    /// No incident light has this frequency.
    Evanescent,
}

pub struct LightLine {
    frequencies: Frequencies,
    /// At each of them.
    pub travel: Vec<Travel>,
}

impl LightLine {
    /// For the planes of reflection and of transmission, of which the first lies across `axis`.
    pub fn new(solver: &Solver, places: [Place; 2], axis: usize, frequencies: &Frequencies) -> Outcome<LightLine> {
        let (grid, k) = (solver.grid(), solver.incident_k(axis));
        let omegas = Vec::from_iter(frequencies.angular(grid.units));
        // For each frequency, the greatest cos²θ of either polarisation anywhere on a plane.
        let steepest = |place: Place| {
            let Extent::At(position) = place[axis] else { return vec![1.0; omegas.len()] };
            let mut greatest = vec![f64::NEG_INFINITY; omegas.len()];
            for [x, y, z] in (0..LOOKS).map(|index| grid.scattered(index)) {
                let mut point = [x, y, z, 0.0, 0.0];
                point[axis] = position;
                let found = squared_cosines(solver.medium(), &point, axis, k, &omegas);
                greatest.iter_mut().zip(found).for_each(|(most, [a, b])| *most = most.max(a).max(b));
            }
            greatest
        };
        let least = solver.oblique_attenuation(axis).map_or(0.0, |strength| (LEAST_ATTENUATION / strength).powi(2));
        let travel = |(before, after): (f64, f64)| match () {
            _ if before <= 1e-9 => Travel::Evanescent,
            _ if before < least || (0.0..least).contains(&after) => Travel::Grazing,
            _ => Travel::Free,
        };
        let [before, after] = places.map(steepest);
        let travel: Vec<Travel> = before.into_iter().zip(after).map(travel).collect();
        if travel.iter().all(|&own| own == Travel::Evanescent) {
            return Err(Problem::new(
                "no light travels at any of these frequencies: all lie below the light line of the grid's `k`",
            )
            .help("k is an angular wavenumber: at the angle θ it is 2π n sin θ / wavelength")
            .about(&frequencies.axis.name));
        }
        Ok(LightLine { frequencies: frequencies.clone(), travel })
    }

    /// Puts a value at the frequencies that do not travel.
    pub fn masked(&self, mut spectrum: Field, value: f64) -> Field {
        let evanescent = spectrum.values.iter_mut().zip(&self.travel).filter(|own| *own.1 == Travel::Evanescent);
        evanescent.for_each(|own| *own.0 = value);
        spectrum
    }

    /// Such as "frequency 0.5 to 0.6", for the indices that are `wanted`; `None` if there is none.
    pub fn describe(&self, wanted: impl Fn(usize) -> bool) -> Option<String> {
        let axis = &self.frequencies.axis;
        let values = Vec::from_iter(
            (0..axis.values.len()).filter(|&index| wanted(index)).map(|index| number(axis.values[index])),
        );
        Some(match &values[..] {
            [] => return None,
            [only] => format!("{} {only}", axis.name),
            [first, .., last] => format!("{} values of {} from {first} to {last}", values.len(), axis.name),
        })
    }

    pub fn warnings(&self) -> Vec<Problem> {
        let [evanescent, grazing] =
            [Travel::Evanescent, Travel::Grazing].map(|kind| self.describe(|index| self.travel[index] == kind));
        let evanescent = evanescent.map(|which| {
            Problem::new(format!(
                "R and T are NaN at {which}, below the light line of the grid's `k`, where no light travels"
            ))
            .help("leave those out; light travels where ω > ck/n")
        });
        let grazing = grazing.map(|which| {
            Problem::new(format!("R and T are less accurate at {which}, where light grazes the PMLs"))
                .help("keep further from the light line, or give the grid a thicker `pml`")
        });
        evanescent.into_iter().chain(grazing).collect()
    }
}
