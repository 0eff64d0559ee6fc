//! Chooses the runs that give the answer at some frequencies soonest.
//!
//! To read the answer to ω, the spectrum that is sent must vanish at each other ω + mΩ. A real signal has a mirror
//! image about −ω, which may lie on those or close by. The real and the imaginary part of a signal, sent in two runs,
//! add up to a complex signal that has none. And K runs with the medium's clock set on by period/K each time add up to
//! one whose spectrum vanishes unless K divides m, so one short pulse serves a band that is wider than Ω.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64 as Complex;

use super::signal::{Envelope, Signal};

/// A Gaussian's spectrum has fallen to 1e-6 at this over its width from the carrier, and to 0.05 at that.
const SILENT: f64 = 7.4;
const EDGE: f64 = 3.5;
/// A pulse's width is at most this many radians of its carrier, and a steady wave rises over that many.
const BRIEF: f64 = 8.0;
const GENTLE: f64 = 20.0;
/// The highest frequency of a band is at most this times the lowest, which keeps its mirror image silent.
const WIDEST: f64 = 4.0;
/// If 2ω is nearly a multiple of Ω, the halves of [`Envelope::HeldTwice`] leave less than this of each other.
const CANCELLED: f64 = 0.2;

/// One run.
#[derive(Clone, Copy)]
pub struct Shot {
    /// The signal is sent times this.
    pub phase: Complex,
    /// The medium's time as the run begins.
    pub delay: f64,
}

/// The runs that add up to the answer at some of the frequencies.
pub struct Volley {
    pub band: Range<usize>,
    pub signal: Signal,
    pub shots: Vec<Shot>,
}

pub struct Planner<'a> {
    /// They rise or fall.
    pub omegas: &'a [f64],
    pub period: Option<f64>,
    pub is_linear: bool,
    /// Whether the solver's fields are complex.
    pub is_complex: bool,
    /// A guess at how long a run goes on after its signal.
    pub ring_down: f64,
}

impl Planner<'_> {
    /// `can_share` says whether one source can send the right wave at all frequencies of a band.
    pub fn volleys(&self, band: Range<usize>, can_share: &mut dyn FnMut(Range<usize>) -> bool) -> Vec<Volley> {
        let singly: Vec<Volley> = band.clone().map(|index| self.single(index)).collect();
        if band.len() == 1 || !self.is_linear {
            return singly;
        }
        let [low, high] = ends(&self.omegas[band.clone()]);
        let together = if high <= WIDEST * low && can_share(band.clone()) {
            vec![self.broadband(band)]
        } else {
            let middle = band.start + band.len() / 2;
            [band.start..middle, middle..band.end].into_iter().flat_map(|half| self.volleys(half, can_share)).collect()
        };
        if self.duration(&together) < self.duration(&singly) { together } else { singly }
    }

    /// A guess at the time that all their runs take.
    pub fn duration(&self, volleys: &[Volley]) -> f64 {
        volleys.iter().map(|volley| volley.shots.len() as f64 * (volley.signal.end() + self.ring_down)).sum()
    }

    fn single(&self, index: usize) -> Volley {
        let carrier = self.omegas[index];
        // A pulse that is short against the period stirs every Floquet mode, so none that grows can hide.
        let brief = (BRIEF / carrier).min(self.period.unwrap_or(f64::INFINITY));
        let (envelope, width, in_quadrature) = match self.period {
            _ if !self.is_linear => (Envelope::Steady, GENTLE / carrier, false),
            None => (Envelope::Gaussian, brief, false),
            Some(period) if self.is_complex => (Envelope::Held { period }, brief, false),
            Some(period) if (carrier * period).sin().abs() < CANCELLED => (Envelope::Held { period }, brief, true),
            Some(period) => (Envelope::HeldTwice { period }, brief, false),
        };
        Volley {
            band: index..index + 1,
            signal: Signal { carrier, width, envelope },
            shots: shots([0.0], in_quadrature),
        }
    }

    fn broadband(&self, band: Range<usize>) -> Volley {
        let [low, high] = ends(&self.omegas[band.clone()]);
        let (carrier, half) = (0.5 * (low + high), 0.5 * (high - low));
        let signal = |width: f64| Signal { carrier, width, envelope: Envelope::Gaussian };
        let Some(period) = self.period else {
            return Volley { band, signal: signal((BRIEF / carrier).min(EDGE / half)), shots: shots([0.0], false) };
        };
        // With K runs, the edge of the band meets the spectrum at KΩ − half from the carrier, which must be silent.
        let count = (half * (1.0 + (SILENT / EDGE).hypot(1.0)) * period / TAU).ceil();
        let width = SILENT / ((count * TAU / period - half).powi(2) - half * half).sqrt();
        let delays = (0..count.min(1e6) as u32).map(|run| period * f64::from(run) / count);
        Volley { band, signal: signal(width), shots: shots(delays, !self.is_complex) }
    }
}

fn shots(delays: impl IntoIterator<Item = f64>, in_quadrature: bool) -> Vec<Shot> {
    let phases = [Complex::ONE, -Complex::I].into_iter().take(1 + usize::from(in_quadrature));
    delays.into_iter().flat_map(|delay| phases.clone().map(move |phase| Shot { phase, delay })).collect()
}

/// The lowest and the highest of some frequencies that rise or fall.
pub fn ends(omegas: &[f64]) -> [f64; 2] {
    let [first, last] = [omegas[0], omegas[omegas.len() - 1]];
    [first.min(last), first.max(last)]
}
