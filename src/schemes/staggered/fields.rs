//! E and H from D and B, each component on its own points.

use super::coupling::{Coupling, Member};
use super::rows::{Scratch, complete, each_block};
use super::site::{Limits, Site};
use super::stencils::REACH;
use crate::expr::Reuse;
use crate::model::Side;
use crate::schemes::curl::{Benches, Crew};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Layout, Region, State};
use crate::simd::{FlushDenormals, Isa};

pub struct Fields {
    /// With the ghosts along x, but not the margins of other ranks.
    pub values: State,
    pub sites: Vec<Site>,
    couplings: Vec<Coupling>,
    /// u and v, for the couplings.
    passed: [State; 2],
    /// Where the fields are wanted; where v is; and where u is.
    regions: [Region; 3],
    /// Where v adds to the fields.
    reached: Region,
    benches: Benches<Scratch>,
}

impl Fields {
    /// Within `region`, or else everywhere and at every stage, with the limits of the step.
    pub fn new(setup: &Setup, crew: &dyn Crew, region: Option<Region>, reuse: Reuse) -> Fields {
        let count = setup.components.len();
        let sites: Vec<Site> = (0..count).map(|variable| Site::new(setup, variable, reuse, region.is_none())).collect();
        let couplings: Vec<Coupling> =
            Side::BOTH.into_iter().filter_map(|side| Coupling::new(setup, side, reuse)).collect();
        let widened = |region: &Region| region.widened(&setup.grid, REACH);
        let shared = region.as_ref().map_or_else(|| acting(setup, &couplings), widened);
        let (layout, samplers) = (setup.layout(), sites.iter().map(|site| &site.sampler));
        let state = |variables: usize| State::zeros(Layout { variables, ..layout });
        Fields {
            values: state(count),
            passed: [(); 2].map(|()| state(if couplings.is_empty() { 0 } else { count })),
            reached: region.clone().unwrap_or_else(|| widened(&shared)),
            regions: [region.unwrap_or_else(|| Region::everywhere(&layout)), shared.clone(), widened(&shared)],
            benches: Scratch::for_crew(
                setup,
                crew,
                4,
                samplers.chain(couplings.iter().map(|coupling| &coupling.sampler)),
            ),
            sites,
            couplings,
        }
    }

    pub fn is_steady(&self) -> bool {
        self.sites.iter().all(Site::is_steady) && self.couplings.iter().all(|coupling| coupling.is_linear)
    }

    pub fn front_speed(&self) -> f64 {
        self.sites.iter().fold(0.0, |speed, site| site.sampler.front_speed().max(speed))
    }

    pub fn find(&mut self, setup: &Setup, crew: &mut dyn Crew, state: &State, t: f64) -> Limits {
        let (found, _flush) = (Limits::default(), FlushDenormals::begin());
        self.sites.iter_mut().for_each(|site| site.prepare(setup, state, t, &found));
        let (to, sites) = (&self.values.writer(), &self.sites);
        each_block(crew, &self.benches, &self.regions[0], |scratch, rows| {
            sites.iter().for_each(|site| site.recover(setup.hardware.isa, state, rows, scratch, to, &found))
        });
        if !self.couplings.is_empty() {
            self.couplings.iter_mut().for_each(|coupling| coupling.sampler.set_time(t));
            self.scale(setup.hardware.isa, crew, state);
            self.share(setup.hardware.isa, crew, &found);
            self.add_shares(setup.hardware.isa, crew);
        }
        complete(crew, &mut self.values, &self.regions[0], self.sites.iter().map(|site| &site.ghosts).enumerate());
        self.sites.iter_mut().flat_map(|site| &mut site.on_sheets).for_each(|plane| plane.find(setup, &self.values, t));
        found
    }

    fn scale(&mut self, isa: Isa, crew: &mut dyn Crew, state: &State) {
        let Fields { sites, couplings, passed: [scaled, _], regions: [.., region], benches, .. } = self;
        let (to, coupled) = (&scaled.writer(), || members(couplings).map(|member| (member, &sites[member.variable])));
        each_block(crew, benches, region, |scratch, rows| {
            coupled().for_each(|(member, site)| site.scale(isa, state, rows, scratch, to, &member.volumes))
        });
        complete(crew, scaled, region, coupled().map(|(_, site)| (site.variable, &site.ghosts)));
        crew.fill_margins(scaled);
    }

    fn share(&mut self, isa: Isa, crew: &mut dyn Crew, found: &Limits) {
        let Fields { couplings, passed: [scaled, shared], regions: [_, region, _], benches, .. } = self;
        let to = &shared.writer();
        each_block(crew, benches, region, |scratch, rows| {
            couplings.iter().for_each(|coupling| coupling.share(isa, scaled, rows, scratch, to, found))
        });
        complete(crew, shared, region, members(couplings).map(|member| (member.variable, &member.ghosts)));
        crew.fill_margins(shared);
    }

    fn add_shares(&mut self, isa: Isa, crew: &mut dyn Crew) {
        let (to, shared) = (&self.values.writer(), &self.passed[1]);
        each_block(crew, &self.benches, &self.reached, |scratch, rows| {
            for member in members(&self.couplings) {
                let site = &self.sites[member.variable];
                if let Some(rows) = &rows.among(&site.counts) {
                    member.carry(isa, 1, shared, rows, &mut scratch.inputs);
                    site.add_share(isa, rows, scratch, to, &member.volumes);
                }
            }
        });
    }
}

fn members(couplings: &[Coupling]) -> impl Iterator<Item = &Member> {
    couplings.iter().flat_map(|coupling| &coupling.members)
}

/// Where any coupling acts, on any rank.
fn acting(setup: &Setup, couplings: &[Coupling]) -> Region {
    let mut marks = setup.layout().shape.map(|count| vec![0.0; count]);
    couplings.iter().for_each(|coupling| coupling.mark(setup, &mut marks));
    marks.iter_mut().for_each(|along| setup.part.sum(along));
    Region::new(marks.map(|along| along.into_iter().map(|mark| mark != 0.0).collect()))
}
