//! The fields along a plane, at one frequency.

use num_complex::Complex64 as Complex;

/// With n the direction in which the light is sent, G = Z₀ H × n. A wave in vacuum that goes along n has G = E.
#[derive(Clone)]
pub struct Section {
    /// The two components of E and then those of G, each at every cell's centre.
    pub parts: [Vec<Complex>; 4],
}

impl Section {
    pub fn zeros(points: usize) -> Section {
        Section { parts: std::array::from_fn(|_| vec![Complex::ZERO; points]) }
    }

    /// The same four components everywhere, times a pattern.
    pub fn patterned(components: [Complex; 4], pattern: &[Complex]) -> Section {
        Section { parts: components.map(|component| pattern.iter().map(|value| component * value).collect()) }
    }

    /// The four components that go with a pattern of size 1.
    pub fn along(&self, pattern: &[Complex]) -> [Complex; 4] {
        self.parts.each_ref().map(|part| mean_product(part, pattern))
    }

    pub fn add(&mut self, factor: Complex, other: &Section) {
        for (own, other) in self.parts.iter_mut().zip(&other.parts) {
            own.iter_mut().zip(other).for_each(|(sum, value)| *sum += factor * value);
        }
    }

    /// The root mean square of E.
    pub fn size(&self) -> f64 {
        self.parts[..2].iter().map(|part| mean_product(part, part).re).sum::<f64>().sqrt()
    }

    /// The greatest root mean square of a part.
    pub fn greatest(&self) -> f64 {
        self.parts.iter().map(|part| mean_product(part, part).re.sqrt()).fold(0.0, f64::max)
    }

    /// The mean of Re(E·G*), which is the power along n but for a constant factor.
    pub fn power(&self) -> f64 {
        (0..2).map(|axis| mean_product(&self.parts[axis], &self.parts[2 + axis]).re).sum()
    }
}

/// The mean of a b*.
fn mean_product(a: &[Complex], b: &[Complex]) -> Complex {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum::<Complex>() / a.len() as f64
}
