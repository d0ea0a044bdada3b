//! The time that one result may take.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use gillie_gil::Kind;

use crate::limits::{MEMORY, memory_is_full};
use crate::{Fault, Options, Step, sentence};

#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub(crate) deadline: Option<Instant>,
    allowed: Option<Duration>,
    interrupt: &'a AtomicBool,
}

impl<'a> Budget<'a> {
    /// How many instructions may pass between two looks at the clock.
    pub(crate) const STRETCH: u32 = 4096;
    /// The time for one result unless the user says otherwise.
    pub(crate) const USUAL: Option<Duration> = Some(Duration::from_secs(60));

    pub(crate) fn start(options: &'a Options, usual: Option<Duration>) -> Budget<'a> {
        let allowed = options.timeout.or(usual);
        let deadline = allowed.and_then(|allowed| Instant::now().checked_add(allowed));
        Budget { deadline, allowed, interrupt: &options.interrupt }
    }

    /// This budget, but ending no later than `longest` from now.
    pub(crate) fn at_most(self, longest: Duration) -> Budget<'a> {
        let soon = Instant::now() + longest;
        match self.deadline {
            Some(deadline) if deadline <= soon => self,
            _ => Budget { deadline: Some(soon), allowed: Some(longest), ..self },
        }
    }

    /// The first third of what is left of this budget.
    pub(crate) fn third(self) -> Budget<'a> {
        let earlier = |end: Instant| end - end.saturating_duration_since(Instant::now()) * 2 / 3;
        Budget { deadline: self.deadline.map(earlier), ..self }
    }

    /// A budget of its own, for work that follows what this one was spent on.
    pub(crate) fn renewed(self, allowed: Duration) -> Budget<'a> {
        Budget { deadline: Some(Instant::now() + allowed), allowed: Some(allowed), ..self }
    }

    /// A deadline half as far again, for work that must follow what this budget is spent on.
    pub(crate) fn with_grace(&self) -> Option<Instant> {
        self.deadline?.checked_add(self.allowed? / 2)
    }

    pub(crate) fn check(&self) -> Step<()> {
        let message = if self.interrupt.load(Ordering::Relaxed) {
            "the analysis was interrupted".to_owned()
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            let seconds = self.allowed.unwrap_or_default().as_secs_f64();
            format!("the time of {seconds} s ran out; `--timeout` raises it")
        } else {
            return Ok(());
        };
        Err(Fault::new(Kind::Timeout, sentence![message]).into())
    }

    /// Checks the time, and now and then the memory too, which costs more.
    pub(crate) fn check_all(&self) -> Step<()> {
        thread_local!(static LOOKS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
        LOOKS.set(LOOKS.get().wrapping_add(1));
        if LOOKS.get().is_multiple_of(128) && memory_is_full() {
            let message = format!(
                "the analysis holds over {} GB of memory, which is the limit",
                MEMORY >> 30
            );
            return Err(Fault::new(Kind::Bound, sentence![message]).into());
        }
        self.check()
    }
}
