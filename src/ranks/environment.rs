//! What launchers such as `mpirun` and `srun` tell a process through its environment.

/// What Open MPI, MPICH and its kin, and MVAPICH call the size of the job and a process's rank in it.
const OF_MPI: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
    ["PMI_SIZE", "PMI_RANK"],
    ["MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"],
];
const OF_SLURM: [&str; 2] = ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"];
/// These may come without a size, which only the MPI library can then learn.
const RANKS: [&str; 4] = ["PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID"];

/// This process's place in a job.
pub struct Launch {
    pub rank: usize,
    pub count: Option<usize>,
}

pub fn variable(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.trim().parse().ok()
}

pub fn is_open_mpi() -> bool {
    variable(OF_MPI[0][0]).is_some()
}

pub fn launch() -> Option<Launch> {
    // Another launcher may run inside a step of Slurm, and pass on that step's variables.
    let is_foreign = std::env::var("PMIX_NAMESPACE").is_ok_and(|name| !name.starts_with("slurm."));
    let sized = |[size, rank]: [&str; 2]| Some(Launch { rank: variable(rank)?, count: Some(variable(size)?) });
    let known = OF_MPI.into_iter().chain((!is_foreign).then_some(OF_SLURM)).find_map(sized);
    known.or_else(|| RANKS.into_iter().find_map(variable).map(|rank| Launch { rank, count: None }))
}
