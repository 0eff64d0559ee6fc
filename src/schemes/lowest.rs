//! Finds where formulas are least, in one fixed order whatever the number of threads and ranks.

use super::setup::Setup;
use super::storage::State;
use crate::expr::Node;
use crate::simd::extremes;

/// The cell and value at which an output is least, or first not finite.
#[derive(Clone, Copy)]
pub struct Lowest {
    pub cell: [usize; 3],
    pub value: f64,
}

impl Lowest {
    pub fn is_positive(&self) -> bool {
        self.value > 0.0 && self.value.is_finite()
    }
}

pub fn lowest(setup: &Setup, state: &State, outputs: &[Node], t: f64) -> Vec<Lowest> {
    let mut found = vec![Lowest { cell: [0; 3], value: f64::MAX }; outputs.len()];
    setup.visit(state, outputs, &setup.centres(), t, |output, [x, y, z], values| {
        let [least, _] = extremes(setup.hardware.isa, values);
        if found[output].value.is_finite() && (least.is_nan() || least < found[output].value) {
            let offset = values.iter().position(|&value| !value.is_finite() || value == least).unwrap_or(0);
            found[output] = Lowest { cell: [x + offset, y, z], value: values[offset] };
        }
    });
    let across_ranks = |Lowest { cell: [x, y, z], value }| {
        let order =
            |&[value, x, y, z]: &[f64; 4]| (value.is_finite(), if value.is_finite() { value } else { 0.0 }, z, y, x);
        let [value, cell @ ..] = setup.part.first([value, x as f64, y as f64, z as f64], order);
        Lowest { cell: cell.map(|index| index as usize), value }
    };
    found.into_iter().map(across_ranks).collect()
}
