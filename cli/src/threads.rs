//! The threads that do the work.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Syntax trees are walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

pub fn pool(jobs: Option<u16>) -> Result<ThreadPool, String> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let wanted = jobs.map_or_else(cores, usize::from);
    // Under `ulimit -v` even untouched stacks count, so they get a quarter of it at most.
    let room = address_space().map_or(wanted, |bytes| (bytes / 4 / STACK_BYTES).max(1));
    let builder = ThreadPoolBuilder::new().num_threads(wanted.min(room));
    let pool = builder.stack_size(STACK_BYTES).build();
    pool.map_err(|why| format!("cannot start the threads: {why}; ask for fewer with -j"))
}

/// The limit on this process's address space, if it has one and the system tells.
pub fn address_space() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()
}

/// Keeps a bug that one program meets in gillie from losing the results of the others.
pub fn isolated<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let why = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
        format!("gillie met a bug of its own on this file, which is left unchecked: {why}")
    })
}
