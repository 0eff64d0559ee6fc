//! Brings a state to the cell centres, wherever its scheme keeps it.

use super::parallel::Workforce;
use crate::expr::{Graph, Node};
use crate::physics::Quantity;
use crate::schemes::{Centring, Crew, Region, Setup, State, Wanted, centring, on_points};

/// A region of fewer points is centred by one thread.
const FEW_POINTS: usize = 20_000;

pub struct Observer {
    crew: Workforce,
    centring: Box<dyn Centring>,
}

impl Observer {
    pub fn new(setup: &Setup, wanted: &Wanted) -> Observer {
        let crew = Workforce::new(setup, if wanted.region.points() < FEW_POINTS { 1 } else { setup.workers() });
        Observer { centring: centring(setup, &crew, wanted), crew }
    }

    /// For the fields on the whole grid.
    pub fn of_fields(setup: &Setup, all_variables: bool) -> Observer {
        Observer::new(
            setup,
            &Wanted { quantities: &[], all_variables, region: Region::everywhere(&setup.layout()), is_repeated: false },
        )
    }

    /// See [`Centring::node`].
    pub fn node<'g>(&self, setup: &Setup, graph: &'g Graph, quantity: Quantity) -> Node<'g> {
        self.centring.node(setup, graph, quantity)
    }

    /// See [`Centring::centre`].
    pub fn moved(&mut self, setup: &Setup, state: &State, t: f64) -> Option<&mut State> {
        let Observer { crew, centring } = self;
        setup.hardware.enter(Crew::members(crew), || centring.centre(setup, crew, state, t))
    }

    pub fn centred<'a>(&'a mut self, setup: &Setup, state: &'a State, t: f64) -> &'a State {
        self.moved(setup, state, t).map_or(state, |moved| moved)
    }
}

/// See [`on_points`].
pub fn unknowns_on<'a>(setup: &Setup, state: &'a State, to: [bool; 3]) -> std::borrow::Cow<'a, State> {
    on_points(setup, &mut Workforce::new(setup, 1), state, to)
}
