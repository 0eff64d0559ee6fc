//! The modes of a guide, at the frequency of each harmonic.

use std::collections::HashMap;

use num_complex::Complex64 as Complex;

use super::interface::{Channels, Share};
use crate::analysis::modes::{Guide, Launch, Tangential, Way};
use crate::analysis::scattering::bench::Bench;
use crate::analysis::scattering::plan::ends;
use crate::analysis::scattering::request::Guided;
use crate::analysis::scattering::section::Section;
use crate::analysis::{Coordinate, Extent};
use crate::expr::{Node, Parts};
use crate::model::{Outcome, Problem, Source};
use crate::solver::Solver;

/// One source serves a band of this relative half-width, if the mode's overlap with that of its middle stays above that.
const WIDEST: f64 = 0.15;
const ALIKE: f64 = 0.97;

/// A mode's fields toward higher values and toward lower ones, each with a mean power of 1.
type Ways = [Tangential; 2];

pub struct Modes {
    bench: Bench,
    asked: Guided,
    /// On `from`, on `to`, and on the source's plane.
    guides: [Guide; 3],
    /// Those of `from` and of `to`, by the bits of each ω at which they have been needed.
    found: [HashMap<u64, Vec<Ways>>; 2],
}

impl Modes {
    /// `dark` is a solver on the bench. Returns also what is doubtful about the modes at the `highest` frequency sent.
    pub fn new(bench: &Bench, dark: &Solver, asked: Guided, highest: f64) -> Outcome<(Modes, Option<Problem>)> {
        Guide::require_real(&bench.grid, "mode")?;
        let guide = |position: f64| {
            let place = [0, 1, 2].map(|axis| if axis == bench.axis { Extent::At(position) } else { Extent::All });
            Guide::new(dark, place, asked.polarization, 0.0)
        };
        let mut guides = [guide(bench.planes[0])?, guide(bench.planes[1])?, guide(bench.source)?];
        let found = guides[0].some_modes(highest, asked.wanted())?;
        let doubt = found.iter().enumerate().find_map(|(index, mode)| mode.doubt(index));
        Ok((Modes { bench: bench.clone(), asked, guides, found: Default::default() }, doubt))
    }

    /// That in which the light is sent, and the other.
    fn ways(&self) -> [Way; 2] {
        if self.bench.heading > 0.0 { [Way::Forward, Way::Backward] } else { [Way::Backward, Way::Forward] }
    }

    fn launch(&self, omega: f64) -> Launch {
        Launch { omega, mode: self.asked.mode, way: self.ways()[0] }
    }

    /// Those that are guided on a plane, at a frequency that is not negative. None is static.
    fn at(&mut self, plane: usize, omega: f64) -> Outcome<&[Ways]> {
        if !self.found[plane].contains_key(&omega.to_bits()) {
            let modes = if omega == 0.0 { Vec::new() } else { self.guides[plane].modes(omega, self.asked.wanted())? };
            self.found[plane].insert(omega.to_bits(), modes.into_iter().map(|mode| mode.tangential).collect());
        }
        Ok(&self.found[plane][&omega.to_bits()])
    }

    fn launched(&mut self, omega: f64) -> Outcome<Tangential> {
        let Launch { mode, way, .. } = self.launch(omega);
        if let Some(found) = self.at(0, omega)?.get(mode) {
            return Ok(found[way as usize].clone());
        }
        // This says why it is missing.
        Ok(self.launch(omega).central_mode(&mut self.guides[0])?.tangential[way as usize].clone())
    }

    /// For each component of a [`Tangential`]: the part of a [`Section`] that is a multiple of it, and the factor.
    fn parts(&self) -> [(usize, f64); 4] {
        let components = self.bench.components();
        [0, 2, 1, 3].map(|part| (part, components[part].1))
    }

    fn section(&self, fields: &Tangential, amplitude: Complex) -> Section {
        let mut section = Section::zeros(0);
        for ((part, factor), values) in self.parts().into_iter().zip(&fields.0) {
            section.parts[part] = values.iter().map(|value| value * amplitude * factor).collect();
        }
        section
    }

    /// The amplitude of each mode that is guided, with its fields. The modes at −ω are the conjugates of those at ω.
    fn split(&mut self, plane: usize, omega: f64, fields: &Section, way: Way) -> Outcome<Vec<(Complex, Tangential)>> {
        let signed = |value: Complex| if omega < 0.0 { value.conj() } else { value };
        let part =
            |(part, factor): (usize, f64)| fields.parts[part].iter().map(|value| signed(value / factor)).collect();
        let (fields, places) = (Tangential(self.parts().map(part).to_vec()), self.guides[plane].plane.clone());
        let modes = self.at(plane, omega.abs())?;
        let amplitudes = fields.amplitudes(modes, &places.weights).into_iter().zip(modes);
        Ok(amplitudes.map(|(both, mode)| (signed(both[way as usize]), mode[way as usize].clone())).collect())
    }
}

impl Channels for Modes {
    fn axes(&self) -> Vec<Coordinate> {
        let axis = |count: usize| Coordinate::new("mode", (0..count).map(|mode| mode as f64).collect());
        Vec::from_iter(self.asked.count.map(axis))
    }

    /// Where two modes cross, the one that is launched changes its kind.
    fn can_share(&mut self, omegas: &[f64]) -> Outcome<bool> {
        let [low, high] = ends(omegas);
        if high - low > WIDEST * (high + low) {
            return Ok(false);
        }
        let (middle, plane) = (self.launched(0.5 * (low + high))?, self.guides[0].plane.clone());
        omegas.iter().try_fold(true, |all, &omega| {
            let own = self.launched(omega)?;
            Ok(all
                && (own.overlap(&middle, &plane.weights) * middle.overlap(&own, &plane.weights)).norm() > ALIKE.powi(2))
        })
    }

    fn source(&mut self, omegas: &[f64], signal: Parts<Node>) -> Outcome<(Source, f64)> {
        let [low, high] = ends(omegas);
        let (omega, band) = (0.5 * (low + high), (high - low) / (high + low));
        let mode = self.launched(omega)?;
        let mode = self.section(&mode, Complex::ONE);
        let peak = mode.parts[0].iter().zip(&mode.parts[1]).map(|(a, b)| a.norm().hypot(b.norm())).fold(0.0, f64::max);
        let source = self.launch(omega).across(band, &mut self.guides[2], &self.bench.grid, signal.re / peak)?;
        Ok((source, mode.size() / peak))
    }

    fn incident(&mut self, omega: f64, fields: &Section) -> Outcome<(Complex, Section)> {
        let found = self.split(0, omega, fields, self.ways()[0])?.into_iter().nth(self.asked.mode);
        let (amplitude, mode) =
            found.ok_or_else(|| Problem::new("the mode is too near to its cutoff").about("mode"))?;
        Ok((amplitude, self.section(&mode, amplitude)))
    }

    fn leaving(&mut self, plane: usize, omega: f64, fields: &Section) -> Outcome<Vec<Share>> {
        let found = self.split(plane, omega, fields, self.ways()[1 - plane])?;
        let share = |mode: usize| {
            found.get(mode).map_or(Share::default(), |&(amplitude, ref own)| Share {
                amplitude,
                power: self.section(own, amplitude).power().abs(),
            })
        };
        Ok(match self.asked.count {
            Some(count) => (0..count).map(share).collect(),
            None => vec![Share { power: [-1.0, 1.0][plane] * fields.power(), ..share(self.asked.mode) }],
        })
    }

    /// Light that lingers in other modes, as it does near their cutoffs, need not settle.
    fn change(&mut self, plane: usize, omega: f64, difference: &Section) -> Outcome<f64> {
        if self.asked.count.is_none() {
            return Ok(difference.greatest());
        }
        let [first, second] = self.ways().map(|way| self.split(plane, omega, difference, way));
        let sizes = first?.into_iter().chain(second?).map(|(amplitude, mode)| self.section(&mode, amplitude).size());
        Ok(sizes.fold(0.0, f64::max))
    }
}
