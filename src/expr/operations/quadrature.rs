//! Gauss-Legendre rules and Lagrange interpolation.

use std::f64::consts::PI;

/// The nodes in [−½, ½] and the weights, which sum to 1, of the rule with `n` points.
pub fn gauss(n: usize) -> Vec<(f64, f64)> {
    let node = |k: usize| {
        let mut x = (PI * (k as f64 + 0.75) / (n as f64 + 0.5)).cos();
        let mut slope = 1.0;
        for _ in 0..8 {
            let (mut previous, mut legendre) = (1.0, x);
            for degree in (2..=n).map(|degree| degree as f64) {
                (previous, legendre) =
                    (legendre, ((2.0 * degree - 1.0) * x * legendre - (degree - 1.0) * previous) / degree);
            }
            slope = n as f64 * (previous - x * legendre) / (1.0 - x * x);
            x -= legendre / slope;
        }
        (-0.5 * x, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..n).map(node).collect()
}

/// The weight of node `k` in the value, at `at`, of the polynomial through all `nodes`.
pub fn lagrange(nodes: &[f64], k: usize, at: f64) -> f64 {
    (0..nodes.len()).filter(|&other| other != k).map(|other| (at - nodes[other]) / (nodes[k] - nodes[other])).product()
}

/// The same for the polynomial's slope.
pub fn lagrange_slope(nodes: &[f64], k: usize, at: f64) -> f64 {
    let others = || (0..nodes.len()).filter(move |&other| other != k);
    let term = |skipped: usize| {
        others()
            .map(|other| (if other == skipped { 1.0 } else { at - nodes[other] }) / (nodes[k] - nodes[other]))
            .product::<f64>()
    };
    others().map(term).sum()
}
