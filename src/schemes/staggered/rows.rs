//! A pass over the rows of a region, and the working memory for one row.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::stencils::Ghosts;
use crate::expr::{PAD, Registers, Sampler, Span};
use crate::model::Side;
use crate::numerics::WIDEST;
use crate::schemes::curl::{Benches, Crew, Layers};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Region, State, Tile, Writer, rows_of};
use crate::simd::{Buffer, WIDTH};

/// A part of a row that has been dealt to one worker.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub tile: &'a Tile,
    pub span: Span,
}

impl Row<'_> {
    /// Whether a lattice with so many points has this row.
    #[inline]
    pub fn exists(&self, counts: [usize; 3]) -> bool {
        self.span.row[1] < counts[1] && self.span.row[2] < counts[2]
    }

    /// The entries of the span that are points of such a lattice, and this tile's.
    #[inline]
    pub fn points(&self, counts: [usize; 3]) -> std::ops::Range<usize> {
        0..self.span.len.min((PAD + counts[0].min(self.tile.0[0].end)).saturating_sub(self.span.start))
    }

    /// Lets `write` fill or change the span. If no other tile shares the row, its ghosts follow at once.
    #[inline]
    pub fn write(&self, to: &Writer, variable: usize, ghosts: &Ghosts, write: impl FnOnce(&mut [f64])) {
        // SAFETY: the row is this worker's, and the part is gone before the next is taken.
        write(unsafe { self.tile.part(to, variable, self.span) });
        if self.tile.spans(&to.layout) {
            // SAFETY: as before, and this tile has all of the row.
            ghosts.fill(unsafe { to.part(variable, self.span.row, 0, to.layout.stride()) });
        }
    }
}

/// Rows of numbers to work in.
pub struct Scratch {
    pub inputs: Buffer,
    pub outputs: Buffer,
    pub zeros: Buffer,
    /// For the values on sheets.
    pub planes: Buffer,
    pub registers: Registers,
}

impl Scratch {
    /// The distance between rows.
    pub const STRIDE: usize = WIDEST + WIDTH;

    pub fn for_crew<'a>(
        setup: &Setup,
        crew: &dyn Crew,
        rows: usize,
        samplers: impl Iterator<Item = &'a Sampler>,
    ) -> Benches<Scratch> {
        let registers = samplers.map(Sampler::registers_needed).max().unwrap_or(0);
        Benches::new(crew, |_| {
            let [inputs, outputs, zeros, planes] =
                [rows, rows, 1, setup.medium.sheets.len()].map(|rows| Buffer::zeros(rows * Scratch::STRIDE));
            Scratch { inputs, outputs, zeros, planes, registers: Registers::new(registers) }
        })
    }
}

/// The greatest values that a pass meets, one for each side. They are infinite if any is not positive and finite.
#[derive(Default)]
pub struct Peaks([AtomicU64; 2]);

impl Peaks {
    #[inline]
    pub fn note(&self, side: Side, found: Extremes) {
        // Positive numbers have the order of their bits.
        let (bits, peak) = (found.sound().unwrap_or(f64::INFINITY).max(0.0).to_bits(), &self.0[side as usize]);
        if bits > peak.load(Relaxed) {
            peak.fetch_max(bits, Relaxed);
        }
    }

    pub fn get(&self) -> [f64; 2] {
        self.0.each_ref().map(|peak| f64::from_bits(peak.load(Relaxed)))
    }
}

#[inline]
pub fn rows_in(layers: &mut dyn Layers, region: &Region, mut work: impl FnMut(Row)) {
    // A few at a time, so that dealing them costs little.
    while let Some(layer) = layers.take(4) {
        let tile = layers.tile();
        rows_of(&layer.0)
            .filter_map(|[_, y, z]| region.span(tile, [0, y, z]))
            .for_each(|span| work(Row { tile, span }));
    }
}

pub fn each_row(
    crew: &mut dyn Crew,
    benches: &Benches<Scratch>,
    region: &Region,
    work: impl Fn(&mut Scratch, Row) + Sync,
) {
    crew.sweep(&|member, layers| {
        let scratch = &mut *benches.of(member);
        rows_in(layers, region, |row| work(scratch, row));
        Extremes::NONE
    });
}

/// Fills the ghosts that [`Row::write`] has left, given those of each variable.
pub fn complete<'a>(
    crew: &dyn Crew,
    state: &mut State,
    region: &Region,
    ghosts: impl Iterator<Item = (usize, &'a Ghosts)>,
) {
    let all = Tile(state.layout.cells());
    for (variable, ghosts) in ghosts.filter(|_| !crew.pads_rows()) {
        let rows = state.layout.rows().filter(|&row| region.span(&all, row).is_some());
        rows.for_each(|row| ghosts.fill(state.row_mut(variable, row)));
    }
}

/// A state's variables over a span, and after them some rows of [`Scratch`].
#[inline]
pub fn inputs_with<'a>(state: &'a State, span: Span, rows: &'a [f64]) -> impl Fn(usize) -> &'a [f64] + use<'a> {
    move |index| match index.checked_sub(state.layout.variables) {
        None => state.row_from(index, span.row, span.start),
        Some(row) => &rows[row * Scratch::STRIDE..],
    }
}
