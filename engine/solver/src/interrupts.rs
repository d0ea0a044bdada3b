//! What stops the solver's work: a deadline, flags that another thread sets, and a full memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use crate::Solver;
use crate::locked;

/// The resident memory of the process, in bytes, past which work is given up.
pub const MEMORY_LIMIT: u64 = 2 << 30;

/// Whether the process has passed [`MEMORY_LIMIT`], where the system says.
pub fn memory_is_full() -> bool {
    const PAGE: u64 = 4096;
    let Ok(sizes) = std::fs::read_to_string("/proc/self/statm") else { return false };
    let resident = sizes.split(' ').nth(1).and_then(|pages| pages.parse::<u64>().ok());
    resident.is_some_and(|pages| pages * PAGE > MEMORY_LIMIT)
}

/// Tells a rung when to give up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch<'a> {
    pub deadline: Option<Instant>,
    pub interrupts: Option<&'a Interrupts>,
}

impl Watch<'_> {
    pub fn is_over(self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.interrupts.is_some_and(Interrupts::is_raised)
    }
}

#[derive(Default)]
pub(crate) struct Interrupts(Mutex<Vec<Arc<AtomicBool>>>);

impl Interrupts {
    pub(crate) fn is_raised(&self) -> bool {
        locked(&self.0).iter().any(|flag| flag.load(Ordering::Relaxed))
    }
}

/// Takes a flag off the list, also when the work panics.
struct Listening<'a>(&'a Interrupts, &'a Arc<AtomicBool>);

impl Drop for Listening<'_> {
    fn drop(&mut self) {
        let mut flags = locked(&self.0.0);
        if let Some(index) = flags.iter().position(|flag| Arc::ptr_eq(flag, self.1)) {
            flags.swap_remove(index);
        }
    }
}

impl Solver {
    /// Does some work. If the flag is set meanwhile, hard queries are left undecided from then on,
    /// those that are under way too.
    pub fn until<T>(&self, interrupt: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
        locked(&self.interrupts.0).push(interrupt.clone());
        let _listening = Listening(&self.interrupts, interrupt);
        work()
    }
}
