//! The cross terms of a grid with k. All components lie at the centres, so they are local.

use super::equations::{CROSS_RATES, Equations};
use crate::expr::Registers;
use crate::numerics::{Difference, WIDEST, accumulate};
use crate::schemes::curl::{Benches, Crew, Crossing};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, State, rows_of};
use crate::simd::{Buffer, extremes};

/// A row for each component, a row of zeros, and the sampler's registers.
pub struct Crosser(Benches<(Buffer, Buffer, Registers)>);

impl Crosser {
    pub fn new(setup: &Setup, crew: &dyn Crew, equations: &Equations) -> Crosser {
        let rows = |count: usize| Buffer::zeros(count * WIDEST);
        Crosser(Benches::new(crew, |_| (rows(setup.components.len()), rows(1), equations.sampler.registers())))
    }

    pub fn add(
        &self,
        setup: &Setup,
        crew: &mut dyn Crew,
        equations: &Equations,
        from: &State,
        crossing: Crossing,
    ) -> Extremes {
        let (factor, last, isa) = (crossing.factor, crossing.last, setup.hardware.isa);
        crossing.write(setup, crew, Some(&equations.line), |member, layers, to| {
            let ((rates, zeros, registers), mut is_sound) = (&mut *self.0.of(member), true);
            while let Some(tile) = layers.take(4) {
                for span in rows_of(&tile.0).map(|[_, y, z]| tile.inner([0, y, z])) {
                    let input = |variable| from.row_from(variable, span.row, span.start);
                    equations.sampler.row(CROSS_RATES, span, &input, registers, rates, WIDEST);
                    for (variable, rate) in rates.chunks(WIDEST).enumerate() {
                        tile.write(to, variable, span.row, &equations.line, |out| {
                            accumulate(isa, out, &[Difference { scale: factor, high: rate, low: zeros }]);
                            is_sound &= !(last && extremes(isa, &out[..tile.0[0].len()])[0].is_nan());
                        });
                    }
                }
            }
            is_sound
        })
    }
}
