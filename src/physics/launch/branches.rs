//! The forward wave exp(st + ikξ) of a dispersive material, for a given wavenumber.
//!
//! Each pole adds a branch to the dispersion relation. Light is on the one with the greatest ratio of group to phase
//! velocity; the ratios of all branches add up to about 1. Where two are close, both are launched.

use rustfft::num_complex::Complex64 as Complex;

use super::material::{Material, Resonance};
use super::plane_wave::{Frame, Pair, forward_root};
use super::ramp::ramp;

/// Branches are blended by this power of their ratio, and one with less than the least is no light.
const SHARPNESS: i32 = 16;
const LEAST_RATIO: f64 = 1e-3;
const MOST_ITERATIONS: usize = 200;

/// For a unit E: what conduction and poles add to E and to Z₀H, then J/ε₀ and P/ε₀ of each pole.
pub type Additions = Vec<[Complex; 3]>;

type Matrix = Pair<Pair<Complex>>;

/// `frequency` is ck. Free charges are left out below about `lowest`, since the longest waves do not travel among
/// them, and would spread H and J far beyond the pulse.
pub fn additions(material: &Material, frame: Frame, frequency: f64, lowest: f64) -> Additions {
    let (insulating, mut waves) = (material.insulating(), Vec::new());
    let modes: &[Mode] = if material.is_isotropic() { &[Mode::Both] } else { &[Mode::Slow, Mode::Fast] };
    for &mode in modes {
        let search = Search { frame, mode, frequency: frequency.max(1e-4 * lowest) };
        let share = if insulating.is_some() { 1.0 - (-(frequency / lowest).powi(2)).exp() } else { 1.0 };
        let mut left = 1.0 - search.add(material, share, &mut waves);
        left -= insulating.as_ref().map_or(0.0, |insulating| search.add(insulating, left, &mut waves));
        waves.push(Wave { material, s: None, filter: scaled(search.instant_projector(material), left) });
    }
    // The modes of a crystal have different frequencies, so their projectors add up to the identity only roughly.
    let sum = |i: usize, j: usize| waves.iter().map(|wave| wave.filter[i][j]).sum::<Complex>();
    let determinant = sum(0, 0) * sum(1, 1) - sum(0, 1) * sum(1, 0);
    let is_sound = determinant.norm() > 0.1;
    let given =
        if is_sound { [sum(1, 1), -sum(1, 0)].map(|part| part / determinant) } else { [1.0, 0.0].map(Complex::from) };

    let mut total = vec![[Complex::ZERO; 3]; 2 + 2 * material.poles.len()];
    total[..2].copy_from_slice(&material.instant_fields(frame, [-1.0, 0.0]));
    for wave in &waves {
        let parts = wave.fields(frame, frequency.max(1e-4 * lowest), given);
        total.as_flattened_mut().iter_mut().zip(parts.as_flattened()).for_each(|(sum, part)| *sum += part);
    }
    total
}

fn scaled(matrix: Matrix, factor: f64) -> Matrix {
    matrix.map(|row| row.map(|entry| entry * factor))
}

/// The polarisations that share an index.
#[derive(Clone, Copy)]
enum Mode {
    Both,
    Slow,
    Fast,
}

impl Mode {
    /// Its eigenvalue of N², and the projector onto its polarisation.
    fn of(self, [[a, b], [c, d]]: Matrix) -> (Complex, Matrix) {
        let (mean, half, zero) = ((a + d) * 0.5, Complex::from(0.5), Complex::ZERO);
        let gap = forward_root((a - d) * (a - d) + b * c * 4.0);
        let gap = match self {
            Mode::Both => return (mean, [[Complex::ONE, zero], [zero, Complex::ONE]]),
            _ if gap.norm() <= 1e-12 * mean.norm() => return (mean, [[half, zero], [zero, half]]),
            Mode::Slow => gap,
            Mode::Fast => -gap,
        };
        (mean + gap * 0.5, [[half + (a - mean) / gap, b / gap], [c / gap, half + (d - mean) / gap]])
    }
}

/// One of the waves that make up a wavenumber.
struct Wave<'a> {
    material: &'a Material,
    /// `None` for what has no branch to travel on, and is launched as if there were no conduction and no poles.
    s: Option<Complex>,
    /// Takes its share out of the E across the direction.
    filter: Matrix,
}

impl Wave<'_> {
    /// E and Z₀H, then J/ε₀ and P/ε₀ of each pole if it moves them.
    fn fields(&self, frame: Frame, frequency: f64, given: Pair<Complex>) -> Vec<[Complex; 3]> {
        let electric = self.filter.map(|row| row[0] * given[0] + row[1] * given[1]);
        let Some(s) = self.s else {
            let [u, v] = [[1.0, 0.0], [0.0, 1.0]].map(|unit| self.material.instant_fields(frame, unit));
            return (0..2).map(|side| [0, 1, 2].map(|i| u[side][i] * electric[0] + v[side][i] * electric[1])).collect();
        };
        // By Faraday's law, sμG = −ikE.
        let curl = electric.map(|part| part * Complex::new(0.0, -frequency));
        let fields = self.material.responding(frame, s).fields(electric, curl);
        let of_pole = |pole: &Resonance| [pole.current(s), pole.current(s) / s].map(|size| fields[0].map(|e| e * size));
        fields.into_iter().chain(self.material.poles.iter().flat_map(of_pole)).collect()
    }
}

/// The search for one mode's waves at one wavenumber.
struct Search {
    frame: Frame,
    mode: Mode,
    frequency: f64,
}

impl Search {
    fn instant_projector(&self, material: &Material) -> Matrix {
        self.mode.of(material.instant(self.frame).squared_index()).1
    }

    /// The mode's n² and its projector, at s.
    fn at(&self, material: &Material, s: Complex) -> (Complex, Matrix) {
        self.mode.of(material.responding(self.frame, s).squared_index().map(|row| row.map(|entry| entry / (s * s))))
    }

    /// Adds the waves for a share of the mode, or for as much of that as travels, and returns how much that is.
    fn add<'a>(&self, material: &'a Material, share: f64, waves: &mut Vec<Wave<'a>>) -> f64 {
        if share < 1e-14 || !material.is_dispersive() {
            return 0.0;
        }
        let relation = Relation::new(material, self);
        // The numerator also vanishes where it shares a factor with the denominator, as at s = 0 in a plasma.
        let is_root = |s: &Complex| relation.at(*s)[0].norm() < 1e-6 * (s * relation.at(*s)[1]).norm();
        let forward = relation.roots().into_iter().filter(|s| s.im < -1e-6 * s.norm()).filter(is_root);
        // The ratio of the velocities is d ln s/d ln k.
        let ratio = |s: Complex| 2.0 * self.frequency.powi(2) / (s * relation.at(s)[1]).norm();
        let merits: Vec<(Complex, f64)> =
            forward.map(|s| (s, ratio(s).powi(SHARPNESS))).filter(|branch| branch.1.is_finite()).collect();
        let sum = merits.iter().map(|branch| branch.1).sum::<f64>() + LEAST_RATIO.powi(SHARPNESS);
        let mut added = 0.0;
        for (s, merit) in merits.into_iter().filter(|branch| branch.1 > 1e-14 * sum) {
            // A wave that dies within a fraction of its period has no direction.
            let weight = share * merit / sum * ramp(-1.5 * s.im / s.norm());
            let s = if material.is_isotropic() { s } else { self.refined(material, s) };
            waves.push(Wave { material, s: Some(s), filter: scaled(self.at(material, s).1, weight) });
            added += weight;
        }
        added
    }

    /// In a crystal the polarisation changes with the frequency, and moves the root a little. Newton's method follows it.
    fn refined(&self, material: &Material, guess: Complex) -> Complex {
        let miss = |s| self.at(material, s).0 * s * s + self.frequency.powi(2);
        let s = (0..8).fold(guess, |s, _| s - miss(s) * s * 1e-7 / (miss(s * (1.0 + 1e-7)) - miss(s)));
        if miss(s).norm() < miss(guess).norm() && s.im < 0.0 { s } else { guess }
    }
}

/// sε(s) · sμ(s) + c²k² = 0, for one mode.
struct Relation {
    instant: [f64; 2],
    losses: [f64; 2],
    poles: Vec<Resonance>,
    frequency: f64,
}

impl Relation {
    fn new(material: &Material, search: &Search) -> Relation {
        let crystal = material.instant(search.frame);
        let (squared_index, projector) = search.mode.of(crystal.squared_index());
        let weighted = |entry: usize| crystal.transverse[0][entry / 2][entry % 2] * projector[entry % 2][entry / 2];
        let eps = ((0..4).map(weighted).sum::<Complex>() / (projector[0][0] + projector[1][1])).re;
        Relation {
            instant: [eps, squared_index.re / eps],
            losses: material.losses,
            poles: material.poles.iter().copied().filter(|pole| pole.strength != 0.0).collect(),
            frequency: search.frequency,
        }
    }

    /// The left side, its derivative, and the logarithmic derivative of its common denominator.
    fn at(&self, s: Complex) -> [Complex; 3] {
        let [mut electric, magnetic] = [0, 1].map(|side| s * self.instant[side] + self.losses[side]);
        let (mut slope, mut denominators) = (Complex::from(self.instant[0]), Complex::ZERO);
        for [above, below] in self.poles.iter().map(|pole| pole.fraction(s)) {
            electric += above[0] / below[0];
            slope += (above[1] - above[0] * below[1] / below[0]) / below[0];
            denominators += below[1] / below[0];
        }
        [electric * magnetic + self.frequency.powi(2), slope * magnetic + electric * self.instant[1], denominators]
    }

    /// All of them at once, by Aberth's method on the numerator. They start near those of light and of each pole alone.
    fn roots(&self) -> Vec<Complex> {
        let light = self.frequency / (self.instant[0] * self.instant[1]).sqrt();
        let mut sizes = vec![light; 2];
        for pole in &self.poles {
            let size = light + pole.damping.abs() + pole.restoring.sqrt();
            sizes.extend(std::iter::repeat_n(size, pole.order()));
        }
        let mut roots: Vec<Complex> = sizes
            .iter()
            .enumerate()
            .map(|(index, &size)| Complex::from_polar(size, 1.3 + 2.4 * index as f64))
            .collect();
        for _ in 0..MOST_ITERATIONS {
            let mut settled = true;
            for index in 0..roots.len() {
                let (s, [value, slope, denominators]) = (roots[index], self.at(roots[index]));
                let others: Complex = roots.iter().filter(|&&other| other != s).map(|other| (s - other).inv()).sum();
                let step = value / (slope + value * (denominators - others));
                if step.is_finite() {
                    roots[index] -= step;
                    settled &= step.norm() <= 1e-12 * (s.norm() + light);
                }
            }
            if settled {
                break;
            }
        }
        roots
    }
}
