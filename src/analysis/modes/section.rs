//! A cross-section with its matrices: where its modes may lie, and what a solution on it is like.

use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex64 as Complex;

use super::tangential::Tangential;
use crate::model::Side;
use crate::numerics::{Sparse, Vector};
use crate::schemes::{Matrices, index_in, matrices_of, rows_of};
use crate::solver::{CrossSection, Quantity, SectionReader};

/// Metals and sheets can guide waves of any index. Those are looked for from shifts that rise by this factor, so many times.
const LADDER: (f64, i32) = (3.0, 4);
/// The grid makes up modes in the cells that a metal's faces cut. The second differences of their H exceed this share
/// of it, as do those of a wave of eight cells.
const RAGGED: f64 = 0.6;
/// H jumps at a sheet, which shows within this many cells.
const SHEET_REACH: f64 = 6.0;
/// Such a wave counts if it gains less than this phase in a cell. The grid makes up shorter ones.
const FINEST: f64 = 1.5;
/// Beside conductors the own curl is too unlike Yee's for the latter's factors to serve, if light in vacuum gains less
/// than this phase in a cell. On so fine a grid Yee's curl is taken itself.
const QUASISTATIC: f64 = 0.015;

pub struct Section {
    pub cut: CrossSection,
    pub matrices: Matrices,
    /// Of the tangential fields, once it is needed.
    reader: Mutex<Option<SectionReader>>,
}

/// Where to look for indices at one frequency.
pub struct Outlook {
    /// From the lowest up.
    pub shifts: Vec<f64>,
    /// The greatest index that counts.
    pub limit: f64,
    /// Whether ε(ω) is negative anywhere, or E crosses the face of a good conductor.
    pub has_metal: bool,
}

impl Section {
    pub fn new(cut: CrossSection) -> Arc<Section> {
        Arc::new(Section { matrices: matrices_of(&cut.setup, cut.axis, cut.t), cut, reader: Mutex::default() })
    }

    /// ∫|E|² of the part along each axis, but for a factor.
    pub fn strengths(&self, fields: &Vector) -> [f64; 3] {
        let mut sums = [0.0; 3];
        for (own, value) in self.matrices.unknowns.iter().zip(fields.iter()) {
            sums[own.component.axis] += f64::from(own.component.side == Side::Electric) * own.volume * value.norm_sqr();
        }
        sums
    }

    /// Whether E across the guide has as much along an axis as along the other.
    pub fn is_polarised(&self, fields: &Vector, along: usize) -> bool {
        let sums = self.strengths(fields);
        sums[along] >= 0.999 * sums[3 - along - self.cut.axis]
    }

    /// The R with which to search, and any to fall back on.
    pub fn curls(&self, omega: f64) -> Vec<&Sparse> {
        let (Matrices { own, narrow, .. }, setup) = (&self.matrices, &self.cut.setup);
        let is_hopeless =
            narrow.is_some() && !setup.medium.conductor.is_zero() && omega * setup.grid.cell_time() < QUASISTATIC;
        (!is_hopeless).then_some(own).into_iter().chain(narrow).map(|operators| &operators.curl).collect()
    }

    pub fn outlook(&self, omega: f64, currents: &Sparse) -> Outlook {
        // ε(ω) = ε − iG/ω.
        let mut relative = Vec::from_iter(self.matrices.bounds.iter().map(|&bound| Complex::from(bound)));
        for ([row, _], value) in currents.entries().filter(|([row, column], _)| row == column) {
            relative[row] -= Complex::I * value / omega;
        }
        let (setup, mut greatest) = (&self.cut.setup, [0.0_f64; 2]);
        let (has_sheets, has_metal) = (!setup.medium.sheets.is_empty(), relative.iter().any(|value| value.re < 0.0));
        let conducts = relative.iter().any(|value| value.im.abs() > value.re);
        let has_metal = has_metal || (conducts && setup.components.iter().any(|&own| setup.gathers_charge(own)));
        for (own, value) in self.matrices.unknowns.iter().zip(relative) {
            let side = own.component.side as usize;
            // Loss raises the index by a tenth at most, short of a metal.
            greatest[side] = greatest[side].max(value.sqrt().re.min(1.1 * value.re.max(0.0).sqrt()));
        }
        let lowest = 1.01 * greatest[0].max(0.1) * greatest[1].max(0.1);

        let axes = setup.grid.axes();
        let finest = axes.iter().filter(|line| line.cells > 1).map(|line| line.step()).fold(f64::INFINITY, f64::min);
        let limit = FINEST * setup.medium.units.light_speed() / (omega * finest.max(axes[self.cut.axis].step()));
        // In 3D, a metal's made-up modes crowd the higher shifts.
        let rungs = if self.matrices.narrow.is_some() && !has_sheets { 1 } else { LADDER.1 };
        let ladder = (1..=rungs).map(|rung| lowest * LADDER.0.powi(rung));
        let higher = ladder.take_while(|shift| (has_sheets || conducts) && shift / LADDER.0 < limit);
        Outlook { shifts: [lowest].into_iter().chain(higher).collect(), limit: limit.max(2.0 * lowest), has_metal }
    }

    /// D/ε₀ and cB as a state holds them, from U.
    pub fn fluxes(&self, vector: &Vector) -> Vector {
        vector + self.matrices.polarization.times(&self.matrices.own.law.times(vector))
    }

    /// The fields of U, as a flux monitor would read them.
    pub fn tangential(&self, vector: &Vector) -> Tangential {
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        let quantities = Tangential::components(self.cut.axis).map(Quantity::Smoothed);
        let reader = reader.get_or_insert_with(|| self.cut.reader(&quantities));
        Tangential(reader.read(&self.matrices.unknowns, &self.fluxes(vector)))
    }

    /// Whether its H changes from cell to cell; see [`RAGGED`].
    pub fn is_ragged(&self, vector: &Vector) -> bool {
        let (CrossSection { setup, window, .. }, Tangential(parts)) = (&self.cut, self.tangential(vector));
        let is_clear = |cell: [usize; 3]| {
            setup.medium.sheets.iter().all(|sheet| {
                let line = &setup.grid.axes()[sheet.axis];
                (line.centre(cell[sheet.axis]) - sheet.position).abs() > SHEET_REACH * line.step()
            })
        };
        let (mut bends, mut size) = (0.0, 0.0);
        for cell in rows_of(window).flat_map(|[_, y, z]| window[0].clone().map(move |x| [x, y, z])) {
            let is_inner = |&axis: &usize| window[axis].start < cell[axis] && cell[axis] + 1 < window[axis].end;
            let index = index_in(window, cell);
            for magnetic in [&parts[1], &parts[3]] {
                size += magnetic[index].norm_sqr();
                for axis in (0..3).filter(is_inner).filter(|_| is_clear(cell)) {
                    let pitch: usize = window[..axis].iter().map(|cells| cells.len()).product();
                    bends += (magnetic[index - pitch] - 2.0 * magnetic[index] + magnetic[index + pitch]).norm_sqr();
                }
            }
        }
        bends > RAGGED.powi(2) * size
    }
}
