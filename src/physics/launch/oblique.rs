//! The forward wave whose wave vector has a fixed part k across its direction n, as on a grid with `k`.
//!
//! It is the head-on wave, turned about the direction p = n × k/|k| until it has that part. So its E and H along p are
//! those of the head-on wave, and its angle θ depends on the frequency. Below the light line it is evanescent.

use num_complex::Complex64 as Complex;

use super::branches::{Additions, additions};
use super::material::Material;
use super::plane_wave::{Frame, along, forward_root};
use crate::expr::Point;
use crate::model::{Medium, Pulse};

/// E and Z₀H.
type Fields = [[Complex; 3]; 2];
type Matrix = [[Complex; 4]; 4];

/// The unit vectors n, k/|k| and p; and c|k|.
#[derive(Clone, Copy)]
pub struct Incidence {
    units: [[f64; 3]; 3],
    cutoff: f64,
}

impl Incidence {
    /// `None` for a wave that has no k.
    pub fn new(direction: [f64; 3], k: [f64; 3], light_speed: f64) -> Option<Incidence> {
        let size = k.into_iter().fold(0.0, f64::hypot);
        let [along_k, across] = Pulse::triad(direction, k.map(|part| part / size));
        (size > 0.0).then_some(Incidence { units: [direction, along_k, across], cutoff: light_speed * size })
    }

    /// That of −k.
    pub fn mirrored(self) -> Incidence {
        Incidence { cutoff: -self.cutoff, ..self }
    }

    /// The fields across n of the wave exp(st), from those of the `head_on` one.
    pub fn fields(self, material: &Material, s: Complex, head_on: Fields) -> Fields {
        let [_, along_k, across] = self.units;
        let [e_p, h_p] = head_on.map(|field| along(field, across));
        let [eps, mu] = material.dynamic_tensors(s);
        let parts = if material.is_isotropic() {
            // The wave goes as exp(−γξ/c), with γ² = sε sμ + c²k².
            let gamma = forward_root(eps[0][0] * mu[0][0] + self.cutoff.powi(2));
            [gamma / eps[0][0] * h_p, -gamma / mu[0][0] * e_p]
        } else {
            self.in_crystal([eps, mu], s, [e_p, h_p])
        };
        [(parts[0], e_p), (parts[1], h_p)].map(|(k, p)| [0, 1, 2].map(|axis| k * along_k[axis] + p * across[axis]))
    }

    /// E and Z₀H along k, from those along p. Forward waves are those that Berreman's matrix Γ lets decay: sign(Γ) = 1.
    fn in_crystal(self, tensors: [[[Complex; 3]; 3]; 2], s: Complex, [e_p, h_p]: [Complex; 2]) -> [Complex; 2] {
        // Far above the light line all γ lie within a quadrant. Turning that to the real axis speeds the iteration up.
        let turn = if s.norm() > 8.0 * self.cutoff.abs() { Complex::new(1.0, -1.0) } else { Complex::ONE };
        let scale = turn / s.norm().hypot(self.cutoff);
        let sign = matrix_sign(self.berreman(tensors).map(|row| row.map(|entry| entry * scale)));
        // The columns of 1 + sign(Γ) span the forward waves. The first two do so too, as no backward wave has H = 0.
        let [a, b] = [0, 1].map(|column| [0, 1, 2, 3].map(|row| sign[row][column] + f64::from(row == column)));
        let determinant = a[1] * b[3] - a[3] * b[1];
        let weights = [e_p * b[3] - h_p * b[1], h_p * a[1] - e_p * a[3]].map(|weight| weight / determinant);
        [0, 2].map(|row| a[row] * weights[0] + b[row] * weights[1])
    }

    /// Γ in c ∂ψ/∂ξ = −Γψ, for ψ = (E along k, E along p, Z₀H along k, Z₀H along p). The tensors are sε and sμ.
    fn berreman(self, tensors: [[[Complex; 3]; 3]; 2]) -> Matrix {
        let [eps, mu] =
            tensors.map(|tensor| self.units.map(|a| self.units.map(|b| along(tensor.map(|row| along(row, b)), a))));
        let ik = Complex::new(0.0, self.cutoff);
        let column = |index: usize| {
            let [e_k, e_p, h_k, h_p] = [0, 1, 2, 3].map(|own| Complex::from(f64::from(own == index)));
            let e_n = (ik * h_p - eps[0][1] * e_k - eps[0][2] * e_p) / eps[0][0];
            let h_n = (-ik * e_p - mu[0][1] * h_k - mu[0][2] * h_p) / mu[0][0];
            let d = eps.map(|row| row[0] * e_n + row[1] * e_k + row[2] * e_p);
            let b = mu.map(|row| row[0] * h_n + row[1] * h_k + row[2] * h_p);
            [b[2] - ik * e_n, -b[1], -d[2] - ik * h_n, d[1]]
        };
        let columns = [0, 1, 2, 3].map(column);
        [0, 1, 2, 3].map(|row| columns.map(|column| column[row]))
    }

    /// The frame of the wave whose c·k along n is `ahead`, from that of the head-on one.
    fn turned(self, frame: Frame, ahead: f64) -> Frame {
        let ([n, k, p], size) = (self.units, ahead.hypot(self.cutoff));
        let (cosine, sine) = (ahead / size, self.cutoff / size);
        let [of_k, of_p] = [k, p].map(|unit| (0..3).map(|axis| frame.across[0][axis] * unit[axis]).sum::<f64>());
        Frame::new(
            [0, 1, 2].map(|axis| cosine * n[axis] + sine * k[axis]),
            [0, 1, 2].map(|axis| of_k * (cosine * k[axis] - sine * n[axis]) + of_p * p[axis]),
        )
    }
}

/// By Newton's iteration X ← (X + X⁻¹)/2, whose error is the square of its last change.
fn matrix_sign(mut matrix: Matrix) -> Matrix {
    for _ in 0..100 {
        let (inverse, mut change, mut size) = (inverted(matrix), 0.0, 0.0);
        for (entry, other) in matrix.as_flattened_mut().iter_mut().zip(inverse.as_flattened()) {
            (change, size) = (change + (*entry - other).norm_sqr(), size + entry.norm_sqr());
            *entry = (*entry + other) * 0.5;
        }
        if change < 1e-14 * size {
            break;
        }
    }
    matrix
}

/// Gauss and Jordan's elimination, with partial pivoting.
fn inverted(mut rows: Matrix) -> Matrix {
    let mut inverse = [0, 1, 2, 3].map(|i| [0, 1, 2, 3].map(|j| Complex::from(f64::from(i == j))));
    for column in 0..4 {
        let largest = (column..4).max_by(|&a, &b| rows[a][column].norm_sqr().total_cmp(&rows[b][column].norm_sqr()));
        [&mut rows, &mut inverse].into_iter().for_each(|own| own.swap(column, largest.unwrap_or(column)));
        let (factors, scale) = (rows.map(|row| row[column]), rows[column][column].inv());
        for own in [&mut rows, &mut inverse] {
            let pivot = own[column].map(|entry| entry * scale);
            *own = [0, 1, 2, 3]
                .map(|i| if i == column { pivot } else { [0, 1, 2, 3].map(|j| own[i][j] - factors[i] * pivot[j]) });
        }
    }
    inverse
}

/// [`additions`] for a pulse with the given `k` across it, whose c·k along its direction is `ahead`.
///
/// It goes forward if its frequency has the sign of `ahead`. Where that is about zero it hardly moves. Both signs are
/// then blended, since a sharp change would give the pulse long tails; unless it `repeats` between periodic walls.
pub fn oblique_additions(
    material: &Material,
    frame: Frame,
    incidence: Incidence,
    ahead: f64,
    lowest: f64,
    repeats: bool,
) -> Additions {
    let share = 0.5 * libm::erfc(-ahead / lowest.min(incidence.cutoff * if repeats { 1e-9 } else { 0.25 }));
    let mut total = vec![[Complex::ZERO; 3]; 2 + 2 * material.poles.len()];
    total[..2].copy_from_slice(&material.instant_fields(frame, [-1.0, 0.0]));
    for (weight, is_conjugate) in [(share, false), (1.0 - share, true)].into_iter().filter(|own| own.0 > 1e-14) {
        let turned =
            if is_conjugate { incidence.mirrored().turned(frame, -ahead) } else { incidence.turned(frame, ahead) };
        let mut wave = additions(material, turned, ahead.hypot(incidence.cutoff), lowest);
        let instant = material.instant_fields(turned, [1.0, 0.0]);
        wave.as_flattened_mut().iter_mut().zip(instant.as_flattened()).for_each(|(sum, part)| *sum += part);
        for (sum, part) in total.as_flattened_mut().iter_mut().zip(wave.as_flattened()) {
            *sum += weight * if is_conjugate { part.conj() } else { *part };
        }
    }
    total
}

/// cos²θ = 1 − (ck/nω)² of the two polarisations at a point, for a `k` across an axis. Light that does not travel has none above zero.
pub fn squared_cosines(medium: &Medium, point: &Point, axis: usize, k: [f64; 3], omegas: &[f64]) -> Vec<[f64; 2]> {
    let normal = [0, 1, 2].map(|other| f64::from(other == axis));
    let Some(Incidence { units: [_, along_k, across], cutoff }) = Incidence::new(normal, k, medium.units.light_speed())
    else {
        return vec![[1.0; 2]; omegas.len()];
    };
    let (material, grazing) = (Material::at(medium, point), Frame::new(along_k, across));
    let at = |&omega: &f64| {
        // The eigenvalues are those of (sn)² = −(nω)².
        let [[a, b], [c, d]] = material.responding(grazing, Complex::new(1e-12 * cutoff, omega.abs())).squared_index();
        let gap = ((a - d) * (a - d) + b * c * 4.0).sqrt();
        [a + d + gap, a + d - gap].map(|twice| 1.0 - cutoff.powi(2) / (-0.5 * twice.re).max(1e-300))
    };
    omegas.iter().map(at).collect()
}
