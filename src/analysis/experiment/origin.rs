//! Where the light of a run comes from, and what it meets on its way.

use ndarray::{ArrayD, Dimension};

use super::decay::MOST_CROSSINGS;
use crate::analysis::emission::Emission;
use crate::expr::Interval;
use crate::model::{Grid, Medium, PoleKind, Role, Side};
use crate::solver::{Quantity, Solver};

/// Planes of the medium are compared at this many points.
const LINES: usize = 32;

/// A source's current matters within this many cells of its plane.
pub const SPREAD: f64 = 3.5;

/// The place at which a source, or the pulses, are strongest.
pub struct Origin {
    pub point: [f64; 3],
    /// The axes along which it is confined to a plane.
    confined: [bool; 3],
}

/// The energy density that the pulses have left, if there are any.
pub struct Pulses(ArrayD<f64>);

impl Pulses {
    pub fn of(solver: &Solver) -> Option<Pulses> {
        let cells = solver.grid().shape().map(|cells| 0..cells);
        let density = (!solver.pulses().is_empty()).then(|| solver.sample_cells(Quantity::EnergyDensity, &cells))?;
        (density.sum() > 0.0).then_some(Pulses(density))
    }

    pub fn origin(&self, grid: &Grid) -> Option<Origin> {
        let (cell, _) = self.0.indexed_iter().max_by(|a, b| a.1.total_cmp(b.1))?;
        let point = grid.centre([0, 1, 2].map(|axis| cell.slice().get(axis).copied().unwrap_or(0)));
        Some(Origin { point, confined: [false; 3] })
    }

    /// The share of the energy at those positions along an axis that `count`.
    pub fn share(&self, grid: &Grid, axis: usize, counts: impl Fn(f64) -> bool) -> f64 {
        let layers = self.0.axis_iter(ndarray::Axis(axis)).enumerate();
        layers.filter(|layer| counts(grid.axes()[axis].centre(layer.0))).map(|layer| layer.1.sum()).sum::<f64>()
            / self.0.sum()
    }
}

impl Origin {
    pub fn of_sources(solver: &Solver) -> impl Iterator<Item = Origin> {
        let times = [0.0, MOST_CROSSINGS * solver.grid().crossing_time()];
        Emission::all(solver).into_iter().filter_map(move |emission| {
            let (peak, confined) = (emission.peak(times, 0.0), emission.planes.map(|plane| plane.is_some()));
            let [x, y, z, ..] = peak.point;
            (peak.size > 0.0 || confined.contains(&true)).then_some(Origin { point: [x, y, z], confined })
        })
    }

    pub fn spreads_over(&self, grid: &Grid, axis: usize, position: f64) -> bool {
        self.confined[axis] && (self.point[axis] - position).abs() < SPREAD * grid.axes()[axis].step()
    }

    /// Whether the medium here differs from that at `position` along an axis: on the whole plane, if this is on one.
    pub fn differs_from(&self, solver: &Solver, axis: usize, position: f64) -> bool {
        let formulas = solver.medium().formulas();
        let differs = |[x, y, z]: [f64; 3]| {
            formulas.iter().any(|(option, formula)| {
                let [a, b] = [self.point[axis], position].map(|along| {
                    let mut point = [x, y, z, 0.0, 0.0];
                    point[axis] = along;
                    formula.at(&point)
                });
                (a - b).abs() > 1e-2 * a.abs().max(b.abs()).max(typical(option, solver.grid()))
            })
        };
        differs(self.point) || (self.confined[axis] && (0..LINES).any(|line| differs(solver.grid().scattered(line))))
    }
}

/// Whether a medium changes along an axis, within a range of it. Bounds find the thinnest layer; a closure that the
/// interpreter runs has none, and is read in each cell.
pub fn varies(medium: &Medium, grid: &Grid, axis: usize, range: Interval) -> bool {
    let (formulas, step) = (medium.formulas(), grid.axes()[axis].step());
    let on_line = |line: usize| {
        let [x, y, z] = grid.scattered(line);
        let mut point = [x, y, z, grid.crossing_time() * line as f64 / 7.3, 0.0];
        let mut region = point.map(Interval::at);
        region[axis] = range;
        formulas.iter().filter(|entry| entry.1.deps().has_axis(axis)).any(|(option, formula)| {
            let read = |cell: usize| {
                point[axis] = range.low + step * cell as f64;
                Interval::at(formula.at(&point))
            };
            let cells = 0..=((range.high - range.low) / step) as usize;
            let sampled = formula.is_opaque().then(|| cells.map(read).reduce(Interval::hull)).flatten();
            let Interval { low, high } = sampled.unwrap_or_else(|| formula.bound(&region, &mut Vec::new()));
            high - low > 1e-4 * low.abs().min(high.abs()).max(typical(option, grid))
        })
    };
    medium.sheets.iter().any(|sheet| sheet.axis == axis && (range.low..range.high).contains(&sheet.position))
        || (0..LINES).any(on_line)
}

/// A value of one of the medium's options that matters to light on its way across the grid.
pub fn typical(option: &str, grid: &Grid) -> f64 {
    let rate = 10.0 / grid.crossing_time();
    match (Side::BOTH.into_iter().find(|side| side.conductivity() == option), PoleKind::role_of(option)) {
        (Some(side), _) => rate * grid.units.vacuum(side),
        (_, Some(Role::Frequency | Role::PlasmaFrequency | Role::Damping)) => rate,
        (_, Some(Role::Time)) => 0.0,
        _ => 1.0,
    }
}
