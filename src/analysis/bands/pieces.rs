//! Splits a cell into pieces on which polynomials follow the medium.

use faer::Mat;

use super::local::Local;
use super::repeat::Repeat;
use crate::expr::quadrature::{gauss, lagrange};
use crate::expr::{Binary, Crossings, Node, Op, Unary};
use crate::model::{Outcome, Problem};

const MOST_JUMPS: usize = 1000;
/// Nothing narrower than this share of the cell counts.
const NARROWEST: f64 = 1e-12;
/// A piece is halved if Gauss's rule needs more nodes than this.
const MOST_NODES: usize = 16;

/// The cell that begins at `start`, split at the jumps and kinks of some formulas, as shares of that cell.
pub fn smooth_stretches(formulas: &[Node], repeat: Repeat, start: f64) -> Outcome<Vec<[f64; 2]>> {
    let graph = formulas[0].graph;
    let kinks = formulas.iter().flat_map(|formula| formula.parts()).filter_map(|part| match part.op() {
        Op::Unary(Unary::Abs, a) => Some(graph.node(a).less(graph.constant(0.0))),
        Op::Binary(Binary::Min | Binary::Max, a, b) => Some(graph.node(a).less(graph.node(b))),
        _ => None,
    });
    let watched = graph.extract(&Vec::from_iter(kinks.chain(formulas.iter().copied())));
    let (slot, size) = repeat.span();
    let (mut stretches, mut search, mut from, end) =
        (Vec::new(), Crossings::default(), start * size, (start + 1.0) * size);
    while let Some(crossing) = search.first(&watched, [0.0; 5], slot, [from, end], 1e-15 * end, 400) {
        stretches.push([from, crossing.before]);
        from = crossing.after;
        if stretches.len() > MOST_JUMPS {
            return Err(Problem::new(format!("the medium jumps more than {MOST_JUMPS} times in a period")));
        }
    }
    stretches.push([from, end]);
    let shares = stretches.into_iter().map(|ends| ends.map(|end| end / size - start));
    Ok(shares.filter(|[from, to]| to - from > NARROWEST).collect())
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub from: f64,
    pub width: f64,
    /// Gauss's rule needs this many nodes to integrate the medium over it.
    pub nodes: usize,
}

/// What a wave that is slow in a pattern of this velocity feels of the medium.
fn felt(local: &Local, velocity: f64) -> Vec<f64> {
    let closeness = (1.0 - (velocity * local.index()).powi(2)).recip();
    let of_poles = local.poles.iter().flat_map(|pole| [pole.strength, pole.damping, pole.restoring]);
    let own = [local.constants, local.constants.map(f64::recip), local.conductivities].into_iter().flatten();
    own.chain(of_poles).map(|value| value * closeness).collect()
}

/// Halves the stretches until few nodes serve each piece. `survey` tells how large each coefficient gets.
pub fn smooth_pieces(
    stretches: &[[f64; 2]],
    medium: impl Fn(f64) -> Outcome<Local>,
    survey: &[Local],
    velocity: f64,
) -> Outcome<Vec<Piece>> {
    let mut sizes = vec![0.0_f64; felt(&survey[0], velocity).len()];
    for local in survey {
        sizes.iter_mut().zip(felt(local, velocity)).for_each(|(size, value)| *size = size.max(value.abs()));
    }
    // The weight is lopsided, so that no symmetry makes a poor rule look good.
    let moments = |from: f64, width: f64, nodes: usize, panels: usize| {
        let (mut sums, rule) = (vec![0.0; sizes.len()], gauss(nodes));
        for (panel, (node, weight)) in (0..panels).flat_map(|panel| rule.iter().map(move |entry| (panel, entry))) {
            let share = (panel as f64 + 0.5 + node) / panels as f64;
            let (values, weight) = (felt(&medium(from + share * width)?, velocity), weight * width / panels as f64);
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * (0.3 + share) * value);
        }
        Outcome::Ok(sums)
    };
    let (mut pieces, mut pending) =
        (Vec::new(), Vec::from_iter(stretches.iter().rev().map(|[from, to]| (*from, to - from))));
    'pieces: while let Some((from, width)) = pending.pop() {
        let exact = moments(from, width, MOST_NODES, 2 + (64.0 * width) as usize)?;
        for nodes in 1..=MOST_NODES {
            let mut errors =
                moments(from, width, nodes, 1)?.into_iter().zip(&exact).map(|(sum, exact)| (sum - exact).abs());
            if width < 100.0 * NARROWEST
                || sizes.iter().all(|size| errors.next().is_some_and(|error| error <= 1e-9 * size))
            {
                pieces.push(Piece { from, width, nodes });
                continue 'pieces;
            }
        }
        if pieces.len() > 2 * MOST_JUMPS {
            return Err(Problem::new("the medium varies too finely within its cell for a band diagram"));
        }
        pending.extend([(from + 0.5 * width, 0.5 * width), (from, 0.5 * width)]);
    }
    Ok(pieces)
}

/// Row i has the weights of a polynomial's values at `nodes` in its integral from 0 to node i.
pub fn integration_matrix(nodes: &[f64]) -> Mat<f64> {
    let rule = gauss(nodes.len() / 2 + 1);
    Mat::from_fn(nodes.len(), nodes.len(), |end, own| {
        rule.iter().map(|(node, weight)| nodes[end] * weight * lagrange(nodes, own, nodes[end] * (node + 0.5))).sum()
    })
}
