//! A step kicks B by half its length, drifts D by all of it and kicks B again, which is leapfrog for any sequence of
//! lengths. The closing kick is merged with the next opening one.

use super::step::{Speeds, Step, Stepping, Verdict};
use crate::model::{ReIm, Side};
use crate::problem::Outcome;
use crate::schemes::{Extremes, Halves, Pass, Setup, State};
use crate::solver::diagnostics::explain;
use crate::solver::parallel::Workforce;

pub struct Leapfrog {
    halves: Box<dyn Halves>,
    crew: Workforce,
    /// A pass is bound by memory, so it works in place if it cannot fail. Otherwise it writes here.
    next: Option<State>,
    /// How far B lags behind D.
    lag: f64,
}

fn states<'a>(state: &'a mut State, next: &'a mut Option<State>) -> Pass<'a> {
    match next {
        Some(next) => Pass { from: Some(state), to: next },
        None => Pass { from: None, to: state },
    }
}

impl Leapfrog {
    pub fn new(setup: &Setup, halves: Box<dyn Halves>, crew: Workforce) -> Leapfrog {
        Leapfrog { next: (!halves.works_in_place()).then(|| setup.empty_state()), halves, crew, lag: 0.0 }
    }

    /// The greatest of the values of 1/κ that were found at `t`, if all are sound.
    fn greatest(&self, setup: &Setup, state: &State, found: Extremes, t: f64) -> Outcome<f64> {
        found.sound().ok_or_else(|| explain(setup, &[state, self.next.as_ref().unwrap_or(state)], t))
    }

    /// Advances one side by `dt`, from the other side's fields at `t`. Returns the greatest 1/κ of that.
    fn pass(&mut self, setup: &Setup, state: &mut State, side: Side, t: f64, dt: f64) -> Outcome<f64> {
        let known = self.halves.set_time(side, t);
        self.greatest(setup, state, known, t)?;
        let found = self.halves.advance(setup, &mut self.crew, side, states(state, &mut self.next), t, dt);
        self.greatest(setup, state, known.merge(found), t)
    }
}

impl Stepping for Leapfrog {
    fn step(&mut self, setup: &Setup, parts: &mut ReIm<State>, step: Step) -> Outcome<Verdict> {
        let state = &mut parts.real;
        let (times, lengths) = ([step.start, step.time(0.5)], [self.lag + 0.5 * step.length, step.length]);
        let known = [self.halves.set_time(Side::Magnetic, times[0]), self.halves.set_time(Side::Electric, times[1])];
        let speed_of = |own: &Leapfrog, state: &State, found: [Extremes; 2]| -> Outcome<f64> {
            let most = |pass: usize| own.greatest(setup, state, known[pass].merge(found[pass]), times[pass]);
            Ok((most(0)? * most(1)?).sqrt())
        };
        if self.next.is_none() && speed_of(self, state, known)? > step.speed_limit {
            return speed_of(self, state, known).map(Verdict::TooFast);
        }
        let speed = match self.halves.advance_both(setup, &mut self.crew, states(state, &mut self.next), lengths) {
            Some(found) => speed_of(self, state, found)?,
            None => {
                let electric = self.pass(setup, state, Side::Magnetic, times[0], lengths[0])?;
                (electric * self.pass(setup, state, Side::Electric, times[1], lengths[1])?).sqrt()
            }
        };
        if speed > step.speed_limit {
            return Ok(Verdict::TooFast(speed));
        }
        self.next.iter_mut().for_each(|next| std::mem::swap(state, next));
        self.lag = 0.5 * step.length;
        Ok(Verdict::Taken(Speeds { first: speed, last: speed, peak: speed }))
    }

    fn settle(&mut self, setup: &Setup, state: &mut State, t: f64) -> Outcome<()> {
        if self.lag > 0.0 {
            self.pass(setup, state, Side::Magnetic, t, self.lag)?;
            self.lag = 0.0;
            let Some(next) = &self.next else { return Ok(()) };
            for variable in
                (0..setup.components.len()).filter(|&variable| setup.components[variable].side == Side::Magnetic)
            {
                state
                    .layout
                    .rows()
                    .for_each(|row| state.row_mut(variable, row).copy_from_slice(next.row(variable, row)));
            }
        }
        Ok(())
    }
}
