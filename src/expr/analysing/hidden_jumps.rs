//! Jumps that no condition shows: at the poles of a tangent or a quotient, and at the cut of `atan2`.
//!
//! Steps and cut cells find jumps by a formula's conditions. So where a formula does jump in such a place, it
//! gets a factor that is always 1, and whose condition switches there. `sin(u)/u` and `cos(atan2(y, x))` stay as they are.

use crate::expr::{Binary, Crossings, Deps, Formula, Graph, Interval, Node, Op, Point, Unary};

/// Lines along each variable on which a level's zeros are sought, and the zeros taken from each.
const LINES: usize = 6;
const ZEROS: usize = 3;
/// The times that are searched, in units of the region's own.
const HORIZONS: [f64; 4] = [1.0, 1e2, 1e4, 1e6];
/// The two sides of a zero are compared where the level is these shares of its usual size.
const DISTANCES: [f64; 2] = [1e-5, 1e-3];

/// The formulas at whose zeros an operation may jump.
fn levels(graph: &Graph, op: Op) -> Vec<Node<'_>> {
    let levels = match op {
        Op::Unary(Unary::Tan, angle) => vec![graph.node(angle).apply(Unary::Cos)],
        Op::Binary(Binary::Atan2, y, _) => vec![graph.node(y)],
        Op::Binary(Binary::Div, _, divisor) => factors(graph.node(divisor)),
        Op::Binary(Binary::Pow, base, power) if graph.node(power).value().is_some_and(|power| power < 0.0) => {
            factors(graph.node(base))
        }
        _ => Vec::new(),
    };
    levels.into_iter().filter(|level| level.deps() != Deps::NONE && !level.deps().meets(Deps::INPUT)).collect()
}

/// Parts of a formula that change sign where it vanishes.
fn factors(node: Node) -> Vec<Node> {
    let of = |id| factors(node.graph.node(id));
    match node.op() {
        Op::Unary(Unary::Neg | Unary::Abs | Unary::Square | Unary::Sqrt | Unary::Cbrt, inner)
        | Op::Binary(Binary::Div | Binary::Pow, inner, _) => of(inner),
        Op::Binary(Binary::Mul, a, b) => [of(a), of(b)].concat(),
        _ => vec![node],
    }
}

/// 1, with conditions that switch where `level` leaves zero on either side.
fn marker(level: Node) -> Node {
    let [zero, one] = [0.0, 1.0].map(|value| level.graph.constant(value));
    level.less(zero).select(-one, zero.less(level).select(one, -one)).square()
}

impl Formula {
    /// The same values, with a condition at each jump within `region`, or at a later time.
    pub fn with_jumps_shown(&self, region: [Interval; 5]) -> Formula {
        let graph = &Graph::default();
        let root = graph.import(self);
        let (formula, mut bounds) = (root.formula(), Vec::new());
        formula.bound(&lasting(region, HORIZONS[3]), &mut bounds);
        let jumping = |(index, part): (usize, Node)| -> Vec<bool> {
            let regular = matches!(formula.ops[index], Op::Binary(Binary::Div, _, divisor) if !bounds[divisor.index()].contains(0.0));
            let jumps = |level| sides_of_zeros(level, region).iter().any(|sides| formula.jumps_from(index, sides));
            if regular { Vec::new() } else { levels(graph, part.op()).into_iter().map(jumps).collect() }
        };
        let found: Vec<Vec<bool>> = root.parts().enumerate().map(jumping).collect();
        if !found.iter().flatten().any(|&jumps| jumps) {
            return self.clone();
        }
        let mut found = found.into_iter();
        let marked = root.rewrite(|op| {
            let own = found.next().filter(|own| own.contains(&true))?;
            let shown = levels(graph, op).into_iter().zip(own).filter(|(_, jumps)| *jumps);
            Some(shown.fold(graph.add(op), |node, (level, _)| node * marker(level)))
        });
        marked.formula()
    }

    /// Whether a jump of node `origin` may reach the output, given points near and less near on both sides of it.
    /// A branch that is not taken here, or a factor that is zero here, is no cure: it may lie elsewhere.
    fn jumps_from(&self, origin: usize, sides: &[[Point; 2]; 2]) -> bool {
        let [near, far] = sides.map(|pair| {
            pair.map(|point| {
                let mut values = Vec::new();
                self.evaluate(&point, &mut values);
                values
            })
        });
        // The gap of a continuous node shrinks with the distance.
        let leaps = |index: usize| {
            let [gap, wider] = [&near, &far].map(|[before, after]| (after[index] - before[index]).abs());
            gap > 0.3 * wider && gap > 1e-4 * near[0][index].abs()
        };
        let mut reached = vec![false; self.ops.len()];
        reached[origin] = leaps(origin);
        for (index, &op) in self.ops.iter().enumerate().skip(origin + 1) {
            let (mut fed, mut seen, mut masked) = (false, true, false);
            op.for_operands(|id| {
                fed |= reached[id.index()];
                seen &= !reached[id.index()] || leaps(id.index());
                masked |= near[0][id.index()] == 0.0;
            });
            let can_cure = matches!(
                op,
                Op::Unary(Unary::Sin | Unary::Cos | Unary::Tan | Unary::Abs | Unary::Square | Unary::Cosh, _)
                    | Op::Binary(Binary::Mul | Binary::Div | Binary::Pow, ..)
            );
            let is_cured = || can_cure && seen && !masked && !leaps(index);
            reached[index] = fed && !is_cured();
        }
        reached[self.outputs[0].index()]
    }
}

fn lasting(mut region: [Interval; 5], factor: f64) -> [Interval; 5] {
    region[3].high = region[3].low + factor * (region[3].high - region[3].low);
    region
}

/// For some zeros of a level, the points on both sides at each of [`DISTANCES`].
fn sides_of_zeros(level: Node, region: [Interval; 5]) -> Vec<[[Point; 2]; 2]> {
    let scattered = |index: usize| -> Point {
        std::array::from_fn(|slot| {
            let share = (0.31 + index as f64 * [2.0_f64, 3.0, 5.0, 7.0, 11.0][slot].sqrt()).fract();
            region[slot].low + share * (region[slot].high - region[slot].low)
        })
    };
    let (values, sign) = (level.formula(), level.less(level.graph.constant(0.0)).formula());
    let usual = (0..4 * LINES).map(|index| values.at(&scattered(index)).abs()).fold(0.0, f64::max);
    let slots = level.deps().axes().chain(level.deps().meets(Deps::TIME).then_some(3));
    let (mut search, mut found) = (Crossings::default(), Vec::new());
    for (slot, point) in slots.flat_map(|slot| (0..LINES).map(move |line| (slot, scattered(line)))) {
        let moved = |position: f64| std::array::from_fn(|other| if other == slot { position } else { point[other] });
        let (mut from, grain) = (region[slot].low, 1e-13 * (region[slot].high - region[slot].low));
        for _ in 0..ZEROS {
            let until = |horizon| lasting(region, horizon)[slot].high;
            let mut ranges =
                HORIZONS.map(|horizon| [from, until(horizon)]).into_iter().filter(|range| range[0] < range[1]);
            let Some(zero) = ranges.find_map(|range| search.first(&sign, point, slot, range, grain, 40)) else { break };
            let nudge = 1e4 * grain.max(zero.after - zero.before);
            let slope = values.at(&moved(zero.after + nudge)).abs() / nudge;
            let distances = DISTANCES.map(|share| (share * usual / slope).min(1e13 * share * grain));
            found.push(distances.map(|distance| [moved(zero.before - distance), moved(zero.after + distance)]));
            from = zero.after + nudge;
        }
    }
    found
}
