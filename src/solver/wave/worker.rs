//! One thread's share of a stage. It passes over memory once: for each row it samples the medium,
//! recovers E and H, solves the Riemann problems along every axis and writes the new state.

use super::equations::{Equations, RATES, RECOVER};
use super::fluxes::{Fluxes, Pair, Problems, Scratch};
use crate::expr::{PAD, Registers};
use crate::model::{Form, Side, Unknowns};
use crate::numerics::{Blend, Difference, Impedance, Stencil, update};
use crate::simd::{Buffer, FlushDenormals, extremes};
use crate::solver::setup::Setup;
use crate::solver::state::{State, Writer};
use crate::solver::tiles::{Extremes, Tile};
use crate::solver::window::{RowIndex, Window, mirror, shifted, source_row};

/// One stage, as all workers see it.
pub struct Job<'a> {
    pub setup: &'a Setup,
    pub equations: &'a Equations,
    pub from: &'a State,
    pub to: Writer<'a>,
    /// The weights, and the start and middle registers.
    pub blend: Option<([f64; 2], &'a State, &'a State)>,
    pub dt: f64,
    /// Whether the result ends the step, and so must be checked.
    pub last: bool,
}

pub struct Worker {
    tiles: Vec<Tile>,
    fields: Fields,
    /// Each pair with its fluxes: one set, or for a sweep along z one per row along y.
    sweeps: Vec<(Pair, Vec<Fluxes>)>,
    scratch: Scratch,
    /// The inputs of the non-conservative rates after the state, a row each; then the rates.
    inputs: Buffer,
    rates: Buffer,
    zeros: Buffer,
}

/// The window, and what fills it.
struct Fields {
    window: Window,
    registers: Registers,
    speeds: Extremes,
}

impl Fields {
    fn fetch(&mut self, job: &Job, tile: &Tile, row: RowIndex) -> usize {
        let (Job { setup, equations, .. }, stride) = (job, self.window.stride);
        self.window.fetch(row, |out| {
            let span = tile.padded(source_row(setup.grid.axes(), row));
            equations.sampler.row(RECOVER, span, &|variable| &job.from.row(variable, span.row)[span.start..], &mut self.registers, out, stride);
            if let Some(speed) = equations.speed_row {
                self.speeds = self.speeds.merge(Extremes(extremes(setup.hardware.isa, &out[speed * stride + PAD..][..tile.0[0].len()])));
            }
            for (&component, values) in setup.components.iter().zip(out.chunks_mut(stride)) {
                mirror(setup.grid.axes(), component, row, span, setup.settings.reconstruction.reach(), values);
            }
        })
    }

    /// The slots and offsets of `count` consecutive cells along `axis`, from `first` cells after those of `row`.
    fn locate(&mut self, job: &Job, tile: &Tile, row: RowIndex, axis: usize, first: isize, count: usize) -> Cells {
        let mut cells = [(0, 0); 10];
        let own = if axis == 0 { self.fetch(job, tile, row) } else { 0 };
        for (cell, shift) in cells[..count].iter_mut().zip(first..) {
            *cell = if axis == 0 { (own, PAD.wrapping_add_signed(shift)) } else { (self.fetch(job, tile, shifted(row, axis, shift)), PAD) };
        }
        cells
    }

    fn stencil(&self, cells: &Cells, quantity: usize) -> Stencil<'_> {
        cells.map(|(slot, offset)| &self.window.get(slot, quantity)[offset..])
    }
}

type Cells = [(usize, usize); 10];

impl Worker {
    pub fn new(setup: &Setup, equations: &Equations, tiles: Vec<Tile>) -> Worker {
        let (dimensions, count) = (setup.grid.dimensions(), setup.components.len());
        let window = Window::new(&tiles, dimensions, 2 * setup.settings.reconstruction.reach(), equations.recovered);
        let stride = window.stride;
        let mut sweeps = Vec::new();
        for axis in 0..dimensions {
            let sets = if axis == 2 { tiles.iter().map(|tile| tile.0[1].len()).max().unwrap_or(0) } else { 1 };
            for (electric, component) in setup.components.iter().enumerate().filter(|(_, component)| component.side == Side::Electric) {
                let Some((partner, handedness)) = component.partner(axis) else { continue };
                let Some(magnetic) = setup.variable(partner) else { continue };
                sweeps.push((Pair { axis, variables: [electric, magnetic], handedness }, (0..sets).map(|_| Fluxes::new(stride)).collect()));
            }
        }
        Worker {
            tiles,
            fields: Fields { window, registers: equations.sampler.registers(), speeds: Extremes::NONE },
            sweeps,
            scratch: Scratch::new(stride),
            inputs: Buffer::zeros((1 + 2 * dimensions) * count * stride),
            rates: Buffer::zeros(count * stride),
            zeros: Buffer::zeros(stride),
        }
    }

    pub fn pads_rows(&self, state: &State) -> bool {
        self.tiles.iter().all(|tile| tile.spans(&state.layout))
    }

    /// Returns the wave speeds that it met, or NaN if it wrote a value that is not finite.
    pub fn run(&mut self, job: &Job) -> Extremes {
        let _flush = FlushDenormals::begin();
        self.fields.speeds = Extremes::NONE;
        for index in 0..self.tiles.len() {
            let tile = &self.tiles[index].clone();
            self.fields.window.clear();
            for z in tile.0[2].clone() {
                for y in tile.0[1].clone() {
                    let row = [0, y, z];
                    for axis in (0..job.setup.grid.dimensions()).rev() {
                        self.sweep(job, tile, row, axis);
                    }
                    if job.setup.settings.form == Form::Nonconservative {
                        self.find_rates(job, tile, row);
                    }
                    self.write(job, tile, row);
                }
            }
        }
        self.fields.speeds
    }

    /// Solves the Riemann problems on both faces, along `axis`, of each cell in a row.
    fn sweep(&mut self, job: &Job, tile: &Tile, row: [usize; 3], axis: usize) {
        let reconstruction = job.setup.settings.reconstruction;
        let reach = reconstruction.reach();
        // Faces are named by the cell below them. The low faces across rows are known from the row before.
        let lowest = if axis == 0 || row[axis] == tile.0[axis].start { -1 } else { 0 };
        for below in lowest..if axis == 0 { 0 } else { 1 } {
            let cells = self.fields.locate(job, tile, row.map(|index| index as isize), axis, below + 1 - reach as isize, 2 * reach);
            let around = |quantity| [reach - 1, reach].map(|cell| &self.fields.window.get(cells[cell].0, quantity)[cells[cell].1..]);
            let impedance = job.equations.impedance_row.map_or(Impedance::Uniform(job.equations.impedance), |quantity| Impedance::Varying(around(quantity)));
            for (pair, fluxes) in self.sweeps.iter_mut().filter(|(pair, _)| pair.axis == axis) {
                let cells = pair.variables.map(|variable| self.fields.stencil(&cells, variable));
                let problems = Problems { isa: job.setup.hardware.isa, reconstruction, handedness: pair.handedness, cells, impedance, width: tile.width() };
                let fluxes = &mut fluxes[set(axis, tile, row)];
                if axis == 0 { fluxes.along(&problems, &mut self.scratch) } else { fluxes.across(&problems, below < 0, &mut self.scratch) }
            }
        }
    }

    /// The non-conservative rates of a row, from its curls.
    fn find_rates(&mut self, job: &Job, tile: &Tile, row: [usize; 3]) {
        let Setup { hardware, settings, components, grid, .. } = job.setup;
        let (count, stride, width) = (components.len(), self.fields.window.stride, tile.width());
        let (curls, faces) = self.inputs.split_at_mut(count * stride);
        for (variable, curl) in curls.chunks_mut(stride).enumerate() {
            let (terms, used) = curl_terms(&self.sweeps, job.setup, tile, row, variable, 1.0);
            update(hardware.isa, &mut curl[..width], &self.zeros, &terms[..used], None);
        }
        if settings.unknowns == Unknowns::Averages {
            let reach = settings.reconstruction.reach();
            for (axis, faces) in faces.chunks_mut(2 * count * stride).enumerate().take(grid.dimensions()) {
                let cells = self.fields.locate(job, tile, row.map(|index| index as isize), axis, 1 - reach as isize, 2 * reach - 1);
                let (low, high) = faces.split_at_mut(count * stride);
                for (variable, (low, high)) in low.chunks_mut(stride).zip(high.chunks_mut(stride)).enumerate() {
                    settings.reconstruction.apply(hardware.isa, &self.fields.stencil(&cells, variable), &mut low[..width], &mut high[..width]);
                }
            }
        }
        let span = tile.inner(row);
        let input = |index: usize| if index < count { &job.from.row(index, row)[span.start..] } else { &self.inputs[(index - count) * stride..] };
        job.equations.sampler.row(RATES, span, &input, &mut self.fields.registers, &mut self.rates, stride);
    }

    fn write(&mut self, job: &Job, tile: &Tile, row: [usize; 3]) {
        let (isa, start) = (job.setup.hardware.isa, tile.inner(row).start);
        for variable in 0..job.from.layout.variables {
            let (terms, used) = match job.setup.settings.form {
                Form::Conservative => curl_terms(&self.sweeps, job.setup, tile, row, variable, job.dt),
                Form::Nonconservative => ([Difference { scale: job.dt, high: &self.rates[variable * self.fields.window.stride..], low: &self.zeros }; 3], 1),
            };
            let blend = job.blend.map(|(weights, first, middle)| Blend { weights, start: &first.row(variable, row)[start..], middle: &middle.row(variable, row)[start..] });
            tile.write(&job.to, variable, row, &job.equations.line, |out| {
                update(isa, out, &job.from.row(variable, row)[start..], &terms[..used], blend);
                if job.last && extremes(isa, &out[..tile.0[0].len()])[0].is_nan() {
                    self.fields.speeds = Extremes([f64::NAN; 2]);
                }
            });
        }
    }
}

/// Which set of a sweep's fluxes belongs to a row.
fn set(axis: usize, tile: &Tile, row: [usize; 3]) -> usize {
    if axis == 2 { row[1] - tile.0[1].start } else { 0 }
}

/// The terms of `factor` times the curl that drives a variable, and how many there are.
fn curl_terms<'a>(sweeps: &'a [(Pair, Vec<Fluxes>)], setup: &Setup, tile: &Tile, row: [usize; 3], variable: usize, factor: f64) -> ([Difference<'a>; 3], usize) {
    let (mut terms, mut used) = ([Difference { scale: 0.0, high: &[], low: &[] }; 3], 0);
    for (pair, fluxes) in sweeps {
        if let Some(side) = pair.variables.iter().position(|&coupled| coupled == variable) {
            let scale = -pair.handedness * factor / setup.grid.axes()[pair.axis].step();
            terms[used] = fluxes[set(pair.axis, tile, row)].difference(pair.axis, side, scale);
            used += 1;
        }
    }
    (terms, used)
}
