//! The staggered scheme as the stepper sees it.

use super::conductors::{Conductors, SLIVER};
use super::crossing::CrossTerms;
use super::fields::Fields;
use super::rates::{Job, Rates};
use super::rows::{Scratch, blocks_in, rows_in};
use super::site::Limits;
use super::spectrum::Curls;
use super::stencils::REACH;
use super::terms::has_plain_layers;
use crate::expr::{Deps, Graph, Line, Reuse};
use crate::schemes::character::Character;
use crate::schemes::curl::{Benches, Crew, Crossing, Curl, Update};
use crate::schemes::patches::Patches;
use crate::schemes::settings::Settings;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Region, State};
use crate::simd::FlushDenormals;

pub fn character(settings: &Settings) -> Character {
    let remedy = "use method \"wave\" with the conservative form and a WENO reconstruction";
    Character {
        name: "staggered",
        is_staggered: true,
        reach: Some(REACH),
        // Half of the greatest wavenumber that the differences give.
        closeness: match settings.order {
            4 => |inverse_steps| 7.0 / 6.0 * length(inverse_steps),
            6 => |inverse_steps| 149.0 / 120.0 * length(inverse_steps),
            _ => |inverse_steps| 2161.0 / 1680.0 * length(inverse_steps),
        },
        // The stepper is stable within a radius of 4.4, and a CFL number of 2.2.
        rate_weights: [0.46, 0.5],
        smoothing: Some([0.7, 1.5, 1.0]),
        registers: 5,
        cheapness: 2,
        cells_needed: [7.0, 5.5, 5.0][settings.order / 2 - 2],
        damping: None,
        near_field: 0.0,
        at_shocks: Some(("method \"staggered\" rings at shocks".into(), remedy)),
        has_sheets: true,
        clearance: Some(SLIVER),
        is_bare: false,
    }
}

/// Whether the highest frequency stays as it is, and may lie well below what the fastest point gives.
fn is_measurable(setup: &Setup) -> bool {
    let has_surfaces =
        setup.medium.formulas().iter().any(|own| Graph::default().import(own.1).spatial_switches().next().is_some());
    let sheets = setup.medium.sheets.iter().flat_map(|sheet| &sheet.susceptibilities);
    let is_at_rest = !setup.laws().map(|law| law.1).chain(sheets).any(|law| law.deps().meets(Deps::TIME));
    has_surfaces && is_at_rest && setup.medium.is_wholly_linear() && !setup.components.is_empty()
}

fn length(parts: &[f64]) -> f64 {
    parts.iter().copied().fold(0.0, f64::hypot)
}

pub struct Staggered {
    fields: Fields,
    rates: Vec<Rates>,
    cross_terms: Vec<CrossTerms>,
    patches: Option<Patches>,
    benches: Benches<Scratch>,
    everywhere: Region,
    /// The faces along x, by which every variable is padded.
    line: Line,
    /// The factor by which cells that conductors cut raise the highest frequency.
    speedup: f64,
    /// Whether that is still to be corrected by measuring the frequency, which the first step does.
    is_rough: bool,
}

impl Staggered {
    pub fn new(setup: &Setup, crew: &dyn Crew) -> Staggered {
        let rates: Vec<Rates> = (0..setup.components.len()).map(|variable| Rates::new(setup, variable)).collect();
        let (rows, [line, ..]) = (rates.iter().map(Rates::rows).max().unwrap_or(0), setup.lattice([true; 3]));
        Staggered {
            fields: Fields::new(setup, crew, None, Reuse::Often),
            cross_terms: CrossTerms::all(setup),
            patches: Patches::suffice(setup).then(|| Patches::new(setup, !has_plain_layers(setup))),
            benches: Scratch::for_crew(setup, crew, rows, rates.iter().filter_map(|own| own.sampler.as_ref())),
            everywhere: Region::everywhere(&setup.layout()),
            speedup: setup.part.max([Conductors::of(setup).speedup])[0],
            is_rough: is_measurable(setup),
            rates,
            line,
        }
    }

    /// The speed of the waves, and what conduction and poles count for. Neighbouring points of E and H may lie in
    /// different media, so the least κₑ is taken with the least κₕ.
    fn speeds(&self, setup: &Setup, limits: Limits) -> [f64; 2] {
        let ([electric, magnetic], [first, second]) = (limits.compliance.get(), limits.urgency.get());
        let own = [electric, magnetic, first, second];
        let [electric, magnetic, first, second] = if self.fields.is_steady() { own } else { setup.part.max(own) };
        let waves = if electric.min(magnetic) > 0.0 {
            electric.sqrt() * magnetic.sqrt()
        } else {
            setup.medium.units.light_speed()
        };
        [self.speedup * waves, (first + second) / setup.closeness()]
    }
}

impl Curl for Staggered {
    fn apply(&mut self, setup: &Setup, crew: &mut dyn Crew, t: f64, from: &mut State, stage: Update) -> Extremes {
        let limits = self.fields.find(setup, crew, from, t);
        let (speed, _flush) = (self.speeds(setup, limits).iter().sum::<f64>(), FlushDenormals::begin());
        self.rates.iter_mut().filter_map(|own| own.sampler.as_mut()).for_each(|sampler| sampler.set_time(t));
        let Staggered { fields, rates, patches, benches, everywhere, line, .. } = self;
        let padding = stage.last.then_some(&*line);
        let sites = &fields.sites;
        stage.write(setup, crew, &mut fields.values, Some(from), padding, |member, layers, writing, fields| {
            let (job, scratch) =
                (Job { setup, fields, sites, writing, patches: patches.as_ref(), line }, &mut *benches.of(member));
            let mut is_sound = speed.is_finite();
            blocks_in(layers, everywhere, |rows| {
                rates.iter().for_each(|own| is_sound &= own.advance(&job, rows, scratch))
            });
            Extremes([if is_sound { speed } else { f64::NAN }; 2])
        })
    }

    fn cross(&mut self, setup: &Setup, crew: &mut dyn Crew, _: &State, crossing: Crossing) -> Extremes {
        let (factor, padding, isa) = (crossing.factor, crossing.last.then_some(&self.line), setup.hardware.isa);
        let Staggered { fields: Fields { values, .. }, cross_terms, benches, everywhere, .. } = &*self;
        crossing.write(setup, crew, padding, |member, layers, to| {
            let (scratch, mut is_sound) = (&mut *benches.of(member), true);
            rows_in(layers, everywhere, |row| {
                for terms in cross_terms {
                    terms.add(isa, values, factor, row, scratch, to);
                    is_sound &= padding.is_none_or(|line| terms.finish(isa, row, line, to));
                }
            });
            is_sound
        })
    }

    fn begin_step(&mut self, setup: &Setup, crew: &mut dyn Crew, t: f64, _speed_limit: f64) {
        if std::mem::take(&mut self.is_rough) {
            let limits = self.fields.find(setup, crew, &setup.empty_state(), t);
            let bound = 2.0 * setup.closeness() * self.speeds(setup, limits)[0];
            let Staggered { fields, rates, benches, .. } = self;
            let measured = Curls { setup, fields, rates, benches }.highest_frequency(crew, bound);
            // The cross terms of a grid with k add no more than |K| times the speed.
            self.speedup *= (measured + 0.5 * setup.view.envelope_wavenumber() / setup.closeness()).min(1.0);
        }
    }

    fn front_speed(&self) -> f64 {
        self.fields.front_speed()
    }
}
