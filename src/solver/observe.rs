//! Quantities at the cell centres, computed from the state on request.

use std::borrow::Cow;

use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use super::response::{Sampling, dot};
use super::setup::Setup;
use super::state::State;
use super::{Solver, yee};
use crate::expr::{Graph, Node};
use crate::model::{Component, Form, Method, Side};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// A component of E or H.
    Field(Component),
    /// A component of D or B.
    Flux(Component),
    /// ε or μ for weak fields, as written, at the cell's centre.
    Material(Side),
    /// √(εμ).
    Index,
    /// √(|E|² + |H|²), the paper's I.
    Magnitude,
    /// ∫E·dD + ∫H·dB.
    EnergyDensity,
}

/// The state at the cell centres, and the form whose unknowns it holds.
pub fn centred<'a>(setup: &Setup, state: &'a State, t: f64) -> (Cow<'a, State>, Form) {
    match setup.settings.method {
        Method::Wave => (Cow::Borrowed(state), setup.settings.form),
        Method::Fdtd => (Cow::Owned(yee::centred_fields(setup, state, t)), Form::Nonconservative),
    }
}

impl Quantity {
    fn node<'g>(self, graph: &'g Graph, setup: &Setup, form: Form) -> Node<'g> {
        let local = setup.local(graph, form);
        let material = |side| setup.response(graph, side, Sampling::Point).linear;
        match self {
            Quantity::Field(Component { side, axis }) => local.fields[side as usize][axis],
            Quantity::Flux(Component { side, axis }) => local.fluxes[side as usize][axis],
            Quantity::Material(side) => material(side),
            Quantity::Index => (material(Side::Electric) * material(Side::Magnetic)).sqrt(),
            Quantity::Magnitude => graph.sum(local.fields.map(|field| dot(field, field))).sqrt(),
            Quantity::EnergyDensity => graph.sum([0, 1].map(|side| local.responses[side].energy(local.fields[side]))),
        }
    }
}

impl Solver {
    fn visit(&self, quantity: Quantity, mut take: impl FnMut(&[f64])) {
        let (graph, setup) = (&Graph::default(), &self.setup);
        let (state, form) = centred(setup, &self.state, self.t);
        state.visit(
            graph,
            &[quantity.node(graph, setup, form)],
            &setup.centres(),
            self.t,
            setup.hardware.isa,
            |_, _, values| take(values),
        );
    }

    /// A quantity in every cell, indexed by x, y and z.
    pub fn sample(&self, quantity: Quantity) -> ArrayD<f64> {
        let mut values = Vec::with_capacity(self.grid().cells());
        self.visit(quantity, |run| values.extend_from_slice(run));
        let shape = IxDyn(&self.grid().shape()[..self.grid().dimensions()]);
        ArrayD::from_shape_vec(shape.f(), values).expect("a visit covers each cell once")
    }

    pub fn energy(&self) -> f64 {
        let mut sum = 0.0;
        self.visit(Quantity::EnergyDensity, |run| sum += run.iter().sum::<f64>());
        self.grid().axes().iter().fold(sum, |sum, axis| sum * axis.step())
    }
}
