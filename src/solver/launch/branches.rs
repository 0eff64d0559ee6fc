//! The forward wave exp(st + ikξ) of a dispersive material, for a given wavenumber.
//!
//! Each pole adds a branch to the dispersion relation. Light is on the one with the greatest ratio of group to phase
//! velocity; the ratios of all branches add up to about 1. Where two are close, both are launched.

use super::material::{Material, Resonance};
use super::plane_wave::{Frame, Pair};
use super::{Complex, ramp};

/// Branches are blended by this power of their ratio, and one with less than the least is no light.
const SHARPNESS: i32 = 16;
const LEAST_RATIO: f64 = 1e-3;
const MOST_ITERATIONS: usize = 200;

/// For a unit E: what conduction and poles add to E and to Z₀H, then J/ε₀ and P/ε₀ of each pole.
pub type Additions = Vec<[Complex; 3]>;

/// `frequency` is ck. Free charges are left out below about `lowest`, since the longest waves do not travel among
/// them, and would spread H and J far beyond the pulse.
pub fn additions(material: &Material, frame: Frame, frequency: f64, lowest: f64) -> Additions {
    let mut total = vec![[Complex::ZERO; 3]; 2 + 2 * material.poles.len()];
    for mode in material.modes(frame) {
        let wave = Wave { frame, mode, frequency: frequency.max(1e-4 * lowest) };
        match material.insulating() {
            None => drop(wave.add(material, 1.0, &mut total)),
            Some(insulating) => {
                let added = wave.add(material, 1.0 - (-(frequency / lowest).powi(2)).exp(), &mut total);
                wave.add(&insulating, 1.0 - added, &mut total);
            }
        }
    }
    total
}

struct Wave {
    frame: Frame,
    mode: Pair<f64>,
    frequency: f64,
}

impl Wave {
    /// Adds a share of the wave, or as much of that as travels, and returns how much that is.
    fn add(&self, material: &Material, share: f64, total: &mut Additions) -> f64 {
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
            let parts = self.on_branch(material, if material.is_isotropic() { s } else { self.refined(material, s) });
            total.as_flattened_mut().iter_mut().zip(parts.as_flattened()).for_each(|(sum, part)| *sum += part * weight);
            added += weight;
        }
        added
    }

    fn on_branch(&self, material: &Material, s: Complex) -> Additions {
        // By Faraday's law, sμG = −ikE.
        let curl = self.mode.map(|part| Complex::new(0.0, -self.frequency * part));
        let fields = material.responding(self.frame, s).fields(self.mode.map(Complex::from), curl);
        let instant = material.instant_fields(self.frame, self.mode);
        let of_pole = |pole: &Resonance| [pole.current(s), pole.current(s) / s].map(|size| fields[0].map(|e| e * size));
        let of_fields = [0, 1].map(|side| [0, 1, 2].map(|axis| fields[side][axis] - instant[side][axis]));
        of_fields.into_iter().chain(material.poles.iter().flat_map(of_pole)).collect()
    }

    /// The mean of a 2×2 tensor in this mode.
    fn mean(&self, tensor: Pair<Pair<Complex>>) -> Complex {
        let [a, b] = self.mode;
        (tensor[0][0] * a * a + (tensor[0][1] + tensor[1][0]) * a * b + tensor[1][1] * b * b) / (a * a + b * b)
    }

    /// In a crystal Eₙ changes with the frequency, and moves the root a little. Newton's method follows it.
    fn refined(&self, material: &Material, guess: Complex) -> Complex {
        let miss = |s| self.mean(material.responding(self.frame, s).squared_index()) + self.frequency.powi(2);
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
    fn new(material: &Material, wave: &Wave) -> Relation {
        let crystal = material.instant(wave.frame);
        let eps = wave.mean(crystal.transverse[0]).re;
        Relation {
            instant: [eps, wave.mean(crystal.squared_index()).re / eps],
            losses: material.losses,
            poles: material.poles.iter().copied().filter(|pole| pole.strength != 0.0).collect(),
            frequency: wave.frequency,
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
