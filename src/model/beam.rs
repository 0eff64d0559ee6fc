//! A focused beam, as it is asked for and as it crosses its source's plane.

use super::Problem;
use crate::expr::Formula;

#[derive(Clone)]
pub struct Focus {
    /// The centre of the waist, with a number for each axis of the grid.
    pub point: Vec<f64>,
    /// There E across the axis falls as exp(−(r/waist)²).
    pub waist: f64,
    /// How much later than the signal E follows it there; `None` for as soon as it can.
    pub delay: Option<f64>,
}

#[derive(Clone)]
pub struct Beam {
    /// E, and H times the medium's impedance, as formulas of place and time. Those across the plane are left at zero.
    pub fields: [[Formula; 3]; 2],
    pub warnings: Vec<Problem>,
}
