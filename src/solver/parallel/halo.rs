//! Copies the cells at the edge of each rank's part into its neighbours' states, where their stencils read them
//! as they read the cells that a wall mirrors.

use crate::expr::PAD;
use crate::ranks;
use crate::ranks::Transfer;
use crate::schemes::{Cells, Setup, State, rows_of};

/// Along x, entries of padded rows; along y and z, cells.
type Entries = Cells;

pub struct Halo {
    transfers: Vec<Transfer>,
    /// For each transfer, what is sent and where what arrives belongs.
    places: Vec<[Entries; 2]>,
}

impl Halo {
    pub fn new(setup: &Setup) -> Halo {
        let (part, shape) = (&setup.part, setup.layout().shape);
        let mut halo = Halo { transfers: Vec::new(), places: Vec::new() };
        for (axis, upward) in (0..3).filter(|&axis| part.split[axis] > 1).flat_map(|axis| [(axis, false), (axis, true)])
        {
            let mut own = setup.layout().cells();
            own[0] = own[0].start + PAD..own[0].end + PAD;
            let (range, depth) = (own[axis].clone(), if axis == 0 { PAD } else { part.depth });
            let [sent, received] = if upward {
                [range.end - depth, shape[axis] + range.start - depth]
            } else {
                [range.start, shape[axis] + range.end]
            };
            // Beyond a periodic wall, a row's padding takes the cells; other rows keep their own numbers.
            let received = if axis == 0 { received - shape[axis] } else { received % shape[axis] };
            let places = [sent, received].map(|first| {
                let mut entries = own.clone();
                entries[axis] = first..first + depth;
                entries
            });
            let [to, from] =
                [upward, !upward].map(|side| part.neighbours[axis][usize::from(side)].map(|rank| (rank, Vec::new())));
            halo.transfers.push(Transfer { tag: halo.transfers.len() as i32, to, from });
            halo.places.push(places);
        }
        halo
    }

    /// Takes the edges of `state`, and sends them while `meanwhile` works on what needs no other rank's cells.
    pub fn send(&mut self, state: &State, meanwhile: impl FnMut(&(dyn Fn() + Sync))) {
        for (Transfer { to, from, .. }, [entries, _]) in self.transfers.iter_mut().zip(&self.places) {
            let size = state.layout.variables * entries.iter().map(|range| range.len()).product::<usize>();
            to.iter_mut().chain(from).for_each(|end| end.1.resize(size, 0.0));
            let runs = to.iter_mut().flat_map(|to| to.1.chunks_mut(entries[0].len()));
            for (run, (variable, row)) in runs.zip(runs_of(entries, state.layout.variables)) {
                run.copy_from_slice(&state.row_from(variable, row, row[0])[..run.len()]);
            }
        }
        ranks::exchange(&mut self.transfers, meanwhile);
    }

    pub fn fill(&mut self, state: &mut State) {
        self.send(state, |_| {});
        self.receive(state);
    }

    /// Puts in what has arrived.
    pub fn receive(&self, state: &mut State) {
        for (Transfer { from, .. }, [_, entries]) in self.transfers.iter().zip(&self.places) {
            let runs = from.iter().flat_map(|from| from.1.chunks(entries[0].len()));
            for (run, (variable, row)) in runs.zip(runs_of(entries, state.layout.variables)) {
                state.row_from_mut(variable, row, row[0])[..run.len()].copy_from_slice(run);
            }
        }
    }
}

fn runs_of(entries: &Entries, variables: usize) -> impl Iterator<Item = (usize, [usize; 3])> {
    rows_of(entries).flat_map(move |row| (0..variables).map(move |variable| (variable, row)))
}

/// A part's cells as the box whose stencils stay within it, and the boxes around that.
pub fn core_and_rim(setup: &Setup) -> (Cells, Vec<Cells>) {
    let (mut core, mut rim) = (setup.layout().cells(), Vec::new());
    for axis in (0..3).rev() {
        for side in (0..2).filter(|&side| setup.part.neighbours[axis][side].is_some()) {
            // Short rows are slow, so the rim takes more of them than it must.
            let (range, depth) = (
                core[axis].clone(),
                if axis == 0 { (setup.part.cells[0].len() / 3).clamp(PAD, 128) } else { setup.part.depth },
            );
            let unit = if axis == 0 { PAD } else { 1 };
            let cut = (if side == 0 { range.start + depth } else { range.end.saturating_sub(depth) } / unit * unit)
                .clamp(range.start, range.end);
            let mut edge = core.clone();
            (edge[axis], core[axis]) =
                if side == 0 { (range.start..cut, cut..range.end) } else { (cut..range.end, range.start..cut) };
            rim.push(edge);
        }
    }
    (core, rim)
}
