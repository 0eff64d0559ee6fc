//! Symmetric 3×3 algebra on graphs. Entries that are zero fold away, so diagonal cases stay cheap.

use std::f64::consts::TAU;

use crate::expr::{Binary, Node, Unary};

pub type Vector<'g> = [Node<'g>; 3];
pub type Matrix<'g> = [Vector<'g>; 3];

pub fn dot<'g>(a: Vector<'g>, b: Vector<'g>) -> Node<'g> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn times<'g>(matrix: Matrix<'g>, vector: Vector<'g>) -> Vector<'g> {
    matrix.map(|row| dot(row, vector))
}

pub fn matrix<'g>(entry: impl Fn(usize, usize) -> Node<'g>) -> Matrix<'g> {
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i.min(j), i.max(j))))
}

fn is_alone(m: Matrix, axis: usize) -> bool {
    (0..3).all(|other| other == axis || m[axis][other].is(0.0))
}

pub fn inverse(m: Matrix) -> Matrix {
    let cofactor = |i: usize, j: usize| {
        m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3]
            - m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3]
    };
    let over_determinant = dot(m[0], [0, 1, 2].map(|j| cofactor(0, j))).recip();
    matrix(|i, j| if i == j && is_alone(m, i) { m[i][i].recip() } else { cofactor(i, j) * over_determinant })
}

/// The least eigenvalue of the block of the `active` axes, which no entry couples to the others.
pub fn least_eigenvalue(m: Matrix, active: [bool; 3]) -> Option<Node> {
    let (alone, coupled): (Vec<usize>, Vec<usize>) =
        (0..3).filter(|&axis| active[axis]).partition(|&axis| is_alone(m, axis));
    let constant = |value| m[0][0].graph.constant(value);
    let block = match coupled[..] {
        [i, j] => Some((m[i][i] + m[j][j]) * 0.5 - (((m[i][i] - m[j][j]) * 0.5).square() + m[i][j].square()).sqrt()),
        [_, _, _] => {
            // The trigonometric solution of the characteristic cubic.
            let mean = (m[0][0] + m[1][1] + m[2][2]) / 3.0;
            let shifted = matrix(|i, j| m[i][j] / mean - f64::from(i == j));
            let spread = (mean.graph.sum(shifted.map(|row| dot(row, row))) / 6.0 + 1e-60).sqrt();
            let minor = |j: usize| {
                shifted[1][(j + 1) % 3] * shifted[2][(j + 2) % 3] - shifted[1][(j + 2) % 3] * shifted[2][(j + 1) % 3]
            };
            let cosine = dot(shifted[0], [0, 1, 2].map(minor)) / (spread.square() * spread * 2.0);
            // A comparison for the sign would pass for a surface.
            let (size, sign) = (mean.apply(Unary::Abs), mean / mean.apply(Unary::Abs));
            let cosine = (cosine * sign).min(constant(1.0)).combine(Binary::Max, constant(-1.0));
            Some(mean + size * spread * 2.0 * (cosine.apply(Unary::Acos) / 3.0 + TAU / 3.0).apply(Unary::Cos))
        }
        _ => None,
    };
    alone.into_iter().map(|axis| m[axis][axis]).chain(block).reduce(Node::min)
}

/// Multiplies the part of a vector along a unit `normal` by `along`, and the rest by `across`.
pub fn scaling_along<'g>(normal: Vector<'g>, along: Node<'g>, across: Node<'g>) -> Matrix<'g> {
    matrix(|i, j| match i == j {
        _ if along == across => across * f64::from(i == j),
        true if normal[i].is(1.0) => along,
        _ => (along - across) * normal[i] * normal[j] + across * f64::from(i == j),
    })
}

/// a m a.
pub fn between<'g>(a: Matrix<'g>, m: Matrix<'g>) -> Matrix<'g> {
    matrix(|i, j| dot(a[i], times(m, a[j])))
}
