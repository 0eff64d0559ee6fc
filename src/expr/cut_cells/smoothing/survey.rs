//! Finds the side of every cell, and the cells that are cut.
//!
//! The grid is halved again and again. Interval bounds settle conditions and shorten the formula, so the work follows
//! the surfaces.

use std::collections::HashMap;
use std::ops::Range;

use super::kernels::Kernels;
use super::pieces::{CutCell, Cutter, HAIR, Region, Task};
use crate::expr::{Formula, Id, Interval};

/// The side of a cell that is cut.
pub const CUT: u32 = u32::MAX;

/// A number for each of the cells or points that this rank needs.
#[derive(Clone, Default)]
pub struct Chart {
    /// For each axis: the indices that are kept, and the place of each index among those.
    pub kept: [Vec<usize>; 3],
    slots: [Vec<u32>; 3],
    pub values: Vec<u32>,
}

impl Chart {
    pub fn new(kernels: &[Kernels; 3], of_cells: bool) -> Chart {
        let count = |own: &Kernels| if of_cells { own.cells } else { own.points };
        let kept = kernels
            .each_ref()
            .map(|own| Vec::from_iter((0..count(own)).filter(|&at| own.needs(&(at..at + 1), of_cells))));
        let slots = [0, 1, 2].map(|axis| {
            let mut slots = vec![u32::MAX; count(&kernels[axis])];
            kept[axis].iter().zip(0..).for_each(|(&index, slot)| slots[index] = slot);
            slots
        });
        Chart { values: vec![u32::MAX; kept.iter().map(Vec::len).product()], kept, slots }
    }

    #[inline]
    pub fn place(&self, indices: [usize; 3]) -> Option<usize> {
        (0..3).rev().try_fold(0, |place, axis| {
            let slot = *self.slots[axis].get(indices[axis]).filter(|&&slot| slot != u32::MAX)?;
            Some(place * self.kept[axis].len() + slot as usize)
        })
    }

    #[inline]
    pub fn at(&self, indices: [usize; 3]) -> u32 {
        self.place(indices).map_or(u32::MAX, |place| self.values[place])
    }

    fn fill(&mut self, cells: &[Range<usize>; 3], value: u32) {
        let slots = |axis: usize| {
            [cells[axis].start, cells[axis].end].map(|end| self.kept[axis].partition_point(|&own| own < end))
        };
        let [x, y, z] = [0, 1, 2].map(slots);
        for (k, j) in (z[0]..z[1]).flat_map(|k| (y[0]..y[1]).map(move |j| (k, j))) {
            self.values[(k * self.kept[1].len() + j) * self.kept[0].len()..][x[0]..x[1]].fill(value);
        }
    }
}

#[derive(Default)]
pub struct Survey {
    /// The side of each cell.
    pub chart: Chart,
    pub cut: Vec<([usize; 3], CutCell)>,
    /// The number of the side that has each fingerprint, and a place on each.
    pub numbers: HashMap<u64, u32>,
    pub places: Vec<[f64; 3]>,
    /// The formula, narrowed to smaller and smaller boxes.
    formulas: Vec<Formula>,
    cutter: Cutter,
    bounds: Vec<Interval>,
    renumbered: Vec<Option<Id>>,
    marks: Vec<u64>,
}

/// What is surveyed. Surfaces that move have a time, and an interval short enough to show their speed.
pub struct Ground<'a> {
    pub kernels: &'a [Kernels; 3],
    pub time: Option<[f64; 2]>,
}

impl Ground<'_> {
    fn region(&self, cells: &[Range<usize>; 3], margin: f64) -> Region {
        let [x, y, z] = [0, 1, 2].map(|axis| {
            let at = |cells: f64| self.kernels[axis].low + self.kernels[axis].step * cells;
            Interval::new(at(cells[axis].start as f64 + margin), at(cells[axis].end as f64 - margin))
        });
        [x, y, z, self.time.map_or(Interval::ALL, |[t, _]| Interval::at(t)), Interval::at(0.0)]
    }
}

impl Survey {
    pub fn new(formula: &Formula, kernels: &[Kernels; 3]) -> Survey {
        Survey { chart: Chart::new(kernels, true), formulas: vec![formula.clone()], ..Survey::default() }
    }

    pub fn run(&mut self, ground: &Ground) {
        self.cut.clear();
        self.numbers.clear();
        self.places.clear();
        self.divide(ground, ground.kernels.each_ref().map(|own| 0..own.cells), 0);
    }

    fn number(&mut self, fingerprint: u64, place: [f64; 3]) -> u32 {
        *self.numbers.entry(fingerprint).or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u32 - 1
        })
    }

    fn divide(&mut self, ground: &Ground, cells: [Range<usize>; 3], mut depth: usize) {
        if !(0..3).all(|axis| ground.kernels[axis].needs(&cells[axis], true)) {
            return;
        }
        let region = ground.region(&cells, if ground.time.is_some() { -HAIR } else { HAIR });
        self.formulas[depth].bound(&region, &mut self.bounds);
        if self.formulas[depth].can_narrow(&self.bounds) {
            self.formulas.resize(self.formulas.len().max(depth + 2), Formula::default());
            let (wide, narrow) = self.formulas.split_at_mut(depth + 1);
            wide[depth].narrow(&self.bounds, &mut narrow[0], &mut self.renumbered);
            depth += 1;
        }
        let longest = (0..3).max_by_key(|&axis| cells[axis].len()).unwrap_or(0);
        let Range { start, end } = cells[longest];
        if self.formulas[depth].switches().next().is_none() {
            let fingerprint = self.formulas[depth].fingerprint(&[], &mut self.marks);
            let side = self.number(fingerprint, [0, 1, 2].map(|axis| 0.5 * (region[axis].low + region[axis].high)));
            self.chart.fill(&cells, side);
        } else if end - start == 1 {
            self.cut_cell(ground, cells, depth);
        } else {
            for half in [start..start.midpoint(end), start.midpoint(end)..end] {
                let mut part = cells.clone();
                part[longest] = half;
                self.divide(ground, part, depth);
            }
        }
    }

    fn cut_cell(&mut self, ground: &Ground, cell: [Range<usize>; 3], depth: usize) {
        let mut corner = ground.region(&cell, 0.0).map(|range| range.low);
        corner[3] = ground.time.map_or(0.0, |[t, _]| t);
        let moment = ground.time.map(|[_, moment]| moment);
        let found = self.cutter.cut(&Task { formula: &self.formulas[depth], kernels: ground.kernels, corner, moment });
        let mut side = CUT;
        for piece in &found.pieces {
            side = self.number(piece.side, piece.nearest[piece.nearest.len() / 2].0);
        }
        if found.pieces.len() > 1 || found.speed != 0.0 {
            side = CUT;
            self.cut.push((cell.each_ref().map(|range| range.start), found));
        }
        self.chart.fill(&cell, side);
    }

    /// The cells that are cut, or whose next neighbour along an axis lies on another side.
    pub fn at_surfaces(&self, kernels: &[Kernels; 3]) -> Vec<[usize; 3]> {
        let (Chart { kept, values, .. }, mut found) = (&self.chart, Vec::from_iter(self.cut.iter().map(|cut| cut.0)));
        let next = |mut cell: [usize; 3], axis: usize| {
            cell[axis] += 1;
            cell[axis] %= if kernels[axis].is_periodic { kernels[axis].cells } else { usize::MAX };
            cell
        };
        let differ = |a: u32, b: u32| a != b && a != CUT && b != CUT;
        for (index, row) in values.chunks(kept[0].len()).enumerate() {
            let cell = |slot: usize| [kept[0][slot], kept[1][index % kept[1].len()], kept[2][index / kept[1].len()]];
            let changes = (0..row.len()).filter(|&slot| row.get(slot + 1) != Some(&row[slot]));
            found.extend(changes.filter(|&slot| differ(row[slot], self.chart.at(next(cell(slot), 0)))).map(cell));
            for beside in [1, 2].into_iter().filter_map(|axis| self.chart.place(next(cell(0), axis))) {
                let beside = &values[beside..][..row.len()];
                if beside != row {
                    found.extend((0..row.len()).filter(|&slot| differ(row[slot], beside[slot])).map(cell));
                }
            }
        }
        found
    }
}
