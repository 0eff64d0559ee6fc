//! The instruction set, threads and memory that a run may use.

use std::sync::{Arc, OnceLock};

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
    /// Uses every core unless `threads` is given.
    pub fn new(isa: Isa, threads: Option<usize>) -> Hardware {
        let threads = threads.unwrap_or_else(Hardware::cores);
        Hardware { isa, threads, pool: Arc::default() }
    }

    /// Those that this process is bound to, or its share of the machine's if other ranks are there too.
    pub fn cores() -> usize {
        let allowed = std::thread::available_parallelism().map_or(1, usize::from);
        // SAFETY: asks for a number.
        let online = usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(allowed);
        allowed.min(online / crate::ranks::neighbours()).max(1)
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
        let read = |path: &str| std::fs::read_to_string(path).ok();
        let entry = |text: Option<String>, label: &str| {
            text?.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse::<f64>().ok())
        };
        let limits = [
            entry(read("/proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes * 1024.0),
            entry(read("/sys/fs/cgroup/memory.max"), ""),
            entry(read("/proc/self/limits"), "Max address space"),
        ];
        limits.into_iter().flatten().reduce(f64::min)
    }
}
