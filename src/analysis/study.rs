//! A convergence study: errors against the number of cells.

use std::fmt;
use std::ops::Range;

use super::Field;
use crate::model::Outcome;

/// Orders are sought within plus and minus this.
const MOST_ORDER: f64 = 64.0;

#[derive(Clone, Debug, Default)]
pub struct Study {
    pub name: String,
    /// Which error was measured.
    pub norm: String,
    /// Increasing.
    pub cells: Vec<f64>,
    pub errors: Vec<f64>,
    pub seconds: Vec<f64>,
    /// If each error is the difference from the next run: the cells of the last run, which has none.
    pub finest: Option<f64>,
}

impl Study {
    /// The order between each run and the next.
    pub fn orders(&self) -> Vec<f64> {
        (1..self.cells.len()).map(|run| self.order_of(run - 1..run + 1)).collect()
    }

    /// The order p that fits some runs best. Errors C · n⁻ᵖ make runs of n and m cells differ by C · (n⁻ᵖ − m⁻ᵖ),
    /// which is a power of n only if m/n is the same throughout.
    fn order_of(&self, runs: Range<usize>) -> f64 {
        let slope = |share: &dyn Fn(usize) -> f64| {
            slope(runs.clone().map(|run| [self.cells[run].ln(), (self.errors[run] / share(run)).ln()]).collect())
        };
        let plain = -slope(&|_| 1.0);
        let Some(finest) = self.finest.filter(|_| plain.is_finite()) else { return plain };
        let (mut low, mut high) = (-MOST_ORDER, MOST_ORDER);
        for _ in 0..60 {
            let order = 0.5 * (low + high) + f64::EPSILON;
            // (1 − (n/m)ᵖ)/p, which is positive for every p.
            let share = |run: usize| {
                -((self.cells[run] / self.cells.get(run + 1).unwrap_or(&finest)).ln() * order).exp_m1() / order
            };
            *(if -slope(&share) > order { &mut low } else { &mut high }) = order;
        }
        low
    }

    /// The first run of the fit: the finer half, and at least two, since coarse runs are not yet asymptotic.
    pub fn first_fitted(&self) -> usize {
        (self.cells.len() / 2).min(self.cells.len().saturating_sub(2))
    }

    /// The order p and factor C of the least-squares fit, error = C · cells⁻ᵖ.
    pub fn fit(&self) -> [f64; 2] {
        let runs = self.first_fitted()..self.cells.len();
        let order = self.order_of(runs.clone());
        let logarithms = runs.clone().map(|run| self.errors[run].ln() + order * self.cells[run].ln());
        [order, (logarithms.sum::<f64>() / runs.len() as f64).exp()]
    }

    pub fn curve(&self) -> Outcome<Field> {
        Field::series(&self.name, "cells", self.cells.iter().copied().zip(self.errors.iter().copied()).collect())
    }
}

/// Of the least-squares line through some points.
fn slope(points: Vec<[f64; 2]>) -> f64 {
    let mean = [0, 1].map(|part| points.iter().map(|point| point[part]).sum::<f64>() / points.len() as f64);
    let with_x =
        |part: usize| points.iter().map(|point| (point[0] - mean[0]) * (point[part] - mean[part])).sum::<f64>();
    with_x(1) / with_x(0)
}

impl fmt::Display for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{:>8} {:>12} {:>6} {:>8}", self.name, "cells", self.norm, "order", "seconds")?;
        let orders = self.orders();
        for (run, cells) in self.cells.iter().enumerate() {
            let order = run.checked_sub(1).map_or(String::new(), |pair| format!("{:.2}", orders[pair]));
            write!(f, "\n{cells:>8} {:>12.3e} {order:>6} {:>8.3}", self.errors[run], self.seconds[run])?;
        }
        if orders.is_empty() {
            Ok(())
        } else {
            write!(f, "\nfitted order {:.2}, from {} cells on", self.fit()[0], self.cells[self.first_fitted()])
        }
    }
}
