//! A plane of a solver's grid, as a grid of its own on which the medium goes on for ever as it is on that plane.
//!
//! It has one periodic cell along the plane's normal. PMLs become plain cells that end in conducting walls, as the
//! grid's own do: the tail of a guided mode decays in them all the same.

use std::ops::Range;

use num_complex::Complex64 as Complex;

use super::advance::Solver;
use super::observer::Observer;
use super::readout::Reach;
use crate::expr::{Binary, Formula, Graph, Reuse, Sampler, Var};
use crate::model::{Axis, Boundary, Component, Grid, Law, Medium, Side};
use crate::numerics::Vector;
use crate::physics::Quantity;
use crate::problem::Outcome;
use crate::schemes::{Cells, Region, Setup, Unknown, Wanted, index_in, set_up_alone};

/// The cells that are added beyond an open end that has no PML.
const PADDING: usize = 16;

#[derive(Clone)]
pub struct CrossSection {
    /// Every rank holds all of it.
    pub setup: Setup,
    pub axis: usize,
    pub t: f64,
    /// The cells that were asked for, and those with the grid's own PMLs.
    pub window: Cells,
    pub with_layers: Cells,
    /// The axis and the position of the outermost cells at each end through which light can leave.
    pub exits: Vec<(usize, f64)>,
}

/// Some cells of an axis, between open ends wherever they stop short of its walls.
fn part_of(line: &Axis, cells: &Range<usize>) -> Axis {
    let is_cut = [cells.start > 0, cells.end < line.cells];
    let is_open = |end: usize| is_cut[end] || (line.is_periodic() && is_cut[1 - end]);
    let [low, high] = [cells.start, cells.end].map(|face| line.low + line.step() * face as f64);
    let boundary = [0, 1].map(|end| if is_open(end) { Boundary::Open } else { line.boundary[end] });
    Axis { low, high, cells: cells.len(), boundary }
}

fn one_cell(line: &Axis, centre: f64) -> Axis {
    let half = 0.5 * line.step();
    Axis { low: centre - half, high: centre + half, cells: 1, boundary: [Boundary::Periodic; 2] }
}

/// The medium that is all along an axis what it is at `position`. Its formulas still name that axis, for the kernel
/// that smooths a surface depends on how many they name.
fn held(mut medium: Medium, axis: usize, position: f64) -> Medium {
    let graph = &Graph::default();
    let (along, position) = (Var::Space(axis), graph.constant(position));
    let fixed = graph.var(along).combine(Binary::Max, position).min(position);
    medium.sheets.retain(|sheet| sheet.axis != axis);
    for (_, formula) in medium.formulas_mut() {
        *formula = graph.import(formula).substitute(along, fixed).formula();
    }
    medium
}

/// The medium as weak light sees it.
fn linearised(medium: Medium) -> Medium {
    let (graph, zero) = (&Graph::default(), || Formula::constant(0.0));
    let laws = Side::BOTH.map(|side| Law::Polynomial([medium.relative(graph, side).formula(), zero(), zero()]));
    Medium { laws, ..medium }
}

fn set_up(like: &Setup, axes: Vec<Axis>, medium: Medium) -> Outcome<Setup> {
    let mut grid = Grid::new(axes)?;
    grid.units = like.grid.units;
    set_up_alone(like, grid, medium)
}

impl Solver {
    /// `reach` has a position along `axis`, and cells along the others. The medium is that of the time `t`.
    pub fn cross_section(&self, axis: usize, reach: &[Reach], t: f64) -> Outcome<CrossSection> {
        let (mut medium, mut asked) = (linearised(self.medium().clone()), Vec::new());
        for (line, reach) in self.grid().axes().iter().zip(reach) {
            asked.push(match reach {
                Reach::At(position) => {
                    medium = held(medium, axis, position + 1e-9 * line.step());
                    one_cell(line, *position)
                }
                Reach::Cells(cells) => part_of(line, cells),
                Reach::Total => line.clone(),
            });
        }
        medium.sheets.retain(|sheet| {
            let line = &asked[sheet.axis];
            (sheet.position - sheet.position.clamp(line.low, line.high)).abs() <= 1e-9 * line.step()
        });
        let medium = medium.continued(&Grid::new(asked.clone())?);

        let (mut window, mut with_layers, mut exits) = ([0..1, 0..1, 0..1], [0..1, 0..1, 0..1], Vec::new());
        for (index, line) in asked.iter_mut().enumerate() {
            let (step, whole) = (line.step(), &self.grid().axes()[index]);
            let leaks = line.boundary.map(|wall| matches!(wall, Boundary::Open | Boundary::Pml));
            let is_wall = [line.low - whole.low, whole.high - line.high].map(|gap| gap < 0.5 * step);
            let layers = [0, 1].map(|end| if leaks[end] && is_wall[end] { self.setup.layers[index][end] } else { 0 });
            let added = [0, 1].map(|end| if leaks[end] && layers[end] == 0 { PADDING } else { layers[end] });
            window[index] = added[0]..added[0] + line.cells;
            with_layers[index] = window[index].start - layers[0]..window[index].end + layers[1];
            *line = Axis {
                low: line.low - step * added[0] as f64,
                high: line.high + step * added[1] as f64,
                cells: line.cells + added[0] + added[1],
                boundary: [0, 1].map(|end| if leaks[end] { Boundary::Pec } else { line.boundary[end] }),
            };
            let outermost = [0, line.cells - 1].into_iter().zip(leaks).filter(|end| end.1);
            exits.extend(outermost.map(|(cell, _)| (index, line.centre(cell))));
        }
        let setup = set_up(&self.setup, asked, medium)?;
        Ok(CrossSection { setup, axis, t: self.grid().just_after(t), window, with_layers, exits })
    }
}

impl CrossSection {
    /// With a component, and all that it excites.
    pub fn exciting(&self, component: Component) -> Outcome<CrossSection> {
        Ok(CrossSection { setup: self.setup.exciting(vec![component])?, ..self.clone() })
    }

    /// The section of the medium that goes on beyond one of its exits.
    pub fn beyond(&self, (axis, position): (usize, f64)) -> Outcome<CrossSection> {
        let (mut axes, mut section) = (self.setup.grid.axes().to_vec(), self.clone());
        axes[axis] = one_cell(&axes[axis], position);
        let setup = set_up(&self.setup, axes, held(self.setup.medium.clone(), axis, position))?;
        section.setup = setup.exciting(self.setup.components.clone())?;
        (section.window[axis], section.with_layers[axis], section.exits) = (0..1, 0..1, Vec::new());
        Ok(section)
    }

    /// What reads some quantities in the window.
    pub fn reader(&self, quantities: &[Quantity]) -> SectionReader {
        let (graph, setup) = (&Graph::default(), &self.setup);
        let region = Region::everywhere(&setup.layout());
        let observer = Observer::new(setup, &Wanted { quantities, all_variables: false, region, is_repeated: true });
        let nodes = Vec::from_iter(quantities.iter().map(|&quantity| observer.node(setup, graph, quantity)));
        let sampler = Sampler::new(graph, &setup.centres(), &[&nodes], Reuse::Often, setup.hardware.isa);
        SectionReader { section: self.clone(), observer, sampler, count: nodes.len() }
    }
}

/// Brings fields to the centres just as a monitor does.
pub struct SectionReader {
    section: CrossSection,
    observer: Observer,
    sampler: Sampler,
    count: usize,
}

impl SectionReader {
    /// Each quantity with x fastest, from the D/ε₀ and cB of the unknowns.
    pub fn read(&mut self, unknowns: &[Unknown], fluxes: &Vector) -> Vec<Vec<Complex>> {
        let CrossSection { setup, window, t, .. } = &self.section;
        let (units, points) = (setup.medium.units, window.iter().map(Range::len).product());
        let mut values = vec![vec![Complex::ZERO; points]; self.count];
        for part in [Complex::ONE, Complex::I] {
            let mut state = setup.empty_state();
            for (own, flux) in unknowns.iter().zip(fluxes.iter()) {
                let unit = units.vacuum(own.component.side) / units.as_electric(own.component.side);
                state.put(own.variable, own.point, &[(flux * part.conj()).re * unit]);
            }
            let centred = self.observer.centred(setup, &state, *t);
            centred.visit_cells(&mut self.sampler, self.count, window, *t, |output, first, run| {
                let sums = values[output][index_in(window, first)..].iter_mut();
                sums.zip(run).for_each(|(sum, value)| *sum += part * value);
            });
        }
        values
    }
}
