//! Finds the solutions of highest index on one cross-section.
//!
//! With n = Kc/ω, the equations of `Matrices` are the eigenproblem (1 − (i/ω)(R + G) L) U = −n X L U. It is of first
//! order, and so takes any tensor. The values of n are looked for downward from a shift that lies above them.

use std::sync::Arc;

use faer::Scale;
use num_complex::Complex64 as Complex;

use super::degenerate::separated;
use super::section::{Outlook, Section};
use crate::model::{Outcome, Problem};
use crate::numerics::{Davidson, Eigenpair, Factors, Pencil, Sparse, Vector};
use crate::text::number;

/// A search gives up once it has met about this many solutions that do not count.
const MOST_REJECTED: usize = 40;
/// Within these shares of its frequency, a search starts from the vectors of the last one, and keeps its factors.
const NEARBY: [f64; 2] = [0.15, 0.03];
/// The vectors of so many searches are kept, and no more than so many.
const MEMORY: [usize; 2] = [6, 24];

/// What is asked of one search.
#[derive(Clone, Copy)]
pub struct Query {
    pub omega: f64,
    pub count: usize,
    /// The index must exceed this.
    pub floor: f64,
    /// The axis along which E must mainly lie.
    pub polarization: Option<usize>,
}

/// What the searches from one shift leave to the next.
#[derive(Default)]
struct Rung {
    omega: f64,
    /// The latest first.
    guesses: Vec<Vector>,
    /// With the frequency and the shift that they are for.
    factors: Option<(Factors, [f64; 2])>,
}

pub struct Search {
    pub section: Arc<Section>,
    /// 1 for waves toward higher values, and else −1.
    heading: f64,
    rungs: Vec<Rung>,
}

impl Search {
    pub fn new(section: Arc<Section>, heading: f64) -> Search {
        Search { section, heading, rungs: Vec::new() }
    }

    /// The values of n, by falling real part, with their U. There may be fewer than were asked for.
    pub fn find(&mut self, query: Query) -> Outcome<Vec<Eigenpair>> {
        let (section, mut found) = (self.section.clone(), Vec::<Eigenpair>::new());
        if section.matrices.along.entries().next().is_none() {
            return Ok(found);
        }
        let (currents, frequency) = ((section.matrices.currents)(query.omega), query.omega / std::f64::consts::TAU);
        if !currents.entries().all(|entry| entry.1.is_finite()) {
            let message = format!("a pole without damping resonates at the frequency {}", number(frequency));
            return Err(Problem::new(message).help("give it some damping, or take another frequency"));
        }
        let (Outlook { shifts, limit, has_metal }, is_lossless) =
            (section.outlook(query.omega, &currents), is_lossless(&currents));
        self.rungs.resize_with(self.rungs.len().max(shifts.len()), Rung::default);
        for (rung, &shift) in shifts.iter().enumerate().rev().filter(|rung| *rung.1 > query.floor) {
            let floor = if rung == 0 { query.floor } else { shifts[rung - 1].max(query.floor) };
            let is_new = |pair: &Eigenpair| {
                let is_known = found.iter().any(|known| (known.value - pair.value).norm() < 1e-7 * pair.value.norm());
                // Without loss, complex values come in pairs that carry no power.
                let travels = !is_lossless || pair.value.im.abs() < 1e-6 * pair.value.re;
                let is_polarised = |along| section.is_polarised(&section.matrices.own.law.times(&pair.vector), along);
                let is_made_up = || pair.value.re > limit || (has_metal && section.is_ragged(&pair.vector));
                !is_known && travels && query.polarization.is_none_or(is_polarised) && !is_made_up()
            };
            let rest =
                Query { count: (query.count - found.len()).min(section.matrices.unknowns.len()), floor, ..query };
            let mut curls = section.curls(query.omega).into_iter();
            let more = curls.find_map(|curl| self.below(rung, shift, [curl, &currents], rest, &is_new));
            found.extend(more.ok_or_else(|| unconverged(frequency))?);
            if found.len() >= query.count {
                break;
            }
        }
        found.sort_by(|a, b| b.value.re.total_cmp(&a.value.re));
        found.truncate(query.count);
        found.iter_mut().filter(|_| is_lossless).for_each(|pair| pair.value.im = 0.0);
        Ok(found)
    }

    /// The pairs nearest to a shift, of those that `count`.
    fn below(
        &mut self,
        rung: usize,
        shift: f64,
        [curl, currents]: [&Sparse; 2],
        query: Query,
        counts: &dyn Fn(&Eigenpair) -> bool,
    ) -> Option<Vec<Eigenpair>> {
        let (Section { cut, matrices, .. }, rung, omega) = (&*self.section, &mut self.rungs[rung], query.omega);
        let (rate, along) = (-Complex::I / omega, Complex::from(self.heading * shift));
        let is_near = |[a, b]: [f64; 2], share: f64| (a / b - 1.0).abs() < share;
        let still_serve = |made: [f64; 2]| {
            matrices.narrow.is_some() && is_near([made[0], omega], NEARBY[1]) && is_near([made[1], shift], NEARBY[1])
        };
        if !rung.factors.as_ref().is_some_and(|own| still_serve(own.1)) {
            rung.factors = None;
            let (rough, size) = (matrices.narrow.as_ref().unwrap_or(&matrices.own), matrices.unknowns.len());
            let terms = rough.curl.scaled(rate).chain(currents.scaled(rate)).chain(matrices.along.scaled(along));
            let (terms, unit) = (Sparse::new([size; 2], terms), (0..size).map(|row| ([row; 2], Complex::ONE)));
            let whole = Sparse::new([size; 2], terms.product(&rough.law).entries().chain(unit));
            rung.factors = Some((whole.factorised()?, [omega, shift]));
        }
        if !is_near([rung.omega, omega], NEARBY[0]) {
            rung.guesses.clear();
        }

        let shifted = |fluxes: &Vector| {
            let fields = matrices.own.law.times(fluxes);
            let rates = curl.times(&fields) + currents.times(&fields);
            fluxes + Scale(rate) * rates + Scale(along) * matrices.along.times(&fields)
        };
        let sign = Scale(Complex::from(-self.heading));
        let weight = |fluxes: &Vector| sign * matrices.along.times(&matrices.own.law.times(fluxes));
        let factors = &rung.factors.as_ref()?.0;
        let rough_inverse = |residual: &Vector| factors.solve(residual);
        let pencil = Pencil {
            size: matrices.unknowns.len(),
            shift,
            shifted: &shifted,
            rough_inverse: &rough_inverse,
            weight: &weight,
        };
        let mut search = Davidson::new(pencil, (query.count + 1).min(4), &rung.guesses);

        let is_guided = |index: Complex| index.re > query.floor * (1.0 + 1e-7) && index.im.abs() < index.re;
        let mut tried = query.count;
        let found = loop {
            let mut pairs = separated(search.nearest(tried, is_guided)?, matrices, cut.axis);
            let all = pairs.len();
            pairs.retain(counts);
            if pairs.len() >= query.count || all < tried {
                break pairs;
            }
            tried = Some(all + query.count - pairs.len()).filter(|&tried| tried <= 3 * query.count + MOST_REJECTED)?;
        };
        let latest = search.guesses();
        let kept = (MEMORY[0] * latest.len()).min(MEMORY[1].max(2 * latest.len()));
        rung.guesses = latest.into_iter().chain(std::mem::take(&mut rung.guesses)).take(kept).collect();
        rung.omega = omega;
        Some(found)
    }
}

fn unconverged(frequency: f64) -> Problem {
    Problem::new(format!("the search for modes at the frequency {} did not converge", number(frequency)))
        .help("ask for fewer, or confine `at` to a range around the guide")
}

/// Whether no current does work.
pub fn is_lossless(currents: &Sparse) -> bool {
    currents.entries().all(|(_, value)| value.re.abs() <= 1e-14 * value.im.abs())
}
