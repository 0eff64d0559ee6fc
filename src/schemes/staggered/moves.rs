//! Interpolates variables from their own points to others, along one axis after another.

use super::conductors::{Conductors, Purpose};
use super::rows::{Row, Scratch, complete, each_row};
use super::stencils::{Filter, Ghosts, Placement};
use crate::model::Component;
use crate::schemes::curl::{Benches, Crew};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Layout, Region, State};
use crate::simd::Isa;

/// One variable's way.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: Placement,
    pub to: [bool; 3],
    pub order: usize,
    /// On the way to the centres: how it keeps clear of conductors, and whose points it starts from.
    pub centring: Option<(Purpose, Component)>,
}

/// One variable's part of a pass: an interpolation, or else a copy.
struct Leg {
    filter: Option<Filter>,
    counts: [usize; 3],
    ghosts: Ghosts,
}

pub struct Mover {
    /// The variables are put here, and arrive here.
    pub values: State,
    spare: State,
    /// Those of the variables where they start.
    pub ghosts: Vec<Ghosts>,
    passes: Vec<Vec<Leg>>,
    benches: Benches<Scratch>,
}

impl Mover {
    pub fn new(setup: &Setup, crew: &dyn Crew, mut moves: Vec<Move>) -> Mover {
        let next_axis =
            |own: &Move| (0..setup.grid.dimensions()).find(|&axis| own.from.staggering[axis] != own.to[axis]);
        let (ghosts, mut passes) = (moves.iter().map(|own| Ghosts::new(setup, own.from)).collect(), Vec::new());
        let conductors = Conductors::of(setup);
        let interpolation = |own: &Move, axis: usize| {
            let exceptions = own.centring.map(|(purpose, component)| conductors.exceptions(purpose, component, axis));
            Filter::interpolation(setup, own.from, axis, own.order).except(
                setup,
                own.from,
                exceptions.unwrap_or_default(),
                1.0,
            )
        };
        while moves.iter().any(|own| next_axis(own).is_some()) {
            let leg = |own: &mut Move| {
                let filter = next_axis(own).map(|axis| interpolation(own, axis));
                own.from = filter.as_ref().map_or(own.from, |filter| own.from.shifted(filter.axis));
                Leg { filter, counts: own.from.counts(setup), ghosts: Ghosts::new(setup, own.from) }
            };
            passes.push(moves.iter_mut().map(leg).collect());
        }
        let [values, spare] = [(); 2].map(|()| State::zeros(Layout { variables: moves.len(), ..setup.layout() }));
        Mover { values, spare, ghosts, passes, benches: Scratch::for_crew(setup, crew, 0, std::iter::empty()) }
    }

    /// The result holds within `region`, less a stencil's reach.
    pub fn run(&mut self, isa: Isa, crew: &mut dyn Crew, region: &Region) {
        complete(crew, &mut self.values, region, self.ghosts.iter().enumerate());
        for legs in &self.passes {
            crew.fill_margins(&mut self.values);
            let (from, to) = (&self.values, &self.spare.writer());
            each_row(crew, &self.benches, region, |_, row @ Row { span, .. }| {
                for (variable, leg) in legs.iter().enumerate().filter(|(_, leg)| row.exists(leg.counts)) {
                    row.write(to, variable, &leg.ghosts, |out| match &leg.filter {
                        Some(filter) => filter.apply(isa, from, variable, span, out),
                        None => out.copy_from_slice(&from.row_from(variable, span.row, span.start)[..span.len]),
                    });
                }
            });
            std::mem::swap(&mut self.values, &mut self.spare);
            complete(crew, &mut self.values, region, legs.iter().map(|leg| &leg.ghosts).enumerate());
        }
    }
}

/// The first `count` variables of a state, from one staggering of each component to another.
pub fn moved(
    setup: &Setup,
    crew: &mut dyn Crew,
    state: &State,
    count: usize,
    ends: impl Fn(Component) -> [[bool; 3]; 2],
) -> State {
    let way = |variable: usize| {
        let (component, order) = (setup.component_of(variable), setup.settings.order);
        let [staggering, to] = ends(component);
        Move { from: Placement { staggering, parity: Some(component) }, to, order, centring: None }
    };
    let mut mover = Mover::new(setup, crew, (0..count).map(way).collect());
    for (row, variable) in state.layout.rows().flat_map(|row| (0..count).map(move |variable| (row, variable))) {
        let own = mover.values.row_mut(variable, row);
        own.copy_from_slice(state.row(variable, row));
        mover.ghosts[variable].fill(own);
    }
    setup.part.meet();
    mover.run(setup.hardware.isa, crew, &Region::everywhere(&state.layout));
    mover.values
}
