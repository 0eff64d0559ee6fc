//! Least-squares fits of X(w) = b₀ + b₁w + b₂w² + Σ cⱼ/(w − pⱼ), with as few poles pⱼ as the data demand.
//! The poles move by vector fitting (Gustavsen and Semlyen).

use std::ops::Range;

use faer::{Mat, c64};

use super::least_squares::{energy, least_squares, weight_variances};

/// The terms of the polynomial, which takes up the tails of distant poles.
const BACKGROUND: usize = 3;
pub const MOST_POLES: usize = 72;
/// While points × poles² is below this, more poles are tried though the last ones did not help.
const CHEAP_WORK: usize = 600_000;
/// Points are summed into no fewer equations than this.
const FEWEST_GROUPS: usize = 200;

pub struct Data<'a> {
    /// The points w, in order along a curve.
    pub points: Vec<c64>,
    pub values: &'a [c64],
    /// The variance that rounding alone gives each value.
    pub rounding: f64,
}

#[derive(Clone)]
pub struct Fit {
    pub poles: Vec<c64>,
    pub residues: Vec<c64>,
    /// The data less the fit, at each point.
    pub residuals: Vec<c64>,
    /// The sum of their squares.
    pub misfit: f64,
}

/// The variances of a residue and its pole, for data of unit variance.
pub struct Sensitivity {
    residue: f64,
    pub pole: f64,
}

impl Data<'_> {
    /// Adds poles for as long as they help, and then removes those that do not.
    pub fn fit(&self) -> Fit {
        let most = MOST_POLES.min(2 * (self.points.len() - BACKGROUND - 2) / 5);
        let mut best = self.with_poles(Vec::new());
        let (mut latest, mut failures) = (best.clone(), 0);
        while latest.poles.len() < most && self.variance(&best) > self.rounding {
            let count = latest.poles.len();
            if failures >= 2 && self.points.len() * count * count > CHEAP_WORK {
                break;
            }
            let added = self.poles_at_peaks(&latest, (2 + count / 3).min(most - count));
            if added.is_empty() {
                break;
            }
            latest = self.settled([latest.poles, added].concat(), 3);
            failures += 1;
            if self.is_better(&latest, &best) {
                (best, failures) = (latest.clone(), 0);
            }
        }
        self.pruned(best)
    }

    /// The variance of the noise, as the residuals show it.
    pub fn variance(&self, fit: &Fit) -> f64 {
        (fit.misfit / self.freedom(fit)).max(self.rounding)
    }

    /// The number of points less the number of unknowns.
    fn freedom(&self, fit: &Fit) -> f64 {
        (self.points.len() - 2 * fit.poles.len() - BACKGROUND) as f64
    }

    /// By how many variances a pole must lower the misfit. The highest peak of noise gives about ln(points).
    pub fn significance(&self) -> f64 {
        (self.points.len() as f64).ln() + 12.0
    }

    /// Whether a fit with more poles gains more than it would from noise.
    fn is_better(&self, larger: &Fit, smaller: &Fit) -> bool {
        let further = (larger.poles.len() - smaller.poles.len() - 1) as f64;
        // Poles seek out the peaks of noise, so a fit with many of them understates it.
        let variance = self.variance(larger) * self.points.len() as f64 / self.freedom(larger);
        smaller.misfit - larger.misfit > self.significance() * (1.0 + 0.8 * further) * variance
    }

    /// First guesses for new poles, beside the strongest peaks of the residuals, be they narrow or broad.
    fn poles_at_peaks(&self, fit: &Fit, count: usize) -> Vec<c64> {
        let mut peaks = block_strengths(&fit.residuals);
        let mut next_pole = || {
            let (strength, block) = peaks.iter().max_by(|a, b| a.0.total_cmp(&b.0))?.clone();
            // The peak's tail falls as 1/distance, and the blocks that it could fill are no peaks of their own.
            peaks.retain(|(own, other)| {
                let distance =
                    (other.start + other.end).abs_diff(block.start + block.end).max(other.len()) as f64 / 2.0;
                own * distance.powi(2) > 4.0 * strength * (block.len() * other.len()) as f64
            });
            let middle = block.start + block.len() / 2;
            Some(self.points[middle] + self.spacing(middle) * c64::new(0.1, -0.4) * block.len() as f64)
        };
        (0..count).map_while(|_| next_pole()).collect()
    }

    /// From one point to the next.
    fn spacing(&self, index: usize) -> c64 {
        let left = index.min(self.points.len() - 2);
        self.points[left + 1] - self.points[left]
    }

    /// Tries without the least certain poles, until three have proved to be needed.
    fn pruned(&self, mut fit: Fit) -> Fit {
        let mut needed = 0;
        while needed < fit.poles.len().min(3) {
            let certainty = |(residue, of): (&c64, Sensitivity)| residue.norm_sqr() / of.residue;
            let mut ranked: Vec<_> =
                fit.residues.iter().zip(self.sensitivities(&fit)).map(certainty).zip(0..).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (certainty, weakest) = ranked[needed];
            if certainty > self.significance() * self.variance(&fit) {
                break;
            }
            let mut poles = fit.poles.clone();
            poles.remove(weakest);
            let smaller = self.settled(poles, 2);
            if self.is_better(&fit, &smaller) { needed += 1 } else { fit = smaller }
        }
        fit
    }

    /// Vector fitting ends near the least misfit; Gauss-Newton steps reach it. As c/(w − p − δ) ≈ c/(w − p) + cδ/(w − p)²,
    /// a pole moves by the ratio of the weights of those two columns.
    fn polished(&self, mut fit: Fit) -> Fit {
        for _ in 0..4 {
            let groups = self.groups(&fit.poles);
            let columns = self.columns(&groups, &fit.poles, |fraction, _| fraction * fraction);
            let weights = least_squares(&columns, &self.target(&groups));
            let count = fit.poles.len();
            let next = self.with_poles(
                (0..count).map(|j| fit.poles[j] + weights[count + BACKGROUND + j] / fit.residues[j]).collect(),
            );
            let gain = fit.misfit - next.misfit;
            if gain > 0.0 {
                fit = next;
            }
            if gain.is_nan() || gain < self.variance(&fit) {
                break;
            }
        }
        fit
    }

    /// The diagonal of (JᴴJ)⁻¹, where J holds the fit's derivatives by residues, background and poles.
    pub fn sensitivities(&self, fit: &Fit) -> Vec<Sensitivity> {
        let count = fit.poles.len();
        let groups = self.groups(&fit.poles);
        let columns = self.columns(&groups, &fit.poles, |fraction, _| fraction * fraction);
        let variances = weight_variances(&columns);
        let of_pole = |j: usize| variances[count + BACKGROUND + j] / fit.residues[j].norm_sqr();
        (0..count).map(|j| Sensitivity { residue: variances[j], pole: of_pole(j) }).collect()
    }

    fn settled(&self, poles: Vec<c64>, moves: usize) -> Fit {
        self.polished(self.with_poles((0..moves).fold(poles, |poles, _| self.moved(&poles).unwrap_or(poles))))
    }

    /// Fits σX with the old poles, where σ = 1 − Σ dⱼ/(w − pⱼ). The zeros of σ are better poles;
    /// they are the eigenvalues of diag(p) + (1, .., 1)ᵀd.
    fn moved(&self, poles: &[c64]) -> Option<Vec<c64>> {
        let count = Some(poles.len()).filter(|&count| count > 0)?;
        let groups = self.groups(poles);
        let columns = self.columns(&groups, poles, |fraction, value| fraction * value);
        let d = least_squares(&columns, &self.target(&groups)).split_off(count + BACKGROUND);
        let matrix = Mat::from_fn(count, count, |i, j| if i == j { poles[j] + d[j] } else { d[j] });
        let zeros = matrix.is_all_finite().then(|| matrix.eigenvalues().ok())??;
        zeros.iter().all(|zero| zero.is_finite() && !self.points.contains(zero)).then_some(zeros)
    }

    /// The best fit that has these poles.
    fn with_poles(&self, poles: Vec<c64>) -> Fit {
        let groups = self.groups(&poles);
        let mut columns = self.columns(&groups, &poles, |_, _| c64::ZERO);
        columns.truncate(poles.len() + BACKGROUND);
        let mut residues = least_squares(&columns, &self.target(&groups));
        let background = residues.split_off(poles.len());
        let polynomial = |w: &c64| background.iter().rfold(c64::ZERO, |sum, weight| sum * w + weight);
        let mut residuals: Vec<c64> =
            self.values.iter().zip(&self.points).map(|(value, w)| value - polynomial(w)).collect();
        for (pole, residue) in poles.iter().zip(&residues) {
            residuals
                .iter_mut()
                .zip(&self.points)
                .for_each(|(residual, point)| *residual -= residue * reciprocal(point - pole));
        }
        Fit { poles, residues, misfit: energy(&residuals), residuals }
    }

    /// Runs of points that make one equation. Far from all poles the fit is smooth, and summing there loses little.
    fn groups(&self, poles: &[c64]) -> Vec<Range<usize>> {
        let (count, spacing) = (self.points.len(), self.spacing(0).norm());
        let (mut groups, mut start) = (Vec::new(), 0);
        while start < count {
            let nearest = poles.iter().map(|pole| (self.points[start] - pole).norm_sqr()).fold(f64::MAX, f64::min);
            let length = ((0.2 * nearest.sqrt() / spacing) as usize).min(count / FEWEST_GROUPS).max(1);
            groups.push(start..count.min(start + length));
            start += length;
        }
        groups
    }

    /// A column 1/(w − p) for each pole, one for each power of the background, and for each pole one of `further(1/(w − p), X)`.
    /// A group's sum is divided by the root of its length, so that all rows have the same noise.
    fn columns(&self, groups: &[Range<usize>], poles: &[c64], further: impl Fn(c64, c64) -> c64) -> Vec<Vec<c64>> {
        let root = |group: &Range<usize>| (group.len() as f64).sqrt();
        let entries = |pole: &c64, group: &Range<usize>| {
            let (mut plain, mut other) = (c64::ZERO, c64::ZERO);
            for (point, &value) in self.points[group.clone()].iter().zip(&self.values[group.clone()]) {
                let fraction = reciprocal(point - pole);
                plain += fraction;
                other += further(fraction, value);
            }
            (plain / root(group), other / root(group))
        };
        let (mut columns, others): (Vec<Vec<c64>>, Vec<Vec<c64>>) =
            poles.iter().map(|pole| groups.iter().map(|group| entries(pole, group)).unzip()).unzip();
        for power in 0..BACKGROUND as u32 {
            let sum = |group: &Range<usize>| self.points[group.clone()].iter().map(|w| w.powu(power)).sum::<c64>();
            columns.push(groups.iter().map(|group| sum(group) / root(group)).collect());
        }
        columns.extend(others);
        columns
    }

    /// The data, in the rows of [`Data::columns`].
    fn target(&self, groups: &[Range<usize>]) -> Vec<c64> {
        groups
            .iter()
            .map(|group| self.values[group.clone()].iter().sum::<c64>() / (group.len() as f64).sqrt())
            .collect()
    }
}

/// 1/z, with a single division.
fn reciprocal(z: c64) -> c64 {
    z.conj() * z.norm_sqr().recip()
}

/// Blocks of 1, 2, 4 and more values, each with |Σv|²/length: the misfit that a peak of that width would remove.
fn block_strengths(values: &[c64]) -> Vec<(f64, Range<usize>)> {
    let (mut blocks, mut sums, mut length) = (Vec::new(), values.to_vec(), 1);
    while sums.len() >= 4 {
        let block =
            |(index, sum): (usize, &c64)| (sum.norm_sqr() / length as f64, index * length..(index + 1) * length);
        let mut level: Vec<_> = sums.iter().enumerate().map(block).collect();
        if level.len() > 4 * MOST_POLES {
            level.select_nth_unstable_by(4 * MOST_POLES, |a, b| b.0.total_cmp(&a.0));
            level.truncate(4 * MOST_POLES);
        }
        blocks.extend(level);
        sums = sums.chunks_exact(2).map(|pair| pair[0] + pair[1]).collect();
        length *= 2;
    }
    blocks
}
