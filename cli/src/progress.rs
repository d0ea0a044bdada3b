//! A progress bar, on a terminal and once the work has taken a while.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::terminal;

const PATIENCE: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

/// Does `work`, which moves the bar, and leaves no trace of the bar behind.
pub fn showing<T>(work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = &ProgressBar::hidden();
    if !terminal::is_capable(&std::io::stderr()) {
        return work(bar);
    }
    let template = "{spinner} {prefix} [{bar:30}] {pos}/{len} {elapsed} {wide_msg}";
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    std::thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let goes_on = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if goes_on(PATIENCE) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while goes_on(FRAME) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        work(bar)
    })
}

/// Starts the bar again for a phase of this many steps.
pub fn begin(bar: &ProgressBar, phase: &'static str, steps: usize) {
    bar.set_prefix(phase);
    bar.set_position(0);
    bar.set_length(steps as u64);
}
