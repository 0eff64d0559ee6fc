//! How many cores are this process's: its share of what the job has on this machine.

use std::path::Path;

use super::environment::{is_open_mpi, variable};
use super::world::{WORLD, leads};
use crate::cgroup;
use crate::problem::Problem;

/// What the system and the launcher say of the cores, all counted in hardware threads.
#[derive(Clone, Copy)]
struct Allotment {
    /// Those that this process may run on, each divided by the number of ranks that may.
    own: f64,
    /// The processes of the job on this machine.
    copies: f64,
    /// The most that those may use together, however they are bound.
    job: f64,
}

impl Allotment {
    fn here() -> Allotment {
        let started = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"].into_iter().find_map(variable);
        let copies = WORLD.get().map_or(started.unwrap_or(1).max(1), |world| world.neighbours) as f64;
        let allowed = std::thread::available_parallelism().map_or(1, usize::from) as f64;
        let shared = WORLD.get().map(|world| world.cores).filter(|&cores| cores > 0.0);
        // Slurm need not confine a job to its cores. A batch script has all of them, and a task of `srun` its own.
        let on_node = variable("SLURM_CPUS_ON_NODE");
        let per_task =
            variable("SLURM_CPUS_PER_TASK").filter(|_| on_node.is_none() || variable("SLURM_STEP_NUM_TASKS").is_some());
        let of_slurm = [on_node.map(|cores| cores as f64), per_task.map(|cores| cores as f64 * copies)];
        let limits = of_slurm.into_iter().chain([quota(Path::new("/")), unbound()]).flatten();
        Allotment { own: shared.unwrap_or(allowed).min(allowed), copies, job: limits.fold(f64::INFINITY, f64::min) }
    }

    fn cores(self) -> usize {
        // Three thirds of a core are one.
        ((self.own.min(self.job / self.copies) + 1e-6) as usize).max(1)
    }

    /// Whether binding keeps the job from half of its cores, or more.
    fn is_cramped(self) -> bool {
        self.job.is_finite() && 2.0 * self.own * self.copies <= self.job + 1e-6
    }
}

/// The threads that this process can keep busy without taking a core from another.
pub fn cores() -> usize {
    Allotment::here().cores()
}

/// Open MPI binds each of one or two ranks to a single core, unless it is told otherwise.
/// `threads` is how many the user has asked for.
pub fn binding_warning(threads: Option<usize>) -> Option<Problem> {
    let allotment = (is_open_mpi() && leads()).then(Allotment::here)?;
    let (cores, setting) = (allotment.cores(), |name| std::env::var(name).unwrap_or_default().to_lowercase());
    let is_chosen = ["OMPI_MCA_hwloc_base_binding_policy", "OMPI_MCA_hwloc_base_cpu_list", "OMPI_MCA_orte_rankfile"]
        .into_iter()
        .any(|name| !setting(name).is_empty())
        || setting("OMPI_MCA_rmaps_base_mapping_policy").contains("pe=");
    (allotment.is_cramped() && threads.map_or(!is_chosen, |threads| threads > cores)).then(|| {
        let share = (allotment.job / allotment.copies) as usize;
        let bound = if cores == 1 { "1 core".into() } else { format!("{cores} cores") };
        Problem::new(format!("mpirun has bound each rank to {bound}, though there are {share} for each"))
            .help("pass mpirun `--bind-to none` or `--map-by slot:PE=CORES`, or start more ranks")
    })
}

/// The processor time that control groups allow, in cores.
fn quota(root: &Path) -> Option<f64> {
    let of_group = |group: std::path::PathBuf| {
        let read = |name| std::fs::read_to_string(group.join(name)).ok();
        // "time period", where no limit is "max" in version 2, and -1 in version 1.
        let text = read("cpu.max").or_else(|| Some(read("cpu.cfs_quota_us")? + read("cpu.cfs_period_us")?.as_str()))?;
        let mut numbers = text.split_whitespace().map(|word| word.parse::<u64>().ok());
        Some(numbers.next()?? as f64 / numbers.next()?? as f64)
    };
    cgroup::folders(root, "cpu").into_iter().filter_map(of_group).reduce(f64::min)
}

/// For each core that the machine might have, 1 if this thread may run on it. All 0 where the system does not say.
#[cfg(target_os = "linux")]
pub(super) fn bound_to() -> Vec<f64> {
    // SAFETY: a zeroed set is valid, the call writes only to it, and every index is within it.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        libc::sched_getaffinity(0, size_of_val(&set), &mut set);
        (0..8 * size_of_val(&set)).map(|core| libc::CPU_ISSET(core, &set).into()).collect()
    }
}

/// The cores that the process would have without its binding. A spare thread asks for all, and counts what it gets.
#[cfg(target_os = "linux")]
fn unbound() -> Option<f64> {
    let count = || {
        let all = [u64::MAX; 16];
        // SAFETY: the call reads that many bytes, and binds only this thread.
        let granted = unsafe { libc::sched_setaffinity(0, size_of_val(&all), all.as_ptr().cast()) } == 0;
        Some(bound_to().iter().sum()).filter(|&cores| granted && cores > 0.0)
    };
    std::thread::Builder::new().spawn(count).ok()?.join().ok()?
}

#[cfg(all(feature = "mpi", not(target_os = "linux")))]
pub(super) fn bound_to() -> Vec<f64> {
    vec![0.0]
}

#[cfg(not(target_os = "linux"))]
fn unbound() -> Option<f64> {
    std::thread::available_parallelism().ok().map(|cores| cores.get() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rank_gets_its_share_of_the_job() {
        for (own, copies, job, cores, is_cramped) in [
            (64.0, 1.0, 8.0, 8, false),
            (16.0, 4.0, 8.0, 2, false),
            ([1.0 / 3.0; 6].iter().sum(), 3.0, 6.0, 2, false),
            (0.5, 4.0, 2.0, 1, false),
            (1.0, 2.0, 2.0, 1, false),
            (1.0, 2.0, 64.0, 1, true),
            (16.0, 3.0, 64.0, 16, false),
        ] {
            let allotment = Allotment { own, copies, job };
            assert_eq!((allotment.cores(), allotment.is_cramped()), (cores, is_cramped), "{own} {copies} {job}");
        }
    }

    #[test]
    fn a_quota_is_read_in_both_versions() {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, text)).unwrap();
        };
        write("proc/self/cgroup", "2:cpu,cpuacct:/job\n0::/job/task\n");
        write("sys/fs/cgroup/job/task/cpu.max", "max 100000\n");
        write("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n");
        write("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
        assert_eq!(quota(root.path()), None);
        write("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "800000\n");
        assert_eq!(quota(root.path()), Some(8.0));
        write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
        assert_eq!(quota(root.path()), Some(2.5));
    }
}
