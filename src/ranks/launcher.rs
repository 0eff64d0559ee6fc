//! Notices that `mpirun` or `srun` has started several copies of the program.

use crate::model::{Outcome, Problem};

/// What Open MPI, MPICH and its kin, MVAPICH and Slurm call the size of the job and a process's rank in it.
const VARIABLES: [[&str; 2]; 4] = [
    ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
    ["PMI_SIZE", "PMI_RANK"],
    ["MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"],
    ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"],
];

/// Joins the job, if the program was started as one of several ranks. Where that cannot be done, only the
/// first rank returns, with the reason: the others would overwrite its files.
pub fn join() -> Outcome<()> {
    let read = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
    let launched = VARIABLES.iter().find_map(|[size, rank]| read(size).zip(read(rank)));
    let Some((count, rank)) = launched.filter(|launched| launched.0 > 1) else { return Ok(()) };
    let Err((cause, remedy)) = connect() else { return Ok(()) };
    if rank > 0 {
        // A launcher kills the job at the first exit, which must not come before the message.
        std::thread::sleep(std::time::Duration::from_secs(2));
        std::process::exit(1);
    }
    Err(Problem::new(format!("fizeau was started on {count} ranks, but {cause}"))
        .help(format!("{remedy}; if each copy is meant to work by itself on its own files, pass --alone")))
}

#[cfg(feature = "mpi")]
fn connect() -> Result<(), (&'static str, &'static str)> {
    let world = super::mpi_link::start()?;
    // A rank that panics never comes to the next meeting. Its death makes the launcher end the others.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort()
    }));
    super::WORLD.get_or_init(|| world);
    Ok(())
}

#[cfg(not(feature = "mpi"))]
fn connect() -> Result<(), (&'static str, &'static str)> {
    Err(("this binary was built without MPI", "build it with `--features mpi`"))
}
