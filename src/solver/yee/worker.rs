//! One thread's share of half a Yee step: recovers the driving fields row by row and takes their curl.

use super::staggering::gather;
use super::{Compliance, Site};
use crate::expr::{PAD, Registers, Span};
use crate::model::{Axis, Boundary, Side};
use crate::numerics::{Difference, update};
use crate::simd::{Buffer, FlushDenormals, extremes};
use crate::solver::setup::Setup;
use crate::solver::state::{State, Writer};
use crate::solver::tiles::{Extremes, Tile};
use crate::solver::window::{RowIndex, Window, mirror, shifted};

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub sites: &'a [Site],
    /// The side that is advanced.
    pub side: Side,
    pub state: &'a State,
    pub next: Writer<'a>,
    pub dt: f64,
    /// Whether to look for values that are not finite.
    pub check: bool,
}

impl Job<'_> {
    /// A row of the driving side.
    fn driving(&self, variable: usize, row: [usize; 3]) -> &[f64] {
        match self.side {
            Side::Magnetic => self.state.row(variable, row),
            // SAFETY: this pass writes only the electric variables, and these are magnetic.
            Side::Electric => unsafe { self.next.read(variable, row) },
        }
    }
}

pub struct Worker {
    tiles: Vec<Tile>,
    /// The grid's axes with open walls made conducting.
    axes: Vec<Axis>,
    windows: Vec<(Window, Registers)>,
    /// Each variable on the points of the one being recovered.
    gathered: Buffer,
    found: Extremes,
}

impl Worker {
    pub fn new(setup: &Setup, sites: &[Site], tiles: Vec<Tile>) -> Worker {
        let close = |axis: &Axis| Axis { boundary: axis.boundary.map(|wall| if wall == Boundary::Open { Boundary::Pec } else { wall }), ..axis.clone() };
        let window = || Window::new(&tiles, setup.grid.dimensions(), 2, 2);
        Worker {
            axes: setup.grid.axes().iter().map(close).collect(),
            windows: sites.iter().map(|site| (window(), site.sampler.registers())).collect(),
            gathered: Buffer::zeros(sites.len() * window().stride),
            found: Extremes::NONE,
            tiles,
        }
    }

    pub fn pads_rows(&self, state: &State) -> bool {
        self.tiles.iter().all(|tile| tile.spans(&state.layout))
    }

    /// Returns the values of 1/κ that it met.
    pub fn run(&mut self, job: &Job) -> Extremes {
        let _flush = FlushDenormals::begin();
        self.found = Extremes::NONE;
        for index in 0..self.tiles.len() {
            let tile = &self.tiles[index].clone();
            self.windows.iter_mut().for_each(|(window, _)| window.clear());
            for z in tile.0[2].clone() {
                for y in tile.0[1].clone() {
                    for (variable, site) in job.sites.iter().enumerate() {
                        if site.component.side == job.side && y < site.lattice[1].cells && z < site.lattice[2].cells {
                            self.advance(job, tile, variable, [0, y, z]);
                        }
                    }
                }
            }
        }
        self.found
    }

    fn advance(&mut self, job: &Job, tile: &Tile, variable: usize, row: [usize; 3]) {
        let site = &job.sites[variable];
        // B lies on faces, between the cell below and its own; D between its own face and the next.
        let below = if job.side == Side::Magnetic { -1 } else { 0 };
        let (mut places, mut used) = ([(0, [(0, 0); 2], 0.0); 2], 0);
        for axis in 0..self.axes.len() {
            let Some((partner, handedness)) = site.component.partner(axis) else { continue };
            let Some(driver) = job.setup.variable(partner) else { continue };
            let here = row.map(|index| index as isize);
            let ends = [below, below + 1].map(|shift| match axis {
                0 => (self.fetch(job, tile, driver, here), PAD.wrapping_add_signed(shift)),
                _ => (self.fetch(job, tile, driver, shifted(here, axis, shift)), PAD),
            });
            places[used] = (driver, ends, -handedness * job.dt / self.axes[axis].step());
            used += 1;
        }
        let terms = places.map(|(driver, ends, scale)| {
            let [low, high] = ends.map(|(slot, offset)| &self.windows[driver].0.get(slot, 0)[offset..]);
            Difference { scale, high, low }
        });
        let isa = job.setup.hardware.isa;
        tile.write(&job.next, variable, row, &site.lattice[0], |out| {
            update(isa, out, &job.state.row(variable, row)[tile.inner(row).start..], &terms[..used], None);
            if job.check && extremes(isa, &out[..own_cells(tile, site)])[0].is_nan() {
                self.found = Extremes([f64::NAN; 2]);
            }
        });
    }

    fn fetch(&mut self, job: &Job, tile: &Tile, variable: usize, row: RowIndex) -> usize {
        let ((window, registers), site) = (&mut self.windows[variable], &job.sites[variable]);
        let stride = window.stride;
        window.fetch(row, |out| {
            // A row on the last wall is its own source. Any other beyond the grid has an image.
            let inside = |axis: usize| (0..site.lattice[axis].cells as isize).contains(&row[axis]);
            let source = [0, 1, 2].map(|axis| if inside(axis) { row[axis] as usize } else { self.axes[axis].image(row[axis]).cell });
            let full = tile.padded(source);
            let span = Span { len: full.len.min(site.lattice[0].padded() - full.start), ..full };
            if site.coupled {
                let staggering = job.setup.staggering(site.component);
                for (other, (known, out)) in job.sites.iter().zip(self.gathered.chunks_mut(stride)).enumerate() {
                    if other != variable && known.component.side == site.component.side {
                        gather(job.setup, |row| job.driving(other, row), known.component, staggering, span, out);
                    }
                }
            }
            let input = |index: usize| if index == variable { &job.driving(index, source)[span.start..] } else { &self.gathered[index * stride..] };
            site.sampler.row(0, span, &input, registers, out, stride);
            if let Compliance::InRows = site.compliance {
                self.found = self.found.merge(Extremes(extremes(job.setup.hardware.isa, &out[stride + PAD..][..own_cells(tile, site)])));
            }
            if site.component.side == Side::Electric {
                let ghost = [0, 1, 2].map(|axis| if inside(axis) { 0 } else { row[axis] });
                mirror(&self.axes, site.component, ghost, span, usize::from(site.component.axis != 0), out);
            }
        })
    }
}

/// How many of a tile's points along x belong to a site.
fn own_cells(tile: &Tile, site: &Site) -> usize {
    tile.0[0].end.min(site.lattice[0].cells).saturating_sub(tile.0[0].start)
}
