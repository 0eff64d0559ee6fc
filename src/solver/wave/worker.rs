//! One thread's share of a stage. It passes over memory once: for each row it samples the medium,
//! recovers E and H, solves the Riemann problems along every axis and writes the new state.

use super::conductors::Conductors;
use super::equations::{Equations, RATES, RECOVER, RateInputs};
use super::fluxes::{Fluxes, Problems, Scratch};
use crate::expr::{PAD, Registers};
use crate::model::{Form, Side, Unknowns};
use crate::numerics::{Blend, Difference, Impedance, Stencil, update};
use crate::simd::{Buffer, FlushDenormals, extremes, is_zero};
use crate::solver::setup::Setup;
use crate::solver::state::{State, Writer};
use crate::solver::tiles::{Extremes, Tile};
use crate::solver::window::{Mirror, RowIndex, Window, shifted, source_row};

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

/// The Riemann problems of one pair of tangential components along one axis.
struct Sweep {
    axis: usize,
    /// The electric variable, then the magnetic one.
    variables: [usize; 2],
    handedness: f64,
    /// One set, or for a sweep along z one per row along y.
    fluxes: Vec<Fluxes>,
}

/// One term of a variable's curl: a sweep, the variable's side in it, and ±1/Δ.
type CurlTerm = (usize, usize, f64);

struct Curls {
    sweeps: Vec<Sweep>,
    terms: Vec<Vec<CurlTerm>>,
}

/// The window, and what fills it.
struct Fields {
    window: Window,
    mirrors: Vec<Mirror>,
    registers: Registers,
    speeds: Extremes,
}

pub struct Worker {
    fields: Fields,
    curls: Curls,
    scratch: Scratch,
    conductors: Option<Conductors>,
    /// The inputs of the rates from the curl terms on, a row each.
    inputs: Buffer,
    rates: Buffer,
    zeros: Buffer,
}

impl Fields {
    #[inline]
    fn ensure(&mut self, job: &Job, tile: &Tile, row: RowIndex) {
        let (Job { setup, equations, .. }, stride) = (job, self.window.stride);
        self.window.ensure(row, |out| {
            let span = tile.padded(source_row(setup.grid.axes(), job.from.layout.shape, row));
            equations.sampler.row(
                RECOVER,
                span,
                &|variable| job.from.row_from(variable, span.row, span.start),
                &mut self.registers,
                out,
                stride,
            );
            if let Some(speed) = equations.speed_row {
                self.speeds = self
                    .speeds
                    .merge(Extremes(extremes(setup.hardware.isa, &out[speed * stride + PAD..][..tile.0[0].len()])));
            }
            for (variable, mirror) in self.mirrors.iter().enumerate() {
                mirror.apply(setup.grid.axes(), row, span, &mut out[variable * stride..]);
            }
            out.chunks(stride).take(self.mirrors.len()).all(|field| is_zero(setup.hardware.isa, &field[..span.len]))
        });
    }

    /// Where consecutive cells along `axis` begin in the window, from `first` cells after those of `row`.
    #[inline]
    fn locate(&self, row: [usize; 3], axis: usize, first: isize, starts: &mut [usize]) {
        let own = self.window.start(shifted(row, 0, 0)) + PAD;
        for (start, shift) in starts.iter_mut().zip(first..) {
            *start = if axis == 0 {
                own.wrapping_add_signed(shift)
            } else {
                self.window.start(shifted(row, axis, shift)) + PAD
            };
        }
    }

    #[inline]
    fn quantity(&self, index: usize) -> &[f64] {
        &self.window.values[index * self.window.stride..]
    }
}

impl Curls {
    fn new(setup: &Setup, width: usize, tallest: usize) -> Curls {
        let mut curls = Curls { sweeps: Vec::new(), terms: vec![Vec::new(); setup.components.len()] };
        for (axis, line) in setup.grid.axes().iter().enumerate() {
            for (electric, component) in
                setup.components.iter().enumerate().filter(|(_, component)| component.side == Side::Electric)
            {
                let Some((partner, handedness)) = component.partner(axis) else { continue };
                let Some(magnetic) = setup.variable(partner) else { continue };
                for (side, variable) in [electric, magnetic].into_iter().enumerate() {
                    curls.terms[variable].push((curls.sweeps.len(), side, -handedness / line.step()));
                }
                let fluxes = (0..if axis == 2 { tallest } else { 1 }).map(|_| Fluxes::new(width)).collect();
                curls.sweeps.push(Sweep { axis, variables: [electric, magnetic], handedness, fluxes });
            }
        }
        curls
    }

    /// Writes the terms of `factor` times the curl that drives a variable, and returns how many there are.
    #[inline]
    fn of<'a>(&'a self, variable: usize, row_in_tile: usize, factor: f64, terms: &mut [Difference<'a>]) -> usize {
        for (term, &(sweep, side, scale)) in terms.iter_mut().zip(&self.terms[variable]) {
            let Sweep { axis, fluxes, .. } = &self.sweeps[sweep];
            *term = fluxes[if *axis == 2 { row_in_tile } else { 0 }].difference(*axis, side, factor * scale);
        }
        self.terms[variable].len()
    }
}

impl Worker {
    pub fn new(setup: &Setup, equations: &Equations, tiles: &[Tile]) -> Worker {
        let (dimensions, count, reach) =
            (setup.grid.dimensions(), setup.components.len(), setup.settings.reconstruction.reach());
        let window = Window::new(tiles, dimensions, 2 * reach, equations.recovered);
        let (stride, mirrors) = (
            window.stride,
            setup.components.iter().map(|&component| Mirror::new(setup.grid.axes(), component, reach)).collect(),
        );
        Worker {
            fields: Fields { window, mirrors, registers: equations.sampler.registers(), speeds: Extremes::NONE },
            curls: Curls::new(setup, stride, tiles.iter().map(|tile| tile.0[1].len()).max().unwrap_or(0)),
            scratch: Scratch::new(stride),
            conductors: equations.conductor_row.map(|_| Conductors::new(stride)),
            inputs: Buffer::zeros(3 * dimensions * count * stride),
            rates: Buffer::zeros(setup.variables() * stride),
            zeros: Buffer::zeros(stride),
        }
    }

    /// Returns the wave speeds that it met, or NaN if it wrote a value that is not finite.
    pub fn run(&mut self, job: &Job, tile: &Tile) -> Extremes {
        let _flush = FlushDenormals::begin();
        self.fields.speeds = Extremes::NONE;
        self.fields.window.begin(tile);
        for z in tile.0[2].clone() {
            for y in tile.0[1].clone() {
                let row = [0, y, z];
                for axis in (0..job.setup.grid.dimensions()).rev() {
                    self.sweep(job, tile, row, axis);
                }
                if let Some(inputs) = job.equations.rates {
                    self.find_rates(job, tile, row, inputs);
                }
                self.write(job, tile, row);
            }
        }
        self.fields.speeds
    }

    /// Solves the Riemann problems on both faces, along `axis`, of each cell in a row.
    fn sweep(&mut self, job: &Job, tile: &Tile, row: [usize; 3], axis: usize) {
        let reach = job.setup.settings.reconstruction.reach() as isize;
        if axis == 0 {
            self.fields.ensure(job, tile, shifted(row, 0, 0));
            return self.solve(job, tile, row, axis, -1);
        }
        // The low faces are known from the row before, as are all rows of the stencil but the last.
        if row[axis] == tile.0[axis].start {
            (-reach..reach).for_each(|shift| self.fields.ensure(job, tile, shifted(row, axis, shift)));
            self.solve(job, tile, row, axis, -1);
        }
        self.fields.ensure(job, tile, shifted(row, axis, reach));
        self.solve(job, tile, row, axis, 0);
    }

    /// Solves on the faces above the cells that lie `below` cells after those of `row`.
    #[inline]
    fn solve(&mut self, job: &Job, tile: &Tile, row: [usize; 3], axis: usize, below: isize) {
        let (reconstruction, fields) = (job.setup.settings.reconstruction, &self.fields);
        let (reach, mut starts) = (reconstruction.reach(), [0; 10]);
        fields.locate(row, axis, below + 1 - reach as isize, &mut starts[..2 * reach]);
        let dark = (below + 1 - reach as isize..=below + reach as isize)
            .all(|shift| fields.window.is_dark(shifted(row, axis, shift)));
        let impedance = match job.equations.impedance_row {
            Some(index) => Impedance::Varying([
                &fields.quantity(index)[starts[reach - 1]..],
                &fields.quantity(index)[starts[reach]..],
            ]),
            None => Impedance::Uniform(job.equations.impedance),
        };
        // The part of the state that is recovered next, and the part that this row will write.
        let start = tile.0[0].start + PAD;
        let (next_row, next_start) = match job.setup.grid.dimensions() {
            1 => (row, start + tile.width()),
            2 => ([0, row[1] + reach + 1, 0], start),
            _ => ([0, row[1] + 1, row[2] + reach], start),
        };
        let stencil = |variable: usize| Stencil {
            values: fields.quantity(variable),
            shocks: job.equations.nonlinear,
            linear: job.equations.near_jump_row.map(|index| fields.quantity(index)),
            starts: &starts,
            upcoming: [job.from.address(variable, next_row, next_start), job.to.address(variable, row, start)],
        };
        for sweep in self.curls.sweeps.iter_mut().filter(|sweep| sweep.axis == axis) {
            let cells = [stencil(sweep.variables[0]), stencil(sweep.variables[1])];
            let problems = Problems {
                isa: job.setup.hardware.isa,
                reconstruction,
                handedness: sweep.handedness,
                cells,
                impedance,
                width: tile.width(),
            };
            let fluxes = &mut sweep.fluxes[if axis == 2 { row[1] - tile.0[1].start } else { 0 }];
            if dark {
                fluxes.pass_over(axis);
                continue;
            }
            if axis == 0 {
                fluxes.along(&problems, &mut self.scratch)
            } else {
                fluxes.across(&problems, below < 0, &mut self.scratch)
            }
            if let (Some(conductors), Some(marks)) = (&mut self.conductors, job.equations.conductor_row) {
                conductors.mend(
                    &problems,
                    fields.quantity(marks),
                    tile.0[0].len() + usize::from(axis == 0),
                    fluxes.newest(),
                );
            }
        }
    }

    /// The rates of a row, from its curl terms.
    fn find_rates(&mut self, job: &Job, tile: &Tile, row: [usize; 3], layout: RateInputs) {
        let Setup { hardware, settings, components, grid, .. } = job.setup;
        let (count, stride, width) = (components.len(), self.fields.window.stride, tile.width());
        let (curls, faces) = self.inputs.split_at_mut((layout.faces - layout.terms) * stride);
        for variable in 0..count {
            let mut terms = [Difference::NONE; 2];
            self.curls.of(variable, row[1] - tile.0[1].start, 1.0, &mut terms);
            for (term, &(sweep, ..)) in terms.iter().zip(&self.curls.terms[variable]) {
                let out = &mut curls[(self.curls.sweeps[sweep].axis * count + variable) * stride..][..width];
                update(hardware.isa, out, &self.zeros, std::slice::from_ref(term), None);
            }
        }
        if (settings.form, settings.unknowns) == (Form::Nonconservative, Unknowns::Averages) {
            let (reach, mut starts) = (settings.reconstruction.reach(), [0; 10]);
            for (axis, faces) in faces.chunks_mut(2 * count * stride).enumerate().take(grid.dimensions()) {
                self.fields.locate(row, axis, 1 - reach as isize, &mut starts[..2 * reach - 1]);
                let (low, high) = faces.split_at_mut(count * stride);
                for (variable, (low, high)) in low.chunks_mut(stride).zip(high.chunks_mut(stride)).enumerate() {
                    let cells = Stencil {
                        values: self.fields.quantity(variable),
                        shocks: job.equations.nonlinear,
                        linear: job.equations.near_jump_row.map(|index| self.fields.quantity(index)),
                        starts: &starts,
                        upcoming: [low.as_ptr(), high.as_ptr()],
                    };
                    settings.reconstruction.apply(hardware.isa, &cells, &mut low[..width], &mut high[..width]);
                }
            }
        }
        let (span, window) = (tile.inner(row), &self.fields.window);
        let own = window.start(shifted(row, 0, 0)) + PAD;
        let input = |index: usize| match index {
            _ if index < layout.fields => job.from.row_from(index, row, span.start),
            _ if index < layout.terms => &window.values[own + (index - layout.fields) * stride..],
            _ => &self.inputs[(index - layout.terms) * stride..],
        };
        job.equations.sampler.row(RATES, span, &input, &mut self.fields.registers, &mut self.rates, stride);
    }

    fn write(&mut self, job: &Job, tile: &Tile, row: [usize; 3]) {
        let (isa, start, mut terms) = (job.setup.hardware.isa, tile.inner(row).start, [Difference::NONE; 3]);
        for variable in (0..job.from.layout.variables).filter(|&variable| !job.setup.stays_zero(variable, row)) {
            let used = match job.equations.rates {
                None => self.curls.of(variable, row[1] - tile.0[1].start, job.dt, &mut terms),
                Some(_) => {
                    terms[0] = Difference {
                        scale: job.dt,
                        high: &self.rates[variable * self.fields.window.stride..],
                        low: &self.zeros,
                    };
                    1
                }
            };
            let blend = job.blend.map(|(weights, first, middle)| Blend {
                weights,
                start: first.row_from(variable, row, start),
                middle: middle.row_from(variable, row, start),
            });
            tile.write(&job.to, variable, row, &job.equations.line, |out| {
                update(isa, out, job.from.row_from(variable, row, start), &terms[..used], blend.as_ref());
                if job.last && extremes(isa, &out[..tile.0[0].len()])[0].is_nan() {
                    self.fields.speeds = Extremes([f64::NAN; 2]);
                }
            });
        }
    }
}
