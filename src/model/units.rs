//! The two systems of units.

use super::{Named, Side};

/// In SI (CODATA 2022).
pub const LIGHT_SPEED: f64 = 299_792_458.0;
pub const MU0: f64 = 1.256_637_061_27e-6;
pub const EPS0: f64 = 1.0 / (MU0 * LIGHT_SPEED * LIGHT_SPEED);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    /// c = ε₀ = μ₀ = 1.
    Normalized,
    Si,
}

impl Named for Units {
    const NAMES: &[(&str, Self)] = &[("normalized", Self::Normalized), ("si", Self::Si)];
}

impl Units {
    /// ε₀ or μ₀.
    pub fn vacuum(self, side: Side) -> f64 {
        if self == Units::Si { [EPS0, MU0][side as usize] } else { 1.0 }
    }

    pub fn light_speed(self) -> f64 {
        if self == Units::Si { LIGHT_SPEED } else { 1.0 }
    }

    /// What makes a side's field comparable with E: 1, or the impedance of vacuum.
    pub fn as_electric(self, side: Side) -> f64 {
        if side == Side::Magnetic { self.vacuum(side) * self.light_speed() } else { 1.0 }
    }

    /// The SI unit of a coordinate or field, by its name; empty if it has none.
    pub fn of(name: &str) -> &'static str {
        match name.as_bytes() {
            b"x" | b"y" | b"z" | b"wavelength" => "m",
            b"t" => "s",
            b"angle" | b"theta" | b"phi" => "rad",
            b"frequency" => "Hz",
            b"omega" => "rad/s",
            b"k" | b"kx" | b"ky" | b"kz" => "rad/m",
            b"energy" => "J/m³",
            b"div_D" => "C/m³",
            [b'S', b'x'..=b'z'] => "W/m²",
            b"I" | b"forward" | b"backward" | b"forward_z" | b"backward_z" | [b'E'] | [b'E', b'x'..=b'z'] => "V/m",
            [b'H'] | [b'H', b'x'..=b'z'] => "A/m",
            [b'D'] | [b'D', b'x'..=b'z'] => "C/m²",
            [b'B'] | [b'B', b'x'..=b'z'] => "T",
            _ => "",
        }
    }
}
