//! The colours of curves and maps. All stay apart for readers with common colour blindness.

use super::axes::{Scale, data_range};
use super::scene::Rgb;
use crate::analysis::Field;

/// Okabe and Ito's palette, without its yellow.
pub const CURVES: [Rgb; 7] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233], [60, 60, 60]];
pub const MEDIUM: Rgb = [70, 130, 90];
pub const MEDIUM_FILL: Rgb = [226, 239, 229];

pub fn curve(index: usize) -> Rgb {
    CURVES[index % CURVES.len()]
}

/// The range of a map: symmetric about zero if the field takes both signs or is a field component.
pub fn range(field: &Field, log: bool) -> [f64; 2] {
    let [low, high] = data_range(field.values.iter().copied(), log);
    let component =
        matches!(field.name.as_bytes(), [b'E' | b'H' | b'D' | b'B'] | [b'E' | b'H' | b'D' | b'B', b'x'..=b'z']);
    match log {
        true => [low.max(1e-6 * high), high],
        false if component || (low < -1e-3 * high && high > 0.0) => [-high.max(-low), high.max(-low)],
        false => [low, high],
    }
}

/// Blue, white and red for a scale with zero inside; viridis otherwise.
pub struct ColourMap {
    pub scale: Scale,
    table: Vec<Rgb>,
}

impl ColourMap {
    pub fn new(scale: Scale) -> ColourMap {
        let [low, high] = scale.range;
        let colour = |index: usize| {
            let share = index as f64 / 510.0;
            let signed = scale.value(share) / high.max(-low);
            if low < 0.0 && high > 0.0 {
                colorous::RED_BLUE.eval_continuous(0.5 - 0.5 * signed)
            } else {
                colorous::VIRIDIS.eval_continuous(share)
            }
            .into_array()
        };
        ColourMap { table: (0..=510).map(colour).collect(), scale }
    }

    pub fn is_light(&self) -> bool {
        self.scale.range[0] < 0.0 && self.scale.range[1] > 0.0
    }

    pub fn at_share(&self, share: f64) -> Rgb {
        self.table[((share * 510.0).round() as usize).min(510)]
    }

    /// Grey for NaN.
    pub fn at(&self, value: f64) -> Rgb {
        if value.is_nan() { [160; 3] } else { self.at_share(self.scale.share(value)) }
    }
}
