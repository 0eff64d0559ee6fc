//! A law as the part that each component has alone, and the part that needs the others.
//!
//! With η = ∂E/∂D for weak fields, each component's D is scaled by sᵢ = √ηᵢᵢ and interpolated (I) to a common point:
//! E = s (u + Iᵀ v), where u = s D, and v = E(Iu/s)/s − Iu there. Interpolation amplifies no wave, so the operator is
//! symmetric and positive whenever the law is, at any contrast.

use crate::expr::{Graph, Node};
use crate::model::Side;
use crate::physics::{Response, Sampling, Vector};
use crate::schemes::setup::Setup;

pub struct Split<'g> {
    pub response: Response<'g>,
    /// η.
    pub compliance: [Vector<'g>; 3],
}

impl<'g> Split<'g> {
    pub fn new(setup: &Setup, graph: &'g Graph, side: Side) -> Split<'g> {
        let response = setup.response(graph, side, Sampling::Cell);
        let unit = |axis: usize| [0, 1, 2].map(|other| graph.constant(f64::from(other == axis)));
        Split { response, compliance: [0, 1, 2].map(|axis| response.weak().field(unit(axis))) }
    }

    pub fn is_coupled(&self, axis: usize) -> bool {
        let couples = |other: usize| !(self.response.is_linear() && self.compliance[axis][other].is(0.0));
        self.response.active[axis] && (0..3).any(|other| other != axis && self.response.active[other] && couples(other))
    }

    pub fn scale(&self, axis: usize) -> Node<'g> {
        self.compliance[axis][axis].sqrt()
    }

    /// ηᵢⱼ/(sᵢsⱼ), by which a linear law makes vᵢ from Iuⱼ.
    pub fn joint(&self, i: usize, j: usize) -> Node<'g> {
        self.compliance[i.min(j)][i.max(j)] * (self.scale(i).recip() * self.scale(j).recip())
    }

    /// v from Iu; and 1/κ, if that depends on the field.
    pub fn shared(&self, scaled: Vector<'g>) -> (Vector<'g>, Option<Node<'g>>) {
        let (graph, inverse) = (scaled[0].graph, [0, 1, 2].map(|axis| self.scale(axis).recip()));
        if self.response.is_linear() {
            let term = |i: usize, j: usize| self.joint(i, j) * scaled[j];
            return ([0, 1, 2].map(|i| graph.sum((0..3).filter(|&j| j != i).map(|j| term(i, j)))), None);
        }
        let field = self.response.field([0, 1, 2].map(|axis| scaled[axis] * inverse[axis]));
        ([0, 1, 2].map(|axis| field[axis] * inverse[axis] - scaled[axis]), Some(self.response.stiffness(field).recip()))
    }
}
