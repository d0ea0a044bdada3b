//! Flags that another thread sets to stop the solver's work.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::Solver;
use crate::locked;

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
    /// those that Z3 is working on too.
    pub fn until<T>(&self, interrupt: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
        locked(&self.interrupts.0).push(interrupt.clone());
        let _listening = Listening(&self.interrupts, interrupt);
        work()
    }
}
