//! How a medium repeats, and the check that it does.

use crate::expr::Point;
use crate::model::{Outcome, Problem, Units};
use crate::text::number;

#[derive(Clone, Copy, Debug)]
pub enum Repeat {
    /// It is uniform in space.
    Time { period: f64 },
    /// It depends on x − velocity · t.
    Space { length: f64, velocity: f64 },
}

impl Repeat {
    /// The unit of time: the period, or the time in which light crosses the cell in vacuum.
    pub fn duration(self, units: Units) -> f64 {
        match self {
            Repeat::Time { period } => period,
            Repeat::Space { length, .. } => length / units.light_speed(),
        }
    }

    /// The slot of a [`Point`] along which it repeats, and after how much.
    pub(super) fn span(self) -> (usize, f64) {
        match self {
            Repeat::Time { period } => (3, period),
            Repeat::Space { length, .. } => (0, length),
        }
    }

    /// The point at some share of the first cell.
    pub(super) fn point(self, share: f64) -> Point {
        let ((slot, size), mut point) = (self.span(), [0.0; 5]);
        point[slot] = share * size;
        point
    }

    /// The same in words.
    pub(super) fn place(self, share: f64) -> String {
        let (slot, size) = self.span();
        format!("{} = {}", if slot == 0 { "x" } else { "t" }, number(share * size))
    }

    /// Fails unless the medium at each of some shares of the cell is `alike` at the points where it should be.
    pub(super) fn check(self, shares: &[f64], units: Units, alike: impl Fn(&Point, &Point) -> bool) -> Outcome<()> {
        let (slot, size) = self.span();
        if let Some(&share) = shares.iter().find(|&&share| !alike(&self.point(share), &self.point(share + 1.0))) {
            let (here, next) = (self.place(share), number((share + 1.0) * size));
            let message =
                format!("the medium does not repeat after {}: it differs between {here} and {next}", number(size));
            return Err(Problem::new(message).about(if slot == 0 { "length" } else { "period" }));
        }
        let Repeat::Space { length, velocity } = self else { return Ok(()) };
        for (index, &share) in shares.iter().enumerate() {
            // A medium that is said to rest may change on any scale of time.
            let horizon = match velocity {
                0.0 => self.duration(units) * 10_f64.powi(index as i32 % 12 - 1),
                _ => length / velocity.abs(),
            };
            let (x, t) = (share * length, horizon * (0.3 + index as f64 * std::f64::consts::SQRT_2).fract());
            let moved = x + velocity * t + if velocity < 0.0 { length } else { 0.0 };
            if !alike(&self.point(share), &[moved, 0.0, 0.0, t, 0.0]) {
                let [x, moved, t, speed] = [x, moved, t, velocity].map(number);
                let places = format!("it differs between x = {x}, t = 0 and x = {moved}, t = {t}");
                return Err(match velocity {
                    0.0 => Problem::new(format!("the medium changes in time: {places}"))
                        .help("if it depends on x − vt alone, give v as `velocity`"),
                    _ => Problem::new(format!("the medium does not travel at {speed}: {places}")).about("velocity"),
                });
            }
        }
        Ok(())
    }
}
