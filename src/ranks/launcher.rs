//! Notices that `mpirun` or `srun` has started several copies of the program.

use super::environment::{Launch, launch};
use crate::problem::{Outcome, Problem};

/// Joins the job, if the program was started as one of several ranks. Where that cannot be done it fails, since
/// the copies would overwrite each other's files. Only a first rank that knows of no others goes on by itself.
pub fn join() -> Outcome<()> {
    let Some(Launch { rank, count }) = launch().filter(|launch| launch.count.is_none_or(|count| count > 1)) else {
        return Ok(());
    };
    let Err((cause, remedy)) = connect() else { return Ok(()) };
    let how = match (count, rank) {
        (None, 0) => return Ok(()),
        (None, _) => format!("as rank {rank} of a job"),
        (Some(count), 0) => format!("on {count} ranks"),
        (Some(_), _) => {
            // A launcher kills the job at the first exit, which must not come before the first rank's message.
            std::thread::sleep(std::time::Duration::from_secs(2));
            std::process::exit(1);
        }
    };
    Err(Problem::new(format!("fizeau was started {how}, but {cause}"))
        .help(format!("{remedy}; if each copy is meant to work by itself on its own files, pass --alone")))
}

#[cfg(feature = "mpi")]
fn connect() -> Result<(), (&'static str, &'static str)> {
    let world = super::mpi_link::start(&super::cores::bound_to())?.ok_or((
        "the ranks cannot reach each other",
        "use the launcher of the MPI that it was built with, or `srun --mpi=pmix`",
    ))?;
    // A rank that panics never comes to the next meeting. Its death makes the launcher end the others.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort()
    }));
    super::world::WORLD.get_or_init(|| world);
    Ok(())
}

#[cfg(not(feature = "mpi"))]
fn connect() -> Result<(), (&'static str, &'static str)> {
    Err(("this binary was built without MPI", "build it with `--features mpi`"))
}
