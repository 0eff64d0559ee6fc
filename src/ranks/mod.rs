//! The processes of an MPI job. Each runs the whole script; they meet wherever one needs the others' numbers.
//!
//! Every function here must be called by all ranks in the same order. Each begins with a meeting of one fixed
//! form, to which a rank that has failed or finished also comes. So no rank ever waits for one that has left.
//! In a single process they do nothing.

mod cores;
mod environment;
mod hardware;
mod launcher;
#[cfg(feature = "mpi")]
mod mpi_link;
mod world;

use crate::problem::{Outcome, Problem};
pub use cores::{binding_warning, cores};
pub use hardware::Hardware;
pub use launcher::join;
pub use world::{Transfer, count, leads, neighbours, rank};
use world::{WORLD, World};

/// The numbers that a meeting itself can carry.
const CARRIED: usize = 4;

/// An exit code, and what shows the error. That is called on one rank, with its number if some have not failed.
type Failure<'a> = (u8, &'a dyn Fn(Option<usize>));

/// Why ranks meet.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Leave,
    Max,
    Sum,
    Gather,
    Agree,
    /// The size is the exit code.
    Exit,
}

impl World {
    /// Returns the greatest of each of `values`, or ends the process if a rank has failed or gone another way.
    fn meet(&self, purpose: Purpose, size: usize, values: [f64; CARRIED], failure: Option<Failure>) -> [f64; CARRIED] {
        let (tag, [a, b, c, d]) = ((8 * size + purpose as usize) as f64, values);
        let seniority = if failure.is_some() { (self.count - self.rank) as f64 } else { 0.0 };
        let code = failure.map_or(0.0, |failure| failure.0.into());
        let asked = if purpose == Purpose::Exit { size as f64 } else { 0.0 };
        let mut all = [tag, -tag, seniority, code, asked, f64::from(failure.is_none()), a, b, c, d];
        self.link.max(&mut all);
        let [highest, lowest, most_senior, code, asked, some_are_well, values @ ..] = all;
        if code == 0.0 && highest == -lowest {
            return values;
        }
        match failure {
            Some((_, show)) if seniority == most_senior => show((some_are_well != 0.0).then_some(self.rank)),
            None if code == 0.0 && self.rank == 0 => eprintln!(
                "error: the ranks have taken different paths through the script\n\
                 help: what a script does must not depend on the clock, or on files that differ between machines"
            ),
            _ => {}
        }
        self.link.finalize();
        std::process::exit(code.max(asked).max(1.0) as i32)
    }
}

/// Ends this rank's part in the job. If any rank has failed, one of them shows its error, and all exit.
pub fn leave(failure: Option<Failure>) {
    match (WORLD.get(), failure) {
        (Some(world), _) => {
            world.meet(Purpose::Leave, 0, [0.0; CARRIED], failure);
            world.link.finalize();
        }
        (None, Some((_, show))) => show(None),
        (None, None) => {}
    }
}

/// Checks that every rank's script has come to its end with this code. If not, all exit with the highest, or 1.
pub fn agree_on_exit(code: u8) {
    if let Some(world) = WORLD.get() {
        world.meet(Purpose::Exit, code.into(), [0.0; CARRIED], None);
    }
}

/// The greatest of each value, none of which is NaN.
pub fn max<const N: usize>(values: [f64; N]) -> [f64; N] {
    const { assert!(N <= CARRIED) };
    let Some(world) = WORLD.get() else { return values };
    let all = world.meet(Purpose::Max, N, std::array::from_fn(|index| values.get(index).copied().unwrap_or(0.0)), None);
    std::array::from_fn(|index| all[index])
}

pub fn any(holds: bool) -> bool {
    max([holds.into()]) != [0.0]
}

pub fn sum(values: &mut [f64]) {
    if let Some(world) = WORLD.get() {
        world.meet(Purpose::Sum, values.len(), [0.0; CARRIED], None);
        // MPI counts in 32 bits.
        values.chunks_mut(1 << 24).for_each(|chunk| world.link.sum(chunk));
    }
}

/// The values of every rank, in the order of the ranks.
pub fn gather<const N: usize>(own: [f64; N]) -> Vec<[f64; N]> {
    let mut all = vec![own; count()];
    if let Some(world) = WORLD.get() {
        world.meet(Purpose::Gather, N, [0.0; CARRIED], None);
        world.link.gather(&own, all.as_flattened_mut());
    }
    all
}

/// Runs `work` on the leading rank alone. Its error becomes that of every rank.
pub fn lead<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<Option<T>> {
    let outcome = leads().then(work).transpose();
    let Some(world) = WORLD.get() else { return outcome };
    let text =
        outcome.as_ref().err().map(|problem| format!("{}\0{}", problem.message, problem.help.as_deref().unwrap_or("")));
    let mut bytes = text.unwrap_or_default().into_bytes();
    let [length, ..] = world.meet(Purpose::Agree, 0, [bytes.len() as f64; CARRIED], None);
    if length == 0.0 {
        return outcome;
    }
    bytes.resize(length as usize, 0);
    world.link.broadcast(0, &mut bytes);
    let text = String::from_utf8_lossy(&bytes);
    let (message, help) = text.split_once('\0').unwrap_or_default();
    outcome.and(Err(Problem { help: (!help.is_empty()).then(|| help.into()), ..Problem::new(message) }))
}

/// Sends and receives while `meanwhile` works. This alone begins with no meeting: one must come just before it.
pub fn exchange(transfers: &mut [Transfer], mut meanwhile: impl FnMut(&(dyn Fn() + Sync))) {
    match WORLD.get().filter(|_| !transfers.is_empty()) {
        Some(world) => world.link.exchange(transfers, &mut meanwhile),
        None => meanwhile(&|| {}),
    }
}
