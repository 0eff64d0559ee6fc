//! This process's place in the job, and its link to the other ranks.

use std::sync::OnceLock;

/// Numbers that go to a rank, and those that come from another.
pub struct Transfer {
    /// Tells the transfers between two ranks apart.
    #[cfg_attr(not(feature = "mpi"), expect(dead_code))]
    pub tag: i32,
    pub to: Option<(usize, Vec<f64>)>,
    pub from: Option<(usize, Vec<f64>)>,
}

/// What an MPI library provides.
pub trait Link: Send + Sync {
    fn max(&self, values: &mut [f64]);
    fn sum(&self, values: &mut [f64]);
    fn gather(&self, own: &[f64], all: &mut [f64]);
    fn broadcast(&self, from: usize, bytes: &mut [u8]);
    /// `meanwhile` gets a function to call now and then, which keeps the messages moving.
    fn exchange(&self, transfers: &mut [Transfer], meanwhile: &mut dyn FnMut(&(dyn Fn() + Sync)));
    fn finalize(&self);
}

pub struct World {
    pub link: Box<dyn Link>,
    pub rank: usize,
    pub count: usize,
    /// The ranks on this machine.
    pub neighbours: usize,
    /// The cores that this rank is bound to, each divided by the ranks that are bound to it; 0 if that is not known.
    pub cores: f64,
}

pub static WORLD: OnceLock<World> = OnceLock::new();

pub fn rank() -> usize {
    WORLD.get().map_or(0, |world| world.rank)
}

pub fn count() -> usize {
    WORLD.get().map_or(1, |world| world.count)
}

/// The ranks that share this machine's cores and memory.
pub fn neighbours() -> usize {
    WORLD.get().map_or(1, |world| world.neighbours)
}

/// Whether this is the rank that prints and writes.
pub fn leads() -> bool {
    rank() == 0
}
