//! One thread's share of a stage. It passes over memory once: for each row it samples the medium,
//! recovers E and H, solves the Riemann problems along every axis and writes the new state.

use super::equations::{Equations, PATCH_RATES, RATES};
use super::fields::Fields;
use super::job::Job;
use super::rates::Rates;
use super::sweeps::{Sweeps, Target};
use crate::expr::{PAD, Span};
use crate::numerics::accumulate;
use crate::schemes::curl::Layers;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Tile, rows_of, shifted};
use crate::simd::{extremes, whole};

pub struct Worker {
    fields: Fields,
    sweeps: Sweeps,
    rates: Option<Rates>,
}

impl Worker {
    pub fn new(setup: &Setup, equations: &Equations, tiles: &[Tile]) -> Worker {
        let fields = Fields::new(setup, equations, tiles);
        let stride = fields.window.stride;
        let rates = equations.rates.map(|layout| Rates::new(setup, equations, layout, stride));
        Worker { fields, sweeps: Sweeps::new(setup, equations, tiles, stride), rates }
    }

    /// Returns the wave speeds that it met, or NaN if it wrote a value that is not finite.
    pub fn run(&mut self, job: &Job, layers: &mut dyn Layers) -> Extremes {
        let (tile, mut first) = (&layers.tile().clone(), None);
        self.fields.speeds = Extremes::NONE;
        self.fields.window.begin(tile);
        while let Some(layer) = layers.take(1) {
            for [_, y, z] in rows_of(&layer.0) {
                self.advance(job, tile, [0, y, z], *first.get_or_insert([0, y, z]));
            }
        }
        self.fields.speeds
    }

    /// Writes one row. `first` is the row with which this worker began on the tile.
    fn advance(&mut self, job: &Job, tile: &Tile, row: [usize; 3], first: [usize; 3]) {
        let (Worker { fields, sweeps, rates }, setup, span) = (self, job.setup, tile.inner(row));
        let mut curls = |target: &mut Target| {
            let reach = setup.settings.reconstruction.reach() as isize;
            sweeps.prefetch.find(job, tile, row, matches!(target, Target::Terms(_)));
            for axis in (0..setup.grid.dimensions()).rev() {
                // The low faces are known from the row before, as are all rows of the stencil but the last.
                if axis > 0 && row[axis] == first[axis] {
                    (-reach..reach).for_each(|shift| fields.ensure(job, tile, shifted(row, axis, shift)));
                    sweeps.run(job, fields, tile, row, axis, &mut Target::Nothing);
                }
                fields.ensure(job, tile, shifted(row, axis, reach));
                sweeps.run(job, fields, tile, row, axis, target);
            }
        };
        let changing = (0..setup.variables()).filter(|&variable| !setup.stays_zero(variable, row));
        // SAFETY: the row is this worker's, and each part is dropped before the next is taken.
        let part = |variable: usize, span: Span| unsafe { tile.part(job.writing.to, variable, span) };
        let (count, patches) = (setup.components.len(), job.equations.patches.as_ref());
        match rates {
            Some(rates) if patches.is_none_or(|patches| patches.cover(row)) => {
                curls(&mut Target::Terms(&mut rates.inputs));
                rates.find(job, fields, tile, RATES, span);
                for variable in changing.clone() {
                    job.writing.euler(variable, span, &rates.term(variable, job.writing.dt), part(variable, span));
                }
            }
            _ => {
                let mut written = [job.writing.blend.is_some(); 6];
                let copy = |variable: usize| job.writing.euler(variable, span, &[], part(variable, span));
                (0..count).filter(|&variable| written[variable]).for_each(copy);
                curls(&mut Target::State(&mut written));
                (0..count).filter(|&variable| !written[variable]).for_each(copy);
                if let Some((rates, patches)) = rates.as_mut().zip(patches) {
                    let x = tile.0[0].start;
                    for cells in patches.within(row, x..whole(tile.0[0].end)) {
                        let span = Span { row, start: PAD + cells.start, len: cells.len() };
                        if setup.layers[0] != [0; 2] {
                            sweeps.recall(setup, cells.start - x..cells.end - x, &mut rates.inputs);
                        }
                        rates.find(job, fields, tile, PATCH_RATES, span);
                        for (output, variable) in changing.clone().enumerate() {
                            if variable < count {
                                accumulate(
                                    setup.hardware.isa,
                                    part(variable, span),
                                    &rates.term(output, job.writing.dt),
                                );
                            } else {
                                job.writing.euler(
                                    variable,
                                    span,
                                    &rates.term(output, job.writing.dt),
                                    part(variable, span),
                                );
                            }
                        }
                    }
                }
            }
        }
        for variable in changing {
            tile.write(job.writing.to, variable, row, &job.equations.line, |out| {
                if job.writing.last && extremes(setup.hardware.isa, &out[..tile.0[0].len()])[0].is_nan() {
                    fields.speeds = Extremes([f64::NAN; 2]);
                }
            });
        }
    }
}
