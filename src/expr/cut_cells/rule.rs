//! What a search finds: for each point near a surface, a rule for the mean of any formula that jumps there.

use super::places::Places;

#[derive(Clone, Default)]
pub(super) struct Rule {
    pub cells: Vec<Cell>,
    pub places: Places,
    /// Where the formulas are sampled, cell after cell, and with what weights.
    pub points: Vec<[f64; 3]>,
    pub terms: Vec<Term>,
    /// One point of each side, if the search tells sides apart.
    pub sides: Vec<[f64; 3]>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub normal: [f64; 3],
    /// How fast the jump moves along its normal.
    pub speed: f64,
    /// Where its terms end.
    pub end: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    pub positive: f64,
    /// The weight by the kernel without moments, if there is one.
    pub sharp: f64,
    /// Which of [`Rule::sides`] the point lies on.
    pub like: u32,
}

impl Term {
    pub fn add(&mut self, other: Term) {
        (self.positive, self.sharp) = (self.positive + other.positive, self.sharp + other.sharp);
    }
}

impl Rule {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.places.clear();
        self.points.clear();
        self.terms.clear();
    }
}
