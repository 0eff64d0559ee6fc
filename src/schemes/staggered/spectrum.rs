//! Measures the highest frequency that the grid carries, which limits the step.
//!
//! The fastest point alone would overrate it. Smoothing leaves thin dips of ε beside surfaces, and no wave fits in those.
//! The fastest mode changes its sign from point to point, so such a pattern is put through the curls again and again.
//! Its greatest value then grows by ω² in each round, or a little more at first.

use super::fields::Fields;
use super::rates::Rates;
use super::rows::{Scratch, each_row};
use crate::expr::PAD;
use crate::model::Side;
use crate::numerics::{Difference, accumulate};
use crate::schemes::curl::{Benches, Crew};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Region, State};

const ROUNDS: i32 = 12;
/// No lower share of the bound is trusted.
const LEAST: f64 = 0.55;
/// Of each component, so that the pattern holds every polarisation.
const STRENGTHS: [f64; 3] = [0.83, -0.61, 1.0];

pub struct Curls<'a> {
    pub setup: &'a Setup,
    pub fields: &'a mut Fields,
    pub rates: &'a [Rates],
    pub benches: &'a Benches<Scratch>,
}

impl Curls<'_> {
    /// For a linear medium at rest, as a share of a `bound` on it.
    pub fn highest_frequency(&mut self, crew: &mut dyn Crew, bound: f64) -> f64 {
        let mut state = self.pattern();
        // The first round leaves only what has a curl.
        self.round(crew, &mut state, bound);
        let first = self.size(&state);
        let mut before = first;
        for _ in 0..ROUNDS {
            before = self.size(&state);
            self.round(crew, &mut state, bound);
        }
        let after = self.size(&state);
        let (mean, last) = ((after / first).powf(1.0 / f64::from(ROUNDS)), after / before);
        if !(mean > 0.0 && mean.is_finite()) {
            return 1.0;
        }
        // It sets the steps, which must not feel rounding.
        ((100.0 * mean.max(last).sqrt()).ceil() / 100.0 + 0.01).clamp(LEAST, 1.0)
    }

    fn pattern(&self) -> State {
        let (mut state, cells) = (self.setup.empty_state(), self.setup.layout().cells());
        for (variable, own) in self.setup.components.iter().enumerate() {
            let strength = STRENGTHS[own.axis] * self.unit(variable);
            for row @ [_, y, z] in state.layout.rows() {
                for (value, x) in
                    state.row_from_mut(variable, row, PAD + cells[0].start).iter_mut().zip(cells[0].clone())
                {
                    *value = if (x + y + z) % 2 == 0 { strength } else { -strength };
                }
            }
        }
        state
    }

    /// B is Z₀ times D in a wave.
    fn unit(&self, variable: usize) -> f64 {
        self.setup.medium.units.as_electric(self.setup.components[variable].side)
    }

    /// From B to D and back, and at the same time from D to B and back.
    fn round(&mut self, crew: &mut dyn Crew, state: &mut State, bound: f64) {
        let (setup, everywhere) = (self.setup, Region::everywhere(&self.setup.layout()));
        for _ in Side::BOTH {
            self.fields.find(setup, crew, state, 0.0);
            crew.fill_margins(&mut self.fields.values);
            let (to, fields, isa) = (&state.writer(), &self.fields.values, setup.hardware.isa);
            each_row(crew, self.benches, &everywhere, |Scratch { inputs, zeros, .. }, row| {
                for (variable, own) in self.rates.iter().enumerate().filter(|own| row.exists(own.1.counts)) {
                    // SAFETY: the row is this worker's, and no other part of it is alive.
                    let out = unsafe { row.tile.part(to, variable, row.span) };
                    out.fill(0.0);
                    for term in &own.terms {
                        term.filter.apply(isa, fields, term.partner, row.span, inputs);
                        accumulate(isa, out, &[Difference { scale: bound.recip(), high: inputs, low: zeros }]);
                    }
                    own.volumes.hold_at_zero(row.span, out);
                    out[row.points(own.counts).end..].fill(0.0);
                }
            });
        }
    }

    fn size(&self, state: &State) -> f64 {
        let (cells, mut size) = (state.layout.cells(), 0.0_f64);
        for (variable, row) in
            (0..self.rates.len()).flat_map(|variable| state.layout.rows().map(move |row| (variable, row)))
        {
            let unit = self.unit(variable);
            let values = &state.row_from(variable, row, PAD + cells[0].start)[..cells[0].len()];
            size = values.iter().fold(size, |size, value| (value.abs() / unit).max(size));
        }
        self.setup.part.max([size])[0]
    }
}
