//! Where the conditions of a formula switch along a line in space or time.

use crate::expr::{Formula, Interval, Op, Point, Unary};

/// Two close positions with a switch between them.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub before: f64,
    pub after: f64,
    /// The position of the switch in the formula.
    pub(in crate::expr) switch: usize,
}

/// A search along one variable, with its working memory.
#[derive(Clone, Default)]
pub struct Crossings {
    start: Vec<f64>,
    end: Vec<f64>,
    bounds: Vec<Interval>,
    pending: Vec<[f64; 2]>,
}

impl Crossings {
    /// The first crossing as the variable in `slot` of `point` runs over `range`, found to `tolerance`.
    ///
    /// A condition can switch on and off again between two positions that agree. Interval bounds
    /// tell where that may happen, and such stretches are halved, `splits` times at most.
    pub fn first(
        &mut self,
        formula: &Formula,
        point: Point,
        slot: usize,
        range: [f64; 2],
        tolerance: f64,
        mut splits: usize,
    ) -> Option<Crossing> {
        let at = |position: f64| {
            let mut moved = point;
            moved[slot] = position;
            moved
        };
        let mut found = None;
        self.pending.clear();
        self.pending.push(range);
        while let Some([from, to]) = self.pending.pop() {
            let mut region = point.map(Interval::at);
            region[slot] = Interval::new(from, to);
            formula.bound(&region, &mut self.bounds);
            if formula.switches().all(|index| self.bounds[index].is_point()) {
                continue;
            }
            formula.evaluate(&at(from), &mut self.start);
            formula.evaluate(&at(to), &mut self.end);
            let differs = |&index: &usize| (self.start[index] - self.end[index]).abs() > 0.0;
            if let Some(switch) = formula.switches().find(differs) {
                // Only an earlier crossing can beat this one.
                let crossing = self.locate(formula, switch, at, [from, to], tolerance);
                found = Some(crossing);
                self.pending.clear();
                self.pending.extend((from < crossing.before).then_some([from, crossing.before]));
            } else if splits > 0 && to - from > tolerance {
                splits -= 1;
                let middle = 0.5 * (from + to);
                self.pending.extend([[middle, to], [from, middle]]);
            }
        }
        found
    }

    /// Closes in on a place where `switch` leaves the value that it has in `self.start`.
    fn locate(
        &mut self,
        formula: &Formula,
        switch: usize,
        at: impl Fn(f64) -> Point,
        range: [f64; 2],
        tolerance: f64,
    ) -> Crossing {
        let [mut before, mut after] = range;
        let (initial, rising) = (self.start[switch], self.end[switch] > self.start[switch]);
        let threshold = match formula.ops[switch] {
            Op::Unary(function, _) => step_edge(function, initial, rising),
            _ => 0.0,
        };
        let mut levels = [&self.start, &self.end].map(|values| level(formula, switch, values) - threshold);
        let (mut round, mut last_side) = (0, None);
        while after - before > tolerance {
            // The Illinois secant rule, with a halving now and then for levels that are not smooth.
            // Kept just inside the bracket, its last step closes that at once.
            let secant = before + (after - before) * levels[0] / (levels[0] - levels[1]);
            let margin = 0.4 * tolerance;
            let mut trial = secant.max(before + margin).min(after - margin);
            if (round > 8 && round % 2 == 1) || !(before < trial && trial < after) {
                trial = 0.5 * (before + after);
            }
            if trial <= before || trial >= after {
                break;
            }
            formula.evaluate(&at(trial), &mut self.end);
            let side = usize::from(self.end[switch] != initial);
            *(if side == 0 { &mut before } else { &mut after }) = trial;
            levels[side] = level(formula, switch, &self.end) - threshold;
            levels[1 - side] *= if last_side.replace(side) == Some(side) { 0.5 } else { 1.0 };
            round += 1;
        }
        Crossing { before, after, switch }
    }
}

/// The continuous quantity that a switch reads, given the values of all nodes.
pub(in crate::expr) fn level(formula: &Formula, switch: usize, values: &[f64]) -> f64 {
    match formula.ops[switch] {
        Op::Binary(_, a, b) => values[a.index()] - values[b.index()],
        Op::Unary(_, a) => values[a.index()],
        _ => 0.0,
    }
}

/// The argument at which a rounding function leaves `value`, going up or down.
fn step_edge(function: Unary, value: f64, rising: bool) -> f64 {
    let (below, above) = match function {
        Unary::Round => (0.5, 0.5),
        Unary::Ceil => (1.0, 0.0),
        Unary::Trunc => (f64::from(value <= 0.0), f64::from(value >= 0.0)),
        _ => (0.0, 1.0),
    };
    if rising { value + above } else { value - below }
}
