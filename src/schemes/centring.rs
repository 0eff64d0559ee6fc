//! What monitors ask of a scheme: its fields at the cell centres.

use super::curl::Crew;
use super::setup::Setup;
use super::storage::{Region, State};
use crate::expr::{Graph, Node, Reuse};
use crate::physics::Quantity;

pub struct Wanted<'a> {
    pub quantities: &'a [Quantity],
    /// Whether those variables are wanted too that no quantity reads.
    pub all_variables: bool,
    pub region: Region,
    /// Whether they are wanted after every step.
    pub is_repeated: bool,
}

impl Wanted<'_> {
    /// Tables of the medium cover the whole grid, so they pay only if the region is no tiny part of it.
    pub fn reuse(&self, setup: &Setup) -> Reuse {
        let points = self.region.widened(&setup.grid, 12).points();
        if self.is_repeated && 32 * points > setup.grid.cells() { Reuse::Often } else { Reuse::Once }
    }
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
