//! How a pattern moves, compared with the light in it.

use std::f64::consts::TAU;

use crate::analysis::bands::local::Local;
use crate::analysis::bands::material::Material;
use crate::analysis::bands::repeat::Repeat;
use crate::model::{Outcome, Problem};
use crate::text::number;

pub struct Pattern<'a> {
    pub material: &'a Material,
    pub velocity: f64,
    pub outruns_light: bool,
    /// About how far apart in frequency a band and its next repeat are.
    pub scale: f64,
    /// How many bands are wanted.
    pub count: usize,
}

impl<'a> Pattern<'a> {
    /// Fails if it keeps pace with light anywhere.
    pub fn new(material: &'a Material, count: usize) -> Outcome<Pattern<'a>> {
        let light = material.units.light_speed();
        let velocity = if let Repeat::Space { velocity, .. } = material.repeat { velocity / light } else { 0.0 };
        let [slowest, fastest] =
            [material.greatest(Local::index).recip(), material.greatest(|local| local.index().recip())];
        if (slowest * (1.0 - 1e-6)..=fastest * (1.0 + 1e-6)).contains(&velocity.abs()) {
            let [velocity, slowest, fastest] = [velocity, slowest, fastest].map(|speed| number(speed * light));
            return Err(Problem::new(format!(
                "a medium that travels at {velocity} has no bands, as the speed of light in it runs from {slowest} to {fastest}"
            ))
            .help("such a luminal medium traps light and compresses it without end; a `solver` shows that")
            .about("velocity"));
        }
        let mean_index = material.survey.iter().map(Local::index).sum::<f64>() / material.survey.len() as f64;
        let scale = TAU * (mean_index.recip() + velocity.abs());
        Ok(Pattern { material, velocity, outruns_light: velocity.abs() > fastest, scale, count })
    }

    /// The speed of light relative to the pattern, where they go the same way.
    pub fn relative_speed(&self, local: &Local) -> f64 {
        (local.index().recip() - self.velocity.abs()).abs()
    }
}
