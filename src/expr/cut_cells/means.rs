//! What [`Op::Cut`] nodes are near surfaces, by the rule that a search has found there.

use super::rule::{Rule, Term};
use crate::expr::{CutQuantity, Node, Op, PointSampler, Var};
use crate::simd::Isa;

/// Bounds the weight 1/|1 − v²n²| of a side in which light has the front's own speed.
const LUMINAL: f64 = 0.02;
/// No mean falls below this share of the least of its sides.
const FLOOR: f64 = 0.3;
/// Beside a flat surface the kernel without moments undershoots by a twentieth of the step, which the floor allows up
/// to this step over the least value. Beyond it the kernel fades into the positive one, all across the surface alike.
const FULL_CONTRAST: f64 = 12.5;
/// The outputs before the integrands: those of `Sides`.
const SIDES: usize = 3;

#[derive(Clone)]
pub(super) struct Means {
    /// Each with its output, if it is a mean.
    quantities: Vec<(CutQuantity, usize)>,
    integrands: PointSampler,
    outputs: usize,
    /// Whether one point serves for all of a side, and whether an integrand reads the normal.
    is_uniform: bool,
    is_oriented: bool,
    /// The outputs at each point.
    samples: Vec<f64>,
    normals: Vec<[f64; 3]>,
    /// Of one cell's terms: the positive and the sharp one.
    weights: Vec<[f64; 2]>,
}

impl Means {
    /// The nodes share their `sides`.
    pub fn new(nodes: &[Node], sides: [Node; SIDES], isa: Isa) -> Means {
        let (graph, mut quantities, mut integrands) = (nodes[0].graph, Vec::new(), sides.to_vec());
        for node in nodes {
            let Op::Cut { quantity, integrand, .. } = node.op() else { continue };
            quantities.push((quantity, integrands.len()));
            integrands.extend(
                (!matches!(quantity, CutQuantity::Normal(_) | CutQuantity::Near(_))).then(|| graph.node(integrand)),
            );
        }
        let is_normal = |id| matches!(graph.node(id).op(), Op::Var(Var::Normal(_)));
        Means {
            quantities,
            is_oriented: graph.reachable(&integrands).into_iter().any(is_normal),
            is_uniform: graph.extract(&integrands).is_uniform_between_jumps(),
            integrands: PointSampler::new(graph, &integrands, isa),
            outputs: integrands.len(),
            samples: Vec::new(),
            normals: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Leaves in `values`, for each cell, that of each node.
    pub fn find(&mut self, rule: &Rule, t: f64, values: &mut Vec<f64>) {
        let by_sides = self.is_uniform && !self.is_oriented && !rule.sides.is_empty();
        self.sample(rule, if by_sides { &rule.sides } else { &rule.points }, t);
        let Means { quantities, outputs, samples, weights, .. } = self;
        values.clear();
        let mut first = 0;
        for cell in &rule.cells {
            let terms = &rule.terms[first..cell.end];
            let at =
                |term: usize| &samples[*outputs * if by_sides { terms[term].like as usize } else { first + term }..];
            let (mut speed, mut share) = (f64::NAN, 0.0);
            for &(quantity, output) in quantities.iter() {
                let wanted = if quantity == CutQuantity::Mean { cell.speed } else { 0.0 };
                values.push(match quantity {
                    CutQuantity::Normal(axis) => cell.normal[axis],
                    CutQuantity::Near(_) => 1.0,
                    CutQuantity::Mean | CutQuantity::PlainMean | CutQuantity::CellMean => {
                        if std::mem::replace(&mut speed, wanted) != wanted {
                            weigh(terms, speed, at, weights);
                            share = if rule.sides.is_empty() { 0.0 } else { sharp_share(weights, at) };
                        }
                        let blended = weights.iter().map(|[positive, sharp]| positive + share * (sharp - positive));
                        blended
                            .enumerate()
                            .filter(|own| own.1 != 0.0)
                            .map(|(term, weight)| weight * at(term)[output])
                            .sum()
                    }
                });
            }
            first = cell.end;
        }
    }

    fn sample(&mut self, rule: &Rule, points: &[[f64; 3]], t: f64) {
        let Means { integrands, outputs, samples, normals, .. } = self;
        normals.clear();
        rule.cells.iter().filter(|_| self.is_oriented).for_each(|cell| normals.resize(cell.end, cell.normal));
        samples.resize(points.len() * *outputs, 0.0);
        integrands
            .sample_facing(t, 0.0, points, normals, |point, output, value| samples[point * *outputs + output] = value);
    }
}

/// The two kinds of weight of a cell's terms, each kind summing to 1.
#[inline]
fn weigh<'a>(terms: &[Term], speed: f64, at: impl Fn(usize) -> &'a [f64], weights: &mut Vec<[f64; 2]>) {
    weights.clear();
    weights.extend(terms.iter().enumerate().map(|(index, term)| {
        let motion = if speed == 0.0 { 1.0 } else { (1.0 - speed * speed * at(index)[2]).abs().max(LUMINAL).recip() };
        [term.positive * motion, term.sharp * motion]
    }));
    let [positive, sharp] = weights.iter().fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
    let (scales, is_sound) = ([positive.recip(), sharp.recip()], sharp > FLOOR * positive);
    weights
        .iter_mut()
        .for_each(|own| *own = [own[0] * scales[0], if is_sound { own[1] * scales[1] } else { own[0] * scales[0] }]);
}

/// How much of the kernel without moments a cell can take, if the means of a coefficient and of its inverse are to stay
/// above their floors.
#[inline]
fn sharp_share<'a>(weights: &[[f64; 2]], at: impl Fn(usize) -> &'a [f64]) -> f64 {
    let (mut least, mut greatest, mut bounds) = (f64::INFINITY, 0.0_f64, [[0.0; 2]; 2]);
    for (term, weights) in weights.iter().enumerate() {
        let [low, high] = [at(term)[0], at(term)[1]];
        if low <= 0.0 {
            return 0.0;
        }
        (least, greatest) = (least.min(low), greatest.max(high));
        for (kind, &weight) in weights.iter().enumerate() {
            let [worst, other] = if weight > 0.0 { [low, high] } else { [high, low] };
            bounds[0][kind] += weight * worst;
            bounds[1][kind] += weight / other;
        }
    }
    let allowed = |[positive, sharp]: [f64; 2], floor: f64| {
        if sharp < floor { (positive - floor) / (positive - sharp) } else { 1.0 }
    };
    let by_contrast = (FULL_CONTRAST * least / (greatest - least)).powi(2);
    by_contrast.min(allowed(bounds[0], FLOOR * least)).min(allowed(bounds[1], FLOOR / greatest))
}
