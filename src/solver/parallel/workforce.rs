//! The threads and the neighbours of one rank, as a scheme uses them.

use super::halo::{Halo, core_and_rim};
use super::team::{Team, share};
use crate::schemes::{Crew, Extremes, Layers, Reading, Setup, State, Tile, widest_tile};
use crate::simd::FlushDenormals;

pub struct Workforce {
    /// For the cells whose stencils stay within this rank's part, and for the others.
    core: Team,
    rim: Team,
    halo: Halo,
    pads_rows: bool,
}

impl Workforce {
    pub fn new(setup: &Setup, workers: usize) -> Workforce {
        let (layout, (core, rim)) = (setup.layout(), core_and_rim(setup));
        let [core, rim] = [&[core][..], &rim].map(|boxes| Team::new(&layout, boxes, widest_tile(setup), workers));
        let pads_rows = core.tiles.iter().chain(&rim.tiles).all(|tile| tile.spans(&layout));
        Workforce { core, rim, halo: Halo::new(setup), pads_rows }
    }
}

impl Crew for Workforce {
    fn tiles(&self) -> Vec<Tile> {
        [&self.core.tiles[..], &self.rim.tiles].concat()
    }

    fn members(&self) -> usize {
        self.core.members().max(self.rim.members())
    }

    fn pads_rows(&self) -> bool {
        self.pads_rows
    }

    fn sweep(&mut self, work: &(dyn Fn(usize, &mut dyn Layers) -> Extremes + Sync)) -> Extremes {
        self.core.run(work).merge(self.rim.run(work))
    }

    fn sweep_with_margins(&mut self, state: &mut State, work: &Reading) -> Extremes {
        let mut found = Extremes::NONE;
        self.halo.send(state, |keep_moving| {
            found = self.core.run(&|member, layers: &mut dyn Layers| (work(member, layers, state), keep_moving()).0)
        });
        self.halo.receive(state);
        found.merge(self.rim.run(&|member, layers: &mut dyn Layers| work(member, layers, state)))
    }

    fn fill_margins(&mut self, state: &mut State) {
        self.halo.fill(state);
    }

    fn each(&mut self, work: &(dyn Fn(usize) -> Extremes + Sync)) -> Extremes {
        share(&mut vec![(); self.members()], 0, &|(), member| {
            let _flush = FlushDenormals::begin();
            work(member)
        })
    }
}
