//! The instruction set, threads and memory that a run may use.

use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::simd::Isa;

#[derive(Clone)]
pub struct Hardware {
    pub isa: Isa,
    pub threads: usize,
    /// Started by the first run that is large enough to need it.
    pool: Arc<OnceLock<Option<ThreadPool>>>,
}

impl Hardware {
    /// Uses this process's share of the job's cores unless `threads` is given.
    pub fn new(isa: Isa, threads: Option<usize>) -> Hardware {
        let threads = threads.unwrap_or_else(super::cores::cores);
        Hardware { isa, threads, pool: Arc::default() }
    }

    /// Runs `work` inside the thread pool if it is for several workers, so that its forks are cheap.
    pub fn enter<R: Send>(&self, workers: usize, work: impl FnOnce() -> R + Send) -> R {
        // A closure that could not be compiled runs in the interpreter on these threads, and may recurse.
        let start = || ThreadPoolBuilder::new().num_threads(self.threads).stack_size(crate::STACK_SIZE).build().ok();
        match (workers > 1).then(|| self.pool.get_or_init(start)) {
            Some(Some(pool)) => pool.install(work),
            _ => work(),
        }
    }

    /// The bytes that this process can hope to get, where the system says.
    pub fn memory() -> Option<f64> {
        static OF_GROUPS: LazyLock<Option<f64>> = LazyLock::new(|| group_limit(Path::new("/")));
        let read = |path: &str| std::fs::read_to_string(path).ok();
        let entry = |text: Option<String>, label: &str| {
            text?.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse::<f64>().ok())
        };
        let limits = [
            entry(read("/proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes * 1024.0),
            *OF_GROUPS,
            entry(read("/proc/self/limits"), "Max address space"),
        ];
        limits.into_iter().flatten().reduce(f64::min)
    }
}

/// The lowest limit on the memory of the control groups that this process is in.
fn group_limit(root: &Path) -> Option<f64> {
    crate::cgroup::memory_limits(root).into_iter().map(|(_, bytes)| bytes as f64).reduce(f64::min)
}

#[cfg(test)]
mod tests {
    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<f64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/self/cgroup", groups), ("proc/self/mountinfo", mounts)].iter().chain(files) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, text)).unwrap();
        }
        super::group_limit(root.path())
    }

    #[test]
    fn the_lowest_limit_above_a_slurm_task_counts() {
        let files = [
            ("sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "5000\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_8/memory.max", "10\n"),
        ];
        let mounts = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate";
        assert_eq!(limit("0::/slurm/job_7/step_0/task_0\n", mounts, &files), Some(4000.0));
        assert_eq!(limit("0::/slurm\n", mounts, &files), None);
    }

    #[test]
    fn version_1_is_read_wherever_it_is_mounted() {
        let files = [
            ("my groups/memory.limit_in_bytes", "9223372036854771712\n"),
            ("my groups/job:7/memory.limit_in_bytes", "4000\n"),
        ];
        let mounts = "36 32 0:33 /box /my\\040groups rw - cgroup cgroup rw,memory,hugetlb";
        assert_eq!(limit("5:cpu:/\n4:memory,hugetlb:/box/job:7\n0::/\n", mounts, &files), Some(4000.0));
        assert_eq!(limit("5:cpu:/box/job:7\n4:memory,hugetlb:/box\n", mounts, &files), None);
    }

    #[test]
    fn a_container_sees_its_own_group_as_the_root() {
        assert_eq!(limit("0::/\n", "", &[("sys/fs/cgroup/memory.max", "4000\n")]), Some(4000.0));
    }
}
