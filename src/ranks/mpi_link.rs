//! The calls into the MPI library.

use std::sync::Mutex;

use mpi::collective::SystemOperation;
use mpi::request::{RequestCollection, multiple_scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use mpi::{Threading, initialize_with_threading};

use super::world::{Link, Transfer, World};

struct Mpi;

/// The requests of one exchange.
struct Pending<'c, 'a>(&'c mut RequestCollection<'a, [f64]>);

// SAFETY: MPI was started for calls from any thread, one at a time, and these are used only under a lock.
unsafe impl Send for Pending<'_, '_> {}

/// `bound_to` has a 1 for each core that this process may run on. There is no world if MPI knows of no other process.
pub fn start(bound_to: &[f64]) -> Result<Option<World>, (&'static str, &'static str)> {
    let (universe, threading) = initialize_with_threading(Threading::Serialized)
        .ok_or(("MPI has already been started", "run it as a program of its own"))?;
    let world = universe.world();
    // `finalize` ends it, from wherever the job ends.
    std::mem::forget(universe);
    if world.size() == 1 {
        Mpi.finalize();
        return Ok(None);
    }
    if threading < Threading::Serialized {
        return Err(("this MPI takes no calls from threads", "use one with MPI_THREAD_SERIALIZED"));
    }
    let (machine, mut sharers) = (world.split_shared(0), vec![0.0; bound_to.len()]);
    machine.all_reduce_into(bound_to, &mut sharers[..], SystemOperation::sum());
    Ok(Some(World {
        link: Box::new(Mpi),
        rank: world.rank() as usize,
        count: world.size() as usize,
        neighbours: machine.size() as usize,
        cores: bound_to.iter().zip(sharers).map(|(own, sharers)| own / f64::max(sharers, 1.0)).sum(),
    }))
}

fn reduce(values: &mut [f64], operation: SystemOperation) {
    SimpleCommunicator::world().all_reduce_into(&values.to_vec()[..], values, operation);
}

impl Link for Mpi {
    fn max(&self, values: &mut [f64]) {
        reduce(values, SystemOperation::max());
    }

    fn sum(&self, values: &mut [f64]) {
        reduce(values, SystemOperation::sum());
    }

    fn gather(&self, own: &[f64], all: &mut [f64]) {
        SimpleCommunicator::world().all_gather_into(own, all);
    }

    fn broadcast(&self, from: usize, bytes: &mut [u8]) {
        SimpleCommunicator::world().process_at_rank(from as i32).broadcast_into(bytes);
    }

    fn exchange(&self, transfers: &mut [Transfer], meanwhile: &mut dyn FnMut(&(dyn Fn() + Sync))) {
        let world = SimpleCommunicator::world();
        multiple_scope(2 * transfers.len(), |scope, requests| {
            for Transfer { tag, to, from } in transfers {
                if let Some((rank, values)) = from {
                    requests.add(world.process_at_rank(*rank as i32).immediate_receive_into_with_tag(
                        scope,
                        &mut values[..],
                        *tag,
                    ));
                }
                if let Some((rank, values)) = to {
                    requests.add(world.process_at_rank(*rank as i32).immediate_send_with_tag(scope, &values[..], *tag));
                }
            }
            let pending = Mutex::new(Pending(requests));
            meanwhile(&|| {
                if let Ok(mut pending) = pending.try_lock() {
                    while pending.0.incomplete() > 0 && pending.0.test_any().is_some() {}
                }
            });
            while requests.incomplete() > 0 {
                requests.wait_any();
            }
        });
    }

    fn finalize(&self) {
        SimpleCommunicator::world().barrier();
        // SAFETY: every rank calls this once, as its last use of MPI.
        unsafe { mpi::ffi::MPI_Finalize() };
    }
}
