//! A beam of one frequency as a sum of plane waves: its angular spectrum.
//!
//! With a its axis and e its polarisation, E = (kw/2√π)ⁿ ∫ exp(−(kw sin θ/2)²) d × (e × a) exp(ik d·(r − focus)) dΩ, over
//! the directions d that lie at an angle θ of less than 90° to a. n is 1 in 2D and 2 in 3D. On the waist's plane that is
//! e exp(−r²/w²) without its evanescent part, and the E along the axis that frees it of divergence.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use faer::{Mat, c64};

use crate::expr::Interval;
use crate::model::{cross, dot};
use crate::numerics::quadrature::gauss;

/// A Gaussian ends at this many of its 1/e half-widths, where it is 1e-5.
pub const TAIL: f64 = 3.4;
/// So many Gauss nodes integrate a wave over so many radians of its phase.
const PANEL: (usize, f64) = (16, 30.0);

/// Positions along the two axes of the plane. In 2D the second is z, with the one position 0.
pub type Mesh = [Vec<f64>; 2];

pub struct Geometry {
    pub dimensions: usize,
    /// The two axes of the plane, and the one across it.
    pub axes: [usize; 3],
    /// Of the plane.
    pub position: f64,
    pub focus: [f64; 3],
    pub waist: f64,
    pub direction: [f64; 3],
    pub polarization: [f64; 3],
}

impl Geometry {
    /// From the focus to a point of the plane.
    pub fn offset(&self, [u, v]: [f64; 2]) -> [f64; 3] {
        let mut point = [0.0; 3];
        self.axes.into_iter().zip([u, v, self.position]).for_each(|(axis, at)| point[axis] = at - self.focus[axis]);
        point
    }

    /// How far the focus lies beyond the plane, along a ray through it.
    pub fn distance_along(&self, ray: [f64; 3]) -> f64 {
        (self.focus[self.axes[2]] - self.position) / ray[self.axes[2]]
    }

    /// Where such a ray crosses the plane.
    pub fn crossing(&self, ray: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.focus[axis] - self.distance_along(ray) * ray[axis])
    }

    /// The greatest θ that matters.
    pub fn opening(&self, k: f64) -> f64 {
        (2.0 * TAIL / (k * self.waist)).min(1.0).asin()
    }

    /// A direction that leaves the plane on the beam's side. α leans it toward the plane's first axis, and β toward the second.
    fn ray(&self, alpha: f64, beta: f64) -> [f64; 3] {
        let ([u, v, across], mut ray) = (self.axes, [0.0; 3]);
        [ray[u], ray[v]] = [alpha.sin(), alpha.cos() * beta.sin()];
        ray[across] = alpha.cos() * beta.cos() * self.direction[across].signum();
        ray
    }

    /// The ranges of α and β that hold all the plane waves which matter.
    fn angles(&self, k: f64) -> [Interval; 2] {
        let ([u, v, across], opening) = (self.axes.map(|axis| self.direction[axis]), self.opening(k));
        let (alpha, sine) = (u.asin(), opening.sin() / v.hypot(across));
        let sideways = if sine < 1.0 { sine.asin() } else { TAU };
        let around =
            |middle: f64, half: f64| Interval::new((middle - half).max(-FRAC_PI_2), (middle + half).min(FRAC_PI_2));
        [around(alpha, opening), around(v.atan2(across.abs()), if self.dimensions == 2 { 0.0 } else { sideways })]
    }

    /// Some of those directions, with the outermost among them.
    pub fn rays(&self, k: f64) -> Vec<[f64; 3]> {
        let [alphas, betas] = self.angles(k).map(|range| {
            Vec::from_iter((0..=32).map(|step| range.low + (range.high - range.low) * f64::from(step) / 32.0))
        });
        alphas.iter().flat_map(|&alpha| betas.iter().map(move |&beta| self.ray(alpha, beta))).collect()
    }

    /// From the focus to each corner of a mesh.
    pub fn corners(&self, [us, vs]: &Mesh) -> [[f64; 3]; 4] {
        [0, 1, 2, 3].map(|corner| self.offset([us[corner / 2 * (us.len() - 1)], vs[corner % 2 * (vs.len() - 1)]]))
    }

    /// How many panels of Gauss nodes α and β need.
    fn panels(&self, k: f64, mesh: &Mesh) -> [usize; 2] {
        // A wave's phase changes with its direction as fast as k times the distance from its ray.
        let lever = |offset: [f64; 3]| {
            let (ahead, length) = (dot(offset, self.direction), dot(offset, offset).sqrt());
            length.min((length * length - ahead * ahead).max(0.0).sqrt() + 1.5 * self.opening(k) * ahead.abs())
        };
        let rate = k * self.corners(mesh).into_iter().map(lever).fold(0.0, f64::max);
        self.angles(k).map(|range| (rate * (range.high - range.low) / PANEL.1).min(1e9) as usize + 2)
    }

    /// About how many products [`Geometry::fields`] takes.
    pub fn cost(&self, k: f64, mesh: &Mesh) -> f64 {
        let [alphas, betas] = self.panels(k, mesh).map(|panels| (panels * PANEL.0) as f64);
        4.0 * alphas * mesh[1].len() as f64 * (mesh[0].len() as f64 + if self.dimensions == 2 { 0.0 } else { betas })
    }

    /// E and ZH along the plane's two axes, of the wave along `ray` and per unit of solid angle, where u = v = 0.
    fn plane_wave(&self, k: f64, ray: [f64; 3]) -> [c64; 4] {
        let (cosine, half) = (dot(ray, self.direction), 0.5 * k * self.waist);
        let size = (half / PI.sqrt()).powi(self.dimensions as i32 - 1) * (half * half * (cosine * cosine - 1.0)).exp();
        let amplitude = c64::from_polar(size * f64::from(cosine > 0.0), k * dot(ray, self.offset([0.0; 2])));
        let (electric, [u, v, _]) = (cross(ray, cross(self.polarization, self.direction)), self.axes);
        let magnetic = cross(ray, electric);
        [electric[u], electric[v], magnetic[u], magnetic[v]].map(|part| amplitude * part)
    }

    /// The sum of those waves on a mesh: a column for each point along its first axis, which has each of the four fields at
    /// each point along the second.
    pub fn fields(&self, k: f64, mesh @ [us, vs]: &Mesh) -> Mat<c64> {
        let ([alphas, betas], [panels, side_panels]) = (self.angles(k), self.panels(k, mesh));
        let alphas = nodes(alphas, panels);
        let betas = if self.dimensions == 2 { vec![(0.0, 1.0)] } else { nodes(betas, side_panels) };
        let spacing = (vs[vs.len() - 1] - vs[0]) / (vs.len() - 1).max(1) as f64;
        // All waves of one α vary alike along the first axis, so they are summed first.
        let mut fans = Mat::<c64>::zeros(4 * vs.len(), alphas.len());
        for (column, &(alpha, weight)) in alphas.iter().enumerate() {
            let (fan, weight) =
                (fans.col_as_slice_mut(column), if self.dimensions == 2 { weight } else { weight * alpha.cos() });
            for &(beta, side_weight) in &betas {
                let ray = self.ray(alpha, beta);
                let (wave, along) = (self.plane_wave(k, ray), k * ray[self.axes[1]]);
                let (mut phase, step) =
                    (c64::from_polar(weight * side_weight, along * vs[0]), c64::cis(along * spacing));
                for point in fan.chunks_exact_mut(4) {
                    point.iter_mut().zip(wave).for_each(|(sum, part)| *sum += part * phase);
                    phase *= step;
                }
            }
        }
        fans * Mat::from_fn(alphas.len(), us.len(), |row, column| c64::cis(k * alphas[row].0.sin() * us[column]))
    }
}

/// Each with its weight.
fn nodes(range: Interval, panels: usize) -> Vec<(f64, f64)> {
    let (rule, width) = (gauss(PANEL.0), (range.high - range.low) / panels as f64);
    let of_panel = |panel: usize| {
        rule.iter().map(move |(node, weight)| (range.low + width * (panel as f64 + 0.5 + node), width * weight))
    };
    (0..panels).flat_map(of_panel).collect()
}
