//! The nine dispersion formulas of refractiveindex.info. The wavelength λ is in µm, and the coefficients are C₁, C₂, ...

use crate::model::{Outcome, Problem};
use crate::text::number;

/// How far a straight line between two samples may be from the formula. A spline through them is far closer.
const TOLERANCE: f64 = 1e-7;
const FIRST_SAMPLES: usize = 256;
const MOST_HALVINGS: usize = 10;

#[derive(Clone, Copy)]
pub enum Formula {
    /// n² − 1 = C₁ + C₂λ²/(λ² − C₃²) + ...
    Sellmeier,
    /// n² − 1 = C₁ + C₂λ²/(λ² − C₃) + ...
    Sellmeier2,
    /// n² = C₁ + C₂λ^C₃ + ...
    Polynomial,
    /// n² = C₁ + C₂λ^C₃/(λ² − C₄^C₅) + C₆λ^C₇/(λ² − C₈^C₉) + C₁₀λ^C₁₁ + ...
    Mixed,
    /// n = C₁ + C₂λ^C₃ + ...
    Cauchy,
    /// n − 1 = C₁ + C₂/(C₃ − λ⁻²) + ...
    Gases,
    /// n = C₁ + C₂/(λ² − 0.028) + C₃/(λ² − 0.028)² + C₄λ² + C₅λ⁴ + C₆λ⁶
    Herzberger,
    /// (n² − 1)/(n² + 2) = C₁ + C₂λ²/(λ² − C₃) + C₄λ²
    Retro,
    /// n² = C₁ + C₂/(λ² − C₃) + C₄(λ − C₅)/((λ − C₅)² + C₆)
    Exotic,
}

impl Formula {
    /// By its number in the database, from 1 on.
    pub fn numbered(number: usize) -> Option<Formula> {
        use Formula::*;
        [Sellmeier, Sellmeier2, Polynomial, Mixed, Cauchy, Gases, Herzberger, Retro, Exotic]
            .get(number.checked_sub(1)?)
            .copied()
    }

    /// How many coefficients it has a place for, unless it is an open sum.
    pub fn most_coefficients(self) -> Option<usize> {
        match self {
            Formula::Herzberger | Formula::Exotic => Some(6),
            Formula::Retro => Some(4),
            _ => None,
        }
    }

    /// Coefficients that are left out are zero.
    fn index(self, coefficients: &[f64], wavelength: f64) -> f64 {
        let c = |number: usize| coefficients.get(number - 1).copied().unwrap_or(0.0);
        let square = wavelength * wavelength;
        // A term of no strength is zero even at its pole: unused ones have theirs at 0⁰ = 1 µm².
        let term = |strength: f64, shape: f64| if strength == 0.0 { 0.0 } else { strength * shape };
        let sum = |first: usize, shape: &dyn Fn(f64) -> f64| {
            (first..=coefficients.len()).step_by(2).map(|number| term(c(number), shape(c(number + 1)))).sum::<f64>()
        };
        let power = |exponent: f64| wavelength.powf(exponent);
        match self {
            Formula::Sellmeier => (1.0 + c(1) + sum(2, &|pole| square / (square - pole * pole))).sqrt(),
            Formula::Sellmeier2 => (1.0 + c(1) + sum(2, &|pole| square / (square - pole))).sqrt(),
            Formula::Polynomial => (c(1) + sum(2, &power)).sqrt(),
            Formula::Mixed => {
                let pole =
                    |first: usize| term(c(first), power(c(first + 1)) / (square - c(first + 2).powf(c(first + 3))));
                (c(1) + pole(2) + pole(6) + sum(10, &power)).sqrt()
            }
            Formula::Cauchy => c(1) + sum(2, &power),
            Formula::Gases => 1.0 + c(1) + sum(2, &|pole| 1.0 / (pole - 1.0 / square)),
            Formula::Herzberger => {
                let pole = 1.0 / (square - 0.028);
                c(1) + c(2) * pole + c(3) * pole * pole + c(4) * square + c(5) * square.powi(2) + c(6) * square.powi(3)
            }
            Formula::Retro => {
                let ratio = c(1) + term(c(2), square / (square - c(3))) + c(4) * square;
                ((1.0 + 2.0 * ratio) / (1.0 - ratio)).sqrt()
            }
            Formula::Exotic => {
                let detuning = wavelength - c(5);
                (c(1) + term(c(2), 1.0 / (square - c(3))) + term(c(4), detuning / (detuning * detuning + c(6)))).sqrt()
            }
        }
    }

    /// Wavelengths over a range, closer where n bends more, and n at each.
    pub fn sample(self, coefficients: &[f64], [low, high]: [f64; 2]) -> Outcome<[Vec<f64>; 2]> {
        let point = |wavelength: f64| match self.index(coefficients, wavelength) {
            index if index.is_finite() => Ok([wavelength, index]),
            _ => Err(Problem::new(format!("its formula gives no real n at the wavelength {}", number(wavelength)))
                .help("check its coefficients and `wavelength_range`")),
        };
        let mut points = vec![point(low)?];
        for step in 1..=FIRST_SAMPLES {
            let next =
                if step == FIRST_SAMPLES { high } else { low * (high / low).powf(step as f64 / FIRST_SAMPLES as f64) };
            // The right ends of the intervals that are still to come, the nearest last, each with how often it was halved.
            let mut ends = vec![(point(next)?, 0)];
            while let Some((right, halvings)) = ends.pop() {
                let left = points[points.len() - 1];
                let middle = point((left[0] + right[0]) / 2.0)?;
                if halvings < MOST_HALVINGS && (middle[1] - (left[1] + right[1]) / 2.0).abs() > TOLERANCE {
                    ends.extend([(right, halvings + 1), (middle, halvings + 1)]);
                } else {
                    points.push(right);
                }
            }
        }
        Ok([0, 1].map(|part| points.iter().map(|point| point[part]).collect()))
    }
}
