//! The smooth step with which signals and pulses are faded.

/// Rises from 0 at 0 to 1 at 1, to within 1e-12, with as narrow a spectrum as that allows.
pub fn ramp(share: f64) -> f64 {
    0.5 * libm::erfc(10.0 * (0.5 - share))
}
