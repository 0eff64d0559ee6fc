//! A transform that ends gently. Light that lingers at one frequency then leaks nothing into the others.

use crate::physics::ramp;

pub struct Fading {
    pub times: [f64; 2],
    /// What it changes in the transform.
    pub change: Vec<f64>,
}

impl Fading {
    /// The share of a sample that does not count. It comes within 1e-5 of 0 and of 1.
    pub fn loss(&self, t: f64) -> f64 {
        let [from, to] = self.times;
        if t <= from { 0.0 } else { ramp(0.2 + 0.6 * (t - from) / (to - from)) }
    }
}
