//! What a scheme does in a step, and the help that it gets for that.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::setup::Setup;
use super::storage::{Extremes, State, Tile, Writer};
use crate::expr::{Line, Span};
use crate::model::{Archive, Side};
use crate::numerics::{Blend, Difference, update};
use crate::simd::Isa;

pub enum Operator {
    /// For a Runge-Kutta method.
    Curl(Box<dyn Curl>),
    /// For leapfrog.
    Halves(Box<dyn Halves>),
}

/// The rates of all variables: the curls, with what the physics adds to them.
pub trait Curl: Send {
    /// Writes `update` with the rates of `from` at time `t`. Returns the wave speeds that it met, which are not
    /// sound if the medium or the result is not.
    fn apply(&mut self, setup: &Setup, crew: &mut dyn Crew, t: f64, from: &mut State, update: Update) -> Extremes;

    /// On a grid with k: adds the cross terms of the state whose rates it took last, which is `from`, to the other part.
    fn cross(&mut self, setup: &Setup, crew: &mut dyn Crew, from: &State, crossing: Crossing) -> Extremes;

    /// The greatest speed of a surface, at the time of the last rates.
    fn front_speed(&self) -> f64;

    /// Prepares a step from `t`, which will be refused if a wave is faster than `speed_limit`.
    fn begin_step(&mut self, _setup: &Setup, _crew: &mut dyn Crew, _t: f64, _speed_limit: f64) {}

    /// What it has learnt from the steps so far.
    fn remember(&self, _archive: &mut Archive) {}

    fn recall(&mut self, _setup: &Setup, _crew: &dyn Crew, _archive: &Archive) {}
}

/// The curl of E and that of H, each on its own. A pass reads `from` and writes `to`, or changes `to` in place.
/// It returns the values of 1/κ that it met in the side that drives it.
pub trait Halves: Send {
    /// Whether the wave speed is known before a pass, so that a pass cannot fail.
    fn works_in_place(&self) -> bool;

    /// Samples the laws that drive `side` at `t`. Returns their 1/κ, as far as it is known before a pass.
    fn set_time(&mut self, side: Side, t: f64) -> Extremes;

    /// Advances one side by `dt`. D is driven by the B that the pass before wrote.
    fn advance(&mut self, setup: &Setup, crew: &mut dyn Crew, side: Side, states: Pass, t: f64, dt: f64) -> Extremes;

    /// Advances B and then D, by their two `lengths`, while it crosses memory once; `None` if it cannot.
    fn advance_both(
        &mut self,
        setup: &Setup,
        crew: &mut dyn Crew,
        states: Pass,
        lengths: [f64; 2],
    ) -> Option<[Extremes; 2]>;
}

pub struct Pass<'a> {
    pub from: Option<&'a State>,
    pub to: &'a mut State,
}

/// `to = start + a (from − start) + b (other − start) + dt · rates`. A register that is `None` is `from`.
pub struct Update<'a> {
    pub to: &'a mut State,
    pub registers: [Option<&'a State>; 2],
    pub weights: [f64; 2],
    pub dt: f64,
    /// Whether the result ends the step, and so must be checked.
    pub last: bool,
}

/// `to += factor · T`, once an [`Update`] has written `to`; see `physics/bloch.rs`.
pub struct Crossing<'a> {
    pub to: &'a mut State,
    pub factor: f64,
    pub last: bool,
}

impl Crossing<'_> {
    /// Lets the crew `work` on every layer, and then pads the rows by `line`. The work says whether it wrote finite values.
    pub fn write(
        self,
        setup: &Setup,
        crew: &mut dyn Crew,
        line: Option<&Line>,
        work: impl Fn(usize, &mut dyn Layers, &Writer) -> bool + Sync,
    ) -> Extremes {
        let to = &self.to.writer();
        let found = crew
            .sweep(&|member, layers| if work(member, layers, to) { Extremes::NONE } else { Extremes([f64::NAN; 2]) });
        line.into_iter().filter(|_| !crew.pads_rows()).for_each(|line| self.to.pad_all(line, setup.workers()));
        found
    }
}

/// An [`Update`], as all workers see it.
pub struct Writing<'a> {
    pub isa: Isa,
    pub from: &'a State,
    pub to: &'a Writer<'a>,
    /// What the rates are added to.
    pub base: &'a State,
    /// If the base is blended first: the weights, and the start and other registers.
    pub blend: Option<([f64; 2], &'a State, &'a State)>,
    /// The factor of the rates.
    pub dt: f64,
    pub last: bool,
}

impl Update<'_> {
    /// Lets the crew `work` on every layer, and then pads the rows by `line`. Stencils read the state `read`, which is the one
    /// whose rates are taken unless `from` is given.
    pub fn write(
        self,
        setup: &Setup,
        crew: &mut dyn Crew,
        read: &mut State,
        from: Option<&State>,
        line: Option<&Line>,
        work: impl Fn(usize, &mut dyn Layers, &Writing, &State) -> Extremes + Sync,
    ) -> Extremes {
        let Update { to: result, registers, weights, dt, last } = self;
        let to = &result.writer();
        let found = crew.sweep_with_margins(read, &|member, layers, read| {
            let from = from.unwrap_or(read);
            let [start, other] = registers.map(|register| register.unwrap_or(from));
            let (base, blend) = match weights {
                [0.0, 0.0] => (start, None),
                [1.0, 0.0] => (from, None),
                weights => (from, Some((weights, start, other))),
            };
            work(member, layers, &Writing { isa: setup.hardware.isa, from, to, base, blend, dt, last }, read)
        });
        if let Some(line) = line.filter(|_| !crew.pads_rows()) {
            result.pad_all(line, setup.workers());
        }
        found
    }
}

impl Writing<'_> {
    /// The base, blended if the stage does that, plus `terms`.
    #[inline]
    pub fn euler(&self, variable: usize, Span { row, start, .. }: Span, terms: &[Difference], out: &mut [f64]) {
        let place = self.base.layout.place(variable, row, start);
        let blend =
            self.blend.map(|(weights, first, other)| Blend { weights, start: first.at(place), other: other.at(place) });
        update(self.isa, out, self.base.at(place), terms, blend.as_ref());
    }
}

/// The threads of this rank, and its neighbours. Work gets the number of the member that does it.
pub trait Crew {
    fn tiles(&self) -> Vec<Tile>;

    fn members(&self) -> usize;

    /// Whether writing the tiles also fills the padding of the rows.
    fn pads_rows(&self) -> bool;

    /// Runs `work`, which must take all the layers that it is offered, until each layer is done once.
    fn sweep(&mut self, work: &(dyn Fn(usize, &mut dyn Layers) -> Extremes + Sync)) -> Extremes;

    /// The same for work that reads the cells around its own in a state. Those of other ranks are fetched meanwhile.
    fn sweep_with_margins(&mut self, state: &mut State, work: &Reading) -> Extremes;

    /// Fetches those cells.
    fn fill_margins(&mut self, state: &mut State);

    /// Runs `work` once for each member.
    fn each(&mut self, work: &(dyn Fn(usize) -> Extremes + Sync)) -> Extremes;
}

pub type Reading<'a> = dyn Fn(usize, &mut dyn Layers, &State) -> Extremes + Sync + 'a;

/// Consecutive layers of one tile: rows in 2D, and planes in 3D. They end with the tile, or where another member has
/// taken over.
pub trait Layers {
    fn tile(&self) -> &Tile;

    /// Up to `most` further layers, as a box of cells.
    fn take(&mut self, most: usize) -> Option<Tile>;
}

/// The working memory of each member of a crew.
pub struct Benches<W>(Vec<Mutex<W>>);

impl<W> Benches<W> {
    pub fn new(crew: &dyn Crew, make: impl Fn(&[Tile]) -> W) -> Benches<W> {
        let tiles = crew.tiles();
        Benches((0..crew.members()).map(|_| Mutex::new(make(&tiles))).collect())
    }

    pub fn of(&self, member: usize) -> MutexGuard<'_, W> {
        self.0[member].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
