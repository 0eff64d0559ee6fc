//! How much a field varies from cell to cell, which tells its wavelength and shows a shock.

use rayon::prelude::*;

use crate::expr::PAD;
use crate::model::Source;
use crate::schemes::{Cells, Setup, State, common, rows_of};
use crate::simd::{WIDTH, dispatch};

/// The near field of a point or sheet source, within this many cells, is rough by design.
pub const NEAR_FIELD: f64 = 9.0;
/// The rows or planes that a thread sums at a time. The number is fixed, so that the sums do not depend on the threads.
const LAYERS: usize = 8;

/// Sums over the cells for one component along one axis.
#[derive(Clone, Copy, Default)]
pub struct Roughness {
    pub square: f64,
    pub second_difference_square: f64,
    pub fourth_difference_square: f64,
    pub fourth_difference: f64,
    pub roughest: [usize; 3],
}

impl Roughness {
    /// Of `scale` times a variable, outside the PMLs and near fields, and clear of cells whose field is held at zero.
    pub fn of(setup: &Setup, fields: &State, variable: usize, axis: usize, scale: f64) -> Roughness {
        let shape = setup.grid.shape();
        let mut centres = common(&setup.part.cells, &[0, 1, 2].map(|along| setup.inside(along)));
        centres[axis] = centres[axis].start.max(2)..centres[axis].end.min(shape[axis].saturating_sub(2));
        let last = if shape[2] > 1 { 2 } else { 1 };
        let slab = |first: usize| {
            let mut cells = centres.clone();
            cells[last] = first..cells[last].end.min(first + LAYERS);
            Roughness::within(setup, fields, variable, axis, scale, &cells)
        };
        let slabs: Vec<Roughness> = match setup.workers() {
            1 => centres[last].clone().step_by(LAYERS).map(slab).collect(),
            workers => setup
                .hardware
                .enter(workers, || centres[last].clone().into_par_iter().step_by(LAYERS).map(slab).collect()),
        };
        let found = slabs.into_iter().fold(Roughness::default(), |sum, next| Roughness {
            square: sum.square + next.square,
            second_difference_square: sum.second_difference_square + next.second_difference_square,
            fourth_difference_square: sum.fourth_difference_square + next.fourth_difference_square,
            ..if next.fourth_difference > sum.fourth_difference { next } else { sum }
        });
        let (mut sums, [x, y, z]) = (
            [found.square, found.second_difference_square, found.fourth_difference_square],
            found.roughest.map(|index| index as f64),
        );
        setup.part.sum(&mut sums);
        let [fourth_difference, roughest @ ..] =
            setup.part.first([found.fourth_difference, x, y, z], |&[fourth, x, y, z]| (-fourth, z, y, x));
        Roughness {
            square: sums[0],
            second_difference_square: sums[1],
            fourth_difference_square: sums[2],
            fourth_difference,
            roughest: roughest.map(|index| index as usize),
        }
    }

    fn within(setup: &Setup, fields: &State, variable: usize, axis: usize, scale: f64, centres: &Cells) -> Roughness {
        let mut found = Roughness::default();
        let near = |source: &Source, along: usize, cell: usize| {
            source.planes[along].is_none_or(|position| {
                (setup.grid.axes()[along].centre(cell) - position).abs() < NEAR_FIELD * setup.grid.axes()[along].step()
            })
        };
        let metal =
            !setup.medium.conductor.is_zero() || (setup.discretisation.is_lossless && !setup.medium.is_wholly_linear());
        for mut row in rows_of(centres) {
            let passes =
                |source: &&Source| source.planes != [None; 3] && near(source, 1, row[1]) && near(source, 2, row[2]);
            let sources: Vec<&Source> = setup.sources.iter().filter(passes).collect();
            let values = [0, 1, 2, 3, 4].map(|shift| {
                let mut cell = row;
                cell[axis] = cell[axis] + shift - 2;
                &fields.row_from(variable, cell, PAD + cell[0])[..centres[0].len()]
            });
            let left_out = |offset: usize| {
                // The fields are exactly zero inside a conductor, and jump at its surface.
                (metal && values.iter().any(|values| values[offset] == 0.0))
                    || sources.iter().any(|source| near(source, 0, centres[0].start + offset))
            };
            let (mut start, len) = (0, centres[0].len());
            while start < len {
                let end =
                    if metal || !sources.is_empty() { (start..len).find(|&offset| left_out(offset)) } else { None };
                let end = end.unwrap_or(len);
                row[0] = centres[0].start + start;
                dispatch!(setup.hardware.isa, |_simd| found.add(values.map(|values| &values[start..end]), scale, row));
                start = end + 1;
            }
        }
        found
    }

    /// A run of cells from `first` on, between its two neighbours on each side.
    #[inline(always)]
    fn add(&mut self, rows: [&[f64]; 5], scale: f64, first: [usize; 3]) {
        let differences = |[a, b, c, d, e]: [f64; 5]| {
            let (middle, second) = (scale * c, scale * (b + d - 2.0 * c));
            [middle, second, (scale * (a + e) - 2.0 * middle - 4.0 * second).abs()]
        };
        // A sum for each lane, whatever the instruction set.
        let [mut squares, mut seconds, mut fourth_squares, mut fourths] = [[0.0; WIDTH]; 4];
        let mut take = |lane: usize, values: [f64; 5]| {
            let [middle, second, fourth] = differences(values);
            squares[lane] += middle * middle;
            seconds[lane] += second * second;
            fourth_squares[lane] += fourth * fourth;
            fourths[lane] = if fourth > fourths[lane] { fourth } else { fourths[lane] };
        };
        let [a, b, c, d, e] = rows.map(|row| row.as_chunks::<WIDTH>().0);
        for ((((a, b), c), d), e) in a.iter().zip(b).zip(c).zip(d).zip(e) {
            (0..WIDTH).for_each(|lane| take(lane, [a[lane], b[lane], c[lane], d[lane], e[lane]]));
        }
        let at = |offset: usize| rows.map(|row| row[offset]);
        (a.len() * WIDTH..rows[0].len()).for_each(|offset| take(0, at(offset)));
        self.square += squares.iter().sum::<f64>();
        self.second_difference_square += seconds.iter().sum::<f64>();
        self.fourth_difference_square += fourth_squares.iter().sum::<f64>();
        let fourth = fourths.into_iter().fold(0.0, f64::max);
        if fourth > self.fourth_difference {
            let offset = (0..rows[0].len()).position(|offset| differences(at(offset))[2] == fourth).unwrap_or(0);
            (self.fourth_difference, self.roughest) = (fourth, [first[0] + offset, first[1], first[2]]);
        }
    }
}
