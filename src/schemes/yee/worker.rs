//! One thread's share of half a Yee step: recovers the driving fields row by row and takes their curl.

use super::site::{Compliance, Site};
use super::staggering::gather;
use crate::expr::{PAD, Registers, Span};
use crate::model::{Axis, Boundary, Side};
use crate::numerics::{Difference, accumulate, update};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Mirror, RowIndex, State, Tile, Window, Writer, shifted, source_row};
use crate::simd::{Buffer, extremes};

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub sites: &'a [Site],
    /// The side that is advanced.
    pub side: Side,
    /// `None` if `next` is changed in place.
    pub state: Option<&'a State>,
    pub next: &'a Writer<'a>,
    pub dt: f64,
    /// Whether to look for values that are not finite.
    pub check: bool,
}

impl Job<'_> {
    /// A row of the driving side.
    fn driving(&self, variable: usize, row: [usize; 3]) -> &[f64] {
        match self.state.filter(|_| self.side == Side::Magnetic) {
            Some(state) => state.row(variable, row),
            // SAFETY: this pass writes only the variables of its own side, and these are of the other.
            None => unsafe { self.next.read(variable, row) },
        }
    }
}

pub struct Worker {
    /// The grid's axes with open walls made conducting.
    axes: Vec<Axis>,
    /// For each variable.
    windows: Vec<(Window, Mirror, Registers)>,
    /// For each variable, the axis, the driving variable and ±1/Δ of each term of its curl.
    terms: Vec<Vec<(usize, usize, f64)>>,
    /// Each variable on the points of the one being recovered.
    gathered: Buffer,
    found: Extremes,
    /// Rows of D that wait for the B of the next row, which another worker advances and which in turn reads them.
    pub waiting: Vec<Tile>,
}

impl Worker {
    pub fn new(setup: &Setup, sites: &[Site], tiles: &[Tile]) -> Worker {
        let close = |axis: &Axis| Axis {
            boundary: axis.boundary.map(|wall| if wall == Boundary::Open { Boundary::Pec } else { wall }),
            ..axis.clone()
        };
        let axes: Vec<Axis> = setup.grid.axes().iter().map(close).collect();
        let window = || Window::new(tiles, axes.len(), 2, 2);
        // Only components at the cell centres have ghosts that a wall mirrors.
        let mirror =
            |site: &Site| Mirror::new(&axes, site.component, usize::from(!setup.staggering(site.component)[0]));
        let term = |site: &Site, axis: usize| {
            site.component.partner(axis).and_then(|(partner, handedness)| {
                Some((axis, setup.variable(partner)?, -handedness / axes[axis].step()))
            })
        };
        Worker {
            windows: sites.iter().map(|site| (window(), mirror(site), site.sampler.registers())).collect(),
            terms: sites.iter().map(|site| (0..axes.len()).filter_map(|axis| term(site, axis)).collect()).collect(),
            gathered: Buffer::zeros(sites.len() * window().stride),
            found: Extremes::NONE,
            axes,
            waiting: Vec::new(),
        }
    }

    /// Forgets the fields. Runs on consecutive parts of `tile` may follow.
    pub fn begin(&mut self, tile: &Tile) {
        self.windows.iter_mut().for_each(|(window, ..)| window.begin(tile));
    }

    /// Returns the values of 1/κ that it met.
    pub fn run(&mut self, job: &Job, tile: &Tile) -> Extremes {
        self.found = Extremes::NONE;
        for z in tile.0[2].clone() {
            for y in tile.0[1].clone() {
                for (variable, site) in job.sites.iter().enumerate() {
                    if site.component.side == job.side && y < site.lattice[1].cells && z < site.lattice[2].cells {
                        self.advance(job, tile, variable, [0, y, z]);
                    }
                }
            }
        }
        self.found
    }

    fn advance(&mut self, job: &Job, tile: &Tile, variable: usize, row: [usize; 3]) {
        // B lies on faces, between the cell below and its own; D between its own face and the next.
        let below = if job.side == Side::Magnetic { -1 } else { 0 };
        for term in 0..self.terms[variable].len() {
            let (axis, driver, _) = self.terms[variable][term];
            (below..below + 2).for_each(|shift| self.ensure(job, tile, driver, shifted(row, axis, shift)));
        }
        let (mut terms, used) = ([Difference::NONE; 2], self.terms[variable].len());
        for (term, &(axis, driver, scale)) in terms.iter_mut().zip(&self.terms[variable]) {
            let window = &self.windows[driver].0;
            let end =
                |shift: isize| {
                    &window.values[(window.start(shifted(row, axis, shift)) + PAD)
                        .wrapping_add_signed(if axis == 0 { shift } else { 0 })..]
                };
            *term = Difference { scale: scale * job.dt, high: end(below + 1), low: end(below) };
        }
        let (isa, site) = (job.setup.hardware.isa, &job.sites[variable]);
        tile.write(job.next, variable, row, &site.lattice[0], |out| {
            match job.state {
                Some(state) => {
                    update(isa, out, &state.row(variable, row)[tile.inner(row).start..], &terms[..used], None)
                }
                None => accumulate(isa, out, &terms[..used]),
            }
            if job.check && extremes(isa, &out[..own_cells(tile, site)])[0].is_nan() {
                self.found = Extremes([f64::NAN; 2]);
            }
        });
    }

    #[inline]
    fn ensure(&mut self, job: &Job, tile: &Tile, variable: usize, row: RowIndex) {
        let ((window, mirror, registers), site) = (&mut self.windows[variable], &job.sites[variable]);
        let stride = window.stride;
        window.ensure(row, |out| {
            let full = tile.padded(source_row(&self.axes, [0, site.lattice[1].cells, site.lattice[2].cells], row));
            let span = Span { len: full.len.min(site.lattice[0].padded() - full.start), ..full };
            if site.coupled {
                let staggering = job.setup.staggering(site.component);
                for (other, (known, out)) in job.sites.iter().zip(self.gathered.chunks_mut(stride)).enumerate() {
                    if other != variable && known.component.side == site.component.side {
                        gather(job.setup, |row| job.driving(other, row), known.component, staggering, span, out);
                    }
                }
            }
            let input = |index: usize| {
                if index == variable {
                    &job.driving(index, span.row)[span.start..]
                } else {
                    &self.gathered[index * stride..]
                }
            };
            if let Compliance::InRows = site.compliance {
                let own = PAD..PAD + own_cells(tile, site);
                self.found = self.found.merge(Extremes(site.sampler.row_with_extremes(
                    0,
                    span,
                    own,
                    &input,
                    registers,
                    (out, stride),
                )));
            } else {
                site.sampler.row(0, span, &input, registers, out, stride);
            }
            mirror.apply(&self.axes, row, span, out);
            false
        });
    }
}

/// How many of a tile's points along x belong to a site.
fn own_cells(tile: &Tile, site: &Site) -> usize {
    tile.0[0].end.min(site.lattice[0].cells).saturating_sub(tile.0[0].start)
}
