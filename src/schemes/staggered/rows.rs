//! A pass over the rows of a region, and the working memory for one row.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::stencils::Ghosts;
use crate::expr::{PAD, Registers, Sampler, Span};
use crate::model::Side;
use crate::numerics::{Block, BlockMut, WIDEST};
use crate::schemes::curl::{Benches, Crew, Layers};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Region, State, Tile, Writer};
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

/// The same part of several rows along y. Together they fit in a row of [`Scratch`].
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub tile: &'a Tile,
    /// Of the first.
    pub span: Span,
    pub count: usize,
}

impl<'a> Rows<'a> {
    /// Those that a lattice with so many points has.
    #[inline(always)]
    pub fn among(&self, counts: &[usize; 3]) -> Option<Rows<'a>> {
        let count = self.count.min(counts[1].saturating_sub(self.span.row[1]));
        (count > 0 && self.span.row[2] < counts[2]).then_some(Rows { count, ..*self })
    }

    #[inline(always)]
    pub fn each(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let Rows { tile, span: span @ Span { row: [x, y, z], .. }, count } = *self;
        (y..y + count).map(move |y| Row { tile, span: Span { row: [x, y, z], ..span } })
    }

    #[inline(always)]
    pub fn of<'s>(&self, state: &'s State, variable: usize) -> Block<'s> {
        let place = state.layout.place(variable, self.span.row, self.span.start);
        Block { values: state.at(place), pitch: state.layout.pitch(1) }
    }

    /// As they are kept in a row of [`Scratch`].
    #[inline(always)]
    pub fn packed<'s>(&self, values: &'s [f64]) -> Block<'s> {
        Block { values, pitch: self.span.len }
    }

    /// See [`Row::write`].
    #[inline(always)]
    pub fn write(&self, to: &Writer, variable: usize, ghosts: &Ghosts, write: impl FnOnce(&mut BlockMut)) {
        // SAFETY: the rows are this worker's, and the block is gone before the next is taken.
        write(&mut unsafe { to.block(variable, &self.span, self.count) });
        if self.tile.spans(&to.layout) {
            let whole = Span { start: 0, len: to.layout.stride(), ..self.span };
            // SAFETY: as before, and this tile has all of each row.
            let mut rows = unsafe { to.block(variable, &whole, self.count) };
            (0..self.count).for_each(|row| ghosts.fill(rows.row(row)));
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
pub fn blocks_in(layers: &mut dyn Layers, region: &Region, mut work: impl FnMut(&Rows)) {
    // Several at a time, so that dealing them costs little.
    let at_once = if layers.tile().0[2].len() > 1 { 4 } else { (Scratch::STRIDE / layers.tile().width()).max(4) };
    while let Some(Tile([_, along_y, along_z])) = layers.take(at_once) {
        let tile = layers.tile();
        for z in along_z {
            let mut y = along_y.start;
            while y < along_y.end {
                let Some(span) = region.span(tile, [0, y, z]) else {
                    y += 1;
                    continue;
                };
                let count = region.run_along_y(y..along_y.end.min(y + Scratch::STRIDE / span.len));
                work(&Rows { tile, span, count });
                y += count;
            }
        }
    }
}

#[inline]
pub fn rows_in(layers: &mut dyn Layers, region: &Region, mut work: impl FnMut(Row)) {
    blocks_in(layers, region, |rows| rows.each().for_each(&mut work));
}

pub fn each_block(
    crew: &mut dyn Crew,
    benches: &Benches<Scratch>,
    region: &Region,
    work: impl Fn(&mut Scratch, &Rows) + Sync,
) {
    crew.sweep(&|member, layers| {
        let scratch = &mut *benches.of(member);
        blocks_in(layers, region, |rows| work(scratch, rows));
        Extremes::NONE
    });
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
