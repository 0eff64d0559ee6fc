//! Where the energy goes: the entries of a budget, from the terms that it reads after every step.

use super::Monitor;
use super::terms::{TERMS, column_of};
use crate::model::{Archive, Outcome};
use crate::solver::{Term, Zone};

pub const ENTRIES: [&str; 7] = ["energy", "sources", "modulation", "loss", "poles", "outflow", "residual"];

impl Monitor {
    /// One of [`ENTRIES`] over time.
    pub(super) fn budget(&self, entry: &str) -> Vec<f64> {
        let so_far = |term| self.integral(column_of(term));
        let gained = |term| self.change(term, |sample| !self.times[sample].1);
        let at_once = |by_pulse: bool| {
            let is_pulse = |sample: usize| self.pulses.samples.binary_search(&sample).is_ok();
            self.change(Term::Stored, |sample| self.times[sample].1 && is_pulse(sample) == by_pulse)
        };
        let lost_in = |zone| total([so_far(Term::IntoZone(zone))], [gained(Term::InZone(zone))]);
        match entry {
            "energy" => self.column(column_of(Term::Stored)).collect(),
            // What the scheme damps at a source is never radiated, and what it damps at an exit has left.
            "sources" => total([so_far(Term::Sources), at_once(true)], [lost_in(Zone::Sources)]),
            "outflow" => total([gained(Term::StoredInLayers), lost_in(Zone::Exits)], [so_far(Term::Layers)]),
            "modulation" => total([so_far(Term::Modulation), at_once(false)], []),
            "loss" => total([], [so_far(Term::Conduction)]),
            "poles" => total([], [so_far(Term::Poles)]),
            _ => {
                let [loss, poles, outflow] = ["loss", "poles", "outflow"].map(|entry| self.budget(entry));
                total(
                    [self.change(Term::Stored, |_| true), loss, poles, outflow],
                    ["sources", "modulation"].map(|entry| self.budget(entry)),
                )
            }
        }
    }

    /// How much a term has changed since the start, in the steps or jumps that lead to the samples which `count`.
    fn change(&self, term: Term, counts: impl Fn(usize) -> bool) -> Vec<f64> {
        let (mut before, mut sum) = (self.series[column_of(term)], 0.0);
        let add = |(sample, value): (usize, f64)| {
            sum += if counts(sample) { value - before } else { 0.0 };
            before = value;
            sum
        };
        self.column(column_of(term)).enumerate().map(add).collect()
    }

    /// Checks a recalled budget. One of the first release has a last column for the flux through open walls,
    /// which it left out of the exits. That flux is moved there, and a new sample begins with the wider zone.
    pub(super) fn adopt_budget(&mut self) -> Outcome<()> {
        if self.width == TERMS.len() + 1 {
            let merge = |sample: &[f64]| {
                let mut terms = sample[..TERMS.len()].to_vec();
                terms[column_of(Term::IntoZone(Zone::Exits))] += sample[TERMS.len()];
                terms
            };
            self.series = self.series.chunks(self.width).flat_map(merge).collect();
            (self.width, self.revision) = (TERMS.len(), Some(u64::MAX));
        }
        if self.width == TERMS.len() || self.times.is_empty() { Ok(()) } else { Err(Archive::damaged("series")) }
    }
}

/// The sum of some series less that of others.
fn total<const A: usize, const S: usize>(added: [Vec<f64>; A], subtracted: [Vec<f64>; S]) -> Vec<f64> {
    let sum = |all: &[Vec<f64>], sample: usize| all.iter().fold(0.0, |sum, series| sum + series[sample]);
    let length = added.iter().chain(&subtracted).map(Vec::len).min().unwrap_or(0);
    (0..length).map(|sample| sum(&added, sample) - sum(&subtracted, sample)).collect()
}
