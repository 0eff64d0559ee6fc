//! What monitors ask of a scheme: its fields at the cell centres.

use super::curl::Crew;
use super::setup::Setup;
use super::storage::{Region, State};
use crate::expr::{Graph, Node};
use crate::physics::Quantity;

pub struct Wanted<'a> {
    pub quantities: &'a [Quantity],
    /// Whether those variables are wanted too that no quantity reads.
    pub all_variables: bool,
    pub region: Region,
}

pub trait Centring: Send {
    /// One of the wanted quantities, from the variables of the centred state.
    fn node<'g>(&self, setup: &Setup, graph: &'g Graph, quantity: Quantity) -> Node<'g> {
        quantity.of(&setup.local(graph, setup.centred_form()), setup)
    }

    /// The state at the centres, with the unknowns of [`Setup::centred_form`]; `None` if it lies there already.
    fn centre(&mut self, _setup: &Setup, _crew: &mut dyn Crew, _state: &State, _t: f64) -> Option<&mut State> {
        None
    }
}
