//! The rule that ends a run once its answer no longer changes, and that notices growth.
//!
//! From the signal's end on, it looks at ever longer intervals. At each look one window opens, and one that opened a
//! few looks before gives an answer. So frequencies ever closer together are told apart.

use std::collections::VecDeque;

use super::channels::Channels;
use super::signal::{Envelope, Signal};
use super::transforms::{Sums, Transforms};
use super::window::{Shape, Window};
use crate::model::{Outcome, Problem};
use crate::text::number;

/// Each interval is this share of the time since the signal's end, or more, and a window spans that many.
const INTERVAL: f64 = 0.25;
const OPEN_WINDOWS: usize = 4;
/// While this share of the pulse's energy is left, a late echo could still matter.
const LEFT: f64 = 1e-4;
/// Energy that stays without changing the answer is taken as bound after this many round trips.
const PATIENCE: f64 = 6.0;
/// After the pulse has had time to leave, the energy may rise by this factor at most.
const GROWTH: f64 = 1e3;
/// By default a run ends after this many round trips or cycles, whichever are longer, and that many periods.
const MOST_ROUND_TRIPS: f64 = 500.0;
const MOST_PERIODS: f64 = 30.0;
/// An answer that still changes by less than this when time is up is given, with a warning.
const USABLE: f64 = 1e-3;
/// Light on its light line never settles. Unless `max_time` is given, a change of this share of its echo will do after
/// that many round trips; with a warning, if it can be noticed.
const SLACK: f64 = 3e-3;
const GRAZING_PATIENCE: f64 = 15.0;
const NOTICEABLE: f64 = 3e-5;

/// What the progress of a run is held against.
pub struct Scales {
    pub signal: Signal,
    /// For each frequency of the transforms, that of the incident wave.
    pub incident: Vec<f64>,
    /// About the energy of a pulse that has the weakest of those throughout its spectrum.
    pub energy: f64,
    /// The time in which the slowest light crosses the grid and comes back.
    pub round_trip: f64,
    pub period: Option<f64>,
    pub tolerance: f64,
    /// The greatest share of a grazing wave that the PMLs return.
    pub echo: f64,
    pub max_time: Option<f64>,
}

pub enum Verdict {
    GoOn,
    /// The transforms, and what is doubtful about them.
    Done(Sums, Option<Problem>),
}

pub struct Steadiness {
    scales: Scales,
    pub latest: f64,
    /// The times of the looks to come.
    looks: VecDeque<f64>,
    /// That of the last window to close.
    answer: Option<Sums>,
    /// The time and the energy at each look so far, and the first of them since which the answer has not changed.
    energies: Vec<[f64; 2]>,
    quiet_from: usize,
}

impl Steadiness {
    pub fn new(scales: Scales) -> Outcome<Steadiness> {
        let (end, cycle) = (scales.signal.end(), std::f64::consts::TAU / scales.signal.carrier);
        let ample = MOST_ROUND_TRIPS * scales.round_trip.max(cycle) + MOST_PERIODS * scales.period.unwrap_or(0.0);
        let latest = scales.max_time.unwrap_or(end + ample);
        if latest <= end {
            let message = format!("`max_time` is {}, but the signal alone takes {}", number(latest), number(end));
            return Err(Problem::new(message).about("max_time"));
        }
        let shortest = (0.15 * scales.round_trip).max(scales.signal.width);
        let next = |&t: &f64| {
            let interval = (INTERVAL * (t - end)).max(shortest);
            // A sliver of an interval would show no change, and prove nothing.
            (t < latest).then_some(if t + 1.5 * interval < latest { t + interval } else { latest })
        };
        let looks = std::iter::successors(Some(end), next).collect();
        Ok(Steadiness { scales, latest, looks, answer: None, energies: Vec::new(), quiet_from: 0 })
    }

    pub fn next_look(&self) -> f64 {
        self.looks.front().copied().unwrap_or(self.latest)
    }

    /// To be called at that time, with the energy in the grid.
    pub(super) fn look(
        &mut self,
        transforms: &mut Transforms,
        channels: &mut dyn Channels,
        energy: f64,
    ) -> Outcome<Verdict> {
        let (t, energy) = (self.looks.pop_front().unwrap_or(self.latest), energy / self.scales.energy);
        // Light that has left sends nothing more.
        if !self.is_steady_wave() && energy < 10.0 * self.scales.tolerance.powi(2) {
            return Ok(Verdict::Done(transforms.whole(), None));
        }
        self.energies.push([t, energy]);
        self.refuse_growth(GROWTH)?;
        let change = self.take_answer(transforms, channels, t)?;
        if change > self.scales.tolerance {
            self.quiet_from = self.energies.len() - 1;
        }
        if self.is_settled() || self.is_held_up(t, change) || self.looks.is_empty() {
            let doubt = match () {
                _ if self.is_settled() => None,
                _ if self.is_held_up(t, change) => (change > NOTICEABLE).then(|| self.unsettled(t, change)),
                _ => Some(self.out_of_time(change)?),
            };
            return Ok(Verdict::Done(self.answer.take().unwrap_or_else(|| transforms.whole()), doubt));
        }
        if let Some(&end) = self.looks.get(OPEN_WINDOWS - 1) {
            let shape = if self.is_steady_wave() { Shape::Mean } else { Shape::Fade };
            transforms.open(Window::new([t, end], shape, self.scales.tolerance));
        }
        Ok(Verdict::GoOn)
    }

    fn is_steady_wave(&self) -> bool {
        self.scales.signal.envelope == Envelope::Steady
    }

    /// Returns by what share of the incident wave it has changed.
    fn take_answer(&mut self, transforms: &mut Transforms, channels: &mut dyn Channels, t: f64) -> Outcome<f64> {
        let earlier = std::mem::replace(&mut self.answer, transforms.close(t));
        let Some((new, old)) = self.answer.as_ref().zip(earlier.as_ref()) else { return Ok(f64::INFINITY) };
        let differences = transforms.differences([new, old], channels)?.into_iter().zip(&self.scales.incident);
        Ok(differences.map(|(difference, incident)| difference / incident).fold(0.0, f64::max))
    }

    /// The answer must stay as it is for as long as light could be on its way, and the energy must not rise meanwhile.
    fn is_settled(&self) -> bool {
        let &[[since, first], [_, second], .., [t, energy]] = &self.energies[self.quiet_from..] else { return false };
        let (round_trips, before) = ((t - since) / self.scales.round_trip, first.max(second));
        let is_leaving = energy < LEFT && (self.scales.period.is_none() || energy < 0.5 * before);
        let is_bound = round_trips >= PATIENCE && energy <= 1.01 * before;
        round_trips >= 1.0 && (self.is_steady_wave() || is_leaving || is_bound)
    }

    /// Whether grazing light is all that can be waited for.
    fn is_held_up(&self, t: f64, change: f64) -> bool {
        let Scales { signal, round_trip, tolerance, echo, max_time, .. } = self.scales;
        let is_late = max_time.is_none() && t > signal.end() + GRAZING_PATIENCE * round_trip;
        is_late && tolerance < change && change < SLACK * echo && self.refuse_growth(1.5).is_ok()
    }

    /// Fails if the energy has risen by a `factor` since the signal had time to pass.
    fn refuse_growth(&self, factor: f64) -> Outcome<()> {
        let (passed, [t, energy]) =
            (self.scales.signal.end() + self.scales.round_trip, self.energies[self.energies.len() - 1]);
        // It may be parked in a pole at one look, so three in a row count.
        let levels = self.energies.windows(3).filter(|looks| looks[2][0] >= passed);
        let least = levels.map(|looks| looks[0][1].max(looks[1][1]).max(looks[2][1])).fold(f64::INFINITY, f64::min);
        // The solver itself fails at 1e308. An amplifier that holds 1e40 of the pulse is none.
        if energy <= factor * least && energy <= 1e40 {
            return Ok(());
        }
        let message = format!("the response grows, so no wave is steady: the energy still rises at t = {}", number(t));
        Err(Problem::new(message).help(
            "the gain, as of a modulation at twice a resonance, exceeds the loss; weaken it, or follow the growth with a `probe`",
        ))
    }

    /// The warning, or the error.
    fn out_of_time(&self, change: f64) -> Outcome<Problem> {
        if !self.is_steady_wave() {
            self.refuse_growth(3.0)?;
        }
        let problem = self.unsettled(self.latest, change);
        if change < USABLE.max(self.scales.tolerance) { Ok(problem) } else { Err(problem) }
    }

    fn unsettled(&self, t: f64, change: f64) -> Problem {
        let cause = match change {
            f64::INFINITY => "that is too soon to tell its change".into(),
            _ if change <= self.scales.tolerance => "light that is still inside may change it".into(),
            _ => format!("its amplitudes still change by {change:.1e} of the incident one"),
        };
        Problem::new(format!("the response has not settled by t = {}: {cause}", number(t)))
            .help("raise `max_time` or `tolerance`; a sharp resonance or a grazing wave settles slowly")
    }
}
