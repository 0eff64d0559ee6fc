//! The rule that ends a run once its fields have decayed and its sources have nothing more to send.

use crate::analysis::emission::Emission;
use crate::model::Problem;
use crate::solver::Solver;
use crate::text::number;

/// The energy is looked at this often in the time that light needs to cross the grid.
const LOOKS: f64 = 8.0;
/// Unless told otherwise, a run ends when the energy is this share of its peak, or after this many crossings.
const LEVEL: f64 = 1e-10;
pub(super) const MOST_CROSSINGS: f64 = 200.0;
/// A pulse that comes up to this many times later than the latest time is warned of.
const FORESIGHT: f64 = 1e4;

pub struct Decay {
    pub start: f64,
    pub latest: f64,
    /// The greatest energy that was seen.
    pub peak: f64,
    level: f64,
    crossing: f64,
    looks: u32,
    quiet_looks: u32,
    /// A time at which a source is known to send.
    awaited: f64,
}

pub enum Ending {
    Decayed,
    /// With the warning that says what is left.
    Early(Problem),
}

impl Decay {
    pub fn new(solver: &Solver, level: Option<f64>, latest: Option<f64>) -> Decay {
        let (start, crossing) = (solver.t(), solver.grid().crossing_time());
        Decay {
            start,
            latest: latest.unwrap_or(start + MOST_CROSSINGS * crossing),
            peak: solver.energy(),
            level: level.unwrap_or(LEVEL),
            crossing,
            looks: 0,
            quiet_looks: 0,
            awaited: f64::NEG_INFINITY,
        }
    }

    /// The time to run to before the next [`Decay::look`].
    pub fn next_look(&self) -> f64 {
        self.time_of(self.looks + 1)
    }

    pub(super) fn time_of(&self, look: u32) -> f64 {
        (self.start + f64::from(look) * self.crossing / LOOKS).min(self.latest)
    }

    pub(super) fn looks(&self) -> u32 {
        self.looks
    }

    /// Whether the last look was at the latest time.
    pub(super) fn is_over(&self) -> bool {
        self.time_of(self.looks) >= self.latest
    }

    /// The share of an amplitude that does not count.
    pub(super) fn amplitude_level(&self) -> f64 {
        self.level.sqrt()
    }

    /// Whether the sources have nothing more to send.
    pub fn is_silent(&self, solver: &Solver) -> bool {
        self.next_emission(solver).is_none()
    }

    /// Whether all was over at the last look.
    pub fn is_quiet(&self) -> bool {
        self.quiet_looks > 0
    }

    /// Says how the run ends, if it ends here.
    pub fn look(&mut self, solver: &Solver) -> Option<Ending> {
        let (t, energy, is_last) = (solver.t(), solver.energy(), self.next_look() >= self.latest);
        (self.looks, self.peak) = (self.looks + 1, self.peak.max(energy));
        let is_dark = self.peak > 0.0 && energy <= self.level * self.peak;
        if is_dark && self.awaited < t {
            self.awaited = self.next_emission(solver).unwrap_or(self.awaited);
        }
        // The energy may be parked in a pole for a moment, so one look is not enough.
        self.quiet_looks = if is_dark && self.awaited < t { self.quiet_looks + 1 } else { 0 };
        if self.quiet_looks == 2 || (is_last && self.is_quiet()) {
            return Some(Ending::Decayed);
        }
        let (cause, help) = match is_dark {
            true if is_last || self.awaited > self.latest => (
                format!("a source still sends at t = {}", number(self.awaited)),
                "raise `max_time` beyond the source's last pulse, or use `run_until`",
            ),
            false if is_last => (
                if self.peak > 0.0 {
                    format!("the energy is still {:.1e} of its peak", energy / self.peak)
                } else {
                    "there has been no field".into()
                },
                match solver.grid().is_oblique() {
                    true => {
                        "raise `to`, or narrow the signal: with `k`, its frequencies at and below the light line linger"
                    }
                    false => "raise `max_time` or `to`; a signal with a nonzero mean can leave a static field behind",
                },
            ),
            _ => return None,
        };
        Some(Ending::Early(Problem::new(format!("the run ends at t = {}, but {cause}", number(t))).help(help)))
    }

    /// A time to come at which a source has more than `level` of its greatest power so far; before the latest time if there is one.
    fn next_emission(&self, solver: &Solver) -> Option<f64> {
        let (now, emissions) = (solver.t(), Emission::all(solver));
        let pasts: Vec<_> = emissions.iter().map(|emission| (emission, emission.peak([0.0, now], 0.0))).collect();
        let share = self.level.sqrt();
        let in_time =
            pasts.iter().find_map(|(emission, past)| emission.returns([now, self.latest], past, share * past.size));
        let beyond = [self.latest, FORESIGHT * self.latest];
        in_time.or_else(|| pasts.iter().find_map(|(emission, past)| emission.exceeds(beyond, share * past.size)))
    }
}
