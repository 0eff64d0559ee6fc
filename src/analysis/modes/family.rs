//! The modes of some components that excite no others.

use std::sync::Arc;

use faer::{Col, Scale};
use num_complex::Complex64 as Complex;

use super::mode::{Mode, Wave};
use super::search::{Query, Search, is_lossless};
use super::section::Section;
use super::tangential::Tangential;
use crate::analysis::monitor::Located;
use crate::model::{AXES, Component, Outcome, Problem, Side};
use crate::numerics::{Eigenpair, Sparse, Vector, midpoint_weights};
use crate::schemes::Unknown;
use crate::solver::CrossSection;
use crate::text::number;

/// The step, as a share of ω, over which the dispersion of the medium is taken.
const NUDGE: f64 = 1e-5;
/// A wave that gains more than this phase in a cell has fewer than three cells to a wavelength.
const COARSEST: f64 = 2.0;

pub struct Family {
    section: Arc<Section>,
    plane: Arc<Located>,
    forward: Search,
    /// Only where a tensor leans along the guide. Otherwise the backward modes are mirror images.
    backward: Option<Search>,
    /// In the media beyond the exits.
    surroundings: Vec<Search>,
}

/// The sign of a component in the mirror image across an axis.
fn mirror_sign(Component { side, axis }: Component, across: usize) -> f64 {
    if (side == Side::Electric) == (axis == across) { -1.0 } else { 1.0 }
}

impl Family {
    pub fn new(cut: CrossSection, plane: Arc<Located>) -> Outcome<Family> {
        let beyond = |&exit| Ok(Search::new(Section::new(cut.beyond(exit)?), 1.0));
        let surroundings = cut.exits.iter().map(beyond).collect::<Outcome<_>>()?;
        let (axis, section) = (cut.axis, Section::new(cut));
        let is_along = |number: usize| section.matrices.unknowns[number].component.axis == axis;
        let leans = section.matrices.own.law.entries().any(|([row, column], _)| is_along(row) != is_along(column));
        let search = |heading: f64| Search::new(section.clone(), heading);
        Ok(Family { forward: search(1.0), backward: leans.then(|| search(-1.0)), surroundings, plane, section })
    }

    /// The highest index of a wave that can leave the plane. A guided mode has a higher one.
    pub fn cutoff(&mut self, omega: f64, polarization: Option<usize>) -> Outcome<f64> {
        let query = Query { omega, count: 1, floor: 0.0, polarization };
        self.surroundings.iter_mut().try_fold(0.0, |highest: f64, search| {
            Ok(search.find(query)?.first().map_or(highest, |pair| highest.max(pair.value.re)))
        })
    }

    pub fn modes(&mut self, omega: f64, count: usize, polarization: Option<usize>) -> Outcome<Vec<Mode>> {
        let query = Query { omega, count, floor: self.cutoff(omega, polarization)?, polarization };
        let forward = self.forward.find(query)?;
        let backward = match &mut self.backward {
            Some(search) => search.find(query)?.into_iter().map(|pair| pair.vector).collect(),
            None => Vec::from_iter(forward.iter().map(|pair| self.mirrored(&pair.vector))),
        };
        let [below, above] = [1.0 - NUDGE, 1.0 + NUDGE].map(|share| (self.section.matrices.currents)(share * omega));
        forward.into_iter().zip(backward).map(|(pair, other)| self.mode(omega, pair, other, [&below, &above])).collect()
    }

    fn mirrored(&self, vector: &Vector) -> Vector {
        let Section { cut, matrices, .. } = &*self.section;
        Col::from_fn(vector.nrows(), |row| vector[row] * mirror_sign(matrices.unknowns[row].component, cut.axis))
    }

    /// `currents` are G at the frequencies just below and above.
    fn mode(&self, omega: f64, pair: Eigenpair, backward: Vector, currents: [&Sparse; 2]) -> Outcome<Mode> {
        let (wavenumber, slope) = self.true_index(omega, pair.value)?;
        let n_group = (self.group_index(omega, [&pair.vector, &backward], currents) / slope).re;
        let (principal, first) = self.normalised(&pair.vector);
        let second = match self.backward {
            Some(_) => self.normalised(&backward).1,
            None => {
                let wave = Wave { fluxes: self.mirrored(&first.0.fluxes), fields: self.mirrored(&first.0.fields) };
                (wave, first.1.scaled([Complex::ONE, -Complex::ONE]))
            }
        };
        // Along a metal, the power of a mode can go against its phase.
        let heading = first.1.overlap(&first.1, &self.plane.weights).re.signum();
        let [forward, backward] = if heading > 0.0 { [first, second] } else { [second, first] };
        Ok(Mode {
            omega,
            n_eff: wavenumber * heading,
            n_group: n_group * heading,
            is_lossless: is_lossless(currents[0]),
            principal,
            waves: [forward.0, backward.0],
            tangential: [forward.1, backward.1],
            section: self.section.clone(),
            plane: self.plane.clone(),
        })
    }

    /// The differences along the guide take exp(iβx) to iK exp(iβx), with KΔ = Σ w sin(uβΔ) over their points u.
    /// From Kc/ω this gives βc/ω, and dK/dβ.
    fn true_index(&self, omega: f64, apparent: Complex) -> Outcome<(Complex, Complex)> {
        let CrossSection { setup, axis, .. } = &self.section.cut;
        let (order, step) = (setup.settings.order, setup.grid.axes()[*axis].step());
        let (phase_per_index, weights) = (omega * step / setup.grid.units.light_speed(), midpoint_weights(order)[1]);
        let target = apparent * phase_per_index;
        if target.norm() > COARSEST {
            let (name, wavelength) = (AXES[*axis], number(std::f64::consts::TAU * step / target.norm()));
            let message = format!(
                "the grid cannot carry a mode whose wavelength is {wavelength}: its cells along {name} are {} long",
                number(step)
            );
            return Err(
                Problem::new(message).help(format!("check the unit of the frequency, or add cells along {name}"))
            );
        }
        let taps = || (0..order).map(|tap| (tap as f64 - 0.5 * (order - 1) as f64, weights[tap]));
        let value = |phase: Complex| taps().map(|(u, w)| w * (u * phase).sin()).sum::<Complex>();
        let slope = |phase: Complex| taps().map(|(u, w)| w * u * (u * phase).cos()).sum::<Complex>();
        let phase = (0..8).fold(target, |phase, _| phase - (value(phase) - target) / slope(phase));
        Ok((phase / phase_per_index, slope(phase)))
    }

    /// c dK/dω = −wᵀ(U − i G′F) / wᵀXF. By reciprocity, the left eigenvector w is the backward mode's E and −H.
    fn group_index(&self, omega: f64, [forward, backward]: [&Vector; 2], [below, above]: [&Sparse; 2]) -> Complex {
        let matrices = &self.section.matrices;
        let [fields, other] = [forward, backward].map(|fluxes| matrices.own.law.times(fluxes));
        let weight = |own: &Unknown| if own.component.side == Side::Electric { own.volume } else { -own.volume };
        let tested = |vector: Vector| -> Complex {
            matrices.unknowns.iter().zip(other.iter().zip(vector.iter())).map(|(own, (a, b))| weight(own) * a * b).sum()
        };
        let dispersion = (tested(above.times(&fields)) - tested(below.times(&fields))) / (2.0 * NUDGE * omega);
        -(tested(forward.clone()) - Complex::I * dispersion) / tested(matrices.along.times(&fields))
    }

    /// With a power of ±1. The phase makes ∫E² of its strongest component positive, and the first lobe of that too.
    fn normalised(&self, vector: &Vector) -> (Component, (Wave, Tangential)) {
        let Section { cut, matrices, .. } = &*self.section;
        let fields = matrices.own.law.times(vector);
        let first = usize::from(cut.axis == 0);
        let axis = if self.section.is_polarised(&fields, first) { first } else { 3 - first - cut.axis };
        let principal = Component { side: Side::Electric, axis };

        let own = matrices.unknowns.iter().zip(fields.iter()).filter(|own| own.0.component == principal);
        let values = Vec::from_iter(own.map(|own| *own.1));
        let turn = Complex::cis(-0.5 * values.iter().map(|value| value * value).sum::<Complex>().arg());
        let parts = Vec::from_iter(values.iter().map(|value| (value * turn).re));
        let peak = parts.iter().fold(0.0, |peak: f64, part| peak.max(part.abs()));
        let sign = parts.iter().find(|part| part.abs() > 0.3 * peak).map_or(1.0, |part| part.signum());

        let tangential = self.section.tangential(vector);
        let factor = turn * sign / tangential.overlap(&tangential, &self.plane.weights).re.abs().sqrt();
        let wave = Wave { fluxes: Scale(factor) * self.section.fluxes(vector), fields: Scale(factor) * fields };
        (principal, (wave, tangential.scaled([factor; 2])))
    }
}
