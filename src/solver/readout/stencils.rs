//! The cells that a value between centres is interpolated from, and their weights.
//!
//! Beside a surface the scheme's own error varies from cell to cell, and a long one-sided stencil would magnify it.
//! So what is continuous there is interpolated across the surface, and what jumps by a centred stencil that is short
//! enough to stay on its side. Within a cell of the surface none is: see [`Special::normal`].

use super::openings::{Cells, Openings, each_cell};
use super::reach::Reach;
use crate::model::{Axis, Boundary, Component};
use crate::numerics::quadrature::lagrange;
use crate::physics::{HAIR, Position, Quantity, Surface, Surfaces};
use crate::schemes::{Setup, taps_on_sheet};

/// The length of a full stencil.
const TAPS: isize = 8;

/// Cells along one axis, with their weights.
pub type Taps = Vec<(usize, f64)>;

/// The taps of each value along an axis, where the medium is smooth.
pub fn plain(setup: &Setup, axis: usize, reach: &Reach) -> Vec<Taps> {
    let line = &setup.grid.axes()[axis];
    match reach {
        Reach::Cells(cells) => cells.clone().map(|cell| vec![(setup.inside(axis).start + cell, 1.0)]).collect(),
        Reach::Total => vec![(0..line.cells).map(|cell| (cell, line.step())).collect()],
        Reach::At(position) => {
            let at = in_cells(line, *position);
            vec![taps_on_sheet(setup, axis, *position).unwrap_or_else(|| weights(line, full_window(line, at), at))]
        }
    }
}

/// A position, counted in cells from the first centre.
fn in_cells(line: &Axis, position: f64) -> f64 {
    (position - line.low) / line.step() - 0.5
}

fn between_walls(line: &Axis, at: f64) -> Cells {
    let near = at.round() as isize - TAPS - 1..at.round() as isize + TAPS + 2;
    if line.is_periodic() { near } else { near.start.max(0)..near.end.min(line.cells as isize) }
}

/// Up to `count` of the `allowed` cells, centred on `at` as far as those let them be.
fn window(at: f64, count: isize, allowed: &Cells) -> Cells {
    let first = (at.floor() as isize + 1 - count / 2).min(allowed.end - count).max(allowed.start);
    first..allowed.end.min(first + count)
}

/// The stencil in a smooth medium. Mirrors leave the fields smooth up to the wall; at an open wall the error alternates.
fn full_window(line: &Axis, at: f64) -> Cells {
    let (cells, below) = (between_walls(line, at), at.floor() as isize + 1);
    let room = [below, line.cells as isize - below].into_iter().zip(line.boundary);
    let half = room.filter(|side| side.1 == Boundary::Open).fold(TAPS / 2, |half, side| half.min(side.0));
    window(at, 2 * half.max(1), &cells)
}

fn weights(line: &Axis, cells: Cells, at: f64) -> Taps {
    let nodes: Vec<f64> = cells.clone().map(|cell| cell as f64).collect();
    cells
        .enumerate()
        .map(|(k, cell)| (cell.rem_euclid(line.cells as isize) as usize, lagrange(&nodes, k, at)))
        .collect()
}

/// How a point is read that has a surface or a conductor within its stencil.
#[derive(Default)]
pub struct Special {
    pub position: Position,
    /// The taps along each axis for quantities that are continuous here, and for those that jump. None inside a conductor.
    pub stencils: [[Taps; 3]; 2],
    /// For E and for H, the components that jump.
    jumping: [[bool; 3]; 2],
    /// The normal of a surface that even the shortest stencil crosses. The fields then follow from those that are continuous.
    pub normal: Option<[f64; 3]>,
}

impl Special {
    pub fn sees_jump_in(&self, quantity: Quantity) -> bool {
        match quantity {
            Quantity::Field(Component { side, axis }) => self.jumping[side as usize][axis],
            Quantity::Smoothed(_) => false,
            _ => true,
        }
    }
}

/// Lays the stencils of one readout's points.
pub struct Surveyor<'a> {
    setup: &'a Setup,
    surfaces: Surfaces<'a>,
    openings: Openings<'a>,
    /// The axes along which the points lie between centres.
    between: Vec<usize>,
}

impl<'a> Surveyor<'a> {
    /// None if no point can be special.
    pub fn new(setup: &'a Setup, reach: &[Reach]) -> Option<Surveyor<'a>> {
        let between: Vec<usize> = (0..reach.len()).filter(|&axis| matches!(reach[axis], Reach::At(_))).collect();
        let surfaces = (!between.is_empty()).then(|| Surfaces::new(&setup.grid, &setup.medium))?;
        let openings = Openings::new(setup, between.clone());
        (surfaces.exist() || !setup.medium.conductor.is_zero()).then_some(Surveyor {
            setup,
            surfaces,
            openings,
            between,
        })
    }

    pub fn survey(&mut self, position: Position) -> Option<Special> {
        let axes = self.setup.grid.axes();
        let wanted = [0, 1, 2].map(|axis| axes.get(axis).map_or(0.0, |line| in_cells(line, position[axis])));
        let Some(home) = self.openings.home(position, wanted) else {
            return Some(Special { position, ..Special::default() });
        };
        // The surface of a staircase is the home cell's face.
        let reach = if self.setup.character.clearance.is_some() { 1.5 } else { 0.5 };
        let at = [0, 1, 2].map(|axis| wanted[axis].clamp(home[axis] as f64 - reach, home[axis] as f64 + reach));
        let (open, mut by_conductor) = self.open_cells(home, at);
        by_conductor |= (0..3).any(|axis| (at[axis] - wanted[axis]).abs() > HAIR);

        let mut found: [Vec<Surface>; 3] = Default::default();
        for &axis in &self.between {
            let full = window(at[axis], TAPS, &open[axis]);
            found[axis] = self.surfaces.along(position, axis, TAPS as f64);
            found[axis].retain(|surface| cuts(&full, wanted[axis], surface, surface.spread));
        }
        let by_surface = found.iter().any(|surfaces| !surfaces.is_empty());
        if !by_surface && !by_conductor {
            return None;
        }

        let mut special = Special { position, ..Special::default() };
        let is_slanted = found.iter().flatten().any(|surface| surface.spread > 0.0);
        let (mut nearest, longest) = (
            f64::INFINITY,
            if is_slanted {
                2
            } else if by_surface {
                TAPS / 2
            } else {
                TAPS
            },
        );
        for axis in 0..3 {
            let choice = choose(at[axis], &open[axis], &found[axis], wanted[axis], longest);
            let taps = |cells| axes.get(axis).map_or(vec![(0, 1.0)], |line| weights(line, cells, at[axis]));
            [special.stencils[0][axis], special.stencils[1][axis]] = choice.cells.map(taps);
            if let Some(surface) = choice.crossed.filter(|surface| surface.offset.abs() < nearest) {
                (nearest, special.normal) = (surface.offset.abs(), Some(surface.normal));
            }
        }
        let is_normal = |axis: usize| found.iter().flatten().any(|surface| surface.normal[axis] != 0.0);
        special.jumping = self.surfaces.sides.map(|jumps| [0, 1, 2].map(|axis| jumps && is_normal(axis)));
        Some(special)
    }

    /// The box of open cells that stencils may use, and whether a conductor bounds it.
    fn open_cells(&self, home: [isize; 3], at: [f64; 3]) -> ([Cells; 3], bool) {
        let only_home = home.map(|cell| cell..cell + 1);
        let (mut runs, mut full) = (only_home.clone(), only_home.clone());
        for &axis in &self.between {
            let limits = between_walls(&self.setup.grid.axes()[axis], at[axis]);
            let is_open = |&cell: &isize| {
                self.openings.is_open([0, 1, 2].map(|other| if other == axis { cell } else { home[other] }))
            };
            let first = (limits.start..home[axis]).rev().take_while(is_open).last().unwrap_or(home[axis]);
            let last = (home[axis] + 1..limits.end).take_while(is_open).last().unwrap_or(home[axis]);
            (runs[axis], full[axis]) = (first..last + 1, full_window(&self.setup.grid.axes()[axis], at[axis]));
        }
        if self.setup.medium.conductor.is_zero() || each_cell(full.clone()).all(|cell| self.openings.is_open(cell)) {
            return (full, false);
        }
        if self.setup.character.clearance.is_some() {
            return (self.openings.box_around(home, at, TAPS as usize), true);
        }
        // Flat faces mirror the fields as walls do, and leave them smooth. The corners of a staircase do not.
        let [long, short] = [TAPS, 2].map(|count| [0, 1, 2].map(|axis| window(at[axis], count, &runs[axis])));
        let in_runs = |cell: [isize; 3]| (0..3).all(|axis| runs[axis].contains(&cell[axis]));
        let is_flat =
            each_cell(full).chain(each_cell(long.clone())).all(|cell| self.openings.is_open(cell) == in_runs(cell));
        if is_flat {
            (long, true)
        } else {
            (if each_cell(short.clone()).all(|cell| self.openings.is_open(cell)) { short } else { only_home }, true)
        }
    }
}

/// Whether a surface lies in or between these cells, if it is taken to reach `spread` cells to each side.
fn cuts(cells: &Cells, origin: f64, surface: &Surface, spread: f64) -> bool {
    let (place, margin) = (origin + surface.offset, spread - 2.0 * HAIR);
    cells.start as f64 - 0.5 - margin < place && place < cells.end as f64 - 0.5 + margin
}

/// How many cells beyond its own the smoothing of a surface spreads its charge.
fn blur(surface: &Surface) -> f64 {
    f64::from(surface.charged)
}

/// The cells along one axis for continuous and for jumping quantities, and the surface that the latter cross.
struct Choice {
    cells: [Cells; 2],
    crossed: Option<Surface>,
}

/// `origin` is where the offsets of the `surfaces` are counted from.
fn choose(at: f64, open: &Cells, surfaces: &[Surface], origin: f64, longest: isize) -> Choice {
    // The shortest stencils along the other axes reach up to 1.5 cells from this line.
    let is_clear = |cells: &Cells| {
        !surfaces.iter().any(|surface| cuts(cells, origin, surface, 1.5 * surface.spread + blur(surface)))
    };
    let clear = (1..=longest / 2).rev().map(|half| window(at, 2 * half, open)).find(is_clear);
    let (full, shortest) = (window(at, TAPS, open), window(at, 2, open));
    let is_centred = full.start == at.floor() as isize + 1 - TAPS / 2;
    let continuous = if is_centred || surfaces.is_empty() { full } else { clear.clone().unwrap_or(shortest.clone()) };
    if let Some(clear) = clear {
        return Choice { cells: [continuous, clear], crossed: None };
    }
    let nearest = surfaces.iter().copied().min_by(|a, b| a.offset.abs().total_cmp(&b.offset.abs()));
    if nearest.is_some_and(|surface| !surface.charged) {
        return Choice { cells: [continuous, shortest], crossed: nearest };
    }
    // Nothing normal is continuous at a charged surface, so the nearest whole cells of this side are extrapolated.
    let own = surfaces.iter().fold(open.clone(), |own, surface| {
        let (place, margin) = (origin + surface.offset, 0.5 * surface.spread.min(1.0) + blur(surface) - 2.0 * HAIR);
        if surface.offset < 0.0 {
            own.start.max((place + 0.5 + margin).ceil() as isize)..own.end
        } else {
            own.start..own.end.min((place + 0.5 - margin).floor() as isize)
        }
    });
    Choice { cells: [continuous, if own.is_empty() { shortest } else { window(at, 2, &own) }], crossed: None }
}
