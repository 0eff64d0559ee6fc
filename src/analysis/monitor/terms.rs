//! What a budget notes at each sample: the terms of the energy balance, and whether a pulse has just come.

use crate::model::Archive;
use crate::solver::{Solver, Term, Zone};

/// The columns of a sample. Checkpoints hold them in this order.
pub const TERMS: [Term; 11] = [
    Term::Stored,
    Term::StoredInLayers,
    Term::Layers,
    Term::Sources,
    Term::Modulation,
    Term::Conduction,
    Term::Poles,
    Term::InZone(Zone::Sources),
    Term::IntoZone(Zone::Sources),
    Term::InZone(Zone::Exits),
    Term::IntoZone(Zone::Exits),
];

pub fn column_of(term: Term) -> usize {
    TERMS.iter().position(|&known| known == term).expect("a budget reads every term")
}

/// Tells the jumps of the energy that pulses brought from those that the medium made.
#[derive(Default)]
pub struct Pulses {
    /// How many the solver had at the last sample.
    seen: usize,
    /// The samples that follow a new pulse, in order.
    pub samples: Vec<usize>,
}

impl Pulses {
    /// To be called before the sample of this index, if the solver has changed.
    pub fn notice(&mut self, solver: &Solver, sample: usize) {
        self.samples.extend((solver.pulses().len() > self.seen).then_some(sample));
        self.seen = solver.pulses().len();
    }

    pub fn remember(&self, solver: &Solver, next_sample: usize, archive: &mut Archive) {
        let pending = (solver.pulses().len() > self.seen).then_some(&next_sample);
        archive.put("pulsed", self.samples.iter().chain(pending).map(|&sample| sample as f64));
    }

    /// The first release kept no such list.
    pub fn recalled(saved: &Archive, solver: &Solver) -> Pulses {
        let samples = saved.list("pulsed").unwrap_or_default().iter().map(|&sample| sample as usize).collect();
        Pulses { seen: solver.pulses().len(), samples }
    }
}
