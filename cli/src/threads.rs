//! The threads that do the work.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Syntax trees are walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

pub fn pool(jobs: Option<u16>) -> Result<ThreadPool, String> {
    let builder = ThreadPoolBuilder::new().num_threads(jobs.map_or(0, usize::from));
    let pool = builder.stack_size(STACK_BYTES).build();
    pool.map_err(|why| format!("cannot start the threads: {why}; ask for fewer with -j"))
}

/// Keeps a bug that one program meets in gillie from losing the results of the others.
pub fn isolated<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let why = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
        format!("gillie met a bug of its own on this file, which is left unchecked: {why}")
    })
}
