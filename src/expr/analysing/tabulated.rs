//! Finds the tables of measured data in a formula.

use crate::expr::{External, Node, Op};

impl<'g> Node<'g> {
    /// If this node reads a table with such an axis: its argument there, and the ends of the data.
    pub fn tabulated_range(self, axis: usize) -> Option<(Node<'g>, [f64; 2])> {
        let Op::Call(external, arguments) = self.op() else { return None };
        let External::Spline(spline, _) = self.graph.external(external) else { return None };
        (axis < spline.dimensions()).then(|| (self.graph.node(arguments[axis]), spline.range(axis)))
    }
}
