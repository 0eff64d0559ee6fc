//! From D and B to E and H, and back.

use super::setup::Setup;
use super::storage::State;
use crate::expr::{Graph, Node};
use crate::model::Form;

/// A cell-centred state with the unknowns of another form, and no field inside conductors.
pub fn convert(setup: &Setup, state: &State, from: Form, to: Form, t: f64) -> State {
    let mut result = State::zeros(state.layout);
    convert_into(setup, state, [from, to], t, &mut result);
    result
}

pub fn convert_into(setup: &Setup, state: &State, [from, to]: [Form; 2], t: f64, result: &mut State) {
    let (graph, lattice) = (&Graph::default(), setup.centres());
    let local = setup.local(graph, from);
    let components = setup
        .pick(if to == Form::Conservative { local.fluxes } else { local.fields })
        .into_iter()
        .map(|part| setup.outside_conductors(part));
    let outputs: Vec<Node> =
        components.chain((setup.components.len()..setup.variables()).map(|variable| graph.input(variable))).collect();
    setup.visit(state, &outputs, &lattice, t, |variable, first, values| result.put(variable, first, values));
    (0..outputs.len()).for_each(|variable| result.pad(variable, &lattice[0]));
}

/// Removes the fields at the points that lie inside conductors.
pub fn clear_points_inside(setup: &Setup, state: &State) -> State {
    let (graph, mut result) = (&Graph::default(), state.clone());
    for variable in (0..setup.components.len()).filter(|_| !setup.medium.conductor.is_zero()) {
        let (outside, lattice) = (setup.outside_conductors(graph.input(variable)), setup.lattice_of(variable));
        setup.visit(state, &[outside], &lattice, 0.0, |_, first, values| result.put(variable, first, values));
        result.pad(variable, &lattice[0]);
    }
    result
}
