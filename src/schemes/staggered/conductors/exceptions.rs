//! All that the conductors of one medium change, kept for as long as that medium is.

use std::sync::Arc;

use super::lister::{Lister, Purpose};
use super::rows::{Exceptions, Volumes};
use super::sizes::number;
use crate::expr::{Graph, PAD, Span};
use crate::model::{Component, Side};
use crate::schemes::setup::Setup;
use crate::schemes::staggered::split::Split;
use crate::schemes::storage::State;

pub struct Conductors {
    /// By component; and by purpose, component and axis. Both are empty if there is no conductor.
    volumes: Vec<Volumes>,
    exceptions: Vec<Vec<[Exceptions; 3]>>,
    /// The factor by which this rank's cells shorten the step.
    pub speedup: f64,
}

impl Conductors {
    pub fn of(setup: &Setup) -> Arc<Conductors> {
        if setup.medium.conductor.is_zero() {
            return Arc::new(Conductors { volumes: Vec::new(), exceptions: Vec::new(), speedup: 1.0 });
        }
        let graph = &Graph::default();
        let law = Split::new(setup, graph, Side::Electric);
        let is_coupled = (0..3).any(|axis| law.is_coupled(axis));
        setup.memo.get(u64::from(is_coupled), || Conductors::new(setup, is_coupled))
    }

    fn new(setup: &Setup, is_coupled: bool) -> Conductors {
        let mut lister = Lister::new(&setup.grid, &setup.medium.conductor, &setup.part, setup.settings.order);
        let purposes = [Purpose::Curl, Purpose::Field, Purpose::Amount, Purpose::ToCoupling, Purpose::FromCoupling];
        let list = |&purpose: &Purpose| {
            Component::all().map(|own| [0, 1, 2].map(|axis| lister.exceptions(purpose, own, axis))).collect()
        };
        Conductors {
            exceptions: purposes[..if is_coupled { 5 } else { 3 }].iter().map(list).collect(),
            volumes: Component::all().map(|own| lister.volumes(own)).collect(),
            speedup: lister.speedup(),
        }
    }

    pub fn volumes(&self, component: Component) -> Volumes {
        self.volumes.get(number(component)).cloned().unwrap_or_default()
    }

    pub fn exceptions(&self, purpose: Purpose, component: Component, axis: usize) -> Exceptions {
        self.exceptions.get(purpose as usize).map(|all| all[number(component)][axis].clone()).unwrap_or_default()
    }
}

/// The state with zero at the points that conductors hold there.
pub fn cleared(setup: &Setup, mut state: State) -> State {
    let (conductors, points) = (Conductors::of(setup), state.layout.shares[0].own());
    for variable in (0..setup.variables()).filter(|_| !setup.medium.conductor.is_zero()) {
        let volumes = conductors.volumes(setup.component_of(variable));
        for row in state.layout.rows() {
            let span = Span { row, start: PAD + points.start, len: points.len() };
            volumes.hold_at_zero(span, state.row_from_mut(variable, row, span.start));
        }
        state.pad(variable, &setup.lattice_of(variable)[0]);
    }
    state
}
