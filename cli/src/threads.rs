//! The threads that do the work.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Fallible;

/// Syntax trees are walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

pub fn pool(jobs: Option<u16>) -> Fallible<ThreadPool> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let wanted = jobs.map_or_else(cores, usize::from);
    // Under `ulimit -v` even untouched stacks count, so they get a quarter of it at most.
    let room = address_space().map_or(wanted, |bytes| (bytes / 4 / STACK_BYTES).max(1));
    let builder = ThreadPoolBuilder::new().num_threads(wanted.min(room));
    Ok(builder.stack_size(STACK_BYTES).build()?)
}

/// The limit on this process's address space, if it has one and the system tells.
pub fn address_space() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()
}
