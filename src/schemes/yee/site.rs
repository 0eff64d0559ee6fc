//! Each component's law, where that component lies.

use super::staggering;
use crate::expr::{Deps, Graph, Lattice, Reuse, Sampler};
use crate::model::{Component, Side};
use crate::schemes::setup::Setup;
use crate::schemes::storage::Extremes;

/// The law of one component, on that component's own points.
pub struct Site {
    pub component: Component,
    pub lattice: Lattice,
    /// Group 0 gives the field, then 1/κ if no table holds it; group 1 is 1/κ if one does.
    pub sampler: Sampler,
    /// Whether the law reads the other components of its side.
    pub coupled: bool,
    pub compliance: Compliance,
}

/// Where 1/κ, which bounds the wave speed, comes from.
#[derive(Clone, Copy)]
pub enum Compliance {
    Fixed(Extremes),
    Tabled,
    InRows,
}

impl Site {
    pub fn new(setup: &Setup, component: Component) -> Site {
        let (graph, isa) = (&Graph::default(), setup.hardware.isa);
        let (side, lattice) = (component.side as usize, setup.lattice(setup.staggering(component)));
        let (field, compliance) = staggering::law(setup, graph, component);
        let kind = if !compliance.deps().meets(Deps::TIME | Deps::INPUT) {
            let mut found = Extremes::NONE;
            setup.visit(&setup.empty_state(), &[compliance], &lattice, 0.0, |_, _, values| {
                found = found.merge(Extremes(crate::simd::extremes(isa, values)))
            });
            Compliance::Fixed(found)
        } else if Sampler::tabulates(&lattice, compliance) {
            Compliance::Tabled
        } else {
            Compliance::InRows
        };
        let both = [field, compliance];
        let groups: [&[_]; 2] = match kind {
            Compliance::Fixed(_) => [&both[..1], &[]],
            Compliance::Tabled => [&both[..1], &both[1..]],
            Compliance::InRows => [&both, &[]],
        };
        let coupled = !setup.medium.is_linear(Side::BOTH[side]);
        Site {
            component,
            sampler: Sampler::new(graph, &lattice, &groups, Reuse::Often, isa),
            lattice,
            coupled,
            compliance: kind,
        }
    }

    pub fn set_time(&mut self, t: f64) -> Extremes {
        self.sampler.set_time(t);
        match self.compliance {
            Compliance::Fixed(found) => found,
            _ => self.sampler.tabled_extremes(1).map_or(Extremes::NONE, Extremes),
        }
    }
}
