//! A convergence study: errors against the number of cells.

use std::fmt;

use super::Field;
use crate::model::Outcome;

#[derive(Clone, Debug)]
pub struct Study {
    pub name: String,
    /// Which error was measured.
    pub norm: String,
    /// Increasing.
    pub cells: Vec<f64>,
    pub errors: Vec<f64>,
    pub seconds: Vec<f64>,
}

impl Study {
    /// The order between each run and the next.
    pub fn orders(&self) -> Vec<f64> {
        self.cells
            .windows(2)
            .zip(self.errors.windows(2))
            .map(|(cells, errors)| (errors[0] / errors[1]).ln() / (cells[1] / cells[0]).ln())
            .collect()
    }

    /// The first run of the fit: the finer half, and at least two, since coarse runs are not yet asymptotic.
    pub fn first_fitted(&self) -> usize {
        (self.cells.len() / 2).min(self.cells.len().saturating_sub(2))
    }

    /// The order p and factor C of the least-squares fit, error = C · cells⁻ᵖ.
    pub fn fit(&self) -> [f64; 2] {
        let [x, y] = [&self.cells, &self.errors]
            .map(|values| values[self.first_fitted()..].iter().map(|value| value.ln()).collect::<Vec<f64>>());
        let [x_mean, y_mean] = [&x, &y].map(|values| values.iter().sum::<f64>() / values.len() as f64);
        let covariance =
            |other: &[f64], mean: f64| x.iter().zip(other).map(|(x, other)| (x - x_mean) * (other - mean)).sum::<f64>();
        let slope = covariance(&y, y_mean) / covariance(&x, x_mean);
        [-slope, (y_mean - slope * x_mean).exp()]
    }

    pub fn curve(&self) -> Outcome<Field> {
        Field::series(&self.name, "cells", self.cells.iter().copied().zip(self.errors.iter().copied()).collect())
    }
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
