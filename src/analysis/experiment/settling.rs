//! The rule that ends a run of `spectra` on a grid with k, whose fields may never decay.
//!
//! Light at the light line stands still, and below it a structure may hold some for good. So the transforms fade out
//! over ever longer stretches, and the run ends once two of those give the same.

use super::decay::Decay;
use crate::analysis::Monitor;
use crate::model::Outcome;

/// In looks of the rule for decay: when the first stretch begins, and the least length of one.
const FIRST: u32 = 16;
const SHORTEST: u32 = 64;
/// A frequency counts as having at least this share of the strongest one's amplitude.
const FAINT: f64 = 1e-3;

pub struct Settling {
    /// Which frequencies must settle.
    judged: Vec<bool>,
    /// The look at which the present stretch ends.
    due: u32,
    /// For each frequency, the transforms at the end of the last stretch.
    before: Option<Vec<Vec<f64>>>,
    /// For each frequency, the share by which they changed then; zero for those that have settled.
    pub changes: Vec<f64>,
}

impl Settling {
    pub fn new(judged: Vec<bool>) -> Settling {
        Settling { judged, due: FIRST, before: None, changes: Vec::new() }
    }

    /// To be called after each look of the `rule`. Returns whether the `monitors` have settled.
    pub fn look(&mut self, rule: &Decay, monitors: &mut [&mut Monitor]) -> Outcome<bool> {
        if rule.looks() < self.due && !rule.is_over() {
            return Ok(false);
        }
        let mut now = vec![Vec::new(); self.judged.len()];
        for monitor in monitors.iter() {
            now.iter_mut().zip(monitor.readings()?).for_each(|(all, own)| all.extend(own));
        }
        if let Some(before) = &self.before {
            self.changes = self.compare(before, &now, rule.amplitude_level());
        }
        let is_settled = self.before.is_some() && self.changes.iter().all(|&change| change == 0.0);
        self.before = (rule.looks() > FIRST).then_some(now);
        if is_settled || rule.is_over() {
            return Ok(is_settled);
        }
        self.begin_stretch(rule, monitors);
        Ok(false)
    }

    /// The last one before the latest time is made longer, so that none is cut short.
    pub fn begin_stretch(&mut self, rule: &Decay, monitors: &mut [&mut Monitor]) {
        let after = |look: u32| look + SHORTEST.max(look / 2);
        let due = after(rule.looks());
        self.due = if rule.time_of(due + (due - rule.looks())) >= rule.latest { u32::MAX } else { due };
        monitors
            .iter_mut()
            .for_each(|monitor| monitor.fade(Some([rule.looks(), self.due].map(|look| rule.time_of(look)))));
    }

    fn compare(&self, before: &[Vec<f64>], now: &[Vec<f64>], allowed: f64) -> Vec<f64> {
        let size = |values: &Vec<f64>| values.iter().copied().fold(0.0, f64::hypot);
        let floor = FAINT * now.iter().map(size).fold(1e-300, f64::max);
        let change = |((before, now), &is_judged): ((&Vec<f64>, &Vec<f64>), &bool)| {
            let share = before.iter().zip(now).map(|(a, b)| a - b).fold(0.0, f64::hypot) / size(now).max(floor);
            if is_judged && share > allowed { share } else { 0.0 }
        };
        before.iter().zip(now).zip(&self.judged).map(change).collect()
    }
}
