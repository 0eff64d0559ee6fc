//! One thread's share of a stage. It passes over memory once: for each row it samples the medium,
//! recovers E and H, solves the Riemann problems along every axis and writes the new state.

use super::conductors::Conductors;
use super::equations::{Equations, RATES, RECOVER, RateInputs};
use crate::expr::{PAD, Registers};
use crate::model::{Form, Side, Unknowns};
use crate::numerics::{Blend, Difference, Drive, Impedance, Kept, Problems, Stencil, update};
use crate::simd::{Buffer, FlushDenormals, extremes, is_zero};
use crate::solver::setup::Setup;
use crate::solver::state::{State, Writer, rows_of};
use crate::solver::team::Layers;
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
    /// One set, or for a sweep along z one per row along y; each with whether it is zero all over.
    kept: Vec<(Kept, bool)>,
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
    sweeps: Vec<Sweep>,
    conductors: Option<Conductors>,
    /// The inputs of the rates from the curl terms on, a row each.
    inputs: Buffer,
    rates: Buffer,
    zeros: Buffer,
    upcoming: Upcoming,
}

/// The rows that the next row reads and writes.
struct Upcoming(Vec<*const f64>);

// SAFETY: the addresses are only prefetched.
unsafe impl Send for Upcoming {}

impl Upcoming {
    fn find(&mut self, job: &Job, tile: &Tile, row: [usize; 3], first: [usize; 3]) {
        let (reach, layout) = (job.setup.settings.reconstruction.reach(), &job.from.layout);
        let start = tile.0[0].start;
        let (next, start) = match job.setup.grid.dimensions() {
            1 => (row, start + tile.width()),
            3 if row[1] + 1 == tile.0[1].end => ([0, first[1], row[2] + 1], start),
            _ => ([0, row[1] + 1, row[2]], start),
        };
        let mut recovered = next;
        recovered[job.setup.grid.dimensions() - 1] += reach;
        self.0.clear();
        let mut all = |first: *const f64| self.0.extend((0..layout.variables).map(|variable| first.wrapping_add(variable * layout.stride())));
        all(job.from.address(0, recovered, start + PAD));
        all(job.to.address(0, next, start + PAD));
        if let Some((weights, first, middle)) = job.blend {
            all(first.address(0, next, start + PAD));
            if weights[1] != 0.0 {
                all(middle.address(0, next, start + PAD));
            }
        }
    }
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

impl Sweep {
    fn all(setup: &Setup, tallest: usize) -> Vec<Sweep> {
        let mut sweeps = Vec::new();
        for axis in 0..setup.grid.dimensions() {
            for (electric, component) in
                setup.components.iter().enumerate().filter(|(_, component)| component.side == Side::Electric)
            {
                let Some((partner, handedness)) = component.partner(axis) else { continue };
                let Some(magnetic) = setup.variable(partner) else { continue };
                let kept = (0..if axis == 2 { tallest } else { 1 }).map(|_| (Kept::default(), true)).collect();
                sweeps.push(Sweep { axis, variables: [electric, magnetic], handedness, kept });
            }
        }
        sweeps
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
            sweeps: Sweep::all(setup, tiles.iter().map(|tile| tile.0[1].len()).max().unwrap_or(0)),
            conductors: equations.conductor_row.map(|_| Conductors::new(stride)),
            inputs: Buffer::zeros(3 * dimensions * count * stride),
            rates: Buffer::zeros(setup.variables() * stride),
            zeros: Buffer::zeros(stride),
            upcoming: Upcoming(Vec::new()),
        }
    }

    /// Returns the wave speeds that it met, or NaN if it wrote a value that is not finite.
    pub fn run(&mut self, job: &Job, mut layers: Layers) -> Extremes {
        let (_flush, tile, mut first) = (FlushDenormals::begin(), layers.tile, None);
        self.fields.speeds = Extremes::NONE;
        self.fields.window.begin(tile);
        while let Some(layer) = layers.take(1) {
            for [_, y, z] in rows_of(&layer.0) {
                let first = *first.get_or_insert([0, y, z]);
                self.advance(job, tile, [0, y, z], first);
            }
        }
        self.fields.speeds
    }

    /// Writes one row. `first` is the row with which this worker began on the tile.
    fn advance(&mut self, job: &Job, tile: &Tile, row: [usize; 3], first: [usize; 3]) {
        let (reach, mut begun) = (job.setup.settings.reconstruction.reach() as isize, [false; 6]);
        self.upcoming.find(job, tile, row, first);
        if let (Some(_), None) = (job.blend, job.equations.rates) {
            for (variable, begun) in begun.iter_mut().enumerate().take(job.from.layout.variables) {
                // SAFETY: the row is this worker's, and the part is dropped at once.
                job.euler(tile, variable, row, &[], unsafe { tile.part(&job.to, variable, row) });
                *begun = true;
            }
        }
        for axis in (1..job.setup.grid.dimensions()).rev() {
            // The low faces are known from the row before, as are all rows of the stencil but the last.
            if row[axis] == first[axis] {
                (-reach..reach).for_each(|shift| self.fields.ensure(job, tile, shifted(row, axis, shift)));
                self.sweep(job, tile, row, axis, None);
            }
            self.fields.ensure(job, tile, shifted(row, axis, reach));
            self.sweep(job, tile, row, axis, Some(&mut begun));
        }
        self.fields.ensure(job, tile, shifted(row, 0, 0));
        self.sweep(job, tile, row, 0, Some(&mut begun));
        if let Some(inputs) = job.equations.rates {
            self.find_rates(job, tile, row, inputs);
        }
        self.finish(job, tile, row, begun);
    }

    /// Adds the curl terms of one axis to the new state, of which `begun` marks the variables that are written; or
    /// passes them on to the rates. Without `begun` it only solves the low faces, to begin a sweep across rows.
    #[inline]
    fn sweep(&mut self, job: &Job, tile: &Tile, row: [usize; 3], axis: usize, mut begun: Option<&mut [bool; 6]>) {
        let (Job { setup, equations, .. }, fields) = (job, &self.fields);
        let (reach, mut starts) = (setup.settings.reconstruction.reach(), [0; 10]);
        let lowest = isize::from(axis > 0 && begun.is_some()) - reach as isize;
        fields.locate(row, axis, lowest, &mut starts[..2 * reach]);
        let dark = (lowest..lowest + 2 * reach as isize).all(|shift| fields.window.is_dark(shifted(row, axis, shift)));
        let start = tile.0[0].start + PAD;
        let stencil = |variable: usize| Stencil {
            values: fields.quantity(variable),
            shocks: equations.nonlinear,
            linear: equations.near_jump_row.map(|index| fields.quantity(index)),
            starts: &starts,
        };
        let impedance = equations
            .impedance_row
            .map_or(Impedance::Uniform(equations.impedance), |index| Impedance::Varying(fields.quantity(index)));
        let marks = equations.conductor_row.map(|index| fields.quantity(index));
        let (stride, width, cells) = (fields.window.stride, tile.width(), tile.0[0].len());
        let share = self.upcoming.0.len().div_ceil(self.sweeps.len().max(1));
        for (index, sweep) in self.sweeps.iter_mut().enumerate().filter(|(_, sweep)| sweep.axis == axis) {
            let Sweep { variables, handedness, kept, .. } = sweep;
            let problems = Problems {
                isa: setup.hardware.isa,
                reconstruction: setup.settings.reconstruction,
                handedness: *handedness,
                cells: [stencil(variables[0]), stencil(variables[1])],
                impedance,
                width,
                upcoming: self.upcoming.0.chunks(share).nth(index).unwrap_or_default(),
            };
            let (kept, was_dark) = &mut kept[if axis == 2 { row[1] - tile.0[1].start } else { 0 }];
            let idle = (std::mem::replace(was_dark, dark) || axis == 0) && dark;
            let Some(begun) = &mut begun else {
                if !idle {
                    problems.begin_across(kept);
                    if let (Some(conductors), Some(marks)) = (&mut self.conductors, marks) {
                        conductors.mend(&problems, marks, cells, kept);
                    }
                }
                continue;
            };
            let scale = -*handedness / setup.grid.axes()[axis].step();
            let mut drive = if equations.rates.is_some() {
                let terms = &mut self.inputs[axis * setup.components.len() * stride..];
                let (electric, magnetic) = terms.split_at_mut(variables[1] * stride);
                let mut out = [&mut electric[variables[0] * stride..][..width], &mut magnetic[..width]];
                if idle {
                    out.iter_mut().for_each(|term| term.fill(0.0));
                }
                Drive { scale, base: [Some(&self.zeros); 2], out }
            } else if idle {
                continue;
            } else {
                let mut base = |variable: usize| {
                    (!std::mem::replace(&mut begun[variable], true)).then(|| job.from.row_from(variable, row, start))
                };
                Drive {
                    scale: scale * job.dt * job.blend.map_or(1.0, |(weights, ..)| weights[0]),
                    base: [base(variables[0]), base(variables[1])],
                    // SAFETY: the row is this worker's, the two variables differ, and the parts go with the drive.
                    out: unsafe { [tile.part(&job.to, variables[0], row), tile.part(&job.to, variables[1], row)] },
                }
            };
            match (&mut self.conductors, marks) {
                _ if idle => {}
                (Some(conductors), Some(marks)) => conductors.sweep(&problems, marks, axis, cells, kept, &mut drive),
                _ if axis == 0 => problems.along(None, &mut drive),
                _ => problems.across(kept, &mut drive),
            }
        }
    }

    /// The rates of a row, from its curl terms.
    fn find_rates(&mut self, job: &Job, tile: &Tile, row: [usize; 3], layout: RateInputs) {
        let Setup { hardware, settings, components, grid, .. } = job.setup;
        let (count, stride, width) = (components.len(), self.fields.window.stride, tile.width());
        let faces = &mut self.inputs[(layout.faces - layout.terms) * stride..];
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

    /// Writes what the sweeps have not, and the padding.
    fn finish(&mut self, job: &Job, tile: &Tile, row: [usize; 3], begun: [bool; 6]) {
        for variable in (0..job.from.layout.variables).filter(|&variable| !job.setup.stays_zero(variable, row)) {
            tile.write(&job.to, variable, row, &job.equations.line, |out| {
                if job.equations.rates.is_some() {
                    let rate = &self.rates[variable * self.fields.window.stride..];
                    job.euler(tile, variable, row, &[Difference { scale: job.dt, high: rate, low: &self.zeros }], out);
                } else if !begun[variable] {
                    job.euler(tile, variable, row, &[], out);
                }
                if job.last && extremes(job.setup.hardware.isa, &out[..tile.0[0].len()])[0].is_nan() {
                    self.fields.speeds = Extremes([f64::NAN; 2]);
                }
            });
        }
    }
}

impl Job<'_> {
    /// The old row plus `terms`, blended if the stage asks for it.
    fn euler(&self, tile: &Tile, variable: usize, row: [usize; 3], terms: &[Difference], out: &mut [f64]) {
        let start = tile.inner(row).start;
        let blend = self.blend.map(|(weights, first, middle)| Blend {
            weights,
            start: first.row_from(variable, row, start),
            middle: middle.row_from(variable, row, start),
        });
        update(self.setup.hardware.isa, out, self.from.row_from(variable, row, start), terms, blend.as_ref());
    }
}
