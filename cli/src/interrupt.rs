//! Ctrl-C: the analysis is asked to stop, and what is known is printed within a second.
//!
//! The engine and the solver look at a flag, and usually finish their report at once. A few steps
//! cannot, such as parsing a huge file. So the work runs on another thread, while the main one
//! waits, and reports the results that were finished if the work has not ended in time.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gillie_engine::{Outcome, Target, Verdict};
use gillie_gil::{Kind, Sources};
use rayon::ThreadPool;

use crate::language::Language;
use crate::report::{Checked, Describer, Notice, Report};

/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;
/// How long the work has to wind down.
const GRACE: Duration = Duration::from_millis(600);
const BETWEEN_LOOKS: Duration = Duration::from_millis(25);

/// The first Ctrl-C asks the analysis to stop and report. A second one does not wait.
pub fn stop_on_ctrl_c(interrupt: Arc<AtomicBool>) {
    // Without a handler Ctrl-C just ends the process, which is no reason not to start.
    let _ = ctrlc::set_handler(move || {
        if interrupt.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
    });
}

/// What is known of a run that has not ended.
#[derive(Default)]
pub struct Known(Mutex<Interim>);

#[derive(Default)]
pub struct Interim {
    planned: Vec<(Language, Target)>,
    finished: Vec<(Language, Outcome)>,
}

impl Known {
    /// While this is held the run is not given up, so no file is left half written.
    pub fn hold(&self) -> MutexGuard<'_, Interim> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn plan(&self, targets: impl Iterator<Item = (Language, Target)>) {
        self.hold().planned.extend(targets);
    }

    pub fn finish(&self, language: Language, outcome: &Outcome) {
        let outcome = outcome.clone();
        self.hold().finished.push((language, outcome));
    }
}

impl Interim {
    /// The finished results, and the others as inconclusive.
    pub fn report(&self, sources: &Sources) -> Report {
        let mut finished = std::collections::HashMap::<_, Vec<_>>::new();
        for (_, outcome) in &self.finished {
            finished.entry((&outcome.name, outcome.span)).or_default().push(outcome);
        }
        let results = self.planned.iter().map(|(language, target)| {
            let describer = Describer { sources, language: *language };
            match finished.get_mut(&(&target.name, target.span)).and_then(Vec::pop) {
                Some(outcome) => describer.outcome(outcome),
                None => unfinished(target, &describer),
            }
        });
        Report { results: results.collect(), ..Report::default() }
    }
}

fn unfinished(target: &Target, describer: &Describer) -> Checked {
    let place = describer.place(target.span);
    let notice = Notice {
        kind: Some(Kind::Timeout),
        message: "the analysis was interrupted".into(),
        place: place.clone(),
        ..Notice::default()
    };
    let name = target.name.in_source().to_owned();
    Checked { notices: vec![notice], ..Checked::bare(name, place, Verdict::Inconclusive) }
}

/// Does the work in the pool. If it outlasts an interrupt, `give_up` must end the process.
pub fn supervised<T: Send>(
    pool: &ThreadPool,
    interrupt: &AtomicBool,
    work: impl FnOnce() -> T + Send,
    give_up: impl Fn(),
) -> Option<T> {
    let (sender, receiver) = channel();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(work())));
        let mut asked: Option<Instant> = None;
        loop {
            match receiver.recv_timeout(BETWEEN_LOOKS) {
                Ok(done) => return Some(done),
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if interrupt.load(Ordering::Relaxed)
                && asked.get_or_insert_with(Instant::now).elapsed() >= GRACE
            {
                give_up();
            }
        }
    })
}
